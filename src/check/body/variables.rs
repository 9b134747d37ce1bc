//! The variables in scope.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::stores::Open;
use crate::check::checker::Checker;
use crate::check::index::Symbol;
use crate::check::operators::Host;
use crate::check::tree::{Expr, Local, LocalId, Mode};
use crate::check::{errors, node};
use crate::source::Span;
use crate::syntax::ast;
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariableId(usize);

/// How a variable came to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// By `let` or `var`.
    Declared,
    Parameter,
    /// By a loop.
    Bound,
    /// By the pattern of an arm or a condition.
    Matched,
    /// The field at this position of the closure that `local` holds.
    Captured(usize),
}

pub struct Variable<'a> {
    pub name: &'a ast::Name,
    pub local: LocalId,
    pub ty: Type,
    pub mode: Mode,
    pub role: Role,
    pub is_used: bool,
    pub open: Option<Open>,
}

#[derive(Default)]
pub struct Variables<'a> {
    pub all: Vec<Variable<'a>>,
    /// For a name that a pattern gave to the value of an optional, by its place: that optional.
    pub optionals: FxHashMap<Span, &'a ast::Expr>,
    visible: FxHashMap<&'a str, VariableId>,
    /// The variables of the open scopes, each with the one that it hides.
    shadowed: Vec<(VariableId, Option<VariableId>)>,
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
    pub fn find(&self, name: &str) -> Option<VariableId> {
        self.visible.get(name).copied()
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.visible.keys().copied()
    }

    pub fn add(&mut self, variable: Variable<'a>) -> VariableId {
        let id = VariableId(self.all.len());
        self.shadowed.push((id, self.visible.insert(&variable.name.text, id)));
        self.all.push(variable);
        id
    }
}

impl<'a> Checker<'a> {
    /// Runs `work` in a scope that covers `span`.
    pub fn scoped<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.body.variables.shadowed.len();
        let result = work(self);
        for (id, hidden) in self.body.variables.shadowed.split_off(outer).into_iter().rev() {
            let variables = &mut self.body.variables;
            let Variable { name, ty, role, .. } = variables[id];
            match hidden {
                Some(hidden) => variables.visible.insert(&name.text, hidden),
                None => variables.visible.remove(name.text.as_str()),
            };
            if !matches!(role, Role::Captured(_)) {
                self.record_definition(name, Symbol::Variable { scope_end: span.end }, Some(ty));
            }
        }
        result
    }

    pub fn declare(&mut self, name: &'a ast::Name, ty: Type, mode: Mode, role: Role) -> VariableId {
        let local = Local { name: Some(name.text.clone()), ty, mode, span: name.span };
        let local = self.body.add_local(local);
        let variable = Variable { name, local, ty, mode, role, is_used: false, open: None };
        self.body.variables.add(variable)
    }

    /// Notes that `span` names a variable whose value matters there.
    pub fn use_variable(&mut self, id: VariableId, span: Span) {
        self.body.variables[id].is_used = true;
        self.mention_variable(id, span);
        if self.body.flow.may_be_unassigned(id) && !self.body.has_syntax_error {
            self.report(errors::unassigned(self.body.variables[id].name, span));
            self.body.flow.assign(id);
        }
    }

    pub fn mention_variable(&mut self, id: VariableId, span: Span) {
        let Variable { name, ty, .. } = self.body.variables[id];
        self.record_name(span, name.span, Symbol::Variable { scope_end: 0 }, Some(ty));
    }

    pub fn read_variable(&mut self, id: VariableId, span: Span) -> Expr {
        self.use_variable(id, span);
        let Variable { local, ty, role, .. } = self.body.variables[id];
        let whole = node::local(local, self.body.locals[local.0 as usize].ty, span);
        match role {
            Role::Captured(index) => node::field(whole, index, ty, span),
            _ => whole,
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
