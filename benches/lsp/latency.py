#!/usr/bin/env python3
"""Times the diagnostics of `ferrule lsp` on 5,000 lines that leave most types to inference."""

import argparse
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from harness import editor, tools

LINES = 5000
EDITS = 40

# Repeated with a new number for each `@`. It has the inference that real code has.
UNIT = """\
struct Item@ { name: string, weight: float, tags: [string] }
enum Shape@ { Circle(float), Rect(float, float), Empty }

function area@(shape: Shape@) -> float {
    return match shape {
        Shape@::Circle(r) => PI * r * r,
        Shape@::Rect(w, h) => w * h,
        Shape@::Empty => 0.0,
    };
}

function steps@(n) => n < 2 ? 0 : 1 + steps@(n % 2 == 0 ? n / 2 : 3 * n + 1);

function report@(items: [Item@], limit: int) {
    var counts = {};
    var lines = [];
    for i, item in items {
        for tag in item.tags {
            counts[tag] += 1;
        }
        if item.weight > area@(Shape@::Circle(1.5)) && steps@(i) < limit {
            lines.push(f"{i:>4} {item.name}: {item.weight:.2}");
        }
    }
    let heavy = items.filter(|item| item.weight > 10.0);
    return f"{#heavy} heavy, {#counts} tags\\n" + lines.join("\\n");
}

"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compiler", type=Path, help="use this ferrule instead of building one")
    compiler = parser.parse_args().compiler or tools.build_compiler()
    count = -(-LINES // UNIT.count("\n"))
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "main.fer"
        source.write_text("".join(UNIT.replace("@", str(number)) for number in range(count)))
        delay = editor.median_delay(compiler, source, EDITS)
    print(f"diagnostics after an edit to {LINES:,} lines: median {1000 * delay:.1f} ms")


if __name__ == "__main__":
    main()
