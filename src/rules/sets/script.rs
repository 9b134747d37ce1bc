//! The rules of a scripting language: one integer type, and an order on everything.

use super::*;

pub const RULES: RuleSet = RuleSet {
    name: "script",
    summary: "bools and chars are ints, anything compares, and mixed types become `any`",
    after: Some("Litan"),
    departures: "Unlike in Litan's implementation, an empty string, array or map is false, and `**` \
        on two integers gives a `float`. Only an optional or an `any` can be `null`. Containers are \
        values, so a change through one name never shows through another.",
    precedence: &[
        right("**"),
        left("* / %"),
        left("+ -"),
        left("<< >>"),
        left("<=>"),
        left("< > <= >="),
        left("== !="),
        left("& &^"),
        left("^"),
        left("|"),
    ],
    binary: binary! {
        "+ - * / %"            INTEGRAL, INTEGRAL                      => Compute(ToInt);
        "+ - * / %"            FLOAT, (INTEGRAL | FLOAT)               => Compute(ToFloat);
        "+"                    STRING, STRING                          => JoinText;
        "+"                    ARRAY, ARRAY                            => Concatenate;
        "*"                    (STRING | ARRAY), INTEGRAL              => Repeat;
        "**"                   (INTEGRAL | FLOAT), (INTEGRAL | FLOAT)  => Compute(ToFloat);
        "& | ^"                INTEGRAL, INTEGRAL                      => Compute(ToInt);
        "<< >>"                INTEGRAL, INTEGRAL                      => Compute(LeftToInt);
        "== != < > <= >= <=>"  (INTEGRAL | FLOAT), (INTEGRAL | FLOAT)  => Compute(ByValue);
        "== != < > <= >= <=>"  ANYTHING, ANYTHING if NoFunctions       => CompareAcross;
        "&& ||"                ANYTHING, ANYTHING                      => Logic as INT;
        "??"                   ANYTHING, ANYTHING                      => Coalesce;
    },
    unary: unary! {
        "- ~"  INTEGRAL  => Apply(ToInt);
        "-"    FLOAT     => Apply(AsIs);
    },
    literal_follows: NOTHING,
    keeps_widths: false,
    mixes_to_any: true,
    ..standard::RULES
};
