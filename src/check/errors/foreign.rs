//! Errors in what crosses to and from C.

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::Name;
use crate::types::{Type, TypeKind, Types};

/// A type, or a part of one, that C has no form for where it stands.
#[derive(Clone, Copy)]
pub enum Obstacle {
    /// One without `extern`.
    Struct(Type),
    /// A string that would have to outlast the call.
    KeptText(Type),
    Array(Type),
    Function(Type),
    Other(Type),
}

impl Obstacle {
    fn error(self, types: &Types, code: u16, predicate: &str, span: Span) -> Diagnostic {
        let (Self::Struct(ty)
        | Self::KeptText(ty)
        | Self::Array(ty)
        | Self::Function(ty)
        | Self::Other(ty)) = self;
        let error = Diagnostic::error(code, format!("`{}` {predicate}", types.name(ty))).at(span);
        error.hint(match (self, types.kind(ty)) {
            (Self::Struct(_), _) => "declare it as an `extern struct` to give it C's layout",
            (Self::KeptText(_), _) => {
                "use `c::ptr?` and read it with `c::read_string`, or `&bytes` for a buffer that C fills"
            }
            (Self::Array(_), _) => {
                "an array can only be an argument to C; use a `c::ptr` with `c::read_bytes` or `c::read`"
            }
            (Self::Function(_), _) => {
                "a callback needs a declared parameter of an `extern` function; elsewhere use `c::ptr`"
            }
            (_, TypeKind::Char) => "C's `char` is a `byte` or an `i8`, and a code point an `i32`",
            (_, TypeKind::Enum(_)) => "a C enum is a `c::int`",
            (_, TypeKind::Tuple(_)) => "use an `extern struct`",
            (_, TypeKind::Optional(_)) => "C has a null only for `c::ptr?`, `string?` and callbacks",
            _ => "C takes numbers, `bool`, the `c::` types, strings and `extern struct`s",
        })
    }
}

pub fn not_a_c_type(types: &Types, obstacle: Obstacle, span: Span) -> Diagnostic {
    obstacle.error(types, 131, "cannot cross to or from C here", span)
}

pub fn not_a_c_argument(types: &Types, obstacle: Obstacle, span: Span) -> Diagnostic {
    obstacle.error(types, 131, "cannot be passed for the `...` of a C function", span)
}

pub fn not_a_c_field(types: &Types, obstacle: Obstacle, span: Span) -> Diagnostic {
    let mut error = obstacle.error(types, 180, "cannot be a field of an `extern struct`", span);
    if let Obstacle::Array(_) = obstacle {
        error = error
            .note("for an array that lies within the C struct, write a field for each element");
    }
    error
}

pub fn generic_c_struct(span: Span) -> Diagnostic {
    Diagnostic::error(180, "an `extern struct` cannot be generic")
        .at(span)
        .hint("give every field a concrete type")
}

pub fn empty_c_struct(name: &Name) -> Diagnostic {
    Diagnostic::error(180, format!("the `extern struct` `{}` has no fields", name.text))
        .at(name.span)
        .hint(format!("for a struct that only C looks into, write `type {} = c::ptr;`", name.text))
}

pub fn not_a_callback(captured: Option<&str>, span: Span) -> Diagnostic {
    let label = captured.map_or_else(
        || "which function this is shows only at run time".to_owned(),
        |name| format!("this closure captures `{name}`"),
    );
    Diagnostic::error(181, "C can only call back a named function")
        .label(span, label)
        .hint("name a function here, and hand it its data through the library's `void *` parameter")
}

pub fn unknown_c_value(span: Span) -> Diagnostic {
    Diagnostic::error(131, "the type of the value to read is not known")
        .at(span)
        .hint("state it, as in `let value: i32 = c::read(pointer);`")
}

pub fn generic_c_function(span: Span) -> Diagnostic {
    Diagnostic::error(131, "an `extern` or `export` function cannot be generic")
        .at(span)
        .hint("give every parameter a concrete type")
}

pub fn reserved_symbol(name: &Name) -> Diagnostic {
    Diagnostic::error(131, format!("the C symbol `{}` belongs to the runtime", name.text))
        .label(name.span, "this would replace the one that compiled programs rely on")
        .hint("choose another name")
}
