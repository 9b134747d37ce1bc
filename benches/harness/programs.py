"""The benchmark programs, by suite."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .documents import write_csv, write_json, write_lines
from .tools import ROOT


@dataclass(frozen=True)
class Program:
    """`benches/NAME/NAME.fer`, with its peers `NAME.c` and `NAME.rs` where it has them."""

    name: str
    # Its last argument, chosen so that it runs for some tenths of a second.
    size: int
    # Writes an input file of that size, whose path the program then takes instead.
    write_input: Callable[[Path, int], None] | None = None
    # Another program that does the same work, and whose peers serve for both.
    peers_of: str | None = None

    def source(self, extension: str) -> Path:
        name = self.peers_of if self.peers_of and extension != "fer" else self.name
        return ROOT / "benches" / name / f"{name}.{extension}"


SUITES: dict[str, list[Program]] = {
    "everyday": [
        Program("array-chains", 3000),
        Program("csv-fields", 150),
        Program("edit-distance", 1700),
        Program("interval-tree", 1_000_000),
        Program("json-parser", 60),
        Program("lexer", 400),
        Program("library-sorts", 700_000),
        Program("lru-cache", 7_000_000),
        Program("stack-machine", 10_000_000),
        Program("substrings", 30),
        Program("sudoku-tables", 30),
        Program("tree-in-place", 120, peers_of="tree-rebuild"),
        Program("tree-rebuild", 120),
        Program("trie", 20),
    ],
    "library": [
        Program("csv-stream", 100_000, write_csv),
        Program("csv-table", 100_000, write_csv),
        Program("file-lines", 200_000_000, write_lines),
        Program("json-tree", 20_000, write_json),
        Program("regex-search", 20_000_000, write_lines),
        Program("text-lines", 200_000_000, write_lines),
    ],
    "numeric": [
        Program("binary-trees", 17),
        Program("fannkuch-redux", 10),
        Program("graph-search", 70_000),
        Program("heat-flow", 10_000),
        Program("mandelbrot", 2500),
        Program("matrix-multiply", 220),
        Program("murmur-hash", 200),
        Program("n-queens", 13),
        Program("nbody", 7_000_000),
        Program("nsieve", 12),
        Program("sorting", 3_000_000),
        Program("spectral-norm", 3000),
        Program("string-building", 10_000),
        Program("sudoku", 350),
        Program("word-frequency", 700_000),
    ],
}


def chosen(names: list[str]) -> dict[str, list[Program]]:
    """The programs that are named, or whose suite is. Without names, that is all of them."""
    picked = {
        suite: [it for it in programs if not names or suite in names or it.name in names]
        for suite, programs in SUITES.items()
    }
    return {suite: programs for suite, programs in picked.items() if programs}
