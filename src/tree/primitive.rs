//! The operations on scalars that every rule set is built from.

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
            _ if left.is_float() => Domain::Float,
            _ if left.is_signed() => Domain::Signed,
            _ => Domain::Unsigned,
        }
    }
}
