//! The six rule sets: every cell against a model, precedence, explanations and the reference page.

mod cells;
mod explain;
mod model;
mod precedence;
mod reference;
mod value;
mod vectors;

use std::collections::BTreeMap;

use crate::errors::diagnostics;
use crate::harness::{Folder, Run, Trial, trial};

const SETS: [&str; 6] = ["standard", "classic", "strict", "math", "script", "loose"];

/// A test of the rule set with this name.
type Test = fn(&str);

pub fn trials() -> Vec<Trial> {
    let for_each_set: [(&str, Test); 5] = [
        ("odd_types_in_any", cells::beside_odd_types),
        ("allowed_cells", cells::allowed),
        ("forbidden_cells", cells::forbidden),
        ("cells_through_any", cells::through_any),
        ("precedence", precedence::check),
    ];
    let trials = for_each_set.into_iter().flat_map(|(name, test)| {
        SETS.map(|set| trial(format!("operators::{name}::{set}"), move || test(set)))
    });
    trials.chain(explain::trials()).chain(reference::trials()).chain(vectors::trials()).collect()
}

/// Checks some one-line items under a rule set. Gives the first error of each that has any, by the
/// item's position.
fn errors_by_item(set: &str, items: &[String]) -> BTreeMap<usize, serde_json::Value> {
    let folder = Folder::with_main(items.join("\n"));
    let checked =
        folder.ferrule(&["check", "--rules", set, "--message-format=json", "main.fer"]).run();
    assert!(matches!(checked.status.code(), Some(0 | 1)), "{}", checked.stderr);
    let errors =
        diagnostics(&checked.stderr).into_iter().filter(|found| found["severity"] == "error");
    errors.rev().map(|error| (error["line"].as_u64().unwrap() as usize - 1, error)).collect()
}

/// The token that assigns.
fn assignment(set: &str) -> &'static str {
    if set == "classic" { ":=" } else { "=" }
}
