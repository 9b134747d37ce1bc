//! Operators, casts and conversions: from the rows of a rule set to the typed tree.
//!
//! Operands arrive checked, and are never `void`. An operand of type `Error` gives a result of that
//! type and no second diagnostic. A closure that is to become a function value has become one.
//!
//! May import: `abi`, `source`, `types`, `rules`, `diagnostic`, `syntax`, `tree`, `resolve`,
//! `instances`.

mod action;
mod binary;
mod builder;
mod cast;
mod contents;
mod convert;
pub mod errors;
mod format;
mod hints;
mod jobs;
mod own;
mod primitive;
mod show;
mod text;
mod unary;
mod update;

pub use binary::Side;
pub use builder::Builder;
pub use contents::{Nan, UNORDERED};
pub use convert::{is_adaptable, literal_value, narrows_to};
pub use jobs::{Derived, Job, Request};
pub use own::OwnRows;
pub use show::Quoting;

use crate::source::Span;
use crate::syntax::ast::Format;
use crate::tree::Expr;

/// The operators of one rule set. Make one wherever it is needed; it holds nothing of its own.
pub struct Operators<'b>(pub Builder<'b>);

impl<'b> Operators<'b> {
    fn at(&mut self, span: Span) -> &mut Builder<'b> {
        self.0.span = span;
        &mut self.0
    }
}

/// A checked operand, with the whole of its source text as the span.
pub struct Operand {
    form: Form,
    pub span: Span,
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
