//! The operators that have no rows: assignment, indexing, `c ? a : b` and the casts. A rule set's settings and
//! conversions decide them, and a test holds each answer against the checker's.

use super::account::{AT_RUN_TIME, Account};
use super::instruction::{cast_edge_case, conversion};
use crate::rules::{RuleSet, content, kinds};
use crate::types::{Type, TypeKind, Types};

const OUT_OF_BOUNDS: &str = "an index that is negative or past the end is a fault";

/// `target = value`
pub fn assignment(
    [target, value]: [Type; 2],
    rules: &RuleSet,
    types: &Types,
) -> Result<Account, String> {
    require_values(&[target, value])?;
    if !rules.converts(types, value, target) {
        let has_cast = cast([value, target], rules, types).is_ok();
        let (value, target) = (types.name(value), types.name(target));
        let hint =
            if has_cast { format!("; the cast `{value} : {target}` does") } else { String::new() };
        return Err(format!("assignment does not convert {value} to {target}{hint}"));
    }
    let is_computed = value.is_scalar() && target.is_scalar();
    let edge_case =
        if is_computed && value != target { cast_edge_case(value, target) } else { String::new() };
    Ok(Account::new(types, target, &[("", value, target)], ("stores the value", &edge_case)))
}

/// `container[index]`, as a value.
pub fn index(
    [container, index]: [Type; 2],
    rules: &RuleSet,
    types: &mut Types,
) -> Result<Account, String> {
    require_values(&[container, index])?;
    let (results, allowed, words) = match types.kind(container).clone() {
        TypeKind::Any => return Ok(Account::new(types, Type::ANY, &[], AT_RUN_TIME)),
        TypeKind::Map(key, value) => return entry([key, value], index, rules, types),
        TypeKind::Array(element) => {
            (vec![element], rules.indices, ("gives the element", OUT_OF_BOUNDS))
        }
        TypeKind::String => {
            let words = ("gives the character, counting in characters", OUT_OF_BOUNDS);
            (vec![Type::CHAR], kinds::INTEGER, words)
        }
        TypeKind::Tuple(members) if !members.is_empty() => {
            let words = ("gives the member", "the index must be a constant, and in range");
            (members, rules.indices, words)
        }
        _ => return Err(format!("{} has nothing to index", types.name(container))),
    };
    if index == Type::ANY {
        return Ok(Account::new(types, Type::ANY, &[], AT_RUN_TIME));
    }
    if !kinds::includes(allowed, types, index) {
        return Err(format!("{} is indexed by: {}", types.name(container), kinds::name(allowed)));
    }
    let is_widened = index.bits() < 64 && !matches!(types.kind(container), TypeKind::Tuple(_));
    let widening = is_widened.then_some(("index ", index, Type::INT));
    let mut account = Account::new(types, results[0], widening.as_slice(), words);
    for (position, &result) in results.iter().enumerate().skip(1) {
        if !results[..position].contains(&result) {
            account.result += &format!(" or {}", types.name(result));
        }
    }
    Ok(account)
}

fn entry(
    [key, value]: [Type; 2],
    index: Type,
    rules: &RuleSet,
    types: &mut Types,
) -> Result<Account, String> {
    if let Some(obstacle) = content::obstacle_to_key(types, key) {
        return Err(format!("a map's key cannot be or hold {}", types.name(obstacle)));
    }
    if !rules.converts(types, index, key) {
        let (index, key) = (types.name(index), types.name(key));
        return Err(format!("assignment does not convert {index} to the key's type, {key}"));
    }
    let result = types.optional(value);
    let words = ("looks the key up", "a missing key gives null");
    Ok(Account::new(types, result, &[("key ", index, key)], words))
}

/// `condition ? first : second`
pub fn conditional(
    condition: Type,
    [first, second]: [Type; 2],
    rules: &RuleSet,
    types: &mut Types,
) -> Result<Account, String> {
    require_values(&[condition])?;
    let result = rules.common_type(types, first, second).ok_or_else(|| {
        format!("{} and {} have no common type", types.name(first), types.name(second))
    })?;
    let conversions = [("first branch ", first, result), ("second branch ", second, result)];
    let words = ("chooses by the condition's truth", "only the chosen branch runs");
    Ok(Account::new(types, result, &conversions, words))
}

/// `from : to`
pub fn cast([from, to]: [Type; 2], rules: &RuleSet, types: &Types) -> Result<Account, String> {
    require_values(&[from, to])?;
    let words = match to {
        _ if from == to => ("gives the value", ""),
        _ if from.is_scalar() && to.is_scalar() => {
            let words = (conversion(from, to), &*cast_edge_case(from, to));
            return Ok(Account::of_instruction(types, to, words));
        }
        _ if rules.converts(types, from, to) => {
            let words = ("converts as assignment does", "");
            return Ok(Account::new(types, to, &[("", from, to)], words));
        }
        Type::BOOL => ("gives its truth", "false, zero, null and what is empty are false"),
        Type::STRING => ("gives its printed form", ""),
        _ => {
            let is_inside = from == Type::ANY || types.present(from) == Some(to);
            let (from, to) = (types.name(from), types.name(to));
            let hint =
                if is_inside { format!("; `{from} ~ {to}` looks inside") } else { String::new() };
            return Err(format!("no cast converts {from} to {to}{hint}"));
        }
    };
    Ok(Account::new(types, to, &[], words))
}

/// `from ~ to`, which is the same in every rule set.
pub fn type_test([from, to]: [Type; 2], types: &mut Types) -> Result<Account, String> {
    require_values(&[from, to])?;
    let mut layers = std::iter::successors(Some(from), |&ty| types.present(ty));
    let words = match layers.find(|&ty| ty == to || ty == Type::ANY) {
        _ if from == to => ("gives the value, which is always present", ""),
        Some(ty) if ty == to => ("gives the optional's value, or null if it has none", ""),
        Some(_) => (
            "tests the held type at run time, and gives the value or null",
            "the type must match exactly: nothing is converted\n\
             a held optional of the type gives its value, if it has one",
        ),
        None => ("always gives null, since the types differ", ""),
    };
    let result = types.optional(to);
    Ok(Account::new(types, result, &[], words))
}

fn require_values(operands: &[Type]) -> Result<(), String> {
    if operands.contains(&Type::VOID) { Err("void is not a value".into()) } else { Ok(()) }
}
