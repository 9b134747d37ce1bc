//! The library's modules against the system: its tools, its failures and its other targets.

use std::fs;
use std::os::unix::fs::symlink;

use crate::harness::{Folder, Outcome, Run, Trial, command, ferrule, trial};
use crate::programs::program;

pub fn trials() -> Vec<Trial> {
    let mut trials = trials![
        walk_and_info_agree_with_find_and_stat,
        remove_all_follows_no_link,
        replace_file_keeps_links_and_permissions,
        buffered_data_is_written_however_the_program_ends,
        no_write_is_lost_silently,
        streams_take_constant_memory,
        flags_explain_themselves,
        a_program_pays_only_for_what_it_uses,
    ];
    for name in ["collections", "csv", "flags", "fs", "json", "process", "regex", "time"] {
        trials.push(trial(format!("modules::aarch64_static/{name}"), move || is_portable(name)));
    }
    trials
}

/// Builds `main` from the modules to import and the body of its `main`.
fn build(modules: &[&str], body: &str) -> Folder {
    let imports: String = modules.iter().map(|name| format!("import std::{name};\n")).collect();
    let main = format!("function main(args: [string]) -> Result<void, string> {{ {body} }}");
    let folder = Folder::with_main(imports + &main);
    folder.ferrule(&["build", "-O0", "main.fer"]).run().succeeds();
    folder
}

fn shell(folder: &Folder, script: &str) -> Outcome {
    folder.command("sh", &["-c", script]).env("LC_ALL", "C").run()
}

fn walk_and_info_agree_with_find_and_stat() {
    let folder = build(
        &["fs"],
        r#"for path in try fs::walk("tree") {
            let own = try fs::link_info(path);
            let kind = own.is_link ? "symbolic link" : own.is_file ? "regular file" : "fifo";
            let target = fs::info(path).map(|it| it.is_dir ? "directory" : "other").unwrap_or("other");
            println(own.size, own.disk_size / 512, f"{own.mode:o} {own.modified:.3}", own.identity[1], kind, target);
        }"#,
    );
    let make = r#"mkdir -p tree/a/b tree/empty tree/a.b && cd tree && echo 1 > a/b/x && echo 22 > a.b/.y &&
        echo 3 > "$(printf 'a/\377 é')" && truncate -s 5G sparse && chmod 4751 sparse && mkfifo pipe &&
        ln -s a folder && ln -s none broken && ln -s .. a/loop &&
        find . -exec touch -h -d @1700000000.25 {} + && touch -d @-86400.5 sparse"#;
    shell(&folder, make).succeeds();
    let list = r#"find tree ! -type d | sort | while read -r path; do
        echo "$(stat -c '%s %b %a %.3Y %i %F' "$path")" "$([ -d "$path" ] && echo directory || echo other)"
    done"#;
    let expected = shell(&folder, list).succeeds().stdout;
    assert_eq!(expected.lines().count(), 8);
    shell(&folder, "./main").succeeds().prints(&expected);
}

fn remove_all_follows_no_link() {
    let folder = build(&["fs"], "for path in args { try fs::remove_all(path); }");
    folder.write("kept/file", "x");
    folder.write("doomed/inner/file", "x");
    for link in ["doomed/inner/link", "link", "slashed"] {
        symlink(folder.path("kept"), folder.path(link)).unwrap();
    }
    shell(&folder, "./main doomed link slashed/").succeeds();
    assert_eq!(folder.names(), ["kept", "main", "main.fer"]);
    shell(&folder, "./main kept/.").exits(1).stderr_has("does not end in a name");
    assert_eq!(folder.read("kept/file"), "x");
}

fn replace_file_keeps_links_and_permissions() {
    let folder = build(&["fs"], r#"try fs::replace_file("link", args[0] * 5000);"#);
    shell(&folder, "echo old > file && chmod 640 file && ln -s file link").succeeds();
    // A failure midway leaves the old contents, and no draft.
    let limited = "trap '' XFSZ; ulimit -f 1; ./main x";
    shell(&folder, limited).exits(1).stderr_has("cannot replace link: File too large");
    assert_eq!((folder.read("file").as_str(), folder.names().len()), ("old\n", 4));
    shell(&folder, "./main x && stat -c '%a %s' file && readlink link").prints("640 5000\nfile\n");
}

/// Writes to `args[0]`, and ends as `args[1]` says while the writer is still in use.
const ENDINGS: &str = r#"
    let writer = try fs::create(args[0]);
    try writer.write("data");
    match args[1] {
        "exit" => exit(0),
        "fault" => panic("stop"),
        "close" => try writer.close(),
        "flood" => { while true { println("more"); } }
        _ => {}
    }
    try writer.write(args[1] == "close" ? "late" : "");
"#;

fn buffered_data_is_written_however_the_program_ends() {
    let folder = build(&["fs"], ENDINGS);
    for (ending, status) in [("return", 0), ("exit", 0), ("fault", 101), ("flood | true", 0)] {
        shell(&folder, &format!("rm -f file; ./main file {ending}")).exits(status);
        assert_eq!(folder.read("file"), "data", "after {ending}");
    }
}

fn no_write_is_lost_silently() {
    let folder = build(&["fs"], ENDINGS);
    for (ending, status) in [("return", 101), ("exit", 101), ("fault", 101), ("close", 1)] {
        let outcome = shell(&folder, &format!("./main /dev/full {ending}")).exits(status);
        let complaints = outcome.stderr.matches("cannot write /dev/full: No space left on device");
        assert_eq!(complaints.count(), 1, "after {ending}: {}", outcome.stderr);
    }
}

/// The input is three times the limit on memory.
fn streams_take_constant_memory() {
    let folder = build(
        &["csv", "fs"],
        r#"var count = 0;
        if args {
            for row in csv::rows(fs::stdin()) { count += #try row; }
        } else {
            for line in try fs::open("/dev/stdin") { count += int(line != ""); }
        }
        println(count);"#,
    );
    let input = format!("yes '{0};\"{0}\"' | head -n 15000", "x".repeat(2000));
    for (argument, count) in [("", "15000\n"), ("csv", "30000\n")] {
        let script = format!("{input} | (ulimit -v 20000; ./main {argument})");
        shell(&folder, &script).succeeds().prints(count);
    }
}

fn flags_explain_themselves() {
    let folder = Folder::with_main(
        "import std::flags;
        struct Options { max_size: int = 3, verbose: bool, args: [string] }
        function main() { let options: Options = flags::parse(); println(options); }",
    );
    folder.ferrule(&["build", "-O0", "main.fer"]).run().succeeds();
    shell(&folder, "./main --help").succeeds().stdout_has("--max-size INTEGER  default: 3");
    let misuse = shell(&folder, "./main --max-size").exits(2).prints("");
    misuse.stderr_has("--max-size needs a value\nRun `main --help`");
}

fn a_program_pays_only_for_what_it_uses() {
    let size = |modules: &[&str]| {
        let folder = build(modules, "println(args);");
        shell(&folder, "strip main").succeeds();
        fs::metadata(folder.path("main")).unwrap().len()
    };
    let all = ["collections", "csv", "flags", "fs", "json", "process", "regex", "time"];
    assert_eq!(size(&all), size(&[]));
}

fn is_portable(name: &str) {
    let (program, folder) =
        (program(format!("tests/programs/library/{name}.fer").into()), Folder::new());
    let mut build = ferrule(&["build", "-O0", "--static", "--target", "aarch64-unknown-linux-gnu"]);
    let built =
        build.env_remove("CC").arg(&program.path).arg("-o").arg(folder.path("program")).run();
    assert_eq!(built.succeeds().stderr, "");
    // Under qemu a program cannot raise the limit of its own stack.
    let outcome = command("qemu-aarch64")
        .args(["-s", "120M"])
        .arg(folder.path("program"))
        .args(&program.arguments)
        .run();
    outcome.exits(program.status).prints(&program.output.unwrap());
}
