//! `a op= b`, `x++` and `x--`.

use super::binary::Operation;
use super::text::merge_literals;
use super::{Builder, Form, Job, Operand, Operators, Piece, errors};
use crate::resolve::Known;
use crate::rules::kinds::{self, Kinds};
use crate::rules::{Action, BinaryOp, Choice, Plan, Stepping, Usage};
use crate::syntax::ast::{Operator, Step};
use crate::tree::{Expr, ExprKind, Mode, Place, Update};
use crate::types::Type;

impl Operators<'_> {
    /// `target op= operand`, where the target has type `ty`. Gives `None` after an error.
    pub fn update(
        &mut self,
        operator: Operator<BinaryOp>,
        target: Place,
        ty: Type,
        operand: Operand,
    ) -> Option<Update> {
        self.at(operator.span).update(operator.op, target, ty, operand)
    }

    /// `target++` or `target--`. Gives `None` after an error.
    pub fn step(&mut self, step: Operator<Step>, target: Place, ty: Type) -> Option<Update> {
        let op = match step.op {
            Step::Increment => BinaryOp::Add,
            Step::Decrement => BinaryOp::Subtract,
        };
        let builder = self.at(step.span);
        match builder.rules.stepping {
            Stepping::InOwnType(allowed) => builder.step(op, allowed, target, ty),
            Stepping::AsAssignment => {
                builder.update(op, target, ty, Operand::integer(1, step.span))
            }
        }
    }
}

impl Builder<'_> {
    fn update(&mut self, op: BinaryOp, target: Place, ty: Type, right: Operand) -> Option<Update> {
        if let Some(plan) = self.rules.plan(self.types, op, ty, operand_type(&right))
            && plan.action == Action::JoinText
            && ty == Type::STRING
        {
            let usage = Usage::infix(self.rules, op, [ty, plan.right], Choice::Row(plan));
            self.record(self.span, usage);
            let pieces = self.pieces_of(right);
            return Some(self.append_in_place(target, pieces));
        }
        let left = self.local(None, ty, Mode::Immutable);
        if operand_type(&right) == Type::NEVER {
            let operand = self.settle(right, None);
            let right = self.local(None, Type::NEVER, Mode::Immutable);
            return Some(Update { target, operand, left, right, result: self.read(left, ty) });
        }
        let old = Operand::value(self.read(left, ty), target.span);
        let operation = self.resolve(op, old, right).ok()?;
        let operand = operation.right;
        let right = self.local(None, operand.ty, Mode::Immutable);
        let result = self.perform(Operation { right: self.read(right, operand.ty), ..operation });
        if !self.fits(&result, ty) {
            let spans = [self.span, target.span];
            let error = errors::bad_update(self.types, self.rules, op, result.ty, ty, spans);
            self.report(errors::with_power_hint(error, &[&operand, &result]));
            return None;
        }
        Some(Update { target, operand, left, right, result: self.coerce(result, ty) })
    }

    /// Evaluates the fields into a tuple, and then appends every piece to the target itself.
    fn append_in_place(&mut self, target: Place, pieces: Vec<Piece>) -> Update {
        let mut pieces = merge_literals(pieces);
        let mut fields: Vec<&mut Expr> = pieces.iter_mut().filter_map(Piece::value).collect();
        let tuple = self.types.tuple(fields.iter().map(|field| field.ty).collect());
        let left = self.local(None, Type::STRING, Mode::Mutable);
        let right = self.local(None, tuple, Mode::Immutable);
        let save = |(index, field): (usize, &mut &mut Expr)| {
            let saved = Expr { span: field.span, ..self.field(self.read(right, tuple), index) };
            (index, std::mem::replace(*field, saved))
        };
        let members = fields.iter_mut().enumerate().map(save).collect();
        let operand = self.node(ExprKind::Record(members), tuple);
        let steps: Vec<Expr> =
            pieces.into_iter().map(|piece| self.push(self.place(left), piece)).collect();
        let result = self.sequence(steps, self.read(left, Type::STRING));
        Update { target, operand, left, right, result }
    }

    /// As [`Builder::append`], with an inline path for one character, which loops often add.
    pub fn push(&mut self, target: Place, piece: Piece) -> Expr {
        let character = match piece {
            Piece::Field(value, None) if value.ty == Type::CHAR => value,
            Piece::Text(text) if text.len() == 1 => self.char(text.as_bytes()[0].into()),
            _ => return self.append(target, piece),
        };
        self.append_by_library(Known::TextPush, target, character)
    }

    fn step(&mut self, op: BinaryOp, allowed: Kinds, target: Place, ty: Type) -> Option<Update> {
        if ty != Type::ANY && !kinds::includes(allowed, self.types, ty) {
            if !self.is_unknown(&[ty]) {
                let spans = [self.span, target.span];
                self.report(errors::bad_step(self.types, self.rules, op, ty, spans));
            }
            return None;
        }
        let (rules, left) = (self.rules, self.local(None, ty, Mode::Immutable));
        let old = self.read(left, ty);
        let (choice, result) = match ty {
            Type::ANY => {
                (Choice::AtRunTime(ty), self.call_derived(Job::Step { op, allowed }, vec![old]))
            }
            _ => (Choice::Row(Plan::step(op, ty)), self.stepped(op, old)),
        };
        self.record(self.span, Usage::infix(rules, op, [ty, ty], choice));
        let right = self.local(None, Type::VOID, Mode::Immutable);
        Some(Update { target, operand: self.zero(Type::VOID), left, right, result })
    }

    /// The scalar after or before `value`.
    pub fn stepped(&mut self, op: BinaryOp, value: Expr) -> Expr {
        let one = self.literal(1, value.ty);
        self.apply(Plan::step(op, value.ty), value, one)
    }
}

/// The type of an operand that does not adapt.
fn operand_type(operand: &Operand) -> Type {
    match &operand.form {
        Form::Value(value) => value.ty,
        Form::Integer(_) => Type::INT,
        Form::Text(_) => Type::STRING,
    }
}

impl Piece {
    fn value(&mut self) -> Option<&mut Expr> {
        match self {
            Piece::Text(_) => None,
            Piece::Field(value, _) => Some(value),
        }
    }
}
