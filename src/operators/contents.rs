//! Equality, hashes and order. Those of scalars and strings are written in place, and the rest are
//! calls of derived functions.
//!
//! An order is an `int`: -1, 0 or 1, or [`UNORDERED`]. The two types may differ, for the rule sets
//! that compare anything with anything.

use std::cmp::Ordering;

use super::{Builder, Job};
use crate::resolve::Known;
use crate::rules::{BinaryOp, Conversion, content};
use crate::tree::{Domain, Expr, Primitive, Relation};
use crate::types::{Type, TypeKind, Types};

/// The result when the first difference between two values involves a NaN.
pub const UNORDERED: i64 = 2;

/// Where NaN goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Nan {
    /// After every number, as for `<=>`.
    Last,
    /// A NaN makes the result [`UNORDERED`], as `<` needs.
    Unordered,
    /// As `Unordered`, where all that matters is whether the result is 0, as for `==`.
    Unequal,
}

/// Values of different kinds, such as a number and a string, sort in the order of these variants.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Null,
    Number,
    Array,
    String,
    Tuple,
    Map,
    /// Structs and enums sort by their types' names. The type tells apart namesakes.
    Declared(String, Type),
}

impl Builder<'_> {
    pub fn equal(&mut self, left: Expr, right: Expr) -> Expr {
        match self.kind(left.ty) {
            _ if left.ty.is_scalar() => self.compare(left, Relation::Equal, right),
            _ if let Some(function) = self.types.replacements(left.ty).equal => {
                self.call_replacement(function, vec![left, right])
            }
            TypeKind::CPointer => {
                self.equal(self.scalar(left, Type::UINT), self.scalar(right, Type::UINT))
            }
            TypeKind::String => {
                self.compute_by_runtime("text_equal", vec![left, right], Type::BOOL)
            }
            TypeKind::Null | TypeKind::Void | TypeKind::Never | TypeKind::Array(Type::NEVER) => {
                self.sequence([left, right], self.bool(true))
            }
            _ => self.call_derived(Job::Equal(left.ty), vec![left, right]),
        }
    }

    /// Whether two arrays, or two maps, have parts that the current rules find equal.
    pub fn equal_parts(&mut self, left: Expr, right: Expr) -> Expr {
        // Every set agrees on two values of one type, unless an `any` mixes types again.
        let is_plain = left.ty == right.ty
            && !content::holds_any(self.types, left.ty)
            && content::obstacle_to_equality(self.types, left.ty).is_none();
        if is_plain {
            return self.equal(left, right);
        }
        let job = Job::EqualParts { rules: self.rules, left: left.ty, right: right.ty };
        self.call_derived(job, vec![left, right])
    }

    /// Mixes a value into `seed`.
    pub fn hash(&mut self, value: Expr, seed: Expr) -> Expr {
        match self.kind(value.ty) {
            _ if value.ty.is_scalar() || value.ty == Type::C_POINTER => self.call_library(
                Known::HashWord,
                vec![self.scalar(value, Type::UINT), seed],
                Type::UINT,
            ),
            TypeKind::String => self.compute_by_runtime("text_hash", vec![value, seed], Type::UINT),
            TypeKind::Null | TypeKind::Void | TypeKind::Never => self.sequence([value], seed),
            _ => self.call_derived(Job::Hash(value.ty), vec![value, seed]),
        }
    }

    pub fn compare_by_order(&mut self, op: BinaryOp, left: Expr, right: Expr) -> Expr {
        let Some(relation) = op.relation() else { return self.order(left, right, Nan::Last) };
        let nan = if op.is_equality() { Nan::Unequal } else { Nan::Unordered };
        let order = self.order(left, right, nan);
        match relation {
            Relation::Greater => self.compare(order, Relation::Equal, self.int(1)),
            Relation::GreaterOrEqual => {
                // As unsigned numbers, 0 and 1 are below `UNORDERED` and -1 is not, so one test
                // does.
                let below = Primitive::Compare(Domain::Unsigned, Relation::Less);
                let bound = self.scalar(self.int(UNORDERED), Type::UINT);
                self.primitive(below, self.scalar(order, Type::UINT), bound)
            }
            _ => self.compare(order, relation, self.int(0)),
        }
    }

    pub fn order(&mut self, left: Expr, right: Expr, nan: Nan) -> Expr {
        let own = self.types.replacements(left.ty);
        if left.ty == right.ty && nan == Nan::Unequal && own.equal.or(own.order).is_some() {
            let equal = self.equal(left, right);
            return self.choose(equal, self.int(0), self.int(UNORDERED));
        }
        if let Some(function) = own.order.filter(|_| left.ty == right.ty) {
            // It may give any `int`, of which only the sign counts.
            let order = self.call_replacement(function, vec![left, right]);
            return self.primitive(Primitive::Order(Domain::Signed), order, self.int(0));
        }
        let either = |test: fn(&Types, Type) -> bool| {
            test(self.types, left.ty) || test(self.types, right.ty)
        };
        let nan = match nan {
            Nan::Unequal if either(content::may_hold_own_comparison) => nan,
            Nan::Unequal | Nan::Unordered if either(content::may_hold_nan) => Nan::Unordered,
            _ => Nan::Last,
        };
        if let (Some(first), Some(second)) = (self.rank(left.ty), self.rank(right.ty)) {
            match (first.cmp(&second), first) {
                (Ordering::Equal, Rank::Number) if nan == Nan::Last => {
                    let (left, right) = self.numbers(left, right);
                    let order = Primitive::Order(Domain::of(left.ty, right.ty));
                    return self.primitive(order, left, right);
                }
                (Ordering::Equal, Rank::String) => {
                    return self.compute_by_runtime("text_compare", vec![left, right], Type::INT);
                }
                (Ordering::Equal, rank) if rank != Rank::Null => {}
                (fixed, _) => return self.sequence([left, right], self.int(fixed as i64)),
            }
        }
        self.call_derived(Job::Order { left: left.ty, right: right.ty, nan }, vec![left, right])
    }

    /// Converts two scalars so that a primitive compares them by value.
    pub fn numbers(&self, left: Expr, right: Expr) -> (Expr, Expr) {
        let [left, right] = [left, right].map(|side| match side.ty {
            Type::C_POINTER => self.scalar(side, Type::UINT),
            _ => side,
        });
        let (first, second) = Conversion::ByValue.apply(left.ty, right.ty);
        (self.scalar(left, first), self.scalar(right, second))
    }

    /// `None` if the rank depends on the value.
    fn rank(&self, ty: Type) -> Option<Rank> {
        Some(match self.types.kind(ty) {
            TypeKind::Any | TypeKind::Optional(_) => return None,
            _ if ty.is_scalar() || ty == Type::C_POINTER => Rank::Number,
            TypeKind::Array(_) => Rank::Array,
            TypeKind::String => Rank::String,
            TypeKind::Tuple(_) => Rank::Tuple,
            TypeKind::Map(..) => Rank::Map,
            TypeKind::Struct(_) | TypeKind::Enum(_) => Rank::Declared(self.types.name(ty), ty),
            _ => Rank::Null,
        })
    }
}
