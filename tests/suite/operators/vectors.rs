//! The operator results of the WebAssembly specification's tests, on constants and at run time.

use std::fmt::Write;
use std::path::Path;

use crate::harness::{Folder, Program, Trial, read, trial};

pub fn trials() -> Vec<Trial> {
    let shared = std::env::var_os("FERRULE_SHARED");
    if shared.is_none() {
        eprintln!("skipping the operator vectors: FERRULE_SHARED is not set");
    }
    let forms: [(&str, Form); 2] = [("constants", as_constants), ("run_time_values", as_input)];
    let make = |table: &str, (name, form)| {
        let path =
            shared.as_ref().map(|folder| Path::new(folder).join(format!("vectors/{table}.tsv")));
        let is_skipped = path.is_none();
        let test = move || check(&read(path.expect("FERRULE_SHARED is not set")), form);
        trial(format!("operators::vectors::{table}::{name}"), test).with_ignored_flag(is_skipped)
    };
    ["operators", "sized"].iter().flat_map(|table| forms.map(|form| make(table, form))).collect()
}

struct Row<'a> {
    expression: &'a str,
    operand_type: &'a str,
    /// The bits of `a` and `b`; of an `f32`, those of the equal `float`. A row with one operand has 0 for `b`.
    operands: [u64; 2],
    result: String,
}

impl Row<'_> {
    fn parse(line: &str) -> Row<'_> {
        let columns: Vec<&str> = line.split('\t').collect();
        let [expression, operand_type, a, b, result_type, result] = columns[..] else {
            panic!("not six columns: {line}");
        };
        let operands = [bits(a), if expression.ends_with(" b") { bits(b) } else { 0 }];
        Row { expression, operand_type, operands, result: format!("{result_type} {result}\n") }
    }

    /// Statements that print the result, given expressions for the operands' bits.
    fn statements(&self, [a, b]: [String; 2]) -> String {
        let ty = self.operand_type;
        let from = if matches!(ty, "float" | "f32") { "float_from_bits" } else { "" };
        format!(
            "let a = {ty}({from}({a})); let b = {ty}({from}({b})); show({});\n",
            self.expression
        )
    }
}

fn bits(text: &str) -> u64 {
    match (text, text.strip_prefix("0x")) {
        (_, Some(digits)) => u64::from_str_radix(digits, 16).unwrap(),
        ("nan", _) => 0x7FF8_0000_0000_0000,
        _ => text.parse::<i128>().unwrap() as u64,
    }
}

/// Gives the statements for some rows of one operation. It may add to the program's input.
type Form = fn(&[Row], input: &mut String) -> String;

fn as_constants(rows: &[Row], _: &mut String) -> String {
    rows.iter().map(|row| row.statements(row.operands.map(|bits| format!("{bits}u")))).collect()
}

fn as_input(rows: &[Row], input: &mut String) -> String {
    for bits in rows.iter().flat_map(|row| row.operands) {
        writeln!(input, "{}", bits as i64).unwrap();
    }
    format!(
        "for _ in 0..{} {{ {} }}",
        rows.len(),
        rows[0].statements(["next()"; 2].map(String::from))
    )
}

const SUPPORT: &str = r#"
function next() -> uint => uint(*parse_int(*read_line()));
function spell(x: float) => is_nan(x) ? "nan" : f"0x{float_bits(x):016x}";
function show(x) {
    println(type_name(x), match (x ~ float, x ~ f32) {
        (?real, _) => spell(real),
        (_, ?single) => spell(single),
        _ => string(x),
    });
}
"#;

fn check(table: &str, form: Form) {
    let mut rows: Vec<Row> = table.lines().skip(1).map(Row::parse).collect();
    assert!(rows.len() > 1000);
    rows.sort_by_key(|row| (row.expression, row.operand_type));
    let groups =
        rows.chunk_by(|a, b| (a.expression, a.operand_type) == (b.expression, b.operand_type));
    let (mut source, mut calls, mut input) = (SUPPORT.to_owned(), String::new(), String::new());
    for (number, group) in groups.enumerate() {
        writeln!(source, "function group{number}() {{ {} }}", form(group, &mut input)).unwrap();
        writeln!(calls, "group{number}();").unwrap();
    }
    let folder = Folder::with_main(format!("{source}function main() {{ {calls} }}"));
    let output = Some(rows.into_iter().map(|row| row.result).collect());
    Program { path: folder.path("main.fer"), input: input.into(), output, ..Program::default() }
        .check();
}
