//! The conversions of assignment, the types of literals, and common types.

use super::{Builder, Form, Operand, Operators, errors};
use crate::check::derive::Job;
use crate::check::tree::{Expr, ExprKind};
use crate::rules::Usage;
use crate::source::Span;
use crate::types::{Type, TypeKind};

impl Operators<'_> {
    /// A literal without a suffix: of the expected type, or its `T` for a `T?`, if it adapts to
    /// that, and otherwise an `int`.
    pub fn integer(&mut self, value: i128, expected: Option<Type>, span: Span) -> Expr {
        self.at(span).settle(Operand::integer(value, span), expected)
    }

    /// Converts as assignment does, or reports the mismatch at `span`.
    pub fn convert(&mut self, value: Expr, to: Type, span: Span) -> Expr {
        let mut builder = self.at(span);
        if builder.fits(&value, to) {
            if !is_literal(&value) {
                builder.record_conversion(value.ty, to, false);
            }
            return builder.coerce(value, to);
        }
        let error = errors::mismatch(builder.types(), builder.rules, &value, to, span);
        builder.host.report(error);
        builder.sequence([value], builder.zero(to))
    }

    /// Whether [`Operators::convert`] would succeed. Here any closure fits any function type.
    pub fn can_convert(&mut self, value: &Expr, to: Type) -> bool {
        self.at(value.span).fits(value, to)
    }

    /// The common type of two types, such as those of two `return`s.
    pub fn common_type(&mut self, first: Type, second: Type) -> Option<Type> {
        self.rules.common_type(self.host.types_mut(), first, second)
    }

    /// Converts branches or elements to their common type, which it returns too: `Never` if none
    /// of them yields, and `Error` after a mismatch.
    pub fn unify(&mut self, operands: Vec<Operand>) -> (Type, Vec<Expr>) {
        let spans: Vec<Span> = operands.iter().map(|operand| operand.span).collect();
        let Some(&span) = spans.first() else { return (Type::NEVER, Vec::new()) };
        let mut builder = self.at(span);
        let values = builder.settle_together(operands);
        if values.iter().any(|value| builder.is_unknown(&[value.ty])) {
            return (Type::ERROR, values);
        }
        let Some(ty) = builder.common_type_of(&values) else {
            let [first, second] = builder.first_clash(&values).map(|i| (values[i].ty, spans[i]));
            let error = errors::no_common_type(builder.types(), builder.rules, first, second);
            builder.host.report(error);
            return (Type::ERROR, values);
        };
        let converted = values.into_iter().zip(spans);
        (ty, converted.map(|(value, span)| self.host.convert(value, ty, span)).collect())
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
        let adapted = |ty| self.rules.literal_type(self.types(), value, ty);
        let literal = match expected.and_then(adapted).or_else(|| adapted(Type::INT)) {
            Some(ty) => self.literal(value, ty),
            None if self.is_unknown(expected.as_slice()) => self.zero(Type::ERROR),
            None => {
                self.host.report(errors::out_of_range(value, operand.span));
                self.zero(Type::ERROR)
            }
        };
        Expr { span: operand.span, ..literal }
    }

    pub(super) fn literal(&self, value: i128, ty: Type) -> Expr {
        match ty {
            Type::FLOAT => self.node(ExprKind::Float(value as f64), ty),
            _ => self.node(ExprKind::Integer(value as u64), ty),
        }
    }

    /// Keeps a literal that was the operand of something, as in `int(1)`, from adapting later.
    pub(super) fn seal(&self, value: Expr) -> Expr {
        if literal_value(&value).is_some() { self.sequence([], value) } else { value }
    }

    /// Notes a conversion for annotated output. One of a closure or a `null` only settles its type.
    pub(super) fn record_conversion(&mut self, from: Type, to: Type, is_cast: bool) {
        let is_closure = matches!(self.kind(from), TypeKind::Closure(_));
        if from != to && !is_closure && !self.types().is_partial(from) {
            self.host.record(self.span, Usage::Conversion { from, to, is_cast });
        }
    }

    /// Whether assignment takes `value` where a `to` is expected.
    pub(super) fn fits(&self, value: &Expr, to: Type) -> bool {
        let types = self.types();
        if self.rules.converts(types, value.ty, to) || self.is_unknown(&[value.ty, to]) {
            return true;
        }
        if let Some(literal) = literal_value(value) {
            return self.rules.literal_type(types, literal, to).is_some();
        }
        match (types.kind(value.ty), types.kind(to)) {
            (TypeKind::Closure(_), &TypeKind::Optional(present)) => self.fits(value, present),
            (TypeKind::Closure(_), TypeKind::Function(..)) => true,
            _ => false,
        }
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
            TypeKind::Function(..) => self.host.closure_to_function(value, to),
            _ if to.is_scalar() => match literal_value(&value) {
                Some(literal) if self.rules.literal_type(self.types(), literal, to).is_some() => {
                    self.literal(literal, to)
                }
                _ => self.scalar(value, to),
            },
            _ => self.call_derived(Job::ConvertArray { from: value.ty, to }, vec![value]),
        }
    }

    fn boxed(&mut self, value: Expr) -> Expr {
        match self.kind(value.ty) {
            TypeKind::Closure(_) => match self.host.closure_signature(value.ty) {
                Some(function) => {
                    let value = self.host.closure_to_function(value, function);
                    self.coerce(value, Type::ANY)
                }
                None => {
                    self.host.report(errors::generic_in_any(value.span));
                    self.sequence([value], self.zero(Type::ANY))
                }
            },
            // An `any` can be `null` by itself, and never holds another.
            TypeKind::Optional(Type::ANY) => {
                let (save, value) = self.hold(value);
                let (is_present, inner) = (self.is_present(value.clone()), self.payload(value));
                self.sequence([save], self.choose(is_present, inner, self.zero(Type::ANY)))
            }
            _ => {
                self.host.operator_state().derived.note_boxed(value.ty);
                self.node(ExprKind::ToAny(Box::new(value)), Type::ANY)
            }
        }
    }

    /// Settles operands that stand side by side, so that literals may follow the others.
    fn settle_together(&mut self, operands: Vec<Operand>) -> Vec<Expr> {
        let leader = operands.iter().find_map(|operand| match &operand.form {
            Form::Value(value) if !matches!(value.ty, Type::NULL | Type::NEVER) => {
                Some(self.types().present(value.ty).unwrap_or(value.ty))
            }
            _ => None,
        });
        let settle = |operand: Operand| {
            let expected = match (&operand.form, leader) {
                (&Form::Integer(value), Some(leader)) => {
                    self.rules.literal_type_beside(self.types(), value, leader)
                }
                _ => None,
            };
            self.settle(operand, expected)
        };
        operands.into_iter().map(settle).collect()
    }

    /// The type of one of the values, or its optional, that all the others convert to.
    fn common_type_of(&mut self, values: &[Expr]) -> Option<Type> {
        let first = values[0].ty;
        if values.iter().all(|value| value.ty == first) {
            return Some(first);
        }
        let mut candidates: Vec<Type> = values.iter().map(|value| value.ty).collect();
        candidates.dedup();
        for candidate in &mut candidates {
            if let TypeKind::Closure(_) = self.types().kind(*candidate) {
                *candidate = self.host.closure_signature(*candidate).unwrap_or(*candidate);
            }
        }
        candidates.sort_unstable();
        candidates.dedup();
        let has_optional = |ty| ty == Type::NULL || self.types().present(ty).is_some();
        if candidates.iter().copied().any(has_optional) {
            for index in 0..candidates.len() {
                candidates.push(self.host.types_mut().optional(candidates[index]));
            }
        }
        candidates.extend(self.rules.mixes_to_any.then_some(Type::ANY));
        candidates.into_iter().find(|&ty| values.iter().all(|value| self.joins(value, ty)))
    }

    /// Whether `value` converts to `ty`. Nothing is expected here, so a bare literal does not adapt.
    fn joins(&mut self, value: &Expr, ty: Type) -> bool {
        match literal_value(value) {
            Some(_) => self.rules.converts(self.types(), value.ty, ty),
            None => self.host.fits(value, ty),
        }
    }

    /// The positions of two values to blame for having no common type.
    fn first_clash(&mut self, values: &[Expr]) -> [usize; 2] {
        let is_telling = |value: &Expr| !matches!(value.ty, Type::NEVER | Type::NULL);
        let first = values.iter().position(is_telling).unwrap_or(0);
        let mut common = values[first].ty;
        let second = values.iter().position(|value| {
            let joined = self.rules.common_type(self.host.types_mut(), common, value.ty);
            common = joined.unwrap_or(common);
            joined.is_none() && !self.joins(value, common)
        });
        [first, second.unwrap_or(values.len() - 1)]
    }
}

pub(super) fn is_literal(value: &Expr) -> bool {
    matches!(value.kind, ExprKind::Integer(_) | ExprKind::Float(..))
}

/// The value of an integer literal that has not adapted to anything.
pub(super) fn literal_value(value: &Expr) -> Option<i128> {
    match value.kind {
        ExprKind::Integer(bits) if value.ty == Type::INT => Some((bits as i64).into()),
        _ => None,
    }
}
