//! Writes out each pass of a short loop that branches, such as one over a cell's four neighbours.
//! Each copy of a branch is then predicted on its own. LLVM does this for C, but our checks make the
//! same body too long for it.
//!
//! Assumes that each `CounterRange` holds. It finds more lengths once copies are forwarded.

use rustc_hash::FxHashMap;

use super::Context;
use super::innermost::{append_copy, makes_calls, rewrite_innermost_loops};
use crate::mir::*;

const MOST_PASSES: usize = 9;
/// In statements, for all of the passes together.
const LARGEST_RESULT: usize = 500;

pub fn unroll_short_loops(function: &mut Function, &Context { globals, .. }: &Context) {
    if function.is_mostly_cold {
        return;
    }
    let lengths = literal_lengths(function, globals);
    rewrite_innermost_loops(function, |function, statements| {
        let Some(passes) = most_passes(statements, &lengths) else { return false };
        let is_worthwhile = passes * statements.len() <= LARGEST_RESULT
            && has_branch_in_body(statements)
            && !makes_calls(function, statements);
        if is_worthwhile {
            unroll(function, statements, passes);
        }
        is_worthwhile
    });
}

/// Every copy keeps the test that leaves the loop, so control never gets past the last.
fn unroll(function: &mut Function, statements: &[Statement], passes: usize) {
    let pass = &statements[1..statements.len() - 1];
    (0..passes).for_each(|index| append_copy(function, pass.to_vec(), &index.to_string()));
    let ending = match &statements[0].kind {
        // This kind of loop tests first, and the test is now sure to fail.
        StatementKind::LoopStart(_, Some(range)) if range.exclusive => {
            let exit = pass.iter().find_map(|statement| statement.kind.targets().nth(1));
            StatementKind::Jump(exit.expect("the loop starts with its test"))
        }
        _ => StatementKind::Unreachable,
    };
    function.body.push(Statement { kind: ending, span: statements[0].span });
}

fn most_passes(statements: &[Statement], lengths: &FxHashMap<Local, usize>) -> Option<usize> {
    let StatementKind::LoopStart(_, Some(range)) = &statements[0].kind else { return None };
    let known = |bound: &Operand| {
        bound.as_integer().or_else(|| lengths.get(&bound.as_local()?).map(|&n| n as i64))
    };
    let (low, high) = (known(&range.low)?, known(&range.high)?);
    // A `uint` from 2^63 up reads as negative. At worst, an empty range is then taken for a short one.
    let distance = usize::try_from(high.checked_sub(low)?).ok()?;
    Some(distance + usize::from(!range.exclusive)).filter(|n| (2..=MOST_PASSES).contains(n))
}

/// One branch is the loop's own test.
fn has_branch_in_body(statements: &[Statement]) -> bool {
    statements.iter().filter(|s| matches!(s.kind, StatementKind::Branch { .. })).count() > 1
}

/// The locals that always hold the length of an array literal, and that length.
fn literal_lengths(function: &Function, globals: &[Global]) -> FxHashMap<Local, usize> {
    let usage = Usage::of(function);
    let (mut arrays, mut lengths) = (FxHashMap::default(), FxHashMap::default());
    for statement in &function.body {
        let StatementKind::Let(local, rvalue) = &statement.kind else { continue };
        match rvalue {
            _ if !usage.is_fixed(*local) => {}
            Rvalue::StackArray(parts) => _ = arrays.insert(*local, parts.len()),
            Rvalue::Borrow(Operand::Constant(literal)) => {
                arrays.extend(array_length(literal).map(|length| (*local, length)));
            }
            Rvalue::Query(Query::Length, array) if array.path.is_empty() => {
                let length = match function.variable(array.local).holding {
                    Holding::Global(id) => globals[id.0].literal.as_ref().and_then(array_length),
                    _ => arrays.get(&array.local).copied(),
                };
                lengths.extend(length.map(|length| (*local, length)));
            }
            _ => {}
        }
    }
    lengths
}

fn array_length(literal: &Constant) -> Option<usize> {
    match literal {
        Constant::Aggregate(_, Aggregate::Array, parts) => Some(parts.len()),
        _ => None,
    }
}
