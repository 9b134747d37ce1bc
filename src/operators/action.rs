//! The expression for each action of an infix row.

use super::{Builder, Job};
use crate::resolve::Known;
use crate::rules::{Action, BinaryOp, Plan, RuleSet, UnaryOp, content};
use crate::tree::{Expr, ExprKind, Primitive, Relation};
use crate::types::Type;

impl Builder<'_> {
    pub fn apply(&mut self, plan: Plan, left: Expr, right: Expr) -> Expr {
        let (left, right) = (self.coerce(left, plan.left), self.coerce(right, plan.right));
        let result = match plan.action {
            Action::Compute(_) | Action::Euclidean => {
                self.primitive(plan.primitive().expect("an action on scalars"), left, right)
            }
            Action::Compare => self.compare_contents(plan.op, left, right),
            Action::CompareAcross => self.compare_across(plan.op, left, right),
            Action::CompareParts => {
                let equal = self.equal_parts(left, right);
                if plan.op == BinaryOp::NotEqual { self.not(equal) } else { equal }
            }
            Action::JoinText => self.join_text(left, right),
            Action::JoinDecoded => self.extend_by(Known::TextAppendDecoded, left, right),
            Action::Concatenate => self.extend_by(Known::ArrayConcatenate, left, right),
            Action::Append => self.extend_by(Known::ArrayAppend, left, right),
            Action::AppendUtf8 => self.extend_by(Known::BytesAppendUtf8, left, right),
            Action::Repeat => self.repeat(left, right),
            Action::Merge => self.extend_by(Known::MapMerge, left, right),
            Action::Union => self.union(left, right),
            Action::Logic => self.logic(plan.op, left, right),
            Action::Decider => self.decider(plan, left, right),
            Action::Coalesce => self.coalesce(left, right, plan.result),
            Action::Own => unreachable!("the checker makes the call"),
        };
        self.coerce(result, plan.result)
    }

    /// Calls a function of `std` whose result has the type of its left operand.
    fn extend_by(&mut self, function: Known, left: Expr, right: Expr) -> Expr {
        let result = left.ty;
        self.call_library(function, vec![left, right], result)
    }

    fn compare_contents(&mut self, op: BinaryOp, left: Expr, right: Expr) -> Expr {
        if !op.is_equality() {
            return self.compare_by_order(op, left, right);
        }
        let equal = match (left.ty, right.ty) {
            (_, Type::NULL) if matches!(right.kind, ExprKind::Zero) => self.is_null(left),
            (_, Type::NULL) => {
                let is_null = self.is_null(left);
                let (save, is_null) = self.hold(is_null);
                self.sequence([save, right], is_null)
            }
            (Type::NULL, _) => {
                let is_null = self.is_null(right);
                self.sequence([left], is_null)
            }
            _ => self.equal(left, right),
        };
        if op == BinaryOp::NotEqual { self.not(equal) } else { equal }
    }

    fn compare_across(&mut self, op: BinaryOp, left: Expr, right: Expr) -> Expr {
        // Two values of one type can hold parts of different kinds only in an `any`. Without one,
        // the plain comparison will do, whose `==` need not sort a map's keys.
        if left.ty == right.ty && !content::holds_any(self.types, left.ty) {
            return self.compare_contents(op, left, right);
        }
        self.compare_by_order(op, left, right)
    }

    fn repeat(&mut self, left: Expr, right: Expr) -> Expr {
        if left.ty.is_scalar() {
            let (save, count) = self.hold(left);
            let repeated = self.repeat(right, count);
            return self.sequence([save], repeated);
        }
        let count = match right.ty {
            Type::UINT => self.call_library(Known::SaturatedCount, vec![right], Type::INT),
            _ => self.scalar(right, Type::INT),
        };
        match left.ty {
            Type::STRING => self.compute_by_runtime("text_repeat", vec![left, count], Type::STRING),
            _ => self.extend_by(Known::ArrayRepeat, left, count),
        }
    }

    fn union(&mut self, left: Expr, right: Expr) -> Expr {
        let can_hash = content::obstacle_to_key(self.types, left.ty).is_none();
        let name = if can_hash { Known::ArrayUnionByHash } else { Known::ArrayUnionBySearch };
        self.extend_by(name, left, right)
    }

    fn logic(&mut self, op: BinaryOp, left: Expr, right: Expr) -> Expr {
        let (left, right) = (self.truth(left), self.truth(right));
        match op {
            BinaryOp::Xor => self.primitive(Primitive::Xor, left, right),
            _ if op.deciding_truth() => self.choose(left, self.bool(true), right),
            _ => self.choose(left, right, self.bool(false)),
        }
    }

    fn decider(&mut self, plan: Plan, left: Expr, right: Expr) -> Expr {
        let (save, left) = self.hold(left);
        let decides = self.decides(plan.op, left.clone());
        let (left, right) = (self.coerce(left, plan.result), self.coerce(right, plan.result));
        self.sequence([save], self.choose(decides, left, right))
    }

    /// Whether the left operand of a logical operator settles the result.
    pub fn decides(&mut self, op: BinaryOp, left: Expr) -> Expr {
        let truth = self.truth(left);
        if op.deciding_truth() { truth } else { self.not(truth) }
    }

    fn coalesce(&mut self, left: Expr, right: Expr, result: Type) -> Expr {
        if left.ty == Type::NULL {
            return self.sequence([left], right);
        }
        let (save, left) = self.hold(left);
        let is_present = self.is_not_null(left.clone());
        let value = match left.ty {
            Type::ANY => self.dispatch_unwrap(left),
            ty if ty != result && self.types.present(ty).is_some() => self.payload(left),
            _ => left,
        };
        let value = self.coerce(value, result);
        // The right side fits the result unless the left is never `null`, and then it is not used.
        let is_result = self.fits(&right, result);
        let fallback = if is_result { self.coerce(right, result) } else { value.clone() };
        self.sequence([save], self.choose(is_present, value, fallback))
    }

    /// Whether a scalar is not zero. NaN is not.
    pub fn is_nonzero(&self, value: Expr) -> Expr {
        let zero = self.zero(value.ty);
        self.compare(value, Relation::NotEqual, zero)
    }

    /// `left op right`, where one of them is an `any`.
    pub fn dispatch_infix(&mut self, op: BinaryOp, left: Expr, right: Expr, result: Type) -> Expr {
        let rules = self.rules;
        let dispatch = |b: &mut Self, left: Expr, right: Expr| {
            let job = Job::Infix { rules, op, left: left.ty, right: right.ty, result };
            b.call_derived(job, vec![left, right])
        };
        if !rules.short_circuits(op) {
            return dispatch(self, left, right);
        }
        // If the left decides, any valid right operand gives the same result: take the left again.
        let (save, left) = self.hold(left);
        let decides = self.decides_by_row(op, left.clone());
        let (early, full) =
            (dispatch(self, left.clone(), left.clone()), dispatch(self, left, right));
        self.sequence([save], self.choose(decides, early, full))
    }

    /// `*any`
    pub fn dispatch_unwrap(&mut self, any: Expr) -> Expr {
        let job =
            Job::Prefix { rules: RuleSet::standard(), op: UnaryOp::Unwrap, result: Type::ANY };
        self.call_derived(job, vec![any])
    }

    /// Whether `op` has a row for the left operand, by which the right one is needless.
    pub fn decides_by_row(&mut self, op: BinaryOp, left: Expr) -> Expr {
        if left.ty == Type::ANY {
            return self.call_derived(Job::Decides { rules: self.rules, op }, vec![left]);
        }
        if self.has_row(op, left.ty) { self.decides(op, left) } else { self.bool(false) }
    }

    pub fn has_row(&mut self, op: BinaryOp, ty: Type) -> bool {
        self.rules.plan(self.types, op, ty, ty).is_some()
    }
}
