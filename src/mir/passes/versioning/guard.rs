//! Emits the tests that come before the fast version of a loop.

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{Form, Loop, Stride};
use crate::mir::passes::uniqueness::may_share;
use crate::mir::*;
use crate::tree::{Domain, Primitive, Relation};
use crate::types::Type;

/// With a stride and an iteration count below this, their product cannot overflow.
pub const MODEST: i64 = 1 << 31;

pub struct Guard<'a> {
    pub function: &'a mut Function,
    pub shapes: &'a Shapes,
    pub source: Loop<'a>,
    /// Where a failed test leads.
    pub checked_version: Label,
    /// Whether the fast version would be any faster.
    pub has_gained: bool,
    invariants: FxHashMap<Local, Operand>,
    pub tested_steps: FxHashSet<Place>,
    /// The locals whose narrow arithmetic is known not to wrap.
    pub exact: FxHashSet<Local>,
}

/// A counter, the value to assume for it, and the values that follow from that.
type Bindings = FxHashMap<Local, Operand>;

impl<'a> Guard<'a> {
    pub fn new(function: &'a mut Function, shapes: &'a Shapes, source: Loop<'a>) -> Guard<'a> {
        let checked_version = function.add_label("checked");
        let (invariants, tested_steps, exact) = Default::default();
        Guard {
            function,
            shapes,
            source,
            checked_version,
            has_gained: false,
            invariants,
            tested_steps,
            exact,
        }
    }

    /// Tests what it can, and returns the loop without the checks that it has made needless.
    pub fn hoist_checks(&mut self) -> Vec<Statement> {
        let mut remaining = Vec::new();
        for (position, statement) in self.source.statements.iter().enumerate() {
            let mut statement = statement.clone();
            let hoisted = match &mut statement.kind {
                StatementKind::Check(Check::Bounds(array, index)) => {
                    self.hoist_bounds(position, array, index)
                }
                StatementKind::MakeUnique(place) => self.hoist_uniqueness(position, place),
                StatementKind::Let(_, Rvalue::Character { text, known_ascii, .. }) => {
                    *known_ascii = self.hoist_ascii_test(text);
                    self.has_gained |= *known_ascii;
                    false
                }
                _ => false,
            };
            self.has_gained |= hoisted;
            remaining.extend((!hoisted).then_some(statement));
        }
        remaining
    }

    fn hoist_ascii_test(&mut self, text: &Place) -> bool {
        let is_stable = self.source.is_stable(text);
        if is_stable {
            let text = self.reach(text);
            self.require_query(Query::IsAscii, text);
        }
        is_stable
    }

    fn hoist_bounds(&mut self, position: usize, array: &Place, index: &Operand) -> bool {
        let form = self.source.form(index, position).filter(|_| self.source.is_stable(array));
        match form {
            Some(Form::Invariant) => {
                let index = self.initial(index).as_index().expect("indices are literals or locals");
                let element = self.reach(array).project(Projection::Element(index));
                self.require_step(&element);
            }
            Some(Form::Linear(counter, stride)) => {
                // In `if i > 0 { xs[i - 1] }` the condition is there because the whole range fails.
                let plain = self.source.resized(index).map_or(index, |(_, value)| value);
                let is_counter = plain.as_local() == Some(self.source.counters[counter].local);
                if !is_counter && self.source.tests_counter_before(position) {
                    return false;
                }
                self.require_exact_widenings(index, counter);
                self.require_range_in_bounds(array, index, counter, stride);
            }
            None => return false,
        }
        true
    }

    fn require_range_in_bounds(
        &mut self,
        array: &Place,
        index: &Operand,
        counter: usize,
        stride: Stride,
    ) {
        let array = self.reach(array);
        let length = self.compute(Type::INT, Rvalue::Query(Query::Length, array));
        let counter = &self.source.counters[counter];
        let (local, low, high) = (counter.local, counter.low.clone(), counter.high.clone());
        let mut ends = [&low, &high].map(|end| self.with_counter(index, local, end));
        if stride == Stride::Other {
            let second = self.arithmetic(Primitive::Add, &low, &Operand::int(1));
            let second = self.with_counter(index, local, &second);
            let stride = self.arithmetic(Primitive::Subtract, &second, &ends[0]);
            let shifted = self.arithmetic(Primitive::Add, &stride, &Operand::int(MODEST));
            self.require_below(&shifted, &Operand::int(2 * MODEST));
            let steps = self.arithmetic(Primitive::Subtract, &high, &low);
            self.require_below(&steps, &Operand::int(MODEST));
            self.require_below(&ends[0], &length);
        } else {
            if stride == Stride::MinusOne {
                ends.reverse();
            }
            // Indices that move by one have not wrapped round if their ends are in order.
            self.require_relation(Domain::Unsigned, &ends[0], Relation::LessOrEqual, &ends[1]);
        }
        self.require_below(&ends[1], &length);
    }

    /// Makes the copy now if the first iteration is sure to make it. Otherwise the loop might never
    /// write, so a shared value is left to the checked version.
    fn hoist_uniqueness(&mut self, position: usize, place: &Place) -> bool {
        if !self.stays_unique(place) {
            return false;
        }
        let is_certain =
            !self.source.is_conditional(position) && !self.source.may_exit_before(position);
        let place = self.reach(place);
        for container in place.containers().chain([place.clone()]) {
            if is_certain {
                self.emit(StatementKind::MakeUnique(container));
            } else {
                self.require_query(Query::IsUnique, container);
            }
        }
        true
    }

    pub fn stays_unique(&self, place: &Place) -> bool {
        self.source.is_anchored(place)
            && place.containers().all(|container| self.source.is_stable(&container))
            && !self.source.statements.iter().any(|statement| may_share(&statement.kind, place))
    }

    /// The place as it can be named before the loop, after testing that each step exists.
    pub fn reach(&mut self, place: &Place) -> Place {
        let mut reached = Place::from(place.local);
        for &step in &place.path {
            reached = reached.project(self.initial_step(step));
            self.require_step(&reached);
        }
        reached
    }

    pub fn initial_step(&mut self, step: Projection) -> Projection {
        let Projection::Element(index) = step else { return step };
        let index = self.initial(&index.into()).as_index();
        Projection::Element(index.expect("indices are literals or locals"))
    }

    fn require_step(&mut self, place: &Place) {
        if !self.tested_steps.insert(place.clone()) {
            return;
        }
        let outer = place.prefix(place.path.len() - 1);
        match place.path[outer.path.len()] {
            Projection::Field { .. } => {}
            Projection::Present => self.require_query(Query::IsPresent, outer),
            Projection::Element(index) => {
                let length = self.compute(Type::INT, Rvalue::Query(Query::Length, outer));
                self.require_below(&index.into(), &length);
            }
            Projection::Payload { variant, .. } => {
                let tag = self.compute(Type::INT, Rvalue::Query(Query::VariantIndex, outer));
                self.require_relation(
                    Domain::Signed,
                    &tag,
                    Relation::Equal,
                    &Operand::int(variant as i64),
                );
            }
        }
    }

    /// The value that an invariant operand, or a counter, has as the loop starts.
    pub fn initial(&mut self, operand: &Operand) -> Operand {
        self.recompute(operand, &mut Bindings::default())
    }

    pub fn with_counter(&mut self, operand: &Operand, counter: Local, value: &Operand) -> Operand {
        let value = self.converted(value, self.function.variable(counter).ty);
        self.recompute(operand, &mut Bindings::from_iter([(counter, value)]))
    }

    /// Repeats, before the loop, the statements in it that compute `operand`.
    fn recompute(&mut self, operand: &Operand, bindings: &mut Bindings) -> Operand {
        let Some(place) = operand.place() else { return operand.clone() };
        let Some(local) = place.as_local() else { return Operand::Copy(self.reach(place)) };
        if let Some(known) = bindings.get(&local).or(self.invariants.get(&local)) {
            return known.clone();
        }
        let Some((_, rvalue)) = self.source.definition(local) else { return operand.clone() };
        let mut again = |value: &Operand| self.recompute(value, bindings);
        let rvalue = match rvalue {
            Rvalue::Use(value) => Rvalue::Use(again(value)),
            Rvalue::Convert(value) => Rvalue::Convert(again(value)),
            Rvalue::Unary(op, value, _) => Rvalue::Unary(*op, again(value), Overflow::Wrap),
            Rvalue::Binary(op, a, b, _) => Rvalue::Binary(*op, again(a), again(b), Overflow::Wrap),
            Rvalue::Query(query, place) => Rvalue::Query(*query, self.reach(place)),
            other => unreachable!("{other:?} is neither invariant nor linear"),
        };
        let value = self.compute(self.function.variable(local).ty, rvalue);
        let known = if self.source.is_invariant(operand) { &mut self.invariants } else { bindings };
        known.insert(local, value.clone());
        value
    }

    pub fn arithmetic(&mut self, primitive: Primitive, a: &Operand, b: &Operand) -> Operand {
        let ty = self.shapes.operand_type(self.function, a);
        self.compute(ty, Rvalue::Binary(primitive, a.clone(), b.clone(), Overflow::Wrap))
    }

    pub fn compute(&mut self, ty: Type, rvalue: Rvalue) -> Operand {
        let result = self.function.add_temporary(ty);
        self.emit(StatementKind::Let(result, rvalue));
        result.into()
    }

    pub fn require_below(&mut self, value: &Operand, limit: &Operand) {
        self.require_relation(Domain::Unsigned, value, Relation::Less, limit);
    }

    pub fn require_relation(
        &mut self,
        domain: Domain,
        a: &Operand,
        relation: Relation,
        b: &Operand,
    ) {
        let comparison = Primitive::Compare(domain, relation);
        self.require(Rvalue::Binary(comparison, a.clone(), b.clone(), Overflow::Wrap));
    }

    fn require_query(&mut self, query: Query, place: Place) {
        self.require(Rvalue::Query(query, place));
    }

    fn require(&mut self, test: Rvalue) {
        let condition = self.compute(Type::BOOL, test);
        let (then, otherwise) = (self.function.add_label("guard"), self.checked_version);
        self.emit(StatementKind::Branch { condition, then, otherwise, likely: true });
        self.emit(StatementKind::Label(then));
    }

    pub fn emit(&mut self, kind: StatementKind) {
        self.function.body.push(Statement { kind, span: self.source.statements[0].span });
    }
}
