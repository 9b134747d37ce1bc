//! Finds LLVM's static libraries, and tells Cargo to link the parts in use.

use std::env;
use std::ops::RangeInclusive;
use std::path::Path;
use std::process::Command;

use crate::answer;

const LLVM_VERSIONS: RangeInclusive<u32> = 19..=22;
const LLVM_COMPONENTS: [&str; 7] =
    ["x86", "aarch64", "passes", "bitreader", "bitwriter", "irreader", "executionengine"];

/// Fails with advice, where the linker would print a page of undefined symbols.
pub fn link() -> Result<(), String> {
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
