//! Empties a map entry early when a store is about to overwrite it.
//!
//! In `var xs = m[k] ?? []; xs.push(x); m[k] = xs;` the map would keep the old array alive, and the
//! push would copy it. If nothing looks at the map between its last read and the store, the entry
//! can be found and emptied right after that read, and no program can tell.

use rustc_hash::FxHashSet;

use super::assign::Target;
use super::builder::{Builder, local};
use crate::mir::*;
use crate::tree::Step;

/// How many statements to look back for the read.
const REACH: usize = 100;

impl Builder<'_, '_> {
    /// Returns the emptied entry's place, or `None` if the target is still to be walked.
    pub fn empty_entry_early(&mut self, target: &Target, value: &Operand) -> Option<Place> {
        let (Step::Entry { .. }, path) = target.place.steps.split_last()? else { return None };
        let ty = self.unit.shapes.operand_type(&self.function, value);
        let cannot_fault = path.iter().all(|step| matches!(step, Step::Field(_)));
        if !(self.reachable && cannot_fault && self.unit.shapes.is_counted(ty)) {
            return None;
        }
        let start = self.after_last_lookup(local(target.place.local))?;
        let key =
            self.as_of(start, &target.subscripts[0]).filter(|_| self.runs_straight_from(start))?;
        let rest = self.function.body.split_off(start);
        let entry = self.write_path(Target { place: target.place, subscripts: vec![key] });
        self.emit(StatementKind::Store(entry.clone(), Operand::Constant(Constant::Vacant(ty))));
        self.function.body.extend(rest);
        Some(entry)
    }

    /// The position after the call that the last mention of `map` was copied for.
    fn after_last_lookup(&self, map: Local) -> Option<usize> {
        let body = &self.function.body;
        let last_mention = |local: Local| {
            (body.len().saturating_sub(REACH)..body.len()).rfind(|&position| {
                let statement = &body[position].kind;
                statement.defined() == Some(local)
                    || statement.any_place(|place, _| place.local == local)
            })
        };
        let StatementKind::Let(copy, Rvalue::Use(_)) = body[last_mention(map)?].kind else {
            return None;
        };
        let lookup = last_mention(copy).filter(|_| copy != map)?;
        body[lookup].kind.called_function().map(|_| lookup + 1)
    }

    /// An operand that has, at `start`, the value that `key` has now.
    fn as_of(&self, start: usize, key: &Operand) -> Option<Operand> {
        let Some(place) = key.place() else { return Some(key.clone()) };
        let since = &self.function.body[start..];
        match since
            .iter()
            .filter(|statement| statement.kind.writes(place.local))
            .collect::<Vec<_>>()[..]
        {
            [] => Some(key.clone()),
            [Statement { kind: StatementKind::Let(_, Rvalue::Use(source)), .. }] => {
                let variable = source.as_local()?;
                let is_unchanged = !since.iter().any(|statement| statement.kind.writes(variable));
                (is_unchanged && self.function.variable(variable).holding == Holding::Owned)
                    .then(|| source.clone())
            }
            _ => None,
        }
    }

    /// Whether control gets here exactly when it has passed `start`, faults aside.
    fn runs_straight_from(&self, start: usize) -> bool {
        let since = || self.function.body[start..].iter().map(|statement| &statement.kind);
        let labels: FxHashSet<Label> = since().filter_map(StatementKind::label).collect();
        since().all(|statement| statement.targets().all(|label| labels.contains(&label)))
            && labels
                .iter()
                .all(|label| self.first_jumps.get(label).is_some_and(|&jump| jump >= start))
            && !since().any(|statement| matches!(statement, StatementKind::Return(_)))
    }
}
