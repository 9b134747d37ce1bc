//! The state that every part of the checker shares, and the order of its work.

use std::mem;

use super::body::Body;
use super::calls::Closures;
use super::index::Occurrence;
use super::instances::{Instances, Source};
use super::items::{Foreign, Items, ModuleId};
use super::operators::{self, Host, Operators};
use super::tree::{Expr, Function, FunctionId, Local, LocalId, Mode, Program};
use super::{Checked, Goal, MAX_DEPTH, Module, errors, node};
use crate::diagnostic::Diagnostic;
use crate::rules::Usage;
use crate::source::Span;
use crate::syntax::ast;
use crate::types::{Type, Types};

const MAX_NAMES_SEARCHED: usize = 200_000;

pub struct Checker<'a> {
    pub goal: Goal,
    pub types: Types,
    pub items: Items<'a>,
    pub instances: Instances<'a>,
    pub closures: Closures<'a>,
    pub foreign: Foreign,
    /// The innermost function that is being checked.
    pub body: Body<'a>,
    /// The errors that belong to no instance.
    pub diagnostics: Vec<Diagnostic>,
    /// What the names outside function bodies mean.
    pub occurrences: Vec<Occurrence>,
    /// Whether something depends on an error that an earlier layer reported.
    pub is_broken: bool,
    /// Whether a limit was passed. Nothing more is instantiated then, so that checking ends soon.
    pub is_over_limit: bool,
    depth: usize,
    names_searched: usize,
    operator_state: operators::State,
}

impl<'a> Checker<'a> {
    pub fn new(
        modules: &'a [Module],
        library: &'a [ast::Module],
        goal: Goal,
        mut diagnostics: Vec<Diagnostic>,
    ) -> Checker<'a> {
        Checker {
            goal,
            types: Types::default(),
            items: Items::collect(modules, library, &mut diagnostics),
            instances: Instances::default(),
            closures: Closures::default(),
            foreign: Foreign::default(),
            body: Body::new(ModuleId::ROOT),
            diagnostics,
            occurrences: Vec::new(),
            is_broken: false,
            is_over_limit: false,
            depth: 0,
            names_searched: 0,
            operator_state: operators::State::default(),
        }
    }

    pub fn run(mut self) -> Checked {
        self.check_type_declarations();
        self.require_user_code();
        let entry = self.entry();
        self.diagnostics.append(&mut self.body.diagnostics);
        self.occurrences.append(&mut self.body.occurrences);
        let roots = mem::take(&mut self.body.uses);
        let mut reached = self.reach(&roots);
        let compiles = self.goal.compiles();
        if compiles && !self.has_errors(&reached) {
            while operators::finish(&mut self) {
                self.check_library_instances();
            }
            let roots = [roots, mem::take(&mut self.body.uses)].concat();
            self.diagnostics.append(&mut self.body.diagnostics);
            reached = self.reach(&roots);
        }
        let initialization_order = self.order_constants(&reached);
        let succeeded = !self.has_errors(&reached);
        let diagnostics = self.gather_diagnostics(&reached);
        let tests = self.items.root_tests().map(|(_, test)| test.name.text.clone()).collect();
        let mut checked = Checked { program: None, diagnostics, tests, index: None };
        if self.goal.is_for_editor() {
            checked.index = Some(self.into_index(&reached));
        } else if compiles && succeeded {
            checked.program = Some(Program {
                functions: self.instances.take_functions(&reached),
                constants: self.instances.constants,
                initialization_order,
                externs: self.foreign.externs,
                exports: self.foreign.exports,
                types: self.types,
                entry,
            });
        }
        checked
    }

    /// The operators of the file that is being checked.
    pub fn operators(&mut self) -> Operators<'_> {
        let rules = self.body.rules;
        Operators::new(self, rules)
    }

    /// Reports an error, and gives the expression that stands in for the faulty one.
    pub fn fail(&mut self, error: Diagnostic) -> Expr {
        let span = error.span().expect("the checker's errors have places");
        self.report(error);
        node::invalid(span)
    }

    /// Runs work whose result is kept for the whole program, so that its errors must outlast the
    /// pass that happened to ask first.
    pub fn for_declaration<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (errors, names) = (self.body.diagnostics.len(), self.body.occurrences.len());
        let result = work(self);
        self.diagnostics.extend(self.body.diagnostics.drain(errors..));
        self.occurrences.extend(self.body.occurrences.drain(names..));
        result
    }

    /// Runs work only to see what it gives, and forgets its errors and the instances that it used.
    pub fn quietly<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (errors, uses) = (self.body.diagnostics.len(), self.body.uses.len());
        let result = work(self);
        self.body.diagnostics.truncate(errors);
        self.body.uses.truncate(uses);
        result
    }

    /// Runs work, and adds a note to the first error that it reports.
    pub fn noting<T>(&mut self, note: &str, work: impl FnOnce(&mut Self) -> T) -> T {
        let reported = self.body.diagnostics.len();
        let result = work(self);
        if let Some(error) = self.body.diagnostics.get_mut(reported) {
            error.notes.push(note.to_owned());
        }
        result
    }

    /// Whether to search for similar names. Each search looks at every name, so a program with
    /// thousands of errors gets suggestions only for the first.
    pub fn may_suggest(&mut self) -> bool {
        self.names_searched += self.items.functions.len() + self.items.types.len();
        self.names_searched += self.items.constants.len() + self.body.variables.all.len();
        self.names_searched <= MAX_NAMES_SEARCHED
    }

    /// Runs work that recurses, and takes about `cost` times the stack of one expression. `None`
    /// if that would go too deep.
    pub fn nested<T>(
        &mut self,
        cost: usize,
        span: Span,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        if self.depth > MAX_DEPTH {
            self.pass_limit(errors::too_deep(self.user_place(span)));
            return None;
        }
        self.depth += cost;
        let result = work(self);
        self.depth -= cost;
        Some(result)
    }

    pub fn pass_limit(&mut self, error: Diagnostic) {
        if !mem::replace(&mut self.is_over_limit, true) {
            self.diagnostics.push(error);
        }
    }
}

impl Host for Checker<'_> {
    fn types(&self) -> &Types {
        &self.types
    }

    fn types_mut(&mut self) -> &mut Types {
        &mut self.types
    }

    fn operator_state(&mut self) -> &mut operators::State {
        &mut self.operator_state
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.body.diagnostics.push(diagnostic);
    }

    fn record(&mut self, span: Span, usage: Usage) {
        self.body.usages.push((span, usage));
    }

    fn temporary(&mut self, ty: Type, mode: Mode, span: Span) -> LocalId {
        self.body.add_local(Local { name: None, ty, mode, span })
    }

    fn library_function(
        &mut self,
        name: &str,
        arguments: &[Type],
        span: Span,
    ) -> (FunctionId, Type) {
        self.library_instance(name, arguments, span)
    }

    fn reserve_function(&mut self) -> FunctionId {
        self.instances.reserve(Source::Synthesized)
    }

    fn define_function(&mut self, id: FunctionId, function: Function) {
        self.instances[id].function = Some(function);
    }

    fn closure_signature(&mut self, closure: Type) -> Option<Type> {
        self.types.signature(closure)
    }

    fn fits(&mut self, value: &Expr, to: Type) -> bool {
        Checker::fits(self, value, to)
    }

    fn convert(&mut self, value: Expr, to: Type, span: Span) -> Expr {
        Checker::convert(self, value, to, span)
    }

    fn closure_to_function(&mut self, closure: Expr, function: Type) -> Expr {
        self.function_value(closure, function)
    }
}
