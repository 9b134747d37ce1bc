//! What the test modules share. A test fails by panicking, as under `#[test]`.

mod folder;
mod process;
mod program;

use std::path::{Path, PathBuf};

pub use folder::Folder;
pub use libtest_mimic::Trial;
pub use process::{Outcome, Run, command, ferrule};
pub use program::Program;

/// The path of the compiler under test.
pub const FERRULE: &str = env!("CARGO_BIN_EXE_ferrule");

/// Makes a trial of each listed function, named after it and its module.
macro_rules! trials {
    ($($test:ident),* $(,)?) => {{
        let module = module_path!().trim_start_matches("suite::");
        vec![$($crate::harness::trial(format!("{module}::{}", stringify!($test)), $test)),*]
    }};
}

pub fn trial(name: impl Into<String>, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        test();
        Ok(())
    })
}

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Reads a file, which may be named from the root.
pub fn read(path: impl AsRef<Path>) -> String {
    let path = root().join(path);
    std::fs::read_to_string(&path).unwrap_or_else(|cause| panic!("{}: {cause}", path.display()))
}

/// The entries of a folder, in order and named as the folder is: from the root, or in full.
fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = root()
        .join(folder)
        .read_dir()
        .unwrap_or_else(|cause| panic!("{}: {cause}", folder.display()));
    let mut paths: Vec<_> = entries.map(|entry| folder.join(entry.unwrap().file_name())).collect();
    paths.sort();
    paths
}

/// Every file with this extension in or below a folder.
pub fn files(folder: impl AsRef<Path>, extension: &str) -> Vec<PathBuf> {
    let expand = |path: PathBuf| match root().join(&path).is_dir() {
        true => files(path, extension),
        false => {
            Vec::from_iter(path.extension().is_some_and(|found| found == extension).then_some(path))
        }
    };
    entries(folder.as_ref()).into_iter().flat_map(expand).collect()
}

/// The main file of every program in or below a folder. A folder with a `main.fer` is one program.
pub fn main_files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let is_module = |path: &PathBuf| {
        let mut mains = path.ancestors().skip(1).map(|folder| folder.join("main.fer"));
        mains.any(|main| main != *path && root().join(main).exists())
    };
    files(folder, "fer").into_iter().filter(|path| !is_module(path)).collect()
}

/// Compares text with a file's. With `FERRULE_BLESS=1`, it rewrites the file instead.
#[track_caller]
pub fn assert_snapshot(actual: &str, path: impl AsRef<Path>) {
    if std::env::var_os("FERRULE_BLESS").is_some() {
        std::fs::write(root().join(&path), actual).unwrap();
    }
    assert_same(actual, &read(path));
}

/// Like `assert_eq!`, but shows long texts as a diff.
#[track_caller]
pub fn assert_same(actual: &str, expected: &str) {
    if actual != expected {
        let diff = similar::TextDiff::from_lines(expected, actual);
        let diff = diff.unified_diff().header("expected", "actual").to_string();
        panic!("the text differs:\n{}", diff.lines().take(60).collect::<Vec<_>>().join("\n"));
    }
}
