//! Patterns and control flow: E0120 to E0125.

use super::{count, did_you_mean};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::Name;

pub const INFERRED_RESULT: &str = "the result type is inferred from the function's other results";
pub const MATCH_OK: &str = "to get at the value of a `Result`, write the pattern `Ok(v)`";
pub const HANDLE_NULL: &str =
    "handle it here with `if let` or `??`, or make the function return an optional";
pub const HANDLE_ERR: &str =
    "handle it here with `match`, or return a `Result` with the same error type";
pub const USE_OK_OR: &str = "turn the `null` into an `Err`: `try ok_or(optional, error)`";
pub const USE_MAP_ERR: &str = "convert the error: `try map_err(result, |error| ...)`";

pub fn pattern_type(pattern: &str, subject: &str, span: Span) -> Diagnostic {
    Diagnostic::error(120, format!("a pattern of type `{pattern}` cannot match `{subject}`"))
        .at(span)
}

pub fn not_optional(ty: &str, span: Span) -> Diagnostic {
    Diagnostic::error(120, format!("expected an optional, found `{ty}`"))
        .label(span, "never `null`")
}

pub fn payload_count(name: &Name, wanted: usize, given: usize, span: Span) -> Diagnostic {
    let wanted = count(wanted, "value");
    Diagnostic::error(120, format!("`{}` holds {wanted}, but the pattern has {given}", name.text))
        .at(span)
        .hint("write `_` for each value that does not matter")
}

pub fn refutable(span: Span) -> Diagnostic {
    Diagnostic::error(120, "this pattern may fail to match")
        .label(span, "only names, `_` and tuples can stand here")
        .hint("say what happens then, with `else { return; }` before the `;`, or use `match`")
}

pub fn else_must_leave(block: Span) -> Diagnostic {
    Diagnostic::error(123, "the `else` of a `let` must leave")
        .label(block, "this can reach its end, where the names would have no value")
        .hint("end it with `return`, `break`, `continue`, `panic` or `exit`")
        .hint("to go on with another value, write `let x = optional ?? other;`")
}

pub fn link_on_plain(ty: &str, is_result: bool, sign: Span) -> Diagnostic {
    Diagnostic::error(120, format!("`?.` needs an optional, but this is `{ty}`")).at(sign).hint(
        match is_result {
            true => {
                "write `.ok()?.` to get `null` for an `Err`, or `(try x).` to pass the error on"
            }
            false => "write `.`",
        },
    )
}

pub fn alternative_name(name: &Name, alternative: Span) -> Diagnostic {
    Diagnostic::error(121, format!("`{}` is not bound by every alternative", name.text))
        .at(alternative)
        .also(name.span, "bound here")
}

pub fn alternative_type(name: &Name, first: &str, second: &str) -> Diagnostic {
    let text = &name.text;
    Diagnostic::error(
        121,
        format!("`{text}` is `{first}` in one alternative and `{second}` in another"),
    )
    .at(name.span)
}

pub fn missing_case(case: &str, span: Span) -> Diagnostic {
    let message = match case {
        "_" => "this `match` is not exhaustive: it does not cover every value".to_owned(),
        _ => format!("this `match` is not exhaustive: `{case}` is not covered"),
    };
    let fallback = if case == "_" { "" } else { ", or `_ => ...` for all the rest" };
    Diagnostic::error(122, message).at(span).hint(format!("add the arm `{case} => ...`{fallback}"))
}

pub fn missing_return(ty: &str, end: Span) -> Diagnostic {
    Diagnostic::error(123, format!("missing `return`: the function must return `{ty}`"))
        .label(end, "it can get here without returning a value")
        .hint("end every path with `return value;`; the last expression is not returned by itself")
}

pub fn return_without_value(ty: &str, span: Span) -> Diagnostic {
    Diagnostic::error(123, format!("the function must return `{ty}`"))
        .label(span, "this gives no value")
}

pub fn return_with_value(span: Span) -> Diagnostic {
    Diagnostic::error(123, "a `void` function cannot return a value").at(span)
}

pub fn return_in_constant(span: Span) -> Diagnostic {
    Diagnostic::error(124, "there is no function here to return from").at(span)
}

pub fn try_operand(ty: &str, span: Span) -> Diagnostic {
    Diagnostic::error(125, format!("`try` needs a `Result` or an optional, not `{ty}`")).at(span)
}

pub fn try_result(operand: &str, result: &str, is_optional: bool, span: Span) -> Diagnostic {
    let failure = if is_optional { "`null`" } else { "`Err`" };
    Diagnostic::error(125, format!("`try` cannot return the {failure} of `{operand}`"))
        .label(span, format!("the function returns `{result}`"))
}

/// Takes the places of a function's first `try` on an optional, and its first on a `Result`.
pub fn mixed_try(optional: Span, result: Option<Span>) -> Diagnostic {
    let error = Diagnostic::error(125, "this function would return both `null` and a `Result`");
    let (null, err) = ("this may return `null`", "this may return an `Err`");
    let error = match result {
        Some(result) if result > optional => error.label(result, err).also(optional, null),
        Some(result) => error.label(optional, null).also(result, err),
        None => error.label(optional, null),
    };
    error.hint(USE_OK_OR)
}

pub fn results_lack_ok(others: &str, span: Span) -> Diagnostic {
    Diagnostic::error(201, format!("expected `{others}`, found an `Err`"))
        .at(span)
        .note(INFERRED_RESULT)
        .hint("to return a `Result`, write each of the other results as `Ok(x)`")
}

pub fn unreachable(span: Span, cause: Span) -> Diagnostic {
    Diagnostic::warning(101, "unreachable code").at(span).also(cause, "nothing runs after this")
}

pub fn unreachable_arm(span: Span, cause: Span) -> Diagnostic {
    Diagnostic::warning(101, "unreachable arm").at(span).also(cause, "this matches every value")
}

/// `meant` is a constant, or a variant that holds this many `values`.
pub fn misspelled_pattern(name: &Name, meant: &str, values: usize) -> Diagnostic {
    let payload =
        if values == 0 { String::new() } else { format!("({})", vec!["_"; values].join(", ")) };
    Diagnostic::warning(102, format!("`{}` is a new variable, and is never used", name.text))
        .label(name.span, "this matches every value")
        .hint(did_you_mean(&format!("{meant}{payload}")))
}

pub fn not_divisible(source: Span, keyword: Span) -> Diagnostic {
    Diagnostic::error(176, "a parallel loop takes a range or an array")
        .label(source, "this can only be walked from its start")
        .also(keyword, "in this parallel loop")
        .hint("make an array first, as with `chars()`, `keys()`, `values()` or `items()`")
}
