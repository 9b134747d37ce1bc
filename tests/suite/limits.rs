//! Very large programs, just inside and well past the limits of `docs/limits.md`.

use crate::harness::{FERRULE, Folder, Outcome, Run, Trial};

pub fn trials() -> Vec<Trial> {
    trials![
        long_sums_and_else_if_chains_run,
        huge_literals_run,
        a_function_of_20000_statements_runs,
        a_function_too_long_to_optimize_works_with_the_others,
        the_deepest_trees_fit_the_stack,
        deep_nesting_is_refused,
        endless_instantiation_is_refused,
        an_endless_file_is_refused,
        errors_stop_at_100,
        a_diagnostic_on_a_huge_line_is_short,
        running_out_of_memory_is_explained,
    ]
}

/// Runs the compiler with this many MiB of address space. Runaway work ends with its CPU time.
fn confined(mebibytes: usize, folder: &Folder, arguments: &[&str]) -> Outcome {
    let script = format!("ulimit -v {} && ulimit -t 120 && exec \"$0\" \"$@\"", mebibytes * 1024);
    folder.command("sh", &["-c", &script, FERRULE]).args(arguments).run()
}

fn on(source: &str, arguments: &[&str]) -> Outcome {
    confined(2048, &Folder::with_main(source), &[arguments, &["main.fer"]].concat())
}

/// A program in which `x` is 1, and no constant.
fn main_with(body: &str) -> String {
    format!("function main() {{\n    var x = #args() + 1;\n{body}\n}}\n")
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

fn runs(body: &str, output: &str) {
    for level in ["-O0", "-O2"] {
        on(&main_with(body), &["run", level]).succeeds().prints(output);
    }
}

fn long_sums_and_else_if_chains_run() {
    let sum = ["x"; 10_000].join(" + ");
    let chain = joined(2000, " else ", |n| format!("if x == {} {{ println({n}); }}", 2000 - n));
    runs(&format!("println({sum});\n{chain}"), "10000\n1999\n");
}

fn huge_literals_run() {
    let array = joined(100_000, ",", |n| n.to_string());
    let map = joined(100_000, ",", |n| format!("\"k{n}\": {n}"));
    let body =
        format!("let (xs, m) = ([{array}], {{{map}}});\nprintln(xs.sum(), #m, m[\"k99999\"]);");
    runs(&body, "4999950000 100000 99999\n");
}

fn a_function_of_20000_statements_runs() {
    let statements =
        joined(10_000, "\n", |n| format!("let y{n} = x * 31 + {n};\nx = y{n} % 1000003;"));
    let expected = (0..10_000).fold(1, |x, n| (x * 31 + n) % 1_000_003);
    runs(&format!("{statements}\nprintln(x);"), &format!("{expected}\n"));
}

/// It is compiled apart from them, so calls, closures, constants and faults all cross over.
fn a_function_too_long_to_optimize_works_with_the_others() {
    let steps = joined(5000, " ", |n| format!("x = mix(x, {n}, 0.5)[0];"));
    let source = format!(
        r#"const NAMES = "zero one".words();
        function mix(x: int, n: int, half: float) => ((x * 31 + n) % 1000003, half, "text");
        function long(var x: int, log: &[string], then: function(int) -> int) -> int {{
            {steps}
            log.push(NAMES[1] + "!");
            return then(x) + #log[#args()];
        }}
        function main() {{
            var log = ["first"];
            println(long(1, &log, |x| -x), log, cos(#args()) > 0);
        }}"#
    );
    let expected = 5 - (0..5000).fold(1, |x, n| (x * 31 + n) % 1_000_003);
    let folder = Folder::with_main(source);
    folder.ferrule(&["build", "main.fer"]).run().succeeds();
    let output = format!("{expected} [\"first\", \"one!\"] true\n");
    folder.command("./main", &[]).env("FERRULE_HEAP", "check").run().succeeds().prints(&output);
    folder.command("./main", &["a", "b"]).run().exits(101).stderr_has("main.fer:6:");
    folder.command("nm", &["main"]).run().stdout_has("fer.data.0");
}

fn the_deepest_trees_fit_the_stack() {
    let cases = [
        format!("println({}x{});", "(".repeat(990), ")".repeat(990)),
        format!("{}println(x);{}", "if x > 0 {".repeat(990), "}".repeat(990)),
        format!("println({}x);", "- ".repeat(19_900)),
        format!("println(x{});", " * x".repeat(19_900)),
        format!("println(x{});", ".abs()".repeat(19_900)),
    ];
    let source = main_with(&cases.join("\n"));
    on(&source, &["run", "-O0"]).succeeds().prints(&"1\n".repeat(cases.len()));
    on(&source, &["fmt"]).succeeds();
}

fn deep_nesting_is_refused() {
    let refused = |body: String, limit: &str| {
        let outcome = on(&main_with(&body), &["check"]).exits(1).stderr_has("main.fer:3:");
        assert_eq!(outcome.stderr_has(limit).stderr.matches("error[").count(), 1);
    };
    for opening in ["(", "[", "{", "f(", "f\"{", "match x { _ => "] {
        refused(opening.repeat(100_000), "the nesting limit is 1000\n");
    }
    let repeated = [
        ("", "!"),
        ("", "x + "),
        ("", "x = "),
        ("", "x ? x : "),
        ("", "x < "),
        ("", "|| "),
        ("x", ".y"),
        ("x", "()"),
        ("x", " : int"),
        ("let ", "?"),
        ("let y: int", "?"),
        ("let y: ", "A<"),
        ("let y: ", "function() -> "),
        ("new int", "[1]"),
        ("", "if x { } else "),
    ];
    for (start, part) in repeated {
        refused(format!("{start}{}", part.repeat(50_000)), "the nesting limit is 20000\n");
    }
    // No one run is too long here, but each is the first operand of the next.
    let runs = format!("{})", " + x".repeat(500)).repeat(100);
    refused(format!("{}x{runs};", "(".repeat(100)), "the nesting limit is 20000\n");
}

fn endless_instantiation_is_refused() {
    for (argument, limit) in [("[y]", "the limit of 256"), ("(y, y)", "the size limit of 4096")] {
        let source = format!("function f(y) {{ f({argument}); }}\n{}", main_with("f(x);"));
        on(&source, &["check"]).exits(1).stderr_has(limit).stderr_has("main.fer:1:");
    }
}

fn an_endless_file_is_refused() {
    confined(1024, &Folder::new(), &["check", "/dev/zero"])
        .exits(1)
        .stderr_has("size limit of 32 MiB");
}

fn errors_stop_at_100() {
    for line in ["x = @;\n", "let = 1;\n", "x = \"text\";\n"] {
        let outcome = on(&main_with(&line.repeat(5000)), &["check"]).exits(1);
        assert_eq!(outcome.stderr_has("limit of 100 errors").stderr.matches("error[").count(), 100);
    }
}

fn a_diagnostic_on_a_huge_line_is_short() {
    let (filler, name) = ("\"é\", ".repeat(20_000), "n".repeat(100_000));
    let source = main_with(&format!("println([{filler}{name}, {filler}]);"));
    for format in ["human", "json"] {
        let outcome =
            on(&source, &["check", "--message-format", format]).exits(1).stderr_has("100010");
        assert!(outcome.stderr.len() < 2000, "{}", outcome.stderr.len());
    }
}

fn running_out_of_memory_is_explained() {
    let folder = Folder::with_main(main_with(&"x;".repeat(15_000_000)));
    confined(400, &folder, &["check", "main.fer"])
        .exits(70)
        .stderr_has("ran out of memory")
        .stderr_has("report");
}
