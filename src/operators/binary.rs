//! Infix operators: giving literals their types, and choosing the row.

use super::convert::{is_literal, narrows_to};
use super::{Builder, Form, Operand, Operators, errors};
use crate::rules::{Action, BinaryOp, Choice, Plan, Usage};
use crate::syntax::ast::Operator;
use crate::tree::{Expr, ExprKind};
use crate::types::Type;

impl Operators<'_> {
    /// Every infix operator, the short-circuit ones, `??` and `?:` included.
    pub fn binary(&mut self, operator: Operator<BinaryOp>, left: Operand, right: Operand) -> Expr {
        let builder = self.at(operator.span);
        match builder.resolve(operator.op, left, right) {
            Ok(operation) => builder.perform(operation),
            Err(result) => result,
        }
    }

    /// `a < b <= c`, which evaluates `b` once and `c` only if `a < b`.
    pub fn chain(&mut self, first: Operand, links: Vec<(Operator<BinaryOp>, Operand)>) -> Expr {
        let (span, count) = (first.span, links.len());
        let mut tests = Vec::with_capacity(count);
        let mut left = Some(first);
        for (operator, operand) in links {
            let (right, next) = if tests.len() + 1 == count {
                (operand, None)
            } else {
                self.at(operator.span).use_twice(operand)
            };
            let left = std::mem::replace(&mut left, next).expect("an operand before each link");
            let comparison = self.binary(operator, left, right);
            tests.push(self.truth(comparison));
        }
        self.at(span).all(tests)
    }
}

/// An infix operator whose meaning is settled.
pub(super) struct Operation {
    pub op: BinaryOp,
    pub choice: Choice<Plan>,
    pub left: Expr,
    pub right: Expr,
}

#[derive(Clone, Copy)]
pub enum Side {
    Left,
    Right,
}

impl Builder<'_> {
    /// Settles an operation. If there is none to perform, gives the expression that stands for it.
    pub(super) fn resolve(
        &mut self,
        op: BinaryOp,
        left: Operand,
        right: Operand,
    ) -> Result<Operation, Expr> {
        let spans = [left.span, right.span];
        let (left, right) = self.settle_operands(op, left, right);
        let left = self.narrow_beside(op, left, Side::Left, right.ty);
        let right = self.narrow_beside(op, right, Side::Right, left.ty);
        if self.is_unknown(&[left.ty, right.ty]) {
            return Err(self.failure([left, right]));
        }
        let mut operands = [left.ty, right.ty];
        if right.ty == Type::NEVER && self.rules.short_circuits(op) {
            // `x ?? panic(..)` has a value whenever it gets past the left side.
            operands[1] = self.types.present(left.ty).unwrap_or(left.ty);
        }
        if operands.contains(&Type::NEVER) {
            return Err(self.sequence([left, right], self.zero(Type::NEVER)));
        }
        let (rules, own) = (self.rules, super::own::defining(op));
        let Some(choice) = rules.choose(self.types, op, operands[0], operands[1]) else {
            let error = errors::no_infix_row(self.types, rules, op, self.span, operands, spans);
            let error = self.with_own_rows(error, own, &operands);
            self.report(errors::with_power_hint(error, &[&left, &right]));
            return Err(self.failure([left, right]));
        };
        let choice = match (choice, own) {
            // An `any` may hold a type whose own row gives something else. Only rows that the
            // file can see count, so that no other module changes the type of its code.
            (Choice::AtRunTime(_), Some(own))
                if op.has_compound_form()
                    && self.items.knows_operator(self.items.module_at(self.span), own) =>
            {
                Choice::AtRunTime(Type::ANY)
            }
            _ => choice,
        };
        if matches!(choice, Choice::Row(Plan { action: Action::Logic, .. })) {
            self.warn_of_test(left.ty, spans[0]);
            self.warn_of_test(right.ty, spans[1]);
        }
        let literals = [&left, &right].map(is_literal);
        self.record(self.span, Usage::Infix { rules, op, operands, literals, choice });
        Ok(Operation { op, choice, left, right }.with_lone_element_appended())
    }

    pub(super) fn perform(&mut self, Operation { op, choice, left, right }: Operation) -> Expr {
        match choice {
            Choice::Row(plan) => self.apply(plan, left, right),
            Choice::AtRunTime(result) => self.dispatch_infix(op, left, right, result),
        }
    }

    /// Types each literal in the light of the other operand.
    fn settle_operands(&mut self, op: BinaryOp, left: Operand, right: Operand) -> (Expr, Expr) {
        if matches!(left.form, Form::Integer(_)) && !matches!(right.form, Form::Integer(_)) {
            let right = self.settle(right, None);
            return (self.settle_beside(op, left, Side::Left, right.ty), right);
        }
        let left = self.settle(left, None);
        let right = self.settle_beside(op, right, Side::Right, left.ty);
        (left, right)
    }

    fn settle_beside(&mut self, op: BinaryOp, operand: Operand, side: Side, other: Type) -> Expr {
        let Form::Integer(value) = operand.form else { return self.settle(operand, None) };
        let followed = self.rules.literal_type_beside(self.types, value, other);
        let expected = followed.filter(|_| !op.is_shift()).or_else(|| {
            let inner = self.types.present(other).or(self.types.element(other))?;
            self.expects(op, side, inner, other).then_some(inner)
        });
        self.settle(operand, expected)
    }

    /// Makes a float literal an `f32` beside one, or beside an optional or array that can take it.
    fn narrow_beside(&mut self, op: BinaryOp, value: Expr, side: Side, other: Type) -> Expr {
        let inner = self.types.present(other).or(self.types.element(other));
        let follows = narrows_to(self.types, &value, inner.unwrap_or(other))
            && inner.map_or(self.rules.keeps_widths, |inner| self.expects(op, side, inner, other));
        if follows { self.coerce(value, Type::F32) } else { value }
    }

    /// Whether a row has a use for exactly the type `ty` on one side of an `other`.
    pub fn expects(&mut self, op: BinaryOp, side: Side, ty: Type, other: Type) -> bool {
        let (left, right) = match side {
            Side::Left => (ty, other),
            Side::Right => (other, ty),
        };
        let plan = self.rules.plan(self.types, op, left, right);
        plan.is_some_and(|plan| match plan.action {
            Action::Repeat | Action::Logic => false,
            // Some sets let these take any types, which says nothing in favor of an element's.
            Action::Concatenate | Action::Coalesce | Action::CompareParts => {
                self.types.element(other) != Some(ty)
            }
            _ => true,
        })
    }

    /// The middle operand of a chain, as the right of one link and the left of the next.
    fn use_twice(&mut self, operand: Operand) -> (Operand, Option<Operand>) {
        let span = operand.span;
        if let Form::Integer(value) = operand.form {
            return (operand, Some(Operand::integer(value, span)));
        }
        let value = self.settle(operand, None);
        if is_literal(&value) {
            return (Operand::value(value.clone(), span), Some(Operand::value(value, span)));
        }
        let (save, saved) = self.hold(value);
        let first = self.sequence([save], saved.clone());
        (Operand::value(first, span), Some(Operand::value(saved, span)))
    }
}

impl Operation {
    /// Spares `xs + [x]` its one-element array.
    fn with_lone_element_appended(mut self) -> Operation {
        if let Choice::Row(plan) = &mut self.choice
            && plan.action == Action::Concatenate
            && plan.right == self.right.ty
            && let ExprKind::Array(elements) = &mut self.right.kind
            && matches!(elements.as_slice(), [lone] if lone.ty != Type::NEVER)
        {
            self.right = elements.remove(0);
            (plan.action, plan.right) = (Action::Append, self.right.ty);
        }
        self
    }
}
