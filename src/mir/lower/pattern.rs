//! Patterns become tests in source order. LLVM merges tests of one tag into a switch.

use super::builder::{Builder, local};
use crate::mir::*;
use crate::tree::{Arm, Expr, Pattern, Relation};
use crate::types::Type;

impl Builder<'_, '_> {
    pub fn match_arms(&mut self, destination: Option<Local>, value: &Expr, arms: &[Arm]) {
        let place = self.stable_place(value);
        let end = self.function.add_label("match.end");
        for arm in arms {
            let next = self.function.add_label("match.next");
            self.scoped(|this| {
                this.test_pattern(&arm.pattern, place.clone(), next);
                if let Some(guard) = &arm.guard {
                    this.require_condition(guard, "match.guarded", next);
                }
                this.lower_into(destination, &arm.body);
            });
            self.emit(StatementKind::Jump(end));
            self.place_label(next);
        }
        self.emit(StatementKind::Unreachable);
        self.place_label(end);
    }

    /// Goes on, with the pattern's locals set, if the value in `place` matches.
    pub fn test_pattern(&mut self, pattern: &Pattern, place: Place, otherwise: Label) {
        if !self.reachable {
            return;
        }
        match pattern {
            Pattern::Wildcard => {}
            Pattern::Bind(id) => {
                self.set(local(*id), Operand::Copy(place));
                self.declare(local(*id));
            }
            Pattern::Test(id, test) => {
                self.set(local(*id), Operand::Copy(place));
                self.require_condition(test, "match.case", otherwise);
            }
            Pattern::Tuple(members) => {
                let ty = self.unit.shapes.place_type(&self.function, &place);
                for (index, member) in members.iter().enumerate() {
                    self.test_pattern(
                        member,
                        place.clone().project(self.field(ty, index)),
                        otherwise,
                    );
                }
            }
            Pattern::Variant(variant, parts) => {
                self.test_variant(*variant, parts, place, otherwise)
            }
            Pattern::Null => {
                let present = self.evaluate(Type::BOOL, Rvalue::Query(Query::IsPresent, place));
                let null = self.function.add_label("null");
                self.branch(present, otherwise, null);
                self.place_label(null);
            }
            Pattern::Present(inner) => {
                let present =
                    self.evaluate(Type::BOOL, Rvalue::Query(Query::IsPresent, place.clone()));
                self.require(present, "present", otherwise);
                self.test_pattern(inner, place.project(Projection::Present), otherwise);
            }
            Pattern::Either(alternatives) => {
                self.test_alternatives(alternatives, &place, otherwise)
            }
        }
    }

    fn test_variant(&mut self, variant: usize, parts: &[Pattern], place: Place, otherwise: Label) {
        let ty = self.unit.shapes.place_type(&self.function, &place);
        let tag = self.evaluate(Type::INT, Rvalue::Query(Query::VariantIndex, place.clone()));
        let matches = self.compare(Type::INT, &tag, Relation::Equal, &Operand::int(variant as i64));
        let name = format!("match.{}", self.unit.shapes.types.variants(ty)[variant].name);
        let then = self.function.add_label(name);
        self.branch(matches, then, otherwise);
        self.place_label(then);
        for (index, part) in parts.iter().enumerate() {
            self.test_pattern(
                part,
                place.clone().project(self.payload(ty, variant, index)),
                otherwise,
            );
        }
    }

    fn test_alternatives(&mut self, alternatives: &[Pattern], place: &Place, otherwise: Label) {
        let matched = self.function.add_label("match.either");
        for alternative in alternatives {
            let next = self.function.add_label("match.or");
            self.test_pattern(alternative, place.clone(), next);
            self.emit(StatementKind::Jump(matched));
            self.place_label(next);
        }
        self.emit(StatementKind::Jump(otherwise));
        self.place_label(matched);
    }
}
