//! Loops. No counter ever steps past the end of its range, so none can overflow.

use super::builder::{Builder, LoopTargets, local};
use crate::mir::*;
use crate::tree::{Expr, ForRange, Primitive, Relation};
use crate::types::Type;

#[derive(Clone, Copy)]
struct LoopLabels {
    head: Label,
    body: Label,
    next: Label,
    exit: Label,
}

/// The bounds of a `for` over a range, as 64-bit integers of type `ty`.
struct Bounds {
    ty: Type,
    start: Operand,
    end: Operand,
    inclusive: bool,
}

impl Builder<'_, '_> {
    pub fn while_loop(&mut self, condition: &Expr, body: &Expr) {
        let head = self.function.add_label("while");
        let (next, exit) =
            (self.function.add_label("while.next"), self.function.add_label("while.end"));
        self.start_loop(head, None, |this| {
            this.loop_body(next, exit, |this| {
                let own_targets = this.loops.pop();
                this.require_condition(condition, "while.body", exit);
                this.loops.extend(own_targets);
                this.lower_into(None, body);
            });
        });
        self.place_label(exit);
    }

    pub fn array_loop(&mut self, index: Option<Local>, element: Local, array: &Expr, body: &Expr) {
        let array = self.stable_place(array);
        let length = self.evaluate(Type::INT, Rvalue::Query(Query::Length, array.clone()));
        let counter = index.unwrap_or_else(|| self.function.add_temporary(Type::INT));
        let labels = self.labels_for(element);
        self.count_up(labels, counter, Operand::int(0), length, |this| {
            let place = this.element(array, counter.into(), false);
            this.set(element, Operand::Copy(place));
            this.declare(element);
            this.lower_into(None, body);
        });
    }

    pub fn range_loop(&mut self, range: &ForRange) {
        let variable = local(range.counter);
        let narrow = self.function.variable(variable).ty;
        let counts_up = range.step.is_none() && !range.inclusive;
        // A step is an `int`, so a counter that takes one has its width.
        let ty = if counts_up || narrow == Type::UINT { narrow } else { Type::INT };
        let (start, end) = (self.widened(&range.start, ty), self.widened(&range.end, ty));
        let counter = if narrow == ty { variable } else { self.function.add_temporary(ty) };
        let body = |this: &mut Self| {
            if counter != variable {
                this.emit(StatementKind::Let(variable, Rvalue::Convert(counter.into())));
            }
            this.lower_into(None, &range.body);
        };
        let labels = self.labels_for(variable);
        if counts_up {
            return self.count_up(labels, counter, start, end, body);
        }
        let step = range.step.as_ref().map_or(Operand::int(1), |step| self.step(step));
        let bounds = Bounds { ty, start, end, inclusive: range.inclusive };
        self.count_by_step(labels, counter, &bounds, &step, body);
    }

    /// `new T[a][b]` gives each row a buffer of its own, so that the first writes copy nothing.
    pub fn new_array(&mut self, ty: Type, lengths: &[Expr]) -> Rvalue {
        let lengths: Vec<Operand> = lengths.iter().map(|n| self.widened(n, Type::INT)).collect();
        self.rows(ty, &lengths)
    }

    fn rows(&mut self, ty: Type, lengths: &[Operand]) -> Rvalue {
        let row_type = self.unit.shapes.element(ty);
        let filled =
            Rvalue::Filled(lengths[0].clone(), Operand::Constant(Constant::Zero(row_type)));
        if lengths.len() == 1 {
            return filled;
        }
        let (rows, counter) = (self.temporary(ty, filled), self.function.add_temporary(Type::INT));
        lengths[1..].iter().for_each(|length| self.reject_negative(ty, length));
        let labels = self.labels_for(counter);
        self.count_up(labels, counter, Operand::int(0), lengths[0].clone(), |this| {
            let row = this.rows(row_type, &lengths[1..]);
            let row = this.evaluate(row_type, row);
            let place = this.element(rows.into(), counter.into(), false);
            this.emit(StatementKind::Store(place, row));
        });
        Rvalue::Use(rows.into())
    }

    /// A negative row length is a fault even when there are no rows.
    fn reject_negative(&mut self, array: Type, length: &Operand) {
        let valid = self.function.add_label("new.valid");
        let negative = self.compare(Type::INT, length, Relation::Less, &Operand::int(0));
        self.require(negative, "new.negative", valid);
        let zero = Operand::Constant(Constant::Zero(self.unit.shapes.element(array)));
        self.temporary(array, Rvalue::Filled(length.clone(), zero));
        self.emit(StatementKind::Unreachable);
        self.place_label(valid);
    }

    fn widened(&mut self, expr: &Expr, ty: Type) -> Operand {
        let value = self.operand(expr);
        if expr.ty == ty { value } else { self.evaluate(ty, Rvalue::Convert(value)) }
    }

    fn step(&mut self, step: &Expr) -> Operand {
        let value = self.operand(step);
        if value.as_integer().is_none_or(|known| known == 0) {
            let check = StatementKind::Check(Check::NonZeroStep(value.clone()));
            self.at(step.span, |this| this.emit(check));
        }
        value
    }

    fn labels_for(&mut self, variable: Local) -> LoopLabels {
        let stem = match &self.function.variable(variable).name {
            Some(name) => format!("for.{name}"),
            None => "for".to_owned(),
        };
        let [head, body, next, exit] =
            ["", ".body", ".next", ".end"].map(|part| self.function.add_label(stem.clone() + part));
        LoopLabels { head, body, next, exit }
    }

    /// Emits `body` as a loop, or as plain statements if it never comes round.
    fn start_loop(
        &mut self,
        head: Label,
        range: Option<CounterRange>,
        body: impl FnOnce(&mut Self),
    ) {
        let (start, entered) = (self.function.body.len(), self.reachable);
        self.emit(StatementKind::LoopStart(head, range.map(Box::new)));
        body(self);
        if entered && !self.reachable {
            self.function.body[start].kind = StatementKind::Label(head);
        }
        self.emit(StatementKind::LoopEnd(head));
    }

    fn loop_body(&mut self, next: Label, exit: Label, body: impl FnOnce(&mut Self)) {
        self.loops.push(LoopTargets { next, exit, scope_depth: self.in_scope.len() });
        self.scoped(body);
        self.loops.pop();
        self.place_label(next);
    }

    fn advance(&mut self, counter: Local, step: &Operand) {
        let signed = self.function.variable(counter).ty.is_signed();
        let overflow = if signed { Overflow::Impossible } else { Overflow::Wrap };
        let sum = Rvalue::Binary(Primitive::Add, counter.into(), step.clone(), overflow);
        self.emit(StatementKind::Let(counter, sum));
    }

    fn count_up(
        &mut self,
        labels: LoopLabels,
        counter: Local,
        start: Operand,
        end: Operand,
        body: impl FnOnce(&mut Self),
    ) {
        let ty = self.function.variable(counter).ty;
        self.set(counter, start.clone());
        let range = CounterRange { counter, low: start, high: end.clone(), exclusive: true };
        self.start_loop(labels.head, Some(range), |this| {
            let more = this.compare(ty, &counter.into(), Relation::Less, &end);
            this.branch(more, labels.body, labels.exit);
            this.place_label(labels.body);
            this.loop_body(labels.next, labels.exit, body);
            this.advance(counter, &Operand::Constant(Constant::Integer(1, ty)));
        });
        self.place_label(labels.exit);
    }

    /// Works out the counter's last value first, and stops on reaching it.
    fn count_by_step(
        &mut self,
        labels: LoopLabels,
        counter: Local,
        bounds: &Bounds,
        step: &Operand,
        body: impl FnOnce(&mut Self),
    ) {
        let Bounds { ty, ref start, .. } = *bounds;
        let upward = match step.as_integer() {
            Some(known) => Operand::bool(known > 0),
            None => self.compare(Type::INT, step, Relation::Greater, &Operand::int(0)),
        };
        let last = self.last_value(bounds, step, &upward, labels.exit);
        let (low, high) = self.in_order(ty, &upward, start, &last);
        self.set(counter, start.clone());
        let range = CounterRange { counter, low, high, exclusive: false };
        self.start_loop(labels.head, Some(range), |this| {
            this.loop_body(labels.next, labels.exit, body);
            let more = this.compare(ty, &counter.into(), Relation::NotEqual, &last);
            this.require(more, "for.step", labels.exit);
            this.advance(counter, step);
        });
        self.place_label(labels.exit);
    }

    /// Jumps to `empty` if the range has no values.
    fn last_value(
        &mut self,
        bounds: &Bounds,
        step: &Operand,
        upward: &Operand,
        empty: Label,
    ) -> Operand {
        let Bounds { ty, ref start, ref end, inclusive } = *bounds;
        let (low, high) = self.in_order(ty, upward, start, end);
        let relation = if inclusive { Relation::LessOrEqual } else { Relation::Less };
        let any = self.compare(ty, &low, relation, &high);
        self.require(any, "for.enter", empty);
        let unit_step = matches!(step.as_integer(), Some(1 | -1));
        if unit_step && inclusive {
            return end.clone();
        }
        let mut distance = self.wrapping(ty, Primitive::Subtract, &high, &low);
        if !inclusive {
            distance = self.wrapping(ty, Primitive::Subtract, &distance, &Operand::int(1));
        }
        if !unit_step {
            let negated = self.wrapping(Type::INT, Primitive::Subtract, &Operand::int(0), step);
            let stride = self.select(Type::INT, upward, step, &negated);
            let excess = self.wrapping(ty, Primitive::UnsignedRemainder, &distance, &stride);
            distance = self.wrapping(ty, Primitive::Subtract, &distance, &excess);
        }
        let above = self.wrapping(ty, Primitive::Add, start, &distance);
        let below = self.wrapping(ty, Primitive::Subtract, start, &distance);
        self.select(ty, upward, &above, &below)
    }

    fn in_order(
        &mut self,
        ty: Type,
        upward: &Operand,
        a: &Operand,
        b: &Operand,
    ) -> (Operand, Operand) {
        (self.select(ty, upward, a, b), self.select(ty, upward, b, a))
    }

    fn select(&mut self, ty: Type, condition: &Operand, a: &Operand, b: &Operand) -> Operand {
        match condition.as_integer() {
            Some(known) => if known != 0 { a } else { b }.clone(),
            None => self.evaluate(ty, Rvalue::Select(condition.clone(), a.clone(), b.clone())),
        }
    }
}
