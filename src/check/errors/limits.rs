//! The checker's limits: E0132.

use crate::check::{
    MAX_DEPTH, MAX_INLINE_FIELDS, MAX_INSTANCES, MAX_INSTANTIATION_DEPTH, MAX_TYPE_SIZE,
};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

const GROWING: &str = "a generic function or type may be using itself with ever larger types";

pub fn instantiation_too_deep(name: &str, span: Span) -> Diagnostic {
    let limit = format!("the limit of {MAX_INSTANTIATION_DEPTH}");
    Diagnostic::error(132, format!("the instantiation depth of `{name}` passes {limit}"))
        .at(span)
        .note(GROWING)
}

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(132, format!("checking this passes the depth limit of {MAX_DEPTH}"))
        .label(span, "it ends a very long chain of declarations that each need the next")
        .hint("write the result types of some of the functions")
}

pub fn too_many_instances(span: Span) -> Diagnostic {
    let message = format!("the program passes the limit of {MAX_INSTANCES} generic instantiations");
    Diagnostic::error(132, message).at(span).note(GROWING)
}

pub fn type_too_large(span: Span) -> Diagnostic {
    let message = format!("this type passes the size limit of {MAX_TYPE_SIZE} parts");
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
