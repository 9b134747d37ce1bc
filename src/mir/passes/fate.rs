//! Whether anything reads a place again before it is overwritten, on any path from a position.
//!
//! Assumes that every read of a place names it. That holds for what the function owns or has in-out,
//! once each buffer and box on the way is unique, and so also on a path that never returns. It does
//! not hold for what is lent: a call can reach the same captures through another function value.

use rustc_hash::FxHashSet;

use crate::mir::facts::Facts;
use crate::mir::liveness::Liveness;
use crate::mir::visit::Access;
use crate::mir::*;

/// How many statements to search before settling for a copy.
pub const SEARCH_LIMIT: usize = 200;

pub struct Search<'a> {
    pub facts: &'a Facts<'a>,
    pub place: &'a Place,
    /// Given if a path may also end with the whole local going away.
    pub liveness: Option<&'a Liveness>,
    /// Statements that are known to overwrite what matters of the place.
    pub overwrites: &'a [usize],
    /// Branches that are known to go one way.
    pub known_turns: &'a [(usize, Label)],
}

/// What one statement means for a place that has been emptied.
enum Fate {
    Needed,
    Overwritten,
    Dropped,
    Undecided,
}

impl Search<'_> {
    pub fn is_dead_after(&self, start: usize) -> bool {
        let (may_drop, mut pending) = (self.liveness.is_some(), Vec::new());
        let mut seen = FxHashSet::default();
        if !self.push_successors(start, &mut pending) {
            return may_drop;
        }
        // What is known of a key or a turn holds for one pass of the loops around `start`.
        let may_repeat = self.overwrites.is_empty() && self.known_turns.is_empty();
        let last_use = self.facts.usage.last_use(self.place.local);
        while let Some(position) = pending.pop() {
            if !seen.insert(position) || may_drop && position > last_use {
                continue;
            }
            let dead = match self.fate(position) {
                _ if position <= start && !may_repeat => false,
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
        let statement = self.facts.statement(position);
        let turn = self.known_turns.iter().find(|turn| turn.0 == position);
        let targets = statement.targets().filter(|&label| turn.is_none_or(|turn| turn.1 == label));
        pending.extend(targets.map(|label| self.facts.outline.position(label)));
        pending.extend(statement.falls_through().then_some(position + 1));
        !matches!(statement, StatementKind::Return(_))
    }

    fn fate(&self, position: usize) -> Fate {
        let (statement, place) = (self.facts.statement(position), self.place);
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
        let is_dead_at = |(label, live): (Label, &Liveness)| !live.at(label).contains(&place.local);
        let is_dead = statement.label().zip(self.liveness).is_some_and(is_dead_at);
        match () {
            () if self.overwrites.contains(&position) => Fate::Overwritten,
            () if needed => Fate::Needed,
            () if overwritten => Fate::Overwritten,
            () if is_dead || statement.defined() == Some(place.local) => Fate::Dropped,
            () if statement.may_redirect(place) => Fate::Needed,
            () => Fate::Undecided,
        }
    }
}
