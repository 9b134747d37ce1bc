//! One round over one function.

mod access;
mod aliases;
mod assign;
mod complete;
mod convert;
mod defaults;
mod exhaustive;
mod exits;
mod expression;
mod flow;
mod function;
mod literal;
mod loops;
mod matching;
mod names;
mod operation;
mod optionals;
mod parallel;
mod pattern;
mod place;
mod statement;
mod stores;
mod unify;
mod variables;
mod warnings;
mod wrapping;

use std::ops::{Deref, DerefMut};
use std::rc::Rc;

pub use access::{Access, Selection, Selector};
pub use names::Referent;
pub use operation::Term;
pub use place::may_overlap;

use super::checker::Checker;
use super::instances::Dependence;
use crate::diagnostic::Diagnostic;
use crate::instances::Draft;
use crate::operators::Operators;
use crate::resolve::index::Occurrence;
use crate::resolve::{Constructor, ModuleId, Names, Template};
use crate::rules::RuleSet;
use crate::source::Span;
use crate::tree::{Expr, LocalId, Mode, node};
use crate::types::Type;

/// What a round knows and has produced so far. An unstable round is thrown away whole.
///
/// It dereferences to the [`Checker`], so `self.types` and `self.items` are the program's.
pub struct Body<'c, 'a> {
    pub checker: &'c mut Checker<'a>,
    pub module: ModuleId,
    pub rules: &'static RuleSet,
    pub names: &'a Names,
    /// The name of the function, constant or test, or the whole of the closure.
    pub owner: Span,
    /// The function's name in the generated code.
    pub name: String,
    pub type_arguments: Rc<[Type]>,
    pub draft: Draft,
    pub occurrences: Vec<Occurrence>,
    pub dependence: Dependence,
    pub variables: variables::Variables<'a>,
    flow: flow::Flow,
    exits: exits::Exits,
    narrow: wrapping::NarrowOperations<'a>,
    /// Whether a statement did not parse. It may have declared, used or returned anything.
    pub has_syntax_error: bool,
}

impl<'a> Deref for Body<'_, 'a> {
    type Target = Checker<'a>;

    fn deref(&self) -> &Checker<'a> {
        self.checker
    }
}

impl DerefMut for Body<'_, '_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.checker
    }
}

impl<'c, 'a> Body<'c, 'a> {
    /// A round that starts outside every declaration of the root module.
    pub fn new(checker: &'c mut Checker<'a>, draft: Draft) -> Body<'c, 'a> {
        Body {
            module: ModuleId::ROOT,
            rules: RuleSet::standard(),
            names: checker.declarations,
            owner: checker.items.start(),
            name: String::new(),
            type_arguments: Rc::default(),
            draft,
            occurrences: Vec::new(),
            dependence: Dependence::default(),
            variables: variables::Variables::default(),
            flow: flow::Flow::default(),
            exits: exits::Exits::default(),
            narrow: wrapping::NarrowOperations::default(),
            has_syntax_error: false,
            checker,
        }
    }

    /// The operators of the file that is being checked.
    pub fn operators(&mut self) -> Operators<'_> {
        self.operators_of(self.rules)
    }

    pub fn operators_of(&mut self, rules: &'static RuleSet) -> Operators<'_> {
        Operators(self.checker.builder(&mut self.draft, rules, self.owner))
    }

    /// A new local without a name.
    pub fn temporary(&mut self, ty: Type, mode: Mode, span: Span) -> LocalId {
        self.draft.add_local(None, ty, mode, span)
    }

    pub fn substitute(&mut self, template: &Template, arguments: &[Type]) -> Type {
        self.checker.type_from(template, arguments, &mut self.draft.diagnostics)
    }

    /// As [`Checker::compose`], and checks that the type is allowed.
    pub fn compose_at(&mut self, constructor: Constructor, parts: Vec<Type>, span: Span) -> Type {
        self.checker.compose_checked(constructor, parts, span, &mut self.draft.diagnostics)
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.draft.diagnostics.push(diagnostic);
    }

    /// Reports an error, and gives the expression that stands in for the faulty one.
    pub fn fail(&mut self, error: Diagnostic) -> Expr {
        let span = error.span().expect("the checker's errors have places");
        self.report(error);
        node::invalid(span)
    }

    /// Runs work, and returns its diagnostics instead of reporting them.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Vec<Diagnostic>) {
        let reported = self.draft.diagnostics.len();
        (work(self), self.draft.diagnostics.split_off(reported))
    }

    /// As [`Self::attempt`], for work whose code is thrown away: the instances that it mentions do
    /// not count as used.
    pub fn speculate<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Vec<Diagnostic>) {
        let uses = self.draft.uses.len();
        let outcome = self.attempt(work);
        self.draft.uses.truncate(uses);
        outcome
    }

    /// Runs work whose result is kept for the whole program, so that its errors must outlast the
    /// round that happened to ask first.
    pub fn for_declaration<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (result, errors) = self.attempt(work);
        self.checker.diagnostics.extend(errors);
        result
    }

    /// Runs work, and adds a note to the first error that it reports.
    pub fn noting<T>(&mut self, note: &str, work: impl FnOnce(&mut Self) -> T) -> T {
        let (result, mut errors) = self.attempt(work);
        errors.iter_mut().take(1).for_each(|error| error.notes.push(note.to_owned()));
        self.draft.diagnostics.extend(errors);
        result
    }

    /// Runs work that recurses, and takes about `cost` times the stack of one expression. `None`
    /// if that would go too deep.
    pub fn nested<T>(
        &mut self,
        cost: usize,
        span: Span,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        if !self.may_go_deeper(span) {
            return None;
        }
        self.checker.depth += cost;
        let result = work(self);
        self.checker.depth -= cost;
        Some(result)
    }
}
