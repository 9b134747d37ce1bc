//! Finds the functions that have several calls only because a parallel loop's body is compiled twice.
//!
//! LLVM inlines a function with a single call more readily than any other. These are inlined by
//! force, so that the loop runs no slower than the plain one.

use rustc_hash::FxHashMap;

use crate::mir::{FunctionId, Program, call_graph};
use crate::source::Span;

/// In MIR statements. Beside a larger function, the cost of a call is slight.
const LARGEST: usize = 200;
/// In MIR statements, for the whole program.
const BUDGET: usize = 1500;

pub(super) fn inlined_by_force(program: &Program) -> Vec<FunctionId> {
    let mut calls: FxHashMap<FunctionId, Vec<(FunctionId, Option<Span>)>> = FxHashMap::default();
    for caller in program.compiled() {
        for statement in &program.functions[caller.0].body {
            let callee = statement.kind.called_function();
            callee
                .into_iter()
                .for_each(|id| calls.entry(id).or_default().push((caller, statement.span)));
        }
    }
    let (mut found, mut budget) = (Vec::new(), BUDGET);
    // Callers come first, since what a twin alone calls has as many calls once that is inlined.
    for group in call_graph::bottom_up(&program.functions).into_iter().rev() {
        let ([id], Some(calls)) = (&group[..], calls.get(&group[0])) else { continue };
        let is_in_loop = |caller: FunctionId| program.functions[caller.0].parallel.is_some();
        let is_twin = match calls[..] {
            [(caller, _)] => found.contains(&caller),
            _ => {
                calls.iter().all(|&(caller, span)| span == calls[0].1 && caller != *id)
                    && calls.iter().any(|&(caller, _)| is_in_loop(caller))
            }
        };
        let size = program.functions[id.0].body.len();
        if is_twin && !is_in_loop(*id) && size <= LARGEST.min(budget) {
            budget -= size;
            found.push(*id);
        }
    }
    found
}
