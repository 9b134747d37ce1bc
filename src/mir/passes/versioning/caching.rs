//! Keeps a scalar element in a local while the fast loop runs, as `a[i][k]` and `c[i][j]` in
//! `c[i][j] += a[i][k] * b[k][j]`. LLVM cannot, since it does not know that a write to one variable
//! never changes another. Stores still go to the array, so leaving the loop needs no work.

use rustc_hash::FxHashMap;

use super::guard::Guard;
use crate::mir::visit::Access;
use crate::mir::*;

/// More would only be spilled again.
const MOST_CACHED: usize = 6;

impl Guard<'_> {
    pub fn cache_scalars(&mut self, statements: Vec<Statement>) -> Vec<Statement> {
        let mut caches: FxHashMap<Place, Local> = FxHashMap::default();
        for statement in &statements {
            if let StatementKind::Let(_, Rvalue::Use(Operand::Copy(place))) = &statement.kind
                && caches.len() < MOST_CACHED
                && !caches.contains_key(place)
                && let Some(cache) = self.load_once(place)
            {
                caches.insert(place.clone(), cache);
            }
        }
        statements.into_iter().flat_map(|statement| through_caches(statement, &caches)).collect()
    }

    fn load_once(&mut self, place: &Place) -> Option<Local> {
        let ty = self.shapes.place_type(self.function, place);
        if !(ty.is_scalar() && place.enters_heap() && self.is_written_only_by_name(place)) {
            return None;
        }
        let mut reached = Place::from(place.local);
        for &step in &place.path {
            reached = reached.project(self.initial_step(step));
            if !matches!(step, Projection::Field { .. }) && !self.tested_steps.contains(&reached) {
                return None;
            }
        }
        let cache = self.function.add_temporary(ty);
        self.emit(StatementKind::Let(cache, Rvalue::Use(Operand::Copy(reached))));
        Some(cache)
    }

    /// Whether the only writes that can reach `place` are stores that spell it the same way.
    fn is_written_only_by_name(&self, place: &Place) -> bool {
        let is_foreign = |other: &Place, access: Access| {
            let is_plain_store = access == Access::Overwrite && other == place;
            access.changes_value() && other.may_overlap(place) && !is_plain_store
        };
        self.source.is_anchored(place)
            && !self.source.statements.iter().any(|statement| statement.kind.any_place(is_foreign))
    }
}

fn through_caches(mut statement: Statement, caches: &FxHashMap<Place, Local>) -> Vec<Statement> {
    match &mut statement.kind {
        StatementKind::Let(_, Rvalue::Use(Operand::Copy(place))) if caches.contains_key(place) => {
            *place = caches[place].into();
        }
        StatementKind::Store(place, value) if caches.contains_key(place) => {
            let kind = StatementKind::Let(caches[place], Rvalue::Use(value.clone()));
            return vec![Statement { kind, span: statement.span }, statement];
        }
        _ => {}
    }
    vec![statement]
}
