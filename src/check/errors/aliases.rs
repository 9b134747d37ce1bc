//! Changing a part in place.

use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// An access to a place.
#[derive(Clone, Copy)]
pub struct Reach {
    pub span: Span,
    pub writes: bool,
}

pub fn alias_ended(name: &str, used: Span, reach: Reach) -> Diagnostic {
    let verb = if reach.writes { "changed" } else { "read" };
    Diagnostic::error(130, format!("`{name}` is used after its place was {verb} another way"))
        .label(used, "this names a part of the place")
        .also(reach.span, format!("the place is {verb} here"))
        .hint(match reach.writes {
            true => format!(
                "finish with `{name}` first, or copy it before the change: `let old = {name};`"
            ),
            false => "read what you need into a variable before the `&`".to_owned(),
        })
}

pub fn subject_changed(subject: Span, write: Span) -> Diagnostic {
    Diagnostic::error(130, "this changes a place that is still being taken apart")
        .label(write, "it is changed here")
        .also(subject, "the loop, `match` or `?.` goes on with this")
        .hint("make the change in a statement before or after that, or follow it with `break` or `return`")
}

pub fn entry_is_no_place(span: Span) -> Diagnostic {
    Diagnostic::error(129, "a name cannot stand for a value that may be missing")
        .label(span, "there is no place to change if this is `null`")
        .hint("write `?name` for the value, and give `null` an arm of its own")
}

pub fn no_parts_to_change(ty: &str, is_map: bool, span: Span) -> Diagnostic {
    let error = Diagnostic::error(118, format!("this loop cannot change `{ty}` in place")).at(span);
    match is_map {
        true => error.hint("keys cannot change, so name the value too: `for key, value in &map`"),
        false => error.hint("only an array or a map takes `&` here; remove it"),
    }
}

pub fn too_many_ways(span: Span) -> Diagnostic {
    Diagnostic::error(132, "a pattern on this place has too many alternatives that bind names")
        .at(span)
        .note("with `&`, an arm is compiled once for each alternative")
        .hint("move the arm's work into a function that takes `&`")
}
