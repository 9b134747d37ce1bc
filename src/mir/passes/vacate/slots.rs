//! Pairs each store of a counted value with the earlier read of the same place.

use crate::mir::effects::Effects;
use crate::mir::entries::{self, Lookup};
use crate::mir::facts::Facts;
use crate::mir::passes::fate::SEARCH_LIMIT;
use crate::mir::visit::Access;
use crate::mir::*;
use crate::types::Type;

/// A place that is read, and later overwritten.
pub struct Slot {
    pub read: usize,
    /// For an entry, this is the map.
    pub place: Place,
    /// For an entry, a call that finds it, and that is valid from the read on.
    pub locate: Option<Rvalue>,
    pub ty: Type,
    /// The positions of the stores. For an entry, they are those of the lookups.
    pub stores: Vec<usize>,
}

/// Also gives each store the indices of its read, so that later passes see one place in both.
pub fn find(function: &mut Function, shapes: &Shapes, effects: &Effects) -> Vec<Slot> {
    let finder = Finder { facts: Facts::of(function), shapes, effects };
    let found: Vec<Slot> = (0..function.body.len()).filter_map(|at| finder.slot(at)).collect();
    let mut slots: Vec<Slot> = Vec::new();
    for slot in found {
        if let StatementKind::Store(place, _) = &mut function.body[slot.stores[0]].kind {
            *place = slot.place.clone();
        }
        let mut recent = slots.iter_mut().rev().take(SEARCH_LIMIT);
        match recent.find(|other| (other.read, &other.place) == (slot.read, &slot.place)) {
            Some(other) => other.stores.extend(slot.stores),
            None => slots.push(slot),
        }
    }
    slots
}

struct Finder<'a> {
    facts: Facts<'a>,
    shapes: &'a Shapes,
    effects: &'a Effects,
}

impl Finder<'_> {
    fn slot(&self, store: usize) -> Option<Slot> {
        let function = self.facts.function;
        let lookup =
            Lookup::starting(&function.body[store..], |it| self.shapes.is_map(function, it));
        let written = self.facts.statement(store + if lookup.is_some() { 2 } else { 0 });
        let StatementKind::Store(target, _) = written else { return None };
        let ty = self.shapes.place_type(function, target);
        if !self.shapes.is_counted(ty) {
            return None;
        }
        let mut reads = (store.saturating_sub(SEARCH_LIMIT)..store).rev();
        reads.find_map(|read| {
            let (place, locate) = match &lookup {
                Some(lookup) => self.entry_read(read, lookup, target, store)?,
                None => (self.place_read(read, target, store)?, None),
            };
            Some(Slot { read, place, locate, ty, stores: vec![store] })
        })
    }

    /// The target, spelled as the statement at `read` does, if that copies it or a part of it.
    fn place_read(&self, read: usize, target: &Place, store: usize) -> Option<Place> {
        let StatementKind::Let(copy, Rvalue::Use(Operand::Copy(source))) =
            self.facts.statement(read)
        else {
            return None;
        };
        let is_field = |step: &Projection| matches!(step, Projection::Field { .. });
        let only_fields_more = target.path.iter().skip(source.path.len()).all(is_field);
        let is_counted = self.shapes.is_counted(self.facts.function.variable(*copy).ty);
        self.respelled((source, read), (target, store)).filter(|_| only_fields_more && is_counted)
    }

    /// The map and a call that finds the entry, if the statement at `read` is a call that takes the
    /// map and the same key.
    fn entry_read(
        &self,
        read: usize,
        lookup: &Lookup,
        target: &Place,
        store: usize,
    ) -> Option<(Place, Option<Rvalue>)> {
        let StatementKind::Let(_, Rvalue::Call(_, arguments)) = self.facts.statement(read) else {
            return None;
        };
        let [Argument::Owned(map), Argument::Owned(key)] = &arguments[..] else { return None };
        let (Rvalue::Use(Operand::Copy(source)), copied) =
            self.facts.definition(map.as_local()?)?
        else {
            return None;
        };
        let map = self.respelled((source, copied), (lookup.map, store))?;
        let holds_key = |place: &Place| self.facts.is_unchanged(place, Access::Read, [read, store]);
        let is_same = map == *source
            && *target == entries::entry(lookup.map, lookup.position).project(entries::VALUE)
            && self.facts.outline.dominates(read, store)
            && self.facts.is_unchanged(source, Access::Read, [copied, read])
            && key.place().is_none_or(holds_key)
            && self.facts.are_equal(self.effects, (key, read), (lookup.key, store));
        let StatementKind::Let(_, Rvalue::Call(locate, _)) = self.facts.statement(store) else {
            return None;
        };
        let arguments = vec![Argument::InOut(map.clone()), Argument::Owned(key.clone())];
        is_same.then(|| (map, Some(Rvalue::Call(locate.clone(), arguments))))
    }

    /// The target with the indices of the source, if the two agree as far as both go.
    fn respelled(
        &self,
        (source, read): (&Place, usize),
        (target, store): (&Place, usize),
    ) -> Option<Place> {
        if source.local != target.local || !self.facts.outline.dominates(read, store) {
            return None;
        }
        let mut place = target.clone();
        for (step, &known) in place.path.iter_mut().zip(&source.path) {
            let agrees = match (known, *step) {
                (Projection::Element(i), Projection::Element(j)) => {
                    let (i, j) = (Operand::from(i), Operand::from(j));
                    let equal =
                        |other| self.facts.are_equal(self.effects, (&i, read), (other, store));
                    equal(&j) && equal(&i)
                }
                (known, step) => known == step,
            };
            *step = agrees.then_some(known)?;
        }
        Some(place)
    }
}
