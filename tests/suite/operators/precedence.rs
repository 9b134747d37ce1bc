//! How every pair of infix operators groups, read from the syntax tree.

use super::assignment;
use crate::harness::{Folder, Run};

const LOGIC: &str = "&& and · xor · || or · ?? ?:";
const TO_THE_RIGHT: [&str; 3] = ["**", "??", "?:"];

/// Tightest first.
fn levels(set: &str) -> String {
    let bitwise = "<< >> · & &^ · ^ · | · <=> · < > <= >=";
    match set {
        "classic" => format!("** · * / % · + - · {bitwise} · = == != · {LOGIC}"),
        "math" => format!("** · * / // % · + - && || · {bitwise} · == != · and · xor · or · ?? ?:"),
        "script" => {
            format!("** · * / % · + - · << >> · <=> · < > <= >= · == != · & &^ · ^ · | · {LOGIC}")
        }
        "loose" => format!("** · * / % << >> & &^ · + - | ^ · <=> · == != < > <= >= · {LOGIC}"),
        _ => format!("** · * / % · + - · {bitwise} · == != · {LOGIC}"),
    }
}

/// Each expression with the parentheses that it implies.
fn groupings(set: &str) -> Vec<(String, String)> {
    let levels = levels(set);
    let ranked = levels.split(" · ").enumerate();
    let operators: Vec<_> =
        ranked.flat_map(|(rank, level)| level.split(' ').map(move |op| (rank, op))).collect();
    let loosest_below_not = operators.iter().find(|&&(_, op)| op == "and").unwrap().0;
    let chains = |op| !matches!(set, "script" | "loose") && matches!(op, "<" | ">" | "<=" | ">=");
    let is = assignment(set);
    let mut pairs = Vec::new();
    for &(rank, first) in &operators {
        for &(other, second) in operators.iter().filter(|(_, op)| !chains(first) || !chains(op)) {
            let grouped = match rank < other || (rank == other && !TO_THE_RIGHT.contains(&first)) {
                true => format!("(a {first} b) {second} c"),
                false => format!("a {first} (b {second} c)"),
            };
            pairs.push((format!("a {first} b {second} c"), grouped));
        }
        let negated = if rank < loosest_below_not { "not (a OP b)" } else { "(not a) OP b" };
        let chosen = if TO_THE_RIGHT[1..].contains(&first) {
            "a OP (b ? c : d)"
        } else {
            "(a OP b) ? c : d"
        };
        let mixed = [
            ("not a OP b", negated),
            ("a OP b ? c : d", chosen),
            ("a ? b : c OP d", "a ? b : (c OP d)"),
            ("#a OP #b[c]", "(#a) OP (#(b[c]))"),
            ("a OP b : int", "(a OP b) : int"),
            ("a IS b IS c OP d ~ int", "a IS (b IS ((c OP d) ~ int))"),
        ];
        let fill = |text: &str| text.replace("OP", first).replace("IS", is);
        pairs.extend(mixed.map(|(bare, grouped)| (fill(bare), fill(grouped))));
    }
    pairs
}

/// The syntax tree of each expression.
fn trees(set: &str, expressions: impl Iterator<Item = String>) -> Vec<String> {
    let functions = expressions.map(|expression| format!("function f() => {expression};\n"));
    let folder = Folder::with_main(functions.collect::<String>());
    let printed =
        folder.ferrule(&["build", "--rules", set, "--emit", "ast", "main.fer"]).run().succeeds();
    printed.stdout.split("(function").skip(1).map(without_groups).collect()
}

/// Turns each `(group x)` into `x`.
fn without_groups(tree: &str) -> String {
    let mut tree = tree.to_owned();
    while let Some(start) = tree.find("(group ") {
        let mut depth = 0;
        let closes = |c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        };
        let end = start + tree[start..].find(closes).unwrap();
        tree.remove(end);
        tree.replace_range(start..start + "(group ".len(), "");
    }
    tree
}

pub fn check(set: &str) {
    let (bare, grouped): (Vec<String>, Vec<String>) = groupings(set).into_iter().unzip();
    let [found, expected] = [&bare, &grouped].map(|list| trees(set, list.iter().cloned()));
    assert_eq!((found.len(), expected.len()), (bare.len(), bare.len()));
    for (position, expression) in bare.iter().enumerate() {
        assert_eq!(
            found[position], expected[position],
            "`{expression}` is `{}`",
            grouped[position]
        );
    }
}
