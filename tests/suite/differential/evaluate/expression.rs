//! Evaluates expressions: operands left to right, and once.

use std::rc::Rc;

use super::value::{Closure, Value, find, insert};
use super::{MAX_VALUE_WEIGHT, Machine, Step, Stop};
use crate::differential::ast::{Expr, Kind};
use crate::differential::types::Type;

impl Machine<'_> {
    pub(super) fn values(&mut self, exprs: &[Expr]) -> Step<Vec<Value>> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Step<Value> {
        let value = self.compute(expr)?;
        self.spend(value.weight())?;
        Ok(value)
    }

    /// Handles the expressions that do more than combine the values of all their operands.
    fn compute(&mut self, expr: &Expr) -> Step<Value> {
        let Expr { kind, ty, operands } = expr;
        match kind {
            Kind::Closure(parameters) => Ok(Value::Closure(Rc::new(Closure {
                parameters: parameters.clone(),
                body: operands[0].clone(),
                captures: self.state.frame.clone(),
                line: self.state.line,
            }))),
            Kind::And | Kind::Or | Kind::Elvis => {
                let left = self.value(&operands[0])?;
                let decided = left.truth() != matches!(kind, Kind::And);
                let last = if decided { left } else { self.value(&operands[1])? };
                let keeps_operand = matches!(kind, Kind::Elvis) || self.logic_keeps_operand();
                Ok(if keeps_operand { last } else { Value::Bool(last.truth()).cast(ty) })
            }
            Kind::Chain => {
                let (low, middle) = (self.value(&operands[0])?, self.value(&operands[1])?);
                let rises = low.integer() < middle.integer();
                Ok(Value::Bool(rises && middle.integer() <= self.value(&operands[2])?.integer()))
            }
            Kind::Coalesce => match self.value(&operands[0])?.into_option() {
                Some(value) => Ok(value),
                None => self.value(&operands[1]),
            },
            Kind::Choose => {
                let holds = self.value(&operands[0])?.truth();
                self.value(&operands[if holds { 1 } else { 2 }])
            }
            Kind::Match(patterns) => {
                let subject = self.value(&operands[0])?;
                let guards = operands[1..].iter().step_by(2);
                let arm = self.select(&subject, patterns.iter().zip(guards))?;
                self.value(&operands[2 * arm + 2])
            }
            Kind::Assign => self.assign(&operands[0], &operands[1]),
            Kind::Update(operator) => self.update(operator, &operands[0], &operands[1]),
            Kind::UpdateBy(name) => self.update_by(*name, &operands[0], &operands[1]),
            Kind::Call(name) => self.with_arguments(operands, |machine, arguments| {
                machine.call(&Value::Function(*name), arguments)
            }),
            Kind::Method(name) => self.with_arguments(operands, |machine, arguments| {
                machine.library(name, ty, arguments)
            }),
            _ => {
                let values = self.values(operands)?;
                self.combine(expr, values)
            }
        }
    }

    fn combine(&mut self, expr: &Expr, mut values: Vec<Value>) -> Step<Value> {
        let Expr { kind, ty, operands } = expr;
        Ok(match kind {
            Kind::Integer(value) => Value::wrapped(*value, ty),
            Kind::Float(value) => Value::Float(*value).cast(ty),
            Kind::Text(text) => Value::text(text),
            Kind::Null => Value::Optional(None),
            Kind::Function(name) => Value::Function(*name),
            Kind::Variable(name) => {
                let found = self.state.frame.get(name).or(self.state.constants.get(name));
                found.ok_or(Stop::Abandon)?.clone()
            }
            Kind::Build => build(ty, values),
            Kind::Variant(name) => Value::Variant(name, values),
            Kind::New => self.zeros(ty, &values)?,
            Kind::Format => {
                let fields = values.iter().map(|value| Ok(format!("<{}>", value.printed()?)));
                Value::text(&fields.collect::<Step<String>>()?)
            }
            Kind::Unary(operator) => self.unary(operator, ty, (&operands[0].ty, &values[0]))?,
            Kind::Binary(operator) => {
                let (a, b) = ((&operands[0].ty, &values[0]), (&operands[1].ty, &values[1]));
                self.binary(operator, ty, a, b)?
            }
            Kind::Invoke => self.call(&values.remove(0), &mut values)?,
            _ => inspect(expr, values.remove(0), &values)?,
        })
    }

    fn zeros(&self, ty: &Type, lengths: &[Value]) -> Step<Value> {
        let Some((length, inner)) = lengths.split_first() else {
            return Value::zero(ty, &self.program.declarations);
        };
        let length = usize::try_from(length.integer()).map_err(|_| Stop::Fault)?;
        // Whether an empty array checks its rows' length is left open.
        if length > MAX_VALUE_WEIGHT || (length == 0 && !inner.is_empty()) {
            return Err(Stop::Abandon);
        }
        let element = self.zeros(ty.element().expect("an array type"), inner)?;
        Ok(Value::Array(vec![element; length]))
    }
}

fn build(ty: &Type, parts: Vec<Value>) -> Value {
    match ty {
        Type::Array(_) => Value::Array(parts),
        Type::Tuple(_) => Value::Tuple(parts),
        Type::Map(..) => {
            let mut entries = Vec::new();
            for entry in parts.chunks(2) {
                insert(&mut entries, entry[0].clone(), entry[1].clone());
            }
            Value::Map(entries)
        }
        _ => Value::Struct(ty.clone(), parts),
    }
}

/// Evaluates an expression that looks into its first operand or converts it.
fn inspect(expr: &Expr, subject: Value, rest: &[Value]) -> Step<Value> {
    let ty = &expr.ty;
    Ok(match &expr.kind {
        Kind::Member(index) => subject.into_items().swap_remove(*index),
        Kind::OptionalMember(index) => match subject.into_option() {
            Some(record) => match record.into_items().swap_remove(*index) {
                optional @ Value::Optional(_) => optional,
                member => Value::optional(Some(member)),
            },
            None => Value::Optional(None),
        },
        Kind::Range if rest[0].integer() - subject.integer() < MAX_VALUE_WEIGHT as i128 => {
            Value::Array((subject.integer()..rest[0].integer()).map(Value::Integer).collect())
        }
        Kind::Index => {
            let mut items = subject.into_items();
            items.swap_remove(position(&rest[0], items.len())?)
        }
        Kind::Slice => {
            let items = subject.into_items();
            let end = position(&rest[1], items.len() + 1)?;
            Value::sequence(ty, items[position(&rest[0], end + 1)?..end].to_vec())
        }
        Kind::Entry => look_up(subject, &rest[0]).ok_or(Stop::Fault)?,
        Kind::Lookup => Value::optional(look_up(subject, &rest[0])),
        Kind::Unwrap => subject.into_option().ok_or(Stop::Fault)?,
        Kind::Try => match subject {
            Value::Optional(Some(value)) => *value,
            Value::Variant("Ok", mut payload) => payload.remove(0),
            failure => return Err(Stop::Return(failure)),
        },
        Kind::Length => Value::count(match subject {
            Value::Map(entries) => entries.len(),
            sequence => sequence.into_items().len(),
        }),
        Kind::IsPresent => Value::Bool(subject.truth()),
        Kind::Not => Value::Bool(!subject.truth()),
        Kind::Widen | Kind::Cast => match ty {
            Type::Optional(_) => Value::optional(Some(subject)),
            Type::Any => Value::Any(expr.operands[0].ty.clone(), Box::new(subject)),
            Type::Text => Value::text(&subject.printed()?),
            _ => subject.cast(ty),
        },
        Kind::Downcast => match subject {
            Value::Any(held, value) if held.optional().as_ref() == Some(ty) => {
                Value::Optional(Some(value))
            }
            _ => Value::Optional(None),
        },
        // Only the reducer puts anything else here: an `&` argument outside a call.
        _ => return Err(Stop::Abandon),
    })
}

fn look_up(map: Value, key: &Value) -> Option<Value> {
    let mut entries = map.into_entries();
    find(&entries, key).map(|position| entries.swap_remove(position).1)
}

/// An index, which is a fault unless it is in `0..length`.
pub(super) fn position(index: &Value, length: usize) -> Step<usize> {
    usize::try_from(index.integer()).ok().filter(|index| *index < length).ok_or(Stop::Fault)
}
