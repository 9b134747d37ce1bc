//! Compares the library with Python's. Each `tests/python/NAME.fer` answers the questions of the
//! script `NAME.py` beside it. `FERRULE_SCALE=100` makes that many times the random cases.

use std::path::Path;

use crate::harness::{Folder, Run, Trial, command, ferrule, files, root, trial};

pub fn trials() -> Vec<Trial> {
    let programs = files("tests/python", "fer").into_iter();
    let programs = programs.filter(|path| root().join(path).with_extension("py").exists());
    programs.map(|path| trial(path.display().to_string(), move || agrees(&path))).collect()
}

fn agrees(program: &Path) {
    let folder = Folder::new();
    ferrule(&["build"]).arg(program).arg("-o").arg(folder.path("answer")).run().succeeds();
    let mut python = command("python3");
    python.arg("-B").arg(program.with_extension("py")).arg(folder.path("answer")).run().succeeds();
}
