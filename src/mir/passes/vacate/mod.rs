//! Empties a field, element or map entry as soon as a store is sure to overwrite it.
//!
//! In `if let xs = m[k] { m[k] = xs + [x]; }` the map would keep the old array alive, and the sum
//! would copy it. Nothing looks at the entry between the branch and the store, so it can be emptied
//! at the branch, and no program can tell. `slots` pairs reads with the stores that follow them,
//! and `points` finds where to empty.
//!
//! Assumes what `fate` does, and fresh lowering: calls that compute an index are still calls.

mod points;
mod slots;

use rustc_hash::FxHashMap;

use self::points::Point;
use self::slots::Slot;
use crate::mir::effects::Effects;
use crate::mir::facts::Facts;
use crate::mir::*;
use crate::types::Type;

pub fn vacate_doomed_places(program: &mut Program) {
    let effects = Effects::of(&program.functions);
    for function in &mut program.functions {
        let slots = slots::find(function, &program.shapes, &effects);
        if slots.is_empty() {
            continue;
        }
        let facts = Facts::of(function);
        let points = |slot| points::find(&facts, &program.shapes, slot).into_iter();
        let found: Vec<(&Slot, Point)> =
            slots.iter().flat_map(|slot| points(slot).map(move |point| (slot, point))).collect();
        let mut editor = Editor { function, after: FxHashMap::default(), steps: Vec::new() };
        found.iter().for_each(|(slot, point)| editor.vacate(slot, point));
        editor.finish();
    }
}

struct Editor<'a> {
    function: &'a mut Function,
    /// What to put after each position.
    after: FxHashMap<usize, Vec<StatementKind>>,
    steps: Vec<StatementKind>,
}

impl Editor<'_> {
    fn vacate(&mut self, slot: &Slot, point: &Point) {
        if self.take_in_place_of_copy(slot, point) {
            return;
        }
        let end = (!point.guards.is_empty()).then(|| self.function.add_label("vacated"));
        end.into_iter().for_each(|end| self.guard(point, end));
        let place = match &slot.locate {
            Some(call) => self.locate(slot, point, call),
            None => slot.place.clone(),
        };
        self.steps.extend(place.containers().map(StatementKind::MakeUnique));
        let vacant = Operand::Constant(Constant::Vacant(slot.ty));
        self.steps.push(StatementKind::Store(place, vacant));
        self.steps.extend(end.map(StatementKind::Label));
        self.after.entry(point.after).or_default().append(&mut self.steps);
    }

    /// A place that dies as it is read can be moved from.
    fn take_in_place_of_copy(&mut self, slot: &Slot, point: &Point) -> bool {
        let read = &mut self.function.body[point.after].kind;
        let StatementKind::Let(local, Rvalue::Use(source)) = read else { return false };
        let takes = source.place() == Some(&slot.place) && slot.locate.is_none();
        if takes && point.guards.is_empty() {
            let take = StatementKind::Let(*local, Rvalue::Take(slot.place.clone()));
            let mut steps = slot.place.containers().map(StatementKind::MakeUnique).chain([take]);
            *read = steps.next().expect("the move is always there");
            self.after.entry(point.after).or_default().splice(0..0, steps);
        }
        takes && point.guards.is_empty()
    }

    /// Repeats, ahead of time, the tests that lead to the store.
    fn guard(&mut self, point: &Point, end: Label) {
        let mut copies: FxHashMap<Local, Local> = FxHashMap::default();
        for &position in point.guards.iter().flat_map(|guard| &guard.steps) {
            let mut step = self.function.body[position].kind.clone();
            step.visit_places_mut(|it| it.local = *copies.get(&it.local).unwrap_or(&it.local));
            match &mut step {
                StatementKind::Let(local, _) => {
                    let copy = self.function.add_temporary(self.function.variable(*local).ty);
                    copies.insert(std::mem::replace(local, copy), copy);
                    self.steps.push(step);
                }
                _ => {
                    let onward = self.function.add_label("doomed");
                    let is_taken = |label| point.turns().any(|turn| turn == (position, label));
                    step.map_labels(|label| if is_taken(label) { onward } else { end });
                    self.steps.extend([step, StatementKind::Label(onward)]);
                }
            }
        }
    }

    /// Finds or inserts the key now. Stores that are sure to come from here need not look again.
    fn locate(&mut self, slot: &Slot, point: &Point, call: &Rvalue) -> Place {
        let position = self.function.add_temporary(Type::INT);
        self.steps.extend(slot.place.containers().map(StatementKind::MakeUnique));
        self.steps.push(StatementKind::Let(position, call.clone()));
        for &store in &point.sure_stores {
            if let StatementKind::Let(_, lookup) = &mut self.function.body[store].kind {
                *lookup = Rvalue::Use(position.into());
            }
        }
        entries::entry(&slot.place, position).project(entries::VALUE)
    }

    fn finish(mut self) {
        for (position, statement) in std::mem::take(&mut self.function.body).into_iter().enumerate()
        {
            let (span, added) = (statement.span, self.after.remove(&position).unwrap_or_default());
            self.function.body.push(statement);
            self.function.body.extend(added.into_iter().map(|kind| Statement { kind, span }));
        }
    }
}
