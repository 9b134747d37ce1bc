//! The evaluator's values. Cloning one copies all of it, so no two variables ever share anything
//! that can change.

use std::cmp::Ordering;
use std::fmt::{Display, LowerExp};
use std::rc::Rc;
use std::str::FromStr;

use super::{Frame, Step, Stop};
use crate::differential::ast::{Expr, Name};
use crate::differential::print::applied;
use crate::differential::types::{Declarations, Type, list};

#[derive(Clone)]
pub enum Value {
    Void,
    Bool(bool),
    /// An integer of any type, by its mathematical value.
    Integer(i128),
    Char(i32),
    Float(f64),
    Single(f32),
    Text(Vec<char>),
    Array(Vec<Value>),
    Tuple(Vec<Value>),
    Struct(Type, Vec<Value>),
    Variant(&'static str, Vec<Value>),
    /// In insertion order.
    Map(Vec<(Value, Value)>),
    Optional(Option<Box<Value>>),
    Any(Type, Box<Value>),
    Function(Name),
    Closure(Rc<Closure>),
}

pub struct Closure {
    pub parameters: Vec<Name>,
    pub body: Expr,
    pub captures: Frame,
    pub line: Option<usize>,
}

impl Value {
    pub fn optional(value: Option<Value>) -> Value {
        Value::Optional(value.map(Box::new))
    }

    pub fn count(count: usize) -> Value {
        Value::Integer(count as i128)
    }

    pub fn text(text: &str) -> Value {
        Value::Text(text.chars().collect())
    }

    /// Wraps `value` into an integer type, `char` or `bool`.
    pub fn wrapped(value: i128, ty: &Type) -> Value {
        match ty {
            Type::Bool => Value::Bool(value != 0),
            Type::Char => Value::Char(value as i32),
            _ => {
                let (least, most) = ty.limits().expect("an integer type");
                Value::Integer(value.wrapping_sub(least).rem_euclid(most - least + 1) + least)
            }
        }
    }

    pub fn zero(ty: &Type, types: &Declarations) -> Step<Value> {
        let members = || -> Step<Vec<Value>> {
            let members = types.members(ty).ok_or(Stop::Abandon)?;
            members.iter().map(|member| Value::zero(member, types)).collect()
        };
        Ok(match ty {
            _ if ty.is_scalar() => Value::Integer(0).cast(ty),
            Type::Text => Value::text(""),
            Type::Array(_) => Value::Array(Vec::new()),
            Type::Map(..) => Value::Map(Vec::new()),
            Type::Optional(_) => Value::Optional(None),
            Type::Tuple(_) => Value::Tuple(members()?),
            _ => Value::Struct(ty.clone(), members()?),
        })
    }

    pub fn integer(&self) -> i128 {
        match self {
            Value::Bool(value) => (*value).into(),
            Value::Char(value) => (*value).into(),
            Value::Integer(value) => *value,
            _ => unreachable!("not an integer"),
        }
    }

    pub fn float(&self) -> f64 {
        match self {
            Value::Float(value) => *value,
            Value::Single(value) => (*value).into(),
            _ => self.integer() as f64,
        }
    }

    /// The elements of an array, characters of a string, or members of a tuple or struct.
    pub fn into_items(self) -> Vec<Value> {
        match self {
            Value::Text(text) => text.into_iter().map(|c| Value::Char(c as i32)).collect(),
            Value::Array(items) | Value::Tuple(items) | Value::Struct(_, items) => items,
            _ => unreachable!("not a sequence"),
        }
    }

    /// The array or string of type `ty` that has these items.
    pub fn sequence(ty: &Type, items: Vec<Value>) -> Value {
        match ty {
            Type::Text => Value::Text(items.iter().map(Value::character).collect()),
            _ => Value::Array(items),
        }
    }

    pub fn into_entries(self) -> Vec<(Value, Value)> {
        let Value::Map(entries) = self else { unreachable!("not a map") };
        entries
    }

    pub fn into_option(self) -> Option<Value> {
        let Value::Optional(value) = self else { unreachable!("not an optional") };
        value.map(|value| *value)
    }

    /// A `char` as it appears in text.
    pub fn character(&self) -> char {
        char::from_u32(self.integer() as u32).unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    /// The work of copying the value.
    pub fn weight(&self) -> usize {
        1 + match self {
            Value::Text(text) => text.len(),
            Value::Array(items) | Value::Tuple(items) => items.iter().map(Value::weight).sum(),
            Value::Struct(_, items) | Value::Variant(_, items) => {
                items.iter().map(Value::weight).sum()
            }
            Value::Map(entries) => entries.iter().map(|(k, v)| k.weight() + v.weight()).sum(),
            Value::Optional(Some(inner)) | Value::Any(_, inner) => inner.weight(),
            _ => 0,
        }
    }

    pub fn truth(&self) -> bool {
        match self {
            Value::Bool(_) | Value::Char(_) | Value::Integer(_) => self.integer() != 0,
            Value::Float(_) | Value::Single(_) => self.float() != 0.0,
            Value::Text(text) => !text.is_empty(),
            Value::Array(items) => !items.is_empty(),
            Value::Map(entries) => !entries.is_empty(),
            Value::Optional(value) => value.is_some(),
            Value::Any(_, value) => value.truth(),
            _ => true,
        }
    }

    /// A cast between scalars.
    pub fn cast(&self, ty: &Type) -> Value {
        match (self, ty) {
            (_, Type::Bool) => Value::Bool(self.truth()),
            (_, Type::Float) => Value::Float(self.float()),
            (Value::Single(_), _) => Value::Float(self.float()).cast(ty),
            (Value::Float(value), Type::Single) => Value::Single(*value as f32),
            (_, Type::Single) => Value::Single(self.integer() as f32),
            (Value::Float(value), Type::Char) => Value::Char(*value as i32),
            (Value::Float(value), _) => {
                let (least, most) = ty.limits().expect("an integer type");
                Value::Integer((*value as i128).clamp(least, most))
            }
            _ => Value::wrapped(self.integer(), ty),
        }
    }

    /// Compares two scalars, or two values of one type. `None` means unequal and unordered.
    pub fn compare(&self, other: &Value) -> Option<Ordering> {
        if let (Some(a), Some(b)) = (self.own_key(), other.own_key()) {
            return Some(b.cmp(&a));
        }
        match (self, other) {
            (Value::Text(a), Value::Text(b)) => Some(a.cmp(b)),
            (Value::Array(a), Value::Array(b))
            | (Value::Tuple(a), Value::Tuple(b))
            | (Value::Struct(_, a), Value::Struct(_, b)) => compare_all(a, b),
            (Value::Variant(a, _), Value::Variant(b, _)) if a != b => Some(a.cmp(b)),
            (Value::Variant(_, a), Value::Variant(_, b)) => compare_all(a, b),
            (Value::Optional(Some(a)), Value::Optional(Some(b))) => a.compare(b),
            (Value::Optional(a), Value::Optional(b)) => Some(a.is_some().cmp(&b.is_some())),
            (Value::Map(a), Value::Map(b)) => {
                let in_b = |(k, v): &(Value, Value)| find(b, k).is_some_and(|i| b[i].1.equals(v));
                (a.len() == b.len() && a.iter().all(in_b)).then_some(Ordering::Equal)
            }
            (Value::Float(_) | Value::Single(_), _) | (_, Value::Float(_) | Value::Single(_)) => {
                self.float().partial_cmp(&other.float())
            }
            _ => Some(self.integer().cmp(&other.integer())),
        }
    }

    /// The field that stands for a struct which [replaces](Type::replaces_derived) its comparisons.
    fn own_key(&self) -> Option<i128> {
        let Value::Struct(ty, fields) = self else { return None };
        let [_, _, Value::Integer(key)] = fields[..] else { return None };
        ty.replaces_derived().then_some(key)
    }

    pub fn equals(&self, other: &Value) -> bool {
        self.compare(other) == Some(Ordering::Equal)
    }

    pub fn printed(&self) -> Step<String> {
        self.show(false)
    }

    fn show(&self, nested: bool) -> Step<String> {
        let all = |items: &[Value]| items.iter().map(|v| v.show(true)).collect::<Step<Vec<_>>>();
        Ok(match self {
            Value::Bool(value) => value.to_string(),
            Value::Integer(value) => value.to_string(),
            Value::Float(value) => show_float(*value),
            Value::Single(value) => show_float(*value),
            Value::Struct(_, items) if let Some(key) = self.own_key() => {
                format!("<{key} ({})>", list(all(&items[..2])?))
            }
            Value::Char(_) if nested => quoted(&[self.character()], '\'')?,
            Value::Char(_) => self.character().to_string(),
            Value::Text(text) if nested => quoted(text, '"')?,
            Value::Text(text) => text.iter().collect(),
            Value::Array(items) => format!("[{}]", list(all(items)?)),
            Value::Tuple(items) => format!("({})", list(all(items)?)),
            Value::Struct(ty, items) => {
                let fields = all(items)?.into_iter().enumerate();
                format!("{ty} {{ {} }}", list(fields.map(|(i, text)| format!("m{i}: {text}"))))
            }
            Value::Variant(name, items) => applied(name, list(all(items)?)),
            Value::Map(entries) => {
                let entry = |(k, v): &(Value, Value)| Ok(k.show(true)? + ": " + &v.show(true)?);
                format!("{{{}}}", list(entries.iter().map(entry).collect::<Step<Vec<_>>>()?))
            }
            Value::Optional(None) => "null".into(),
            Value::Optional(Some(inner)) | Value::Any(_, inner) => inner.show(nested)?,
            Value::Void | Value::Function(_) | Value::Closure(_) => unreachable!("not printable"),
        })
    }
}

/// The position of `key` in a map.
pub fn find(entries: &[(Value, Value)], key: &Value) -> Option<usize> {
    entries.iter().position(|(candidate, _)| candidate.equals(key))
}

pub fn insert(entries: &mut Vec<(Value, Value)>, key: Value, value: Value) {
    match find(entries, &key) {
        Some(position) => entries[position].1 = value,
        None => entries.push((key, value)),
    }
}

fn compare_all(a: &[Value], b: &[Value]) -> Option<Ordering> {
    let mut orders = a.iter().zip(b).map(|(a, b)| a.compare(b));
    orders.find(|order| *order != Some(Ordering::Equal)).unwrap_or(Some(a.len().cmp(&b.len())))
}

/// Text that would need an escape with more than one spelling is not modelled.
fn quoted(text: &[char], quote: char) -> Step<String> {
    let mut result = String::from(quote);
    for &c in text {
        match c {
            '\\' => result.push('\\'),
            _ if c == quote => result.push('\\'),
            '"' | '\'' => return Err(Stop::Abandon),
            _ if c.is_alphanumeric() || matches!(c, ' '..='~') => {}
            _ => return Err(Stop::Abandon),
        }
        result.push(c);
    }
    result.push(quote);
    Ok(result)
}

fn show_float<T: Copy + Display + LowerExp + FromStr + PartialEq>(value: T) -> String {
    // The digits decide the layout: as an `f32`, 1e21 is a little less than that.
    let wide: f64 = value.to_string().parse().expect("a number");
    if wide.is_nan() {
        return "nan".into();
    }
    if wide == 0.0 || wide.is_infinite() {
        return value.to_string();
    }
    let is_plain = (1e-6..1e21).contains(&wide.abs());
    let shortest = if is_plain { value.to_string() } else { format!("{value:e}") };
    // Of two shortest texts that are equally near, JavaScript takes the even one. Rust does so only
    // when it is given a precision.
    let fraction = shortest.split_once('.').map_or("", |(_, fraction)| fraction);
    let decimals = fraction.chars().take_while(char::is_ascii_digit).count();
    let even =
        if is_plain { format!("{value:.decimals$}") } else { format!("{value:.decimals$e}") };
    let text = if decimals > 0 && even.parse().ok() == Some(value) { even } else { shortest };
    if text.contains("e-") { text } else { text.replace('e', "e+") }
}
