//! What each pass of the MIR does. `tests/passes/PASS.fer` is its input, and `PASS.diff` shows the
//! functions of that file before and after it. Comments in the input say what must and must not change.

use crate::harness::{Folder, Run, Trial, assert_snapshot, ferrule, files, trial};

/// These set flags for the code generator, and change no statement.
const UNSEEN: [&str; 4] = ["lower", "cold", "deep", "sites"];

pub fn trials() -> Vec<Trial> {
    let mut trials = trials![every_pass_has_a_test, only_optional_passes_can_be_skipped];
    for pass in tested_passes() {
        trials.push(trial(format!("passes::{pass}"), move || check(&pass)));
    }
    trials
}

fn tested_passes() -> Vec<String> {
    let inputs = files("tests/passes", "fer").into_iter();
    inputs.map(|path| path.file_stem().unwrap().to_str().unwrap().into()).collect()
}

/// Each stage's name, and the file's own functions after it.
fn stages(pass: &str, flags: &[&str]) -> Vec<(String, String)> {
    let input = format!("tests/passes/{pass}.fer");
    let mut build = ferrule(&["build", &input, "--emit=mir", "--print-after=all"]);
    let printed = build.args(flags).run().succeeds().stderr;
    let stage = |text: &str| {
        let (name, program) = text.split_once('\n').unwrap();
        let functions = program.split_inclusive("\n}\n").map(str::trim_start);
        (name.into(), functions.filter(|text| !text.starts_with("function std.")).collect())
    };
    printed.split("// after ").skip(1).map(stage).collect()
}

/// The text before the pass, and after it.
fn around(pass: &str, flags: &[&str]) -> [String; 2] {
    let stages = stages(pass, flags);
    let position = stages.iter().position(|(name, _)| name == pass).unwrap();
    [position - 1, position].map(|stage| stages[stage].1.clone())
}

fn check(pass: &str) {
    let [before, after] = around(pass, &[]);
    assert_ne!(before, after, "the input gives the pass nothing to do");
    let diff = similar::TextDiff::from_lines(&before, &after);
    let lines = diff.iter_all_changes().map(|change| format!("{}{change}", change.tag()));
    assert_snapshot(&lines.collect::<String>(), format!("tests/passes/{pass}.diff"));
}

fn every_pass_has_a_test() {
    let mut passes: Vec<String> = stages("split", &[]).into_iter().map(|stage| stage.0).collect();
    passes.retain(|pass| !UNSEEN.contains(&pass.as_str()));
    passes.sort();
    assert_eq!(passes, tested_passes());
}

fn only_optional_passes_can_be_skipped() {
    let [before, after] = around("take", &["--skip-pass=take"]);
    assert_eq!(before, after);
    let folder = Folder::with_main("function main() {}");
    folder.ferrule(&["build", "main.fer", "--skip-pass=counts"]).run().exits(2).stderr_has("take");
}
