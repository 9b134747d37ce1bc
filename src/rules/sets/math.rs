//! Rules under which arithmetic is a mathematician's, and logic is spelled in words.

use super::*;

const SCALAR: Kinds = INTEGRAL | FLOAT;

pub const RULES: RuleSet = RuleSet {
    name: "math",
    summary: "`/` gives a float, `//` and `%` are Euclidean, `&&` joins and `||` unites",
    after: Some("Birdway"),
    line_comment: "--",
    binds_like: &[
        (BinaryOp::FloorDivide, BinaryOp::Divide),
        (BinaryOp::AndAnd, BinaryOp::Add),
        (BinaryOp::OrOr, BinaryOp::Add),
    ],
    binary: binary! {
        "+ - *"  INT, INT                      => Compute(ToInt);
        "+ - *"  FLOAT, (INT | FLOAT)          => Compute(ToFloat);
        "/"      (INT | FLOAT), (INT | FLOAT)  => Compute(ToFloat);
        "// %"   INT, INT                      => Euclidean;
        "== !="  SCALAR, SCALAR if OneType     => Compute(AsIs);
        "== !="  KNOWN, KNOWN if Equatable     => Compare;
        "== !="  OPTIONAL, NULL                => Compare;
        "&&"     STRING, STRING                => JoinText;
        "&&"     ARRAY, ARRAY if OneType       => Concatenate;
        "||"     MAP, MAP if OneType           => Merge;
        "||"     ARRAY, ARRAY if Equatable     => Union;
    },
    unary: unary! {
        "-"  (INT | FLOAT)  => Apply(AsIs);
        "!"  ANYTHING       => IsNull;
    },
    literal_follows: NOTHING,
    keeps_widths: false,
    ..standard::RULES
};
