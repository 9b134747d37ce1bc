//! The rule sets, one a file.

use super::{Associativity::*, BinaryOp::*, RuleSet};

pub static ALL: [RuleSet; 6] = [
    STANDARD,
    RuleSet {
        name: "classic",
        assignment: ":=",
        precedence: &[
            (Right, &[Power]),
            (Left, &[Multiply, Divide, Remainder]),
            (Left, &[Add, Subtract]),
            (Left, &[ShiftLeft, ShiftRight]),
            (Left, &[BitAnd, AndNot]),
            (Left, &[BitXor]),
            (Left, &[BitOr]),
            (Left, &[Order]),
            (Chain, &[Less, Greater, LessOrEqual, GreaterOrEqual]),
            (Left, &[SingleEqual, Equal, NotEqual]),
        ],
        ..STANDARD
    },
    RuleSet { name: "strict", ..STANDARD },
    RuleSet {
        name: "math",
        line_comment: "--",
        precedence: &[
            (Right, &[Power]),
            (Left, &[Multiply, Divide, FloorDivide, Remainder]),
            (Left, &[Add, Subtract, AndAnd, OrOr]),
            (Left, &[ShiftLeft, ShiftRight]),
            (Left, &[BitAnd, AndNot]),
            (Left, &[BitXor]),
            (Left, &[BitOr]),
            (Left, &[Order]),
            (Chain, &[Less, Greater, LessOrEqual, GreaterOrEqual]),
            (Left, &[Equal, NotEqual]),
        ],
        ..STANDARD
    },
    RuleSet {
        name: "script",
        precedence: &[
            (Right, &[Power]),
            (Left, &[Multiply, Divide, Remainder]),
            (Left, &[Add, Subtract]),
            (Left, &[ShiftLeft, ShiftRight]),
            (Left, &[Order]),
            (Left, &[Less, Greater, LessOrEqual, GreaterOrEqual]),
            (Left, &[Equal, NotEqual]),
            (Left, &[BitAnd, AndNot]),
            (Left, &[BitXor]),
            (Left, &[BitOr]),
        ],
        ..STANDARD
    },
    RuleSet {
        name: "loose",
        precedence: &[
            (Right, &[Power]),
            (Left, &[Multiply, Divide, Remainder, ShiftLeft, ShiftRight, BitAnd, AndNot]),
            (Left, &[Add, Subtract, BitOr, BitXor]),
            (Left, &[Order]),
            (Left, &[Equal, NotEqual, Less, Greater, LessOrEqual, GreaterOrEqual]),
        ],
        ..STANDARD
    },
];

const STANDARD: RuleSet = RuleSet {
    name: "standard",
    assignment: "=",
    line_comment: "//",
    precedence: &[
        (Right, &[Power]),
        (Left, &[Multiply, Divide, Remainder]),
        (Left, &[Add, Subtract]),
        (Left, &[ShiftLeft, ShiftRight]),
        (Left, &[BitAnd, AndNot]),
        (Left, &[BitXor]),
        (Left, &[BitOr]),
        (Left, &[Order]),
        (Chain, &[Less, Greater, LessOrEqual, GreaterOrEqual]),
        (Left, &[Equal, NotEqual]),
    ],
};
