"""Compares the paths and wildcards of `std::fs` with os.path, pathlib and fnmatch."""

import fnmatch
import os
import random
import re
from pathlib import PurePosixPath

from oracle import SCALE, compare, hexed

chance = random.Random(1)
NAMES: list[str] = ["a", "é", "a.b", "a.tar.gz", ".hidden", ".hidden.x", ".", "..", ""]
WILDCARDS: list[str] = [*"aabé**?", "[ab]", "[!a]", "[a-c]", "[]a]", "[!]]", "[a-]"]


def some(pieces: list[str], most: int, separator: str = "") -> str:
    return separator.join(chance.choices(pieces, k=chance.randint(1, most)))


def path() -> str:
    """Python keeps two slashes at the start of a path."""
    return re.sub("^/+", "/", some(NAMES, 5, "/")) or "."


def fits(names: list[str], parts: list[str]) -> bool:
    if not parts:
        return not names
    if parts[0] == "**":
        return any(fits(names[start:], parts[1:]) for start in range(len(names) + 1))
    return bool(names) and fnmatch.fnmatchcase(names[0], parts[0]) and fits(names[1:], parts[1:])


cases: list[tuple[str, str]] = []


def expect(function: str, a: str, b: str, answer: object) -> None:
    cases.append((f"{function} {hexed(a)} {hexed(b)}", str(answer)))


for _ in range(500 * SCALE):
    a, b = path(), path()
    expect("absolute", a, "", os.path.abspath(a))
    expect("relative", a, b, os.path.relpath(a, b))
    file = PurePosixPath(a, chance.choice(NAMES[:6]))
    expect("stem", str(file), "", file.stem)
    expect("with_extension", str(file), "md", file.with_suffix(".md"))
    expect("with_extension", f"{file}/", "", file.with_suffix(""))
    for depth in [1, 1, 1, 3, 3]:
        names = [some([*"aaabé]-["], 3) for _ in range(chance.randint(1, depth))]
        parts = [some(WILDCARDS, 3) + chance.choice([*[""] * 9, "["]) for _ in range(depth)]
        parts = [chance.choice([part, part, "**", "*"]) if depth > 1 else part for part in parts]
        expect("matches", "/".join(names), "/".join(parts), str(fits(names, parts)).lower())
expect("matches", "a" * 200, "*a" * 50 + "b", "false")
for nameless in ["/", ".", "a/.."]:
    expect("with_extension", nameless, "md", nameless)
compare(cases)
