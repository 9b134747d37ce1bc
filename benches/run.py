#!/usr/bin/env python3
"""Measures Ferrule against C and Rust: first the programs it builds, then the compiler itself."""

import argparse
import sys
import tempfile
from pathlib import Path

from harness import compile_time, parallel, programs, report, run_time, tools

PERFORMANCE_PAGE = tools.ROOT / "docs" / "performance.md"


def positive(text: str) -> int:
    if not text.isdigit() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    known = [*programs.SUITES, "parallel", *(it.name for suite in programs.SUITES.values() for it in suite)]
    names = ", ".join(known)
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"names: {names}")
    add = parser.add_argument
    add("programs", nargs="*", metavar="NAME", help="time only these suites and programs")
    add("--only", choices=["run", "compile"], help="measure only run time or only compile time")
    add("--repeats", type=positive, default=9, help="runs of each command (default: 9)")
    add("--compiler", type=Path, help="use this ferrule instead of building one")
    add("--baseline", type=Path, help="use this ferrule 0.1.0 instead of building one")
    add("--native", action="store_true", help="compile all three languages for this CPU")
    add("--keep", type=Path, metavar="DIR", help="build in DIR and keep the executables")
    add("--write-docs", action="store_true", help="update docs/performance.md and its chart")
    arguments = parser.parse_args()
    for name in arguments.programs:
        if name not in known:
            parser.error(f"no suite or program is named {name!r}; choose from {names}")
    if arguments.write_docs and (arguments.programs or arguments.native):
        parser.error("--write-docs takes all programs, compiled for the baseline CPU")
    return arguments


def measure(arguments: argparse.Namespace, folder: Path) -> None:
    tools.install_peers()
    ferrule = arguments.compiler.resolve() if arguments.compiler else tools.build_compiler()
    bench = tools.Bench(ferrule, folder, arguments.repeats, arguments.native)

    def publish(section: str, text: str) -> None:
        print(f"\n{text}", flush=True)
        if arguments.write_docs:
            report.replace_section(PERFORMANCE_PAGE, section, text)

    publish("machine", tools.describe_machine())
    if arguments.only != "compile":
        results = []
        for suite, members in programs.chosen(arguments.programs).items():
            measured = [run_time.measure(bench, program) for program in members]
            publish(suite, report.run_time_table(measured))
            results += measured
        if arguments.write_docs:
            PERFORMANCE_PAGE.with_suffix(".svg").write_text(report.chart(results))
        if not arguments.programs or "parallel" in arguments.programs:
            shared = [parallel.measure(bench, case) for case in parallel.CASES]
            publish("parallel", parallel.speed_table(shared))
            publish("parallel-estimate", parallel.estimate_table(shared))
    if arguments.only == "compile" or not (arguments.only or arguments.programs):
        baseline = arguments.baseline.resolve() if arguments.baseline else None
        publish("compile-time", report.compile_time_table(compile_time.measure(bench, baseline)))


def main() -> None:
    arguments = parse_arguments()
    try:
        with tempfile.TemporaryDirectory(prefix="ferrule-bench-") as scratch:
            folder = (arguments.keep or Path(scratch)).resolve()
            folder.mkdir(parents=True, exist_ok=True)
            measure(arguments, folder)
    except (tools.BenchError, OSError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
