//! Writing to places. The indices of a target are evaluated early and the path is walked late, so
//! that a store reaches the target as the right side left it.

use super::builder::{Builder, local};
use crate::mir::entries::{ENTRIES, VALUE};
use crate::mir::*;
use crate::tree::{self, Expr, Step, Update};
use crate::types::Type;

/// A target whose indices and keys have been evaluated.
pub(super) struct Target<'e> {
    pub place: &'e tree::Place,
    pub subscripts: Vec<Operand>,
}

impl Builder<'_, '_> {
    pub fn assign(&mut self, targets: &[tree::Place], values: &[Expr]) {
        let targets: Vec<Target> = targets.iter().map(|place| self.target(place)).collect();
        let values: Vec<Operand> = values.iter().map(|value| self.operand(value)).collect();
        for (target, value) in targets.into_iter().zip(values) {
            let place = self.write_path(target);
            self.store(place, value);
        }
    }

    pub fn update(&mut self, update: &Update) {
        let target = self.target(&update.target);
        self.lower_into(Some(local(update.right)), &update.operand);
        let place = self.write_path(target);
        let left = local(update.left);
        let counted = self.unit.shapes.is_counted(self.function.variable(left).ty);
        if counted && !self.is_own_local(&place) {
            self.emit(StatementKind::Let(left, Rvalue::Take(place.clone())));
        } else {
            self.set(left, Operand::Copy(place.clone()));
        }
        let result = self.operand(&update.result);
        self.store(place, result);
    }

    pub fn target<'e>(&mut self, place: &'e tree::Place) -> Target<'e> {
        let subscript = |step: &Step| match step {
            Step::Element { index, .. } => Some(self.index(index)),
            Step::Entry { key, .. } => Some(self.operand(key)),
            Step::Field(_) | Step::Payload { .. } | Step::Unwrap => None,
        };
        Target { place, subscripts: place.steps.iter().filter_map(subscript).collect() }
    }

    /// Checks each step, and makes each buffer and box on the way unique.
    pub fn write_path(&mut self, target: Target) -> Place {
        let mut subscripts = target.subscripts.into_iter();
        let mut subscript = || subscripts.next().expect("each step that needs one has one");
        let mut place = Place::from(local(target.place.local));
        self.at(target.place.span, |this| {
            for step in &target.place.steps {
                place = match step {
                    Step::Field(index) => {
                        let record = this.unit.shapes.place_type(&this.function, &place);
                        place.project(this.field(record, *index))
                    }
                    Step::Payload { variant, index } => {
                        let enumeration = this.unit.shapes.place_type(&this.function, &place);
                        place.project(this.payload(enumeration, *variant, *index))
                    }
                    Step::Element { checked, .. } => this.element(place, subscript(), *checked),
                    Step::Unwrap => {
                        this.emit(StatementKind::Check(Check::Present(place.clone())));
                        place.project(Projection::Present)
                    }
                    Step::Entry { locate, .. } => this.entry_value(place, subscript(), *locate),
                };
                this.unshare_last_step(&place);
            }
            place
        })
    }

    fn unshare_last_step(&mut self, place: &Place) {
        if place.path.last().is_some_and(|step| step.enters_heap()) {
            self.emit(StatementKind::MakeUnique(place.prefix(place.path.len() - 1)));
        }
    }

    fn entry_value(&mut self, map: Place, key: Operand, locate: tree::FunctionId) -> Place {
        let callee = Callee::Function(self.unit.function(locate));
        let arguments = vec![Argument::InOut(map.clone()), Argument::Owned(key)];
        let position = self.evaluate(Type::INT, Rvalue::Call(callee, arguments));
        let entry = self.element(map.project(ENTRIES), position, false);
        self.unshare_last_step(&entry);
        entry.project(VALUE)
    }

    fn is_own_local(&self, place: &Place) -> bool {
        place.path.is_empty() && self.function.variable(place.local).holding == Holding::Owned
    }

    fn store(&mut self, place: Place, value: Operand) {
        if self.is_own_local(&place) {
            self.set(place.local, value);
        } else {
            self.emit(StatementKind::Store(place, value));
        }
    }
}
