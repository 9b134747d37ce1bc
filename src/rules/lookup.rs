//! Finding the row for some operand types, and working out what it means for them.

use super::conversion::wraps;
use super::kinds::{self, includes};
use super::{Action, BinaryOp, Conversion, Guard, Row, RuleSet};
use super::{UnaryAction, UnaryOp, UnaryRow, content};
use crate::types::{Type, Types};

/// A row applied to two types: convert the operands to `left` and `right`, then act.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    pub op: BinaryOp,
    pub left: Type,
    pub right: Type,
    pub action: Action,
    pub result: Type,
}

/// A row applied to one type: convert the operand to `operand`, then act.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnaryPlan {
    pub op: UnaryOp,
    pub operand: Type,
    pub action: UnaryAction,
    pub result: Type,
}

/// How an operator treats operands of some types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice<P> {
    Row(P),
    /// An operand is an `any`, so the row is chosen at run time. The result has this type.
    AtRunTime(Type),
}

/// One use of an operator, with the types of its operands as they were written, or of a conversion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Infix {
        rules: &'static RuleSet,
        op: BinaryOp,
        operands: [Type; 2],
        /// Which operands are literals, whose conversion needs no instruction.
        literals: [bool; 2],
        choice: Choice<Plan>,
    },
    Prefix {
        rules: &'static RuleSet,
        op: UnaryOp,
        operand: Type,
        choice: Choice<UnaryPlan>,
    },
    Conversion {
        from: Type,
        to: Type,
        is_cast: bool,
    },
}

impl Usage {
    /// An infix operator whose operands are not literals.
    pub fn infix(
        rules: &'static RuleSet,
        op: BinaryOp,
        operands: [Type; 2],
        choice: Choice<Plan>,
    ) -> Usage {
        Usage::Infix { rules, op, operands, literals: [false; 2], choice }
    }
}

impl RuleSet {
    /// The rows of an infix operator: this set's if it has any, or else those of `standard`.
    pub fn rows(&self, op: BinaryOp) -> impl Iterator<Item = &'static Row> + use<> {
        let fits = move |row: &&Row| op.is_in(row.operators);
        let is_listed = self.binary.iter().any(|row| fits(&row));
        let table = if is_listed { self.binary } else { RuleSet::standard().binary };
        table.iter().filter(fits)
    }

    /// As [`RuleSet::rows`], for a prefix operator.
    pub fn unary_rows(&self, op: UnaryOp) -> impl Iterator<Item = &'static UnaryRow> + use<> {
        let fits = move |row: &&UnaryRow| op.is_in(row.operators);
        let is_listed = self.unary.iter().any(|row| fits(&row));
        let table = if is_listed { self.unary } else { RuleSet::standard().unary };
        table.iter().filter(fits)
    }

    /// What the rows of `op` take, in words.
    pub fn operands_of(&self, op: BinaryOp) -> String {
        self.rows(op).map(Row::operands).collect::<Vec<_>>().join("; ")
    }

    /// As [`RuleSet::operands_of`], for a prefix operator.
    pub fn operand_of(&self, op: UnaryOp) -> String {
        kinds::name(self.unary_rows(op).fold(kinds::NOTHING, |all, row| all | row.operand))
    }

    /// The first row of `op` that takes these types, without looking into an `any`.
    pub fn plan(&self, types: &mut Types, op: BinaryOp, left: Type, right: Type) -> Option<Plan> {
        let (left, right) = match left.is_scalar() && right.is_scalar() {
            true => (self.computed_as(left), self.computed_as(right)),
            false => (left, right),
        };
        let Some(row) = self.rows(op).find(|row| row.fits(types, left, right)) else {
            return Plan::replaced(types, op, left).filter(|_| left == right);
        };
        let (left, right, result) = self.signature(types, op, row.action, left, right)?;
        Some(Plan { op, left, right, action: row.action, result: row.result.unwrap_or(result) })
    }

    pub fn unary_plan(&self, types: &Types, op: UnaryOp, operand: Type) -> Option<UnaryPlan> {
        let action = self.unary_rows(op).find(|row| includes(row.operand, types, operand))?.action;
        let (operand, result) = match action {
            UnaryAction::Apply(conversion) => {
                let operand = self.computed_as(operand);
                conversion.apply(operand, operand)
            }
            UnaryAction::Unwrap => (operand, types.present(operand).unwrap_or(operand)),
            _ => (operand, action.fixed_result()?),
        };
        Some(UnaryPlan { op, operand, action, result })
    }

    /// The type that a scalar has by the time that it meets a row.
    fn computed_as(&self, scalar: Type) -> Type {
        if self.keeps_widths || scalar == Type::BYTE { scalar } else { scalar.widest() }
    }

    /// What `left op right` does, or `None` if it is an error.
    pub fn choose(
        &self,
        types: &mut Types,
        op: BinaryOp,
        left: Type,
        right: Type,
    ) -> Option<Choice<Plan>> {
        self.plan(types, op, left, right).map(Choice::Row).or_else(|| {
            let operands = [left, right];
            let is_dynamic = operands.contains(&Type::ANY) && !operands.contains(&Type::VOID);
            is_dynamic.then(|| Choice::AtRunTime(self.dynamic_result(op)))
        })
    }

    /// What `op operand` does, or `None` if it is an error.
    pub fn choose_unary(
        &self,
        types: &Types,
        op: UnaryOp,
        operand: Type,
    ) -> Option<Choice<UnaryPlan>> {
        self.unary_plan(types, op, operand).map(Choice::Row).or_else(|| {
            let results = self.unary_rows(op).map(|row| row.action.fixed_result());
            (operand == Type::ANY).then(|| Choice::AtRunTime(sole_type_or_any(results)))
        })
    }

    fn dynamic_result(&self, op: BinaryOp) -> Type {
        sole_type_or_any(self.rows(op).map(|row| row.result.or(row.action.fixed_result(op))))
    }

    /// Whether `op` may leave its right operand unevaluated.
    pub fn short_circuits(&self, op: BinaryOp) -> bool {
        let is_lazy = |action| matches!(action, Action::Logic | Action::Decider | Action::Coalesce);
        op != BinaryOp::Xor && self.rows(op).all(|row| is_lazy(row.action))
    }

    /// The types that the operands are converted to, and that of the result.
    fn signature(
        &self,
        types: &mut Types,
        op: BinaryOp,
        action: Action,
        left: Type,
        right: Type,
    ) -> Option<(Type, Type, Type)> {
        Some(match action {
            Action::Compute(conversion) => {
                let (left, right) = conversion.apply(left, right);
                (left, right, action.fixed_result(op).unwrap_or(left))
            }
            Action::Concatenate => {
                let (first, second) = (types.element(left)?, types.element(right)?);
                let element = self.common_type(types, first, second)?;
                let array = types.array(element);
                (array, array, array)
            }
            Action::Append => {
                let element = match self.common_type(types, types.element(left)?, right)? {
                    // The type of a bare `null` is never a part of another.
                    Type::NULL => types.optional(Type::NEVER),
                    element => element,
                };
                let array = types.array(element);
                (array, element, array)
            }
            Action::Compare if left != Type::NULL && right != Type::NULL => {
                let both = if wraps(types, right, left) { left } else { right };
                (both, both, action.fixed_result(op)?)
            }
            Action::Repeat => (left, right, if left.is_scalar() { right } else { left }),
            Action::Merge | Action::Union => (left, right, left),
            Action::Decider => (left, right, self.common_type(types, left, right)?),
            Action::Coalesce => {
                let value = types.present(left).unwrap_or(left);
                let exact = coalesced(types, left, right);
                (left, right, exact.or_else(|| self.common_type(types, value, right))?)
            }
            Action::Own
            | Action::Euclidean
            | Action::Compare
            | Action::CompareAcross
            | Action::CompareParts
            | Action::JoinText
            | Action::JoinDecoded
            | Action::AppendUtf8
            | Action::Logic => (left, right, action.fixed_result(op)?),
        })
    }
}

fn sole_type_or_any(mut results: impl Iterator<Item = Option<Type>>) -> Type {
    let first = results.next().flatten();
    first.filter(|_| results.all(|result| result == first)).unwrap_or(Type::ANY)
}

/// The type of `left ?? right`, if the right can stand in for the left's value.
fn coalesced(types: &Types, left: Type, right: Type) -> Option<Type> {
    let value = types.present(left).unwrap_or(left);
    if left == Type::NULL || right == Type::ANY {
        Some(right)
    } else if wraps(types, right, value) && (right != Type::NULL || value == left) {
        Some(value)
    } else {
        (right == Type::NULL || types.present(right) == Some(value)).then_some(left)
    }
}

impl Row {
    fn fits(&self, types: &Types, left: Type, right: Type) -> bool {
        let fits_as = |left, right| {
            includes(self.left, types, left)
                && includes(self.right, types, right)
                && self.guard.is_none_or(|guard| guard.holds(types, left, right))
        };
        fits_as(left, right) || (self.either_order && fits_as(right, left))
    }
}

impl Guard {
    fn holds(self, types: &Types, left: Type, right: Type) -> bool {
        let is_equatable = |ty| content::obstacle_to_equality(types, ty).is_none();
        match self {
            Guard::OneType => left == right,
            Guard::Equatable => left == right && is_equatable(left),
            Guard::Ordered => left == right && content::obstacle_to_order(types, left).is_none(),
            Guard::Element => {
                types.element(left).is_some_and(|ty| ty == Type::NEVER || wraps(types, right, ty))
            }
            Guard::Payload => wraps(types, right, left) && is_equatable(left),
            Guard::Fallback => coalesced(types, left, right).is_some(),
            Guard::NoFunctions => is_equatable(left) && is_equatable(right),
        }
    }
}

impl Action {
    /// The type of the result, if it does not depend on the operands.
    fn fixed_result(self, op: BinaryOp) -> Option<Type> {
        match self {
            _ if op == BinaryOp::Order => Some(Type::INT),
            _ if op.is_comparison() => Some(Type::BOOL),
            Action::Compute(conversion) => conversion.target(),
            Action::Euclidean => Some(Type::INT),
            Action::JoinText | Action::JoinDecoded => Some(Type::STRING),
            Action::AppendUtf8 => Some(Type::BYTES),
            Action::Logic => Some(Type::BOOL),
            _ => None,
        }
    }
}

impl UnaryAction {
    /// The type of the result, if it does not depend on the operand.
    fn fixed_result(self) -> Option<Type> {
        match self {
            UnaryAction::Apply(conversion) => conversion.target(),
            UnaryAction::IsFalse | UnaryAction::IsNull | UnaryAction::IsNotNull => Some(Type::BOOL),
            UnaryAction::Size => Some(Type::INT),
            UnaryAction::Unwrap | UnaryAction::Own => None,
        }
    }
}

impl Conversion {
    /// The type that the left operand takes, if that does not depend on the operands.
    pub fn target(self) -> Option<Type> {
        match self {
            Conversion::AsIs | Conversion::Promoted | Conversion::ByValue => None,
            Conversion::ToInt | Conversion::LeftToInt => Some(Type::INT),
            Conversion::ToUint => Some(Type::UINT),
            Conversion::ToByte => Some(Type::BYTE),
            Conversion::ToFloat => Some(Type::FLOAT),
            Conversion::ToChar => Some(Type::CHAR),
        }
    }

    /// The types that two scalars take.
    pub fn apply(self, left: Type, right: Type) -> (Type, Type) {
        let both = |ty| (ty, ty);
        let has = |ty| left == ty || right == ty;
        let wide = |ty: Type| if ty.is_signed() { Type::INT } else { Type::UINT };
        match (self, self.target()) {
            (Conversion::LeftToInt, _) if right.is_integer() => (Type::INT, right),
            (_, Some(target)) => both(target),
            _ if self == Conversion::AsIs || left == right => (left, right),
            (Conversion::Promoted, _) if has(Type::F32) && !has(Type::FLOAT) => both(Type::F32),
            _ if left.is_float() || right.is_float() => both(Type::FLOAT),
            _ if let Some(holder) = left.holding_both(right) => both(holder),
            (Conversion::ByValue, _) if has(Type::UINT) => (wide(left), wide(right)),
            _ => both(Type::INT),
        }
    }
}

impl Plan {
    /// The comparison that a type's own `==` or `<=>` gives it under every rule set.
    pub fn replaced(types: &Types, op: BinaryOp, ty: Type) -> Option<Plan> {
        let own = types.replacements(ty);
        let result = Action::Compare.fixed_result(op)?;
        let function = if op.is_equality() { own.equal } else { own.order };
        function.map(|_| Plan { op, left: ty, right: ty, action: Action::Compare, result })
    }

    /// Adds or subtracts in the type `scalar`, as `x++` and `x--` do.
    pub fn step(op: BinaryOp, scalar: Type) -> Plan {
        let action = Action::Compute(Conversion::AsIs);
        Plan { op, left: scalar, right: scalar, action, result: scalar }
    }
}
