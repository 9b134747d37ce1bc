//! The warning for narrow arithmetic that may wrap before it is widened, as `data[i] * 100` does in
//! `total += data[i] * 100`. The wide type shows that its writer expected the whole value.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::Body;
use super::operation::{Term, integer_literal};
use crate::check::errors;
use crate::rules::{BinaryOp, Choice, Usage};
use crate::source::Span;
use crate::syntax::ast::{self, Operator};
use crate::tree::{Expr, ExprKind, Primitive};
use crate::types::Type;

type Values = RangeInclusive<i128>;

/// An operation whose exact result may not fit its type.
#[derive(Clone, Copy)]
pub struct Wrap<'a> {
    operator: Operator<BinaryOp>,
    operands: [&'a ast::Expr; 2],
    ty: Type,
}

/// What is known of the result of an operation on integers of under 64 bits.
#[derive(Clone)]
struct Narrow<'a> {
    values: Values,
    /// The first operation in it that may wrap and so change this result.
    wrap: Option<Wrap<'a>>,
}

/// The narrow operations of one function, by the place of their operators.
#[derive(Default)]
pub struct NarrowOperations<'a>(FxHashMap<Span, Narrow<'a>>);

impl<'a> NarrowOperations<'a> {
    /// Records `result`, which `operator` has made of the `operands`.
    pub fn note(
        &mut self,
        result: &Expr,
        operator: Operator<BinaryOp>,
        operands: [&'a ast::Expr; 2],
    ) {
        let ExprKind::Binary(primitive, left, right) = &result.kind else { return };
        let Some(limits) = result.ty.range().filter(|_| result.ty.is_narrow()) else { return };
        let (Some(first), Some(second)) = (self.of(left), self.of(right)) else { return };
        let exact = exact_values(*primitive, &first.values, &second.values);
        let exact = exact.unwrap_or(limits.clone());
        let fits = is_within(&exact, &limits);
        let is_offset = is_offset(*primitive, left, right);
        let own = Wrap { operator, operands, ty: result.ty };
        let wrap = match keeps_high_bits(*primitive, left, right) {
            true => first.wrap.or(second.wrap).or((!fits && !is_offset).then_some(own)),
            false => None,
        };
        let values = match fits || is_offset {
            true => *exact.start().max(limits.start())..=*exact.end().min(limits.end()),
            false => limits,
        };
        self.0.insert(result.span, Narrow { values, wrap });
    }

    /// A cast says that its writer knows the type of the operand.
    pub fn accept(&mut self, operand: &Expr) {
        self.0.remove(&operand.span);
    }

    fn of(&self, value: &Expr) -> Option<Narrow<'a>> {
        let limits = value.ty.range()?;
        let values = match &value.kind {
            ExprKind::Binary(..) if let Some(known) = self.0.get(&value.span) => {
                return Some(known.clone());
            }
            &ExprKind::Integer(bits) => {
                let value = if value.ty.is_signed() { (bits as i64).into() } else { bits.into() };
                value..=value
            }
            ExprKind::Block(parts) if let [only] = &parts[..] => return self.of(only),
            ExprKind::Convert(inner) => {
                let values = self.of(inner).map(|it| it.values);
                values.filter(|it| is_within(it, &limits)).unwrap_or(limits)
            }
            _ => limits,
        };
        Some(Narrow { values, wrap: None })
    }

    fn wrap_in(&self, value: &Expr) -> Option<Wrap<'a>> {
        self.0.get(&value.span).filter(|_| matches!(value.kind, ExprKind::Binary(..)))?.wrap
    }

    pub fn wrap_of(&self, term: &Term) -> Option<Wrap<'a>> {
        let Term::Value(value, _) = term else { return None };
        self.wrap_in(value)
    }
}

fn is_within(values: &Values, limits: &Values) -> bool {
    limits.contains(values.start()) && limits.contains(values.end())
}

/// The results that an operation would have if no type limited them, if that is easy to tell.
fn exact_values(primitive: Primitive, left: &Values, right: &Values) -> Option<Values> {
    use Primitive::*;
    let corners = |right: &Values, apply: fn(i128, i128) -> i128| {
        let results =
            [left.start(), left.end()].map(|&a| [right.start(), right.end()].map(|&b| apply(a, b)));
        let results = results.as_flattened().iter().copied();
        Some(results.clone().min()?..=results.max()?)
    };
    let counts = *right.start().clamp(&0, &64)..=*right.end().clamp(&0, &64);
    let natural_ends = [left, right].map(|it| (*it.start() >= 0).then_some(*it.end()));
    match primitive {
        Add => corners(right, |a, b| a + b),
        Subtract => corners(right, |a, b| a - b),
        Multiply => corners(right, |a, b| a * b),
        ShiftLeft => corners(&counts, |a, b| a << b),
        SignedShiftRight | UnsignedShiftRight => corners(&counts, |a, b| a >> b),
        SignedDivide | UnsignedDivide if *right.start() > 0 => corners(right, |a, b| a / b),
        UnsignedRemainder => Some(0..=right.end() - 1),
        SignedRemainder if *right.start() > 0 => Some(1 - right.end()..=right.end() - 1),
        And => Some(0..=natural_ends.into_iter().flatten().min()?),
        Or | Xor => {
            let greatest = natural_ends[0]?.max(natural_ends[1]?) as u128;
            Some(0..=(greatest + 1).next_power_of_two() as i128 - 1)
        }
        _ => None,
    }
}

/// Whether this moves a value by a constant in one of the two ways that hardly ever wrap:
/// `digit - 48` on any type, or `i + 1` on one of 32 bits.
fn is_offset(primitive: Primitive, left: &Expr, right: &Expr) -> bool {
    match primitive {
        Primitive::Subtract => is_constant(right),
        Primitive::Add => left.ty.bits() == 32 && (is_constant(left) || is_constant(right)),
        _ => false,
    }
}

fn is_constant(value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Convert(inner) => is_constant(inner),
        ExprKind::Block(parts) => matches!(&parts[..], [only] if is_constant(only)),
        kind => matches!(kind, ExprKind::Integer(_) | ExprKind::Constant(_)),
    }
}

/// Whether the operation is one of counting or packing, which wants the bits that a wrap loses. A
/// mask, a rotation and the steps of a hash drop them on purpose.
fn keeps_high_bits(primitive: Primitive, left: &Expr, right: &Expr) -> bool {
    use Primitive::*;
    let shifts_right =
        |it: &Expr| matches!(it.kind, ExprKind::Binary(SignedShiftRight | UnsignedShiftRight, ..));
    match primitive {
        Or => !shifts_right(left) && !shifts_right(right),
        // Another warning is about a shift that loses every bit.
        ShiftLeft => !matches!(right.kind, ExprKind::Integer(it) if it >= left.ty.bits().into()),
        _ => matches!(primitive, Add | Subtract | Multiply | SignedDivide | UnsignedDivide),
    }
}

impl<'a> Body<'_, 'a> {
    /// For a value that assignment is about to convert.
    pub fn warn_of_wrap_before_conversion(&mut self, value: &Expr, to: Type) {
        if let Some(wrap) = self.narrow.wrap_in(value) {
            self.warn_of_wrap(wrap, self.without_optionals(to));
        }
    }

    /// Runs `apply`, which puts an infix operator between each two operands with these `wraps`.
    pub fn watching_wraps<T>(
        &mut self,
        wraps: &[Option<Wrap<'a>>],
        apply: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let earlier = self.draft.usages.len();
        let result = apply(self);
        if wraps.iter().all(Option::is_none) {
            return result;
        }
        let choices = self.draft.usages[earlier..].iter().filter_map(|(_, usage)| match usage {
            Usage::Infix { choice, .. } => Some(*choice),
            _ => None,
        });
        for (choice, pair) in choices.collect::<Vec<_>>().into_iter().zip(wraps.windows(2)) {
            let Choice::Row(plan) = choice else { continue };
            // A count is no part of the result, whatever type it is given.
            let right = pair[1].filter(|_| !plan.op.is_shift());
            for (wrap, to) in [(pair[0], plan.left), (right, plan.right)] {
                wrap.into_iter().for_each(|wrap| self.warn_of_wrap(wrap, to));
            }
        }
        result
    }

    fn warn_of_wrap(&mut self, Wrap { operator, operands, ty }: Wrap, to: Type) {
        let is_wider = to.is_float() || to.is_integer() && to.bits() > ty.bits();
        // An unsigned type has no room for a difference below zero, however wide it is.
        let has_room = to.is_float() || to.is_signed() || operator.op != BinaryOp::Subtract;
        if is_wider && has_room {
            let cast = if to.is_float() { Type::INT } else { to };
            let [ty, to, cast] = [ty, to, cast].map(|it| self.types.name(it));
            let side = integer_literal(operands[0]).is_some().into();
            self.report(errors::wraps_before_widening(operator, operands, side, [&ty, &to, &cast]));
        }
    }
}
