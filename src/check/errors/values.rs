//! Values, variables and places: E0112 to E0120.

use super::count;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::Name;

pub const UNWRAP_FIRST: &str =
    "it may be `null`: get its value with `if let v = x`, `x ?? default` or `*x`";
pub const TRY_FIRST: &str =
    "it may be an `Err`: get its value with `try x`, `if let Ok(v) = x` or `match`";
pub const CHANGE_IF_PRESENT: &str =
    "it may be `null`: change its value inside `if let v = &x { }`, or insist with `(*x)`";
pub const TUPLE_BY_INDEX: &str = "the members of a tuple are `t[0]`, `t[1]` and so on";

pub fn use_link(member: &Name) -> String {
    format!("write `?.{}`, which gives `null` if there is no value", member.text)
}

pub fn needs_annotation(name: &Name, example: &str) -> Diagnostic {
    Diagnostic::error(112, format!("the type of `{}` is not known", name.text))
        .label(name.span, "nothing that is stored here tells it")
        .hint(format!("add a type annotation, such as `{}: {example}`", name.text))
}

pub fn blank_let(name: &Name, example: &str) -> Diagnostic {
    let mut error = needs_annotation(name, example).label(name.span, "a `let` never changes");
    error.hints.insert(0, format!("to fill it later, declare it with `var {}`", name.text));
    error
}

pub fn unknown_target(span: Span) -> Diagnostic {
    Diagnostic::error(112, "the type of this target is not known")
        .at(span)
        .hint("add a type annotation to its variable")
}

pub fn inference_diverges(span: Span) -> Diagnostic {
    Diagnostic::error(112, "the types in this function cannot be inferred")
        .label(span, "each round of inference changes them")
        .hint("add a type annotation to its result, and to variables that start as `[]`, `{}` or `null`")
}

pub fn void_value(span: Span) -> Diagnostic {
    Diagnostic::error(113, "this has no value")
        .label(span, "its type is `void`")
        .hint("a function such as `sort` or `push` changes its argument and returns nothing")
}

pub fn void_branch(span: Span) -> Diagnostic {
    Diagnostic::error(113, "this branch has no value, but the others do")
        .label(span, "its type is `void`")
        .hint("a block has the value of its last expression if no `;` follows it")
}

pub fn constant_written(span: Span) -> Diagnostic {
    Diagnostic::error(114, "cannot change a constant")
        .at(span)
        .hint("copy it to a variable with `var`")
}

pub fn not_a_place(span: Span) -> Diagnostic {
    Diagnostic::error(115, "this cannot be assigned or changed")
        .label(span, "not a variable, or a field or element of one")
        .hint("a call, a slice or an operator gives a copy: name the original, or put the copy in a `var`")
}

pub fn change_is_lost(method: &Name, receiver: Span) -> Diagnostic {
    Diagnostic::error(115, format!("`{}` would change only a temporary copy", method.text))
        .label(receiver, "not a variable, or a field or element of one")
        .hint(change_the_original(method))
        .hint("to keep the changed copy, put the value in a `var` first")
}

pub(super) fn change_the_original(method: &Name) -> String {
    let method = &method.text;
    format!(
        "to change the original, name its place, as in `m[key].{method}(...)` or `xs[#xs - 1].{method}(...)`"
    )
}

pub fn untyped_closures(span: Span) -> Diagnostic {
    Diagnostic::error(112, "the parameter types of this closure are not known")
        .label(span, "it must share one function type with the others")
        .hint("write them, as in `|x: int| x + 1`")
}

pub fn any_written(span: Span) -> Diagnostic {
    Diagnostic::error(115, "cannot assign to a part of an `any`")
        .at(span)
        .hint("take the value out with `x ~ T`, change it, and store it back")
}

pub fn character_in_out(span: Span) -> Diagnostic {
    Diagnostic::error(115, "a character of a string cannot be passed with `&`")
        .at(span)
        .hint("copy it to a variable, and assign it back after the call")
}

pub fn unassigned(name: &Name, span: Span) -> Diagnostic {
    Diagnostic::error(116, format!("`{}` may be unassigned here", name.text))
        .at(span)
        .also(name.span, "declared without a value")
        .hint("assign it on every path, or give it a value where it is declared")
}

pub fn let_without_value(span: Span) -> Diagnostic {
    Diagnostic::error(116, "this declaration needs a value")
        .at(span)
        .hint("only a single `var` may be assigned later")
}

pub fn not_indexable(ty: &str, span: Span) -> Diagnostic {
    Diagnostic::error(117, format!("cannot index a value of type `{ty}`")).at(span)
}

pub fn not_sliceable(ty: &str, span: Span) -> Diagnostic {
    Diagnostic::error(117, format!("cannot slice a value of type `{ty}`"))
        .label(span, "not an array or a string")
}

pub fn tuple_index(ty: &str, members: usize, is_constant: bool, span: Span) -> Diagnostic {
    let message = if is_constant {
        format!("the index is out of range for `{ty}`, which has {}", count(members, "member"))
    } else {
        "the index of a tuple must be a constant".to_owned()
    };
    Diagnostic::error(117, message).at(span)
}

pub fn not_iterable(ty: &str, is_count: bool, span: Span) -> Diagnostic {
    Diagnostic::error(118, format!("cannot loop over a value of type `{ty}`"))
        .label(span, "not a range, array, string or map")
        .maybe_hint(is_count.then_some("to count, write `for i in 0..n`"))
}

/// For a struct or enum whose `next` is missing, or gives the type `result`.
pub fn no_next(ty: &str, result: Option<&str>, span: Span) -> Diagnostic {
    let label = match result {
        Some(result) => format!("its `next` gives `{result}`, which is never `null`"),
        None => "no function `next` takes it with `&`".into(),
    };
    Diagnostic::error(118, format!("cannot loop over a value of type `{ty}`"))
        .label(span, label)
        .hint(format!("a loop calls `function next(value: &{ty}) -> T?` until it gives `null`"))
}

pub fn past_private_field(name: &str, is_method: bool) -> String {
    match is_method {
        true => format!("call the function instead: `.{name}()`"),
        false => "use the functions of its module, or remove `private` there".into(),
    }
}

pub fn range_bounds(start: &str, end: &str, span: Span) -> Diagnostic {
    Diagnostic::error(118, format!("there is no range from `{start}` to `{end}`"))
        .label(span, "the ends must both be integers, or both `char`")
}

pub fn range_with_two_names(span: Span) -> Diagnostic {
    Diagnostic::error(118, "a loop over a range has one variable").at(span)
}

pub fn no_zero(ty: &str, span: Span) -> Diagnostic {
    Diagnostic::error(119, format!("`{ty}` has no zero value"))
        .at(span)
        .hint("repeat a value of your own: `[value] * n`")
}

pub fn not_a_tuple(ty: &str, members: usize, span: Span) -> Diagnostic {
    let wanted = count(members, "member");
    Diagnostic::error(120, format!("cannot take `{ty}` apart as a tuple of {wanted}")).at(span)
}
