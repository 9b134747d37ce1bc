"""Builds each benchmark in Ferrule, C and Rust, and measures the three executables."""

from dataclasses import dataclass
from pathlib import Path

from . import tools
from .tools import Bench

# Each program's argument, chosen so that the C version runs for some tenths of a second.
SIZES = {
    "binary-trees": 17,
    "fannkuch-redux": 10,
    "graph-search": 70_000,
    "mandelbrot": 2500,
    "matrix-multiply": 220,
    "n-queens": 13,
    "nbody": 7_000_000,
    "nsieve": 12,
    "sorting": 3_000_000,
    "spectral-norm": 3000,
    "string-building": 10_000,
    "sudoku": 350,
    "word-frequency": 700_000,
}


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Result:
    name: str
    ferrule: Cost
    c: Cost
    rust: Cost

    @property
    def of_c(self) -> float:
        return self.ferrule.seconds / self.c.seconds

    @property
    def of_rust(self) -> float:
        return self.ferrule.seconds / self.rust.seconds


def build(bench: Bench, name: str) -> list[Path]:
    """Returns the Ferrule, C and Rust executables, in that order."""
    compilers: list[tuple[str, tools.Command, str]] = [
        ("fer", [bench.ferrule, "build"], "--cpu=native"),
        ("c", [tools.CLANG, "-O3", "-ffp-contract=off"], "-march=native"),
        ("rs", ["rustc", "--edition=2024", "-Copt-level=3"], "-Ctarget-cpu=native"),
    ]
    executables = []
    for extension, compiler, native in compilers:
        source = tools.ROOT / "benches" / name / f"{name}.{extension}"
        executable = bench.folder / f"{name}-{extension}"
        cpu = [native] if bench.native else []
        libraries = ["-lm"] if extension == "c" else []
        tools.run([*compiler, *cpu, source, "-o", executable, *libraries])
        executables.append(executable)
    return executables


def measure_one(bench: Bench, name: str) -> Result:
    tools.progress(f"measuring {name}")
    commands = [[str(executable), str(SIZES[name])] for executable in build(bench, name)]
    tools.require_same_output(commands)
    times = tools.best_seconds(commands, bench.repeats)
    peaks = [tools.peak_megabytes(bench, command) for command in commands]
    return Result(name, *map(Cost, times, peaks))


def measure(bench: Bench, names: list[str]) -> list[Result]:
    return [measure_one(bench, name) for name in names]
