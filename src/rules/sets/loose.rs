//! Rules under which nearly everything mixes.

use super::*;

/// A `byte` counts as a `uint`. A `bool` takes the other operand's type, so it joins every row.
const UNSIGNED: Kinds = UINT | BYTE;
const COMPOUND: Kinds = TUPLE | DECLARED | OPTIONAL | NULL;
const NOT_ARRAY: Kinds = KNOWN & !ARRAY;

pub const RULES: RuleSet = RuleSet {
    name: "loose",
    summary: "`uint` outranks `int`, `+` joins anything, and `&&` and `||` give an operand",
    after: Some("uGO"),
    departures: "Unlike in uGO's implementation, the float 0 is false and NaN is true. `null` stands \
        for `undefined`, and only an optional or an `any` can be `null`. Containers are values, so a \
        change through one name never shows through another.",
    precedence: &[
        right("**"),
        left("* / % << >> & &^"),
        left("+ - | ^"),
        left("<=>"),
        left("== != < > <= >="),
    ],
    binary: binary! {
        "+ - == != < > <= >="      CHAR, INTEGRAL                   => Compute(ToChar);
        "* / % & | ^ &^ << >>"     CHAR, (CHAR | BOOL)              => Compute(ToChar);
        "+ - * / == != < > <= >="  FLOAT, (NUMBER | BOOL)           => Compute(ToFloat);
        "+ - == != < > <= >="      UNSIGNED, (INTEGER | BOOL)       => Compute(ToUint);
        "* / % & | ^ &^ << >>"     UNSIGNED, (INTEGER | BOOL)       => Compute(ToUint);
        "+ - == != < > <= >="      (INT | BOOL), (INT | BOOL)       => Compute(ToInt);
        "* / % & | ^ &^ << >>"     (INT | BOOL), (INT | BOOL)       => Compute(ToInt);
        "+"                        STRING then BYTES                => JoinDecoded;
        "+"                        STRING then KNOWN                => JoinText;
        "+"                        BYTES, BYTES                     => Concatenate;
        "+"                        BYTES then STRING                => AppendUtf8;
        "+"                        OTHER_ARRAY then ARRAY           => Concatenate;
        "+"                        OTHER_ARRAY then NOT_ARRAY       => Append;
        "== != < > <= >="          STRING, STRING                   => Compare;
        "== != < > <= >="          BYTES, BYTES                     => Compare;
        "== !="                    ARRAY, ARRAY                     => CompareParts;
        "== !="                    MAP, MAP                         => CompareParts;
        "== !="                    COMPOUND, COMPOUND if Equatable  => Compare;
        "== !="                    OPTIONAL, NULL                   => Compare;
        "&& ||"                    ANYTHING, ANYTHING               => Decider;
    },
    unary: unary! {
        "+ - ^"  (INT | BOOL)  => Apply(ToInt);
        "+ - ^"  UNSIGNED      => Apply(ToUint);
        "+ - ^"  CHAR          => Apply(AsIs);
        "+ -"    FLOAT         => Apply(AsIs);
    },
    stepping: Stepping::AsAssignment,
    literal_follows: NOTHING,
    keeps_widths: false,
    mixes_to_any: true,
    ..standard::RULES
};
