"""Input files for the benchmarks of the library's parsers."""

import csv
import json
import random
import string
from pathlib import Path

CITIES = ["Oslo", "Lagos", "São Paulo", "Kraków", "Lima", "Christchurch", "Kyoto"]


def word(chance: random.Random) -> str:
    return "".join(chance.choices(string.ascii_lowercase, k=chance.randint(3, 10)))


def remark(chance: random.Random) -> str:
    """One in ten needs escapes or quotes."""
    text = " ".join(word(chance) for _ in range(chance.randint(0, 9)))
    return f'{text}, "{word(chance)}"\n' if chance.random() < 0.1 else text


def write_json(path: Path, count: int) -> None:
    chance = random.Random(1)
    users = [
        {
            "id": number,
            "name": word(chance),
            "active": chance.random() < 0.5,
            "balance": round(chance.uniform(0, 5000), 2),
            "address": {"city": chance.choice(CITIES), "at": [chance.random(), chance.random()]},
            "tags": [word(chance) for _ in range(chance.randint(0, 5))],
            "about": remark(chance),
            "manager": None,
        }
        for number in range(count)
    ]
    path.write_text(json.dumps(users, ensure_ascii=False), encoding="utf-8")


def write_csv(path: Path, count: int) -> None:
    chance = random.Random(1)
    with path.open("w", encoding="utf-8", newline="") as file:
        for number in range(count):
            name, price = word(chance), round(chance.uniform(0, 100), 2)
            row = [number, name, chance.choice(CITIES), price, f"{name}@example.org", remark(chance)]
            csv.writer(file).writerow(row)


def write_lines(path: Path, size: int) -> None:
    """About that many bytes of words. One line in ten names a city, which may not be ASCII."""
    chance = random.Random(1)
    lines = [
        [word(chance) for _ in range(chance.randint(0, 16))]
        + chance.choices(CITIES, k=int(chance.random() < 0.1))
        for _ in range(min(20_000, size // 60))
    ]
    block = "".join(" ".join(words) + "\n" for words in lines).encode()
    with path.open("wb") as file:
        for _ in range(max(1, round(size / len(block)))):
            file.write(block)
