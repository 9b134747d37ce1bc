//! Checks the programs under `tests/errors`.
//!
//! A line that must get a diagnostic ends in `//~ CODE PART`, where `PART` is some of its message,
//! label, notes or hints. `//~^` means the line above, and `--~` serves under the `math` rules. Any
//! other diagnostic fails the test. `NAME.stderr`, if it exists, is the exact text for people.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::harness::{Run, Trial, assert_snapshot, ferrule, files, main_files, read, root, trial};

pub fn trials() -> Vec<Trial> {
    let test = |path: PathBuf| {
        let name = path.strip_prefix("tests").unwrap().with_extension("");
        trial(name.to_str().unwrap(), move || check(&path))
    };
    main_files("tests/errors").into_iter().map(test).collect()
}

#[derive(Debug)]
struct Mark {
    file: PathBuf,
    line: usize,
    code: String,
    part: String,
}

impl Mark {
    fn matches(&self, diagnostic: &Value) -> bool {
        diagnostic["file"] == self.file.to_str().unwrap()
            && diagnostic["line"] == self.line
            && diagnostic["code"] == *self.code
            && words(diagnostic).contains(&self.part)
    }
}

/// All the text in a JSON value.
fn words(value: &Value) -> String {
    match value {
        Value::String(text) => format!("{text}\n"),
        Value::Array(values) => values.iter().map(words).collect(),
        Value::Object(fields) => fields.values().map(words).collect(),
        _ => String::new(),
    }
}

fn marks(file: &Path) -> Vec<Mark> {
    let mut marks = Vec::new();
    for (index, line) in read(file).replace("--~", "//~").lines().enumerate() {
        for mark in line.split("//~").skip(1) {
            let text = mark.trim_start_matches('^');
            let (code, part) = text.trim().split_once(' ').unwrap_or((text.trim(), ""));
            let line = index + 1 - (mark.len() - text.len());
            marks.push(Mark { file: file.into(), line, code: code.into(), part: part.into() });
        }
    }
    marks
}

/// The diagnostics that `--message-format json` printed.
pub fn diagnostics(stderr: &str) -> Vec<Value> {
    let parse = |line| serde_json::from_str(line).unwrap_or_else(|_| panic!("not JSON:\n{stderr}"));
    stderr.lines().map(parse).collect()
}

fn check(path: &Path) {
    let sources = if path.ends_with("main.fer") {
        files(path.parent().unwrap(), "fer")
    } else {
        vec![path.into()]
    };
    let mut missing: Vec<_> = sources.iter().flat_map(|file| marks(file)).collect();
    assert!(!missing.is_empty(), "the file marks no diagnostic");
    let status = missing.iter().any(|mark| mark.code.starts_with('E')).into();

    let outcome = ferrule(&["check", "--message-format", "json"]).arg(path).run();
    let mut problems = String::new();
    for diagnostic in diagnostics(&outcome.stderr) {
        match missing.iter().position(|mark| mark.matches(&diagnostic)) {
            Some(index) => drop(missing.remove(index)),
            None => {
                let [line, code, message, hints] =
                    ["line", "code", "message", "hints"].map(|key| &diagnostic[key]);
                problems += &format!("\nunexpected on line {line}: {code} {message} {hints}");
            }
        }
    }
    for Mark { line, code, part, .. } in missing {
        problems += &format!("\nmissing on line {line}: {code} {part}");
    }
    assert!(problems.is_empty(), "{}:{problems}", path.display());
    outcome.exits(status);

    let snapshot = path.with_extension("stderr");
    if root().join(&snapshot).exists() {
        assert_snapshot(&ferrule(&["check"]).arg(path).run().stderr, snapshot);
    }
}
