//! Prefix operators, and truth.

use super::{Builder, Job, Operators, errors};
use crate::rules::{Choice, UnaryAction, UnaryOp, UnaryPlan, Usage};
use crate::source::Span;
use crate::syntax::ast::{Operator, Overloaded};
use crate::tree::{Expr, ExprKind};
use crate::types::{Type, TypeKind, map};

impl Operators<'_> {
    /// `span` is that of the operand.
    pub fn unary(&mut self, operator: Operator<UnaryOp>, operand: Expr, span: Span) -> Expr {
        let (rules, op, ty) = (self.0.rules, operator.op, operand.ty);
        let builder = self.at(operator.span);
        if builder.is_unknown(&[ty]) {
            return builder.failure([operand]);
        }
        if ty == Type::NEVER {
            return operand;
        }
        let Some(choice) = rules.choose_unary(builder.types, op, ty) else {
            let error = errors::no_prefix_row(builder.types, rules, operator, ty, span);
            let own = (op == UnaryOp::Negate).then_some(Overloaded::Negate);
            builder.report(builder.with_own_rows(error, own, &[ty]));
            return builder.failure([operand]);
        };
        builder.record(operator.span, Usage::Prefix { rules, op, operand: ty, choice });
        if matches!(choice, Choice::Row(UnaryPlan { action: UnaryAction::IsFalse, .. })) {
            builder.warn_of_test(ty, span);
        }
        match choice {
            Choice::Row(plan) => builder.apply_unary(plan, operand),
            Choice::AtRunTime(result) => {
                builder.call_derived(Job::Prefix { rules, op, result }, vec![operand])
            }
        }
    }

    /// The `bool` that a condition tests.
    pub fn truth(&mut self, value: Expr) -> Expr {
        self.warn_of_condition(&value);
        self.at(value.span).truth(value)
    }

    pub fn warn_of_condition(&mut self, value: &Expr) {
        self.at(value.span).warn_of_test(value.ty, value.span);
    }
}

impl Builder<'_> {
    /// For a value whose truth the user's code tests.
    pub(super) fn warn_of_test(&mut self, ty: Type, span: Span) {
        let warning = errors::always_true(self.types, ty, span);
        if let Some(warning) = warning.or_else(|| errors::tests_presence(self.types, ty, span)) {
            self.report(warning);
        }
    }

    pub fn apply_unary(&mut self, plan: UnaryPlan, operand: Expr) -> Expr {
        let operand = self.coerce(operand, plan.operand);
        match plan.action {
            UnaryAction::Apply(_) => match plan.primitive() {
                Some(primitive) => {
                    self.node(ExprKind::Unary(primitive, Box::new(operand)), plan.result)
                }
                None => self.seal(operand),
            },
            UnaryAction::IsFalse => {
                let truth = self.truth(operand);
                self.not(truth)
            }
            UnaryAction::IsNull => self.is_null(operand),
            UnaryAction::IsNotNull => self.is_not_null(operand),
            UnaryAction::Unwrap => self.unwrap(operand),
            UnaryAction::Size => self.size(operand),
            UnaryAction::Own => unreachable!("the checker makes the call"),
        }
    }

    pub fn truth(&mut self, value: Expr) -> Expr {
        match self.kind(value.ty) {
            TypeKind::Bool | TypeKind::Never => value,
            _ if value.ty.is_scalar() => self.is_nonzero(value),
            _ if self.is_unknown(&[value.ty]) => self.sequence([value], self.bool(true)),
            TypeKind::CPointer => self.is_nonzero(self.scalar(value, Type::UINT)),
            TypeKind::String | TypeKind::Array(_) | TypeKind::Map(..) => {
                self.is_nonzero(self.size(value))
            }
            TypeKind::Any => self.call_derived(Job::Truth, vec![value]),
            _ => self.is_not_null(value),
        }
    }

    pub fn is_not_null(&mut self, value: Expr) -> Expr {
        match self.kind(value.ty) {
            TypeKind::Optional(_) => self.is_present(value),
            TypeKind::Any => self.call_derived(Job::IsNotNull, vec![value]),
            kind => self.sequence([value], self.bool(kind != TypeKind::Null)),
        }
    }

    pub fn is_null(&mut self, value: Expr) -> Expr {
        let is_not_null = self.is_not_null(value);
        self.not(is_not_null)
    }

    fn unwrap(&mut self, value: Expr) -> Expr {
        match self.kind(value.ty) {
            TypeKind::Optional(ty) => {
                self.node(ExprKind::Unwrap { optional: Box::new(value), checked: true }, ty)
            }
            TypeKind::Null => {
                self.sequence([value], self.compute_by_runtime("fault_null", vec![], Type::NEVER))
            }
            _ => self.seal(value),
        }
    }

    pub fn size(&self, value: Expr) -> Expr {
        let fields = self.types.fields(value.ty);
        match self.types.kind(value.ty) {
            TypeKind::Tuple(_) => self.sequence([value], self.int(fields.len() as i64)),
            TypeKind::Map(..) => self.field(value, map::COUNT),
            _ => self.length(value),
        }
    }
}
