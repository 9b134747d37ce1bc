//! Runs passes over a function until its inferred types stop changing.
//!
//! A pass assumes a result type for a function that is still being checked, starting from `Never`,
//! and types for the variables that wait for a store. It is *stable* if it finds what it assumed.
//! Functions that call each other are repeated together by the first of them to start, found as in
//! Tarjan's algorithm, since repeating each on its own would take exponential time.

use super::Source;
use crate::check::checker::Checker;
use crate::check::errors;
use crate::check::tree::FunctionId;
use crate::types::Type;

/// Types that still change after this many rounds are taken to grow without end.
const MAX_ROUNDS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    /// Holds the time at which the pass started.
    Running(usize),
    /// Valid only if the assumptions of the pass that started at this time hold.
    Provisional(usize),
    Done,
}

pub struct Progress {
    state: State,
    assumed: Type,
    /// Whether a call in the current pass relied on `assumed`.
    is_relied_on: bool,
    has_guessed: bool,
    result: Type,
}

impl Progress {
    pub fn new(source: Source) -> Progress {
        let state = if source == Source::Synthesized { State::Done } else { State::Waiting };
        let (assumed, result) = (Type::NEVER, Type::ERROR);
        Progress { state, assumed, is_relied_on: false, has_guessed: false, result }
    }
}

/// What a pass has relied on.
#[derive(Clone, Copy)]
pub struct Dependence {
    /// The start of the earliest unfinished pass whose assumptions it used.
    earliest: usize,
    pub is_stable: bool,
}

impl Default for Dependence {
    fn default() -> Dependence {
        Dependence { earliest: usize::MAX, is_stable: true }
    }
}

#[derive(Default)]
pub struct Solver {
    time: usize,
    provisional: Vec<FunctionId>,
}

impl Checker<'_> {
    /// The result type of an instance, which is checked now if that is the only way to know.
    pub fn result_of(&mut self, id: FunctionId) -> Type {
        if let Some(declared) = self.instances[id].key.result {
            return declared;
        }
        self.ensure_checked(id);
        let progress = &mut self.instances[id].progress;
        if let State::Running(_) = progress.state {
            progress.is_relied_on = true;
            return progress.assumed;
        }
        progress.result
    }

    pub fn ensure_checked(&mut self, id: FunctionId) {
        if self.instances[id].progress.state == State::Waiting {
            self.solve(id);
        }
        if let State::Running(time) | State::Provisional(time) = self.instances[id].progress.state {
            let earliest = &mut self.body.dependence.earliest;
            *earliest = time.min(*earliest);
        }
    }

    pub fn is_checked(&self, id: FunctionId) -> bool {
        self.instances[id].progress.state == State::Done
    }

    fn solve(&mut self, id: FunctionId) {
        let first_member = self.instances.solver.provisional.len();
        for round in 1.. {
            self.instances.solver.time += 1;
            let start = self.instances.solver.time;
            let mut dependence = self.run_pass(id, start);
            if dependence.earliest < start {
                self.instances[id].progress.state = State::Provisional(dependence.earliest);
                self.instances.solver.provisional.push(id);
                self.body.dependence.is_stable &= dependence.is_stable;
                return;
            }
            dependence.is_stable = dependence.is_stable && !self.guess_result(id);
            let is_last = dependence.is_stable || round == MAX_ROUNDS || self.is_over_limit;
            let state = if is_last { State::Done } else { State::Waiting };
            for member in self.instances.solver.provisional.split_off(first_member) {
                self.instances[member].progress.state = state;
            }
            self.instances[id].progress.state = state;
            if is_last {
                return self.give_up_unless(dependence.is_stable, id);
            }
        }
    }

    fn run_pass(&mut self, id: FunctionId, start: usize) -> Dependence {
        let progress = &mut self.instances[id].progress;
        (progress.state, progress.is_relied_on) = (State::Running(start), false);
        let assumed = progress.assumed;
        let mut outcome = self.check_instance(id, assumed);
        let progress = &mut self.instances[id].progress;
        progress.result = outcome.result;
        if outcome.result != Type::ERROR && outcome.result != assumed {
            progress.assumed = outcome.result;
            outcome.dependence.is_stable &= !progress.is_relied_on && outcome.exits_agree;
        }
        outcome.dependence
    }

    /// A recursive function with no visible base case, such as `1 + children.map(size).sum()`, gets
    /// one more try with `int`.
    fn guess_result(&mut self, id: FunctionId) -> bool {
        let progress = &mut self.instances[id].progress;
        let is_stuck = progress.is_relied_on && progress.result == Type::NEVER;
        let guesses = is_stuck && !progress.has_guessed;
        if guesses {
            (progress.assumed, progress.has_guessed) = (Type::INT, true);
        }
        guesses
    }

    fn give_up_unless(&mut self, is_stable: bool, id: FunctionId) {
        let instance = &mut self.instances[id];
        if !is_stable {
            let span = instance.function.as_ref().map(|function| function.span);
            let span = span.filter(|_| !self.is_over_limit);
            instance.diagnostics = span.map(errors::inference_diverges).into_iter().collect();
            instance.has_diverged = true;
            instance.uses.clear();
            instance.progress.result = Type::ERROR;
        }
    }
}
