//! `ferrule fmt`. Each `tests/format/NAME.fer` must format as `NAME.out`.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use crate::differential::generated_source;
use crate::harness::{
    Folder, Run, Trial, assert_same, assert_snapshot, ferrule, files, read, trial,
};

const MESSY: &str = "function main(){println( \"é\" );}";
const TIDY: &str = "function main() {\n    println(\"é\");\n}\n";

pub fn trials() -> Vec<Trial> {
    let mut trials = trials![
        the_project_is_formatted,
        the_projects_programs_keep_their_meaning,
        generated_programs_keep_their_meaning,
        a_comment_survives_before_any_token,
        folders_are_searched_and_broken_files_left_alone,
        check_shows_a_diff_and_changes_nothing,
        a_file_keeps_its_permissions_links_and_encoding,
    ];
    for path in files("tests/format", "fer") {
        trials.push(trial(format!("format/{}", path.file_stem().unwrap().display()), move || {
            let outcome = ferrule(&["fmt", "-"]).run_with_input(read(&path)).succeeds();
            assert_snapshot(&outcome.stdout, path.with_extension("out"));
        }));
    }
    trials
}

fn the_project_is_formatted() {
    ferrule(&["fmt", "--check", "examples", "benches", "runtime/std"]).run().prints("").succeeds();
}

/// Formats each source, and requires the same tree, the same characters but for white space and
/// commas, and no change from formatting again.
fn assert_sound(sources: impl Iterator<Item = String>) {
    let folder = Folder::new();
    let tree = |name: &str| folder.ferrule(&["build", "--emit=ast", name]).run().succeeds().stdout;
    let substance = |text: &str| text.replace(|c: char| c.is_whitespace() || c == ',', "");
    let mut cases = Vec::new();
    for (index, source) in sources.enumerate() {
        let name = format!("{index}.fer");
        folder.write(&name, &source);
        cases.push((tree(&name), name, source));
    }
    assert!(!cases.is_empty());
    folder.ferrule(&["fmt", "."]).run().succeeds();
    folder.ferrule(&["fmt", "--check", "."]).run().prints("").succeeds();
    for (before, name, source) in cases {
        assert_same(&tree(&name), &before);
        assert_same(&substance(&folder.read(&name)), &substance(&source));
    }
}

fn the_projects_programs_keep_their_meaning() {
    let folders = ["examples", "benches", "runtime/std", "tests/programs", "tests/format"];
    assert_sound(folders.into_iter().flat_map(|folder| files(folder, "fer")).map(read));
}

fn generated_programs_keep_their_meaning() {
    assert_sound((0..100).map(generated_source));
}

fn a_comment_survives_before_any_token() {
    let source = read("tests/format/layout.fer");
    let tokens =
        ferrule(&["build", "--emit=tokens", "-"]).run_with_input(&source).succeeds().stdout;
    let mut offsets = Vec::new();
    let mut in_string = false;
    for token in tokens.lines() {
        let [line, column, kind] = token.split([':', ' ']).take(3).collect::<Vec<_>>()[..] else {
            panic!("{token}")
        };
        let before = source.split_inclusive('\n').take(line.parse::<usize>().unwrap() - 1);
        let offset = before.map(str::len).sum::<usize>() + column.parse::<usize>().unwrap() - 1;
        offsets.extend((!in_string).then_some(offset));
        in_string = kind == "FormatOpen" || in_string && kind != "FormatClose";
    }
    let comments = [
        " /* c */ ",
        " // c\n",
        "\n// c\n",
        "\n\n/* c */\n\n",
        " /* c\n */ /* d */ // e\n /* f */",
    ];
    let spreads =
        [1, 2, 3, 7].into_iter().flat_map(|stride| (0..stride).map(move |first| (first, stride)));
    assert_sound(spreads.flat_map(|spread| comments.map(|comment| (spread, comment))).map(
        |((first, stride), comment)| {
            let mut text = source.clone();
            offsets
                .iter()
                .rev()
                .skip(first)
                .step_by(stride)
                .for_each(|&at| text.insert_str(at, comment));
            text
        },
    ));
}

fn folders_are_searched_and_broken_files_left_alone() {
    let folder = Folder::new();
    let broken = "function main( {  }";
    let cases = [
        ("a.fer", broken, broken),
        ("b/c.fer", MESSY, TIDY),
        ("d.txt", MESSY, MESSY),
        (".e/f.fer", MESSY, MESSY),
    ];
    cases.iter().for_each(|(name, before, _)| drop(folder.write(name, before)));
    folder.ferrule(&["fmt", "."]).run().exits(1).stderr_has("a.fer:1:16");
    cases.iter().for_each(|(name, _, after)| assert_same(&folder.read(name), after));
    assert_eq!(folder.names(), [".e", "a.fer", "b", "d.txt"]);
    ferrule(&["fmt", "-"]).run_with_input(broken).exits(1).prints("");
}

fn check_shows_a_diff_and_changes_nothing() {
    let folder = Folder::with_main(MESSY);
    let outcome = folder.ferrule(&["fmt", "--check", "main.fer"]).run().exits(1);
    outcome.stdout_has(&format!("\n-{MESSY}\n")).stdout_has("\n+function main() {\n");
    assert_eq!(folder.read("main.fer"), MESSY);
    ferrule(&["fmt", "--check", "-"]).run_with_input(TIDY).succeeds().prints("");
    folder.write("main.fer", TIDY.replace('\n', "\r\n"));
    folder.ferrule(&["fmt", "--check", "main.fer"]).run().exits(1).stdout_has("line ends");
}

fn a_file_keeps_its_permissions_links_and_encoding() {
    let utf16 = |text| -> Vec<u8> {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()
    };
    let folder = Folder::with_main(utf16(MESSY));
    let path = folder.path("main.fer");
    fs::set_permissions(&path, Permissions::from_mode(0o750)).unwrap();
    symlink("main.fer", folder.path("link.fer")).unwrap();
    let format = || {
        folder.ferrule(&["fmt", "link.fer"]).run().succeeds();
        fs::metadata(&path).unwrap()
    };
    let formatted = format();
    assert_eq!(fs::read(&path).unwrap(), utf16(TIDY));
    assert_eq!(formatted.mode() & 0o777, 0o750);
    assert!(folder.path("link.fer").is_symlink());
    assert_eq!(format().ino(), formatted.ino(), "a formatted file is not written again");
}
