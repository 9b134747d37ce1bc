"""std::csv on random tables and on damaged ones."""

import csv
import io
import random
from collections.abc import Iterator

from oracle import SCALE, compare, hexed, mutated

RANDOM = random.Random(3)
PIECES = [*',;\t" \r\naé😀', '""', "\r\n", "sep=", "1", "long enough to fill a word"]


def random_field() -> str:
    return "".join(RANDOM.choices(PIECES + ["x"] * 20, k=RANDOM.choice([0, 1, 1, 2, 6])))


def random_table() -> list[list[str]]:
    width = RANDOM.randint(1, 5)
    return [[random_field() for _ in range(width)] for _ in range(RANDOM.randint(0, 5))]


def written(rows: list[list[str]], separator: str, line_end: str, quoting: int) -> str:
    """Python quotes only the characters of its own line end, so each row is written with CRLF."""
    text = ""
    for row in rows:
        line = io.StringIO()
        csv.writer(line, delimiter=separator, quoting=quoting).writerow(row)
        text += line.getvalue().removesuffix("\r\n") + line_end
    return text


def outline(rows: list[list[str]]) -> str:
    return ";".join(",".join(map(hexed, row)) for row in rows if row)


def parse_case(text: str, separator: str) -> tuple[str, str]:
    try:
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
        answer = outline(list(rows))
    except csv.Error:
        answer = "error"
    return f"parse {hexed(text)} {hexed(separator)}", answer


def cases() -> Iterator[tuple[str, str]]:
    for _ in range(1000 * SCALE):
        rows, separator = random_table(), RANDOM.choice(",;\t|")
        line_end = RANDOM.choice(["\n", "\r\n", "\r", "\n\n"])
        text = written(rows, separator, line_end, RANDOM.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
        yield parse_case(text, separator)
        yield from (parse_case(mutated(text, PIECES, RANDOM), separator) for _ in range(8))
        question, answer = parse_case(RANDOM.choice([text, mutated(text, PIECES, RANDOM)]), separator)
        yield f"{question.replace('parse', 'stream')} {RANDOM.randint(0, len(text))}", answer
        yield f"detect {hexed(f'sep={separator}{line_end}{text}')} x", outline(rows)
        if rows and len(rows[0]) > 1 and separator != "|":
            headed = [[f"column {n}" for n in range(len(rows[0]))], *rows]
            text = written(headed, separator, line_end, csv.QUOTE_MINIMAL)
            yield f"detect {hexed(text)} x", outline(headed)
            answer = hexed(written(headed, separator, "\n", csv.QUOTE_MINIMAL))
            yield f"encode {hexed(text)} {hexed(separator)}", answer


compare(list(cases()))
