//! Rules under which few types mix, and assignment converts no number.

use super::*;

const LOGICAL: Kinds = INTEGER | BOOL;

pub const RULES: RuleSet = RuleSet {
    name: "strict",
    summary: "only one type compares, and assignment converts no number",
    after: Some("Sapphire"),
    binary: binary! {
        "+ - * / % & |"    UINT, UINT                   => Compute(ToUint);
        "+ - * / % & |"    INT, (INT | UINT)            => Compute(ToInt);
        "+ - * /"          FLOAT, (INT | UINT | FLOAT)  => Compute(ToFloat);
        "+ - * / & |"      BYTE, BYTE                   => Compute(ToByte);
        "+"                STRING, STRING               => JoinText;
        "*"                STRING then (INT | UINT)     => Repeat;
        "<< >>"            (INT | UINT), (INT | UINT)   => Compute(AsIs);
        "<< >>"            BYTE then INTEGER            => Compute(AsIs);
        "== != < > <= >="  NUMBER, NUMBER if OneType    => Compute(AsIs);
        "== !="            BOOL, BOOL                   => Compute(AsIs);
        "== !="            STRING, STRING               => Compare;
        "&& ||"            LOGICAL, LOGICAL             => Logic;
    },
    unary: unary! {
        "!"  LOGICAL  => IsFalse;
        "-"  NUMBER   => Apply(AsIs);
        "~"  INTEGER  => Apply(AsIs);
    },
    indices: INT | UINT,
    literal_becomes: INTEGER,
    literal_follows: NOTHING,
    keeps_widths: false,
    assignment_widens: false,
    ..standard::RULES
};
