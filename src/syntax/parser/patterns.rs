//! Patterns.

use super::cursor::Parenthesized;
use super::{Parsed, Parser};
use crate::rules::UnaryOp;
use crate::syntax::ast::{Expr, ExprKind, Operator, Pattern, PatternKind};
use crate::syntax::errors::Misplaced;
use crate::syntax::token::TokenKind;

impl Parser<'_> {
    /// `pattern = single ("|" single)*`
    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        let first = self.single_pattern()?;
        if !self.at_text("|") {
            return Ok(first);
        }
        let start = first.span;
        let mut alternatives = vec![first];
        while self.eat_text("|") {
            alternatives.push(self.single_pattern()?);
        }
        Ok(Pattern { kind: PatternKind::Alternatives(alternatives), span: self.span_from(start) })
    }

    pub(super) fn single_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let kind = self.nested(Self::pattern_kind)?;
        Ok(Pattern { kind, span: self.span_from(start) })
    }

    /// `single = "_" | "?" single | "(" pattern,* ")" | constant [(".." | "..=") constant]
    ///         | path ["(" pattern,* ")"]`
    fn pattern_kind(&mut self) -> Parsed<PatternKind> {
        if self.eat_text("_") {
            return Ok(PatternKind::Wildcard);
        } else if self.at_text("&") {
            return Err(self.misplaced(Misplaced::InOutInPattern));
        } else if self.at(TokenKind::OpenBracket) {
            return Err(self.misplaced(Misplaced::ArrayPattern));
        } else if self.eat_part('?') {
            return Ok(PatternKind::Present(Box::new(self.single_pattern()?)));
        } else if self.at(TokenKind::OpenParen) {
            return Ok(match self.parenthesized(Self::pattern)? {
                Parenthesized::One(pattern) => pattern.kind,
                Parenthesized::Tuple(members) => PatternKind::Tuple(members),
            });
        }
        let first = self.pattern_constant()?;
        if self.at(TokenKind::Range) {
            let inclusive = self.range_sign();
            let high = Box::new(self.pattern_constant()?);
            return Ok(PatternKind::Range { low: Box::new(first), high, inclusive });
        }
        Ok(match first.kind {
            ExprKind::Path(path) if self.at_fields_of(&path.name.text) => {
                return Err(self.misplaced(Misplaced::StructPattern));
            }
            ExprKind::Path(path) if self.at(TokenKind::OpenParen) => {
                PatternKind::Variant { path, payload: Some(self.list(Self::pattern)?) }
            }
            ExprKind::Path(path) if path.qualifiers.is_empty() => PatternKind::Name(path.name),
            ExprKind::Path(path) => PatternKind::Variant { path, payload: None },
            ExprKind::Error => PatternKind::Error,
            _ => PatternKind::Literal(Box::new(first)),
        })
    }

    /// Only a capital tells `Point { x }` from a name before a block, as in `for x { y }`.
    fn at_fields_of(&self, name: &str) -> bool {
        self.at(TokenKind::OpenBrace) && name.starts_with(char::is_uppercase)
    }

    /// `constant = LITERAL | "-" NUMBER | path`
    fn pattern_constant(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = if self.current.kind.is_literal() {
            self.literal()
        } else if self.at_contextual("-", TokenKind::Number) {
            let operator = Operator { op: UnaryOp::Negate, span: self.advance() };
            let operand = Box::new(Expr { span: self.span(), kind: self.literal() });
            ExprKind::Unary { operator, operand }
        } else {
            ExprKind::Path(self.path("a name or a pattern")?)
        };
        Ok(self.finish(kind, start))
    }
}
