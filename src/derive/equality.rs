//! Equality of two values of one type, and hashes that agree with it.

use crate::operators::Builder;
use crate::resolve::Known;
use crate::rules::BinaryOp;
use crate::tree::{Expr, ExprKind, Mode, Relation, node};
use crate::types::{Type, TypeKind};

impl Builder<'_> {
    pub(super) fn write_equal(&mut self, left: &Expr, right: &Expr) -> Expr {
        match self.kind(left.ty) {
            TypeKind::Array(_) => self.equal_arrays(left, right, Builder::equal),
            TypeKind::Map(Type::NEVER, _) => self.bool(true),
            TypeKind::Map(..) => {
                self.call_library(Known::MapEqual, vec![left.clone(), right.clone()], Type::BOOL)
            }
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

    fn equal_arrays(
        &mut self,
        left: &Expr,
        right: &Expr,
        equal: impl FnOnce(&mut Self, Expr, Expr) -> Expr,
    ) -> Expr {
        let [length, other] = [left, right].map(|side| self.length(side.clone()));
        let differ = self.compare(length.clone(), Relation::NotEqual, other);
        let steps = [
            self.return_if(differ, self.bool(false)),
            self.count_to(length, |b, index| {
                let [first, second] = [left, right].map(|side| b.element(side, index, false));
                let equal = equal(b, first, second);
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

    fn equal_by_row(&mut self, left: Expr, right: Expr) -> Expr {
        if left.ty == Type::ANY || right.ty == Type::ANY {
            return self.equal_parts(left, right);
        }
        self.try_infix(BinaryOp::Equal, left, right).unwrap_or_else(|| self.bool(false))
    }

    pub(super) fn write_equal_parts(&mut self, left: &Expr, right: &Expr) -> Expr {
        let is_bare =
            |kind| matches!(kind, TypeKind::Array(Type::NEVER) | TypeKind::Map(Type::NEVER, _));
        match self.kind(left.ty) {
            _ if left.ty == Type::ANY || right.ty == Type::ANY => {
                self.equal_contents_of_any(left, right)
            }
            kind if is_bare(kind.clone()) || is_bare(self.kind(right.ty)) => {
                self.equal_sizes(left, right)
            }
            TypeKind::Array(_) => self.equal_arrays(left, right, Builder::equal_by_row),
            _ => self.equal_maps_by_row(left, right),
        }
    }

    fn equal_sizes(&mut self, left: &Expr, right: &Expr) -> Expr {
        self.compare(self.size(left.clone()), Relation::Equal, self.size(right.clone()))
    }

    fn equal_maps_by_row(&mut self, left: &Expr, right: &Expr) -> Expr {
        let equal_sizes = self.equal_sizes(left, right);
        let mut steps = vec![self.return_if(self.not(equal_sizes), self.bool(false))];
        let [keys, values] = self.keys_and_values(left, &mut steps);
        let has_like_keys = self.kind(left.ty).parts()[0] == self.kind(right.ty).parts()[0];
        let others = (!has_like_keys).then(|| self.keys_and_values(right, &mut steps));
        steps.push(self.count_to(self.length(keys.clone()), |b, index| {
            let entry = [&keys, &values].map(|parts| b.element(parts, index, false));
            let is_matched = match &others {
                Some(others) => b.search_for_entry(others, entry),
                None => b.look_up_entry(right, entry),
            };
            b.return_if(b.not(is_matched), b.bool(false))
        }));
        self.sequence(steps, self.bool(true))
    }

    fn keys_and_values(&mut self, map: &Expr, steps: &mut Vec<Expr>) -> [Expr; 2] {
        [(Known::Keys, 0), (Known::Values, 1)].map(|(function, part)| {
            let array = self.types.array(self.kind(map.ty).parts()[part]);
            let parts = self.call_library(function, vec![map.clone()], array);
            let (save, parts) = self.hold(parts);
            steps.push(save);
            parts
        })
    }

    fn look_up_entry(&mut self, map: &Expr, [key, value]: [Expr; 2]) -> Expr {
        let found = self.map_get(map.clone(), key);
        let (save, found) = self.hold(found);
        let equal = self.equal_by_row(value, self.payload(found.clone()));
        self.sequence([save], self.all(vec![self.is_present(found), equal]))
    }

    /// Keys of different types hash differently, so only a search finds an equal one.
    fn search_for_entry(&mut self, [keys, values]: &[Expr; 2], [key, value]: [Expr; 2]) -> Expr {
        let found = self.local(Some("found"), Type::BOOL, Mode::Mutable);
        let search = self.count_to(self.length(keys.clone()), |b, index| {
            let tests = vec![
                b.equal_by_row(key, b.element(keys, index, false)),
                b.equal_by_row(value, b.element(values, index, false)),
            ];
            let note = node::assign(b.place(found), b.bool(true), b.span);
            let stop = b
                .sequence([note], b.node(ExprKind::Jump { leaves: true, outward: 0 }, Type::NEVER));
            b.branch(vec![(b.all(tests), stop)], b.zero(Type::VOID), Type::VOID)
        });
        self.sequence([self.set(found, self.bool(false)), search], self.read(found, Type::BOOL))
    }

    pub(super) fn write_hash(&mut self, value: &Expr, seed: &Expr) -> Expr {
        let (value, seed) = (value.clone(), seed.clone());
        match self.kind(value.ty) {
            TypeKind::Array(Type::NEVER) | TypeKind::Map(Type::NEVER, _) => seed,
            TypeKind::Array(_) => {
                self.call_library(Known::ArrayHash, vec![value, seed], Type::UINT)
            }
            TypeKind::Map(..) => {
                self.call_library(Known::MapHashEntries, vec![value, seed], Type::UINT)
            }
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
