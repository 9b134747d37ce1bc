//! Building strings: f-strings, `+`, `string(x)` and `print`.
//!
//! All of them append to one string, so that no part needs an allocation of its own.

use super::{Builder, Form, Job, Operand, Operators, Piece, Quoting};
use crate::source::Span;
use crate::tree::{Argument, Callee, Expr, ExprKind, Mode, Place};
use crate::types::Type;

impl Operators<'_> {
    /// Builds an f-string.
    pub fn text(&mut self, pieces: Vec<Piece>, span: Span) -> Expr {
        self.at(span).text(pieces)
    }

    /// `print`, `println`, `eprint` and `eprintln`.
    pub fn print(
        &mut self,
        arguments: Vec<Operand>,
        to_error: bool,
        ends_line: bool,
        span: Span,
    ) -> Expr {
        let builder = self.at(span);
        let mut pieces = Vec::new();
        for (position, argument) in arguments.into_iter().enumerate() {
            if position > 0 {
                pieces.push(Piece::Text(" ".into()));
            }
            pieces.extend(builder.pieces_of(argument));
        }
        let arguments = vec![builder.text(pieces), builder.bool(ends_line)];
        let function = if to_error { "eprint" } else { "print" };
        builder.compute_by_runtime(function, arguments, Type::VOID)
    }

    /// `intrinsic::show(&target, value)` and `intrinsic::show_quoted`.
    pub fn show(&mut self, target: Place, value: Expr, quoted: bool) -> Expr {
        let quoting = if quoted { Quoting::Quoted } else { Quoting::Bare };
        self.at(value.span).show(target, value, quoting)
    }

    /// `intrinsic::hash(value, seed)`
    pub fn hash(&mut self, value: Expr, seed: Expr) -> Expr {
        self.at(value.span).hash(value, seed)
    }
}

impl Builder<'_> {
    pub fn text(&mut self, pieces: Vec<Piece>) -> Expr {
        let mut pieces = merge_literals(pieces).into_iter().peekable();
        // Starting from a leading string lets `s = f"{s}.."` extend it in place.
        let start = match pieces.next_if(Piece::is_string) {
            Some(Piece::Text(text)) => self.string(text),
            Some(Piece::Field(value, _)) => value,
            None => self.string(""),
        };
        if pieces.peek().is_none() {
            return start;
        }
        let text = self.local(None, Type::STRING, Mode::Mutable);
        let mut steps = vec![self.set(text, start)];
        steps.extend(pieces.map(|piece| self.append(self.place(text), piece)));
        self.sequence(steps, self.read(text, Type::STRING))
    }

    /// `string(value)`
    pub fn printed_form(&mut self, value: Expr) -> Expr {
        if value.ty == Type::STRING {
            return value;
        }
        if let Some(function) = self.types.replacements(value.ty).text {
            return self.call_replacement(function, vec![value]);
        }
        self.call_derived(Job::PrintedForm(value.ty), vec![value])
    }

    /// The printed forms of both. The left is extended in place if nothing else needs it.
    pub(super) fn join_text(&mut self, left: Expr, right: Expr) -> Expr {
        let left = self.printed_form(left);
        let right = self.without_printing(right);
        self.call_derived(Job::Join(right.ty), vec![left, right])
    }

    /// The printed form of an operand, taken apart so that `a + string(n)` builds nothing.
    pub(super) fn pieces_of(&mut self, operand: Operand) -> Vec<Piece> {
        if let Form::Text(pieces) = operand.form {
            return pieces;
        }
        let mut rest = self.settle(operand, None);
        let mut reversed = Vec::new();
        while let Some(Job::Join(_)) = self.job_called_by(&rest) {
            let [left, right] = arguments_of(rest);
            reversed.push(right);
            rest = left;
        }
        reversed.push(self.without_printing(rest));
        reversed.into_iter().rev().map(|value| Piece::Field(value, None)).collect()
    }

    /// Turns `string(x)` into `x`, for a place that prints it anyway.
    fn without_printing(&mut self, value: Expr) -> Expr {
        let Some(Job::PrintedForm(_)) = self.job_called_by(&value) else { return value };
        let [printed] = arguments_of(value);
        printed
    }

    fn job_called_by(&mut self, value: &Expr) -> Option<Job> {
        let ExprKind::Call(Callee::Function(function), _) = value.kind else { return None };
        self.derived.job(function)
    }

    pub(super) fn append(&mut self, target: Place, piece: Piece) -> Expr {
        match piece {
            Piece::Text(text) => self.show(target, self.string(text), Quoting::Bare),
            Piece::Field(value, Some(format)) if value.ty != Type::NEVER => {
                self.append_formatted(target, value, format, Vec::new())
            }
            Piece::Field(value, _) => self.show(target, value, Quoting::Bare),
        }
    }
}

impl Piece {
    fn is_string(&self) -> bool {
        matches!(self, Piece::Text(_) | Piece::Field(Expr { ty: Type::STRING, .. }, None))
    }
}

/// The arguments of a call that is known to take `N` values.
fn arguments_of<const N: usize>(call: Expr) -> [Expr; N] {
    let ExprKind::Call(_, arguments) = call.kind else { unreachable!("a call") };
    let mut arguments = arguments.into_iter();
    std::array::from_fn(|_| match arguments.next() {
        Some(Argument::Value(value)) => value,
        _ => unreachable!("a value for each parameter"),
    })
}

/// Joins neighbouring literal text, string literals in fields included.
pub(super) fn merge_literals(pieces: Vec<Piece>) -> Vec<Piece> {
    let mut merged = Vec::with_capacity(pieces.len());
    for piece in pieces {
        match (piece, merged.last_mut()) {
            (
                Piece::Text(text) | Piece::Field(Expr { kind: ExprKind::String(text), .. }, None),
                previous,
            ) => match previous {
                Some(Piece::Text(previous)) => previous.push_str(&text),
                _ => merged.push(Piece::Text(text)),
            },
            (field, _) => merged.push(field),
        }
    }
    merged
}
