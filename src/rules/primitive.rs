//! The operations on scalars that every rule set is built from.

use super::BinaryOp;
use crate::types::Type;

/// One operation on scalars that already have the row's type. Both operands have that type, except
/// for a shift count, which may be any integer, and in [`Domain::Mixed`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Add,
    Subtract,
    Multiply,
    SignedDivide,
    UnsignedDivide,
    SignedRemainder,
    UnsignedRemainder,
    EuclideanDivide,
    EuclideanRemainder,
    And,
    Or,
    Xor,
    AndNot,
    ShiftLeft,
    SignedShiftRight,
    UnsignedShiftRight,
    FloatAdd,
    FloatSubtract,
    FloatMultiply,
    FloatDivide,
    FloatRemainder,
    FloatPower,
    /// Gives a `bool`.
    Compare(Domain, Relation),
    /// Gives the `int` -1, 0 or 1. NaN equals itself and follows every number.
    Order(Domain),
    Negate,
    FloatNegate,
    /// Flips every bit, so on a `bool` it is logical negation.
    Not,
}

/// How a comparison reads its operands' bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    Signed,
    Unsigned,
    Float,
    /// An `int` and a `uint`, in either order, compared by mathematical value.
    Mixed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Primitive {
    /// The primitive that `op` stands for on scalars that are already converted.
    pub fn select(op: BinaryOp, left: Type, right: Type) -> Primitive {
        use Primitive::*;
        let by_type = |signed, unsigned, float| match Domain::of(left, left) {
            Domain::Float => float,
            Domain::Signed => signed,
            Domain::Unsigned | Domain::Mixed => unsigned,
        };
        match op {
            BinaryOp::Add => by_type(Add, Add, FloatAdd),
            BinaryOp::Subtract => by_type(Subtract, Subtract, FloatSubtract),
            BinaryOp::Multiply => by_type(Multiply, Multiply, FloatMultiply),
            BinaryOp::Divide => by_type(SignedDivide, UnsignedDivide, FloatDivide),
            BinaryOp::Remainder => by_type(SignedRemainder, UnsignedRemainder, FloatRemainder),
            BinaryOp::FloorDivide => EuclideanDivide,
            BinaryOp::Power => FloatPower,
            BinaryOp::BitAnd | BinaryOp::AndAnd | BinaryOp::And => And,
            BinaryOp::BitOr | BinaryOp::OrOr | BinaryOp::Or => Or,
            BinaryOp::BitXor | BinaryOp::Xor => Xor,
            BinaryOp::AndNot => AndNot,
            BinaryOp::ShiftLeft => ShiftLeft,
            BinaryOp::ShiftRight if left.is_signed() => SignedShiftRight,
            BinaryOp::ShiftRight => UnsignedShiftRight,
            _ => match op.relation() {
                Some(relation) => Compare(Domain::of(left, right), relation),
                None => Order(Domain::of(left, right)),
            },
        }
    }

    /// The type of the result, given that of the first operand.
    pub fn result(self, operand: Type) -> Type {
        match self {
            Primitive::Compare(..) => Type::BOOL,
            Primitive::Order(_) => Type::INT,
            _ => operand,
        }
    }
}

impl Domain {
    /// The domain of two scalars of one type, or of an `int` and a `uint`.
    pub fn of(left: Type, right: Type) -> Domain {
        match left {
            _ if left != right => Domain::Mixed,
            Type::FLOAT => Domain::Float,
            _ if left.is_signed() => Domain::Signed,
            _ => Domain::Unsigned,
        }
    }
}
