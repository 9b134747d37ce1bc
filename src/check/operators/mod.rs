//! Operators, casts and conversions: from the rows of a rule set to the typed tree.
//!
//! Operands arrive checked, and are never `void`. An operand of type `Error` gives a result of that type and no second
//! diagnostic.

mod action;
mod binary;
mod builder;
mod cast;
mod convert;
mod errors;
mod hints;
mod primitive;
mod text;
mod unary;
mod update;

pub use super::derive::finish;
pub(super) use builder::Builder;

use super::derive::Derived;
use super::tree::{Expr, Function, FunctionId, LocalId, Mode};
use crate::diagnostic::Diagnostic;
use crate::rules::{RuleSet, Usage};
use crate::source::Span;
use crate::syntax::ast::Format;
use crate::types::{Type, Types};

/// What operators need from the rest of the checker.
pub trait Host {
    fn types(&self) -> &Types;
    fn types_mut(&mut self) -> &mut Types;
    fn operator_state(&mut self) -> &mut State;
    fn report(&mut self, diagnostic: Diagnostic);
    /// Notes the rule that the operator at `span` uses, in the function that is being checked.
    fn record(&mut self, span: Span, usage: Usage);
    /// A new unnamed local of the function that is being checked.
    fn temporary(&mut self, ty: Type, mode: Mode, span: Span) -> LocalId;
    /// The instance, and its result type, of the one `std` function of this name for arguments of
    /// exactly these types. A `&T` argument is given as `T`.
    fn library_function(
        &mut self,
        name: &str,
        arguments: &[Type],
        span: Span,
    ) -> (FunctionId, Type);
    /// An id for a function that [`finish`] will define.
    fn reserve_function(&mut self) -> FunctionId;
    /// A later definition replaces an earlier one.
    fn define_function(&mut self, id: FunctionId, function: Function);
    /// The function type of a `Closure` type, if the types of all its parameters are known.
    fn closure_signature(&mut self, closure: Type) -> Option<Type>;
    /// Whether `convert` would succeed.
    fn fits(&mut self, value: &Expr, to: Type) -> bool;
    /// As [`Operators::convert`], which it falls back on, but it also rebuilds a literal around
    /// converted parts and fills the gaps of a partly known type.
    fn convert(&mut self, value: Expr, to: Type, span: Span) -> Expr;
    /// Turns a closure into a value of a function type, or reports why it does not fit.
    fn closure_to_function(&mut self, closure: Expr, function: Type) -> Expr;
}

/// What operators remember across one program.
#[derive(Default)]
pub struct State {
    pub(super) derived: Derived,
}

/// The operators of one rule set. Make one wherever it is needed; it holds nothing of its own.
pub struct Operators<'h> {
    host: &'h mut dyn Host,
    rules: &'static RuleSet,
}

impl<'h> Operators<'h> {
    pub fn new(host: &'h mut dyn Host, rules: &'static RuleSet) -> Operators<'h> {
        Operators { host, rules }
    }

    fn at(&mut self, span: Span) -> Builder<'_> {
        Builder::new(self.host, self.rules, span)
    }
}

/// A checked operand, with the whole of its source text as the span.
pub struct Operand {
    form: Form,
    span: Span,
}

enum Form {
    Value(Expr),
    Integer(i128),
    Text(Vec<Piece>),
}

impl Operand {
    pub fn value(value: Expr, span: Span) -> Operand {
        Operand { form: Form::Value(value), span }
    }

    /// An integer literal without a suffix, negated or not, which has no type yet.
    pub fn integer(value: i128, span: Span) -> Operand {
        Operand { form: Form::Integer(value), span }
    }

    /// An f-string that is not built yet, so that it can be appended piece by piece.
    pub fn text(pieces: Vec<Piece>, span: Span) -> Operand {
        Operand { form: Form::Text(pieces), span }
    }
}

/// A part of an f-string.
pub enum Piece {
    Text(String),
    Field(Expr, Option<Format>),
}
