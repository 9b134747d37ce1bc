//! Every operator, cast and assignment on every pair of sample types, against the model.
//!
//! Each cell is a function in a module under the rule set. One program under the default rules
//! calls them all, on the operands that its input names.

use std::fmt::Write;

use super::model::{self, Outcome};
use super::value::{Value, list, samples};
use super::{assignment, errors_by_item};
use crate::harness::{Folder, Run};

const COMPOUND: &str = "+ - * / % ** & | ^ &^ << >>";
const OTHER_INFIX: &str = "== != < > <= >= <=> && || and or xor ?? ?:";
const PREFIX: [&str; 9] = ["-", "+", "~", "^", "!", "not", "?", "*", "#"];

/// A function of `a`, and perhaps `b`, with the expected outcome for every choice of operands.
struct Cell {
    /// For each parameter, which list of samples it takes its values from.
    pools: Vec<usize>,
    body: String,
    /// The positions of the operands in their lists, and what they give.
    cases: Vec<([usize; 2], Outcome)>,
}

impl Cell {
    fn unary(
        pools: &[Vec<Value>],
        pool: usize,
        body: String,
        model: impl Fn(&Value) -> Outcome,
    ) -> Cell {
        let cases = pools[pool].iter().enumerate().map(|(i, a)| ([i, 0], model(a))).collect();
        Cell { pools: vec![pool], body, cases }
    }

    fn binary(
        pools: &[Vec<Value>],
        [left, right]: [usize; 2],
        body: String,
        model: impl Fn(&Value, &Value) -> Outcome,
    ) -> Cell {
        let mut cases = Vec::new();
        for (i, a) in pools[left].iter().enumerate() {
            cases.extend(pools[right].iter().enumerate().map(|(j, b)| ([i, j], model(a, b))));
        }
        Cell { pools: vec![left, right], body, cases }
    }

    fn is_forbidden(&self) -> bool {
        self.cases.iter().all(|(_, outcome)| *outcome == Outcome::Rejected)
    }

    fn function(&self, pools: &[Vec<Value>], number: usize) -> String {
        let names = self.pools.iter().zip(["a", "b"]).collect::<Vec<_>>();
        let parameters = list(&names, |&(&pool, name)| format!("{name}: {}", pools[pool][0].ty()));
        format!("pub function cell{number}({parameters}) {}", self.body)
    }

    fn operands<'a>(&self, pools: &'a [Vec<Value>], positions: [usize; 2]) -> Vec<&'a Value> {
        self.pools.iter().zip(positions).map(|(&pool, position)| &pools[pool][position]).collect()
    }
}

fn infix_operators(set: &str) -> impl Iterator<Item = &'static str> {
    let own = [("classic", "="), ("math", "//")].into_iter().find(|&(owner, _)| owner == set);
    COMPOUND.split(' ').chain(OTHER_INFIX.split(' ')).chain(own.map(|(_, op)| op))
}

fn cells(set: &str, pools: &[Vec<Value>]) -> Vec<Cell> {
    let is = assignment(set);
    let mut cells = Vec::new();
    for left in 0..pools.len() {
        let mut unary = |body, model: &dyn Fn(&Value) -> Outcome| {
            cells.push(Cell::unary(pools, left, body, model));
        };
        for op in PREFIX {
            unary(format!("=> {op} a;"), &|a| model::prefix(set, op, a));
        }
        for op in ["+", "-"].into_iter().filter(|&op| (set, op) != ("math", "-")) {
            unary(format!("{{ var x {is} a; x{op}{op}; return x; }}"), &|a| {
                model::step(set, op, a)
            });
        }
        for ty in pools.iter().map(|pool| pool[0].ty()) {
            unary(format!("=> (a : {ty});"), &|a| model::cast(set, a, &ty));
            unary(format!("{{ let x: {ty} {is} a; return x; }}"), &|a| model::assign(set, a, &ty));
        }
        for pair in (0..pools.len()).map(|right| [left, right]) {
            for op in infix_operators(set) {
                let infix = |a: &Value, b: &Value| model::infix(set, op, a, b);
                let plain = Cell::binary(pools, pair, format!("=> a {op} b;"), infix);
                if !plain.is_forbidden() && (op == "//" || COMPOUND.split(' ').any(|own| own == op))
                {
                    let body = format!("{{ var x {is} a; x {op}= b; return x; }}");
                    cells
                        .push(Cell::binary(pools, pair, body, |a, b| model::update(set, op, a, b)));
                }
                cells.push(plain);
            }
        }
    }
    cells
}

pub fn allowed(set: &str) {
    let pools = samples();
    let mut cells = cells(set, &pools);
    cells.retain(|cell| !cell.is_forbidden());
    assert!(cells.len() > 500);
    run(set, &pools, &cells);
}

pub fn forbidden(set: &str) {
    let pools = samples();
    let mut cells = cells(set, &pools);
    cells.retain(Cell::is_forbidden);
    assert!(cells.len() > 500);
    // One run reports at most 100 errors.
    for batch in cells.chunks(100) {
        let function = |(number, cell): (usize, &Cell)| cell.function(&pools, number);
        let functions: Vec<String> = batch.iter().enumerate().map(function).collect();
        let errors = errors_by_item(set, &functions);
        for (position, function) in functions.iter().enumerate() {
            let code = errors.get(&position).map(|error| error["code"].as_str().unwrap());
            assert!(matches!(code, Some("E0200" | "E0201" | "E0203")), "{code:?} for {function}");
        }
    }
}

pub fn through_any(set: &str) {
    let plain = samples();
    let pools = [plain.iter().flatten().map(|value| value.to("any")).collect::<Vec<_>>()];
    let infix = infix_operators(set).map(|op| {
        let model = |a: &Value, b: &Value| model::infix_on_any(set, op, a.held(), b.held());
        Cell::binary(&pools, [0, 0], format!("=> a {op} b;"), model)
    });
    let prefix = PREFIX.map(|op| {
        Cell::unary(&pools, 0, format!("=> {op} a;"), |a| model::prefix_on_any(set, op, a.held()))
    });
    let mut cells: Vec<Cell> = infix.chain(prefix).collect();
    cells.iter_mut().for_each(box_results);
    run(set, &pools, &cells);
}

const ODD_VALUES: &str = r#"
struct Node { next: Node?, tag: any }
function done() -> Result<void, string> { return Ok(); }
function main() {
    let deep: optional<any?> = null;
    let values: [any] = [
        [], {}, [null], {"a": null}, {null: []}, [[]], (null,), Ok(1), done(), [done()], deep,
        |x: int| x, [|x: int| x], {1: main}, Node { next: null, tag: 1 }, {{1: 2}: [0.5]},
    ];
    println(values, cells::index(values[3], "a"));
    if #args() > 0 { CALLS }
}"#;

/// Dispatch compiles every row for every type that is ever boxed, so an odd one must not spoil it.
pub fn beside_odd_types(set: &str) {
    let infix = infix_operators(set).map(|op| format!("a {op} b"));
    let bodies: Vec<String> = infix.chain(PREFIX.map(|op| format!("{op} a"))).collect();
    let mut module = format!("rules {set};\npub function index(a: any, b: any) => a[b];\n");
    let mut calls = String::new();
    for (number, body) in bodies.iter().enumerate() {
        writeln!(module, "pub function cell{number}(a: any, b: any) => {body};").unwrap();
        write!(calls, "println(cells::cell{number}(values[0], values[1]));").unwrap();
    }
    let folder = Folder::with_main(format!("import cells;{}", ODD_VALUES.replace("CALLS", &calls)));
    folder.write("cells.fer", module);
    folder.ferrule(&["run", "-O0", "main.fer"]).run().succeeds().prints(concat!(
        r#"[[], {}, [null], {"a": null}, {null: []}, [[]], (null,), Ok(1), Ok(()), [Ok(())], null, "#,
        "<function>, [<function>], {1: <function>}, Node { next: null, tag: 1 }, {{1: 2}: [0.5]}] null\n",
    ));
}

/// The result is an `any`, unless every row gives one type.
fn box_results(cell: &mut Cell) {
    let outcomes = cell.cases.iter_mut().map(|(_, outcome)| outcome);
    let mut results: Vec<&mut Value> = outcomes.filter_map(Outcome::value).collect();
    if results.iter().any(|result| result.ty() != results[0].ty()) {
        results.iter_mut().for_each(|result| **result = result.to("any"));
    }
}

/// Prints a result so that no two look alike. [`described`] does the same.
const REPORT: &str = r#"
function describe(x) -> string {
    if let held = (x ~ float) { return f"float {float_bits(held)}"; }
    if let held = (x ~ f32) { return f"f32 {float_bits(float(held))}"; }
    if let held = (x ~ char) { return f"char {int(held)}"; }
    let kinds = [
        ?(x ~ int?), ?(x ~ int), ?(x ~ uint), ?(x ~ byte),
        ?(x ~ i8), ?(x ~ i16), ?(x ~ i32), ?(x ~ u16), ?(x ~ u32), true,
    ];
    let names = ["int?", "int", "uint", "byte", "i8", "i16", "i32", "u16", "u32", "other"];
    return f"{names[*kinds.index_of(true)]} {[x]}";
}
function report(x) => f"{type_name(x)} = {describe(x)}";
"#;

fn described(value: &Value) -> String {
    let held = value.held();
    let description = match held {
        Value::Float(_) | Value::Single(_) => {
            let bits =
                if held.real().is_nan() { 0x7FF8_0000_0000_0000 } else { held.real().to_bits() };
            format!("{} {bits}", held.ty())
        }
        Value::Char(code) => format!("char {code}"),
        _ if held.is("int? int uint byte i8 i16 i32 u16 u32") => {
            format!("{} [{}]", held.ty(), held.printed(true))
        }
        _ => format!("other [{}]", held.printed(true)),
    };
    format!("{} = {description}", value.ty())
}

/// A program that reads lines of a cell's number and two positions, and prints each result.
fn driver(pools: &[Vec<Value>], cells: &[Cell]) -> String {
    let mut source = format!("import cells;\n{REPORT}");
    for (number, pool) in pools.iter().enumerate() {
        let (ty, values) = (pool[0].ty(), list(pool, Value::source));
        writeln!(source, "const POOL{number}: [{ty}] = [{values}];").unwrap();
    }
    source += "function call(cell: int, i: int, j: int) -> string => match cell {\n";
    for (number, cell) in cells.iter().enumerate() {
        let operands = cell.pools.iter().zip(["i", "j"]).collect::<Vec<_>>();
        let arguments = list(&operands, |(pool, position)| format!("POOL{pool}[{position}]"));
        writeln!(source, "{number} => report(cells::cell{number}({arguments})),").unwrap();
    }
    source
        + r#"_ => "" };
function main() {
    while let line = read_line() {
        let numbers = line.words().map(|word| *parse_int(word));
        println(call(numbers[0], numbers[1], numbers[2]));
    }
}"#
}

fn run(set: &str, pools: &[Vec<Value>], cells: &[Cell]) {
    let folder = Folder::with_main(driver(pools, cells));
    let functions =
        cells.iter().enumerate().map(|(number, cell)| cell.function(pools, number) + "\n");
    folder.write("cells.fer", format!("rules {set};\n{}", functions.collect::<String>()));
    folder.ferrule(&["build", "-O0", "main.fer"]).run().succeeds();

    let (mut input, mut expected) = (String::new(), Vec::new());
    for (number, cell) in cells.iter().enumerate() {
        for (positions @ [i, j], outcome) in &cell.cases {
            if let Outcome::Gives(value) = outcome {
                writeln!(input, "{number} {i} {j}").unwrap();
                expected.push((cell, *positions, described(value)));
            }
        }
        check_faults(&folder, pools, cell, number);
    }
    let output = folder.command("./main", &[]).run_with_input(input);
    let mut lines = output.stdout.split_terminator('\n');
    for (cell, positions, expected) in expected {
        let (operands, line) = (cell.operands(pools, positions), lines.next());
        assert!(
            line == Some(&expected),
            "{} on {operands:?} gave {line:?}, not {expected:?}\n{}",
            cell.body,
            output.stderr
        );
    }
    output.succeeds();
}

/// A fault ends the process, so only some are tried: the first in a cell, and a spread of the
/// operands in an `any` that have no row.
fn check_faults(folder: &Folder, pools: &[Vec<Value>], cell: &Cell, number: usize) {
    let having = |wanted: Outcome| cell.cases.iter().filter(move |(_, outcome)| *outcome == wanted);
    for (positions @ [i, j], outcome) in
        having(Outcome::Fault).take(1).chain(having(Outcome::Rejected).step_by(199))
    {
        let operands = cell.operands(pools, *positions);
        let stopped = folder.command("./main", &[]).run_with_input(format!("{number} {i} {j}"));
        assert_eq!(stopped.status.code(), Some(101), "{} on {operands:?}", cell.body);
        if *outcome == Outcome::Rejected {
            let names: Vec<String> = operands.iter().map(|operand| operand.held().ty()).collect();
            stopped
                .stderr_has("error: TypeError")
                .stderr_has(&names.join(" and "))
                .stderr_has("cells.fer:");
        }
    }
}
