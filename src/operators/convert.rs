//! The conversions of assignment, the types of literals, and common types.

use super::{Builder, Form, Job, Operand, Operators, errors};
use crate::rules::Usage;
use crate::source::Span;
use crate::tree::{Expr, ExprKind};
use crate::types::{Type, TypeKind, Types};

impl Operators<'_> {
    /// A literal without a suffix: of the expected type, or its `T` for a `T?`, if it adapts to
    /// that, and otherwise an `int`.
    pub fn integer(&mut self, value: i128, expected: Option<Type>, span: Span) -> Expr {
        self.at(span).settle(Operand::integer(value, span), expected)
    }

    /// An operand whose use is still open. A literal is an `int`, which may yet adapt, if it can be.
    pub fn built(&mut self, operand: Operand) -> Expr {
        let is_large = matches!(operand.form, Form::Integer(value) if value > i64::MAX.into());
        self.at(operand.span).settle(operand, is_large.then_some(Type::UINT))
    }

    /// Converts as assignment does, or reports the mismatch at `span`.
    pub fn convert(&mut self, value: Expr, to: Type, span: Span) -> Expr {
        let builder = self.at(span);
        if builder.fits(&value, to) {
            if !is_literal(&value) {
                builder.record_conversion(value.ty, to, false);
            }
            return builder.coerce(value, to);
        }
        let error = errors::mismatch(builder.types, builder.rules, &value, to, span);
        builder.report(error);
        builder.sequence([value], builder.zero(to))
    }

    /// Whether [`Operators::convert`] would succeed.
    pub fn can_convert(&mut self, value: &Expr, to: Type) -> bool {
        self.at(value.span).fits(value, to)
    }
}

impl Builder<'_> {
    /// Makes an expression of an operand. Only an integer literal heeds `expected`.
    pub(super) fn settle(&mut self, operand: Operand, expected: Option<Type>) -> Expr {
        let value = match operand.form {
            Form::Value(value) => return value,
            Form::Text(pieces) => return self.text(pieces),
            Form::Integer(value) => value,
        };
        let adapted = |ty| self.rules.literal_type(self.types, value, ty);
        let literal = match expected.and_then(adapted).or_else(|| adapted(Type::INT)) {
            Some(ty) => self.literal(value, ty),
            None if self.is_unknown(expected.as_slice()) => self.zero(Type::ERROR),
            None => {
                self.report(errors::out_of_range(value, operand.span));
                self.zero(Type::ERROR)
            }
        };
        Expr { span: operand.span, ..literal }
    }

    pub fn literal(&self, value: i128, ty: Type) -> Expr {
        match ty {
            _ if ty.is_float() => self.node(ExprKind::Float(value as f64, value as f32), ty),
            _ => self.node(ExprKind::Integer(value as u64), ty),
        }
    }

    /// Keeps a literal that was the operand of something, as in `int(1)`, from adapting later.
    pub(super) fn seal(&self, value: Expr) -> Expr {
        if is_adaptable(&value) { self.sequence([], value) } else { value }
    }

    /// Notes a conversion for annotated output. One of a closure or a `null` only settles its type.
    pub(super) fn record_conversion(&mut self, from: Type, to: Type, is_cast: bool) {
        let is_closure = matches!(self.kind(from), TypeKind::Closure(_));
        if from != to && !is_closure && !self.types.is_partial(from) {
            self.record(self.span, Usage::Conversion { from, to, is_cast });
        }
    }

    /// Whether assignment takes `value` where a `to` is expected.
    pub(super) fn fits(&self, value: &Expr, to: Type) -> bool {
        let types = &*self.types;
        if self.rules.converts(types, value.ty, to) || self.is_unknown(&[value.ty, to]) {
            return true;
        }
        literal_value(value).is_some_and(|it| self.rules.literal_type(types, it, to).is_some())
            || narrows_to(types, value, to)
    }

    /// Performs a conversion that a row or [`Builder::fits`] has allowed.
    pub fn coerce(&mut self, value: Expr, to: Type) -> Expr {
        if value.ty == to || value.ty == Type::NEVER {
            return value;
        }
        if self.is_unknown(&[value.ty, to]) {
            return self.sequence([value], self.zero(to));
        }
        match self.kind(to) {
            TypeKind::Any => self.boxed(value),
            TypeKind::Optional(_) if value.ty == Type::NULL => match value.kind {
                ExprKind::Zero => self.zero(to),
                _ => self.sequence([value], self.zero(to)),
            },
            TypeKind::Optional(present) => {
                let value = self.coerce(value, present);
                self.node(ExprKind::Present(Box::new(value)), to)
            }
            _ if narrows_to(self.types, &value, to) => Expr { ty: to, ..value },
            _ if to.is_scalar() => match literal_value(&value) {
                Some(literal) if self.rules.literal_type(self.types, literal, to).is_some() => {
                    self.literal(literal, to)
                }
                _ => self.scalar(value, to),
            },
            _ => self.call_derived(Job::ConvertArray { from: value.ty, to }, vec![value]),
        }
    }

    fn boxed(&mut self, value: Expr) -> Expr {
        match self.kind(value.ty) {
            TypeKind::Closure(_) => {
                self.report(errors::generic_in_any(value.span));
                self.sequence([value], self.zero(Type::ANY))
            }
            // An `any` can be `null` by itself, and never holds another.
            TypeKind::Optional(Type::ANY) => {
                let (save, value) = self.hold(value);
                let (is_present, inner) = (self.is_present(value.clone()), self.payload(value));
                self.sequence([save], self.choose(is_present, inner, self.zero(Type::ANY)))
            }
            _ => {
                self.derived.note_boxed(value.ty);
                self.node(ExprKind::ToAny(Box::new(value)), Type::ANY)
            }
        }
    }

    /// Settles operands that stand side by side, so that literals may follow the others.
    pub fn settle_together(&mut self, operands: Vec<Operand>) -> Vec<Expr> {
        let leader = operands.iter().find_map(|operand| match &operand.form {
            Form::Value(value) if !matches!(value.ty, Type::NULL | Type::NEVER) => {
                Some(self.types.present(value.ty).unwrap_or(value.ty))
            }
            _ => None,
        });
        let settle = |operand: Operand| {
            let expected = match (&operand.form, leader) {
                (&Form::Integer(value), Some(leader)) => {
                    self.rules.literal_type_beside(self.types, value, leader)
                }
                _ => None,
            };
            self.settle(operand, expected)
        };
        operands.into_iter().map(settle).collect()
    }
}

pub(super) fn is_literal(value: &Expr) -> bool {
    matches!(value.kind, ExprKind::Integer(_) | ExprKind::Float(..))
}

/// The value of an integer literal that has not adapted to anything.
pub fn literal_value(value: &Expr) -> Option<i128> {
    match value.kind {
        ExprKind::Integer(bits) if value.ty == Type::INT => Some((bits as i64).into()),
        _ => None,
    }
}

/// Whether this is a literal that can still take another number type.
pub fn is_adaptable(value: &Expr) -> bool {
    is_literal(value) && matches!(value.ty, Type::INT | Type::FLOAT)
}

/// Whether this is a float literal that becomes an `f32` where a `to` is expected.
pub fn narrows_to(types: &Types, value: &Expr, to: Type) -> bool {
    match (types.present(to), &value.kind) {
        (Some(present), _) => narrows_to(types, value, present),
        (None, ExprKind::Float(_, narrow)) => {
            (value.ty, to) == (Type::FLOAT, Type::F32) && narrow.is_finite()
        }
        _ => false,
    }
}
