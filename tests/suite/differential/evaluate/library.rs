//! The functions of `std` that generated programs call.

use super::expression::position;
use super::value::{Value, find};
use super::{Machine, Step, Stop};
use crate::differential::types::Type;

impl Machine<'_> {
    /// Calls the function `name`, which returns a `result` and may change its first argument.
    pub(super) fn library(
        &mut self,
        name: &str,
        result: &Type,
        arguments: &mut [Value],
    ) -> Step<Value> {
        let (receiver, rest) = arguments.split_first_mut().expect("a receiver");
        match receiver {
            Value::Map(entries) => Ok(on_map(name, entries, rest)),
            Value::Array(items)
                if matches!(rest.last(), Some(Value::Function(_) | Value::Closure(_))) =>
            {
                self.with_function(name, items, rest)
            }
            Value::Array(items) if *result == Type::Void => change_array(name, items, rest),
            Value::Array(items) => on_array(name, items, rest),
            Value::Text(_) => Ok(on_text(name, receiver.clone())),
            _ => Ok(Value::Integer(match name {
                "min" => receiver.integer().min(rest[0].integer()),
                "max" => receiver.integer().max(rest[0].integer()),
                _ => unreachable!("`{name}` on a number"),
            })),
        }
    }

    fn with_function(&mut self, name: &str, items: &mut Vec<Value>, rest: &[Value]) -> Step<Value> {
        let function = rest.last().expect("a function");
        let mut apply = |item: &Value| self.call(function, &mut [item.clone()]);
        Ok(match name {
            "map" => Value::Array(items.iter().map(apply).collect::<Step<_>>()?),
            "filter" => {
                let mut kept = Vec::new();
                for item in items.iter() {
                    if apply(item)?.truth() {
                        kept.push(item.clone());
                    }
                }
                Value::Array(kept)
            }
            "count" => {
                let results = items.iter().map(apply).collect::<Step<Vec<_>>>()?;
                Value::count(results.iter().filter(|result| result.truth()).count())
            }
            "find" => {
                let mut test =
                    |item: &Value| apply(item).map(|it| it.truth().then(|| item.clone()));
                Value::optional(items.iter().find_map(|item| test(item).transpose()).transpose()?)
            }
            "fold" => items.iter().try_fold(rest[0].clone(), |total, item| {
                self.call(function, &mut [total, item.clone()])
            })?,
            // An array of functions is being changed.
            _ => change_array(name, items, rest)?,
        })
    }
}

fn change_array(name: &str, items: &mut Vec<Value>, rest: &[Value]) -> Step<Value> {
    let length = items.len();
    match name {
        "push" => items.push(rest[0].clone()),
        "insert" => items.insert(position(&rest[0], length + 1)?, rest[1].clone()),
        "remove" => drop(items.remove(position(&rest[0], length)?)),
        "swap" => items.swap(position(&rest[0], length)?, position(&rest[1], length)?),
        "fill" => items.fill(rest[0].clone()),
        "clear" => items.clear(),
        "reverse" => items.reverse(),
        "sort" => sort(items)?,
        _ => unreachable!("`{name}` on an array"),
    }
    Ok(Value::Void)
}

fn on_array(name: &str, items: &mut Vec<Value>, rest: &[Value]) -> Step<Value> {
    let search = || items.iter().position(|item| item.equals(&rest[0]));
    Ok(match name {
        "contains" => Value::Bool(search().is_some()),
        "index_of" => Value::optional(search().map(Value::count)),
        "pop" => Value::optional(items.pop()),
        "first" => Value::optional(items.first().cloned()),
        "reversed" => Value::Array(items.iter().rev().cloned().collect()),
        "sorted" => {
            sort(items)?;
            Value::Array(items.clone())
        }
        "take" => {
            let count = usize::try_from(rest[0].integer()).map_err(|_| Stop::Abandon)?;
            Value::Array(items.iter().take(count).cloned().collect())
        }
        _ => unreachable!("`{name}` on an array"),
    })
}

/// A stable sort. The place of containers that hold NaN is left open, so NaN is not modelled.
fn sort(items: &mut [Value]) -> Step<()> {
    if !items.iter().all(|item| item.equals(item)) {
        return Err(Stop::Abandon);
    }
    items.sort_by(|a, b| a.compare(b).expect("values of an ordered type"));
    Ok(())
}

fn on_map(name: &str, entries: &mut Vec<(Value, Value)>, rest: &[Value]) -> Value {
    match name {
        "contains" => Value::Bool(find(entries, &rest[0]).is_some()),
        "remove" => Value::optional(find(entries, &rest[0]).map(|index| entries.remove(index).1)),
        "keys" => Value::Array(entries.iter().map(|(key, _)| key.clone()).collect()),
        "values" => Value::Array(entries.iter().map(|(_, value)| value.clone()).collect()),
        "clear" => {
            entries.clear();
            Value::Void
        }
        _ => unreachable!("`{name}` on a map"),
    }
}

fn on_text(name: &str, text: Value) -> Value {
    let characters = text.into_items();
    match name {
        "words" => {
            let words = characters.split(|c| c.character() == ' ').filter(|word| !word.is_empty());
            Value::Array(words.map(|word| Value::sequence(&Type::Text, word.to_vec())).collect())
        }
        "chars" => Value::Array(characters),
        "reversed" => Value::sequence(&Type::Text, characters.into_iter().rev().collect()),
        _ => unreachable!("`{name}` on a string"),
    }
}
