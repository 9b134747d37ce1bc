//! Makes a loop walk the collection that it changes, if it cannot see those changes: they are to the
//! element that it has just read, or to fields that it never reads. The snapshot that it would walk
//! keeps every element shared, so each write would copy.
//!
//! Assumes fresh lowering: a snapshot is a temporary that only its loop reads.

use std::ops::Range;

use super::Context;
use crate::mir::entries::{self, Lookup};
use crate::mir::facts::Facts;
use crate::mir::visit::Access;
use crate::mir::*;

/// The most statements between a snapshot and its loop.
const SETUP: usize = 6;

pub fn drop_snapshots(function: &mut Function, &Context { shapes, .. }: &Context) {
    let facts = Facts::of(function);
    let positions = 0..function.body.len();
    let walks: Vec<Walk> = positions.filter_map(|at| Walk::at(&facts, shapes, at)).collect();
    for walk in walks {
        let void = Rvalue::Use(Operand::Constant(Constant::Vacant(walk.ty)));
        function.body[walk.copied].kind = StatementKind::Let(walk.snapshot, void);
        for statement in &mut function.body[walk.copied + 1..walk.statements.end] {
            let is_lookup = |local: &Local| walk.positions.contains(local);
            if let Some(position) = statement.kind.defined().filter(is_lookup) {
                statement.kind = StatementKind::Let(position, Rvalue::Use(walk.counter.into()));
            }
            statement.kind.visit_places_mut(|place| {
                if place.local == walk.snapshot {
                    place.rebase(&walk.source);
                }
            });
        }
    }
}

struct Walk {
    copied: usize,
    snapshot: Local,
    ty: crate::types::Type,
    source: Place,
    counter: Local,
    statements: Range<usize>,
    /// The results of looking up the loop's own key, which are all the counter.
    positions: Vec<Local>,
}

impl Walk {
    fn at(facts: &Facts, shapes: &Shapes, copied: usize) -> Option<Walk> {
        let function = facts.function;
        let snapshot = facts.statement(copied).defined()?;
        let Variable { name: None, ty, .. } = *function.variable(snapshot) else { return None };
        let source = facts.original(snapshot).filter(|_| shapes.is_counted(ty))?.clone();
        let mut setup = function.body.iter().enumerate().skip(copied).take(SETUP);
        let (head, counter) = setup.find_map(|(at, statement)| match &statement.kind {
            StatementKind::LoopStart(_, Some(range)) => Some((at, range.counter)),
            _ => None,
        })?;
        let statements = facts.outline.loop_entered(head, head)?;
        let positions = Vec::new();
        let mut walk = Walk { copied, snapshot, ty, source, counter, statements, positions };
        walk.positions = walk.own_lookups(facts, shapes);
        let is_used_there = facts.usage.last_use(snapshot) == walk.statements.end;
        (is_used_there
            && (walk.keeps_to_its_element(facts, shapes) || walk.keeps_to_unread_fields(facts)))
        .then_some(walk)
    }

    /// The element or entry of this pass, in the snapshot or in its source.
    fn current(&self, facts: &Facts, shapes: &Shapes, whole: Place, counter: Local) -> Place {
        match shapes.is_map(facts.function, &whole) {
            true => entries::entry(&whole, counter),
            false => whole.project(Projection::Element(Index::Local(counter))),
        }
    }

    fn own_lookups(&self, facts: &Facts, shapes: &Shapes) -> Vec<Local> {
        let own_key = entries::entry(&self.snapshot.into(), self.counter).project(entries::KEY);
        let is_ours = |map: &Place| *map == self.source && shapes.is_map(facts.function, map);
        let own_lookup = |position: usize| {
            let lookup = Lookup::starting(&facts.function.body[position..], is_ours)?;
            let key = first_name(facts, lookup.key.as_local()?);
            (*facts.original(key)? == own_key).then_some(lookup.position)
        };
        self.statements.clone().filter_map(own_lookup).collect()
    }

    /// Whether the loop writes to the source, and only to its own element after the last read.
    fn keeps_to_its_element(&self, facts: &Facts, shapes: &Shapes) -> bool {
        let read = self.current(facts, shapes, self.snapshot.into(), self.counter);
        let is_own = |place: &Place| {
            let index = place.index_locals().nth(self.source.index_locals().count());
            index.is_some_and(|index| {
                (first_name(facts, index) == self.counter || self.positions.contains(&index))
                    && self.current(facts, shapes, self.source.clone(), index).contains(place)
            })
        };
        let (mut has_written, mut in_inner_loop) = (false, false);
        let keeps_to_it = (self.copied + 1..self.statements.end).all(|position| {
            let (statement, in_loop) =
                (facts.statement(position), position > self.statements.start);
            in_inner_loop |= in_loop && matches!(statement, StatementKind::LoopStart(..));
            let is_lookup = statement.defined().is_some_and(|it| self.positions.contains(&it));
            let strays = statement.any_place(|place, access: Access| {
                if place.local == self.snapshot {
                    return in_loop && (has_written || in_inner_loop || !read.contains(place));
                }
                let writes = access.changes_value() && place.may_overlap(&self.source);
                has_written |= writes;
                writes && !is_lookup && !(in_loop && is_own(place))
            });
            !strays && !statement.may_redirect(&self.source)
        });
        keeps_to_it && has_written
    }

    /// Whether the loop writes to elements of an array, and only where it reads none of them.
    fn keeps_to_unread_fields(&self, facts: &Facts) -> bool {
        let statements = (self.copied + 1..self.statements.end).map(|at| facts.statement(at));
        let (mut reads, mut writes) = (Vec::new(), Vec::new());
        for statement in statements.clone() {
            statement.visit_places(|place, access| match () {
                () if place.local == self.snapshot => reads.push((place.clone(), access)),
                () if access.changes_value() && place.may_overlap(&self.source) => {
                    writes.push(place)
                }
                () => {}
            });
        }
        reads.iter_mut().for_each(|(place, _)| place.rebase(&self.source));
        let is_seen = |write: &&Place| {
            reads.iter().any(|(read, access)| match access {
                Access::Inspect => write.may_contain(read),
                _ => write.may_overlap(read),
            })
        };
        let is_redirected = statements.clone().any(|it| it.may_redirect(&self.source));
        !writes.is_empty() && !writes.iter().any(is_seen) && !is_redirected
    }
}

/// The local that this one is a copy of, through any number of copies.
fn first_name(facts: &Facts, local: Local) -> Local {
    let earlier = facts.original(local).and_then(Place::as_local);
    earlier
        .filter(|&it| !facts.function.variable(it).mutable)
        .map_or(local, |it| first_name(facts, it))
}
