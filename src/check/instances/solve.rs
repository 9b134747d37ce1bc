//! Runs rounds over a function until its inferred types stop changing.
//!
//! A round assumes a result type for a function that is still being checked, starting from `Never`,
//! and types for the variables that wait for a store. It is *stable* if it finds what it assumed.
//! Functions that call each other are repeated together by the first of them to start, found as in
//! Tarjan's algorithm, since repeating each on its own would take exponential time.

use rustc_hash::FxHashMap;

use crate::check::body::Body;
use crate::check::checker::Checker;
use crate::check::errors;
use crate::instances::{Draft, Source};
use crate::resolve::index::Occurrence;
use crate::source::Span;
use crate::tree::FunctionId;
use crate::types::Type;

/// Types that still change after this many rounds are taken to grow without end.
const MAX_ROUNDS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    /// With the number of its round, among all that the solver has started.
    Running(usize),
    /// Finished, but valid only if the assumptions of the round with this number hold.
    Provisional(usize),
    Done,
}

/// What the rounds over one instance have found so far.
pub struct Inference {
    state: State,
    assumed: Type,
    /// Whether a call in the current round relied on `assumed`.
    is_relied_on: bool,
    has_guessed: bool,
    has_diverged: bool,
    result: Type,
    /// The types of the variables that are inferred from later stores, by their names' places.
    pub solutions: FxHashMap<Span, Type>,
    pub occurrences: Vec<Occurrence>,
}

impl Default for Inference {
    fn default() -> Inference {
        let (is_relied_on, has_guessed, has_diverged, solutions, occurrences) = Default::default();
        let (state, assumed, result) = (State::Waiting, Type::NEVER, Type::ERROR);
        Inference {
            state,
            assumed,
            is_relied_on,
            has_guessed,
            has_diverged,
            result,
            solutions,
            occurrences,
        }
    }
}

/// What a round has relied on.
#[derive(Clone, Copy)]
pub struct Dependence {
    /// The number of the earliest unfinished round whose assumptions it used.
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
    inferences: FxHashMap<FunctionId, Inference>,
    time: usize,
    provisional: Vec<FunctionId>,
    /// The instances whose rounds are under way, the innermost last.
    pub running: Vec<FunctionId>,
    /// The functions that fill the gaps of a partly known type.
    pub completions: FxHashMap<(Type, Type), FunctionId>,
}

impl Solver {
    pub fn inference(&mut self, id: FunctionId) -> &mut Inference {
        self.inferences.entry(id).or_default()
    }

    /// The type that a round over `id` found for the variable whose name is at `span`.
    pub fn solution(&self, id: FunctionId, span: Span) -> Option<Type> {
        self.inferences.get(&id)?.solutions.get(&span).copied()
    }

    pub fn is_done(&self, id: FunctionId) -> bool {
        self.inferences.get(&id).is_some_and(|it| it.state == State::Done)
    }

    /// Whether inference gave up on it.
    pub fn has_diverged(&self, id: FunctionId) -> bool {
        self.inferences.get(&id).is_some_and(|it| it.has_diverged)
    }
}

impl Body<'_, '_> {
    /// The result type of an instance, which is checked now if that is the only way to know.
    pub fn result_of(&mut self, id: FunctionId) -> Type {
        if let Some(declared) = self.instances[id].key.result {
            return declared;
        }
        self.ensure_checked(id);
        let inference = self.solver.inference(id);
        if let State::Running(_) = inference.state {
            inference.is_relied_on = true;
            return inference.assumed;
        }
        inference.result
    }

    /// Checks an instance whose types this round is about to rely on.
    pub fn ensure_checked(&mut self, id: FunctionId) {
        let Dependence { earliest, is_stable } = self.checker.solve(id);
        self.dependence.earliest = earliest.min(self.dependence.earliest);
        self.dependence.is_stable &= is_stable;
    }
}

impl Checker<'_> {
    /// Checks an instance, unless that is done or under way. Returns what its types still rest on.
    pub fn solve(&mut self, id: FunctionId) -> Dependence {
        match self.solver.inference(id).state {
            State::Running(earliest) | State::Provisional(earliest) => {
                Dependence { earliest, is_stable: true }
            }
            State::Waiting if self.instances[id].key.source != Source::Synthesized => {
                self.run_rounds(id)
            }
            State::Waiting | State::Done => Dependence::default(),
        }
    }

    fn run_rounds(&mut self, id: FunctionId) -> Dependence {
        let first_member = self.solver.provisional.len();
        for round in 1.. {
            self.solver.time += 1;
            let start = self.solver.time;
            let dependence = self.run_round(id, start);
            if dependence.earliest < start {
                self.solver.inference(id).state = State::Provisional(dependence.earliest);
                self.solver.provisional.push(id);
                return dependence;
            }
            let is_stable = dependence.is_stable && !self.guess_result(id);
            let is_last = is_stable || round == MAX_ROUNDS || self.is_over_limit;
            let state = if is_last { State::Done } else { State::Waiting };
            for member in self.solver.provisional.split_off(first_member).into_iter().chain([id]) {
                self.solver.inference(member).state = state;
            }
            if is_last {
                self.give_up_unless(is_stable, id);
                break;
            }
        }
        Dependence::default()
    }

    /// A recursive function with no visible base case, such as `1 + children.map(size).sum()`, gets
    /// one more try with `int`.
    fn guess_result(&mut self, id: FunctionId) -> bool {
        let inference = self.solver.inference(id);
        let is_stuck = inference.is_relied_on && inference.result == Type::NEVER;
        let guesses = is_stuck && !inference.has_guessed;
        if guesses {
            (inference.assumed, inference.has_guessed) = (Type::INT, true);
        }
        guesses
    }

    fn give_up_unless(&mut self, is_stable: bool, id: FunctionId) {
        let instance = &mut self.instances[id];
        if !is_stable {
            let span = instance.function.as_ref().map(|function| function.span);
            let span = span.filter(|_| !self.is_over_limit);
            instance.diagnostics = span.map(errors::inference_diverges).into_iter().collect();
            self.solver.inference(id).has_diverged = true;
            instance.uses.clear();
            self.solver.inference(id).result = Type::ERROR;
        }
    }

    fn run_round(&mut self, id: FunctionId, start: usize) -> Dependence {
        let inference = self.solver.inference(id);
        (inference.state, inference.is_relied_on) = (State::Running(start), false);
        let assumed = inference.assumed;
        self.solver.running.push(id);
        let mut outcome = Body::new(self, Draft::of(id)).check_instance(id, assumed);
        self.solver.running.pop();
        let inference = self.solver.inference(id);
        inference.result = outcome.result;
        if outcome.result != Type::ERROR && outcome.result != assumed {
            inference.assumed = outcome.result;
            outcome.dependence.is_stable &= !inference.is_relied_on && outcome.exits_agree;
        }
        outcome.dependence
    }
}
