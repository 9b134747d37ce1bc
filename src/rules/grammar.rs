//! What the lexer and the parser need to know of a rule set.

use super::operator::OperatorSet;
use super::{BinaryOp, RuleSet, UnaryOp};

/// How tightly an operator binds. Greater is tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Precedence(u8);

impl Precedence {
    /// `=` and `op=`, which associate to the right.
    pub const ASSIGNMENT: Precedence = Precedence(0);
    /// `e : T` and `e ~ T`.
    pub const CAST: Precedence = Precedence(1);
    /// `c ? a : b`, `??` and `?:`, which associate to the right.
    pub const CONDITIONAL: Precedence = Precedence(2);
    const OR: Precedence = Precedence(3);
    const XOR: Precedence = Precedence(4);
    const AND: Precedence = Precedence(5);
    /// Prefix `not`. Only tighter levels differ between rule sets.
    pub const NOT: Precedence = Precedence(6);
    /// Every other prefix operator, and `try`.
    pub const PREFIX: Precedence = Precedence(100);

    /// The next level up: the least that the right operand of a left-associative operator needs.
    pub fn tighter(self) -> Precedence {
        Precedence(self.0 + 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    /// `a < b <= c` is one comparison of three operands.
    Chain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    pub precedence: Precedence,
    pub associativity: Associativity,
}

/// Infix operators that bind equally tightly.
pub struct Level {
    pub operators: OperatorSet,
    pub associativity: Associativity,
}

pub const fn left(list: &str) -> Level {
    Level { operators: BinaryOp::set(list), associativity: Associativity::Left }
}

pub const fn right(list: &str) -> Level {
    Level { operators: BinaryOp::set(list), associativity: Associativity::Right }
}

pub const fn chain(list: &str) -> Level {
    Level { operators: BinaryOp::set(list), associativity: Associativity::Chain }
}

impl UnaryOp {
    /// The operand takes in every operator that binds at least this tightly.
    pub fn precedence(self) -> Precedence {
        if self == UnaryOp::Not { Precedence::NOT } else { Precedence::PREFIX }
    }
}

impl RuleSet {
    /// How `op` binds, or `None` if this set has no such operator.
    pub fn binding(&self, op: BinaryOp) -> Option<Binding> {
        let op = self.binds_like.iter().find(|pair| pair.0 == op).map_or(op, |pair| pair.1);
        let loosest_first = self.precedence.iter().rev();
        let mut precedence = Precedence::NOT;
        for &Level { operators, associativity } in loosest_first {
            precedence = precedence.tighter();
            if op.is_in(operators) {
                return Some(Binding { precedence, associativity });
            }
        }
        let (precedence, associativity) = match op {
            BinaryOp::AndAnd | BinaryOp::And => (Precedence::AND, Associativity::Left),
            BinaryOp::Xor => (Precedence::XOR, Associativity::Left),
            BinaryOp::OrOr | BinaryOp::Or => (Precedence::OR, Associativity::Left),
            BinaryOp::Coalesce | BinaryOp::Elvis => (Precedence::CONDITIONAL, Associativity::Right),
            _ => return None,
        };
        Some(Binding { precedence, associativity })
    }

    /// Whether `x--` exists, which it cannot where `--` starts a comment.
    pub fn has_decrement(&self) -> bool {
        self.line_comment != "--"
    }
}
