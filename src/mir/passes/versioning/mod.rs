//! Gives an innermost loop a second copy without the checks that can be made once, before it.
//!
//! A guard tests the bounds at both ends of the counter's range, and makes the written arrays
//! unique. If any test fails the original loop runs, so a fault still comes at the same iteration.
//!
//! Assumes that copies are forwarded, and that no count is placed yet.

mod analysis;
mod caching;
mod guard;
mod pushes;
mod ranges;

use rustc_hash::FxHashMap;

use self::analysis::Loop;
use self::guard::Guard;
use crate::mir::*;
use crate::types::Type;

/// In statements. Beyond this the checks are a small part of the work, and the copy is costly.
const LARGEST_LOOP: usize = 400;

/// Returns whether any loop was versioned.
pub fn version_loops(function: &mut Function, shapes: &Shapes) -> bool {
    let usage = Usage::of(function);
    let mut versioned = false;
    let mut innermost_start = None;
    for statement in std::mem::take(&mut function.body) {
        let is_end = matches!(statement.kind, StatementKind::LoopEnd(_));
        if matches!(statement.kind, StatementKind::LoopStart(..)) {
            innermost_start = Some(function.body.len());
        }
        function.body.push(statement);
        if let Some(start) = innermost_start.take_if(|_| is_end) {
            let checked = function.body.split_off(start);
            if checked.len() <= LARGEST_LOOP && !makes_calls(function, &checked) {
                versioned |= add_versions(function, shapes, Loop::new(&checked, &usage));
            } else {
                function.body.extend(checked);
            }
        }
    }
    versioned
}

/// A call that returns costs more than the checks around it.
fn makes_calls(function: &Function, statements: &[Statement]) -> bool {
    statements.iter().any(|statement| match &statement.kind {
        StatementKind::Let(result, Rvalue::Call(callee, _)) => {
            !matches!(callee, Callee::Intrinsic(_)) && function.variable(*result).ty != Type::NEVER
        }
        _ => false,
    })
}

/// Appends the loop, after a guard and a fast version if any check can be hoisted.
fn add_versions(function: &mut Function, shapes: &Shapes, source: Loop) -> bool {
    let (start, statements) = (function.body.len(), source.statements);
    let mut guard = Guard::new(function, shapes, source);
    guard.find_ranges();
    let mut unchecked = guard.hoist_checks();
    guard.reserve_for_pushes(&mut unchecked);
    if !guard.has_gained {
        function.body.truncate(start);
        function.body.extend_from_slice(statements);
        return false;
    }
    let (fast, checked_version) = (guard.cache_scalars(unchecked), guard.checked_version);
    let can_fail = function.body[start..].iter().any(|test| !test.kind.falls_through());
    add_with_new_labels(function, fast);
    if can_fail {
        let span = statements[0].span;
        function.body.push(Statement { kind: StatementKind::Label(checked_version), span });
        function.body.extend_from_slice(statements);
    }
    true
}

fn add_with_new_labels(function: &mut Function, statements: Vec<Statement>) {
    let labels = statements.iter().filter_map(|statement| statement.kind.label());
    let renamed: FxHashMap<Label, Label> = labels
        .map(|old| (old, function.add_label(format!("{}.fast", function.labels[old.0]))))
        .collect();
    for mut statement in statements {
        statement.kind.map_labels(|label| renamed.get(&label).copied().unwrap_or(label));
        function.body.push(statement);
    }
}
