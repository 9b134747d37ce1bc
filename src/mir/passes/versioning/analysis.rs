//! What stays the same in a loop, and what follows its counter.

use std::cell::RefCell;
use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::mir::*;
use crate::tree::Primitive;

/// An innermost loop, from its `LoopStart` to its `LoopEnd`. Positions are indices into it.
pub struct Loop<'a> {
    pub statements: &'a [Statement],
    /// The conversions in the loop from one integer type to another, by the local that each sets.
    resizings: FxHashSet<Local>,
    usage: &'a Usage,
    /// Where the loop sets or changes each local.
    writes: FxHashMap<Local, Vec<usize>>,
    pub counters: Vec<Counter>,
    /// The guard makes sure that the first iteration gets this far, past the test at the head.
    pub sure_start: usize,
    /// Without this, a chain of squarings would take exponential time.
    known_forms: RefCell<FxHashMap<Local, Option<Form>>>,
}

/// A local that lies within `low..=high` wherever a statement in `valid` reads it. The bounds have 64
/// bits, even if the local has fewer.
pub struct Counter {
    pub local: Local,
    pub low: Operand,
    pub high: Operand,
    pub valid: RangeInclusive<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Invariant,
    /// `stride * counter + offset`, with the counter given by its index in `Loop::counters`. A value
    /// that was computed in a narrower type is so only if it did not wrap there, which the guard tests.
    Linear(usize, Stride),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stride {
    One,
    MinusOne,
    Other,
}

impl<'a> Loop<'a> {
    pub fn new(
        statements: &'a [Statement],
        usage: &'a Usage,
        function: &Function,
        shapes: &Shapes,
    ) -> Loop<'a> {
        let resizing = |statement: &Statement| match &statement.kind {
            StatementKind::Let(local, Rvalue::Convert(value)) => {
                let sides = [shapes.operand_type(function, value), function.variable(*local).ty];
                sides.iter().all(|ty| ty.is_integer()).then_some(*local)
            }
            _ => None,
        };
        let mut writes: FxHashMap<Local, Vec<usize>> = FxHashMap::default();
        for (position, statement) in statements.iter().enumerate() {
            let mut record = |local: Local| writes.entry(local).or_default().push(position);
            statement.kind.defined().into_iter().for_each(&mut record);
            statement.kind.visit_places(|place, access| {
                if access.changes_value() {
                    record(place.local);
                }
            });
        }
        Loop {
            statements,
            resizings: statements.iter().filter_map(resizing).collect(),
            usage,
            writes,
            counters: Vec::new(),
            sure_start: 0,
            known_forms: RefCell::default(),
        }
    }

    pub fn add_counter(&mut self, counter: Counter) {
        self.counters.push(counter);
        self.known_forms.get_mut().clear();
    }

    pub fn writes_to(&self, local: Local) -> &[usize] {
        self.writes.get(&local).map_or(&[], Vec::as_slice)
    }

    /// The position and value of a local that the loop sets once, before all its uses.
    pub fn definition(&self, local: Local) -> Option<(usize, &'a Rvalue)> {
        let &[position] = self.writes_to(local) else { return None };
        match &self.statements[position].kind {
            StatementKind::Let(_, rvalue) if self.usage.is_fixed(local) => Some((position, rvalue)),
            _ => None,
        }
    }

    /// The integer that the loop converts to make `operand`, another integer, and where it does.
    pub fn resized(&self, operand: &Operand) -> Option<(usize, &'a Operand)> {
        match self.definition(operand.as_local().filter(|it| self.resizings.contains(it))?)? {
            (position, Rvalue::Convert(value)) => Some((position, value)),
            _ => None,
        }
    }

    pub fn is_invariant(&self, operand: &Operand) -> bool {
        self.form(operand, 0) == Some(Form::Invariant)
    }

    /// The form of a scalar operand as the statement at `position` reads it.
    pub fn form(&self, operand: &Operand, position: usize) -> Option<Form> {
        let Some(place) = operand.place() else { return Some(Form::Invariant) };
        let is_counter = |c: &Counter| c.local == place.local && c.valid.contains(&position);
        if let Some(index) = self.counters.iter().position(is_counter) {
            return Some(Form::Linear(index, Stride::One));
        }
        let Some((position, rvalue)) = place.as_local().and_then(|l| self.definition(l)) else {
            return self.is_stable(place).then_some(Form::Invariant);
        };
        if let Some(&known) = self.known_forms.borrow().get(&place.local) {
            return known;
        }
        let form = match self.resized(operand) {
            Some((position, value)) => self.form(value, position),
            None => self.rvalue_form(rvalue, position),
        };
        self.known_forms.borrow_mut().insert(place.local, form);
        form
    }

    fn rvalue_form(&self, rvalue: &Rvalue, position: usize) -> Option<Form> {
        let invariant = |holds: bool| holds.then_some(Form::Invariant);
        match rvalue {
            Rvalue::Use(value) => self.form(value, position),
            Rvalue::Unary(_, value, _) | Rvalue::Convert(value) => {
                invariant(self.is_invariant(value))
            }
            Rvalue::Query(Query::Length, place) => invariant(self.is_stable(place)),
            Rvalue::Binary(primitive, a, b, _) => {
                let total =
                    !Rvalue::Binary(*primitive, a.clone(), b.clone(), Overflow::Wrap).may_fault();
                combine(*primitive, self.form(a, position)?, self.form(b, position)?)
                    .filter(|_| total)
            }
            _ => None,
        }
    }

    /// Whether `place` names the same place in every iteration.
    pub fn is_anchored(&self, place: &Place) -> bool {
        let sets_root = |&at: &usize| self.statements[at].kind.defined() == Some(place.local);
        !self.writes_to(place.local).iter().any(sets_root)
            && place.index_locals().all(|index| self.is_invariant(&index.into()))
    }

    /// Whether `place` holds the same scalar, or an array of the same length, in every iteration.
    pub fn is_stable(&self, place: &Place) -> bool {
        let replaces = |&at: &usize| {
            let statement = &self.statements[at].kind;
            statement.any_place(|other, access| access.changes_value() && other.may_contain(place))
        };
        !self.writes_to(place.local).iter().any(replaces) && self.is_anchored(place)
    }

    pub fn is_inside(&self, label: Label) -> bool {
        self.position_of(label).is_some()
    }

    /// The position of the first statement that does not fall through.
    pub fn first_branch(&self) -> usize {
        self.statements.iter().take_while(|statement| statement.kind.falls_through()).count()
    }

    fn position_of(&self, label: Label) -> Option<usize> {
        self.statements.iter().position(|statement| statement.kind.label() == Some(label))
    }

    /// Whether a branch within the loop can skip the statement at `position`.
    pub fn is_conditional(&self, position: usize) -> bool {
        let mut targets = self.statements[..position].iter().flat_map(|s| s.kind.targets());
        targets.any(|label| self.position_of(label).is_some_and(|target| target > position))
    }

    /// Whether a comparison between the head test and `position` looks at a counter.
    pub fn tests_counter_before(&self, position: usize) -> bool {
        let tests_counter = |at: usize| match &self.statements[at].kind {
            StatementKind::Let(_, Rvalue::Binary(Primitive::Compare(..), a, b, _)) => {
                [a, b].iter().any(|side| matches!(self.form(side, at), Some(Form::Linear(..))))
            }
            _ => false,
        };
        (self.sure_start..position).any(tests_counter)
    }

    /// Whether the first iteration can leave the loop before `position`.
    pub fn may_exit_before(&self, position: usize) -> bool {
        let leaves = |statement: &Statement| {
            matches!(statement.kind, StatementKind::Return(_))
                || statement.kind.targets().any(|label| !self.is_inside(label))
        };
        self.statements[..position].iter().skip(self.sure_start).any(leaves)
    }
}

fn combine(primitive: Primitive, a: Form, b: Form) -> Option<Form> {
    use Form::{Invariant, Linear};
    use Primitive::{Add, Multiply, Subtract};
    Some(match (primitive, a, b) {
        (_, Invariant, Invariant) => Invariant,
        (Add | Subtract, linear, Invariant) | (Add, Invariant, linear) => linear,
        (Subtract, Invariant, Linear(counter, Stride::One)) => Linear(counter, Stride::MinusOne),
        (Subtract, Invariant, Linear(counter, Stride::MinusOne)) => Linear(counter, Stride::One),
        (Multiply, Linear(counter, _), Invariant)
        | (Multiply | Subtract, Invariant, Linear(counter, _)) => Linear(counter, Stride::Other),
        (Add | Subtract, Linear(x, _), Linear(y, _)) if x == y => Linear(x, Stride::Other),
        _ => return None,
    })
}
