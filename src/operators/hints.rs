//! Advice for operator errors. It is found by trying changes against the tables, so it is right for
//! every rule set.

use super::convert::literal_value;
use crate::rules::{BinaryOp, RuleSet, UnaryOp, content};
use crate::tree::{Expr, ExprKind, Primitive};
use crate::types::{Type, TypeKind, Types};

pub const UNWRAP: &str =
    "it may be `null`: give a default with `??`, test it with `if let`, or insist with `*`";

const HANDLE: &str = "it may be an `Err`: pass that on with `try`, or use `match`";
const CALL: &str = "a function is a value until it is called; to call it, add `()`";
pub const DECLARE_FLOAT: &str = "for a variable that holds fractions, start it as one: `0.0`";

pub fn is_result(types: &Types, ty: Type) -> bool {
    types.result_parts(ty).is_some()
}

/// Advice for an operand that is a step short of the value that was meant.
pub fn for_unfinished(types: &Types, ty: Type) -> Option<&'static str> {
    match types.kind(ty) {
        TypeKind::Function(..) | TypeKind::Closure(_) => Some(CALL),
        _ => is_result(types, ty).then_some(HANDLE),
    }
}

/// Names the rule sets that pass `accepts`, if any does.
pub fn sets_that_accept(mut accepts: impl FnMut(&RuleSet) -> bool) -> Option<String> {
    let accepting = RuleSet::all().iter().filter(|rules| accepts(rules));
    let names: Vec<String> = accepting.map(|rules| format!("`{}`", rules.name)).collect();
    let list = match names.split_last()? {
        (only, []) => only.clone(),
        (last, rest) => format!("{} and {last}", rest.join(", ")),
    };
    Some(format!("the {list} rules accept this"))
}

/// Names the part of a type that keeps two values of it from being compared.
pub fn why_incomparable(types: &Types, op: BinaryOp, [left, right]: [Type; 2]) -> Option<String> {
    let (obstacle, lack) = match op {
        _ if left != right || op.has_compound_form() => return None,
        _ if op.is_equality() => {
            (content::obstacle_to_equality(types, left)?, "cannot be compared")
        }
        _ => (content::obstacle_to_order(types, left)?, "has no order"),
    };
    let part = types.name(obstacle);
    (obstacle != left).then(|| format!("`{}` holds `{part}`, which {lack}", types.name(left)))
}

pub fn for_infix(types: &mut Types, rules: &RuleSet, op: BinaryOp, operands: [Type; 2]) -> String {
    let [left, right] = operands;
    if op == BinaryOp::Remainder
        && operands.iter().any(|ty| ty.is_float())
        && operands.iter().all(|ty| ty.is_number())
    {
        return "for the remainder of floats, write `fmod(a, b)`".into();
    }
    if let Some(advice) = operands.iter().find_map(|&ty| for_unfinished(types, ty))
        && left != right
    {
        return advice.into();
    }
    if op.is_comparison() && operands.contains(&Type::CHAR) && operands.contains(&Type::STRING) {
        return "write a `char` in single quotes, as in `'a'`, or convert with `string(c)`".into();
    }
    if op == BinaryOp::Coalesce {
        return "the default must fit the optional's value; to mix types, cast it: `a ?? (b : any)`".into();
    }
    let [plain_left, plain_right] = operands.map(|ty| types.present(ty).unwrap_or(ty));
    if rules.plan(types, op, plain_left, plain_right).is_some() {
        let side = if plain_left == left { "right" } else { "left" };
        return format!("the {side} side is optional, so {UNWRAP}");
    }
    if op.is_equality() && operands.contains(&Type::NULL) {
        return match types.present(left).or(types.present(right)) {
            Some(_) => "`?x` is true when `x` is not `null`".into(),
            None if operands.contains(&Type::C_POINTER) => {
                "a null pointer is false, so test it with `if p` or `not p`".into()
            }
            None => "only an optional can be `null`".into(),
        };
    }
    other_spelling(types, rules, op, operands)
        .or_else(|| cast(types, rules, op, operands))
        .unwrap_or_else(|| format!("`{op}` takes: {}", rules.operands_of(op)))
}

/// The operator that does here what `op` does under some other rule set.
fn other_spelling(
    types: &mut Types,
    rules: &RuleSet,
    op: BinaryOp,
    [left, right]: [Type; 2],
) -> Option<String> {
    let meant = RuleSet::all().iter().find_map(|other| other.plan(types, op, left, right));
    let mut available = BinaryOp::ALL.iter().filter(|&&other| rules.binding(other).is_some());
    let spelling =
        available.find(|&&other| match (meant, rules.plan(types, other, left, right)) {
            (Some(meant), Some(plan)) if plan.action == meant.action => {
                let is_same_logic = other.deciding_truth() == op.deciding_truth();
                let is_same_test = other.relation() == op.relation();
                let is_same_primitive = plan.primitive() == meant.primitive();
                is_same_primitive && is_same_test && (is_same_logic || !rules.short_circuits(other))
            }
            (None, Some(_)) => op.is_comparison() && other.relation() == op.relation(),
            _ => false,
        })?;
    Some(format!("write `a {spelling} b`"))
}

/// The smallest cast that makes the operation fit a row.
fn cast(types: &mut Types, rules: &RuleSet, op: BinaryOp, operands: [Type; 2]) -> Option<String> {
    let [left, right] = operands;
    let has_text = operands.contains(&Type::STRING) && op != BinaryOp::Multiply;
    let targets = match operands.iter().all(|ty| ty.is_scalar()) {
        true if operands.iter().any(|ty| ty.is_float()) => vec![Type::FLOAT, Type::INT],
        true if op.has_compound_form() => vec![Type::INT, Type::FLOAT],
        true => vec![Type::INT, left],
        false if has_text => vec![Type::STRING],
        false => vec![Type::INT],
    };
    let can_cast = |from: Type, to: Type| from.is_scalar() || to == from || to == Type::STRING;
    let (new_left, new_right) = targets
        .into_iter()
        .flat_map(|ty| [(left, ty), (ty, right), (ty, ty)])
        .filter(|&(new_left, new_right)| can_cast(left, new_left) && can_cast(right, new_right))
        .find(|&(left, right)| rules.plan(types, op, left, right).is_some())?;
    let spell = |name: &str, from: Type, to: Type| {
        if from == to { name.to_owned() } else { format!("{}({name})", types.name(to)) }
    };
    let (a, b) = (spell("a", left, new_left), spell("b", right, new_right));
    Some(format!("convert with a cast, as in `{a} {op} {b}`"))
}

pub fn for_prefix(types: &Types, rules: &RuleSet, op: UnaryOp, operand: Type) -> String {
    let takes = |op, ty| rules.unary_plan(types, op, ty);
    let meant = RuleSet::standard()
        .unary_plan(types, op, operand)
        .map(|plan| (plan.action, plan.primitive()));
    let means_the_same = |&&other: &&UnaryOp| {
        takes(other, operand).is_some_and(|plan| Some((plan.action, plan.primitive())) == meant)
    };
    if let Some(spelling) = UnaryOp::ALL.iter().find(means_the_same) {
        let space = if *spelling == UnaryOp::Not { " " } else { "" };
        return format!("write `{spelling}{space}x`");
    }
    if let Some(advice) = for_unfinished(types, operand) {
        return advice.into();
    }
    if types.present(operand).is_some_and(|value| takes(op, value).is_some()) {
        return format!("the operand is optional, so {UNWRAP}");
    }
    if operand.is_scalar() && takes(op, Type::INT).is_some() {
        return format!("convert with a cast, as in `{op}int(x)`");
    }
    format!("`{op}` takes: {}", rules.operand_of(op))
}

/// What to write to get a `to` from a `from`.
pub fn for_conversion(types: &Types, from: Type, to: Type) -> Option<String> {
    let converts = |from| RuleSet::standard().converts(types, from, to);
    let wanted = types.present(to).unwrap_or(to);
    let name = types.name(wanted);
    Some(match (types.kind(from), wanted) {
        (&TypeKind::Optional(value), _) if converts(value) => UNWRAP.into(),
        (TypeKind::Enum(result), _) if is_result(types, from) => {
            result.arguments.first().is_some_and(|&ok| converts(ok)).then_some(HANDLE)?.into()
        }
        (TypeKind::Enum(_), _) if wanted.is_number() => {
            "variants have no numbers; give each one its number with a `match`".into()
        }
        (TypeKind::Void, _) => return None,
        (TypeKind::Function(..) | TypeKind::Closure(_), Type::BOOL | Type::STRING) => {
            "this is the function itself; call it to get its result".into()
        }
        (TypeKind::Null, _) => {
            format!("only an optional can be `null`; write the type as `{name}?`")
        }
        (TypeKind::Any, _) => {
            format!("`x ~ {name}` gives the value, or `null` if it is no `{name}`")
        }
        _ if from.is_float() && wanted.is_integer() => {
            format!("`{name}(x)` drops the fraction, and `{name}(round(x))` rounds")
        }
        (TypeKind::String, Type::INT | Type::FLOAT) => {
            format!("`parse_{name}(text)` reads a number, or gives `null`")
        }
        (TypeKind::String, _) if wanted.is_sized() => {
            let parse = if wanted.is_float() { "parse_float" } else { "parse_int" };
            format!("`{parse}(text)` reads a number, or gives `null`; `{name}(x)` then narrows it")
        }
        (TypeKind::String, Type::CHAR) => {
            "write a `char` in single quotes, or take `text[0]`".into()
        }
        (TypeKind::String, Type::BYTES) => "`text.to_bytes()` gives the UTF-8".into(),
        (TypeKind::Array(Type::BYTE), Type::STRING) => "`from_utf8(data)` decodes it".into(),
        (TypeKind::Array(_), _) if types.element(wanted).is_some() => {
            "an array does not convert as a whole; declare it with this type, or convert each element with `map`".into()
        }
        _ if from == wanted => return None,
        (_, Type::BOOL | Type::STRING) => format!("convert with a cast: `{name}(x)`"),
        _ if from.is_scalar() && wanted.is_scalar() => format!("convert with a cast: `{name}(x)`"),
        _ => return None,
    })
}

/// How to wrap a value where `to` is a `Result` that could hold it.
pub fn for_result(types: &Types, value: &Expr, to: Type) -> Option<String> {
    let TypeKind::Enum(result) = types.kind(to) else { return None };
    let &[ok, error] = &result.arguments[..] else { return None };
    if !is_result(types, to) || is_result(types, value.ty) || value.ty == Type::VOID {
        return None;
    }
    let (rules, literal) = (RuleSet::standard(), literal_value(value));
    let holds = |part, ty| {
        rules.converts(types, ty, part)
            || literal.is_some_and(|it| rules.literal_type(types, it, part).is_some())
    };
    let shown = literal.map_or("x".into(), |literal| literal.to_string());
    // An inferred result has no type for its value until something returns an `Ok`.
    Some(match (ok == Type::NEVER || holds(ok, value.ty), holds(error, value.ty)) {
        (true, true) => {
            format!("write `Ok({shown})` for a success, or `Err({shown})` for a failure")
        }
        (true, false) => format!("a success is written `Ok({shown})`"),
        (false, true) => format!("a failure is written `Err({shown})`"),
        _ if holds(ok, types.present(value.ty)?) => {
            "`ok_or(x, error)` makes a `Result` of an optional".into()
        }
        _ => return None,
    })
}

/// Whether `a op= T(b)` compiles for the target `T`, and gives `T(a op b)` but for rounding.
pub fn may_narrow_first(
    types: &mut Types,
    rules: &RuleSet,
    op: BinaryOp,
    result: Type,
    target: Type,
) -> bool {
    (target.is_float() || op.is_in(BinaryOp::set("+ - * & | ^ &^")))
        && (result.is_integer() && target.is_integer() || target.is_float())
        && rules.plan(types, op, target, target).is_some_and(|plan| plan.result == target)
}

/// Whether a `float` is computed from a `**` of two whole numbers.
pub fn has_integer_power(value: &Expr) -> bool {
    let is_whole = |operand: &Expr| match operand.kind {
        ExprKind::Float(number, _) => number.fract() == 0.0 && number >= 0.0,
        _ => matches!(operand.kind, ExprKind::Convert(_)),
    };
    match &value.kind {
        _ if value.ty != Type::FLOAT => false,
        ExprKind::Binary(Primitive::FloatPower, base, exponent) => {
            is_whole(base) && is_whole(exponent)
        }
        ExprKind::Binary(_, left, right) => has_integer_power(left) || has_integer_power(right),
        ExprKind::Unary(_, operand) => has_integer_power(operand),
        _ => false,
    }
}
