//! Names and declarations: E0100 to E0111.

use super::{list, spell_type};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{self, Name};

pub fn call_imported(path: &str) -> String {
    format!("an imported function is called as `{path}(...)`")
}

/// Each type comes as its name with its module's, and the place of its declaration.
pub fn namesakes(wanted: (String, Span), found: (String, Span), span: Span) -> Diagnostic {
    Diagnostic::error(201, format!("expected `{}`, found `{}`", wanted.0, found.0))
        .at(span)
        .also(wanted.1, "the expected type")
        .also(found.1, "the type that was found")
        .note("these are different types that different modules gave one name")
}

pub fn not_a_variant(name: &Name) -> Diagnostic {
    Diagnostic::error(107, format!("`{}` is not a variant", name.text))
        .label(name.span, "a pattern needs one here")
}

pub fn infinite_struct(name: &Name, field: &ast::Field) -> Diagnostic {
    Diagnostic::error(109, format!("`{}` contains itself, so it would have no end", name.text))
        .label(field.ty.span, "through this field")
        .hint(format!("make the field optional: `{}: {}?`", field.name.text, spell_type(&field.ty)))
}

pub fn constant_cycle(names: &[&Name]) -> Diagnostic {
    let first = names[0];
    let error = Diagnostic::error(110, format!("the constant `{}` depends on itself", first.text));
    let others: Vec<_> = names[1..].iter().map(|name| name.text.as_str()).collect();
    let through =
        if others.is_empty() { String::new() } else { format!("through {}", list(&others, "and")) };
    error.label(first.span, through)
}

pub fn missing_main(span: Span, similar: Option<&str>) -> Diagnostic {
    Diagnostic::error(111, "the program has no `main` function").at(span).hint(
        similar.map_or("add `function main() { ... }`".into(), |name| {
            format!("did you mean `{name}` to be `main`?")
        }),
    )
}

pub fn main_parameters(span: Span) -> Diagnostic {
    Diagnostic::error(111, "`main` takes no parameters, or `(args: [string])`").at(span)
}

pub fn main_result(ty: &str, span: Span) -> Diagnostic {
    Diagnostic::error(111, format!("`main` cannot return `{ty}`"))
        .at(span)
        .note("it returns nothing, an `int` exit status, or a `Result`")
}

pub fn test_result(ty: &str, span: Span) -> Diagnostic {
    Diagnostic::error(111, format!("a test cannot return `{ty}`"))
        .at(span)
        .note("it returns nothing or a `Result`")
}
