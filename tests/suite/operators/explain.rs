//! `ferrule explain` and `ferrule rules`.

use super::{SETS, assignment, errors_by_item};
use crate::harness::{Folder, Run, Trial, ferrule};

pub fn trials() -> Vec<Trial> {
    trials![
        explains_a_row_and_the_other_sets,
        reads_every_form_of_question,
        refuses_what_is_no_question,
        agrees_with_the_checker_on_forms_without_rows,
        names_the_instructions_of_casts,
        names_every_conversion_of_an_operand,
        heeds_the_overflow_mode,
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
        ("[int][int]", "standard", Some("int")),
        ("[[int]][byte]", "strict", None),
        ("(int, string, int)[int]", "standard", Some("int or string")),
        ("{[int]: char}[[int]]", "standard", Some("char?")),
        ("{float: int}[float]", "standard", None),
        ("bool ? int : float", "standard", Some("float")),
        ("int? ? {int: int} : null", "standard", Some("{int: int}?")),
        ("bool?int:string", "script", Some("any")),
        ("int? : string", "standard", Some("string")),
        ("float(int)", "standard", Some("float")),
        ("void : string", "standard", None),
        ("any ~ int", "standard", Some("int?")),
        ("int += float", "standard", None),
        ("byte<<=int", "standard", Some("byte")),
        ("int //= int", "math", Some("int")),
        ("int //= int", "standard", None),
        ("i32 / u16", "standard", Some("i32")),
        ("i32 / u16", "loose", Some("uint")),
        ("f32 * i64", "standard", Some("f32")),
        ("i16 = u8", "standard", Some("i16")),
        ("f32 = i8", "standard", None),
        ("float := int", "classic", Some("float")),
        ("float = int", "standard", Some("float")),
        ("int = float", "standard", None),
        ("float = int", "strict", None),
        ("int? = null", "math", Some("int?")),
    ];
    for (question, set, result) in results {
        let text = explain(question, set);
        assert_eq!(fact(&text, "result"), result, "{text}");
        assert_eq!(fact(&text, "error").is_some(), result.is_none(), "{text}");
    }
}

fn refuses_what_is_no_question() {
    ferrule(&["explain", "flaot + int"]).run().exits(2).stderr_has("did you mean `float`?");
    ferrule(&["explain", "Int / Int"]).run().exits(2).stderr_has("did you mean `int`?");
    ferrule(&["explain", "[Double] + int"]).run().exits(2).stderr_has("did you mean `float`?");
    ferrule(&["explain", "E9999"]).run().exits(2).stderr_has("no diagnostic has the code");
    let unknown = ferrule(&["explain", "--cpu", "native", "int + int"]).run();
    unknown.exits(2).stderr_has("has no option `--cpu`");
    ferrule(&["explain", "int", "+", "int"]).run().exits(2).stderr_has("in quotes");
    for topic in [
        "int[]",
        "bool ? int",
        "int <== int",
        "[int](int)",
        "",
        "int",
        "int +",
        "1 + 2",
        "é",
        &"[".repeat(100_000),
    ] {
        ferrule(&["explain", topic]).run().exits(2).stderr_has("such as 'uint / int'");
    }
}

/// The result under each set, in the order of [`SETS`].
fn results(question: &str) -> [Option<String>; 6] {
    let text = explain(question, SETS[0]);
    SETS.map(|set| {
        let line = fact(&text, if set == SETS[0] { "result" } else { set })?;
        line.split("  ").next().filter(|&result| result != "error").map(String::from)
    })
}

fn agrees_with_the_checker_on_forms_without_rows() {
    let left = ["int", "byte", "float", "string", "[int]", "{int: char}", "int?", "any"];
    let right = ["int", "byte", "string", "int?", "any"];
    let forms = [
        ("A[B]", "a[b]"),
        ("string ? A : B", "\"\" ? a : b"),
        ("A : B", "(a : B)"),
        ("A ~ B", "(a ~ B)"),
        ("A += B", "(a += b)"),
        ("A := B", "(a IS b)"),
    ];
    let fill = |text: &str| -> Vec<String> {
        left.iter().flat_map(|a| right.map(|b| text.replace('A', a).replace('B', b))).collect()
    };
    for (question, expression) in forms {
        let answers: Vec<_> = fill(question).iter().map(|question| results(question)).collect();
        for (column, set) in SETS.into_iter().enumerate() {
            // Nothing converts to `Probe`, so the error names the type that the checker found.
            let is = assignment(set);
            let body = format!("let x IS {expression}; let probe: Probe IS x;").replace("IS", is);
            let function = |(n, rest)| format!("function cell{n}{rest}");
            let cells = fill(&format!("(var a: A, b: B) {{ {body} }}")).into_iter().enumerate();
            let mut items: Vec<String> = cells.map(function).collect();
            items.push("struct Probe { field: int }".into());
            let errors = errors_by_item(set, &items);
            for (position, answer) in answers.iter().enumerate() {
                let message = errors[&position]["message"].as_str().unwrap();
                let found = message.contains("Probe").then(|| message.rsplit('`').nth(1).unwrap());
                assert_eq!(
                    answer[column].as_deref(),
                    found,
                    "{set}: {}: {message}",
                    items[position]
                );
            }
        }
    }
}

fn names_the_instructions_of_casts() {
    const SCALARS: [&str; 9] =
        ["bool", "byte", "char", "int", "uint", "float", "i16", "u32", "f32"];
    let pairs = SCALARS.iter().flat_map(|&from| SCALARS.map(|to| (from, to)));
    let pairs = pairs.filter(|(from, to)| from != to);
    let function = |(from, to)| format!("function {from}_{to}(a: {from}) => {to}(a);\n");
    let folder = Folder::with_main(pairs.clone().map(function).collect::<String>());
    let arguments = ["build", "-O0", "--emit=llvm-ir", "main.fer"];
    let ir = folder.ferrule(&arguments).run().succeeds().stdout;
    for (from, to) in pairs {
        let text = explain(&format!("{from} : {to}"), "standard");
        let body = definition(&ir, &format!("{from}_{to}"));
        match fact(&text, "instruction").unwrap() {
            "same bits" => assert!(!body.contains("ext ") && !body.contains("trunc "), "{body}"),
            instruction => assert!(body.contains(instruction), "{text}\n{body}"),
        }
    }
}

fn names_every_conversion_of_an_operand() {
    const TYPES: [&str; 7] = ["byte", "char", "int", "uint", "i16", "u32", "f32"];
    let pairs = TYPES.iter().flat_map(|&left| TYPES.map(|right| (left, right)));
    let cells = pairs.flat_map(|(left, right)| ["<", "<<"].map(|op| (left, op, right)));
    let (mut source, mut texts) = (String::new(), Vec::new());
    for (left, op, right) in cells {
        let text = explain(&format!("{left} {op} {right}"), "standard");
        if fact(&text, "result").is_some() {
            source +=
                &format!("function cell{}(a: {left}, b: {right}) => a {op} b;\n", texts.len());
            texts.push(text);
        }
    }
    let arguments = ["build", "-O0", "--emit=llvm-ir", "main.fer"];
    let ir = Folder::with_main(source).ferrule(&arguments).run().succeeds().stdout;
    for (number, text) in texts.iter().enumerate() {
        let own = text.split("Under the other").next().unwrap();
        let body =
            definition(&ir, &format!("cell{number}")).split("negative_shift:").next().unwrap();
        for cast in ["zext", "sext", "trunc", "sitofp", "uitofp", "fpext"] {
            assert_eq!(own.matches(cast).count(), body.matches(cast).count(), "{own}{body}");
        }
    }
}

/// The IR of one function.
fn definition<'a>(ir: &'a str, name: &str) -> &'a str {
    let body = ir.split("\ndefine ").find(|body| body.contains(&format!("@fer.{name}(")));
    body.unwrap().split("\n}").next().unwrap()
}

fn heeds_the_overflow_mode() {
    let run = |mode, topic| ferrule(&["explain", "--overflow", mode, topic]).run();
    run("trap", "int + int").succeeds().stdout_has("  overflow is a fault\n");
    run("trap", "int * int").succeeds().stdout_has("instruction  llvm.smul.with.overflow i64\n");
    run("trap", "-int").succeeds().stdout_has("  overflow is a fault\n");
    run("trap", "int /= int").succeeds().stdout_has("divided by -1 is a fault\n");
    run("trap", "uint + uint").succeeds().stdout_has("  overflow wraps to 64 bits\n");
    run("wrap", "int + int").succeeds().stdout_has("  overflow wraps to 64 bits;");
    run("clamp", "int + int").exits(2).stderr_has("wrap, trap");
}

fn explains_a_code() {
    let text = explain("e204", "standard");
    assert!(text.starts_with("E0204: literal out of range\n"), "{text}");
    assert!(text.contains("\n        let level: byte = 256;\n"), "{text}");
}

fn names_the_instructions_that_are_emitted() {
    let rows = [
        ("standard", "+ - * / % & | ^ &^ << >> == != < <= > >=", "int uint byte"),
        ("standard", "+ / % >> <", "i8 u16 i32"),
        ("standard", "+ - * / == != < <= > >=", "float f32"),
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
            let body = definition(&ir, &format!("cell{number}"));
            assert!(body.contains(&format!("= {instruction} ")), "{text}\n{body}");
        }
    }
}

fn lists_and_prints_rule_sets() {
    let list = ferrule(&["rules"]).run().succeeds().stdout;
    let names: Vec<&str> =
        list.lines().skip(1).map_while(|line| line.split_whitespace().next()).collect();
    assert_eq!(names, SETS);
    assert!(fact(&list, "unsigned").unwrap().contains("udiv  urem  lshr  icmp ult"), "{list}");
    ferrule(&["rules", "script"]).run().succeeds().stdout_has("Unlike in Litan's implementation");
    let tables = ferrule(&["rules", "math"]).run().succeeds();
    tables
        .stdout_has("  + - && ||  ")
        .stdout_has("Infix <=>\n")
        .stdout_has("  int           float  float\n");
    ferrule(&["rules", "lax"]).run().exits(2).stderr_has(&SETS.join(", "));
}
