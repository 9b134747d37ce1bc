//! Calls and the C interface: E0126 to E0131.

use super::{count, list, misuse_habit};
use crate::diagnostic::{Diagnostic, Label};
use crate::source::Span;
use crate::syntax::ast::Function;
use crate::syntax::ast::Name;

pub fn instantiated_here(name: &str, types: &str) -> String {
    format!("in this call of `{name}({types})`")
}

/// Moves an error inside `std` to the user's `call` of `name`.
pub fn wrong_for_library(mut error: Diagnostic, name: &str, call: Label) -> Diagnostic {
    error.secondary.extend(error.primary.replace(call));
    // The error's own hints are about the library's text.
    error.hints = Vec::from_iter(misuse_habit(name).map(str::to_owned));
    error.note(format!("the library's `{name}` does not work with arguments of these types"))
}

pub fn unknown_elements(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error(112, "the type of this array's elements is not known")
        .label(span, format!("`{name}` needs it"))
        .hint("add a type annotation, such as `let xs: [int] = [];`")
}

pub fn hides_library(name: &str) -> String {
    format!(
        "this file's `{name}` comes first, so it calls itself; call `std::{name}(...)`, or give its first parameter a type"
    )
}

pub fn used_as_function(ty: &str) -> String {
    format!("it is used as a `{ty}`")
}

/// A `callee` with a space in it is a description, not a name.
pub fn argument_count(
    callee: &str,
    wanted: usize,
    given: usize,
    span: Span,
    declaration: Option<Span>,
) -> Diagnostic {
    let callee = if callee.contains(' ') { callee.to_owned() } else { format!("`{callee}`") };
    let message = format!("{callee} takes {}, but is given {given}", count(wanted, "argument"));
    let error = Diagnostic::error(126, message).at(span);
    match declaration.filter(|&declaration| declaration != span) {
        Some(declaration) => error.also(declaration, "declared here"),
        None => error,
    }
}

pub fn not_callable(ty: &str, span: Span) -> Diagnostic {
    Diagnostic::error(127, format!("cannot call a value of type `{ty}`")).at(span)
}

pub fn unknown_method(ty: &str, name: &Name) -> Diagnostic {
    Diagnostic::error(128, format!("`{ty}` has no method `{}`", name.text)).at(name.span)
}

pub fn no_overload(name: &str, given: &str, accepted: &[String], span: Span) -> Diagnostic {
    let error =
        Diagnostic::error(128, format!("no function `{name}` takes `{given}` first")).at(span);
    match accepted {
        [] => error,
        _ => error.note(format!("`{name}` takes {}", list(accepted, "or"))),
    }
}

/// A note on the other functions of a name, if there are any.
pub fn other_overloads<'f>(
    name: &str,
    functions: impl Iterator<Item = &'f Function>,
) -> Option<String> {
    let spell = |function: &Function| {
        let types = function
            .parameters
            .iter()
            .map(|it| it.ty.as_ref().map_or("_".into(), super::spell_type));
        format!("({})", types.collect::<Vec<_>>().join(", "))
    };
    let forms: Vec<_> = functions.map(spell).collect();
    (!forms.is_empty()).then(|| format!("`{name}` also takes {}", list(&forms, "or")))
}

pub fn missing_in_out(span: Span) -> Diagnostic {
    Diagnostic::error(129, "this argument must be passed with `&`")
        .label(span, "the function changes it")
        .hint("write `&` before a variable that is declared with `var`")
}

pub fn unexpected_in_out(span: Span) -> Diagnostic {
    Diagnostic::error(129, "this parameter does not take `&`")
        .at(span)
        .hint("remove the `&`; passing a value copies nothing")
}

pub fn in_out_type(wanted: &str, given: &str, span: Span) -> Diagnostic {
    Diagnostic::error(129, format!("expected `&{wanted}`, found `&{given}`"))
        .label(span, "a `&` argument is never converted")
}

pub fn overlap(first: Span, second: Span) -> Diagnostic {
    Diagnostic::error(130, "two `&` arguments may overlap")
        .label(second, "this may be the same place")
        .also(first, "as this")
        .hint("to exchange two elements use `xs.swap(i, j)`; otherwise pass the whole and the indices")
}
