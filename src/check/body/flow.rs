//! Which code can be reached, and which variables are certain to be assigned there.

use rustc_hash::FxHashSet;

use super::variables::VariableId;
use crate::syntax::ast::Name;

pub struct Flow {
    pub is_reachable: bool,
    /// Whether a value of an open type has ended a path. Such code is dead only for these types, so
    /// it deserves no warning.
    pub depends_on_types: bool,
    unassigned: FxHashSet<VariableId>,
    /// The variables that left `unassigned`, in order, so that a branch is undone in its own time.
    trail: Vec<VariableId>,
    loops: Vec<Loop>,
}

struct Loop {
    label: Option<String>,
    start: Fork,
    breaks: Vec<Outcome>,
}

impl Default for Flow {
    fn default() -> Flow {
        let (depends_on_types, unassigned, trail, loops) = Default::default();
        Flow { is_reachable: true, depends_on_types, unassigned, trail, loops }
    }
}

/// A point from which several paths start.
#[derive(Clone, Copy)]
pub struct Fork {
    trail: usize,
    is_reachable: bool,
}

/// What a path has assigned since a fork; `None` if it does not arrive.
pub struct Outcome(Option<Vec<VariableId>>);

impl Flow {
    pub fn declare_unassigned(&mut self, variable: VariableId) {
        self.unassigned.insert(variable);
    }

    pub fn assign(&mut self, variable: VariableId) {
        if self.unassigned.remove(&variable) {
            self.trail.push(variable);
        }
    }

    pub fn may_be_unassigned(&self, variable: VariableId) -> bool {
        self.is_reachable && self.unassigned.contains(&variable)
    }

    pub fn fork(&self) -> Fork {
        Fork { trail: self.trail.len(), is_reachable: self.is_reachable }
    }

    pub fn outcome(&self, since: Fork) -> Outcome {
        Outcome(self.is_reachable.then(|| self.trail[since.trail..].to_vec()))
    }

    /// Forgets the path taken since `fork`.
    pub fn rewind(&mut self, fork: Fork) {
        self.unassigned.extend(self.trail.drain(fork.trail..));
        self.is_reachable = fork.is_reachable;
    }

    /// Continues where all the paths from `fork` meet.
    pub fn merge(&mut self, fork: Fork, outcomes: Vec<Outcome>) {
        self.rewind(fork);
        let arrivals = outcomes.into_iter().filter_map(|outcome| outcome.0);
        let common = arrivals.reduce(|mut common, other| {
            let other: FxHashSet<_> = other.into_iter().collect();
            common.retain(|variable| other.contains(variable));
            common
        });
        self.is_reachable = common.is_some();
        self.depends_on_types &= !self.is_reachable;
        for variable in common.into_iter().flatten() {
            self.assign(variable);
        }
    }

    pub fn enter_loop(&mut self, label: Option<&Name>) {
        let label = label.map(|name| name.text.clone());
        self.loops.push(Loop { label, start: self.fork(), breaks: Vec::new() });
    }

    /// Ends the innermost loop. One that `can_end` by itself may also never run its body.
    pub fn leave_loop(&mut self, can_end: bool) {
        let Loop { start: fork, breaks, .. } = self.loops.pop().expect("a loop was entered");
        self.merge(
            fork,
            if can_end { vec![Outcome(fork.is_reachable.then(Vec::new))] } else { breaks },
        );
    }

    /// Follows a `break` or `continue`. Returns how many loops lie inside the one that it means,
    /// if there is such a loop.
    pub fn jump(&mut self, leaves: bool, label: Option<&Name>) -> Option<usize> {
        let is_meant = |it: &Loop| label.is_none_or(|name| it.label.as_ref() == Some(&name.text));
        let target = self.loops.iter().rposition(is_meant)?;
        if leaves {
            let outcome = self.outcome(self.loops[target].start);
            self.loops[target].breaks.push(outcome);
        }
        self.is_reachable = false;
        Some(self.loops.len() - 1 - target)
    }
}
