//! Compiles `runtime/` for the compiler to embed.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The targets that the compiler can link for. Each gets `runtime-ARCHITECTURE.o`, which is empty if
/// Rust lacks that target; the compiler then makes the object from `runtime.bc`.
const ARCHITECTURES: [&str; 2] = ["x86_64", "aarch64"];

fn main() {
    watch_rust_files(Path::new("runtime"));
    let out = PathBuf::from(variable("OUT_DIR"));
    for architecture in ARCHITECTURES {
        let object = out.join(format!("runtime-{architecture}.o"));
        let triple = format!("{architecture}-unknown-linux-gnu");
        if architecture == variable("CARGO_CFG_TARGET_ARCH") {
            compile(&variable("TARGET"), &object);
            std::fs::rename(out.join("ferrule_runtime.bc"), out.join("runtime.bc"))
                .expect("rustc wrote bitcode");
        } else if is_installed(&triple) {
            compile(&triple, &object);
        } else {
            std::fs::write(&object, []).expect("OUT_DIR is writable");
        }
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("cargo sets {name}"))
}

/// Watches files rather than the folder, so that a change to `std/` does not rebuild the runtime.
fn watch_rust_files(folder: &Path) {
    for entry in folder.read_dir().expect("runtime/ is readable").flatten() {
        let path = entry.path();
        if path.is_dir() {
            watch_rust_files(&path);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            println!("cargo::rerun-if-changed={}", path.display());
        }
    }
}

fn rustc(triple: &str) -> Command {
    let mut command = Command::new(variable("RUSTC"));
    command.args(["--target", triple]);
    command
}

fn is_installed(triple: &str) -> bool {
    let output = rustc(triple).args(["--print", "target-libdir"]).output();
    output.is_ok_and(|output| Path::new(String::from_utf8_lossy(&output.stdout).trim()).is_dir())
}

/// Link-time optimisation folds what is used of `core` into one object, which needs only libc.
fn compile(triple: &str, object: &Path) {
    let out = PathBuf::from(variable("OUT_DIR"));
    let status = rustc(triple)
        .args(["runtime/lib.rs", "--edition=2024", "--crate-name=ferrule_runtime"])
        .args(["--crate-type=staticlib", "--emit=link,obj,llvm-bc", "--out-dir"])
        .arg(&out)
        .args(["-Copt-level=3", "-Cpanic=abort", "-Clto=fat", "-Ccodegen-units=1"])
        .status()
        .expect("rustc runs");
    assert!(status.success(), "the runtime does not compile for {triple}");
    std::fs::rename(out.join("ferrule_runtime.o"), object).expect("rustc wrote an object");
}
