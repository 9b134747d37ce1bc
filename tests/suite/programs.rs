//! Runs the programs under `tests/programs` and `examples`.
//!
//! Beside `NAME.fer`, `NAME.out` is its output and `NAME.in` its input. Comments at its top may say
//! `args: ..`, `flags: ..`, `status: ..` and, any number of times, `stderr: PART`. The examples
//! keep those files in `tests/examples`, with their arguments in `NAME.args` and the compiler's in
//! `NAME.flags`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::harness::{Program, Run, Trial, ferrule, main_files, read, root, trial};

pub fn trials() -> Vec<Trial> {
    let programs = main_files("tests/programs").into_iter().map(|path| {
        trial(name(path.strip_prefix("tests").unwrap()), move || program(path).check())
    });
    let examples = main_files("examples")
        .into_iter()
        .map(|path| trial(name(&path), move || example(path).check()));
    let benchmarks = main_files("benches").into_iter().map(|path| {
        trial(name(&path), move || {
            assert_eq!(ferrule(&["check"]).arg(path).run().succeeds().stderr, "")
        })
    });
    programs.chain(examples).chain(benchmarks).collect()
}

/// The path without `.fer`, or the folder of a `main.fer`.
fn name(path: &Path) -> String {
    let path = path.to_str().unwrap();
    path.trim_end_matches(".fer").trim_end_matches("/main").into()
}

fn words(line: &str) -> impl Iterator<Item = String> {
    line.split_whitespace().map(String::from)
}

pub fn program(path: PathBuf) -> Program {
    let beside = |extension| {
        let by_folder = format!("{}.{extension}", name(&path));
        fs::read(root().join(path.with_extension(extension)))
            .or_else(|_| fs::read(root().join(by_folder)))
            .unwrap_or_default()
    };
    let output = Some(String::from_utf8_lossy(&beside("out")).into());
    let mut program = Program { input: beside("in"), output, ..Program::default() };
    let source = read(&path);
    let header = source
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with("rules ") && !line.starts_with("#!"));
    let comments = header.map_while(|line| line.strip_prefix("//").or(line.strip_prefix("--")));
    for (key, value) in comments.filter_map(|comment| comment.trim().split_once(": ")) {
        match key {
            "args" => program.arguments.extend(words(value)),
            "flags" => program.flags.extend(words(value)),
            "status" => program.status = value.parse().unwrap(),
            "stderr" => program.stderr.push(value.into()),
            _ => {}
        }
    }
    Program { path, ..program }
}

pub fn example(path: PathBuf) -> Program {
    let fixture = |extension| root().join(format!("tests/{}.{extension}", name(&path)));
    let words_in = |file| words(&fs::read_to_string(fixture(file)).unwrap_or_default()).collect();
    Program {
        arguments: words_in("args"),
        flags: words_in("flags"),
        input: fs::read(fixture("in")).unwrap_or_default(),
        output: Some(read(fixture("out"))),
        without_warnings: true,
        path,
        ..Program::default()
    }
}
