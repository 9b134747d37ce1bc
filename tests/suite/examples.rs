//! What the examples must do beyond their usual run in `programs`: stay clean under valgrind, agree
//! with published results, and explain bad input.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::harness::{Folder, Run, Trial, command, ferrule, main_files, trial};
use crate::programs::example;

pub fn trials() -> Vec<Trial> {
    let mut trials = trials![
        sha256_gives_the_published_digests,
        json_says_where_a_document_goes_wrong,
        csv_summary_names_the_bad_line,
        shortest_path_says_when_there_is_none,
        raytracer_writes_a_valid_picture,
    ];
    trials.extend(main_files("examples").into_iter().map(|path| {
        trial(format!("valgrind/{}", path.display()), move || is_clean_under_valgrind(path))
    }));
    trials
}

/// An example's executable, in a folder of its own.
struct Built(Folder);

impl Built {
    fn new(source: impl AsRef<Path>, level: &str) -> Built {
        let folder = Folder::new();
        let mut build = ferrule(&["build", level]);
        build.arg(source.as_ref()).arg("-o").arg(folder.path("example")).run().succeeds();
        Built(folder)
    }

    fn with(&self, arguments: &[&str]) -> Command {
        self.0.command("./example", arguments)
    }
}

fn is_clean_under_valgrind(path: PathBuf) {
    let built = Built::new(&path, "-O2");
    let program = example(path);
    command("valgrind")
        .args(["--quiet", "--leak-check=full", "--error-exitcode=99"])
        .arg(built.0.path("example"))
        .args(&program.arguments)
        .run_with_input(&program.input)
        .succeeds()
        .prints(&program.output.unwrap());
}

/// The usual test messages; `sha256sum` gives the same digests.
fn sha256_gives_the_published_digests() {
    let sha256 = Built::new("examples/sha256.fer", "-O2");
    let million = "a".repeat(1_000_000);
    for (message, digest) in [
        ("", "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"),
        ("abc", "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"),
        (&million, "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0"),
    ] {
        sha256.0.write("message", message);
        sha256.with(&["message"]).run().succeeds().prints(&format!("{digest}  message\n"));
    }
    sha256.with(&["absent"]).run().exits(1).stderr_has("error: cannot read absent");
}

fn json_says_where_a_document_goes_wrong() {
    let json = Built::new("examples/json.fer", "-O0");
    let bottomless = "[".repeat(100_000);
    for (document, message) in [
        ("", "line 1, column 1: expected a value"),
        ("[1,\n 2,]", "line 2, column 4: expected a value"),
        (r#"{"é" 1}"#, "line 1, column 6: expected `:`"),
        ("[01]", "line 1, column 3: expected `,` or `]`"),
        ("-1.e5", "line 1, column 4: expected a digit"),
        (r#""abc"#, "line 1, column 5: expected a closing quote"),
        (r#""\ud83d""#, "line 1, column 8: expected the second half of a surrogate pair"),
        ("true false", "line 1, column 6: expected the end of the document"),
        (&bottomless, "line 1, column 1002: expected at most 1000 levels of nesting"),
    ] {
        json.with(&[]).run_with_input(document).exits(1).prints("").stderr_has(message);
    }
}

fn csv_summary_names_the_bad_line() {
    let summary = Built::new("examples/csv_summary.fer", "-O0");
    for (table, message) in [
        ("a,b\n1,\"x\ny\"\n\n2\n", "line 5: expected 2 fields, found 1"),
        ("\u{FEFF}n\r\n1\r\nten", "line 3: n is \"ten\", which is not a number"),
        ("a\n\"x\"y\n", "line 2: text follows a closing quote"),
        ("a\n1\n\"x\ny\n", "line 3: a quote is never closed"),
        ("", "there is no header row"),
    ] {
        summary.0.write("table.csv", table);
        let message = format!("error: table.csv: {message}");
        summary.with(&["table.csv"]).run().exits(1).prints("").stderr_has(&message);
    }
}

fn shortest_path_says_when_there_is_none() {
    let solver = Built::new("examples/shortest_path.fer", "-O0");
    let route = |roads| solver.with(&["A", "D"]).run_with_input(roads).exits(1);
    route("A B 1\nC D 1\n").stderr_has("error: no route leads from A to D");
    route("A B 1\nB D -1\n").stderr_has("error: line 2: expected two places and a length");
}

/// It is large enough to need two zlib blocks. The decoder verifies the checksums.
fn raytracer_writes_a_valid_picture() {
    let raytracer = Built::new("examples/raytracer/main.fer", "-O2");
    raytracer.with(&["out.png", "240"]).run().succeeds();
    let mut decoder =
        png::Decoder::new(Cursor::new(std::fs::read(raytracer.0.path("out.png")).unwrap()));
    decoder.ignore_checksums(false);
    let mut pixels = vec![0; 240 * 120 * 3];
    let frame = decoder.read_info().unwrap().next_frame(&mut pixels).unwrap();
    assert_eq!((frame.width, frame.height, frame.color_type), (240, 120, png::ColorType::Rgb));

    let strongest = |x: usize, y: usize| (0..3).max_by_key(|c| pixels[(y * 240 + x) * 3 + c]);
    let (sky, red_ball, green_ball) = (strongest(0, 0), strongest(48, 62), strongest(82, 94));
    assert_eq!((red_ball, green_ball, sky), (Some(0), Some(1), Some(2)));
}
