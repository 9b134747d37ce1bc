//! Moves a value out of a field, element or in-out parameter when nothing reads it there again.
//! This is what makes `s.items = appended(s.items, x)` work in place.
//!
//! Assumes that every read of a place names it. That holds for what the function owns or has in-out,
//! once each buffer and box on the way is unique, and so also on a path that never returns. It does
//! not hold for what is lent: a call can reach the same captures through another function value.

use rustc_hash::FxHashSet;

use super::Context;
use crate::mir::visit::Access;
use crate::mir::*;

/// How many statements to search before settling for a copy.
const SEARCH_LIMIT: usize = 200;

pub fn take_dying_places(function: &mut Function, &Context { shapes, .. }: &Context) {
    let search =
        Search { function, usage: Usage::of(function), labels: function.label_positions() };
    let takes: Vec<Vec<Place>> =
        (0..function.body.len()).map(|at| search.takes(at, shapes)).collect();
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

struct Search<'a> {
    function: &'a Function,
    usage: Usage,
    labels: Vec<usize>,
}

/// What one statement means for a place that has been emptied.
enum Fate {
    Needed,
    Overwritten,
    /// The whole local goes away.
    Dropped,
    Undecided,
}

impl Search<'_> {
    /// The places that the statement at `position` consumes and may as well empty.
    fn takes(&self, position: usize, shapes: &Shapes) -> Vec<Place> {
        let statement = &self.function.body[position].kind;
        let mut mentions = Vec::new();
        statement.visit_places(|place, access| mentions.push((place, access)));
        if mentions.len() > SEARCH_LIMIT {
            return Vec::new();
        }
        let is_takeable = |place: &Place| {
            let ours = match self.function.variable(place.local).holding {
                Holding::Owned => !place.path.is_empty(),
                Holding::InOut => true,
                Holding::Borrowed | Holding::Captured | Holding::Global(_) => false,
            };
            // A boxed enum cannot be unshared, because nothing else ever writes into one.
            let in_enum =
                |step: &Projection| matches!(step, Projection::Payload { boxed: true, .. });
            ours && !place.path.iter().any(in_enum)
                && shapes.is_counted(shapes.place_type(self.function, place))
                && mentions.iter().filter(|(other, _)| other.may_overlap(place)).count() == 1
                && !statement.may_redirect(place)
                && self.is_dead_after(position, place)
        };
        let consumed = mentions.iter().filter(|(_, access)| *access == Access::Consume);
        consumed
            .filter(|(place, _)| is_takeable(place))
            .map(|(place, _)| (*place).clone())
            .collect()
    }

    fn is_dead_after(&self, start: usize, place: &Place) -> bool {
        // Emptying a part of a shared buffer would cost a copy that only a later store justifies.
        let owned = self.function.variable(place.local).holding == Holding::Owned;
        let may_drop = owned && !place.enters_heap();
        let mut pending = Vec::new();
        let mut seen = FxHashSet::default();
        if !self.push_successors(start, &mut pending) {
            return may_drop;
        }
        while let Some(position) = pending.pop() {
            if !seen.insert(position) {
                continue;
            }
            let dead = match self.fate(position, place, owned) {
                Fate::Needed => false,
                Fate::Overwritten => true,
                Fate::Dropped => may_drop,
                Fate::Undecided => self.push_successors(position, &mut pending) || may_drop,
            };
            if !dead || seen.len() > SEARCH_LIMIT {
                return false;
            }
        }
        true
    }

    /// Returns false if the function returns here.
    fn push_successors(&self, position: usize, pending: &mut Vec<usize>) -> bool {
        let statement = &self.function.body[position].kind;
        pending.extend(statement.targets().map(|label| self.labels[label.0]));
        pending.extend(statement.falls_through().then_some(position + 1));
        !matches!(statement, StatementKind::Return(_))
    }

    fn fate(&self, position: usize, place: &Place, owned: bool) -> Fate {
        let statement = &self.function.body[position].kind;
        // An optional may be no more than its value's pointer, and then it is emptied with it.
        let unwraps = place.path.iter().rev().take_while(|&&step| step == Projection::Present);
        let looks_vacant = place.prefix(place.path.len() - unwraps.count());
        let mut overwritten = false;
        let needed = statement.any_place(|other, access| match access {
            Access::Inspect | Access::Unshare => looks_vacant.may_contain(other),
            Access::Overwrite if other.contains(place) => {
                overwritten = true;
                false
            }
            _ => other.may_overlap(place),
        });
        let past_last_use = owned && position > self.usage.last_use(place.local);
        match () {
            () if needed => Fate::Needed,
            () if overwritten => Fate::Overwritten,
            () if past_last_use || statement.defined() == Some(place.local) => Fate::Dropped,
            () if statement.may_redirect(place) => Fate::Needed,
            () => Fate::Undecided,
        }
    }
}
