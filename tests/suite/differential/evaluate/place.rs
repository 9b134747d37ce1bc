//! Assignments and `&` arguments. The indices of a place are evaluated first, and the place itself
//! is looked up as late as possible.

use super::expression::position;
use super::value::{Value, find, insert};
use super::{Machine, Step, Stop};
use crate::differential::ast::{Expr, Kind, Name};
use crate::differential::types::Type;

/// A place whose indices and keys have been evaluated.
pub(super) struct Place {
    variable: Name,
    path: Vec<Selector>,
}

enum Selector {
    Position(Value),
    /// A key, and the type of the map's values.
    Key(Value, Type),
    Present,
}

impl Machine<'_> {
    pub(super) fn assign(&mut self, target: &Expr, value: &Expr) -> Step<Value> {
        let place = self.place(target)?;
        let value = self.value(value)?;
        self.store(&place, value.clone())?;
        Ok(value)
    }

    pub(super) fn assign_all(&mut self, operands: &[Expr]) -> Step<()> {
        let (targets, values) = operands.split_at(operands.len() / 2);
        let places = targets.iter().map(|target| self.place(target)).collect::<Step<Vec<_>>>()?;
        let values = self.values(values)?;
        places.iter().zip(values).try_for_each(|(place, value)| self.store(place, value))
    }

    pub(super) fn update(&mut self, operator: &str, target: &Expr, operand: &Expr) -> Step<Value> {
        let place = self.place(target)?;
        let right = self.value(operand)?;
        let left = self.load(&place)?;
        let result =
            self.binary(operator, &target.ty, (&target.ty, &left), (&operand.ty, &right))?;
        self.store(&place, result.clone())?;
        Ok(result)
    }

    pub(super) fn update_by(
        &mut self,
        operator: Name,
        target: &Expr,
        operand: &Expr,
    ) -> Step<Value> {
        let place = self.place(target)?;
        let right = self.value(operand)?;
        let left = self.load(&place)?;
        let result = self.call(&Value::Function(operator), &mut [left, right])?;
        self.store(&place, result.clone())?;
        Ok(result)
    }

    /// Evaluates arguments and makes a call. An `&` argument is copied in and back out.
    pub(super) fn with_arguments(
        &mut self,
        arguments: &[Expr],
        call: impl FnOnce(&mut Self, &mut [Value]) -> Step<Value>,
    ) -> Step<Value> {
        let mut values = Vec::new();
        let mut places = Vec::new();
        for argument in arguments {
            if let Kind::Reference = argument.kind {
                places.push((values.len(), self.place(&argument.operands[0])?));
                values.push(Value::Void);
            } else {
                values.push(self.value(argument)?);
            }
        }
        for (index, place) in &places {
            values[*index] = self.load(place)?;
        }
        let result = call(self, &mut values)?;
        for (index, place) in &places {
            self.store(place, values[*index].clone())?;
        }
        Ok(result)
    }

    pub(super) fn place(&mut self, expr: &Expr) -> Step<Place> {
        if let Kind::Variable(variable) = expr.kind {
            return Ok(Place { variable, path: Vec::new() });
        }
        let mut place = self.place(expr.operands.first().ok_or(Stop::Abandon)?)?;
        place.path.push(match expr.kind {
            Kind::Member(index) => Selector::Position(Value::count(index)),
            Kind::Index => Selector::Position(self.value(&expr.operands[1])?),
            Kind::Entry => Selector::Key(self.value(&expr.operands[1])?, expr.ty.clone()),
            Kind::Unwrap => Selector::Present,
            _ => return Err(Stop::Abandon),
        });
        Ok(place)
    }

    pub(super) fn load(&mut self, place: &Place) -> Step<Value> {
        let value = self.follow(place.variable, &place.path)?.clone();
        self.spend(value.weight())?;
        Ok(value)
    }

    pub(super) fn store(&mut self, place: &Place, value: Value) -> Step<()> {
        let Some((last, path)) = place.path.split_last() else {
            self.bind(place.variable, value);
            return Ok(());
        };
        match (self.follow(place.variable, path)?, last) {
            (Value::Map(entries), Selector::Key(key, _)) => insert(entries, key.clone(), value),
            (Value::Text(text), Selector::Position(index)) => {
                let index = position(index, text.len())?;
                text[index] = value.character();
            }
            _ => *self.follow(place.variable, &place.path)? = value,
        }
        Ok(())
    }

    /// Finds a place. A missing key is inserted with the zero value.
    fn follow(&mut self, variable: Name, path: &[Selector]) -> Step<&mut Value> {
        let mut current = self.state.frame.get_mut(&variable).ok_or(Stop::Abandon)?;
        for selector in path {
            current = match (current, selector) {
                (
                    Value::Array(items) | Value::Tuple(items) | Value::Struct(_, items),
                    Selector::Position(index),
                ) => {
                    let index = position(index, items.len())?;
                    &mut items[index]
                }
                (Value::Map(entries), Selector::Key(key, ty)) => {
                    let index = find(entries, key).unwrap_or(entries.len());
                    if index == entries.len() {
                        entries.push((key.clone(), Value::zero(ty, &self.program.declarations)?));
                    }
                    &mut entries[index].1
                }
                (Value::Optional(inner), Selector::Present) => inner.as_mut().ok_or(Stop::Fault)?,
                _ => return Err(Stop::Abandon),
            };
        }
        Ok(current)
    }
}
