//! Which owned, counted locals will still be used, at each label.

use std::collections::BTreeSet;

use super::{Function, Holding, Label, Local, Shapes, Statement, StatementKind};

pub type Locals = BTreeSet<Local>;

pub struct Liveness {
    tracked: Vec<bool>,
    at_labels: Vec<Vec<Local>>,
}

/// For each local, whether it holds a count while it is live.
pub fn counted_locals(function: &Function, shapes: &Shapes) -> Vec<bool> {
    let locals = function.locals.iter();
    locals.map(|local| local.holding == Holding::Owned && shapes.is_counted(local.ty)).collect()
}

impl Liveness {
    pub fn of(tracked: Vec<bool>, body: &[Statement], label_count: usize) -> Liveness {
        let mut liveness = Liveness { tracked, at_labels: vec![Vec::new(); label_count] };
        while liveness.sweep(body) {}
        liveness
    }

    pub fn of_counted(function: &Function, shapes: &Shapes) -> Liveness {
        Liveness::of(counted_locals(function, shapes), &function.body, function.labels.len())
    }

    pub fn tracks(&self, local: Local) -> bool {
        self.tracked[local.0]
    }

    pub fn at(&self, label: Label) -> &[Local] {
        &self.at_labels[label.0]
    }

    /// Whether the first of these statements, or any that can follow it, uses a tracked local.
    pub fn is_used_from(&self, statements: &[Statement], local: Local) -> bool {
        let verdict = |Statement { kind, .. }: &Statement| {
            let is_live_at = |label: Label| self.at(label).contains(&local);
            match kind.label() {
                Some(label) => Some(is_live_at(label)),
                None if kind.any_place(|place, _| place.local == local) => Some(true),
                None => (!kind.falls_through()).then(|| kind.targets().any(is_live_at)),
            }
        };
        statements.iter().find_map(verdict).unwrap_or(false)
    }

    /// Turns the set that is live after a statement into the set that is live before it.
    pub fn step_back(&self, statement: &StatementKind, live: &mut Locals) {
        if !statement.falls_through() {
            *live = statement.targets().flat_map(|label| self.at(label)).copied().collect();
        }
        if let Some(local) = statement.defined() {
            live.remove(&local);
        }
        statement.visit_places(|place, _| {
            if self.tracks(place.local) {
                live.insert(place.local);
            }
        });
    }

    /// One backward walk. Returns whether a loop gained a local, which calls for another.
    fn sweep(&mut self, body: &[Statement]) -> bool {
        let mut live = Locals::new();
        let mut grew = false;
        for statement in body.iter().rev() {
            self.step_back(&statement.kind, &mut live);
            if let Some(label) = statement.kind.label()
                && self.at(label).len() != live.len()
            {
                self.at_labels[label.0] = live.iter().copied().collect();
                grew |= matches!(statement.kind, StatementKind::LoopStart(..));
            }
        }
        grew
    }
}
