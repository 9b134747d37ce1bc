//! Lets a slice that is only read share its source's memory, however small a part of it that is.
//! Any other slice is copied if it would keep much more than itself alive.
//!
//! Assumes fresh lowering: a slice is a call whose first argument is the whole, and whose last is
//! the result of `Intrinsic::IsKept`.

use rustc_hash::FxHashSet;

use crate::mir::facts::Facts;
use crate::mir::visit::Access;
use crate::mir::*;
use crate::tree::Intrinsic;

/// A local of a function.
type Node = (usize, Local);

pub fn share_slices(program: &mut Program) {
    let flows = Flows::of(program);
    let mut pending = Vec::new();
    for (id, function) in program.functions.iter_mut().enumerate() {
        if slices(function).next().is_none() {
            continue;
        }
        let facts = Facts::of(function);
        let is_view = |&(flag, slice): &(usize, Local)| {
            !flows.kept.contains(&(id, slice))
                && outlives(&facts, flag + 1, &flows.copies(id, slice))
        };
        let views: Vec<(usize, Local)> = slices(function).filter(is_view).collect();
        for (flag, slice) in views {
            if let StatementKind::Let(_, is_kept) = &mut function.body[flag].kind {
                *is_kept = Rvalue::Use(Operand::bool(false));
            }
            pending.push((id, slice));
        }
    }
    let mut holders = FxHashSet::default();
    while let Some(node) = pending.pop() {
        if holders.insert(node) {
            pending.extend(&flows.targets[node.0][node.1.0]);
        }
    }
    for (id, function) in program.functions.iter_mut().enumerate() {
        compact_results(function, |local| holders.contains(&(id, local)));
    }
}

/// The position of each slice's flag, and the local that gets the slice.
fn slices(function: &Function) -> impl Iterator<Item = (usize, Local)> {
    function.body.windows(2).enumerate().filter_map(|(position, pair)| {
        let slice = pair[1].kind.defined().filter(|_| is_flag(&pair[0].kind))?;
        Some((position, slice))
    })
}

fn is_flag(statement: &StatementKind) -> bool {
    matches!(
        statement,
        StatementKind::Let(_, Rvalue::Call(Callee::Intrinsic(Intrinsic::IsKept), _))
    )
}

/// Whether the whole stays alive and unchanged while these copies of its slice are in use.
/// Otherwise the slice would keep it alive, or make a write to it copy.
fn outlives(facts: &Facts, call: usize, copies: &[Local]) -> bool {
    let StatementKind::Let(_, Rvalue::Call(_, arguments)) = facts.statement(call) else {
        return false;
    };
    let Argument::Owned(Operand::Copy(whole)) = &arguments[0] else { return true };
    let is_named = |local: Local| facts.function.variable(local).name.is_some();
    let whole = facts.original(whole.local).filter(|_| !is_named(whole.local)).unwrap_or(whole);
    let end = copies.iter().map(|&copy| facts.usage.last_use(copy)).fold(call, usize::max);
    let is_alive = whole.local.0 < facts.function.parameter_count
        || facts.usage.last_use(whole.local) >= end
        || !copies.iter().any(|&copy| is_named(copy));
    is_alive && facts.is_unchanged(whole, Access::Read, [call, end + 1])
}

/// Where whole strings and arrays go.
struct Flows {
    /// For each local, the locals and parameters that are given its value.
    targets: Vec<Vec<Vec<Node>>>,
    /// The locals whose value may be changed or stored. To be returned or sliced is neither.
    kept: FxHashSet<Node>,
}

impl Flows {
    fn of(program: &Program) -> Flows {
        let functions = &program.functions;
        let targets = functions.iter().map(|it| vec![Vec::new(); it.locals.len()]).collect();
        let mut flows = Flows { targets, kept: FxHashSet::default() };
        functions.iter().enumerate().for_each(|(id, function)| flows.record(id, function));
        let mut sources: rustc_hash::FxHashMap<Node, Vec<Node>> = Default::default();
        for (id, locals) in flows.targets.iter().enumerate() {
            for (local, targets) in locals.iter().enumerate() {
                targets
                    .iter()
                    .for_each(|it| sources.entry(*it).or_default().push((id, Local(local))));
            }
        }
        let mut pending: Vec<Node> = flows.kept.iter().copied().collect();
        while let Some(node) = pending.pop() {
            let affected = sources.remove(&node).into_iter().flatten();
            pending.extend(affected.filter(|&source| flows.kept.insert(source)));
        }
        flows
    }

    fn record(&mut self, id: usize, function: &Function) {
        let usage = Usage::of(function);
        let changed = (0..function.locals.len())
            .map(Local)
            .filter(|&local| usage.is_changed_in_place(local) || function.variable(local).mutable);
        self.kept.extend(changed.map(|local| (id, local)));
        let mut follows_flag = false;
        for Statement { kind, .. } in &function.body {
            let mut index = 0;
            kind.visit_operands(|operand, access| {
                let source = operand.as_local().filter(|_| access == Access::Consume);
                match (source, kind) {
                    (None, _) | (_, StatementKind::Return(_)) => {}
                    _ if follows_flag => {}
                    (Some(source), kind) => match target(id, kind, index) {
                        Some(target) => self.targets[id][source.0].push(target),
                        None if is_compaction(kind) => {}
                        None => _ = self.kept.insert((id, source)),
                    },
                }
                index += 1;
            });
            follows_flag = is_flag(kind);
        }
    }

    /// A local, and those of its function that get its value.
    fn copies(&self, id: usize, local: Local) -> Vec<Local> {
        let (mut copies, mut next) = (vec![local], 0);
        while let Some(&copy) = copies.get(next) {
            // A parameter is given the value in another call.
            let later = self.targets[id][copy.0].iter().filter(|it| it.0 == id && it.1 > copy);
            copies.extend(later.map(|it| it.1));
            next += 1;
        }
        copies
    }
}

/// The local or parameter that a statement copies its operand number `index` to.
fn target(id: usize, statement: &StatementKind, index: usize) -> Option<Node> {
    match statement {
        StatementKind::Let(copy, Rvalue::Use(_)) => Some((id, *copy)),
        StatementKind::Let(_, Rvalue::Call(Callee::Function(callee), arguments)) => {
            let values = arguments.iter().enumerate();
            let mut values = values.filter(|(_, it)| !matches!(it, Argument::InOut(_)));
            Some((callee.0, Local(values.nth(index)?.0)))
        }
        _ => None,
    }
}

fn is_compaction(statement: &StatementKind) -> bool {
    matches!(
        statement,
        StatementKind::Let(_, Rvalue::Call(Callee::Intrinsic(Intrinsic::Compacted), _))
    )
}

/// The caller may keep a result, so it must not be a small part of something large.
fn compact_results(function: &mut Function, may_be_view: impl Fn(Local) -> bool) {
    for Statement { mut kind, span } in std::mem::take(&mut function.body) {
        if let StatementKind::Return(value) = &mut kind
            && value.as_local().is_some_and(&may_be_view)
        {
            let result = function.add_temporary(function.result);
            let view = Argument::Owned(std::mem::replace(value, result.into()));
            let call = Rvalue::Call(Callee::Intrinsic(Intrinsic::Compacted), vec![view]);
            function.body.push(Statement { kind: StatementKind::Let(result, call), span });
        }
        function.body.push(Statement { kind, span });
    }
}
