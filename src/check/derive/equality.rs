//! Equality of two values of one type, and hashes that agree with it.

use super::Job;
use crate::check::operators::Builder;
use crate::check::tree::Expr;
use crate::rules::{BinaryOp, Relation};
use crate::types::{Type, TypeKind};

impl Builder<'_> {
    pub fn equal(&mut self, left: Expr, right: Expr) -> Expr {
        match self.kind(left.ty) {
            _ if left.ty.is_scalar() => self.compare(left, Relation::Equal, right),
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

    pub(super) fn write_equal(&mut self, left: &Expr, right: &Expr) -> Expr {
        match self.kind(left.ty) {
            TypeKind::Array(_) => self.equal_arrays(left, right),
            TypeKind::Map(Type::NEVER, _) => self.bool(true),
            TypeKind::Map(..) => self.call_library("map_equal", vec![left.clone(), right.clone()]),
            TypeKind::Optional(_) => {
                let [has_left, has_right] = [left, right].map(|side| self.is_present(side.clone()));
                let both = self.all(vec![has_left.clone(), has_right.clone()]);
                let values = self.equal(self.payload(left.clone()), self.payload(right.clone()));
                self.choose(both, values, self.compare(has_left, Relation::Equal, has_right))
            }
            TypeKind::Enum(_) => {
                let [first, second] = [left, right].map(|side| self.variant_index(side));
                let mut cases =
                    vec![(self.compare(first, Relation::NotEqual, second), self.bool(false))];
                cases.extend(self.variant_cases(left, |b, variant, parts| {
                    let others = b.variant_parts(right, variant);
                    (!parts.is_empty()).then(|| b.equal_pairwise(parts, others))
                }));
                self.branch(cases, self.bool(true), Type::BOOL)
            }
            TypeKind::Any => self.equal_contents_of_any(left, right),
            _ => self.equal_pairwise(self.fields(left), self.fields(right)),
        }
    }

    fn equal_pairwise(&mut self, left: Vec<Expr>, right: Vec<Expr>) -> Expr {
        let tests = left.into_iter().zip(right).map(|(left, right)| self.equal(left, right));
        let tests = tests.collect();
        self.all(tests)
    }

    fn equal_arrays(&mut self, left: &Expr, right: &Expr) -> Expr {
        let [length, other] = [left, right].map(|side| self.length(side.clone()));
        let differ = self.compare(length.clone(), Relation::NotEqual, other);
        let steps = [
            self.return_if(differ, self.bool(false)),
            self.count_to(length, |b, index| {
                let equal = b.equal(b.element(left, index, false), b.element(right, index, false));
                b.return_if(b.not(equal), b.bool(false))
            }),
        ];
        self.sequence(steps, self.bool(true))
    }

    /// Inside a container, values that no row compares are unequal, rather than a fault.
    fn equal_contents_of_any(&mut self, left: &Expr, right: &Expr) -> Expr {
        let cases = self.return_for_pairs(left, right, |b, left, right| {
            b.try_infix(BinaryOp::Equal, left, right)
        });
        self.sequence([cases], self.bool(false))
    }

    /// Mixes a value into `seed`.
    pub fn hash(&mut self, value: Expr, seed: Expr) -> Expr {
        match self.kind(value.ty) {
            _ if value.ty.is_scalar() || value.ty == Type::C_POINTER => {
                self.call_library("hash_word", vec![self.scalar(value, Type::UINT), seed])
            }
            TypeKind::String => self.compute_by_runtime("text_hash", vec![value, seed], Type::UINT),
            TypeKind::Null | TypeKind::Void | TypeKind::Never => self.sequence([value], seed),
            _ => self.call_derived(Job::Hash(value.ty), vec![value, seed]),
        }
    }

    pub(super) fn write_hash(&mut self, value: &Expr, seed: &Expr) -> Expr {
        let (value, seed) = (value.clone(), seed.clone());
        match self.kind(value.ty) {
            TypeKind::Array(Type::NEVER) | TypeKind::Map(Type::NEVER, _) => seed,
            TypeKind::Array(_) => self.call_library("array_hash", vec![value, seed]),
            TypeKind::Map(..) => self.call_library("map_hash_entries", vec![value, seed]),
            TypeKind::Optional(_) => {
                let is_present = self.is_present(value.clone());
                let tagged = self.hash(is_present.clone(), seed);
                let full = self.hash(self.payload(value), tagged.clone());
                self.choose(is_present, full, tagged)
            }
            TypeKind::Enum(_) => {
                let tagged = self.hash(self.variant_index(&value), seed);
                let cases = self.variant_cases(&value, |b, _, parts| {
                    (!parts.is_empty()).then(|| b.hash_each(parts, tagged.clone()))
                });
                self.branch(cases, tagged, Type::UINT)
            }
            _ => self.hash_each(self.fields(&value), seed),
        }
    }

    fn hash_each(&mut self, parts: Vec<Expr>, seed: Expr) -> Expr {
        parts.into_iter().fold(seed, |seed, part| self.hash(part, seed))
    }
}
