"""Measures the compiler itself against its targets."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import editor, synthetic, tools
from .tools import CLANG, Bench, Command

LINES = 12_000
EDITED_LINES = 5_000
# Commands that take milliseconds are noisier, and cheap to repeat.
SHORT_RUN_FACTOR = 4

# The commit of release 0.1.0.
BASELINE = "4003889"
EXAMPLES = {"JSON": "json.fer", "CSV": "csv_summary.fer", "interpreter": "interpreter/main.fer"}

HELLO_FERRULE = 'function main() { println("Hello, world!"); }\n'
HELLO_C = '#include <stdio.h>\nint main(void) { puts("Hello, world!"); }\n'


@dataclass(frozen=True)
class Row:
    subject: str
    detail: str
    value: float
    limit: float
    unit: str


def ratio(subject: str, ours: float, theirs: float, limit: float, unit: str = "ms") -> Row:
    return Row(subject, f"{ours:.0f} / {theirs:.0f} {unit}", ours / theirs, limit, "×")


def milliseconds(commands: list[Command], repeats: int) -> list[float]:
    return [1000 * seconds for seconds in tools.best_seconds(commands, repeats)]


def save(bench: Bench, name: str, text: str) -> Path:
    path = bench.folder / name
    path.write_text(text)
    return path


def output_of(source: Path) -> Path:
    return source.with_name(source.name.replace(".", "-"))


def building(compiler: Command, source: Path) -> Command:
    return [*compiler, source, "-o", output_of(source)]


def hello_world(bench: Bench) -> Iterator[Row]:
    source, twin = save(bench, "hello.fer", HELLO_FERRULE), save(bench, "hello.c", HELLO_C)
    builds = [building([bench.ferrule, "build"], source), building(["gcc", "-O2"], twin)]
    ours, theirs = milliseconds(builds, bench.repeats * SHORT_RUN_FACTOR)
    yield ratio("Build hello world, against `gcc -O2`", ours, theirs, 0.8)

    tools.run(["strip", output_of(source)])
    tools.require_same_output([[output_of(source)], [output_of(twin)]])
    yield Row("Hello world, stripped", "", output_of(source).stat().st_size / 1024, 64, " KB")

    # Only the first run compiles, and the best time is never that one.
    starts: list[Command] = [[bench.ferrule, "run", source], [bench.ferrule, "--version"]]
    cached, bare = milliseconds(starts, bench.repeats * SHORT_RUN_FACTOR)
    detail = f"{cached:.1f} − {bare:.1f} ms"
    yield Row("Cached `run`, beyond `--version`", detail, cached - bare, 10, " ms")


def large_program(bench: Bench) -> Iterator[Row]:
    source = save(bench, "large.fer", synthetic.ferrule_source(LINES))
    twin = save(bench, "large.c", synthetic.c_source(LINES))
    builds = [building([bench.ferrule, "build", "-O0"], source), building([CLANG, "-O0"], twin)]
    ours, theirs = milliseconds(builds, bench.repeats)
    tools.require_same_output([[output_of(source)], [output_of(twin)]])
    yield ratio(f"Build {LINES:,} lines at `-O0`, against `clang -O0`", ours, theirs, 1)

    checks: list[Command] = [[bench.ferrule, "check", source], [CLANG, "-fsyntax-only", twin]]
    ours, theirs = milliseconds(checks, bench.repeats * SHORT_RUN_FACTOR)
    yield ratio(f"Check {LINES:,} lines, against `clang -fsyntax-only`", ours, theirs, 1)


def build_baseline(checkout: Path) -> Path:
    tools.progress(f"building the compiler of commit {BASELINE}")
    manifest, target = checkout / "Cargo.toml", tools.ROOT / "target" / "baseline"
    tools.run(["cargo", "build", "--release", "--manifest-path", manifest, "--target-dir", target])
    return target / "release" / "ferrule"


def examples(bench: Bench, baseline: Path | None) -> Iterator[Row]:
    """The baseline builds each example as it was. Ours builds that, and today's if there is one."""
    checkout, archive = bench.folder / "baseline", bench.folder / "baseline.tar"
    checkout.mkdir(exist_ok=True)
    tools.run(["git", "-C", tools.ROOT, "archive", "--output", archive, BASELINE])
    tools.run(["tar", "--extract", "--file", archive, "--directory", checkout])
    baseline = baseline or build_baseline(checkout)
    for name, path in EXAMPLES.items():
        then, now = checkout / "examples" / path, tools.ROOT / "examples" / path
        pairs = [(baseline, then), (bench.ferrule, then), (bench.ferrule, now)][: 2 + now.exists()]
        output = bench.folder / "example"
        builds: list[Command] = [[it, "build", source, "-o", output] for it, source in pairs]
        theirs, ours, *today = milliseconds(builds, bench.repeats)
        yield ratio(f"Build the {name} example of 0.1.0, against 0.1.0", ours, theirs, 0.5)
        for time in today:
            yield ratio(f"Build today's {name} example, against the same", time, theirs, 0.5)


def scaling(bench: Bench) -> Iterator[Row]:
    sizes = [10 * LINES, LINES]
    sources = [save(bench, f"lines{n}.fer", synthetic.ferrule_source(n)) for n in sizes]
    builds = [building([bench.ferrule, "build", "-O0"], source) for source in sources]
    larger, smaller = milliseconds(builds, bench.repeats)
    yield ratio("Ten times the source at `-O0`: time", larger, smaller, 12)
    larger, smaller = (tools.peak_megabytes(bench, build) for build in builds)
    yield ratio("Ten times the source at `-O0`: memory", larger, smaller, 12, "MB")


def language_server(bench: Bench) -> Iterator[Row]:
    source = save(bench, "edited.fer", synthetic.ferrule_source(EDITED_LINES))
    delay = editor.median_delay(bench.ferrule, source, bench.repeats * SHORT_RUN_FACTOR)
    subject = f"Diagnostics after an edit to {EDITED_LINES:,} lines"
    yield Row(subject, "median", 1000 * delay, 50, " ms")


def measure(bench: Bench, baseline: Path | None) -> list[Row]:
    # Leaves the user's own cache alone.
    os.environ["XDG_CACHE_HOME"] = str(bench.folder / "cache")
    rows: list[Row] = []
    for part in (hello_world, large_program, scaling, language_server):
        tools.progress(f"measuring {part.__name__.replace('_', ' ')}")
        rows.extend(part(bench))
    tools.progress("measuring examples")
    return [*rows, *examples(bench, baseline)]
