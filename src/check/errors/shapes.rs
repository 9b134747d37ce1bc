//! What the library cannot read or write: E0190.

use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub fn not_plain_data(ty: &str, span: Span) -> Diagnostic {
    let error = match ty {
        "_" => Diagnostic::error(190, "the type to read is not known")
            .hint("state it where the result goes, as in `let config: Config = ...`"),
        _ => {
            Diagnostic::error(190, format!("a `{ty}` cannot be read from or written as text here"))
                .note("plain data is made of numbers, text, `bool`, containers, structs and enums")
        }
    };
    error.at(span)
}
