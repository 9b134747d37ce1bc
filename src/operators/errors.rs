//! The wording of errors about operators and conversions. `hints.rs` works out the advice.

use super::convert::literal_value;
use super::hints;
use crate::diagnostic::Diagnostic;
use crate::rules::kinds::{self, Kinds};
use crate::rules::{BinaryOp, RuleSet, UnaryOp};
use crate::source::Span;
use crate::syntax::ast::{Format, Operator, Overloaded};
use crate::tree::Expr;
use crate::types::{Type, TypeKind, Types};

pub fn no_infix_row(
    types: &mut Types,
    rules: &RuleSet,
    op: BinaryOp,
    span: Span,
    operands: [Type; 2],
    spans: [Span; 2],
) -> Diagnostic {
    let [left, right] = operands.map(|ty| types.name(ty));
    let set = rules.name;
    let message = format!("`{op}` does not take `{left}` and `{right}` under the `{set}` rules");
    let mut error = Diagnostic::error(200, message).at(span);
    if left == right && operands[0] != operands[1] && !left.contains("function") {
        error = error.note("these are different types that different modules gave one name");
    }
    // The operands of `x++` under some rules share the operator's span.
    for (at, name) in spans.into_iter().zip([left, right]).filter(|&(at, _)| at != span) {
        error = error.also(at, name);
    }
    error.notes.extend(hints::why_incomparable(types, op, operands));
    error.notes.extend(hints::sets_that_accept(|other| {
        other.binding(op).is_some() && other.plan(types, op, operands[0], operands[1]).is_some()
    }));
    error.hint(hints::for_infix(types, rules, op, operands))
}

pub fn no_prefix_row(
    types: &Types,
    rules: &RuleSet,
    Operator { op, span }: Operator<UnaryOp>,
    operand: Type,
    operand_span: Span,
) -> Diagnostic {
    let (name, set) = (types.name(operand), rules.name);
    let message = format!("prefix `{op}` does not take `{name}` under the `{set}` rules");
    let mut error = Diagnostic::error(200, message).at(span).also(operand_span, name);
    error.notes.extend(hints::sets_that_accept(|set| set.unary_plan(types, op, operand).is_some()));
    error.hint(hints::for_prefix(types, rules, op, operand))
}

/// The hint that shows the item which would give these operands a row.
pub fn define_operator(types: &Types, operator: Overloaded, operands: &[Type]) -> String {
    let sign = if let Overloaded::Binary(op) = operator { op.spelling() } else { "-" };
    let parameters = ["a", "b"].iter().zip(operands);
    let parameters: Vec<_> =
        parameters.map(|(name, &ty)| format!("{name}: {}", types.name(ty))).collect();
    format!("add a row beside the type: `operator {sign}({}) => ...;`", parameters.join(", "))
}

pub fn operator_calls_itself(name: &str, span: Span) -> Diagnostic {
    Diagnostic::warning(110, format!("this `{name}` calls itself with the same operands"))
        .label(span, "the derived one is no longer there")
        .hint("work on the fields, or `match` on the variants")
}

pub fn bad_step(
    types: &Types,
    rules: &RuleSet,
    op: BinaryOp,
    ty: Type,
    [span, target]: [Span; 2],
) -> Diagnostic {
    let (name, set) = (types.name(ty), rules.name);
    Diagnostic::error(200, format!("`{op}{op}` does not take `{name}` under the `{set}` rules"))
        .at(span)
        .also(target, name)
        .hint(format!("`{op}{op}` takes a number or a `char`"))
}

pub fn mismatch(types: &Types, rules: &RuleSet, value: &Expr, to: Type, span: Span) -> Diagnostic {
    let (found, expected) = (types.name(value.ty), types.name(to));
    let wanted = types.present(to).unwrap_or(to);
    if let Some(literal) = literal_value(value)
        && let Some(range) = wanted.range().filter(|_| wanted.is_integer())
    {
        let wanted = types.name(wanted);
        return Diagnostic::error(204, format!("{literal} is out of range for `{wanted}`"))
            .label(
                span,
                format!("{} is from {} to {}", with_article(&wanted), range.start(), range.end()),
            )
            .hint(format!("to keep only the low bits, write `{wanted}({literal})`"));
    }
    let label =
        if value.ty == Type::VOID { "this has no value".into() } else { format!("`{found}`") };
    let mut error = Diagnostic::error(201, format!("expected `{expected}`, found `{found}`"))
        .label(span, label)
        .maybe_hint(
            hints::for_result(types, value, to)
                .or_else(|| hints::for_conversion(types, value.ty, to)),
        );
    if wanted.is_integer() {
        error = with_power_hint(error, &[value]);
    }
    if RuleSet::standard().converts(types, value.ty, to) {
        error = error.note(format!("the `{}` rules convert no number without a cast", rules.name));
    }
    error
}

/// The name of an integer type, as in "an `i8`".
fn with_article(name: &str) -> String {
    format!("{} `{name}`", if name.starts_with('i') { "an" } else { "a" })
}

/// For an error about `values` that integers would not have had.
pub fn with_power_hint(mut error: Diagnostic, values: &[&Expr]) -> Diagnostic {
    if values.iter().any(|value| hints::has_integer_power(value)) {
        error.hints.insert(0, "`**` always gives a `float`; `ipow(a, b)` gives an integer".into());
    }
    error
}

pub fn bad_update(
    types: &mut Types,
    rules: &RuleSet,
    op: BinaryOp,
    result: Type,
    target: Type,
    [span, target_span]: [Span; 2],
) -> Diagnostic {
    let (found, expected, set) = (types.name(result), types.name(target), rules.name);
    let hint = match result {
        Type::ANY => format!("take the operand out of its `any` first, with `~ {expected}`"),
        _ if hints::may_narrow_first(types, rules, op, result, target) => {
            format!("cast the right side, as in `a {op}= {expected}(b)`")
        }
        _ if result.is_scalar() => {
            format!("in place of `{op}=`, assign the result with a cast: `{expected}(a {op} b)`")
        }
        _ => format!("give the variable the type `{found}`"),
    };
    Diagnostic::error(201, format!("expected `{expected}`, found `{found}`"))
        .label(span, format!("`{op}` gives `{found}` here under the `{set}` rules"))
        .also(target_span, expected)
        .maybe_hint((result.is_float() && target.is_integer()).then_some(hints::DECLARE_FLOAT))
        .hint(hint)
}

pub fn no_common_type(
    types: &Types,
    rules: &RuleSet,
    (first, first_span): (Type, Span),
    (second, second_span): (Type, Span),
) -> Diagnostic {
    let (first_name, second_name) = (types.name(first), types.name(second));
    let hint = if first.is_number() && second.is_number() {
        let set = rules.name;
        format!("the `{set}` rules convert neither to the other; cast one, as in `{first_name}(x)`")
    } else {
        "to mix types, write `any` as the type, or cast one value with `: any`".to_owned()
    };
    Diagnostic::error(202, format!("`{first_name}` and `{second_name}` have no common type"))
        .label(second_span, second_name)
        .also(first_span, first_name)
        .hint(hint)
}

pub fn no_cast(types: &Types, from: Type, to: Type, span: Span, operand: Span) -> Diagnostic {
    let (from_name, to_name) = (types.name(from), types.name(to));
    let error = Diagnostic::error(203, format!("cannot cast `{from_name}` to `{to_name}`"));
    let error = error.at(span).maybe_hint(hints::for_conversion(types, from, to));
    let is_apart = operand.end <= span.start;
    if is_apart { error.also(operand, from_name) } else { error }
}

pub fn out_of_range(value: i128, span: Span) -> Diagnostic {
    let hint = if value > 0 {
        format!("write `{value}u` for a `uint`, or `{value}.0` for a `float`")
    } else {
        format!("write `{value}.0` for a `float`")
    };
    Diagnostic::error(204, format!("{value} is out of range for `int`"))
        .label(span, format!("an `int` is from {} to {}", i64::MIN, i64::MAX))
        .hint(hint)
}

pub fn bad_index(
    types: &Types,
    rules: &RuleSet,
    allowed: Kinds,
    ty: Type,
    span: Span,
) -> Diagnostic {
    let (name, set) = (types.name(ty), rules.name);
    Diagnostic::error(205, format!("an index cannot be `{name}` under the `{set}` rules"))
        .label(span, format!("expected an {}", kinds::name(allowed)))
        .maybe_hint(hints::for_conversion(types, ty, Type::INT))
}

pub fn bad_key(types: &Types, key: Type, obstacle: Type, span: Span) -> Diagnostic {
    let (name, part) = (types.name(key), types.name(obstacle));
    let error = Diagnostic::error(206, format!("`{name}` cannot be a map's key"));
    let error =
        if key == obstacle { error.at(span) } else { error.label(span, format!("holds `{part}`")) };
    if types.replacements(obstacle).equal.is_some() {
        let note = format!("`{part}` has its own `==`, which no derived hash can agree with");
        return error.note(note).hint("make the key of the parts that `==` compares");
    }
    let hint = obstacle.is_float().then(|| {
        let bits = if obstacle == Type::F32 { "u32" } else { "uint" };
        format!("use `float_bits(x)`, which is a `{bits}`")
    });
    error.note("a key holds no `float`, `any` or function").maybe_hint(hint)
}

/// An error, if the format asks for what a value of this type lacks.
pub fn bad_format(types: &Types, ty: Type, format: Format) -> Option<Diagnostic> {
    let (need, wanted) = match format {
        Format { radix: Some(_), .. } if !ty.is_integer() => {
            ("a radix needs an integer", Type::INT)
        }
        _ if ty.is_number() => return None,
        Format { exponent: true, .. } => ("`e` needs a number", Type::FLOAT),
        Format { precision: Some(_), .. } => ("a precision needs a number", Type::FLOAT),
        Format { thousands: true, .. } => ("`,` needs a number", Type::INT),
        Format { plus: true, .. } => ("`+` needs a number", Type::INT),
        _ => return None,
    };
    let error = Diagnostic::error(207, format!("this format does not fit `{}`", types.name(ty)));
    Some(error.label(format.span, need).maybe_hint(hints::for_conversion(types, ty, wanted)))
}

pub fn generic_in_any(span: Span) -> Diagnostic {
    Diagnostic::error(208, "a generic function cannot be put in an `any`")
        .at(span)
        .hint("give each of its parameters a type")
}

/// A warning, if a condition of this type looks like a test but can never be false.
pub fn always_true(types: &Types, ty: Type, span: Span) -> Option<Diagnostic> {
    let advice = match types.kind(ty) {
        _ if hints::is_result(types, ty) => "test it with `.is_ok()`, or use `match`",
        TypeKind::Struct(_) => "test a field, or call a function such as `.is_empty()`",
        _ => hints::for_unfinished(types, ty)?,
    };
    let warning = Diagnostic::warning(200, "this condition is always true");
    Some(warning.label(span, format!("every `{}` is true", types.name(ty))).hint(advice))
}

/// A warning, if the truth of this type is easily taken for that of the `bool` in it.
pub fn tests_presence(types: &Types, ty: Type, span: Span) -> Option<Diagnostic> {
    (types.present(ty) == Some(Type::BOOL)).then(|| {
        Diagnostic::warning(201, "this tests whether a `bool?` is present, not whether it is true")
            .label(span, "a present `false` counts as true")
            .hint("write `(x ?? false)` to test the value, or `?x` to test for presence")
    })
}
