//! The state that the whole program shares, and the order of the checker's work.

use std::mem;

use super::body::Body;
use super::calls::Closures;
use super::foreign::Foreign;
use super::instances::{Constants, Reached, Solver};
use super::nominal::Nominals;
use super::{Checked, Goal, errors};
use crate::derive;
use crate::diagnostic::Diagnostic;
use crate::instances::{Draft, Instances};
use crate::operators::{Builder, Derived};
use crate::resolve::{Items, MAX_DEPTH, Names};
use crate::rules::RuleSet;
use crate::source::Span;
use crate::tree::{FunctionId, Program};
use crate::types::{Type, Types};

pub struct Checker<'a> {
    pub goal: Goal,
    pub items: &'a Items<'a>,
    /// The names outside every body.
    pub declarations: &'a Names,
    pub types: Types,
    pub nominals: Nominals,
    pub instances: Instances,
    pub solver: Solver,
    pub constants: Constants,
    pub closures: Closures<'a>,
    pub derived: Derived,
    pub foreign: Foreign,
    /// The errors that belong to no instance.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether something depends on an error that an earlier layer reported.
    pub is_broken: bool,
    /// Whether a limit was passed. Nothing more is instantiated then, so that checking ends soon.
    pub is_over_limit: bool,
    pub has_parallel_loops: bool,
    /// How much of the stack is in use, counted in expressions.
    pub depth: usize,
}

impl<'a> Checker<'a> {
    pub fn new(
        items: &'a Items,
        declarations: &'a Names,
        goal: Goal,
        mut diagnostics: Vec<Diagnostic>,
    ) -> Checker<'a> {
        diagnostics.extend(declarations.mistakes.values().flat_map(|it| it.errors.clone()));
        let mut types = Types::default();
        types.result_declaration = Some(items.known.result as u32);
        Checker {
            goal,
            items,
            declarations,
            types,
            nominals: Nominals::default(),
            instances: Instances::default(),
            solver: Solver::default(),
            constants: Constants::default(),
            closures: Closures::default(),
            derived: Derived::default(),
            foreign: Foreign::default(),
            diagnostics,
            is_broken: declarations.is_broken,
            is_over_limit: false,
            has_parallel_loops: false,
            depth: 0,
        }
    }

    pub fn run(mut self) -> Checked {
        let (entry, mut reached) = self.check_user_code();
        let compiles = self.goal.compiles();
        if compiles && !self.has_errors(&reached) {
            self.write_derived_functions(&mut reached);
        }
        let verbs = self.check_parallel_loops(&reached);
        let initialization_order = self.order_constants(&reached);
        let succeeded = !self.has_errors(&reached);
        let diagnostics = self.gather_diagnostics(&reached);
        let tests = self.items.root_tests().map(|(_, test)| test.name.text.clone()).collect();
        let mut checked = Checked { program: None, diagnostics, tests, index: None };
        if self.goal.is_for_editor() {
            checked.index = Some(self.into_index(&reached));
        } else if compiles && succeeded {
            checked.program = Some(Program {
                functions: reached.functions(self.instances),
                constants: self.constants.all,
                initialization_order,
                exports: self.foreign.entrances(&reached),
                externs: self.foreign.externs,
                types: self.types,
                entry,
                verbs,
            });
        }
        checked
    }

    /// Checks all that the user's files lead to, and makes the entry if the goal has one.
    fn check_user_code(&mut self) -> (Option<FunctionId>, Reached) {
        let mut root = Body::new(self, Draft::default());
        root.require_user_code();
        let status = root.exit_status_of_program();
        let mut draft = root.draft;
        self.diagnostics.append(&mut draft.diagnostics);
        let roots = mem::take(&mut draft.uses);
        let entry = status.map(|status| {
            let id = self.instances.reserve();
            let draft = Draft { instance: Some(id), ..draft };
            self.instances.define(draft, "entry".into(), 0, Type::INT, status);
            id
        });
        let mut reached = Reached::default();
        self.reach(&mut reached, None, roots);
        (entry, reached)
    }

    /// Writing one may instantiate more of the program, which asks for others and boxes more types.
    fn write_derived_functions(&mut self, reached: &mut Reached) {
        while let due @ [_, ..] = &self.derived.due()[..] {
            for &request in due {
                let (id, rules) = (request.function, request.job.rules());
                loop {
                    derive::write(
                        &mut self.builder(&mut Draft::of(id), rules, request.span),
                        request,
                    );
                    if !self.answer_own_rows(request.span) {
                        break;
                    }
                }
                if reached.contains(id) {
                    self.reach(reached, Some(id), self.instances[id].uses.clone());
                }
            }
        }
    }

    pub fn builder<'b>(
        &'b mut self,
        draft: &'b mut Draft,
        rules: &'static RuleSet,
        span: Span,
    ) -> Builder<'b> {
        let Checker { items, types, instances, derived, .. } = self;
        Builder { items, types, instances, derived, draft, rules, span }
    }

    /// Whether there is stack left to recurse into what is at `span`. If not, that is an error.
    pub fn may_go_deeper(&mut self, span: Span) -> bool {
        if self.depth > MAX_DEPTH {
            self.pass_limit(errors::too_deep(self.user_place(span)));
        }
        self.depth <= MAX_DEPTH
    }

    pub fn pass_limit(&mut self, error: Diagnostic) {
        if !mem::replace(&mut self.is_over_limit, true) {
            self.diagnostics.push(error);
        }
    }

    /// `span`, or if that is in `std`, the user's call that led there.
    pub fn user_place(&self, span: Span) -> Span {
        let calls = self.instances.calls_to(self.solver.running.last().copied());
        std::iter::once(span).chain(calls).find(|&it| !self.items.is_library(it)).unwrap_or(span)
    }
}
