//! Which primitive a row runs. This is where signedness picks the instruction.

use crate::rules::{Action, BinaryOp, Plan, UnaryAction, UnaryOp, UnaryPlan};
use crate::tree::{Domain, Primitive, Relation};

impl Plan {
    /// The primitive that runs, if the operands are scalars.
    pub fn primitive(&self) -> Option<Primitive> {
        use Primitive::*;
        let by_type = |signed, unsigned, float| match Domain::of(self.left, self.left) {
            Domain::Float => float,
            Domain::Signed => signed,
            Domain::Unsigned | Domain::Mixed => unsigned,
        };
        Some(match (self.action, self.op) {
            (Action::Euclidean, BinaryOp::Remainder) => EuclideanRemainder,
            (Action::Euclidean, _) => EuclideanDivide,
            (Action::Compute(_), op) => match op {
                BinaryOp::Add => by_type(Add, Add, FloatAdd),
                BinaryOp::Subtract => by_type(Subtract, Subtract, FloatSubtract),
                BinaryOp::Multiply => by_type(Multiply, Multiply, FloatMultiply),
                BinaryOp::Divide => by_type(SignedDivide, UnsignedDivide, FloatDivide),
                BinaryOp::Remainder => by_type(SignedRemainder, UnsignedRemainder, FloatRemainder),
                BinaryOp::Power => FloatPower,
                BinaryOp::BitAnd => And,
                BinaryOp::BitOr => Or,
                BinaryOp::BitXor => Xor,
                BinaryOp::AndNot => AndNot,
                BinaryOp::ShiftLeft => ShiftLeft,
                BinaryOp::ShiftRight if self.left.is_signed() => SignedShiftRight,
                BinaryOp::ShiftRight => UnsignedShiftRight,
                _ => match op.relation() {
                    Some(relation) => Compare(Domain::of(self.left, self.right), relation),
                    None => Order(Domain::of(self.left, self.right)),
                },
            },
            _ => return None,
        })
    }
}

impl UnaryPlan {
    /// The primitive that runs, if there is one: `+x` only converts.
    pub fn primitive(&self) -> Option<Primitive> {
        match (self.action, self.op) {
            (UnaryAction::Apply(_), UnaryOp::Plus) => None,
            (UnaryAction::Apply(_), UnaryOp::Negate) if self.operand.is_float() => {
                Some(Primitive::FloatNegate)
            }
            (UnaryAction::Apply(_), UnaryOp::Negate) => Some(Primitive::Negate),
            (UnaryAction::Apply(_), _) => Some(Primitive::Not),
            _ => None,
        }
    }
}

impl BinaryOp {
    /// What a comparison tests. `<=>` tests nothing: it gives the order.
    pub fn relation(self) -> Option<Relation> {
        match self {
            BinaryOp::SingleEqual | BinaryOp::Equal => Some(Relation::Equal),
            BinaryOp::NotEqual => Some(Relation::NotEqual),
            BinaryOp::Less => Some(Relation::Less),
            BinaryOp::Greater => Some(Relation::Greater),
            BinaryOp::LessOrEqual => Some(Relation::LessOrEqual),
            BinaryOp::GreaterOrEqual => Some(Relation::GreaterOrEqual),
            _ => None,
        }
    }
}
