//! What the examples must do beyond their usual run in `programs`: stay clean under valgrind, agree
//! with published results and the real tools, and explain bad input.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::harness::{Folder, Run, Trial, command, ferrule, main_files, trial};
use crate::programs::example;

pub fn trials() -> Vec<Trial> {
    let mut trials = trials![
        sha256_gives_the_published_digests,
        du_agrees_with_the_real_one,
        grep_agrees_with_the_real_one,
        log_summary_agrees_with_awk_and_date,
        csv_summary_reads_what_spreadsheets_write,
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
        build.args(example(source.as_ref().into()).flags);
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

/// Runs an example, and then the system's tool, with the same arguments. The order of a folder's
/// names is the file system's, so the lines are compared sorted.
fn assert_agrees(example: &Built, tool: &[&str], arguments: &str, input: &str) {
    let arguments: Vec<_> = arguments.split_whitespace().collect();
    let mut real = example.0.command(tool[0], &[&tool[1..], &arguments].concat());
    let [ours, theirs] = [&mut example.with(&arguments), real.env("LC_ALL", "C.UTF-8")].map(|it| {
        let outcome = it.run_with_input(input);
        let mut lines: Vec<_> = outcome.stdout.lines().map(String::from).collect();
        lines.sort();
        (lines, outcome.status.code(), outcome.stderr.is_empty())
    });
    assert_eq!(ours, theirs, "with {arguments:?}");
}

fn plant_tree(folder: &Folder) {
    folder.write("tree/poem", "Roses are red\nÉTÉ, été\n\nno line end: 12 345");
    folder.write("tree/inner/numbers", (0..3000).map(|n| format!("{n}\n")).collect::<String>());
    folder.write("tree/inner/deeper/empty", "");
    let links = "ln -s poem tree/link && ln -s .. tree/inner/loop && ln tree/poem twin";
    folder.command("sh", &["-c", links]).run().succeeds();
}

fn du_agrees_with_the_real_one() {
    let du = Built::new("examples/du.fer", "-O0");
    plant_tree(&du.0);
    for arguments in
        ["tree", "--all tree/", "--max-depth=1 tree twin", "--bytes --all twin tree", "none twin"]
    {
        assert_agrees(&du, &["du", "-k"], arguments, "");
    }
}

fn grep_agrees_with_the_real_one() {
    let grep = Built::new("examples/grep.fer", "-O0");
    plant_tree(&grep.0);
    for arguments in [
        "-rn ^(1|2)+0$ tree",
        "-io été|r.. tree/poem tree/link",
        "-vc [[:digit:]] -r tree",
        "-rl e tree -",
        "-on [0-9]+ tree/poem",
        "-n t",
        "absent tree/poem",
        "red none tree twin",
        "a( twin",
    ] {
        assert_agrees(&grep, &["grep", "-E"], arguments, "one\ntwo\n");
    }
}

fn log_summary_agrees_with_awk_and_date() {
    let summary = Built::new("examples/log_summary.fer", "-O0");
    let line = |n: usize| {
        let time = format!("2024-02-{}T{:02}:10:00-0{}:30", 28 + n % 2, n % 24, n % 7);
        format!("{time} GET /{}?q={n} {} {}\n", n * n % 11, [200, 404, 500][n % 7 % 3], n * 31)
    };
    summary.0.write("log", (0..500).map(line).collect::<String>());
    summary.with(&["--top=99", "--output", "out.json", "log"]).run().succeeds().prints("");
    let report: serde_json::Value = serde_json::from_str(&summary.0.read("out.json")).unwrap();
    let shell = |script| summary.0.command("sh", &["-c", script]).run().succeeds().stdout;
    let tally = |listing: String| {
        let mut counts = serde_json::Map::new();
        for key in listing.lines() {
            counts.insert(key.into(), listing.lines().filter(|&it| it == key).count().into());
        }
        serde_json::Value::Object(counts)
    };
    let totals = shell("awk '{ bytes += $5 } END { print NR, bytes }' log");
    assert_eq!(format!("{} {}\n", report["requests"], report["bytes"]), totals);
    assert_eq!(report["by_status"], tally(shell("awk '{ print $4 }' log")));
    assert_eq!(report["by_hour"], tally(shell("cut -d' ' -f1 log | date -uf - '+%F %H:00'")));
    let pages = report["top_pages"].as_array().unwrap().iter();
    let pages = pages.map(|it| (it["path"].as_str().unwrap(), it["requests"].clone()));
    assert_eq!(
        tally(shell("awk -F'[ ?]' '{ print $3 }' log")),
        serde_json::Value::from_iter(pages)
    );

    let bad = summary.with(&[]).run_with_input(line(0) + &line(1).replace("29T", "30T"));
    bad.exits(1).prints("").stderr_has("line 2: cannot read \"2024-02-30T");
}

fn csv_summary_reads_what_spreadsheets_write() {
    let summary = Built::new("examples/csv_summary.fer", "-O0");
    let table = "name,size\nnut,1\nnut,2.5\n";
    let wide = format!("\u{FEFF}{table}").replace(',', "\t");
    for contents in [
        table.replace('\n', "\r").into_bytes(),
        table.replace(',', ";").replace('\n', "\r\n;\r\n").into(),
        wide.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        summary.0.write("table.csv", contents);
        summary.with(&["table.csv"]).run().succeeds().prints(
            "2 rows\nname         1 distinct, most often \"nut\" (2)\n\
             size         min 1, median 1.75, mean 1.75, max 2.5\n",
        );
    }
}

fn csv_summary_names_the_bad_line() {
    let summary = Built::new("examples/csv_summary.fer", "-O0");
    for (table, message) in [
        ("a,b\n1,\"x\ny\"\n\n2\n", "line 5: expected 2 fields, found 1"),
        ("\u{FEFF}n\r\n1\r\nten", "line 3: n is \"ten\", which is not a number"),
        ("n\nn/a\n1\n2\n", "line 2: n is \"n/a\", which is not a number"),
        ("Prices,\na,b\n1,2\n", "column 2 has no name; is there a title above the header?"),
        ("a;b\n1;0,5\n", "line 2: b is \"0,5\", which is not a number"),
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
