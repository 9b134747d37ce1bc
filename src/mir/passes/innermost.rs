//! What the passes that copy innermost loops have in common.

use rustc_hash::FxHashMap;

use crate::mir::*;
use crate::types::Type;

/// Takes each innermost loop, from its `LoopStart` to its `LoopEnd`, off the end of the body so far.
/// `rewrite` appends what replaces it, or returns false to keep it. A loop whose inner loops have all
/// been replaced by straight code is innermost in its turn. Returns whether any was replaced.
pub fn rewrite_innermost_loops(
    function: &mut Function,
    mut rewrite: impl FnMut(&mut Function, &[Statement]) -> bool,
) -> bool {
    let is_start = |statement: &Statement| matches!(statement.kind, StatementKind::LoopStart(..));
    let mut any_replaced = false;
    // Where the open loops that hold no other loop begin.
    let mut starts = Vec::new();
    for statement in std::mem::take(&mut function.body) {
        let is_end = matches!(statement.kind, StatementKind::LoopEnd(_));
        starts.extend(is_start(&statement).then_some(function.body.len()));
        function.body.push(statement);
        let Some(start) = starts.pop_if(|_| is_end) else { continue };
        let original = function.body.split_off(start);
        if rewrite(function, &original) {
            any_replaced = true;
        } else {
            function.body.truncate(start);
            function.body.extend(original);
        }
        if function.body[start..].iter().any(is_start) {
            starts.clear();
        }
    }
    any_replaced
}

/// A call that returns costs more than the checks and branches around it.
pub fn makes_calls(function: &Function, statements: &[Statement]) -> bool {
    statements.iter().any(|statement| match &statement.kind {
        StatementKind::Let(result, Rvalue::Call(callee, _)) => {
            !matches!(callee, Callee::Intrinsic(_)) && function.variable(*result).ty != Type::NEVER
        }
        _ => false,
    })
}

/// Gives the labels that the statements define new names, which end in `suffix`.
pub fn append_copy(function: &mut Function, statements: Vec<Statement>, suffix: &str) {
    let labels = statements.iter().filter_map(|statement| statement.kind.label());
    let renamed: FxHashMap<Label, Label> = labels
        .map(|old| (old, function.add_label(format!("{}.{suffix}", function.labels[old.0]))))
        .collect();
    for mut statement in statements {
        statement.kind.map_labels(|label| renamed.get(&label).copied().unwrap_or(label));
        function.body.push(statement);
    }
}
