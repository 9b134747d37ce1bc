//! `ferrule explain` and `ferrule rules`.

use super::SETS;
use crate::harness::{Folder, Run, Trial, ferrule};

pub fn trials() -> Vec<Trial> {
    trials![
        explains_a_row_and_the_other_sets,
        reads_every_form_of_question,
        refuses_what_is_no_question,
        explains_a_code,
        names_the_instructions_that_are_emitted,
        lists_and_prints_rule_sets,
    ]
}

fn explain(topic: &str, set: &str) -> String {
    ferrule(&["explain", topic, "--rules", set]).run().succeeds().stdout
}

/// The text after `label` on the line that starts with it.
fn fact<'a>(explanation: &'a str, label: &str) -> Option<&'a str> {
    explanation.lines().find_map(|line| line.strip_prefix("  ")?.strip_prefix(label)).map(str::trim)
}

fn explains_a_row_and_the_other_sets() {
    let text = explain("uint / int", "loose");
    assert_eq!(fact(&text, "conversions"), Some("right int to uint (same bits)"));
    assert_eq!(fact(&text, "result"), Some("uint"));
    assert_eq!(fact(&text, "instruction"), Some("udiv i64"));
    assert_eq!(fact(&text, "edge cases"), Some("division by zero is a fault"));
    assert_eq!(fact(&text, "classic"), Some("error"));
    assert!(fact(&text, "standard").unwrap().ends_with("sdiv i64"));
    assert_eq!(fact(&text, "loose"), None);
}

fn reads_every_form_of_question() {
    let results = [
        ("byte<<int", "standard", Some("byte")),
        ("-byte", "script", Some("int")),
        ("not string", "math", Some("bool")),
        ("#{string: real}", "standard", Some("int")),
        ("*optional<char>", "standard", Some("char")),
        ("int? ?? int", "standard", Some("int")),
        ("int? == null", "standard", Some("bool")),
        ("[int] + string", "loose", Some("[any]")),
        ("any ** int", "standard", Some("float")),
        ("any - int", "standard", Some("any")),
        ("int // int", "math", Some("int")),
        ("int = float", "classic", Some("float")),
        ("Color < Color", "standard", Some("bool")),
        ("char++", "standard", Some("char")),
        ("byte++", "loose", None),
        ("int // int", "standard", None),
        ("function(int) == function(int)", "script", None),
    ];
    for (question, set, result) in results {
        let text = explain(question, set);
        assert_eq!(fact(&text, "result"), result, "{text}");
        assert_eq!(fact(&text, "error").is_some(), result.is_none(), "{text}");
    }
}

fn refuses_what_is_no_question() {
    ferrule(&["explain", "flaot + int"]).run().exits(2).stderr_has("did you mean `float`?");
    ferrule(&["explain", "E9999"]).run().exits(2).stderr_has("no diagnostic has the code");
    for topic in ["", "int", "int +", "1 + 2", "é", &"[".repeat(100_000)] {
        ferrule(&["explain", topic]).run().exits(2).stderr_has("such as 'uint / int'");
    }
}

fn explains_a_code() {
    let text = explain("e204", "standard");
    assert!(text.starts_with("E0204: literal out of range\n"), "{text}");
    assert!(text.contains("\n        let level: byte = 256;\n"), "{text}");
}

fn names_the_instructions_that_are_emitted() {
    let rows = [
        ("standard", "+ - * / % & | ^ &^ << >> == != < <= > >=", "int uint byte"),
        ("standard", "+ - * / == != < <= > >=", "float"),
        ("standard", "& | ^ < ==", "bool"),
        ("loose", "+ / % >> <", "char"),
        ("script", "%", "float"),
        ("math", "// %", "int"),
    ];
    for (set, operators, types) in rows {
        let cells = operators.split(' ').flat_map(|op| types.split(' ').map(move |ty| (op, ty)));
        let cells: Vec<(usize, (&str, &str))> = cells.enumerate().collect();
        let function =
            |&(n, (op, ty)): &_| format!("function cell{n}(a: {ty}, b: {ty}) => a {op} b;\n");
        let folder = Folder::with_main(cells.iter().map(function).collect::<String>());
        let arguments = ["build", "-O0", "--emit=llvm-ir", "--rules", set, "main.fer"];
        let ir = folder.ferrule(&arguments).run().succeeds().stdout;
        for (number, (op, ty)) in cells {
            let text = explain(&format!("{ty} {op} {ty}"), set);
            let instruction = fact(&text, "instruction").unwrap().split(',').next().unwrap();
            let body =
                ir.split("\ndefine ").find(|body| body.contains(&format!("@fer.cell{number}(")));
            let body = body.unwrap().split("\n}").next().unwrap();
            assert!(body.contains(&format!("= {instruction} ")), "{text}\n{body}");
        }
    }
}

fn lists_and_prints_rule_sets() {
    let list = ferrule(&["rules"]).run().succeeds().stdout;
    let names: Vec<&str> =
        list.lines().skip(1).filter_map(|line| line.split_whitespace().next()).collect();
    assert_eq!(names, SETS);
    let tables = ferrule(&["rules", "math"]).run().succeeds();
    tables
        .stdout_has("  + - && ||  ")
        .stdout_has("Infix <=>\n")
        .stdout_has("  int           float  float\n");
    ferrule(&["rules", "lax"]).run().exits(2).stderr_has(&SETS.join(", "));
}
