//! The variables of one round: the type and the local of each binding.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::Body;
use super::stores::Open;
use crate::check::errors;
use crate::resolve::index::Symbol;
use crate::resolve::{BindingId, Names};
use crate::source::Span;
use crate::syntax::ast;
use crate::tree::{Expr, LocalId, Mode, node};
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariableId(usize);

pub struct Variable<'a> {
    pub name: &'a ast::Name,
    pub binding: BindingId,
    pub local: LocalId,
    pub ty: Type,
    /// For a capture, its position in the closure that `local` holds.
    pub captured: Option<usize>,
    pub open: Option<Open>,
}

#[derive(Default)]
pub struct Variables<'a> {
    pub all: Vec<Variable<'a>>,
    by_binding: FxHashMap<BindingId, VariableId>,
    /// The collections of loops that `&` would not let change: strings, iterators and a map's keys.
    pub sealed_sources: Vec<Span>,
}

impl<'a> Index<VariableId> for Variables<'a> {
    type Output = Variable<'a>;

    fn index(&self, id: VariableId) -> &Variable<'a> {
        &self.all[id.0]
    }
}

impl IndexMut<VariableId> for Variables<'_> {
    fn index_mut(&mut self, id: VariableId) -> &mut Self::Output {
        &mut self.all[id.0]
    }
}

impl<'a> Variables<'a> {
    /// A name in a pattern that turned out to be a variant has no variable, and hides none.
    pub fn find(&self, binding: BindingId, names: &Names) -> Option<VariableId> {
        let mut candidates = std::iter::successors(Some(binding), |&it| names.binding(it).hides);
        candidates.find_map(|binding| self.by_binding.get(&binding).copied())
    }

    pub fn add(&mut self, variable: Variable<'a>) -> VariableId {
        let id = VariableId(self.all.len());
        self.by_binding.insert(variable.binding, id);
        self.all.push(variable);
        id
    }
}

impl<'a> Body<'_, 'a> {
    /// Gives a type and a local to the variable that `name` declares.
    pub fn declare(&mut self, name: &'a ast::Name, ty: Type) -> VariableId {
        let binding = self.names.declared_by(name);
        let mode = self.names.binding(binding).mode;
        let local =
            self.draft.add_local((!name.is_hidden()).then_some(&name.text), ty, mode, name.span);
        self.variables.add(Variable { name, binding, local, ty, captured: None, open: None })
    }

    /// Tells editors the final type and the scope of each variable.
    pub fn record_variables(&mut self) {
        for at in 0..self.variables.all.len() {
            if let Variable { name, binding, ty, captured: None, .. } = self.variables.all[at]
                && !name.is_hidden()
            {
                let scope_end = self.names.binding(binding).scope_end;
                self.record_definition(name, Symbol::Variable { scope_end }, Some(ty));
            }
        }
    }

    /// Notes that `span` names a variable whose value matters there.
    pub fn use_variable(&mut self, id: VariableId, span: Span) {
        self.mention_variable(id, span);
        if self.flow.may_be_unassigned(id) && !self.has_syntax_error {
            self.report(errors::unassigned(self.variables[id].name, span));
            self.flow.assign(id);
        }
    }

    pub fn mention_variable(&mut self, id: VariableId, span: Span) {
        let Variable { name, ty, .. } = self.variables[id];
        if !name.is_hidden() {
            self.record_name(span, name.span, Symbol::Variable { scope_end: 0 }, Some(ty));
        }
    }

    pub fn read_variable(&mut self, id: VariableId, span: Span) -> Expr {
        self.use_variable(id, span);
        let Variable { local, ty, captured, .. } = self.variables[id];
        let whole = node::local(local, self.draft.locals[local.0 as usize].ty, span);
        match captured {
            Some(index) => node::field(whole, index, ty, span),
            None => whole,
        }
    }

    /// Keeps `value` in a new temporary, and gives the expression that reads it.
    pub fn hold(&mut self, value: Expr, statements: &mut Vec<Expr>) -> Expr {
        let (ty, span) = (value.ty, value.span);
        let local = self.temporary(ty, Mode::Immutable, span);
        statements.push(node::bind(local, value, span));
        node::local(local, ty, span)
    }
}
