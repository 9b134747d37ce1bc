//! Counters and indices of fewer than 64 bits. The guard reckons in `int`, and tests that the
//! loop's own arithmetic, which wraps sooner, gives the same values.

use super::guard::{Guard, MODEST};
use crate::mir::*;
use crate::tree::{Domain, Primitive, Relation};
use crate::types::Type;

impl Guard<'_> {
    pub fn type_of(&self, operand: &Operand) -> Type {
        self.shapes.operand_type(self.function, operand)
    }

    pub fn converted(&mut self, value: &Operand, to: Type) -> Operand {
        match self.type_of(value) == to {
            true => value.clone(),
            false => self.compute(to, Rvalue::Convert(value.clone())),
        }
    }

    /// The same value in 64 bits.
    pub fn widened(&mut self, value: &Operand) -> Operand {
        if self.type_of(value).bits() < 64 {
            self.converted(value, Type::INT)
        } else {
            value.clone()
        }
    }

    /// Requires an `int` to be a value of the type `ty` too.
    pub fn require_fit(&mut self, value: &Operand, ty: Type) {
        if ty != Type::INT {
            let narrowed = self.converted(value, ty);
            let back = self.widened(&narrowed);
            self.require_relation(Domain::Signed, &back, Relation::Equal, value);
        }
    }

    /// A sum or product that follows the counter is linear modulo its own width. So it stays linear
    /// when it is truncated, but when it is widened only if it never wraps in the counter's range.
    /// This requires that of each value that is widened on the way to `linear`.
    pub fn require_exact_widenings(&mut self, linear: &Operand, counter: usize) {
        let Some(local) = linear.as_local().filter(|_| !self.source.is_invariant(linear)) else {
            return;
        };
        let Some((_, rvalue)) = self.source.definition(local).filter(|_| self.exact.insert(local))
        else {
            return;
        };
        match rvalue {
            Rvalue::Binary(_, a, b, _) => {
                [a, b].iter().for_each(|side| self.require_exact_widenings(side, counter));
            }
            Rvalue::Use(value) => self.require_exact_widenings(value, counter),
            Rvalue::Convert(value) => {
                self.require_exact_widenings(value, counter);
                let is_counter = value.as_local() == Some(self.source.counters[counter].local);
                if self.type_of(value).bits() < self.type_of(linear).bits() && !is_counter {
                    self.require_straight_line(value, counter);
                }
            }
            _ => {}
        }
    }

    /// The line through a value's first two points agrees with it modulo its width. If it also hits
    /// the last point, it lies within the type all the way, so it agrees exactly.
    fn require_straight_line(&mut self, narrow: &Operand, counter: usize) {
        let counter = &self.source.counters[counter];
        let (local, low, high) = (counter.local, counter.low.clone(), counter.high.clone());
        let next = self.arithmetic(Primitive::Add, &low, &Operand::int(1));
        let [first, second, last] = [&low, &next, &high].map(|at| {
            let value = self.with_counter(narrow, local, at);
            self.widened(&value)
        });
        // With a stride of at most 32 bits, this keeps the product below from overflowing.
        let steps = self.arithmetic(Primitive::Subtract, &high, &low);
        self.require_below(&steps, &Operand::int(MODEST));
        let stride = self.arithmetic(Primitive::Subtract, &second, &first);
        let expected = self.arithmetic(Primitive::Multiply, &stride, &steps);
        let distance = self.arithmetic(Primitive::Subtract, &last, &first);
        self.require_relation(Domain::Signed, &distance, Relation::Equal, &expected);
    }
}
