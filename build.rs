//! Links LLVM statically, and compiles `runtime/` for the compiler to embed.

use std::env;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The targets that the compiler can link for. Each gets `runtime-ARCHITECTURE.o`, which is empty if
/// Rust lacks that target; the compiler then makes the object from `runtime.bc`.
const ARCHITECTURES: [&str; 2] = ["x86_64", "aarch64"];

const LLVM_VERSIONS: RangeInclusive<u32> = 19..=22;
const LLVM_COMPONENTS: [&str; 7] =
    ["x86", "aarch64", "passes", "bitreader", "bitwriter", "irreader", "executionengine"];

fn main() {
    match link_llvm() {
        Ok(()) => compile_runtime(),
        Err(advice) => advice.lines().for_each(|line| println!("cargo::error={line}")),
    }
}

fn compile_runtime() {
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

/// Fails with advice, where the linker would print a page of undefined symbols.
fn link_llvm() -> Result<(), String> {
    let is_chosen = |version: &u32| env::var_os(format!("CARGO_FEATURE_LLVM{version}")).is_some();
    let [version] = LLVM_VERSIONS.filter(is_chosen).collect::<Vec<_>>()[..] else {
        return Err("choose one LLVM, as in `--no-default-features --features llvm19`".to_owned());
    };
    let prefix_variable = format!("LLVM_SYS_{version}1_PREFIX");
    println!("cargo::rerun-if-env-changed={prefix_variable}");
    let folder = env::var_os(&prefix_variable).map(|prefix| Path::new(&prefix).join("bin"));
    let directives = [format!("-{version}"), version.to_string(), String::new()]
        .map(|suffix| folder.clone().unwrap_or_default().join(format!("llvm-config{suffix}")))
        .iter()
        .find_map(|config| link_directives(config, version));
    let directives = directives.ok_or_else(|| {
        format!(
            "Ferrule needs the static libraries of LLVM {version}, and those that they use.\n\
             On Debian, install: llvm-{version}-dev libzstd-dev zlib1g-dev g++ (or run scripts/setup)\n\
             If LLVM is in an unusual place, set {prefix_variable} to the folder above its bin/."
        )
    })?;
    directives.iter().for_each(|directive| println!("cargo::{directive}"));
    // At a fixed address, LLVM needs no relocating each time that the compiler starts.
    println!("cargo::rustc-link-arg-bins=-no-pie");
    Ok(())
}

/// What to tell Cargo, if this `llvm-config` has the version and every library is there.
fn link_directives(config: &Path, version: u32) -> Option<Vec<String>> {
    answer(Command::new(config).arg("--version"))
        .filter(|found| found.starts_with(&format!("{version}.")))?;
    let ask =
        |what| answer(Command::new(config).args(["--link-static", what]).args(LLVM_COMPONENTS));
    let folder = answer(Command::new(config).arg("--libdir"))?;
    let mut directives = vec![format!("rustc-link-search=native={folder}")];
    for name in ask("--libs")?.split_whitespace() {
        directives.push(format!("rustc-link-lib=static:-bundle={}", name.strip_prefix("-l")?));
    }
    // The others that it lists serve only parts of LLVM that are not linked.
    let system = ask("--system-libs")?;
    let compression = ["z", "zstd"].into_iter().filter(|name| {
        system
            .split_whitespace()
            .any(|listed| listed == format!("-l{name}") || listed.contains(&format!("/lib{name}.")))
    });
    for name in compression.chain(["stdc++"]) {
        // A C compiler that cannot find the file repeats the bare name.
        let found = answer(Command::new("cc").arg(format!("-print-file-name=lib{name}.so")));
        if found.is_some_and(|path| !path.contains('/')) {
            return None;
        }
        directives.push(format!("rustc-link-lib=dylib={name}"));
    }
    Some(directives)
}

/// What a command prints, if it succeeds.
fn answer(command: &mut Command) -> Option<String> {
    let output = command.output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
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
    let libraries = answer(rustc(triple).args(["--print", "target-libdir"]));
    libraries.is_some_and(|folder| Path::new(&folder).is_dir())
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
    strip_debug_information(&out.join("ferrule_runtime.o"), object);
}

/// `core` brings DWARF for code that the linker later drops, and valgrind takes it for the user's.
fn strip_debug_information(from: &Path, to: &Path) {
    let libraries = answer(rustc(&variable("HOST")).args(["--print", "target-libdir"]));
    let bundled = Path::new(&libraries.unwrap_or_default()).with_file_name("bin/rust-objcopy");
    let strip = |tool: &Path| answer(Command::new(tool).arg("--strip-debug").args([from, to]));
    strip(&bundled).or_else(|| strip(Path::new("objcopy"))).expect("binutils is installed");
}
