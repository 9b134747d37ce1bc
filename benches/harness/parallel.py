"""Measures `parallel for` against the plain loop, and against C with OpenMP."""

import os
import re
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from . import run_time, tools
from .report import table
from .tools import ROOT, Bench, BenchError, Command

ESTIMATED_CORES = (16, 64)
TIMES = re.compile(r"shared loops: (\d+), in them: (\d+) us, in order: (\d+) us")


@dataclass(frozen=True)
class Case:
    """`benches/NAME/NAME.c`, and its twin in Ferrule."""

    title: str
    name: str
    arguments: tuple[str, ...]
    # The start of the loops to make parallel, in a program that another suite runs as it is.
    loops: str | None = None
    twin: Path | None = None

    def source(self, extension: str) -> Path:
        return ROOT / "benches" / self.name / f"{self.name}.{extension}"


# Its loops are just long enough to share, so it shows what sharing one costs.
BARELY_SHARED = Case("loops of 20,000", "short-loops", ("20000",))
CASES = [
    Case("mandelbrot", "mandelbrot", ("3000",), "for y in 0..n {"),
    Case("matrix-multiply", "matrix-multiply", ("260",), "for i in 0..n {\n        for k"),
    Case("spectral-norm", "spectral-norm", ("3500",), "for i in 0..#out {"),
    Case("raytracer", "raytracer", ("/dev/stdout", "1000"), twin=ROOT / "examples/raytracer/main.fer"),
    Case("word-counts", "word-counts", ("8000",)),
    Case("binary-trees", "binary-trees", ("18",), "for _ in 0..trees {"),
    Case("float-sum", "float-sum", ("30000000",)),
    BARELY_SHARED,
    Case("loops of 8", "short-loops", ("8",)),
]


@dataclass(frozen=True)
class Result:
    """Times are in seconds."""

    case: Case
    plain: float
    one_thread: float
    all_threads: float
    plain_c: float
    openmp: float
    shared_loops: int
    # Of a run on all threads: the time outside the shared loops, and in making additions and output.
    outside: float
    in_order: float


def build_forms(bench: Bench, case: Case) -> tuple[Path, Path]:
    """The program without `parallel`, and with it."""
    source = case.twin or case.source("fer")
    text = source.read_text()
    parallel = text.replace(case.loops, f"parallel {case.loops}") if case.loops else text
    if "parallel for" not in parallel:
        raise BenchError(f"{source} has no loop to run in parallel")

    def build(form: str, contents: str) -> Path:
        folder = shutil.copytree(source.parent, bench.folder / form / case.name, dirs_exist_ok=True)
        edited = folder / f"{case.name}-{form}.fer"
        edited.write_text(contents)
        return run_time.build_ferrule(bench, edited)

    return build("plain", parallel.replace("parallel for", "for")), build("parallel", parallel)


def serial_parts(command: Command, repeats: int) -> tuple[int, float, float]:
    """The runtime's own account of the quickest of some runs."""
    accounts = []
    for _ in range(repeats):
        start = time.perf_counter()
        timed = ["env", "FERRULE_SCHEDULE=times", *command]
        done = subprocess.run(timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
        seconds = time.perf_counter() - start
        if not (found := TIMES.search(done.stderr.decode())):
            raise BenchError("measuring `parallel for` takes two processors or more")
        loops, in_loops, in_order = map(int, found.groups())
        accounts.append((seconds, loops, seconds - in_loops / 1e6, in_order / 1e6))
    return min(accounts)[1:]


def measure(bench: Bench, case: Case) -> Result:
    tools.progress(f"measuring {case.title} in parallel")
    plain, parallel = build_forms(bench, case)
    openmp = run_time.build_c(bench, case.source("c"), "-fopenmp")
    openmp = openmp.rename(bench.folder / f"{case.name}-openmp")
    plain_c = run_time.build_c(bench, case.source("c"))
    # Every command goes through `env`, so that all take as long to start.
    starts = [[plain], ["FERRULE_THREADS=1", parallel], [parallel], [plain_c], [openmp]]
    commands = [["env", *start, *case.arguments] for start in starts]
    tools.require_same_output(commands)
    times = tools.best_seconds(commands, bench.repeats)
    return Result(case, *times, *serial_parts([parallel, *case.arguments], bench.repeats))


def speed_table(results: list[Result]) -> str:
    head = ["Program", "Plain s", "1 thread ÷ plain", "Speed-up", "OpenMP's speed-up", "÷ OpenMP"]

    def row(r: Result) -> list[str]:
        speed_ups = r.plain / r.all_threads, r.plain_c / r.openmp
        ratios = r.one_thread / r.plain, *speed_ups, r.all_threads / r.openmp
        return [r.case.title, f"{r.plain:.3f}", *(f"{ratio:.2f}" for ratio in ratios)]

    return table([head, *map(row, results)])


def estimate_table(results: list[Result]) -> str:
    """Amdahl's law, with a cost for each loop that grows in proportion to the threads."""
    cores = len(os.sched_getaffinity(0))
    [barely] = [r for r in results if r.case == BARELY_SHARED]
    per_loop = max(0.0, barely.all_threads - barely.one_thread / cores) / max(1, barely.shared_loops)

    def speed_up(r: Result, threads: int) -> float:
        # All the time of all threads in the shared loops, less what starting those took.
        work = max(0.0, r.all_threads - r.outside - r.shared_loops * per_loop) * cores
        starting = r.shared_loops * per_loop * threads / cores
        return r.plain / (r.outside + starting + max(r.in_order, work / threads))

    def row(r: Result) -> list[str]:
        shares = (f"{100 * part / r.plain:.1f}%" for part in (r.outside, r.in_order))
        estimates = (f"{speed_up(r, threads):.1f}" for threads in ESTIMATED_CORES)
        return [r.case.title, f"{r.shared_loops:,}", *shares, *estimates]

    head = ["Program", "Shared loops", "Outside them", "In order"]
    head += [f"{threads} cores, estimate" for threads in ESTIMATED_CORES]
    rows = [row(r) for r in results if r.case.name != BARELY_SHARED.name]
    return f"Sharing one loop among {cores} threads cost {per_loop * 1e6:.1f} µs.\n\n" + table([head, *rows])
