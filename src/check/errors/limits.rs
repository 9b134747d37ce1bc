//! The checker's limits: E0132.

use super::GROWING;
use crate::check::MAX_INLINE_FIELDS;
use crate::diagnostic::Diagnostic;
use crate::instances::{MAX_INSTANCES, MAX_INSTANTIATION_DEPTH};
use crate::source::Span;

pub fn instantiation_too_deep(name: &str, span: Span) -> Diagnostic {
    let limit = format!("the limit of {MAX_INSTANTIATION_DEPTH}");
    Diagnostic::error(132, format!("the instantiation depth of `{name}` passes {limit}"))
        .at(span)
        .note(GROWING)
}

pub fn too_many_instances(span: Span) -> Diagnostic {
    let message = format!("the program passes the limit of {MAX_INSTANCES} generic instantiations");
    Diagnostic::error(132, message).at(span).note(GROWING)
}

pub fn value_too_large(span: Span) -> Diagnostic {
    let message = format!("this value passes the limit of {MAX_INLINE_FIELDS} nested fields");
    Diagnostic::error(132, message).at(span).hint("keep some of them in an array")
}

pub fn match_too_complex(span: Span) -> Diagnostic {
    Diagnostic::error(132, "this `match` passes the limit on the work of proving it exhaustive")
        .at(span)
        .hint("end it with `_ => ...`")
}
