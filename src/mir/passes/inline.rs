//! Inlines small functions, so that the later passes see the array accesses in a loop's helpers.
//! LLVM does the rest of the inlining.
//!
//! Assumes fresh lowering: the indices of an in-out argument are locals that the callee cannot change.

use crate::mir::*;
use crate::source::Span;
use crate::tree::Origin;

/// Sizes are in statements. A function this small costs no more than its call.
const ALWAYS: usize = 10;
const IN_A_LOOP: usize = 70;
/// LLVM may turn no recursion into a loop, so that an endless one overflows the stack at every
/// level. Unrolling a small recursive function once wins back the calls that this costs.
const INTO_ITSELF: usize = 24;
const LARGEST_CALLER: usize = 4000;

pub fn inline_small_functions(program: &mut Program, options: &Options) {
    for group in call_graph::bottom_up(&program.functions) {
        for &id in &group {
            let inliner = Inliner { functions: &program.functions, id, group: &group, options };
            program.functions[id.0] = inliner.run();
        }
    }
}

struct Inliner<'a> {
    functions: &'a [Function],
    id: FunctionId,
    /// The functions that are mutually recursive with this one, and itself.
    group: &'a [FunctionId],
    options: &'a Options,
}

impl Inliner<'_> {
    fn run(&self) -> Function {
        let original = &self.functions[self.id.0];
        let mut caller = original.clone();
        caller.body.clear();
        for (statement, in_loop) in original.statements() {
            match &statement.kind {
                StatementKind::Let(result, Rvalue::Call(Callee::Function(id), arguments))
                    if self.fits(*id, self.size_limit(&caller, *id, in_loop)) =>
                {
                    splice(&mut caller, &self.functions[id.0], arguments, *result, statement.span);
                }
                _ => caller.body.push(statement.clone()),
            }
        }
        caller
    }

    fn size_limit(&self, caller: &Function, callee: FunctionId, in_loop: bool) -> usize {
        let mut parameters = self.functions[callee.0].parameters().iter();
        match () {
            () if callee == self.id => INTO_ITSELF,
            () if in_loop && caller.body.len() < LARGEST_CALLER => IN_A_LOOP,
            // A write through `&` expands to a test and a slow path.
            () if caller.is_mostly_cold && parameters.any(|p| p.holding == Holding::InOut) => 0,
            () => ALWAYS,
        }
    }

    fn fits(&self, id: FunctionId, limit: usize) -> bool {
        let callee = &self.functions[id.0];
        let has = |test: fn(&StatementKind) -> bool| callee.body.iter().any(|s| test(&s.kind));
        callee.body.len() <= limit
            && callee.parallel.is_none()
            && (id == self.id || !self.group.contains(&id))
            && !(self.options.debug && callee.origin == Origin::User)
            && !has(|kind| matches!(kind, StatementKind::LoopStart(..)))
            && has(|kind| matches!(kind, StatementKind::Return(_)))
    }
}

/// Appends the callee's body to the caller's. Its locals follow the caller's, in their order.
pub fn splice(
    caller: &mut Function,
    callee: &Function,
    arguments: &[Argument],
    result: Local,
    call_span: Option<Span>,
) {
    let homes = bind_locals(caller, callee, arguments, call_span);
    let first_label = caller.labels.len();
    caller.labels.extend(callee.labels.iter().cloned());
    let end = caller.add_label(format!("{}.end", callee.name));
    for statement in &callee.body {
        let (mut kind, span) = (statement.kind.clone(), statement.span.or(call_span));
        kind.map_labels(|label| Label(label.0 + first_label));
        kind.map_indices(|index| Index::Local(homes[index.0].local));
        kind.visit_places_mut(|place| place.rebase(&homes[place.local.0]));
        let kind = match kind {
            StatementKind::Let(local, rvalue) => StatementKind::Let(homes[local.0].local, rvalue),
            StatementKind::LoopStart(label, Some(mut range)) => {
                range.counter = homes[range.counter.0].local;
                StatementKind::LoopStart(label, Some(range))
            }
            StatementKind::Store(place, value)
                if place.path.is_empty()
                    && caller.variable(place.local).holding == Holding::Owned =>
            {
                StatementKind::Let(place.local, Rvalue::Use(value))
            }
            StatementKind::Return(value) => {
                caller
                    .body
                    .push(Statement { kind: StatementKind::Let(result, Rvalue::Use(value)), span });
                StatementKind::Jump(end)
            }
            other => other,
        };
        caller.body.push(Statement { kind, span });
    }
    let returns = callee.body.iter().filter(|s| matches!(s.kind, StatementKind::Return(_))).count();
    if returns == 1
        && matches!(caller.body.last().map(|s| &s.kind), Some(&StatementKind::Jump(to)) if to == end)
    {
        caller.body.pop();
    } else {
        caller.body.push(Statement { kind: StatementKind::Label(end), span: call_span });
    }
}

/// Gives each local of the callee a place in the caller, and passes the arguments.
fn bind_locals(
    caller: &mut Function,
    callee: &Function,
    arguments: &[Argument],
    span: Option<Span>,
) -> Vec<Place> {
    let bind = |(index, variable): (usize, &Variable)| match arguments.get(index) {
        Some(Argument::InOut(place)) => place.clone(),
        argument => {
            let local = caller.add_local(Variable { name: None, ..variable.clone() });
            if let Some(Argument::Owned(value) | Argument::Borrowed(value)) = argument {
                let kind = StatementKind::Let(local, Rvalue::Use(value.clone()));
                caller.body.push(Statement { kind, span });
            }
            local.into()
        }
    };
    callee.locals.iter().enumerate().map(bind).collect()
}
