//! The conversions that happen without a cast.

use super::RuleSet;
use super::kinds::includes;
use crate::types::{Type, TypeKind, Types};

/// Whether a `from` is a `to`, or becomes one with its value untouched: in an optional or an `any`.
pub(super) fn wraps(types: &Types, from: Type, to: Type) -> bool {
    converts(types, from, to, |_, _| false)
}

fn converts(types: &Types, from: Type, to: Type, widens: impl Fn(Type, Type) -> bool) -> bool {
    match *types.kind(to) {
        _ if from == to || from == Type::NEVER => true,
        TypeKind::Any => from != Type::VOID,
        TypeKind::Optional(value) => from == Type::NULL || converts(types, from, value, widens),
        _ => widens(from, to),
    }
}

impl RuleSet {
    /// Whether assignment takes a `from` where a `to` is expected.
    pub fn converts(&self, types: &Types, from: Type, to: Type) -> bool {
        converts(types, from, to, |from, to| self.assignment_widens && from.widens_to(to))
    }

    /// The type that two branches or elements both take.
    pub fn common_type(&self, types: &mut Types, first: Type, second: Type) -> Option<Type> {
        match (first, second) {
            _ if self.converts(types, second, first) => Some(first),
            _ if self.converts(types, first, second) => Some(second),
            (Type::VOID, _) | (_, Type::VOID) => None,
            (Type::NULL, value) | (value, Type::NULL) => Some(types.optional(value)),
            _ => self.mixes_to_any.then_some(Type::ANY),
        }
    }

    /// The type that an integer literal takes where `expected` is, if it adapts to that at all.
    pub fn literal_type(&self, types: &Types, value: i128, expected: Type) -> Option<Type> {
        if let Some(present) = types.present(expected) {
            return self.literal_type(types, value, present);
        }
        (includes(self.literal_becomes, types, expected) && holds(expected, value))
            .then_some(expected)
    }

    /// The type that an integer literal takes beside an operand of type `other`, if not `int`.
    pub fn literal_type_beside(&self, types: &Types, value: i128, other: Type) -> Option<Type> {
        (includes(self.literal_follows, types, other) && holds(other, value)).then_some(other)
    }
}

fn holds(number: Type, value: i128) -> bool {
    number.range().is_none_or(|range| range.contains(&value))
}
