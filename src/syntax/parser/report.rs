//! Reporting errors, and keeping quiet about those that follow from another.

use super::cursor::LOOKAHEAD;
use super::{Parser, Reported};
use crate::diagnostic::MAX_ERRORS;
use crate::source::Span;
use crate::syntax::errors::{Misplaced, SyntaxError};
use crate::syntax::habits;
use crate::syntax::token::{Token, TokenKind};

impl Parser<'_> {
    pub(super) fn report(&mut self, error: SyntaxError, span: Span) -> Reported {
        let diagnostic = error.at(span);
        if diagnostic.is_error() {
            self.recovery.errors += 1;
        }
        if !self.truncated {
            self.diagnostics.push(diagnostic);
        }
        if self.recovery.errors > MAX_ERRORS {
            self.truncated = true;
        }
        Reported
    }

    /// Reports an error that leaves the parser unsure of where it is.
    pub(super) fn fail(&mut self, error: SyntaxError, span: Span) -> Reported {
        let follows_error = self.recovery.failed
            || self.recovery.failed_at == Some(self.position)
            || self.line_has_lexer_error();
        self.recovery.failed = true;
        self.recovery.failed_at = Some(self.position);
        if follows_error { Reported } else { self.report(error, span) }
    }

    /// A stray quote, say, makes nonsense of the tokens on both sides of it.
    fn line_has_lexer_error(&self) -> bool {
        let is_near = |token: &&Token| {
            let between = token.start.min(self.current.start) as usize
                ..token.start.max(self.current.start) as usize;
            !self.text[between].contains('\n')
        };
        let (before, after) = self.tokens.split_at(self.position);
        let mut line = before
            .iter()
            .rev()
            .take(LOOKAHEAD)
            .take_while(is_near)
            .chain(after.iter().take(LOOKAHEAD).take_while(is_near));
        self.previous.kind == TokenKind::Error || line.any(|token| token.kind == TokenKind::Error)
    }

    pub(super) fn misplaced(&mut self, what: Misplaced) -> Reported {
        // A script without `main` is one mistake, however many statements it has.
        if matches!(what, Misplaced::GlobalStatement) {
            self.recovery.failed |=
                std::mem::replace(&mut self.recovery.has_global_statement, true);
        }
        self.fail(SyntaxError::Misplaced(what), self.span())
    }

    /// Reports the tokens from `start` on as another language's way to write `ours`.
    pub(super) fn respell(&mut self, start: Span, ours: &str) {
        let span = self.span_from(start);
        let theirs = self.text[span.range()].split_whitespace().collect::<Vec<_>>().join(" ");
        self.fail(SyntaxError::Spelling { theirs: &theirs, ours }, span);
    }

    pub(super) fn expected(&mut self, expected: &str) -> Reported {
        match self.current_text() {
            ".." if matches!(self.text_of(self.previous), "," | "{" | "[") => {
                self.misplaced(Misplaced::Spread)
            }
            ".." | "..=" => self.misplaced(Misplaced::Range),
            "++" | "--" if self.touches_previous() => self.misplaced(Misplaced::Step),
            "~" if self.previous.kind.ends_operand() => self.misplaced(Misplaced::BareCast),
            _ => self.expected_with(expected, self.habit()),
        }
    }

    pub(super) fn expected_name(&mut self, expected: &str) -> Reported {
        let word = self.current_text();
        let is_keyword = word.bytes().all(|byte| byte.is_ascii_lowercase()) && !word.is_empty();
        if is_keyword && !self.at_line_start() {
            self.expected_with(
                expected,
                Some(format!("`{word}` is a keyword; choose another name")),
            )
        } else {
            self.expected(expected)
        }
    }

    pub(super) fn expected_with(
        &mut self,
        expected: &str,
        hint: Option<impl Into<String>>,
    ) -> Reported {
        let (found, span) = match self.current.kind {
            TokenKind::End => ("the end of the input".into(), self.span_of(self.previous).after()),
            TokenKind::String | TokenKind::Bytes | TokenKind::FormatOpen => {
                ("a string".into(), self.span())
            }
            _ => (format!("`{}`", self.current_text()), self.span()),
        };
        self.fail(SyntaxError::Expected { expected, found, hint: hint.map(Into::into) }, span)
    }

    pub(super) fn habit(&self) -> Option<String> {
        self.opening_habit().or_else(|| {
            habits::unexpected(self.text_of(self.previous), self.current_text(), self.rules)
        })
    }

    pub(super) fn opening_habit(&self) -> Option<String> {
        let text = |position| self.tokens.get(position).map_or("", |&token| self.text_of(token));
        habits::opening(text(self.recovery.start), text(self.recovery.start + 1), self.rules)
    }

    /// Whether the cursor is on the second token of something like `loop {`.
    pub(super) fn at_foreign_statement(&self) -> bool {
        self.position == self.recovery.start + 1 && self.opening_habit().is_some()
    }

    pub(super) fn touches_previous(&self) -> bool {
        self.previous.end == self.current.start
    }
}
