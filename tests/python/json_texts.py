"""std::json on random documents, on damaged ones, and on JSONTestSuite's if FERRULE_SHARED is set."""

import json
import math
import os
import random
import re
import struct
import sys
from collections.abc import Iterator
from pathlib import Path

from oracle import SCALE, compare, hexed, mutated

RANDOM = random.Random(2)
LETTERS = 'abc "\\/\n\t\b\f\0\x1f\x7fé漢😀\u2028\ufeff'
PIECES = [*'[]{}:,"\\ \n\r\t\0\f-+.eE019é', "\\u", "\\ud83d", "\\ude00", "\\u0041", "null", "true"]
PIECES += ["1e400", "1e-400", "0.1", str(2**63), str(2**63 - 1), str(2**64), "NaN", "/*", '"a":']


def random_float() -> float:
    anything = struct.unpack("d", RANDOM.randbytes(8))[0]
    short = round(RANDOM.uniform(-1e4, 1e4), RANDOM.randint(0, 14))
    return RANDOM.choice([anything, short, -0.0, 1e21, 1e-7]) if math.isfinite(anything) else 0.0


def random_text() -> str:
    return "".join(RANDOM.choices(LETTERS + "x" * 20, k=RANDOM.choice([0, 1, 3, 8, 16, 40])))


def random_value(depth: int) -> object:
    count = RANDOM.choice([0, 1, 2, 3, 9 if depth == 1 else 2])
    match RANDOM.randrange(7 if depth else 4):
        case 0:
            return RANDOM.choice([None, True, False])
        case 1:
            return RANDOM.randint(-(2**63), 2**63 - 1) >> RANDOM.randrange(64)
        case 2:
            return random_float()
        case 3:
            return random_text()
        case 4:
            return [random_value(depth - 1) for _ in range(count)]
    return {random_text(): random_value(depth - 1) for _ in range(count)}


def finite(digits: str) -> float:
    if not math.isfinite(float(digits)):
        raise ValueError(digits)
    return float(digits)


def integer(digits: str) -> int | float:
    return int(digits) if -(2**63) <= int(digits) < 2**63 else finite(digits)


def outline(value: object) -> str:
    """Spells a value exactly, as json_texts.fer does."""
    match value:
        case None | bool():
            return json.dumps(value)
        case float():
            return "f" + struct.pack(">d", value).hex()
        case str():
            return hexed(value)
        case list():
            return "[" + ",".join(map(outline, value)) + "]"
        case dict():
            return "{" + ",".join(f"{hexed(k)}:{outline(v)}" for k, v in value.items()) + "}"
    return str(value)


def checked_members(members: list[tuple[str, object]]) -> dict[str, object]:
    """Refuses half of a surrogate pair even in a member that a later one replaces."""
    for key, value in members:
        outline([key, value])
    return dict(members)


def parse_case(text: str) -> tuple[str, str]:
    numbers = {"parse_int": integer, "parse_float": finite, "parse_constant": finite}
    try:
        body = text.removeprefix("\ufeff")
        answer = outline(json.loads(body, object_pairs_hook=checked_members, **numbers))
    except ValueError:
        answer = "error"
    return f"parse {hexed(text)}", answer


def random_cases() -> Iterator[tuple[str, str]]:
    for _ in range(1000 * SCALE):
        value = random_value(3)
        text = json.dumps(value, ensure_ascii=RANDOM.random() < 0.5, indent=RANDOM.choice([None, 1]))
        yield parse_case(text)
        yield from (parse_case(mutated(text, PIECES, RANDOM)) for _ in range(8))
        # The two languages turn to exponents at different sizes.
        if not re.search(r"\de[-+]", text):
            compact = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
            yield f"encode {hexed(text)}", hexed(compact)
            yield f"pretty {hexed(text)}", hexed(json.dumps(value, ensure_ascii=False, indent=2))


def published_cases() -> Iterator[tuple[str, str]]:
    if "FERRULE_SHARED" not in os.environ:
        print("skipping the JSON vectors: FERRULE_SHARED is not set", file=sys.stderr)
        return
    for line in Path(os.environ["FERRULE_SHARED"], "vectors/json.tsv").read_text().splitlines()[1:]:
        verdict, _, digits = line.split("\t")
        yield f"judge {hexed(bytes.fromhex(digits).decode(errors='replace'))}", verdict


compare([*random_cases(), *published_cases()])
