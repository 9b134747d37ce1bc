//! Compiles the runtime by a second run of Cargo, which builds each crate that it uses only once.
//!
//! Each object becomes `NAME.bc` in `OUT_DIR`, and `NAME-ARCHITECTURE.o` for each target. The latter
//! is empty if Rust lacks that target; the compiler then makes it from the bitcode.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use crate::answer;

const ARCHITECTURES: [&str; 2] = ["x86_64", "aarch64"];

/// The examples of `runtime/manifest.toml`.
const OBJECTS: [&str; 3] = ["runtime", "call_stack", "regex"];

pub fn compile() {
    watch_rust_files(Path::new("runtime"));
    println!("cargo::rerun-if-changed=runtime/manifest.toml");
    println!("cargo::rerun-if-changed=Cargo.lock");
    println!("cargo::rerun-if-env-changed=FERRULE_RUNTIME_BUILD");
    let out = PathBuf::from(variable("OUT_DIR"));
    let folder = env::var_os("FERRULE_RUNTIME_BUILD").map_or(out.join("build"), PathBuf::from);
    let package = Package::lay_out(folder).expect("the runtime's build folder is writable");
    for architecture in ARCHITECTURES {
        let is_host = architecture == variable("CARGO_CFG_TARGET_ARCH");
        let triple =
            if is_host { variable("TARGET") } else { format!("{architecture}-unknown-linux-gnu") };
        let is_available = is_host || target_libraries(&triple).is_dir();
        for name in OBJECTS {
            let object = out.join(format!("{name}-{architecture}.o"));
            if !is_available {
                fs::write(object, []).expect("OUT_DIR is writable");
                continue;
            }
            let built = package.build(name, &triple);
            strip_debug_information(&built.with_extension("o"), &object);
            if is_host {
                fs::copy(built.with_extension("bc"), out.join(format!("{name}.bc")))
                    .expect("rustc wrote bitcode");
            }
        }
    }
}

/// The runtime as a Cargo package.
struct Package {
    folder: PathBuf,
    /// Held against another build of the compiler that shares the folder.
    _lock: fs::File,
}

impl Package {
    fn lay_out(folder: PathBuf) -> io::Result<Package> {
        fs::create_dir_all(&folder)?;
        let lock = fs::File::create(folder.join("lock"))?;
        lock.lock()?;
        fs::copy("runtime/manifest.toml", folder.join("Cargo.toml"))?;
        // Cargo keeps the versions of a lock file, and drops the crates that are not needed.
        fs::copy("Cargo.lock", folder.join("Cargo.lock"))?;
        let _ = fs::remove_file(folder.join("runtime"));
        std::os::unix::fs::symlink(fs::canonicalize("runtime")?, folder.join("runtime"))?;
        let package = Package { folder, _lock: lock };
        // The network is needed only if no `cargo fetch` or earlier build has brought the crates.
        if answer(package.cargo("fetch").arg("--offline")).is_none() {
            run(&mut package.cargo("fetch"), "cannot download the crates of the runtime");
        }
        Ok(package)
    }

    /// Returns the path, without its extension, of the object file and the bitcode.
    fn build(&self, name: &str, triple: &str) -> PathBuf {
        let stem = format!("{name}-{triple}");
        let mut command = self.cargo("rustc");
        command.args(["--offline", "--profile=runtime", "--example", name, "--target", triple]);
        command.arg("--").arg(format!("--emit=obj={stem}.o,llvm-bc={stem}.bc"));
        run(&mut command, &format!("the runtime does not compile for {triple}"));
        self.folder.join(stem)
    }

    /// Flags that are meant for the compiler, such as `-C target-cpu`, must not reach the runtime.
    fn cargo(&self, subcommand: &str) -> Command {
        let mut command = Command::new(variable("CARGO"));
        command
            .args([subcommand, "--quiet", "--manifest-path"])
            .arg(self.folder.join("Cargo.toml"));
        for name in ["CARGO_TARGET_DIR", "CARGO_BUILD_BUILD_DIR"] {
            command.env(name, self.folder.join("target"));
        }
        command.env("CARGO_ENCODED_RUSTFLAGS", "").env("CARGO_INCREMENTAL", "0");
        command.env_remove("RUSTC_WORKSPACE_WRAPPER");
        command
    }
}

fn run(command: &mut Command, failure: &str) {
    assert!(command.status().is_ok_and(|status| status.success()), "{failure}");
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("cargo sets {name}"))
}

/// Watches files rather than the folder, so that a change to `std/` does not run this script.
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

/// Where Rust's own libraries for a target are, if it is installed.
fn target_libraries(triple: &str) -> PathBuf {
    let question = ["--target", triple, "--print", "target-libdir"];
    answer(Command::new(variable("RUSTC")).args(question)).unwrap_or_default().into()
}

/// `core` brings DWARF for code that the linker later drops, and valgrind takes it for the user's.
fn strip_debug_information(from: &Path, to: &Path) {
    let bundled = target_libraries(&variable("HOST")).with_file_name("bin/rust-objcopy");
    let strip = |tool: &Path| answer(Command::new(tool).arg("--strip-debug").args([from, to]));
    strip(&bundled).or_else(|| strip(Path::new("objcopy"))).expect("binutils is installed");
}
