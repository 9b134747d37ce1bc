"""std::regex on random patterns and texts. The two engines treat a repeated part that can be empty
differently, and an empty match that follows another, so those are left out."""

import random
import re
from collections.abc import Iterator

from oracle import SCALE, compare, hexed

RANDOM = random.Random(4)
LETTERS = "aaabbB1 é漢😀\n-"
ATOMS = [*"aabbé漢😀 .", r"\d", r"\w", r"\s", r"\W", r"\-", "[ab]", "[^a]", "[a-é]", "(?i:b)", "(?s:.)"]
ANCHORS = ["^", r"\b", "(?m:^)", "(?m:$)"]
REPEATS = ["+", "+?", "{2}", "{1,3}"]
OPTIONS = ["*", "?", "*?", "??", "{0,2}"]


def random_pattern(depth: int) -> str:
    """One that matches no empty text."""
    if depth == 0:
        return RANDOM.choice(ATOMS)
    first, second = random_pattern(depth - 1), random_pattern(RANDOM.randrange(depth))
    return RANDOM.choice(
        [
            first + second,
            RANDOM.choice(["ab", "é", "b a"]) + first,
            f"({first}|{second})",
            f"({first})",
            f"(?:{first}){RANDOM.choice(REPEATS)}",
            f"{second}({first}){RANDOM.choice(OPTIONS)}",
            f"(?:{first}){RANDOM.choice(OPTIONS)}{second}",
            RANDOM.choice(ANCHORS) + first,
            first + RANDOM.choice(ANCHORS),
        ]
    )


def outline(found: re.Match[str] | None) -> str:
    if found is None:
        return "null"
    groups = ",".join("null" if group is None else hexed(group) for group in found.groups())
    return f"{found.start()},{found.end()},{hexed(found[0])}:{groups}"


def cases() -> Iterator[tuple[str, str]]:
    for _ in range(300 * SCALE):
        source = f"({random_pattern(RANDOM.randrange(4))})"
        pattern, optional = re.compile(source), re.compile(source + "?")
        texts = ["".join(RANDOM.choices(LETTERS, k=size)) for size in [0, 1, 3, 8, 14, 20]]
        for text in texts:
            subject, matches = f"{hexed(source)} {hexed(text)}", list(pattern.finditer(text))
            yield f"find_all {subject}", " ".join(map(outline, matches))
            yield f"replace {subject}", hexed(pattern.sub(r"<\1|\g<0>>", text))
            yield f"split {subject}", " ".join(map(hexed, pattern.split(text)[:: pattern.groups + 1]))
        for text in texts:
            yield f"find {hexed(optional.pattern)} {hexed(text)}", outline(optional.search(text))


compare(list(cases()))
