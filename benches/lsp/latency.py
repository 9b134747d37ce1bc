#!/usr/bin/env python3
"""Measures how soon `ferrule lsp` answers after an edit to a file of 5,000 lines."""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

LINES = 5000
RELEASE_BUILD = Path(__file__).resolve().parents[2] / "target" / "release" / "ferrule"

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

Json = dict[str, Any]


class Server:
    def __init__(self, compiler: Path) -> None:
        pipe = subprocess.PIPE
        self.process = subprocess.Popen([compiler, "lsp"], stdin=pipe, stdout=pipe)

    def send(self, method: str, params: Json | None, **fields: int) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **fields}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def exchange(self, method: str, params: Json | None, **fields: int) -> tuple[Json, float]:
        """Sends a message. Returns the server's next one, and the milliseconds until it came."""
        assert self.process.stdout
        start = time.perf_counter()
        self.send(method, params, **fields)
        length = int(self.process.stdout.readline().partition(b":")[2])
        body = self.process.stdout.read(len(b"\r\n") + length)
        return json.loads(body), (time.perf_counter() - start) * 1000


def program() -> str:
    count = -(-LINES // UNIT.count("\n"))
    return "".join(UNIT.replace("@", str(number)) for number in range(count))


def measure(server: Server, uri: str, edits: int) -> dict[str, list[float]]:
    """Breaks and mends a line in the middle of the file in turn, and hovers after each edit."""
    text = program()
    lines = text.splitlines()
    line = lines.index("    var lines = [];", len(lines) // 2)
    item = {"uri": uri, "languageId": "ferrule", "version": 0, "text": text}
    server.exchange("textDocument/didOpen", {"textDocument": item})
    times: dict[str, list[float]] = {"diagnostics after an edit": [], "first hover after it": []}
    for version in range(1, edits + 1):
        is_broken = version % 2 == 1
        whole_line = {"start": {"line": line, "character": 0}, "end": {"line": line + 1, "character": 0}}
        change = {"range": whole_line, "text": lines[line] + (" oops();\n" if is_broken else "\n")}
        edit = {"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]}
        published, elapsed = server.exchange("textDocument/didChange", edit)
        assert len(published["params"]["diagnostics"]) == is_broken, published
        times["diagnostics after an edit"].append(elapsed)
        place = {"textDocument": {"uri": uri}, "position": {"line": line, "character": 9}}
        hover, elapsed = server.exchange("textDocument/hover", place, id=version)
        assert "lines: [string]" in hover["result"]["contents"]["value"], hover
        times["first hover after it"].append(elapsed)
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compiler", type=Path, default=RELEASE_BUILD, help="the ferrule to run")
    parser.add_argument("--edits", type=int, default=40, help="edits to time (default: 40)")
    arguments = parser.parse_args()
    if not arguments.compiler.is_file():
        parser.error(f"{arguments.compiler} does not exist; run `cargo build --release`")
    server = Server(arguments.compiler)
    server.exchange("initialize", {"capabilities": {}}, id=0)
    server.send("initialized", {})
    with tempfile.TemporaryDirectory() as folder:
        times = measure(server, (Path(folder) / "main.fer").as_uri(), max(arguments.edits, 1))
    server.exchange("shutdown", None, id=0)
    server.send("exit", None)
    server.process.wait()
    print(f"{len(program().splitlines())} lines")
    for name, samples in times.items():
        print(f"{name}: median {statistics.median(samples):.1f} ms, worst {max(samples):.1f} ms")


if __name__ == "__main__":
    main()
