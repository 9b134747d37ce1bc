//! The rules of a teaching language that has only `int` and `float`.

use super::*;

pub const RULES: RuleSet = RuleSet {
    name: "classic",
    summary: "`:=` assigns, `=` compares, and `= < >` give the number 1 or 0",
    after: Some("Typed VSL"),
    assignment: ":=",
    binds_like: &[(BinaryOp::SingleEqual, BinaryOp::Equal)],
    binary: binary! {
        "+ - * /"        INT, INT              => Compute(ToInt);
        "+ - * /"        FLOAT, (INT | FLOAT)  => Compute(ToFloat);
        "% << >> | & ^"  INT, INT              => Compute(ToInt);
        "= < >"          INT, INT              => Compute(ToInt) as INT;
        "= < >"          FLOAT, (INT | FLOAT)  => Compute(ToFloat) as FLOAT;
    },
    unary: unary! {
        "-"  (INT | FLOAT)  => Apply(AsIs);
        "~"  INT            => Apply(ToInt);
    },
    literal_follows: NOTHING,
    keeps_widths: false,
    ..standard::RULES
};
