//! Variables: which are in scope, which a closure captures, and which are never read.

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::errors::{self, ReadOnly};
use super::names::{Closure, address};
use super::{Binding, BindingId, Meaning, Resolver, Role};
use crate::source::Span;
use crate::syntax::ast;
use crate::tree::Mode;

/// What an expression does with the variable that it names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mention {
    Read,
    Call,
    /// It assigns the whole, and does not look at the old value.
    Overwrite,
    Change,
}

struct OpenClosure {
    /// The bindings before this one are outside it.
    first: BindingId,
    captures: Vec<(BindingId, Span)>,
    captured: FxHashSet<BindingId>,
}

#[derive(Default)]
pub struct Scopes<'a> {
    visible: FxHashMap<&'a str, BindingId>,
    /// The variables of the open scopes, the innermost last.
    open: Vec<BindingId>,
    /// The name and the owner of each binding.
    origins: Vec<(&'a ast::Name, Span)>,
    closures: Vec<OpenClosure>,
    /// Names that were assigned without a declaration, which is reported only once.
    undeclared: FxHashSet<&'a str>,
    /// The label of each loop around this place, within the innermost closure.
    pub loops: Vec<Option<&'a ast::Name>>,
    /// The `f` of each `let f = |..| ..` around this place.
    pub closures_being_named: Vec<&'a str>,
}

impl<'a> Scopes<'a> {
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        let names = self.visible.values().map(|id| self.origins[id.0].0);
        names.filter(|name| !name.is_hidden()).map(|name| name.text.as_str())
    }
}

impl Binding {
    /// Why the variable cannot be changed, if it cannot.
    pub fn read_only(&self, is_captured: bool) -> Option<ReadOnly> {
        Some(match self.role {
            _ if is_captured => ReadOnly::Captured,
            _ if self.mode != Mode::Immutable => return None,
            Role::Declared => ReadOnly::Let,
            Role::Parameter => ReadOnly::Parameter,
            Role::Loop | Role::Matched => ReadOnly::Bound(self.copied_from),
        })
    }
}

impl<'a> Resolver<'a> {
    /// Runs `work` in a scope that covers `span`.
    pub(super) fn scoped(&mut self, span: Span, work: impl FnOnce(&mut Self)) {
        let outer = self.scopes.open.len();
        work(self);
        for id in self.scopes.open.split_off(outer).into_iter().rev() {
            let (binding, name) = (&mut self.names.bindings[id.0], self.scopes.origins[id.0].0);
            binding.scope_end = span.end;
            match binding.hides {
                Some(hidden) => self.scopes.visible.insert(&name.text, hidden),
                None => self.scopes.visible.remove(name.text.as_str()),
            };
        }
    }

    /// The id that the next variable will get.
    pub(super) fn next_binding(&self) -> BindingId {
        BindingId(self.names.bindings.len())
    }

    pub(super) fn declare(&mut self, name: &'a ast::Name, role: Role, mode: Mode) {
        let id = self.next_binding();
        let hides = self.scopes.visible.insert(&name.text, id);
        let binding = Binding {
            role,
            mode,
            copied_from: None,
            hides,
            scope_end: 0,
            is_read: false,
            is_called: false,
        };
        self.names.bindings.push(binding);
        self.names.declared.insert(address(name), id);
        self.scopes.origins.push((name, self.owner));
        self.scopes.open.push(id);
    }

    /// Declares a name in a pattern that may fail, whose first variable is `first`. Its
    /// alternatives share their variables.
    pub(super) fn declare_matched(&mut self, name: &'a ast::Name, mode: Mode, first: BindingId) {
        match self.scopes.visible.get(name.text.as_str()).filter(|&&id| id >= first) {
            Some(&shared) => drop(self.names.declared.insert(address(name), shared)),
            None => self.declare(name, Role::Matched, mode),
        }
    }

    pub(super) fn mention(&mut self, path: &'a ast::Path, mention: Mention) {
        let (name, is_plain) = (path.name.text.as_str(), path.qualifiers.is_empty());
        let meaning = match self.scopes.visible.get(name).copied().filter(|_| is_plain) {
            Some(id) => {
                self.mention_variable(id, path.name.span, mention);
                Meaning::Variable(id)
            }
            None if is_plain && self.scopes.undeclared.contains(name) => Meaning::Invalid,
            None if is_plain && self.assigns_undeclared(&path.name, mention) => Meaning::Invalid,
            None => self.item(path, mention == Mention::Call),
        };
        self.names.meanings.insert(address(path), meaning);
    }

    fn mention_variable(&mut self, id: BindingId, span: Span, mention: Mention) {
        let binding = &mut self.names.bindings[id.0];
        let is_captured = self.scopes.closures.last().is_some_and(|closure| id < closure.first);
        binding.is_read |= is_captured || matches!(mention, Mention::Read | Mention::Change);
        binding.is_called |= mention == Mention::Call;
        for closure in self.scopes.closures.iter_mut().rev().take_while(|it| id < it.first) {
            if closure.captured.insert(id) {
                closure.captures.push((id, span));
            }
        }
        if let (Mention::Overwrite | Mention::Change, Some(reason)) =
            (mention, binding.read_only(is_captured))
        {
            let error = errors::read_only(self.scopes.origins[id.0].0, reason, span);
            self.names.mistakes.entry(self.owner).or_default().writes.push(error);
        }
    }

    /// Reports `total = 0` as a missing `var`, and `sum += 1` too, though `std` has a `sum`.
    fn assigns_undeclared(&mut self, name: &'a ast::Name, mention: Mention) -> bool {
        let (items, from) = (self.items, self.context.module);
        if matches!(mention, Mention::Read | Mention::Call)
            || items.declaration_of(from, &name.text).is_some()
        {
            return false;
        }
        let searched = items.modules_in_scope(from);
        let hint = match items.value_named(&searched, from, &name.text) {
            Some(Meaning::Callable(found)) if !found.modules.is_empty() => None,
            None if mention == Mention::Overwrite => self.name_hint(&searched, &name.text),
            _ => return false,
        };
        if !self.explain_missing(&searched, name) && !self.may_be_declared(name) {
            let error = errors::unknown_name(name, false).maybe_hint(hint);
            self.report(error.hint(errors::declare_first(name)));
        }
        self.scopes.undeclared.insert(&name.text)
    }

    pub(super) fn closure(&mut self, syntax: &'a ast::Closure, span: Span) {
        let signature = self.signature(&syntax.parameters, syntax.result.as_ref());
        let (captures, captured) = Default::default();
        self.scopes.closures.push(OpenClosure { first: self.next_binding(), captures, captured });
        let (owner, loops) =
            (mem::replace(&mut self.owner, span), mem::take(&mut self.scopes.loops));
        self.with_parameters(&syntax.parameters, syntax.body.span, |this| this.expr(&syntax.body));
        (self.owner, self.scopes.loops) = (owner, loops);
        let captures = self.scopes.closures.pop().expect("it was pushed above").captures;
        self.names.closures.insert(address(syntax), Closure { signature, captures });
    }

    pub(super) fn with_parameters(
        &mut self,
        parameters: &'a [ast::Parameter],
        span: Span,
        body: impl FnOnce(&mut Self),
    ) {
        self.scoped(span, |this| {
            for parameter in parameters {
                let mode = match parameter.mode {
                    ast::ParameterMode::Plain => Mode::Immutable,
                    ast::ParameterMode::Mutable => Mode::Mutable,
                    ast::ParameterMode::InOut => Mode::InOut,
                };
                this.declare(&parameter.name, Role::Parameter, mode);
            }
            body(this);
        });
    }

    pub(super) fn warn_of_unused_variables(&mut self) {
        for (binding, &(name, owner)) in self.names.bindings.iter().zip(&self.scopes.origins) {
            let is_used = binding.is_read || binding.is_called || name.text.starts_with('_');
            if binding.role == Role::Declared && !is_used && !self.has_syntax_error {
                self.names.mistakes.entry(owner).or_default().unused.push(errors::unused(name));
            }
        }
    }
}
