//! Taking values apart. The values are reads of parameters, so they may be evaluated many times.

use crate::operators::Builder;
use crate::tree::{Argument, Callee, Expr, ExprKind, ForRange, Intrinsic, Mode, Relation};
use crate::types::Type;

impl Builder<'_> {
    /// The fields of a tuple or struct.
    pub(super) fn fields(&self, record: &Expr) -> Vec<Expr> {
        let count = self.types.fields(record.ty).len();
        (0..count).map(|index| self.field(record.clone(), index)).collect()
    }

    pub(super) fn variant_index(&self, value: &Expr) -> Expr {
        self.node(ExprKind::VariantIndex(Box::new(value.clone())), Type::INT)
    }

    /// The parts of an enum that is known to be `variant`.
    pub(super) fn variant_parts(&self, value: &Expr, variant: usize) -> Vec<Expr> {
        let payload = self.types.variants(value.ty)[variant].payload.iter().enumerate();
        let part = |index| ExprKind::Payload { value: Box::new(value.clone()), variant, index };
        payload.map(|(index, &ty)| self.node(part(index), ty)).collect()
    }

    /// The branches of a choice among the variants of `value`: the test for each, with the code
    /// that `case` makes of its parts. A variant for which `case` gives `None` is left out.
    pub(super) fn variant_cases(
        &mut self,
        value: &Expr,
        mut case: impl FnMut(&mut Self, usize, Vec<Expr>) -> Option<Expr>,
    ) -> Vec<(Expr, Expr)> {
        let mut cases = Vec::new();
        for variant in 0..self.types.variants(value.ty).len() {
            let parts = self.variant_parts(value, variant);
            // A variant with a `Never` part has no values, as `Err` in the type of a bare `Ok(1)`.
            if parts.iter().all(|part| part.ty != Type::NEVER)
                && let Some(body) = case(self, variant, parts)
            {
                let index = self.int(variant as i64);
                cases.push((self.compare(self.variant_index(value), Relation::Equal, index), body));
            }
        }
        cases
    }

    pub(super) fn element(&self, array: &Expr, index: &Expr, checked: bool) -> Expr {
        let ty = self.types.element(array.ty).expect("an array");
        let (array, index) = (Box::new(array.clone()), Box::new(index.clone()));
        self.node(ExprKind::Element { array, index, checked }, ty)
    }

    /// A loop over `0..end`.
    pub(super) fn count_to(
        &mut self,
        end: Expr,
        body: impl FnOnce(&mut Self, &Expr) -> Expr,
    ) -> Expr {
        let counter = self.local(Some("index"), Type::INT, Mode::Immutable);
        let index = self.read(counter, Type::INT);
        let body = body(self, &index);
        let (start, inclusive, step) = (self.int(0), false, None);
        let range = ForRange { counter, start, end, inclusive, step, body, parallel: None };
        self.node(ExprKind::ForRange(Box::new(range)), Type::VOID)
    }

    pub(super) fn write_converted_array(&mut self, array: &Expr, to: Type) -> Expr {
        if self.types.element(array.ty) == Some(Type::NEVER) {
            return self.zero(to);
        }
        let element = self.types.element(to).expect("an array");
        let converted = self.local(Some("converted"), to, Mode::Mutable);
        let change = |b: &Self, intrinsic, value| {
            let arguments = vec![Argument::InOut(b.place(converted)), Argument::Value(value)];
            b.node(ExprKind::Call(Callee::Intrinsic(intrinsic), arguments), Type::VOID)
        };
        let steps = [
            self.set(converted, self.zero(to)),
            change(self, Intrinsic::Reserve, self.length(array.clone())),
            self.count_to(self.length(array.clone()), |b, index| {
                let value = b.coerce(b.element(array, index, false), element);
                change(b, Intrinsic::Push, value)
            }),
        ];
        self.sequence(steps, self.read(converted, to))
    }
}
