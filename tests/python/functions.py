"""The number and string functions, on edge cases. The differences that docs/library.md lists are
left out or adjusted here."""

import decimal
import itertools
import math
import random
import struct
import unicodedata
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import AnyStr

from oracle import SCALE, compare, hexed

Case = tuple[str, str]
RANDOM = random.Random(1)
MAGNITUDES = [0.0, 5e-324, 2.2250738585072014e-308, 1e-7, 0.1, 0.3, 0.49999999999999994, 0.5, 1.0]
MAGNITUDES += [1.5, 2.5, 3.0, math.pi, 1e15 + 0.5, 2.0**53, 1e21, 1.7976931348623157e308, math.inf]
FLOATS = MAGNITUDES + [-x for x in MAGNITUDES] + [math.nan]
INTS = [0, 1, -1, 2, -2, 7, -7, 12, 63, 64, 2**31, 2**53 + 1, -(2**53) - 1, 2**63 - 1, -(2**63)]
TEXTS = ["", " ", "a", "aaa", "abab", ",a,,b,", " a\tb \n", "é漢é😀", "\u00a0x\u2003y\u3000", "a\r\nb\n\nc"]
TEXTS += ["Straße", "İǅﬁŉ", "a long text, with more than sixteen bytes, é, and a,"]
PARTS = ["", "a", "aa", "ab", ",", ",,", "é", "😀", " ", "a long text, with more"]
NUMERALS = ["", "-", "+", "0", "-0", "+5", "--5", "007", "1.", ".5", ".", "1e", "1e5", "1E+5", "e5"]
NUMERALS += ["1e400", "1e-400", "inf", "-Infinity", "NaN", "infinit", "ff", "Zz", "-102", "1,5"]
NUMERALS += [str(2**63 - 1), str(2**63), str(-(2**63)), str(-(2**63) - 1), str(2**64), "9" * 30]
NUMERALS += ["7" + "f" * 15, "8" + "0" * 15, "-8" + "0" * 15, "1" * 63, "1" * 64, "1y2p0ij32e8e7"]
NUMERALS += ["1y2p0ij32e8e8", "2.4703282292062328e-324", "9007199254740993.0000000000000000001"]


def bits(x: float) -> str:
    return str(struct.unpack("q", struct.pack("d", math.nan if x != x else x))[0])


def wrapped(n: int) -> int:
    return (n + 2**63) % 2**64 - 2**63


def spelled(value: object) -> str:
    match value:
        case None:
            return "null"
        case bool():
            return str(value).lower()
        case float():
            return bits(value)
        case str():
            return hexed(value)
        case bytes():
            return "b" + value.hex()
        case list() | tuple():
            return ",".join(map(spelled, value))
    return str(value)


def cases(functions: dict[str, Callable[..., object]], *domains: list) -> Iterator[Case]:
    """Leaves out the arguments for which Python raises an exception."""
    for (name, function), arguments in itertools.product(
        functions.items(), itertools.product(*domains)
    ):
        try:
            yield " ".join([name, *map(spelled, arguments)]), spelled(function(*arguments))
        except (ValueError, ArithmeticError):
            pass


def whole(rounding: Callable[[float], int]) -> Callable[[float], float]:
    return lambda x: math.copysign(rounding(x), x)


def half_away(x: float) -> int:
    return int(decimal.Decimal(x).to_integral_value(decimal.ROUND_HALF_UP))


def float_cases() -> Iterator[Case]:
    names = "sqrt sin cos tan asin acos atan exp log log2 log10".split()
    unary = {name: getattr(math, name) for name in names} | {"fabs": abs, "round": whole(half_away)}
    unary |= {name: whole(getattr(math, name)) for name in ["floor", "ceil", "trunc"]}
    unary["fixed"] = lambda x: f"{x:.0f} {x:.2f} {x:.20f} {x:9.1f}"
    unary["digits"] = lambda x: repr(abs(x)).split("e")[0].replace(".", "").strip("0")
    unary["notations"] = lambda x: f"{x:+.1f} {x:,.2f} {x:.3e} {x:+.0e}"
    unary["is_nan"] = math.isnan
    randoms = [RANDOM.uniform(-9, 9) * 10 ** RANDOM.randint(-9, 9) for _ in range(25 * SCALE)]
    yield from cases(unary, FLOATS + randoms)
    binary = {"atan2": math.atan2, "fmod": math.fmod, "pow": math.pow, "ffloor_mod": float.__mod__}
    binary["ffloor_div"] = lambda a, b: a / b if math.isinf(a) else a // b
    binary["fmin"] = lambda a, b: min(a, b, key=lambda x: (x != x, x))
    binary["fmax"] = lambda a, b: max(a, b, key=lambda x: (x != x, x))
    yield from cases(binary, FLOATS, FLOATS)
    yield from cases(binary, randoms, randoms[:8])
    yield from cases({"fclamp": lambda x, y: min(max(x, -abs(y)), abs(y))}, randoms, MAGNITUDES)
    yield from cases({"hypot": math.hypot}, [0.0, 3.0, -math.inf, math.nan], [4.0, -0.0, math.nan])


def rotated(n: int, count: int) -> int:
    return wrapped((n % 2**64) * (2**64 + 1) >> -count % 64)


def fitting(n: int) -> int | None:
    return n if n == wrapped(n) else None


def truncated_divmod(a: int, b: int) -> tuple[int, int]:
    quotient = math.trunc(Fraction(a, b))
    return wrapped(quotient), a - quotient * b


def int_cases() -> Iterator[Case]:
    unary = {"abs": lambda n: wrapped(abs(n)), "popcount": lambda n: (n % 2**64).bit_count()}
    unary["leading_zeros"] = lambda n: 64 - (n % 2**64).bit_length()
    unary["formats"] = lambda n: f"{decimal.Decimal(n):.2f} {n} {n:06} {n:^7} {n % 2**64:x}"
    unary["trailing_zeros"] = lambda n: ((n | 2**64) & -(n | 2**64)).bit_length() - 1
    unary["grouped"] = lambda n: f"{n:+} {n:,} {n:>+30,}"
    yield from cases(unary, INTS)
    binary = {"floor_div": lambda a, b: wrapped(a // b), "floor_mod": int.__mod__}
    binary["gcd"] = lambda a, b: wrapped(math.gcd(a, b))
    binary |= {"rotate_left": rotated, "rotate_right": lambda n, count: rotated(n, -count)}
    binary |= {"divmod": truncated_divmod, "checked_add": lambda a, b: fitting(a + b)}
    binary |= {"checked_sub": lambda a, b: fitting(a - b), "checked_mul": lambda a, b: fitting(a * b)}
    binary["wide_mul"] = lambda a, b: divmod((a % 2**64) * (b % 2**64), 2**64)
    yield from cases(binary, INTS, INTS)
    yield from cases({"ipow": lambda a, b: wrapped(a**b)}, INTS, [0, 1, 2, 3, 40, 63, 64])


def parsed(parse: Callable[..., float], *arguments: object) -> float | None:
    try:
        number = parse(*arguments)
    except ValueError:
        return None
    return number if isinstance(number, float) else fitting(number)


def found(index: int) -> int | None:
    return index if index >= 0 else None


def text_cases() -> Iterator[Case]:
    unary = {"words": str.split, "lines": str.splitlines, "trim": str.strip, "len": len}
    unary |= {"trim_start": str.lstrip, "trim_end": str.rstrip, "reversed": lambda s: s[::-1]}
    unary |= {"chars": list, "to_bytes": str.encode, "pop": lambda s: [s[:-1], s[-1:] or "null"]}
    yield from cases(unary | {"upper": str.upper, "lower": str.lower}, TEXTS)
    yield from cases({"pad_left": str.rjust, "pad_right": str.ljust}, TEXTS, [-1, 0, 4, 20])
    pairwise = {"compare": lambda a, b: (a > b) - (a < b), "join": lambda s, part: part.join(s)}
    yield from cases(pairwise, TEXTS, PARTS)
    parsers = {"parse_int": lambda s: parsed(int, s), "parse_float": lambda s: parsed(float, s)}
    yield from cases(parsers, NUMERALS)
    yield from cases({"radix": lambda s, radix: parsed(int, s, radix)}, NUMERALS, [2, 10, 16, 36])


def search_cases(texts: list[AnyStr], parts: list[AnyStr]) -> Iterator[Case]:
    searches = {
        "split": lambda s, part: s.split(part),
        "split_once": lambda s, part: s.partition(part)[::2] if part in s else None,
        "starts_with": lambda s, part: s.startswith(part),
        "ends_with": lambda s, part: s.endswith(part),
        "strip_prefix": lambda s, part: s.removeprefix(part) if s.startswith(part) else None,
        "strip_suffix": lambda s, part: s.removesuffix(part) if s.endswith(part) else None,
        "contains": lambda s, part: part in s,
        "find": lambda s, part: found(s.find(part)),
        "rfind": lambda s, part: found(s.rfind(part)),
        "replace": lambda s, part: s.replace(part, part + s),
    }
    yield from cases(searches, texts, parts)
    find_from = {"find_from": lambda s, part, start: found(s.find(part, start))}
    yield from cases(find_from, texts, parts, [0, 1, 3, 4, 5, 44])


def decoded(data: bytes) -> str | None:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return None


def bytes_cases() -> Iterator[Case]:
    texts, parts = ([text.encode() for text in texts] for texts in (TEXTS, PARTS))
    yield from search_cases([*texts, b"\xff\0\xa9"], [*parts, b"\xa9", b"\0"])
    edges = itertools.product(b"\0\x80\xbf\xc0\xc2\xe0\xed\xf0\xf4", b"a\x8f\x90\xa0", range(3))
    yield from cases({"from_utf8": decoded}, [bytes([a, b, *[0x80] * n]) for a, b, n in edges])


def character_cases() -> Iterator[Case]:
    """Keeps to the letters of Unicode 3.2, as later versions differ between the two languages."""
    everything = map(chr, [*range(0x1C), *range(0x20, 0x3100)])
    old = [c for c in everything if unicodedata.ucd_3_2_0.category(c) != "Cn"]
    cased = [c for c in old if c.upper() != c or c.lower() != c]
    yield from cases({"upper": str.upper, "lower": str.lower}, cased)
    sigmas = map("".join, itertools.product("ΣΑa1 .'\u0301\u02b0", repeat=3))
    yield from cases({"lower": str.lower}, [text for text in sigmas if "Σ" in text])
    yield from cases({"is_space": str.isspace}, [c for c in old if not c.isalnum()])
    yield from cases({"is_alpha": str.isalpha}, [c for c in old if c.isalpha() or c < "\u0100"])
    yield from cases({"is_digit": str.isdigit}, [c for c in old if c.isascii()])


compare([*float_cases(), *int_cases(), *text_cases(), *character_cases()])
compare([*search_cases(TEXTS, PARTS), *bytes_cases()])
