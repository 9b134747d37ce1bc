//! The lexicographic order of compound values.

use crate::operators::{Builder, Nan, UNORDERED};
use crate::resolve::Known;
use crate::rules::content;
use crate::tree::{Expr, Relation};
use crate::types::{Type, TypeKind};

impl Builder<'_> {
    pub(super) fn write_order(&mut self, left: &Expr, right: &Expr, nan: Nan) -> Expr {
        match (self.kind(left.ty), self.kind(right.ty)) {
            (TypeKind::Any, _) => self.by_held_type(left, Type::INT, |b, held| {
                b.order_or_fault(held, right.clone(), nan)
            }),
            (_, TypeKind::Any) => self.by_held_type(right, Type::INT, |b, held| {
                b.order_or_fault(left.clone(), held, nan)
            }),
            (TypeKind::Optional(_), _) | (_, TypeKind::Optional(_)) => {
                self.order_optionals(left, right, nan)
            }
            (TypeKind::Array(_), _) => self.order_arrays(left, right, nan),
            (TypeKind::Map(..), _) => self.order_maps(left, right, nan),
            (TypeKind::Enum(_), _) => self.order_variants(left, right, nan),
            (TypeKind::Tuple(_) | TypeKind::Struct(_), _) => {
                self.order_pairwise(self.fields(left), self.fields(right), nan)
            }
            _ => self.order_floats(left, right),
        }
    }

    fn order_or_fault(&mut self, left: Expr, right: Expr, nan: Nan) -> Expr {
        let is_function =
            |side: &Expr| content::obstacle_to_equality(self.types, side.ty).is_some();
        if is_function(&left) || is_function(&right) {
            return self.type_error("a comparison", &[&left, &right]);
        }
        self.order(left, right, nan)
    }

    fn order_floats(&mut self, left: &Expr, right: &Expr) -> Expr {
        let (left, right) = self.numbers(left.clone(), right.clone());
        let outcomes = [(Relation::Less, -1), (Relation::Greater, 1), (Relation::Equal, 0)];
        let cases = outcomes.map(|(relation, order)| {
            (self.compare(left.clone(), relation, right.clone()), self.int(order))
        });
        self.branch(cases.into(), self.int(UNORDERED), Type::INT)
    }

    fn order_optionals(&mut self, left: &Expr, right: &Expr, nan: Nan) -> Expr {
        let [has_left, has_right] = [left, right].map(|side| self.is_not_null(side.clone()));
        let [first, second] = [left, right].map(|side| match self.types.present(side.ty) {
            Some(_) => self.payload(side.clone()),
            None => side.clone(),
        });
        let both = self.all(vec![has_left.clone(), has_right.clone()]);
        let (values, presence) =
            (self.order(first, second, nan), self.order(has_left, has_right, nan));
        self.choose(both, values, presence)
    }

    fn order_arrays(&mut self, left: &Expr, right: &Expr, nan: Nan) -> Expr {
        let [length, other] = [left, right].map(|side| self.length(side.clone()));
        let lengths = self.order(length.clone(), other.clone(), nan);
        if [left, right].iter().any(|side| self.types.element(side.ty) == Some(Type::NEVER)) {
            return lengths;
        }
        let is_shorter = self.compare(length.clone(), Relation::Less, other.clone());
        let elements = self.count_to(self.choose(is_shorter, length, other), |b, index| {
            let order = b.order(b.element(left, index, false), b.element(right, index, false), nan);
            b.return_unless_equal(order)
        });
        self.sequence([elements], lengths)
    }

    fn order_maps(&mut self, left: &Expr, right: &Expr, nan: Nan) -> Expr {
        let sizes = self.order(self.size(left.clone()), self.size(right.clone()), nan);
        let is_empty = |side: &&Expr| matches!(self.kind(side.ty), TypeKind::Map(Type::NEVER, _));
        if [left, right].iter().any(is_empty) {
            return sizes;
        }
        let [first, second] = [left, right].map(|side| {
            let entry = self.types.tuple(self.kind(side.ty).parts());
            let entries = self.types.array(entry);
            self.call_library(Known::EntriesInKeyOrder, vec![side.clone()], entries)
        });
        let entries = self.order(first, second, nan);
        self.first_difference(vec![sizes, entries])
    }

    fn order_variants(&mut self, left: &Expr, right: &Expr, nan: Nan) -> Expr {
        let variants = self.order(self.variant_index(left), self.variant_index(right), nan);
        let cases = self.variant_cases(left, |b, variant, parts| {
            let others = b.variant_parts(right, variant);
            (!parts.is_empty()).then(|| b.order_pairwise(parts, others, nan))
        });
        let payloads = self.branch(cases, self.int(0), Type::INT);
        self.first_difference(vec![variants, payloads])
    }

    fn order_pairwise(&mut self, left: Vec<Expr>, right: Vec<Expr>, nan: Nan) -> Expr {
        let lengths = left.len().cmp(&right.len());
        let pairs = left.into_iter().zip(right);
        let mut orders: Vec<Expr> =
            pairs.map(|(left, right)| self.order(left, right, nan)).collect();
        if lengths.is_ne() {
            orders.push(self.int(lengths as i64));
        }
        self.first_difference(orders)
    }

    /// The first of `orders` that is not 0.
    fn first_difference(&mut self, mut orders: Vec<Expr>) -> Expr {
        let last = orders.pop().unwrap_or_else(|| self.int(0));
        let exits: Vec<Expr> =
            orders.into_iter().map(|order| self.return_unless_equal(order)).collect();
        self.sequence(exits, last)
    }

    fn return_unless_equal(&mut self, order: Expr) -> Expr {
        let (save, order) = self.hold(order);
        self.statements(vec![save, self.return_if(self.is_nonzero(order.clone()), order)])
    }
}
