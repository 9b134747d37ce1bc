//! The commands and their options.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use crate::errors::diagnostics;
use crate::harness::{FERRULE, Folder, Run, Trial, ferrule};

const ECHO: &str =
    "function main(args: [string]) -> int { println(args, read_all()); return #args; }";
const BROKEN: &str = "function main() {\n\tprintln(\"漢字\" 1);\n}\n";

pub fn trials() -> Vec<Trial> {
    trials![
        run_passes_on_arguments_input_and_status,
        a_script_runs_by_its_first_line,
        a_program_may_come_from_standard_input,
        eval_takes_any_expression_among_its_options,
        the_rules_option_yields_to_a_rules_line,
        a_wrong_command_line_exits_with_2,
        every_command_has_help_with_examples,
        completions_know_the_commands,
        json_diagnostics_have_their_place,
        colour_is_for_terminals,
        timings_list_the_phases,
        tokens_and_trees_are_printed,
        tests_are_isolated_and_counted,
        tests_come_from_several_files_and_folders,
        imports_are_found_beside_their_importer,
    ]
}

fn run_passes_on_arguments_input_and_status() {
    let folder = Folder::with_main(ECHO);
    for command in [&["run", "-O0"][..], &[], &["-O", "1", "--color"], &["--color", "never", "run"]]
    {
        let mut run = folder.ferrule(command);
        let outcome =
            run.args(["main.fer", "--help", "--", "-O9", "", "--color"]).run_with_input("in");
        outcome.exits(5).prints("[\"--help\", \"--\", \"-O9\", \"\", \"--color\"] in\n");
    }
    assert_eq!(folder.names(), ["main.fer"]);
}

fn a_script_runs_by_its_first_line() {
    let folder = Folder::new();
    let script = folder.write("echo", format!("#!/usr/bin/env ferrule\n{ECHO}"));
    fs::set_permissions(&script, Permissions::from_mode(0o755)).unwrap();
    let compilers = Path::new(FERRULE).parent().unwrap().display();
    let path = format!("{compilers}:{}", std::env::var("PATH").unwrap());
    // Through `sh`, since another test's child may still hold the new script open for writing.
    let mut shell = folder.command("sh", &["-c", "cp echo copy && ./copy run"]);
    shell.env("PATH", path).run().exits(1).prints("[\"run\"] \n");
}

fn a_program_may_come_from_standard_input() {
    let folder = Folder::new();
    folder.write("answer.fer", "pub const IT = 42;");
    let source = "import answer; function main() { println(answer::IT, args()); }";
    folder.ferrule(&["-", "x"]).run_with_input(source).succeeds().prints("42 [\"x\"]\n");
    folder.ferrule(&["build", "-"]).run_with_input(source).succeeds();
    folder.command("./main", &[]).run().succeeds().prints("42 []\n");
    ferrule(&["check", "-"]).run_with_input(BROKEN).exits(1).stderr_has("<stdin>:2:15");
}

fn eval_takes_any_expression_among_its_options() {
    let cases: [(&[&str], &str); 6] = [
        (&["7 / 2", "--rules", "math"], "3.5 : float"),
        (&["--rules=math", "-O0", "-7 // 2"], "-4 : int"),
        (&["-len(\"abc\")", "-O0"], "-3 : int"),
        (&["--", "-1"], "-1 : int"),
        (&["--1"], "1 : int"),
        (&["{\"a\": [1u]}"], "{\"a\": [1]} : {string: [uint]}"),
    ];
    for (arguments, expected) in cases {
        ferrule(&["eval"]).args(arguments).run().succeeds().prints(&format!("{expected}\n"));
    }
    ferrule(&["eval", "1 +"]).run().exits(1).stderr_has("<eval>:1:4");
    ferrule(&["eval", "1; 2"]).run().exits(1).stderr_has("the end of the expression");
    ferrule(&["eval", "1 / 0"]).run().exits(101).stderr_has("at <eval>:1:");
}

fn the_rules_option_yields_to_a_rules_line() {
    let folder =
        Folder::with_main("import a; import b; function main() { println(1 / 2, a::X, b::X); }");
    folder.write("a.fer", "pub const X = 1 / 2;");
    folder.write("b.fer", "rules standard; pub const X = 1 / 2;");
    folder.ferrule(&["run", "--rules", "math", "main.fer"]).run().succeeds().prints("0.5 0.5 0\n");
}

fn a_wrong_command_line_exits_with_2() {
    let cases: [(&[&str], &str); 9] = [
        (&[], "Usage"),
        (&["biuld", "a.fer"], "'build'"),
        (&["build"], "<FILE>"),
        (&["build", "a.fer", "-O4"], "0..=3"),
        (&["build", "a.fer", "--emit", "wasm"], "llvm-ir"),
        (&["build", "a.fer", "--annotate"], "--emit llvm-ir"),
        (&["build", "a.fer", "--emit", "asm", "--depfile", "a.d"], "-o"),
        (&["check", "--rules", "pascal", "a.fer"], "classic"),
        (&["run", "--fast", "a.fer"], "--fast"),
    ];
    for (arguments, part) in cases {
        ferrule(arguments).run().exits(2).prints("").stderr_has(part);
    }
    ferrule(&["absent.fer"]).run().exits(1).stderr_has("cannot read `absent.fer`: No such file");
    ferrule(&["check", "src"]).run().exits(1).stderr_has("cannot read `src`: Is a directory");
}

fn every_command_has_help_with_examples() {
    ferrule(&["--help"]).run().succeeds().stdout_has("Examples:");
    for command in
        ["build", "run", "check", "eval", "test", "fmt", "explain", "rules", "completions"]
    {
        ferrule(&[command, "--help"])
            .run()
            .succeeds()
            .stdout_has(&format!("\n  ferrule {command} "));
    }
    ferrule(&["--version"])
        .run()
        .succeeds()
        .prints(&format!("ferrule {}\n", env!("CARGO_PKG_VERSION")));
}

fn completions_know_the_commands() {
    for shell in ["zsh", "fish"] {
        ferrule(&["completions", shell]).run().succeeds().stdout_has("llvm-ir");
    }
    let folder = Folder::new();
    folder.write("script", ferrule(&["completions", "bash"]).run().succeeds().stdout);
    let ask = "source ./script; COMP_WORDS=(ferrule bu) COMP_CWORD=1; _ferrule ferrule bu ferrule; echo $COMPREPLY";
    folder.command("bash", &["-c", ask]).run().succeeds().prints("build\n");
}

fn json_diagnostics_have_their_place() {
    let folder = Folder::with_main(BROKEN);
    for (file, code, line, column) in [("main.fer", "E0010", 2, 15), ("absent.fer", "E0300", 1, 1)]
    {
        let outcome = folder.ferrule(&["build", file, "--message-format", "json"]).run().exits(1);
        let [found] = &diagnostics(&outcome.stderr)[..] else { panic!("{}", outcome.stderr) };
        let fields = ["severity", "code", "file", "line", "column"].map(|field| &found[field]);
        assert_eq!(
            serde_json::json!(fields),
            serde_json::json!(["error", code, file, line, column])
        );
    }
}

fn colour_is_for_terminals() {
    let folder = Folder::with_main(BROKEN);
    let is_coloured = |options: &str, no_color: &str| {
        let command = format!("'{FERRULE}' check {options} main.fer");
        let mut terminal = folder.command("script", &["-qec", &command, "/dev/null"]);
        let outcome = terminal.env("NO_COLOR", no_color).env("TERM", "xterm").run();
        outcome.exits(1).stdout_has("E0010").stdout.contains('\x1b')
    };
    assert!(is_coloured("", ""));
    assert!(is_coloured("--color", "1"));
    assert!(!is_coloured("", "1"));
    assert!(!is_coloured("--color=never", ""));
    assert!(!folder.ferrule(&["check", "main.fer"]).run().exits(1).stderr.contains('\x1b'));
}

fn timings_list_the_phases() {
    let outcome =
        Folder::with_main(ECHO).ferrule(&["run", "--timings", "main.fer"]).run().succeeds();
    ["parse ", "check ", "link ", "total "]
        .iter()
        .fold(outcome, |outcome, phase| outcome.stderr_has(phase));
}

fn tokens_and_trees_are_printed() {
    let emit = |kind| {
        ferrule(&["build", "-", "--emit", kind]).run_with_input("const é = // c\n-x;").succeeds()
    };
    emit("ast").prints("(rules standard)\n(const é (- x))\n");
    emit("tokens").stdout_has("1:7 Identifier \"é\"\n1:9 Equals \"=\"\n2:1 Operator \"-\"\n");
}

fn tests_are_isolated_and_counted() {
    let folder = Folder::with_main(
        r#"function forever(n: int) -> int => n < 0 ? 0 : forever(n + 1) * forever(n + 2);
        test "sums differ" { println("before"); assert_eq(20 + 2, 11 * 3); }
        test "overflows" { println(forever(0)); }
        test "sums agree" { assert_eq(1 + 1, 2); }"#,
    );
    let outcome = folder.ferrule(&["test", "main.fer"]).run().exits(1);
    let outcome = outcome.stdout_has("test sums differ ... FAILED\n    before\n    error: ");
    let outcome = outcome
        .stdout_has("22")
        .stdout_has("33")
        .stdout_has("main.fer:2:")
        .stdout_has("stack overflow");
    assert!(outcome.stdout.ends_with("test sums agree ... ok\n\n1 passed, 2 failed\n"));
    let filtered = |filter| folder.ferrule(&["test", "main.fer", filter]).run().succeeds();
    filtered("agree").prints("test sums agree ... ok\n\n1 passed, 0 failed\n");
    filtered("nothing")
        .prints("0 passed, 0 failed\n")
        .stderr_has("no test matches the filter `nothing`");
}

fn tests_come_from_several_files_and_folders() {
    let folder = Folder::new();
    folder.write("a.fer", r#"test "one" {} test "uses util" {}"#);
    folder.write("util/b.fer", r#"test "two" {}"#);
    folder.write("util/plain.fer", "pub const N = 1;");
    let test = |words: &[&str]| folder.ferrule(&["test", "-O0"]).args(words).run();
    let all = "a.fer:\ntest one ... ok\ntest uses util ... ok\n\n\
               util/b.fer:\ntest two ... ok\n\n3 passed, 0 failed\n";
    test(&["a.fer", "util/b.fer"]).succeeds().prints(all);
    let second = "util/b.fer:\ntest two ... ok\n\n1 passed, 0 failed\n";
    test(&["a.fer", "util", "util/b.fer", "two"]).succeeds().prints(second);
    test(&["a.fer", "util"]).succeeds().prints("test uses util ... ok\n\n1 passed, 0 failed\n");
    test(&["util/plain.fer"]).succeeds().stderr_has("no `test` block");
    test(&["util/plain.fer", "absent.fer"]).exits(1).stderr_has("cannot read `absent.fer`");
    folder.write("broken.fer", r#"test "three" { nope(); }"#);
    let outcome = test(&[".", "--filter", "two"]).exits(1).stderr_has("broken.fer:1:");
    outcome.stdout_has("1 passed, 0 failed, 1 file did not compile\n");
}

fn imports_are_found_beside_their_importer() {
    let folder = Folder::new();
    folder.write(
        "app/main.fer",
        "import util::a; import util::b; function main() { println(a::f().n + b::g(a::f())); }",
    );
    folder.write("app/util/a.fer", "import b; pub function f() => b::Shared { n: 21 };");
    folder
        .write("app/util/b.fer", "pub struct Shared { n: int } pub function g(s: Shared) => s.n;");
    std::os::unix::fs::symlink("app/main.fer", folder.path("link.fer")).unwrap();
    for main in ["app/main.fer", "link.fer"] {
        folder.ferrule(&["run", main]).run().succeeds().prints("42\n");
    }
}
