//! Finding the place from which to go on after an error, mostly by indentation.

use rustc_hash::FxHashSet;

use super::{Parsed, Parser, Reported};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Block, Statement, StatementKind};
use crate::syntax::errors::SyntaxError;
use crate::syntax::token::{Token, TokenKind};

/// A name that a broken statement was meant to declare is among this many of its first tokens.
const DECLARING_TOKENS: usize = 8;

#[derive(Default)]
pub(super) struct State {
    /// The position at which the current statement, arm or item starts.
    pub(super) start: usize,
    /// Whether that construct has an error, after which another is probably a consequence.
    pub(super) failed: bool,
    /// The position of the last error, which every enclosing construct would report again.
    pub(super) failed_at: Option<usize>,
    pub(super) errors: usize,
    pub(super) has_global_statement: bool,
    /// See [`Module::unread_names`](crate::syntax::ast::Module::unread_names).
    pub(super) unread_names: FxHashSet<String>,
    /// The first `{` of this item whose `}` is indented less than it, and so is likely another's.
    suspect_brace: Option<Token>,
    /// Whether this item's braces do not match, so that most of its tree is a guess.
    unbalanced: bool,
    /// The number of diagnostics before this item.
    item_diagnostics: usize,
}

impl Parser<'_> {
    /// Takes the bracket that closes `opening`.
    pub(super) fn close(
        &mut self,
        opening: Token,
        closing: TokenKind,
        expected: &str,
    ) -> Parsed<()> {
        if self.eat(closing) {
            return Ok(());
        }
        let left_behind =
            self.at(TokenKind::End) || self.at_line_start() && self.starts_construct();
        Err(if left_behind { self.unclosed(opening) } else { self.expected(expected) })
    }

    pub(super) fn unclosed(&mut self, opening: Token) -> Reported {
        let suspect = self.recovery.suspect_brace.filter(|brace| brace.start > opening.start);
        let opening = suspect.unwrap_or(opening);
        let reached =
            if self.at(TokenKind::End) { self.span_of(self.previous).after() } else { self.span() };
        let error = SyntaxError::Unclosed { opening: self.text_of(opening), reached };
        self.fail(error, self.span_of(opening))
    }

    /// Takes the `}` of a block, and says whether it was there.
    pub(super) fn close_block(&mut self, opening: Token) -> bool {
        if !self.at(TokenKind::CloseBrace) {
            self.recovery.failed = self.item_has_error() && self.recovery.suspect_brace.is_none();
            self.recovery.unbalanced = true;
            self.unclosed(opening);
            return false;
        }
        if self.at_line_start() && self.indentation(self.current) < self.indentation(opening) {
            self.recovery.suspect_brace.get_or_insert(opening);
        }
        self.eat(TokenKind::CloseBrace)
    }

    /// Takes the `;` that ends a statement. One that is missing at the end of a line is assumed.
    pub(super) fn semicolon(&mut self) -> Parsed<()> {
        if self.eat(TokenKind::Semicolon) {
            return Ok(());
        }
        if self.at(TokenKind::Comma) && self.opening_habit().is_none() {
            let hint = "several values make a tuple, in parentheses: `(a, b) = (b, a);`";
            return Err(self.expected_with("`;`", Some(hint)));
        }
        let rest_of_line =
            self.text[self.previous.end as usize..self.current.start as usize].lines().next();
        let comment = rest_of_line.unwrap_or_default().trim();
        if comment.starts_with(self.rules.line_comment) && comment.ends_with(';') {
            let error = SyntaxError::SemicolonInComment { sign: self.rules.line_comment };
            self.fail(error, self.span_of(self.previous).after());
            return Ok(());
        }
        let clearly_over = self.at_line_start()
            || matches!(self.current.kind, TokenKind::CloseBrace | TokenKind::End)
            || self.current.kind.starts_statement() && self.habit().is_none();
        if !clearly_over || self.opening_habit().is_some() {
            return Err(self.expected("`;`"));
        }
        self.fail(
            SyntaxError::MissingSemicolon { maybe_result: false },
            self.span_of(self.previous).after(),
        );
        Ok(())
    }

    /// Marks the start of a statement or arm, and returns its position.
    pub(super) fn begin(&mut self) -> usize {
        if self.truncated {
            self.give_up();
        }
        self.recovery.failed = false;
        self.recovery.start = self.position;
        self.position
    }

    pub(super) fn begin_item(&mut self) -> usize {
        self.recovery.suspect_brace = None;
        self.recovery.unbalanced = false;
        self.recovery.item_diagnostics = self.diagnostics.len();
        self.begin()
    }

    fn item_has_error(&self) -> bool {
        self.diagnostics[self.recovery.item_diagnostics..].iter().any(Diagnostic::is_error)
    }

    /// Ends the body of a function or test. If its braces do not match, only its first error is
    /// trustworthy, and the checker gets none of its statements.
    pub(super) fn settle_body(&mut self, start: usize, body: &mut Block) {
        while self.eat(TokenKind::Semicolon) {}
        let margin = self.indentation(self.tokens[start]);
        let at_margin = |parser: &Self| {
            parser.at(TokenKind::End)
                || parser.at_line_start() && parser.indentation(parser.current) <= margin
        };
        let looks_inside = !at_margin(self) && (self.at_line_start() || self.item_has_error());
        if self.at(TokenKind::CloseBrace) || looks_inside && !self.at_item() {
            let hint =
                "the body has ended at the `}` before this; is a `{` missing, or a `}` too many?";
            self.recovery.failed = self.item_has_error();
            self.expected_with("a declaration", Some(hint));
            while self.at(TokenKind::CloseBrace) || !at_margin(self) {
                self.advance();
            }
        } else if !self.recovery.unbalanced || self.truncated {
            return;
        }
        let found =
            self.diagnostics.drain(self.recovery.item_diagnostics..).filter(Diagnostic::is_error);
        let first = found.min_by_key(Diagnostic::span);
        self.diagnostics.extend(first);
        body.statements = vec![Statement { kind: StatementKind::Error, span: body.span }];
    }

    pub(super) fn give_up(&mut self) {
        self.truncated = true;
        self.position = self.tokens.len() - 1;
        self.current = self.tokens[self.position];
    }

    /// Skips the rest of the statement or arm that starts at `start` and ends in `terminator`.
    pub(super) fn skip_statement(&mut self, start: usize, terminator: TokenKind) {
        if self.truncated {
            return self.give_up();
        }
        let opening = self.tokens[start..]
            .iter()
            .take(DECLARING_TOKENS)
            .take_while(|token| token.kind != TokenKind::Semicolon)
            .filter(|token| token.kind == TokenKind::Identifier);
        self.recovery.unread_names.extend(opening.map(|token| self.text[token.range()].to_owned()));
        let indentation = self.indentation(self.tokens[start]);
        let mut open = OpenBrackets::default();
        self.tokens[start..self.position].iter().for_each(|token| open.note(token.kind));
        // The header of a C loop has `;` in it.
        let is_loop = self.tokens[start].kind == TokenKind::For;
        loop {
            let kind = self.current.kind;
            let moved = self.position > start;
            if kind == TokenKind::End
                || kind == TokenKind::CloseBrace && open.braces == 0
                || moved && self.starts_next_statement(indentation, &open)
            {
                return;
            }
            self.advance();
            open.note(kind);
            // At the end of a line, a `;` ends a statement with a forgotten `)` too.
            let ends = kind == terminator
                && (open.others == 0 || kind == TokenKind::Semicolon && self.at_line_start());
            if ends && open.braces == 0 && !is_loop {
                return;
            }
        }
    }

    fn starts_next_statement(&self, indentation: usize, open: &OpenBrackets) -> bool {
        let kind = self.current.kind;
        let continues = kind.closes() || matches!(kind, TokenKind::Else | TokenKind::OpenBrace);
        self.at_line_start()
            && !continues
            && (open.braces == 0 || self.at_unindented_item())
            && self.indentation(self.current) <= indentation
    }

    /// Skips to the next item.
    pub(super) fn skip_item(&mut self, start: usize) {
        let mut open = OpenBrackets::default();
        self.tokens[start..self.position].iter().for_each(|token| open.note(token.kind));
        while !self.at(TokenKind::End) {
            let ended = matches!(self.previous.kind, TokenKind::Semicolon | TokenKind::CloseBrace);
            let at_top = open.braces == 0 && (ended || self.at_line_start());
            let starts_afresh = ended && self.is_unindented() && !self.current.kind.closes();
            if self.position > start
                && (at_top && (self.at_item() || starts_afresh) || self.at_unindented_item())
            {
                return;
            }
            open.note(self.current.kind);
            self.advance();
        }
    }

    /// Whether a block ends here: at its `}`, or where the layout shows that one is missing.
    pub(super) fn at_block_end(&self, opening: Token) -> bool {
        match self.current.kind {
            TokenKind::CloseBrace | TokenKind::End => true,
            TokenKind::Const => false,
            _ => {
                self.at_item()
                    && self.at_line_start()
                    && self.indentation(self.current) <= self.indentation(opening)
            }
        }
    }

    fn at_unindented_item(&self) -> bool {
        self.at_item() && self.is_unindented()
    }

    fn is_unindented(&self) -> bool {
        self.text[..self.current.start as usize].ends_with('\n')
    }

    fn starts_construct(&self) -> bool {
        self.current.kind.starts_statement() || self.current.kind.starts_item()
    }

    /// The indentation of the token's line. It is 0 for a line too long to be laid out by hand.
    fn indentation(&self, token: Token) -> usize {
        const LONGEST_LINE: usize = 400;
        let before = &self.text.as_bytes()[..token.start as usize];
        let column = before.iter().rev().take(LONGEST_LINE).position(|&byte| byte == b'\n');
        let line = &before[before.len() - column.unwrap_or(0)..];
        line.len() - line.trim_ascii_start().len()
    }
}

#[derive(Default)]
struct OpenBrackets {
    braces: usize,
    others: usize,
}

impl OpenBrackets {
    fn note(&mut self, kind: TokenKind) {
        let is_brace = matches!(kind, TokenKind::OpenBrace | TokenKind::CloseBrace);
        let count = if is_brace { &mut self.braces } else { &mut self.others };
        *count = (*count + usize::from(kind.opens())).saturating_sub(usize::from(kind.closes()));
    }
}
