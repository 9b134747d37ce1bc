//! Gives an innermost loop a second copy without the checks that can be made once, before it.
//!
//! A guard tests the bounds at both ends of the counter's range, and makes the written arrays
//! unique. If any test fails the original loop runs, so a fault still comes at the same iteration.
//!
//! Assumes that copies are forwarded, and that a guard may unshare a value early: that changes no
//! value, even if the loop then faults or exits before its first write.

mod analysis;
mod caching;
mod guard;
mod narrow;
mod pushes;
mod ranges;

use self::analysis::Loop;
use self::guard::Guard;
use super::Context;
use super::innermost::{append_copy, makes_calls, rewrite_innermost_loops};
use super::uniqueness::remove_known_uniqueness;
use crate::mir::*;

/// In statements. Beyond this the checks are a small part of the work, and the copy is costly.
const LARGEST_LOOP: usize = 400;

pub fn version_loops(function: &mut Function, &Context { shapes, .. }: &Context) {
    let usage = Usage::of(function);
    let any_versioned = rewrite_innermost_loops(function, |function, checked| {
        checked.len() <= LARGEST_LOOP
            && !makes_calls(function, checked)
            && add_versions(function, shapes, Loop::new(checked, &usage, function, shapes))
    });
    if any_versioned {
        // Guards repeat tests whose answers are known before the loop.
        remove_known_uniqueness(function);
    }
}

/// Appends a guard, a fast version and the loop. Returns false if no check can be hoisted.
fn add_versions(function: &mut Function, shapes: &Shapes, source: Loop) -> bool {
    let (start, statements) = (function.body.len(), source.statements);
    let mut guard = Guard::new(function, shapes, source);
    guard.find_ranges();
    let mut unchecked = guard.hoist_checks();
    guard.reserve_for_pushes(&mut unchecked);
    if !guard.has_gained {
        return false;
    }
    let (fast, checked_version) = (guard.cache_scalars(unchecked), guard.checked_version);
    let can_fail = function.body[start..].iter().any(|test| !test.kind.falls_through());
    append_copy(function, fast, "fast");
    if can_fail {
        let span = statements[0].span;
        function.body.push(Statement { kind: StatementKind::Label(checked_version), span });
        function.body.extend_from_slice(statements);
    }
    true
}
