//! Moves a value out of a field, element or in-out parameter when nothing reads it there again.
//! This is what makes `s.items = appended(s.items, x)` work in place.
//!
//! Assumes what `fate` does.

use super::Context;
use super::fate::{SEARCH_LIMIT, Search};
use crate::mir::facts::Facts;
use crate::mir::liveness::Liveness;
use crate::mir::visit::Access;
use crate::mir::*;

pub fn take_dying_places(function: &mut Function, &Context { shapes, .. }: &Context) {
    let (facts, liveness) = (Facts::of(function), Liveness::of_counted(function, shapes));
    let takes: Vec<Vec<Place>> = (0..function.body.len())
        .map(|position| takes(&facts, &liveness, position, shapes))
        .collect();
    for (mut statement, places) in std::mem::take(&mut function.body).into_iter().zip(takes) {
        for place in places {
            let taken = function.add_temporary(shapes.place_type(function, &place));
            statement.kind.visit_operands_mut(|operand, _| {
                if operand.place() == Some(&place) {
                    *operand = taken.into();
                }
            });
            let unshare = place.containers().map(StatementKind::MakeUnique);
            let steps = unshare.chain([StatementKind::Let(taken, Rvalue::Take(place.clone()))]);
            function.body.extend(steps.map(|kind| Statement { kind, span: statement.span }));
        }
        function.body.push(statement);
    }
}

/// The places that the statement at `position` consumes and may as well empty.
fn takes(facts: &Facts, liveness: &Liveness, position: usize, shapes: &Shapes) -> Vec<Place> {
    let statement = facts.statement(position);
    let mut mentions = Vec::new();
    statement.visit_places(|place, access| mentions.push((place, access)));
    if mentions.len() > SEARCH_LIMIT {
        return Vec::new();
    }
    let is_takeable = |place: &Place| {
        let holding = facts.function.variable(place.local).holding;
        // Emptying a part of a shared buffer would cost a copy that only a later store justifies.
        let liveness = (holding == Holding::Owned && !place.enters_heap()).then_some(liveness);
        let search = Search { facts, place, liveness, overwrites: &[], known_turns: &[] };
        facts.function.may_empty(place)
            && shapes.is_counted(shapes.place_type(facts.function, place))
            && mentions.iter().filter(|(other, _)| other.may_overlap(place)).count() == 1
            && !statement.may_redirect(place)
            && search.is_dead_after(position)
    };
    let consumed = mentions.iter().filter(|(_, access)| *access == Access::Consume);
    consumed.filter(|(place, _)| is_takeable(place)).map(|(place, _)| (*place).clone()).collect()
}
