//! What the library cannot read or write: E0190.

use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub fn not_plain_data(ty: &str, span: Span) -> Diagnostic {
    Diagnostic::error(190, format!("`{ty}` cannot be read from or written as text here"))
        .at(span)
        .note("plain data is made of numbers, text, `bool`, containers, structs and enums")
}

pub fn type_to_read_is_unknown(span: Span) -> Diagnostic {
    Diagnostic::error(190, "the type to read is not known").at(span).note(
        "state it where the result goes, as in `let config: Config = try ...` or \
         `let outcome: Result<Config, string> = ...`",
    )
}

pub fn needs_struct(ty: &str, span: Span) -> Diagnostic {
    Diagnostic::error(190, format!("expected a struct to fill, found `{ty}`"))
        .at(span)
        .note("its fields name the columns of a table, or the options of a command line")
}
