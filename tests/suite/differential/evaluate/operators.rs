//! The values of operators. Integer arithmetic is done exactly, in 128 bits, and then wrapped.

use std::cmp::Ordering;

use super::value::{Value, insert};
use super::{MAX_VALUE_WEIGHT, Machine, Step, Stop};
use crate::differential::ast::TRAP_OVERFLOW;
use crate::differential::operators::{COMPARISONS, Rules, is_sequence, loose_conversion};
use crate::differential::types::Type;

type Operand<'a> = (&'a Type, &'a Value);

impl Machine<'_> {
    pub(super) fn logic_keeps_operand(&self) -> bool {
        self.program.rules == Rules::Loose
    }

    pub(super) fn unary(&self, operator: &str, result: &Type, operand: Operand) -> Step<Value> {
        if *operand.0 == Type::Any {
            let operand = unbox(operand)?;
            let ty = self.program.rules.unary(operator, operand.0).ok_or(Stop::Fault)?;
            return Ok(rebox(self.unary(operator, &ty, operand)?, ty, result));
        }
        match (operator, operand.1.cast(result)) {
            ("+", value) => Ok(value),
            ("-", Value::Float(value)) => Ok(Value::Float(-value)),
            ("-", Value::Single(value)) => Ok(Value::Single(-value)),
            ("-", value) => self.fit(-value.integer(), result),
            (_, value) => Ok(Value::wrapped(!value.integer(), result)),
        }
    }

    pub(super) fn binary(&self, operator: &str, ty: &Type, a: Operand, b: Operand) -> Step<Value> {
        if operator == "xor" {
            return Ok(Value::Bool(a.1.truth() != b.1.truth()));
        }
        if *a.0 == Type::Any || *b.0 == Type::Any {
            let (a, b) = (unbox(a)?, unbox(b)?);
            let row = self.program.rules.binary(&self.program.declarations, operator, a.0, b.0);
            let actual = row.ok_or(Stop::Fault)?;
            return Ok(rebox(self.binary(operator, &actual, a, b)?, actual, ty));
        }
        match ty {
            _ if COMPARISONS.contains(&operator) => Ok(self.compare(operator, a, b)?.cast(ty)),
            Type::Float => Ok(Value::Float(float_arithmetic(operator, a.1.float(), b.1.float()))),
            // A `float` has digits enough for its result to round to the exact `f32`.
            Type::Single => {
                let (a, b) = (a.1.cast(ty).float(), b.1.cast(ty).float());
                Ok(Value::Float(float_arithmetic(operator, a, b)).cast(ty))
            }
            _ if matches!(operator, "<<" | ">>") => self.shift(operator, ty, a.1, b.1),
            _ if ty.is_scalar() => {
                self.arithmetic(operator, ty, a.1.cast(ty).integer(), b.1.cast(ty).integer())
            }
            _ => join(operator, ty, a, b),
        }
    }

    /// The result of an operation that can overflow.
    pub(super) fn fit(&self, exact: i128, ty: &Type) -> Step<Value> {
        let overflows =
            ty.limits().is_some_and(|(least, most)| least < 0 && !(least..=most).contains(&exact));
        if overflows && self.program.option == Some(TRAP_OVERFLOW) {
            Err(Stop::Fault)
        } else {
            Ok(Value::wrapped(exact, ty))
        }
    }

    fn arithmetic(&self, operator: &str, ty: &Type, a: i128, b: i128) -> Step<Value> {
        let exact = match operator {
            "/" | "//" | "%" if b == 0 => return Err(Stop::Fault),
            "+" => a + b,
            "-" => a - b,
            "*" => a.wrapping_mul(b),
            "/" => a / b,
            "//" => a.div_euclid(b),
            "%" if self.program.rules == Rules::Math => a.rem_euclid(b),
            "%" => a % b,
            "&" => a & b,
            "|" => a | b,
            "^" => a ^ b,
            "&^" => a & !b,
            _ => unreachable!("`{operator}` on integers"),
        };
        self.fit(exact, ty)
    }

    fn shift(&self, operator: &str, ty: &Type, value: &Value, count: &Value) -> Step<Value> {
        let converts_count = self.program.rules == Rules::Loose;
        let count = if converts_count { count.cast(ty).integer() } else { count.integer() };
        if count < 0 {
            return Err(Stop::Fault);
        }
        let (value, count) = (value.cast(ty).integer(), count.min(64));
        Ok(Value::wrapped(if operator == "<<" { value << count } else { value >> count }, ty))
    }

    fn compare(&self, operator: &str, a: Operand, b: Operand) -> Step<Value> {
        let order = match (self.program.rules, loose_conversion(a.0, b.0)) {
            (Rules::Loose, Some(ty)) if operator != "<=>" => a.1.cast(&ty).compare(&b.1.cast(&ty)),
            // Only `script` compares text with a scalar, which it puts first.
            _ if (*a.0 == Type::Text) != (*b.0 == Type::Text) => {
                Some((*a.0 == Type::Text).cmp(&(*b.0 == Type::Text)))
            }
            (Rules::Script, Some(Type::Float)) if is_inexact(a.1) || is_inexact(b.1) => {
                return Err(Stop::Abandon);
            }
            _ => a.1.compare(b.1),
        };
        Ok(match (operator, order) {
            ("==" | "=", _) => Value::Bool(order.is_some_and(Ordering::is_eq)),
            ("!=", _) => Value::Bool(!order.is_some_and(Ordering::is_eq)),
            // The order of containers that hold NaN is left open.
            (_, None) if !a.0.is_scalar() => return Err(Stop::Abandon),
            ("<=>", None) => {
                Value::Integer(a.1.float().is_nan().cmp(&b.1.float().is_nan()) as i128)
            }
            ("<=>", Some(order)) => Value::Integer(order as i128),
            ("<", _) => Value::Bool(order.is_some_and(Ordering::is_lt)),
            (">", _) => Value::Bool(order.is_some_and(Ordering::is_gt)),
            ("<=", _) => Value::Bool(order.is_some_and(Ordering::is_le)),
            _ => Value::Bool(order.is_some_and(Ordering::is_ge)),
        })
    }
}

/// Whether converting to `float` might round the value.
fn is_inexact(value: &Value) -> bool {
    matches!(value, Value::Integer(integer) if integer.abs() > 1 << 53)
}

/// Looks inside an `any`. Only simple types have all their rows in the model.
fn unbox(operand: Operand) -> Step<Operand> {
    let (ty, value) = match operand.1 {
        Value::Any(ty, value) => (ty, &**value),
        _ => operand,
    };
    if ty.is_simple() { Ok((ty, value)) } else { Err(Stop::Abandon) }
}

fn rebox(value: Value, actual: Type, declared: &Type) -> Value {
    if *declared == Type::Any { Value::Any(actual, Box::new(value)) } else { value }
}

fn float_arithmetic(operator: &str, a: f64, b: f64) -> f64 {
    match operator {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "%" => a % b,
        "**" if b == 2.0 => a * a,
        "**" => a.powf(b),
        _ => unreachable!("`{operator}` on floats"),
    }
}

/// The operators that give a string, array or map.
fn join(operator: &str, ty: &Type, a: Operand, b: Operand) -> Step<Value> {
    match (operator, ty) {
        (_, Type::Map(..)) => {
            let mut entries = a.1.clone().into_entries();
            for (key, value) in b.1.clone().into_entries() {
                insert(&mut entries, key, value);
            }
            Ok(Value::Map(entries))
        }
        ("*", _) if is_sequence(a.0) => repeat(a, b.1),
        ("*", _) => repeat(b, a.1),
        (_, Type::Text) if *b.0 == Type::Byte.array() => {
            let bytes = b.1.clone().into_items().into_iter().map(|byte| byte.integer() as u8);
            let text = String::from_utf8(bytes.collect()).map_err(|_| Stop::Abandon)?;
            Ok(Value::text(&(a.1.printed()? + &text)))
        }
        (_, Type::Text) => Ok(Value::text(&(a.1.printed()? + &b.1.printed()?))),
        _ => {
            let mut items = a.1.clone().into_items();
            match b.0 {
                right if right == ty => items.extend(b.1.clone().into_items()),
                right if Some(right) == ty.element() => items.push(b.1.clone()),
                _ => items.extend(b.1.printed()?.bytes().map(|byte| Value::Integer(byte.into()))),
            }
            Ok(Value::Array(if operator == "||" { distinct(items) } else { items }))
        }
    }
}

fn repeat((ty, sequence): Operand, count: &Value) -> Step<Value> {
    let count = count.integer().max(0);
    if count * sequence.weight() as i128 > MAX_VALUE_WEIGHT as i128 {
        return Err(Stop::Abandon);
    }
    Ok(Value::sequence(ty, (0..count).flat_map(|_| sequence.clone().into_items()).collect()))
}

fn distinct(items: Vec<Value>) -> Vec<Value> {
    let mut kept: Vec<Value> = Vec::new();
    for item in items {
        if !kept.iter().any(|earlier| earlier.equals(&item)) {
            kept.push(item);
        }
    }
    kept
}
