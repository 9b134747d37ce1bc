//! Literals and f-strings.

use super::{Context, Parsed, Parser};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Format, FormatPart, Literal};
use crate::syntax::errors::SyntaxError;
use crate::syntax::literal::{self, Quoting};
use crate::syntax::token::TokenKind;

impl Parser<'_> {
    /// Takes the literal at the cursor.
    pub(super) fn literal(&mut self) -> ExprKind {
        let literal = match self.current.kind {
            TokenKind::Number => self.number(),
            TokenKind::Char => self.character(),
            TokenKind::String => self.string().map(Literal::String),
            TokenKind::Bytes => self.unescape(2, 1, Quoting::Bytes).map(Literal::Bytes),
            kind => {
                self.advance();
                let truth = kind == TokenKind::True;
                Some(if kind == TokenKind::Null { Literal::Null } else { Literal::Bool(truth) })
            }
        };
        literal.map_or(ExprKind::Error, ExprKind::Literal)
    }

    fn number(&mut self) -> Option<Literal> {
        let (text, span) = (self.current_text(), self.advance());
        literal::number(text).map_err(|error| self.report(error, span)).ok()
    }

    fn character(&mut self) -> Option<Literal> {
        let span = self.span();
        let text = self.string()?;
        text.parse()
            .map(Literal::Char)
            .map_err(|_| self.report(SyntaxError::NotOneCharacter, span))
            .ok()
    }

    pub(super) fn string(&mut self) -> Option<String> {
        if let Some(raw) = self.current_text().strip_prefix('r') {
            self.advance();
            let quoted = raw.trim_matches('#');
            return Some(quoted[1..quoted.len() - 1].to_owned());
        }
        String::from_utf8(self.unescape(1, 1, Quoting::Text)?).ok()
    }

    /// Takes a token whose text lies between quotes of the given lengths.
    fn unescape(&mut self, opening: usize, closing: usize, quoting: Quoting) -> Option<Vec<u8>> {
        let token = self.advance().range();
        let start = token.start + opening;
        let value = literal::unescape(&self.text[start..token.end - closing], quoting);
        let report = |(escape, place): (_, std::ops::Range<usize>)| {
            let span = Span::new(self.file, start + place.start..start + place.end);
            self.report(SyntaxError::BadEscape(escape), span)
        };
        value.map_err(report).ok()
    }

    /// `format_string = 'f"' (TEXT | "{" expression [":" FORMAT] "}")* '"'`
    pub(super) fn format_string(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let mut parts = Vec::new();
        while !self.eat(TokenKind::FormatClose) {
            if self.at(TokenKind::FormatText) {
                let bytes = self.unescape(0, 0, Quoting::Format).unwrap_or_default();
                parts.push(FormatPart::Text(String::from_utf8(bytes).unwrap_or_default()));
            } else {
                parts.push(self.within(Context::default(), Self::format_field)?);
            }
        }
        Ok(ExprKind::Format(parts))
    }

    fn format_field(&mut self) -> Parsed<FormatPart> {
        let value = self.field_expression()?;
        let mut counts = Vec::new();
        let format = if self.at(TokenKind::FieldFormat) { self.format(&mut counts)? } else { None };
        self.expect(TokenKind::FieldClose, "`}`")?;
        Ok(FormatPart::Field { value, format, counts })
    }

    /// Takes the `{` of a field, and the expression after it.
    fn field_expression(&mut self) -> Parsed<Expr> {
        let opening = self.expect(TokenKind::FieldOpen, "the rest of the f-string")?;
        if self.at(TokenKind::FieldClose) || self.at(TokenKind::FieldFormat) {
            return Err(self.fail(SyntaxError::EmptyField, opening.to(self.span())));
        }
        self.expression_before_colon()
    }

    fn format(&mut self, counts: &mut Vec<Expr>) -> Parsed<Option<Format>> {
        let (mut text, start) = (self.current_text()[1..].to_owned(), self.advance());
        while self.at(TokenKind::FieldOpen) {
            counts.push(self.field_expression()?);
            self.expect(TokenKind::FieldClose, "`}`")?;
            text += literal::COMPUTED_COUNT;
            text += self.current_text();
            self.expect(TokenKind::FieldFormat, "`}`")?;
        }
        let span = self.span_from(start);
        Ok(literal::format(&text, span).map_err(|error| self.report(error, span)).ok())
    }
}
