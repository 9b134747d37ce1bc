//! Building strings: f-strings, `+`, `string(x)` and `print`.
//!
//! All of them append to one string, so that no part needs an allocation of its own.

use super::{Builder, Form, Job, Operand, Operators, Piece, Quoting, errors};
use crate::source::Span;
use crate::syntax::ast::{Alignment, Format, Radix};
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
                self.append_formatted(target, value, format)
            }
            Piece::Field(value, _) => self.show(target, value, Quoting::Bare),
        }
    }

    fn append_formatted(&mut self, target: Place, value: Expr, format: Format) -> Expr {
        let Some(width) = format.width else { return self.append_digits(target, value, format) };
        let is_number = value.ty.is_number();
        let (fill, alignment) = match format.alignment {
            _ if format.zeros && is_number => ('0', '='),
            None if format.zeros => ('0', '>'),
            Some(Alignment::Center) => (format.fill, '^'),
            Some(Alignment::Right) => (format.fill, '>'),
            None if is_number => (format.fill, '>'),
            Some(Alignment::Left) | None => (format.fill, '<'),
        };
        let has_digits = format.precision.is_some() || format.radix.is_some();
        let unpadded = has_digits.then_some(Format { width: None, ..format });
        let field = self.text(vec![Piece::Field(value, unpadded)]);
        let arguments = vec![field, self.int(width.into()), self.char(fill), self.char(alignment)];
        self.append_by_runtime("text_append_padded", target, arguments)
    }

    /// Appends a field with its precision or radix.
    fn append_digits(&mut self, target: Place, value: Expr, format: Format) -> Expr {
        match (format.precision, format.radix) {
            (None, None) => self.show(target, value, Quoting::Bare),
            // A `float` would round a large integer.
            (Some(decimals), None) if value.ty.is_integer() => {
                let decimals = i64::from(decimals);
                let point = if decimals == 0 { "" } else { "." };
                let zeros = self.string(format!("{point}{}", "0".repeat(decimals as usize)));
                let steps =
                    [value, zeros].map(|part| self.show(target.clone(), part, Quoting::Bare));
                self.statements(steps.into())
            }
            (Some(decimals), None) if value.ty.is_number() => {
                let arguments = vec![self.scalar(value, Type::FLOAT), self.int(decimals.into())];
                self.append_by_runtime("text_append_fixed", target, arguments)
            }
            (None, Some(radix)) if value.ty.is_integer() => {
                let letter = match radix {
                    Radix::Binary => 'b',
                    Radix::Octal => 'o',
                    Radix::Hex => 'x',
                    Radix::UpperHex => 'X',
                };
                let arguments = vec![self.scalar(value, Type::UINT), self.char(letter)];
                self.append_by_runtime("text_append_radix", target, arguments)
            }
            _ => {
                if !self.is_unknown(&[value.ty]) {
                    self.report(errors::bad_format(self.types, value.ty, format));
                }
                value
            }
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
