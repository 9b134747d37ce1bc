//! Warnings about values: code that is valid, but most likely not what was meant.

use super::{change_the_original, spell, spell_call};
use crate::diagnostic::Diagnostic;
use crate::rules::BinaryOp;
use crate::source::Span;
use crate::syntax::ast::{Expr, Name, Operator};

pub fn dropped_result(span: Span) -> Diagnostic {
    Diagnostic::warning(111, "this `Result` is dropped, so a failure would go unnoticed")
        .label(span, "this may be an `Err`")
        .hint("pass the error on with `try`, or stop the program on it with `.unwrap()`")
        .hint("if a failure does not matter, write `let _ = ...;`")
}

pub fn only_copy_changes(method: &Name, receiver: Span) -> Diagnostic {
    Diagnostic::warning(112, format!("`{}` changes only a temporary copy", method.text))
        .label(receiver, "not a variable, or a field or element of one")
        .hint(change_the_original(method))
}

pub fn negative_index(base: &Expr, from_end: i128, span: Span) -> Diagnostic {
    Diagnostic::warning(113, "a negative index does not count from the end")
        .label(span, "positions start at 0")
        .hint(format!("subtract from the length: `#{} - {from_end}`", spell(base)))
}

/// The operation has the type `narrow`, and its result then becomes a `wide`. The cure is to `cast`
/// the operand at the position `side`.
pub fn wraps_before_widening(
    Operator { op, span }: Operator<BinaryOp>,
    operands: [&Expr; 2],
    side: usize,
    [narrow, wide, cast]: [&str; 3],
) -> Diagnostic {
    let mut spelled = operands.map(spell);
    let whole = spelled.join(&format!(" {op} "));
    spelled[side] = spell_call(cast, operands[side]);
    Diagnostic::warning(
        114,
        format!("this `{op}` may wrap as `{narrow}` before it becomes `{wide}`"),
    )
    .label(span, format!("the result has the type `{narrow}`"))
    .hint(format!("widen an operand first: `{}`", spelled.join(&format!(" {op} "))))
    .hint(format!("if it cannot wrap, or is meant to, write `{narrow}({whole})`"))
}

pub fn unused_operation(operator: &str, is_infix: bool, span: Span) -> Diagnostic {
    Diagnostic::warning(103, format!("the result of `{operator}` is not used"))
        .label(span, "this changes nothing")
        .maybe_hint(is_infix.then(|| format!("to change the left side, write `{operator}=`")))
}

pub fn unused_result(function: &str, is_array: bool, span: Span) -> Diagnostic {
    let hint = match function {
        "sorted" => "`sort` changes the array itself",
        "reversed" if is_array => "`reverse` changes the array itself",
        _ => "it returns a new value; assign that to a variable",
    };
    Diagnostic::warning(103, format!("the result of `{function}` is not used"))
        .label(span, "this changes nothing")
        .hint(hint)
}

pub fn unopened_result(span: Span) -> Diagnostic {
    Diagnostic::warning(202, "`*` does nothing to a `Result`")
        .label(span, "this opens only an optional, and lets an `Err` through")
        .hint("pass the error on with `try`, or use `match`")
}

pub fn shifted_away(ty: &str, left: &Expr, count: i128, span: Span) -> Diagnostic {
    let article = if ty.starts_with('i') { "an" } else { "a" };
    Diagnostic::warning(203, format!("{article} `{ty}` shifted left by {count} is always 0"))
        .label(span, "the result has the type of the left side")
        .hint(format!("widen it first: `{} << {count}`", spell_call("int", left)))
}

pub fn tests_whole_operation(ty: &str, operand: Span, span: Span) -> Diagnostic {
    Diagnostic::warning(204, "this `~` always gives `null`")
        .at(span)
        .also(operand, format!("it tests all of this, which is a `{ty}`"))
        .hint("`~` binds more loosely than other operators, so wrap it: `(x ~ T)`")
}
