//! What every name means, for editors.

use super::Goal;
use super::checker::Checker;
use super::instances::Reached;
use crate::source::Span;
use crate::syntax::ast;
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// At its declaration, `scope_end` is the offset up to which it is visible.
    Variable {
        scope_end: u32,
    },
    Function,
    Constant,
    Type,
    Field,
    Variant,
    /// What follows a dot, be it known or not. The occurrence has the type of the receiver.
    Member,
}

#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub span: Span,
    /// The name in the declaration. At the declaration itself, that is `span`.
    pub definition: Span,
    pub symbol: Symbol,
    pub ty: Option<Type>,
}

pub struct Index {}

impl Index {
    pub(super) fn new(_checker: Checker, _reached: &Reached) -> Index {
        Index {}
    }
}

impl Checker<'_> {
    pub(super) fn record_name(
        &mut self,
        span: Span,
        definition: Span,
        symbol: Symbol,
        ty: Option<Type>,
    ) {
        if self.goal == Goal::Editor && !self.items.is_library(span) {
            self.body.occurrences.push(Occurrence { span, definition, symbol, ty });
        }
    }

    pub(super) fn record_definition(&mut self, name: &ast::Name, symbol: Symbol, ty: Option<Type>) {
        self.record_name(name.span, name.span, symbol, ty);
    }

    pub(super) fn record_member(&mut self, name: &ast::Name, receiver: Type) {
        self.record_name(name.span, name.span, Symbol::Member, Some(receiver));
    }
}
