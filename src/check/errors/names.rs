//! Names and declarations: E0100 to E0111.

use super::{count, list, spell_type, type_habit};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{self, Name};

pub fn did_you_mean(name: &str) -> String {
    format!("did you mean `{name}`?")
}

pub fn unknown_name(name: &Name, is_called: bool) -> Diagnostic {
    let what = if is_called { "function" } else { "name" };
    Diagnostic::error(100, format!("unknown {what} `{}`", name.text))
        .label(name.span, "not declared here")
}

pub fn declare_first(name: &Name) -> String {
    format!("to declare a new variable, write `var {}`", name.text)
}

pub fn module_as_value(module: &str) -> String {
    format!("the items of a module are named with `::`, as in `{module}::name`")
}

pub fn call_imported(path: &str) -> String {
    format!("an imported function is called as `{path}(...)`")
}

pub const NO_RECURSIVE_CLOSURE: &str =
    "closures cannot recurse; declare a `function` at the top level instead";

/// Each type comes as its name with its module's, and the place of its declaration.
pub fn namesakes(wanted: (String, Span), found: (String, Span), span: Span) -> Diagnostic {
    Diagnostic::error(201, format!("expected `{}`, found `{}`", wanted.0, found.0))
        .at(span)
        .also(wanted.1, "the expected type")
        .also(found.1, "the type that was found")
        .note("these are different types that different modules gave one name")
}

pub fn type_as_value(name: &Name, is_enum: bool) -> Diagnostic {
    let text = &name.text;
    let hint = if is_enum {
        format!("name one of its variants, as in `{text}::Variant`")
    } else {
        format!("build one by naming its fields: `{text} {{ field: value }}`")
    };
    Diagnostic::error(100, format!("`{text}` is a type, not a value")).at(name.span).hint(hint)
}

pub fn unknown_type(name: &Name, similar: Option<&str>) -> Diagnostic {
    let hint = type_habit(&name.text).or(similar.map(did_you_mean));
    Diagnostic::error(101, format!("unknown type `{}`", name.text)).at(name.span).maybe_hint(hint)
}

pub fn not_a_struct(name: &Name) -> Diagnostic {
    Diagnostic::error(101, format!("`{}` is not a struct", name.text))
        .label(name.span, "only a struct is built from named fields")
}

pub fn unknown_module(qualifiers: &[Name], similar: Option<&str>) -> Diagnostic {
    let path: Vec<_> = qualifiers.iter().map(|name| name.text.as_str()).collect();
    let (path, span) =
        (path.join("::"), qualifiers[0].span.to(qualifiers[qualifiers.len() - 1].span));
    let hint =
        similar.map_or_else(|| format!("if it is a module, add `import {path};`"), did_you_mean);
    Diagnostic::error(102, format!("unknown module or enum `{path}`")).at(span).hint(hint)
}

pub fn private(name: &Name, declaration: Span) -> Diagnostic {
    Diagnostic::error(103, format!("`{}` is private to its module", name.text))
        .at(name.span)
        .also(declaration, "declared here")
        .hint("put `pub` before the declaration")
}

pub fn duplicate(what: &str, name: &Name, first: Span) -> Diagnostic {
    Diagnostic::error(104, format!("duplicate {what} `{}`", name.text))
        .label(name.span, "used again here")
        .also(first, "first used here")
}

pub fn duplicate_function(name: &Name, first: Span) -> Diagnostic {
    duplicate("function", name, first)
        .note("functions may share a name only if the types of their first parameters differ")
}

pub fn unknown_field(owner: &str, name: &Name, similar: Option<&str>) -> Diagnostic {
    Diagnostic::error(105, format!("`{owner}` has no field `{}`", name.text))
        .at(name.span)
        .maybe_hint(similar.map(did_you_mean))
}

pub fn missing_fields(owner: &str, names: &[&str], span: Span) -> Diagnostic {
    let noun = if names.len() == 1 { "field" } else { "fields" };
    Diagnostic::error(106, format!("missing {noun} {} of `{owner}`", list(names, "and")))
        .label(span, "every field needs a value")
}

pub fn unknown_variant(owner: &str, name: &Name, similar: Option<&str>) -> Diagnostic {
    Diagnostic::error(107, format!("`{owner}` has no variant `{}`", name.text))
        .at(name.span)
        .maybe_hint(similar.map(did_you_mean))
}

pub fn not_an_enum(owner: &Name, name: &Name) -> Diagnostic {
    Diagnostic::error(
        107,
        format!("`{}` is not an enum, so it has no `::{}`", owner.text, name.text),
    )
    .at(owner.span.to(name.span))
    .hint("functions do not belong to types; call one by its name alone")
}

pub fn not_a_variant(name: &Name) -> Diagnostic {
    Diagnostic::error(107, format!("`{}` is not a variant", name.text))
        .label(name.span, "a pattern needs one here")
}

pub fn type_argument_count(name: &Name, wanted: usize, given: usize, span: Span) -> Diagnostic {
    let wanted = count(wanted, "type argument");
    Diagnostic::error(108, format!("`{}` takes {wanted}, not {given}", name.text)).at(span)
}

pub fn alias_cycle(name: &Name) -> Diagnostic {
    Diagnostic::error(109, format!("the type `{}` is defined by itself", name.text))
        .at(name.span)
        .hint("only a struct or an enum may be recursive")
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
