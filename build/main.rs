//! Links LLVM statically, and compiles `runtime/` for the compiler to embed.

mod llvm;
mod runtime;

use std::process::Command;

fn main() {
    match llvm::link() {
        Ok(()) => runtime::compile(),
        Err(advice) => advice.lines().for_each(|line| println!("cargo::error={line}")),
    }
}

/// What a command prints, if it succeeds.
fn answer(command: &mut Command) -> Option<String> {
    let output = command.output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
