//! The default rules, which every other set starts from.

use super::*;

pub const RULES: RuleSet = RuleSet {
    name: "standard",
    summary: "numbers mix by promotion, comparisons are by value and chain",
    after: None,
    departures: "",
    assignment: "=",
    line_comment: "//",
    precedence: &[
        right("**"),
        left("* / %"),
        left("+ -"),
        left("<< >>"),
        left("& &^"),
        left("^"),
        left("|"),
        left("<=>"),
        chain("< > <= >="),
        left("== !="),
    ],
    binds_like: &[],
    binary: binary! {
        "+ - * /"              NUMBER, NUMBER                      => Compute(Promoted);
        "%"                    INTEGER, INTEGER                    => Compute(Promoted);
        "**"                   NUMBER, NUMBER                      => Compute(ToFloat);
        "+"                    STRING, (STRING | CHAR)             => JoinText;
        "+"                    ARRAY, ARRAY if OneType             => Concatenate;
        "+"                    ARRAY then ANYTHING if Element      => Append;
        "+"                    BYTES then STRING                   => AppendUtf8;
        "+"                    CHAR, INTEGER                       => Compute(ToChar);
        "-"                    CHAR then INTEGER                   => Compute(ToChar);
        "-"                    CHAR, CHAR                          => Compute(ToInt);
        "*"                    (STRING | ARRAY), INTEGER           => Repeat;
        "& | ^ &^"             INTEGER, INTEGER                    => Compute(Promoted);
        "& | ^"                BOOL, BOOL                          => Compute(AsIs);
        "|"                    MAP, MAP if OneType                 => Merge;
        "<< >>"                INTEGER, INTEGER                    => Compute(AsIs);
        "== != < > <= >= <=>"  NUMBER, NUMBER                      => Compute(ByValue);
        "== != < > <= >= <=>"  CHAR, (CHAR | INTEGER)              => Compute(ByValue);
        "== != < > <= >= <=>"  BOOL, BOOL                          => Compute(AsIs);
        "== !="                KNOWN, KNOWN if Equatable           => Compare;
        "== !="                OPTIONAL, NULL                      => Compare;
        "== !="                OPTIONAL, ANYTHING if Payload       => Compare;
        "< > <= >= <=>"        KNOWN, KNOWN if Ordered             => Compare;
        "&& and || or xor"     ANYTHING, ANYTHING                  => Logic;
        "??"                   ANYTHING then ANYTHING if Fallback  => Coalesce;
        "?:"                   ANYTHING, ANYTHING                  => Decider;
    },
    unary: unary! {
        "- +"    NUMBER                          => Apply(AsIs);
        "~ ^"    INTEGER                         => Apply(AsIs);
        "! not"  ANYTHING                        => IsFalse;
        "?"      ANYTHING                        => IsNotNull;
        "*"      KNOWN                           => Unwrap;
        "#"      (STRING | ARRAY | MAP | TUPLE)  => Size;
    },
    stepping: Stepping::InOwnType(NUMBER | CHAR),
    indices: INTEGER,
    literal_becomes: NUMBER,
    literal_follows: INTEGER,
    keeps_widths: true,
    assignment_widens: true,
    mixes_to_any: false,
};
