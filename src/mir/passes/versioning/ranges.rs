//! Finds the range of a loop's counters. The guard also tests that the range is not empty, so the
//! fast loop is known to run at least once.

use super::analysis::Counter;
use super::guard::Guard;
use crate::mir::*;
use crate::tree::{Domain, Primitive, Relation};
use crate::types::Type;

/// The first test of a `while` loop, as `lesser < greater` or `lesser <= greater`.
struct HeadTest<'a> {
    position: usize,
    lesser: &'a Operand,
    greater: &'a Operand,
    strict: bool,
}

/// A local whose only write in the loop, at `position`, moves it by `step`.
struct Stepping<'a> {
    local: Local,
    position: usize,
    step: &'a Operand,
}

impl<'a> Guard<'a> {
    pub fn find_ranges(&mut self) {
        match &self.source.statements[0].kind {
            StatementKind::LoopStart(_, Some(range)) => self.use_promised_range(range),
            _ => _ = self.find_while_ranges(),
        }
    }

    fn use_promised_range(&mut self, range: &CounterRange) {
        let [low, mut high] = [&range.low, &range.high].map(|end| self.widened(end));
        if range.exclusive {
            let is_unsigned = self.function.variable(range.counter).ty == Type::UINT;
            let domain = if is_unsigned { Domain::Unsigned } else { Domain::Signed };
            self.require_relation(domain, &low, Relation::Less, &high);
            high = self.arithmetic(Primitive::Subtract, &high, &Operand::int(1));
            self.source.sure_start = self.source.first_branch() + 1;
        }
        let valid = 1..=self.source.statements.len();
        self.source.add_counter(Counter { local: range.counter, low, high, valid });
    }

    /// Handles `while a < b`, where `a` only grows or stays, and `b` only shrinks or stays.
    fn find_while_ranges(&mut self) -> Option<()> {
        let test = self.head_test()?;
        let rising = self.stepping(test.lesser, Primitive::Add, test.position);
        let falling = self.stepping(test.greater, Primitive::Subtract, test.position);
        let is_usable = |side: &Operand, stepping: &Option<Stepping>| {
            stepping.is_some() || self.source.is_invariant(side)
        };
        if !is_usable(test.lesser, &rising) || !is_usable(test.greater, &falling) {
            return None;
        }
        let [least, greatest] = [test.lesser, test.greater].map(|side| {
            let side = self.initial(side);
            self.widened(&side)
        });
        let relation = if test.strict { Relation::Less } else { Relation::LessOrEqual };
        self.require_relation(Domain::Signed, &least, relation, &greatest);
        self.source.sure_start = self.source.first_branch() + 1;
        let gap = Operand::int(test.strict.into());
        if let Some(counter) = rising {
            let high = self.arithmetic(Primitive::Subtract, &greatest, &gap);
            self.require_no_wrap(&high, Primitive::Add, &counter, Relation::GreaterOrEqual);
            self.add_stepping(&counter, test.position, least.clone(), high);
        }
        if let Some(counter) = falling {
            let low = self.arithmetic(Primitive::Add, &least, &gap);
            self.require_no_wrap(&low, Primitive::Subtract, &counter, Relation::LessOrEqual);
            self.add_stepping(&counter, test.position, low, greatest);
        }
        Some(())
    }

    fn add_stepping(&mut self, counter: &Stepping, tested_at: usize, low: Operand, high: Operand) {
        let valid = tested_at..=counter.position;
        self.source.add_counter(Counter { local: counter.local, low, high, valid });
    }

    /// A counter that wrapped round would pass the loop's test from outside its range.
    fn require_no_wrap(
        &mut self,
        limit: &Operand,
        by: Primitive,
        counter: &Stepping,
        order: Relation,
    ) {
        let step = self.initial(counter.step);
        let step = self.widened(&step);
        self.require_relation(Domain::Signed, &step, Relation::GreaterOrEqual, &Operand::int(0));
        let beyond = self.arithmetic(by, limit, &step);
        self.require_relation(Domain::Signed, &beyond, order, limit);
        self.require_fit(&beyond, self.function.variable(counter.local).ty);
    }

    fn head_test(&self) -> Option<HeadTest<'a>> {
        let statements = self.source.statements;
        let position = self.source.first_branch();
        let StatementKind::Branch { condition, otherwise, .. } = &statements[position].kind else {
            return None;
        };
        let (_, comparison) = self.source.definition(condition.as_local()?)?;
        let Rvalue::Binary(Primitive::Compare(_, relation), a, b, _) = comparison else {
            return None;
        };
        let (lesser, greater) = match relation {
            Relation::Less | Relation::LessOrEqual => (a, b),
            Relation::Greater | Relation::GreaterOrEqual => (b, a),
            Relation::Equal | Relation::NotEqual => return None,
        };
        let strict = matches!(relation, Relation::Less | Relation::Greater);
        let on_ints = [a, b].iter().all(|side| self.type_of(side).widens_to(Type::INT));
        (on_ints && !self.source.is_inside(*otherwise)).then_some(HeadTest {
            position,
            lesser,
            greater,
            strict,
        })
    }

    fn stepping(
        &self,
        operand: &Operand,
        direction: Primitive,
        after: usize,
    ) -> Option<Stepping<'a>> {
        // In `i < #xs`, a narrow `i` is widened first.
        let widened = self.source.resized(operand).map(|(_, value)| value);
        let widened = widened.filter(|value| self.type_of(value).widens_to(self.type_of(operand)));
        let local = widened.unwrap_or(operand).as_local()?;
        let &[position] = self.source.writes_to(local) else { return None };
        let StatementKind::Let(_, rvalue) = &self.source.statements[position].kind else {
            return None;
        };
        let rvalue = match rvalue {
            Rvalue::Use(value) => self.source.definition(value.as_local()?)?.1,
            direct => direct,
        };
        let Rvalue::Binary(primitive, old, step, _) = rvalue else { return None };
        let steps = *primitive == direction && old.as_local() == Some(local) && position > after;
        (steps && self.source.is_invariant(step)).then_some(Stepping { local, position, step })
    }
}
