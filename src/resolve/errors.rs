//! The wording of errors about names. `diagnostic/catalogue/check.md` explains each code.

use super::{MAX_DEPTH, MAX_TYPE_SIZE};
pub use crate::diagnostic::words::did_you_mean;
use crate::diagnostic::words::{count, list};
use crate::diagnostic::{Code, Diagnostic, MAX_ERRORS, Severity};
use crate::library;
use crate::rules::BinaryOp;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Name, Overloaded, Path};

pub fn unknown_name(name: &Name, is_called: bool) -> Diagnostic {
    unknown(name, is_called).label(name.span, "not declared here")
}

pub fn not_in_module(module: &Name, name: &Name, is_called: bool) -> Diagnostic {
    unknown(name, is_called).label(name.span, format!("not in the module `{}`", module.text))
}

fn unknown(name: &Name, is_called: bool) -> Diagnostic {
    let what = if is_called { "function" } else { "name" };
    Diagnostic::error(100, format!("unknown {what} `{}`", name.text))
}

pub fn needs_no_module(module: &str, name: &str) -> String {
    format!("the library's `{name}` is in no module: leave out `{module}::`")
}

pub fn type_as_module(name: &Name) -> String {
    format!(
        "the type `{}` has no items: the library's names stand alone, as `INT_MAX`, `parse_int` \
         and `from_le_bytes` do",
        name.text
    )
}

/// The name in a module of the library for what other languages call `name`.
pub fn member_habit(name: &str) -> Option<&'static str> {
    Some(match name {
        "basename" | "file_name" => "name",
        "dirname" => "parent",
        "abspath" => "absolute",
        "relpath" => "relative",
        "mkdir" | "makedirs" | "create_dir" | "create_dir_all" => "make_dir",
        "stat" | "metadata" => "info",
        "unlink" | "remove_file" => "remove",
        "rmtree" | "remove_dir_all" => "remove_all",
        "glob" => "walk",
        "fnmatch" => "matches",
        "loads" | "from_str" => "parse",
        "dumps" | "stringify" => "encode",
        _ => return None,
    })
}

pub fn declare_first(name: &Name) -> String {
    format!("to declare a new variable, write `var {}`", name.text)
}

pub fn module_as_value(module: &str) -> String {
    format!("the items of a module are named with `::`, as in `{module}::name`")
}

/// For a name that is a module of the library, or an item of one.
pub fn import_hint(name: &str) -> Option<String> {
    if library::module_names().any(|module| module == name) {
        return Some(format!("add `import std::{name};`, and name its items as in `{name}::name`"));
    }
    let modules = library::modules_offering(name);
    let (first, others) = modules.split_first()?;
    let others = match others {
        [] => String::new(),
        _ => format!("; there is also one in {}", list(others, "and")),
    };
    Some(format!(
        "for the library's, add `import std::{first};` and write `{first}::{name}`{others}"
    ))
}

pub const NO_RECURSIVE_CLOSURE: &str =
    "closures cannot recurse; declare a `function` at the top level instead";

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

const C_TYPES: &str = "the types in `c::` are `int`, `uint`, `float` and `ptr`; C's `long` is \
    `int`, `size_t` is `uint`, `short` is `i16`, `char` is `byte` and `double` is `float`";

pub fn unknown_c_type(name: &Name) -> Diagnostic {
    Diagnostic::error(101, format!("unknown type `c::{}`", name.text)).at(name.span).hint(C_TYPES)
}

pub fn c_type_as_value(name: &Name) -> Diagnostic {
    let error = Diagnostic::error(100, format!("`c::{}` is a type, not a value", name.text));
    error.at(name.span).hint(match name.text.as_str() {
        "ptr" => "a pointer comes from C, and `null` is one for a `c::ptr?`".to_owned(),
        number => format!("it takes any `{number}`, so the cast is `{number}(x)`"),
    })
}

pub fn not_a_struct(name: &Name) -> Diagnostic {
    Diagnostic::error(101, format!("`{}` is not a struct", name.text))
        .label(name.span, "only a struct is built from named fields")
}

pub fn unknown_module(
    qualifiers: &[Name],
    similar: Option<&str>,
    advice: Option<String>,
) -> Diagnostic {
    let path: Vec<_> = qualifiers.iter().map(|name| name.text.as_str()).collect();
    let (path, span) =
        (path.join("::"), qualifiers[0].span.to(qualifiers[qualifiers.len() - 1].span));
    let last = path.strip_prefix("std::").unwrap_or(&path);
    let hint = match library::module_names().find(|&module| module == last) {
        Some(module) => format!("add `import std::{module};`"),
        None => (similar.map(did_you_mean).or_else(|| import_hint(last)))
            .unwrap_or_else(|| format!("if it is a module, add `import {path};`")),
    };
    Diagnostic::error(102, format!("unknown module or enum `{path}`"))
        .at(span)
        .hint(advice.unwrap_or(hint))
}

pub fn unknown_item(module: &Path, name: &Name, similar: Option<&str>) -> Diagnostic {
    Diagnostic::error(182, format!("the module `{module}` has no item `{}`", name.text))
        .at(name.span)
        .maybe_hint(similar.map(did_you_mean))
}

pub fn import_clash(name: &Name, other: Span, is_function: bool) -> Diagnostic {
    let error = Diagnostic::error(183, format!("this file has another `{}`", name.text))
        .label(name.span, "imported here")
        .also(other, "the other one")
        .hint("import the module itself, and put its name before this item's");
    if is_function { error.note(OVERLOADING) } else { error }
}

pub const RENAME_IMPORT: &str =
    "give one of the modules another name, as in `import a::b as other;`";

pub fn renamed_module(name: &Name) -> String {
    format!("the import names this module `{}`", name.text)
}

pub fn unnamed_module(module: &Path) -> String {
    format!("an import with braces names only those items; add `import {module};`")
}

pub fn unlisted_item(module: &Path, name: &str) -> String {
    format!("add `{name}` to `import {module}::{{…}};`")
}

pub fn private(name: &Name, declaration: Span) -> Diagnostic {
    Diagnostic::error(103, format!("`{}` is private to its module", name.text))
        .at(name.span)
        .also(declaration, "declared here")
        .hint("put `pub` before the declaration")
}

pub fn private_field(owner: &str, name: &Name, declaration: Span) -> Diagnostic {
    Diagnostic::error(152, format!("the field `{}` of `{owner}` is private", name.text))
        .at(name.span)
        .also(declaration, "declared here")
}

pub fn private_literal(owner: &Name, field: &Name) -> Diagnostic {
    Diagnostic::error(152, format!("only its own module can write a literal of `{}`", owner.text))
        .at(owner.span)
        .also(field.span, "this field is private")
        .hint("call a function of that module that makes one")
}

pub fn foreign_operator(name: &Name) -> Diagnostic {
    Diagnostic::error(150, format!("this `{}` takes no type of its module", name.text))
        .label(name.span, "one operand must be a struct or enum that this file declares")
        .hint("wrap the type in a struct of this file, or write a named function")
}

pub fn operand_in_out(span: Span) -> Diagnostic {
    Diagnostic::error(151, "an operator cannot change its operand")
        .at(span)
        .hint("write `var` in place of `&` and return the new value; `a += b` then stores it")
}

pub fn irregular_operator(name: &Name, operator: Overloaded) -> Diagnostic {
    let form = match operator {
        Overloaded::Binary(BinaryOp::Equal) => "(a: T, b: T) -> bool",
        Overloaded::Binary(_) => "(a: T, b: T) -> int",
        _ => "(value: T) -> string",
    };
    Diagnostic::error(151, format!("this `{}` cannot replace the derived one", name.text))
        .at(name.span)
        .hint(format!("write it as `{}{form}`, with your type as `T`", name.text))
}

pub fn duplicate(what: &str, name: &Name, first: Span) -> Diagnostic {
    Diagnostic::error(104, format!("duplicate {what} `{}`", name.text))
        .label(name.span, "used again here")
        .also(first, "first used here")
}

const OVERLOADING: &str =
    "functions may share a name only if their parameters differ in type or number";

pub fn duplicate_function(name: &Name, first: Span) -> Diagnostic {
    duplicate("function", name, first).note(OVERLOADING)
}

pub fn unknown_field(owner: &str, name: &Name, similar: Option<&str>) -> Diagnostic {
    Diagnostic::error(105, format!("`{owner}` has no field `{}`", name.text))
        .at(name.span)
        .maybe_hint(similar.map(did_you_mean))
}

pub fn missing_fields(owner: &str, names: &[&str], span: Span) -> Diagnostic {
    let noun = if names.len() == 1 { "field" } else { "fields" };
    Diagnostic::error(106, format!("missing {noun} {} of `{owner}`", list(names, "and")))
        .label(span, "every field without a default needs a value")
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

pub fn type_argument_count(name: &Name, wanted: usize, given: usize, span: Span) -> Diagnostic {
    let wanted = count(wanted, "type argument");
    Diagnostic::error(108, format!("`{}` takes {wanted}, not {given}", name.text)).at(span)
}

pub fn alias_cycle(name: &Name) -> Diagnostic {
    Diagnostic::error(109, format!("the type `{}` is defined by itself", name.text))
        .at(name.span)
        .hint("only a struct or an enum may be recursive")
}

pub fn void_type(span: Span) -> Diagnostic {
    Diagnostic::error(113, "no value has the type `void`")
        .label(span, "only a result may be `void`")
}

/// Why a variable cannot be written.
#[derive(Clone, Copy)]
pub enum ReadOnly {
    Let,
    Parameter,
    /// By a loop or pattern, with what it takes apart if `&` could go before that.
    Bound(Option<Span>),
    Captured,
}

fn copy_hint(name: &str) -> String {
    format!("to change only the copy, write `var {name} = {name};` first")
}

pub fn read_only(name: &Name, reason: ReadOnly, span: Span) -> Diagnostic {
    let text = &name.text;
    let (cause, hint) = match reason {
        ReadOnly::Let => ("declared with `let` here", format!("declare it with `var {text}`")),
        ReadOnly::Parameter => (
            "parameters are read-only",
            format!(
                "write `var {text}` to change a copy, or `{text}: &T` to change the caller's value"
            ),
        ),
        ReadOnly::Bound(None) => (
            "a loop or pattern binds a read-only copy",
            copy_hint(text),
        ),
        ReadOnly::Bound(Some(_)) => (
            "a loop or pattern binds a read-only copy",
            "to change the original, write `&` before it: `match &x`, `if let v = &x` or `for x in &xs`"
                .to_owned(),
        ),
        ReadOnly::Captured => (
            "a closure captures a read-only copy of this",
            "return the new value from the closure, or use a loop".to_owned(),
        ),
    };
    let error = Diagnostic::error(114, format!("cannot change `{text}`, which is immutable"));
    let error = error.at(span).also(name.span, cause).hint(hint);
    match reason {
        ReadOnly::Bound(Some(whole)) => error.also(whole, "the original").hint(copy_hint(text)),
        _ => error,
    }
}

pub fn unused(name: &Name) -> Diagnostic {
    Diagnostic::warning(100, format!("unused variable `{}`", name.text))
        .label(name.span, "never read")
        .hint(format!("remove it, or name it `_{}`", name.text))
}

pub fn outside_loop(keyword: &str, span: Span) -> Diagnostic {
    Diagnostic::error(124, format!("`{keyword}` outside a loop")).at(span)
}

pub fn unknown_label(label: &Name, similar: Option<&str>) -> Diagnostic {
    let text = &label.text;
    Diagnostic::error(124, format!("no loop around this has the label `{text}`"))
        .at(label.span)
        .hint(similar.map_or(
            format!("label one as in `{text}: for ...` or `{text}: while ...`"),
            did_you_mean,
        ))
}

pub const GROWING: &str = "a generic function or type may be using itself with ever larger types";

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(132, format!("checking this passes the depth limit of {MAX_DEPTH}"))
        .label(span, "it ends a very long chain of declarations that each need the next")
        .hint("write the result types of some of the functions")
}

pub fn type_too_large(span: Span) -> Diagnostic {
    let message = format!("this type passes the size limit of {MAX_TYPE_SIZE} parts");
    Diagnostic::error(132, message).at(span).note(GROWING)
}

/// Code that nothing calls is never compiled, so what is wrong in it stops no build.
pub fn in_unused_code(error: &Diagnostic) -> Diagnostic {
    let warning =
        Diagnostic { code: Code { severity: Severity::Warning, number: 104 }, ..error.clone() };
    warning
        .note(format!("nothing calls this code; once something does, this is error {}", error.code))
}

/// Gives a better hint if the last errors came from `f(name = value)`, which is an assignment.
pub fn explain_named_argument(argument: &Expr, errors: &mut [Diagnostic]) {
    let ExprKind::Assign { operator, target, .. } = &argument.kind else { return };
    if operator.op.is_none() && matches!(target.kind, ExprKind::Path(_)) {
        let recent = errors.iter_mut().rev().take(MAX_ERRORS);
        for error in recent.filter(|error| error.span() == Some(target.span)) {
            error.hints =
                vec!["there are no named arguments: pass the values alone, in order".into()];
        }
    }
}

pub fn name_habit(name: &str) -> Option<String> {
    let meant = match name {
        "None" | "nil" | "NULL" | "nullptr" | "undefined" => "null",
        "True" => "true",
        "False" => "false",
        "printf" | "puts" | "echo" | "console" | "fmt" => "println",
        "str" | "String" | "to_string" => "string",
        "input" | "readline" => "read_line",
        "Some" => {
            return Some("a value is an optional as it is; in a pattern, write `?name`".into());
        }
        "range" => return Some("a range is written `for i in 0..n`".into()),
        "self" | "this" => return Some("the receiver is the function's first parameter".into()),
        "_" => {
            return Some("`_` stands only in patterns and as the target of an assignment".into());
        }
        _ => return None,
    };
    Some(did_you_mean(meant))
}

pub fn type_habit(name: &str) -> Option<String> {
    let meant = match name {
        "isize" | "usize" | "long" | "int64" | "int64_t" | "size_t" | "integer" => "int",
        "uint64" | "uint64_t" | "unsigned" => "uint",
        "uint8" | "uint8_t" => "byte",
        "double" | "float64" | "number" | "Double" => "float",
        "int8" | "int8_t" | "sbyte" => "i8",
        "int16" | "int16_t" | "short" => "i16",
        "int32" | "int32_t" => "i32",
        "uint16" | "uint16_t" | "ushort" => "u16",
        "uint32" | "uint32_t" => "u32",
        "float32" | "single" => "f32",
        "str" => "string",
        "boolean" => "bool",
        "rune" | "Character" => "char",
        "Vec" | "List" | "list" | "Array" | "array" | "vector" => "[T]",
        "HashMap" | "Map" | "map" | "Dict" | "dict" => "{K: V}",
        "Option" | "Optional" => "T?",
        _ => return None,
    };
    Some(did_you_mean(meant))
}
