"""Builds a benchmark in Ferrule and in its peers' languages, and measures the executables."""

import json
from dataclasses import dataclass
from pathlib import Path

from . import tools
from .programs import Program
from .tools import Bench

# The crates that the Rust peers may use, as a competent author would.
CRATES = {"bumpalo": "3", "csv": "1", "itoa": "1", "regex": "1", "rustc-hash": "2", "serde_json": "1"}


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Result:
    name: str
    ferrule: Cost
    # By the name of the language.
    peers: dict[str, Cost]

    def time_ratio(self, peer: str) -> float:
        return self.ferrule.seconds / self.peers[peer].seconds

    def memory_ratio(self, peer: str) -> float:
        return self.ferrule.megabytes / self.peers[peer].megabytes


def build_ferrule(bench: Bench, source: Path) -> Path:
    executable = bench.folder / f"{source.stem}-fer"
    cpu = ["--cpu=native"] if bench.native else []
    tools.run([bench.ferrule, "build", *cpu, source, "-o", executable])
    return executable


def build_c(bench: Bench, source: Path, *options: str) -> Path:
    executable = bench.folder / f"{source.stem}-c"
    cpu = ["-march=native"] if bench.native else []
    flags = ["-O3", "-ffp-contract=off", *cpu, *options]
    tools.run([tools.CLANG, *flags, source, "-o", executable, "-lm"])
    return executable


def build_rust(bench: Bench, source: Path) -> Path:
    """Builds in a package made on the spot: one in the tree would confuse `cargo install --git`."""
    package = bench.folder / "rust"
    package.mkdir(exist_ok=True)
    text = source.read_text()
    used = {name: version for name, version in CRATES.items() if name.replace("-", "_") + "::" in text}
    (package / "Cargo.toml").write_text(
        '[package]\nname = "peer"\nedition = "2024"\n[workspace]\n'
        f'[[bin]]\nname = "{source.stem}"\npath = {json.dumps(str(source))}\n'
        "[profile.release]\ncodegen-units = 1\n[dependencies]\n"
        + "".join(f'{name} = "{version}"\n' for name, version in used.items())
    )
    cpu = ["--config", 'build.rustflags=["-Ctarget-cpu=native"]'] if bench.native else []
    target = ["--manifest-path", package / "Cargo.toml", "--target-dir", package / "target"]
    tools.run(["cargo", "build", "--release", *cpu, *target])
    return package / "target" / "release" / source.stem


def argument_of(bench: Bench, program: Program) -> str:
    if program.write_input is None:
        return str(program.size)
    path = bench.folder / f"{program.name}.input"
    program.write_input(path, program.size)
    return str(path)


def measure(bench: Bench, program: Program) -> Result:
    tools.progress(f"measuring {program.name}")
    builders = {"C": (build_c, "c"), "Rust": (build_rust, "rs")}
    peers = {
        language: build(bench, program.source(extension))
        for language, (build, extension) in builders.items()
        if program.source(extension).exists()
    }
    argument = argument_of(bench, program)
    executables = [build_ferrule(bench, program.source("fer")), *peers.values()]
    commands = [[str(executable), argument] for executable in executables]
    tools.require_same_output(commands)
    times = tools.best_seconds(commands, bench.repeats)
    peaks = [tools.peak_megabytes(bench, command) for command in commands]
    ours, *theirs = map(Cost, times, peaks)
    return Result(program.name, ours, dict(zip(peers, theirs)))
