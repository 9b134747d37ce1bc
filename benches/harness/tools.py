"""Finding the compilers, and running and timing commands."""

import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CLANG = "clang-22"
# Each command that the benchmark needs, with the Debian package that has it.
PEERS = {CLANG: "clang-22", "gcc": "gcc", "strip": "binutils", "time": "time"}
OPENMP = Path("/usr/lib/llvm-22/lib/libomp.so")

Command = Sequence[str | Path]


class BenchError(Exception):
    """A reason to stop that is not a bug in the harness."""


@dataclass(frozen=True)
class Bench:
    ferrule: Path
    folder: Path
    repeats: int
    native: bool


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def run(command: Command, stdout: int | None = subprocess.PIPE) -> bytes:
    """Runs a command that must succeed, and returns its output if that is captured."""
    done = subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, check=False)
    if done.returncode != 0:
        raise BenchError(
            f"`{shlex.join(map(str, command))}` ended with status {done.returncode}\n"
            + done.stderr.decode(errors="replace")
        )
    return done.stdout or b""


def require_same_output(commands: Sequence[Command]) -> None:
    if len({hashlib.sha256(run(command)).digest() for command in commands}) != 1:
        listing = "".join(f"\n  {shlex.join(map(str, command))}" for command in commands)
        raise BenchError(f"these print different things (--keep DIR saves them):{listing}")


def best_seconds(commands: Sequence[Command], repeats: int) -> list[float]:
    """The least wall-clock time of each command. They take turns, so that drift hits all alike."""
    best = [float("inf")] * len(commands)
    for _ in range(repeats):
        for index, command in enumerate(commands):
            start = time.perf_counter()
            run(command, stdout=subprocess.DEVNULL)
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def peak_megabytes(bench: Bench, command: Command) -> float:
    """Peak resident memory. A direct child would count the pages it had as a fork of Python, so
    the small GNU `time` starts it instead."""
    record = bench.folder / "peak-memory"
    run(["time", "--format=%M", f"--output={record}", *command], stdout=subprocess.DEVNULL)
    return int(record.read_text()) / 1024


def install_peers() -> None:
    if not shutil.which("rustc"):
        raise BenchError("rustc is not on PATH; install Rust from https://rustup.rs")
    missing = [package for command, package in PEERS.items() if not shutil.which(command)]
    if not OPENMP.exists():
        missing.append("libomp-22-dev")
    if not missing:
        return
    sudo = [] if os.geteuid() == 0 else ["sudo"]
    if not all(shutil.which(command) for command in [*sudo, "apt-get"]):
        raise BenchError(f"install these packages, then try again: {' '.join(missing)}")
    progress(f"installing {' '.join(missing)}")
    run([*sudo, "apt-get", "update"])
    run([*sudo, "apt-get", "install", "--yes", *missing])


def build_compiler() -> Path:
    progress("building the compiler")
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
    manifest = ROOT / "Cargo.toml"
    run(["cargo", "build", "--release", "--manifest-path", manifest, "--target-dir", target])
    return target / "release" / "ferrule"


def describe_machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    cores = len(os.sched_getaffinity(0))
    clang, gcc = (run([name, "-dumpversion"]).decode().strip() for name in (CLANG, "gcc"))
    rustc = run(["rustc", "--version"]).decode().split()[1]
    return (
        f"Measured on {next(models, platform.machine())} ({cores} cores), "
        f"with clang {clang}, gcc {gcc} and rustc {rustc}.\n"
    )
