"""std::time against `datetime`, and against the program `date` in several zones."""

import os
import random
import re
import subprocess
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, timezone

from oracle import SCALE, compare, hexed, mutated

Case = tuple[str, str]
RANDOM = random.Random(5)
EPOCH = datetime.fromtimestamp(0, UTC)
LETTERS = " ".join("%" + letter for letter in "YyCmbhBdejaAuwVGUWHkIlpMSzZFTRDcxXrt%")
RFC_3339 = r"\d{4}-\d\d-\d\d([Tt ]([01]\d|2[0-3]):\d\d:\d\d(\.\d+)?([Zz]|[-+]\d\d:[0-5]\d))?"
# Rules that need no zone files: summer time in each hemisphere, and an offset of part of an hour.
ZONES = ["CET-1CEST,M3.5.0,M10.5.0/3", "NZST-12NZDT,M9.5.0,M4.1.0/3", "NST3:30"]


def random_seconds() -> int:
    """Between the years 1001 and 9999, and often in the days around a new year."""
    new_year = datetime(RANDOM.randint(1002, 9998), 1, 1, tzinfo=UTC).timestamp()
    spans = [(-3 * 10**10, 25 * 10**10), (-(2**31), 2**32), (new_year - 6e5, new_year + 6e5)]
    return int(RANDOM.uniform(*RANDOM.choice(spans)))


def parse_case(text: str) -> Case:
    try:
        if not re.fullmatch(RFC_3339, text):
            raise ValueError(text)
        moment = datetime.fromisoformat(text.upper())
        moment = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
        answer = f"{(moment - EPOCH) // timedelta(seconds=1)} {moment:%f %z}"
    except ValueError:
        answer = "error"
    return f"parse {hexed(text)}", answer


def python_cases() -> Iterator[Case]:
    for _ in range(500 * SCALE):
        seconds = random_seconds() + RANDOM.randrange(64) / 64
        moment = datetime.fromtimestamp(seconds, UTC)
        yield f"utc {hexed(LETTERS + '%f')} {seconds}", hexed(moment.strftime(LETTERS + "%f"))
        text = moment.astimezone(timezone(timedelta(minutes=RANDOM.randint(-1439, 1439)))).isoformat()
        texts = [text, *(mutated(text, [*"0123459-:+.TZz é"], RANDOM) for _ in range(6))]
        # Python has no leap second and no year 0.
        yield from (parse_case(it) for it in texts if ":60" not in it and it[:4] != "0000")


def date_cases() -> Iterator[Case]:
    pattern = LETTERS + " %s %:z %-d %-H %-j %-e"
    moments = [random_seconds() for _ in range(200 * SCALE)]
    lines = "".join(f"@{seconds}\n" for seconds in moments)
    printed = subprocess.check_output(["date", "-f", "-", "+" + pattern], input=lines, text=True)
    for seconds, line in zip(moments, printed.splitlines(), strict=True):
        yield f"local {hexed(pattern)} {seconds}", hexed(line)


os.environ["LC_ALL"] = "C"
compare(list(python_cases()))
for zone in ZONES:
    os.environ["TZ"] = zone
    compare(list(date_cases()))
