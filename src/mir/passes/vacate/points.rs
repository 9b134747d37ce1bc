//! Finds, on each path from a read, the first point after which its place is dead.

use rustc_hash::FxHashSet;

use super::slots::Slot;
use crate::mir::facts::Facts;
use crate::mir::passes::fate::Search;
use crate::mir::*;

pub struct Point {
    pub after: usize,
    /// The place is dead only if all of these go the way of the store.
    pub guards: Vec<Guard>,
    /// The stores that control reaches only through this point.
    pub sure_stores: Vec<usize>,
}

/// A later branch whose outcome can be worked out at the point.
pub struct Guard {
    /// The positions that compute its condition, and last its own.
    pub steps: Vec<usize>,
    pub toward: Label,
}

impl Point {
    pub fn turns(&self) -> impl Iterator<Item = (usize, Label)> {
        self.guards.iter().map(|guard| (guard.steps[guard.steps.len() - 1], guard.toward))
    }
}

pub fn find(facts: &Facts, shapes: &Shapes, slot: &Slot) -> Vec<Point> {
    let finder = Finder { facts, shapes, slot };
    let mut points = Vec::new();
    // A path is open while the place is as the read left it.
    let (mut is_open, mut closed_labels) = (true, FxHashSet::default());
    for position in slot.read..finder.last_store() {
        let statement = facts.statement(position);
        is_open &= statement.label().is_none_or(|label| !closed_labels.contains(&label));
        let inner_loop = facts.outline.loop_entered(slot.read, position);
        let at_stake = inner_loop.clone().filter(|it| it.start == position);
        is_open &= !at_stake.unwrap_or(position..position + 1).any(|at| finder.disturbs(at));
        if is_open && inner_loop.is_none() && finder.may_be_point(position) {
            let point = finder.point(position);
            is_open = point.as_ref().is_none_or(|point| !point.guards.is_empty());
            points.extend(point);
        }
        closed_labels.extend(statement.targets().filter(|_| !is_open));
        is_open |= !statement.falls_through();
    }
    points
}

struct Finder<'a> {
    facts: &'a Facts<'a>,
    shapes: &'a Shapes,
    slot: &'a Slot,
}

impl Finder<'_> {
    fn last_store(&self) -> usize {
        self.slot.stores[self.slot.stores.len() - 1]
    }

    fn disturbs(&self, position: usize) -> bool {
        let (statement, place) = (self.facts.statement(position), &self.slot.place);
        statement.may_redirect(place)
            || statement.any_place(|other, it| it.changes_value() && other.may_overlap(place))
    }

    /// A place can only die where it is used, or where paths part.
    fn may_be_point(&self, position: usize) -> bool {
        let statement = self.facts.statement(position);
        let is_used = statement.any_place(|other, _| other.may_overlap(&self.slot.place));
        statement.falls_through()
            && (position == self.slot.read || is_used || statement.label().is_some())
    }

    fn point(&self, after: usize) -> Option<Point> {
        let Slot { place, stores, .. } = self.slot;
        let store = *stores.iter().find(|&&store| store > after)?;
        let is_dead = |point: &Point| {
            let known_turns = &point.turns().collect::<Vec<_>>();
            let facts = self.facts;
            let search = Search { facts, place, liveness: None, overwrites: stores, known_turns };
            search.is_dead_after(after)
        };
        let is_sure = |store: &usize| self.is_only_reached_from(after, *store);
        let sure_stores = stores.iter().copied().filter(is_sure).collect();
        let plain = Point { after, guards: Vec::new(), sure_stores };
        if is_dead(&plain) {
            return self.may_copy(after, self.last_store()).then_some(plain);
        }
        let guarded = Point { after, guards: self.guards(after, store)?, sure_stores: Vec::new() };
        let (last_turn, _) = guarded.turns().last()?;
        (self.may_copy(after, last_turn) && is_dead(&guarded)).then_some(guarded)
    }

    /// A store that a loop repeats, or that follows another, may meet a map that has changed.
    fn is_only_reached_from(&self, after: usize, store: usize) -> bool {
        let outline = &self.facts.outline;
        let mut others = (after + 1..store).filter(|&position| self.disturbs(position));
        outline.dominates(after, store)
            && outline.loop_entered(after, store).is_none()
            && others.next().is_none()
    }

    /// The branches that decide whether control gets to the store, if all can be foreseen.
    fn guards(&self, after: usize, store: usize) -> Option<Vec<Guard>> {
        let outline = &self.facts.outline;
        let guard = |position: usize| {
            let statement = self.facts.statement(position);
            let StatementKind::Branch { condition, .. } = statement else { return None };
            let is_skipped = statement.targets().any(|label| outline.position(label) > store);
            let leads_on = |label: &Label| outline.dominates(outline.position(*label), store);
            let toward = statement.targets().find(leads_on).filter(|_| is_skipped)?;
            let steps = self.facts.steps_to_foresee(after, (condition, position));
            Some(steps.map(|steps| Guard { steps: [steps, vec![position]].concat(), toward }))
        };
        (after + 1..store).filter_map(guard).collect()
    }

    /// Whether something between the positions might write to a value that the place shares.
    fn may_copy(&self, after: usize, end: usize) -> bool {
        let function = self.facts.function;
        let is_counted =
            |place: &Place| self.shapes.is_counted(self.shapes.place_type(function, place));
        function.body[after + 1..end].iter().any(|statement| {
            matches!(
                statement.kind,
                StatementKind::Let(_, Rvalue::Call(..)) | StatementKind::MakeUnique(_)
            ) && statement
                .kind
                .any_place(|it, _| it.local != self.slot.place.local && is_counted(it))
        })
    }
}
