//! Runs a function that builds an array and the loop that walks it as one loop, without the array.
//! `xs.map(f).filter(g).sum()` and `for line in text.lines()` are both this. It goes by the shape of
//! the code, so a user's functions are fused as the library's are.
//!
//! Output and the first fault must not change, so only one side of the pair may have effects.
//!
//! Assumes that small functions are inlined, and that copies are not yet forwarded.

mod consumer;
mod producer;

use self::consumer::Consumer;
use self::producer::Producer;
use super::inline::splice;
use crate::mir::effects::{Effect, Effects};
use crate::mir::facts::Facts;
use crate::mir::visit::Access;
use crate::mir::*;
use crate::tree::Origin;

/// In statements.
const LARGEST_STAGE: usize = 300;
const LARGEST_CALLER: usize = 3000;
/// Each attempt costs an analysis of the whole function.
const MOST_ATTEMPTS: usize = 64;

pub fn fuse_array_stages(program: &mut Program, options: &Options) {
    let effects = Effects::of(&program.functions);
    for id in call_graph::bottom_up(&program.functions).into_iter().flatten() {
        let fuser = Fuser { program, effects: &effects, options, id };
        if let Some(fused) = fuser.run() {
            program.functions[id.0] = fused;
        }
    }
}

struct Fuser<'a> {
    program: &'a Program,
    effects: &'a Effects,
    options: &'a Options,
    id: FunctionId,
}

impl Fuser<'_> {
    /// The last stage of a chain goes first, which leaves the positions of earlier ones as they are.
    fn run(&self) -> Option<Function> {
        let original = &self.program.functions[self.id.0];
        let calls = original.body.iter().enumerate().rev().filter_map(|(position, statement)| {
            let callee = self.stage(statement.kind.called_function()?)?;
            Some((position, Producer::of(callee)?))
        });
        let mut fused: Option<Function> = None;
        for (call, producer) in calls.take(MOST_ATTEMPTS) {
            let current = fused.as_ref().unwrap_or(original);
            if current.body.len() <= LARGEST_CALLER {
                fused = self.fuse(current.clone(), call, &producer).or(fused);
            }
        }
        fused
    }

    /// The function, if its body may be put into this one.
    fn stage(&self, id: FunctionId) -> Option<&Function> {
        let callee = &self.program.functions[id.0];
        let is_hidden = self.options.debug && callee.origin == Origin::User;
        let returns = callee.body.iter().any(|it| matches!(it.kind, StatementKind::Return(_)));
        let is_recursive = callee.body.iter().any(|it| it.kind.called_function() == Some(id));
        let fits = callee.body.len() <= LARGEST_STAGE && id != self.id && callee.parallel.is_none();
        (fits && returns && !is_hidden && !is_recursive).then_some(callee)
    }

    fn fuse(&self, mut function: Function, call: usize, producer: &Producer) -> Option<Function> {
        let array = function.body[call].kind.defined()?;
        merge_copies(&mut function, call, array)?;
        if self.splice_receiver(&mut function, array).is_some() {
            merge_copies(&mut function, call, array)?;
        }
        let consumer = Consumer::of(&mut function, array)?;
        let facts = Facts::of(&function);
        let is_safe = self.keeps_order(&facts, call, producer, &consumer)
            && self.leaves_sources_alone(&facts, call, consumer.statements.end);
        is_safe.then(|| producer.feed(&mut function, call, consumer)).map(|()| function)
    }

    /// If the array's one use is to be passed to a function, puts that function's body there.
    fn splice_receiver(&self, function: &mut Function, array: Local) -> Option<()> {
        let [position] = mentions(function, array)[..] else { return None };
        let callee = self.stage(function.body[position].kind.called_function()?)?;
        let rest = function.body.split_off(position);
        if let StatementKind::Let(result, Rvalue::Call(_, arguments)) = &rest[0].kind {
            splice(function, callee, arguments, *result, rest[0].span);
        }
        function.body.extend_from_slice(&rest[1..]);
        Some(())
    }

    /// The producer moves down to the consumer, and from its first element on they take turns.
    fn keeps_order(
        &self,
        facts: &Facts,
        call: usize,
        producer: &Producer,
        consumer: &Consumer,
    ) -> bool {
        let (body, start) = (&facts.function.body, consumer.statements.start);
        let is_quiet = |statements: &[Statement]| self.effects.of_all(statements) == Effect::None;
        let (opening, turns) = producer.phases();
        let between = &body[call + 1..=start];
        let may_move = is_quiet(&between[..between.len() - 1]) && runs_through(between);
        let may_alternate = is_quiet(&consumer.each) && runs_through(&consumer.each);
        facts.outline.dominates(call, start)
            && facts.outline.loop_entered(call, start).is_none()
            && (is_quiet(opening) || may_move)
            && (is_quiet(turns) || may_move && may_alternate)
    }

    /// The producer's arguments now live until `end`. A write to what they are copies of would copy.
    fn leaves_sources_alone(&self, facts: &Facts, call: usize, end: usize) -> bool {
        let (mut pending, mut budget) = (vec![call], LARGEST_STAGE);
        while let Some(position) = pending.pop() {
            let is_written = facts.statement(position).any_place(|place, _| {
                let is_counted =
                    self.program.shapes.is_counted(facts.function.variable(place.local).ty);
                let copied = facts.definition(place.local).filter(|(rvalue, _)| {
                    is_counted && matches!(rvalue, Rvalue::Use(_) | Rvalue::Aggregate(..))
                });
                pending.extend(copied.map(|(_, at)| at));
                (is_counted || position == call)
                    && !facts.is_unchanged(place, Access::Read, [call, end])
            });
            budget -= 1;
            if is_written || budget == 0 {
                return false;
            }
        }
        true
    }
}

/// Whether control that enters the statements leaves only at their end, faults aside.
fn runs_through(statements: &[Statement]) -> bool {
    let defines = |label: Label| statements.iter().any(|it| it.kind.label() == Some(label));
    statements.iter().all(|Statement { kind, .. }| {
        !matches!(kind, StatementKind::Return(_)) && kind.targets().all(defines)
    })
}

fn mentions(function: &Function, local: Local) -> Vec<usize> {
    let mentions_it = |at: &usize| function.body[*at].kind.any_place(|it, _| it.local == local);
    (0..function.body.len()).filter(mentions_it).collect()
}

/// Makes every copy of the array that never changes the array itself. Fails if the array changes.
fn merge_copies(function: &mut Function, call: usize, array: Local) -> Option<()> {
    let usage = Usage::of(function);
    let mut names = usage.is_fixed(array).then(|| vec![array])?;
    let mut rest = function.body.split_off(call + 1);
    rest.retain_mut(|Statement { kind, .. }| {
        kind.visit_places_mut(|place| {
            if names.contains(&place.local) {
                place.local = array;
            }
        });
        let is_copy = matches!(kind, StatementKind::Let(copy, Rvalue::Use(source))
            if source.as_local() == Some(array) && usage.is_fixed(*copy));
        names.extend(kind.defined().filter(|_| is_copy));
        !is_copy
    });
    function.body.extend(rest);
    Some(())
}
