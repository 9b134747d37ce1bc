//! Numbers a range's values from 0, so that the runtime need know only how many there are.

use super::Frame;
use super::captures::Captures;
use crate::source::Span;
use crate::tree::{Expr, ExprKind, ForRange, LocalId, Primitive, Relation, node};
use crate::types::Type;

/// Its expressions can be repeated.
pub struct Range {
    start: Expr,
    end: Expr,
    inclusive: bool,
    step: Option<Expr>,
}

pub fn as_loop(range: ForRange, span: Span) -> Expr {
    node::expr(ExprKind::ForRange(Box::new(range)), Type::VOID, span)
}

/// Works on the bits of two integers as `uint`s, which wrap under every option.
pub fn wrapping(left: &Expr, primitive: Primitive, right: &Expr) -> Expr {
    let [first, second] = [left, right].map(|it| Box::new(node::scalar_as(it.clone(), Type::UINT)));
    node::expr(ExprKind::Binary(primitive, first, second), Type::UINT, left.span)
}

impl Range {
    /// Moves the evaluation of a loop's head to `code`. `None` if that never ends.
    pub fn hold(range: &mut ForRange, frame: &mut Frame, code: &mut Vec<Expr>) -> Option<Range> {
        let head: Vec<&mut Expr> =
            [&mut range.start, &mut range.end].into_iter().chain(&mut range.step).collect();
        if head.iter().any(|value| value.ty == Type::NEVER) {
            return None;
        }
        head.into_iter().for_each(|value| *value = frame.hold(value.clone(), code));
        let (start, end, step) = (range.start.clone(), range.end.clone(), range.step.clone());
        Some(Range { start, end, inclusive: range.inclusive, step })
    }

    /// The number of values. It is 0 for a step of 0 too, which the plain loop reports.
    pub fn count(&self, frame: &mut Frame, code: &mut Vec<Expr>) -> Expr {
        let Some(step) = &self.step else {
            return self.count_between([&self.start, &self.end], None, frame, code);
        };
        let back = wrapping(&frame.uint(0), Primitive::Subtract, step);
        let goes =
            |relation| node::compare(step.clone(), relation, node::zero(Type::INT, step.span));
        let up = self.count_between([&self.start, &self.end], Some(step), frame, code);
        let down = self.count_between([&self.end, &self.start], Some(&back), frame, code);
        let branches = vec![(goes(Relation::Greater), up), (goes(Relation::Less), down)];
        node::expr(ExprKind::If(branches, frame.uint(0).into()), Type::UINT, frame.span)
    }

    fn count_between(
        &self,
        ends: [&Expr; 2],
        stride: Option<&Expr>,
        frame: &mut Frame,
        code: &mut Vec<Expr>,
    ) -> Expr {
        let wide = if self.start.ty == Type::UINT { Type::UINT } else { Type::INT };
        let [low, high] = ends.map(|end| frame.hold(node::scalar_as(end.clone(), wide), code));
        let distance = wrapping(&high, Primitive::Subtract, &low);
        let last = wrapping(&distance, Primitive::Subtract, &frame.uint((!self.inclusive).into()));
        let last = match stride {
            Some(stride) => wrapping(&last, Primitive::UnsignedDivide, stride),
            None => last,
        };
        let relation = if self.inclusive { Relation::LessOrEqual } else { Relation::Less };
        // All 2^64 values count as none, and so go to the plain loop.
        let count = wrapping(&last, Primitive::Add, &frame.uint(1));
        node::choose(
            node::compare(low, relation, high),
            count,
            frame.uint(0),
            Type::UINT,
            frame.span,
        )
    }

    /// The loop over the values from one number up to another, of which there is at least one.
    pub fn part(
        &self,
        counter: LocalId,
        body: Expr,
        [from, to]: [&Expr; 2],
        captures: &mut Captures,
        frame: &mut Frame,
    ) -> Expr {
        let origin = captures.pass(&self.start, frame);
        let step = self.step.as_ref().map(|step| captures.pass(step, frame));
        let value = |number: &Expr| {
            let offset = step.as_ref().map(|step| wrapping(number, Primitive::Multiply, step));
            let bits = wrapping(&origin, Primitive::Add, offset.as_ref().unwrap_or(number));
            node::scalar_as(bits, self.start.ty)
        };
        // Otherwise the value after the last may not exist.
        let inclusive = self.inclusive || step.is_some();
        let end = value(&wrapping(to, Primitive::Subtract, &frame.uint(inclusive.into())));
        let start = value(from);
        as_loop(ForRange { counter, start, end, inclusive, step, body, parallel: None }, frame.span)
    }
}
