//! Functions that start with an empty array, push to it in one place, and return it.

use super::consumer::Consumer;
use super::mentions;
use crate::mir::outline::Outline;
use crate::mir::passes::inline::splice;
use crate::mir::*;
use crate::tree::Intrinsic;

pub struct Producer<'a> {
    function: &'a Function,
    array: Local,
    push: usize,
    /// The copies of the array that are returned.
    results: Vec<Local>,
}

impl<'a> Producer<'a> {
    pub fn of(function: &'a Function) -> Option<Producer<'a>> {
        let body = &function.body;
        let returns =
            (1..body.len()).filter(|&at| matches!(body[at].kind, StatementKind::Return(_)));
        let returned = |at: usize| match (&body[at - 1].kind, &body[at].kind) {
            (StatementKind::Let(copy, Rvalue::Use(source)), StatementKind::Return(result)) => {
                Some((*copy, source.as_local()?)).filter(|_| result.as_local() == Some(*copy))
            }
            _ => None,
        };
        let (results, arrays): (Vec<Local>, Vec<Local>) =
            returns.map(returned).collect::<Option<_>>()?;
        let (array, usage) = (*arrays.first()?, Usage::of(function));
        let (creation, outline) = (usage.only_let(array)?, Outline::of(function));
        let mut uses = mentions(function, array);
        uses.retain(|&at| {
            body[at].kind.defined().is_none_or(|copy| !results.contains(&copy))
                && growth(&body[at].kind, Intrinsic::Reserve).is_none_or(|it| it.0 != &array.into())
        });
        let [push] = uses[..] else { return None };
        let (target, element) = growth(&body[push].kind, Intrinsic::Push)?;
        let is_producer = arrays.iter().all(|&other| other == array)
            && results.iter().all(|&copy| usage.is_fixed(copy))
            && is_empty_array(&body[creation].kind)
            && outline.loop_entered(0, creation).is_none()
            && target.as_local() == Some(array)
            && element.place().is_none_or(|place| place.local != array)
            && function.parameters().iter().all(|it| it.holding == Holding::Owned);
        is_producer.then_some(Producer { function, array, push, results })
    }

    /// The statements that run before the first element is made, and those that may run after it.
    pub fn phases(&self) -> (&[Statement], &[Statement]) {
        let around = Outline::of(self.function).loop_entered(0, self.push);
        self.function.body.split_at(around.map_or(self.push, |range| range.start))
    }

    /// Replaces the call and the consumer with this function's body, which hands each element over.
    pub fn feed(&self, function: &mut Function, call: usize, mut consumer: Consumer) {
        let rest = function.body.split_off(consumer.statements.end);
        function.body.truncate(consumer.statements.start);
        let Statement { kind, span } = function.body.remove(call);
        let StatementKind::Let(result, Rvalue::Call(_, arguments)) = kind else { return };
        let zero = StatementKind::Let(consumer.counter, Rvalue::Use(Operand::int(0)));
        function.body.push(Statement { kind: zero, span });
        let (start, first_local) = (function.body.len(), function.locals.len());
        splice(function, self.function, &arguments, result, span);
        let moved = |local: &Local| Local(first_local + local.0);
        let array = moved(&self.array);
        let gone: Vec<Local> = self.results.iter().map(moved).chain([array, result]).collect();
        for mut statement in function.body.split_off(start) {
            let grows = |how| growth(&statement.kind, how).filter(|it| it.0.local == array);
            if let Some((_, element)) = grows(Intrinsic::Push) {
                let bind = |local| StatementKind::Let(local, Rvalue::Use(element.clone()));
                let span = statement.span;
                function.body.extend(consumer.element.map(|it| Statement { kind: bind(it), span }));
                function.body.append(&mut consumer.each);
            } else if grows(Intrinsic::Reserve).is_some() {
                // The room that the array would have needed is what the consumer asked for.
                let Some(target) = &consumer.reserves else { continue };
                statement.kind.visit_places_mut(|it| {
                    if it.local == array {
                        it.rebase(target);
                    }
                });
                function.body.push(statement);
            } else if statement.kind.defined().is_none_or(|local| !gone.contains(&local)) {
                function.body.push(statement);
            }
        }
        function.body.extend(consumer.finally.into_iter().chain(rest));
    }
}

/// The array and the operand of a push or a reservation.
pub fn growth(statement: &StatementKind, how: Intrinsic) -> Option<(&Place, &Operand)> {
    match statement {
        StatementKind::Let(_, Rvalue::Call(Callee::Intrinsic(it), arguments)) if *it == how => {
            match &arguments[..] {
                [Argument::InOut(array), Argument::Owned(value) | Argument::Borrowed(value)] => {
                    Some((array, value))
                }
                _ => None,
            }
        }
        _ => None,
    }
}

fn is_empty_array(statement: &StatementKind) -> bool {
    match statement {
        StatementKind::Let(_, Rvalue::Use(Operand::Constant(literal))) => match literal {
            Constant::Aggregate(_, Aggregate::Array, parts) => parts.is_empty(),
            other => matches!(other, Constant::Zero(_)),
        },
        _ => false,
    }
}
