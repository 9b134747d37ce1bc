//! Looking at tokens and taking them.

use super::{Context, Parsed, Parser};
use crate::source::Span;
use crate::syntax::ast::{Name, Path};
use crate::syntax::token::{Token, TokenKind};

/// How many tokens the parser looks ahead to choose between two readings. The bound keeps it linear.
pub(super) const LOOKAHEAD: usize = 256;

impl<'a> Parser<'a> {
    pub(super) fn at(&self, kind: TokenKind) -> bool {
        self.current.kind == kind
    }

    /// Whether the current token is this operator or contextual keyword.
    pub(super) fn at_text(&self, text: &str) -> bool {
        self.current_text() == text
    }

    /// Whether the current token is an operator that starts with `first`, as `>>` does with `>`.
    pub(super) fn at_part(&self, first: char) -> bool {
        use TokenKind::*;
        matches!(self.current.kind, Operator | CompoundAssign | Step)
            && self.current_text().starts_with(first)
    }

    /// The token `distance` places after the current one.
    pub(super) fn peek(&self, distance: usize) -> Token {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    /// The tokens directly inside the bracket at the cursor. An inner group shows as its brackets.
    pub(super) fn group_ahead(&self) -> impl Iterator<Item = Token> {
        let mut depth = 0;
        let levels = self.tokens_ahead().skip(1).map_while(move |token| {
            depth -= i32::from(token.kind.closes());
            let level = depth;
            depth += i32::from(token.kind.opens());
            (level >= 0).then_some((level, token))
        });
        levels.filter(|&(level, _)| level == 0).map(|(_, token)| token)
    }

    pub(super) fn tokens_ahead(&self) -> impl Iterator<Item = Token> {
        self.tokens[self.position..].iter().copied().take(LOOKAHEAD)
    }

    pub(super) fn text_of(&self, token: Token) -> &'a str {
        &self.text[token.range()]
    }

    pub(super) fn current_text(&self) -> &'a str {
        self.text_of(self.current)
    }

    pub(super) fn span_of(&self, token: Token) -> Span {
        Span { file: self.file, start: token.start, end: token.end }
    }

    pub(super) fn span(&self) -> Span {
        self.span_of(self.current)
    }

    /// From `start` to the end of the last token taken.
    pub(super) fn span_from(&self, start: Span) -> Span {
        Span { end: self.previous.end.max(start.start), ..start }
    }

    pub(super) fn at_line_start(&self) -> bool {
        self.text[self.previous.end as usize..self.current.start as usize].contains('\n')
    }

    pub(super) fn next_starts_line(&self) -> bool {
        self.text[self.current.end as usize..self.peek(1).start as usize].contains('\n')
    }

    pub(super) fn advance(&mut self) -> Span {
        let span = self.span();
        if !self.at(TokenKind::End) {
            self.previous = self.current;
            self.position += 1;
            self.current = self.tokens[self.position];
        }
        span
    }

    /// Takes the first character of an operator and leaves the rest.
    pub(super) fn advance_part(&mut self) -> Span {
        let Some(rest) = self.current.remainder(self.text) else { return self.advance() };
        self.previous = Token { end: rest.start, ..self.current };
        self.current = rest;
        self.span_of(self.previous)
    }

    pub(super) fn eat(&mut self, kind: TokenKind) -> bool {
        self.at(kind).then(|| self.advance()).is_some()
    }

    pub(super) fn eat_text(&mut self, text: &str) -> bool {
        self.at_text(text).then(|| self.advance()).is_some()
    }

    pub(super) fn eat_part(&mut self, first: char) -> bool {
        self.at_part(first).then(|| self.advance_part()).is_some()
    }

    pub(super) fn expect(&mut self, kind: TokenKind, expected: &str) -> Parsed<Span> {
        if self.at(kind) { Ok(self.advance()) } else { Err(self.expected(expected)) }
    }

    /// Parses something that is present only after the token `kind`.
    pub(super) fn after<T>(
        &mut self,
        kind: TokenKind,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        self.eat(kind).then(|| parse(self)).transpose()
    }

    pub(super) fn name(&mut self, expected: &str) -> Parsed<Name> {
        let text = self.current_text();
        if self.at(TokenKind::Identifier) {
            Ok(Name { text: text.into(), span: self.advance() })
        } else {
            Err(self.expected_name(expected))
        }
    }

    /// The name after `.` or `::`. If it is missing, the tree keeps its place for an editor to fill.
    pub(super) fn member_name(&mut self) -> Name {
        let missing = self.span_of(self.previous).after();
        self.name("a name").unwrap_or(Name { text: String::new(), span: missing })
    }

    /// `path = NAME ("::" NAME)*`
    pub(super) fn path(&mut self, expected: &str) -> Parsed<Path> {
        let mut path = Path { qualifiers: Vec::new(), name: self.name(expected)? };
        while self.eat(TokenKind::PathSeparator) {
            path.qualifiers.push(std::mem::replace(&mut path.name, self.member_name()));
        }
        Ok(path)
    }

    /// `list = OPEN [element ("," element)* [","]] CLOSE`, with the cursor on the opening bracket.
    pub(super) fn list<T>(
        &mut self,
        mut element: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let opening = self.current;
        let (closing, expected) = match opening.kind {
            TokenKind::OpenParen => (TokenKind::CloseParen, "`,` or `)`"),
            TokenKind::OpenBracket => (TokenKind::CloseBracket, "`,` or `]`"),
            _ => (TokenKind::CloseBrace, "`,` or `}`"),
        };
        self.advance();
        let mut elements = Vec::new();
        while !self.at(closing) && !self.at(TokenKind::End) {
            elements.push(self.within(Context::default(), &mut element)?);
            if !self.eat(TokenKind::Comma) {
                break;
            }
        }
        self.close(opening, closing, expected)?;
        Ok(elements)
    }

    /// A list in parentheses is a tuple, unless it has one element and no comma.
    pub(super) fn parenthesized<T>(
        &mut self,
        element: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Parenthesized<T>> {
        let mut elements = self.list(element)?;
        let has_comma = self.tokens[self.position - 2].kind == TokenKind::Comma;
        let single = elements.len() == 1 && !has_comma;
        Ok(match elements.pop_if(|_| single) {
            Some(element) => Parenthesized::One(element),
            None => Parenthesized::Tuple(elements),
        })
    }

    /// Like [`Parser::list`], between `<` and `>` or two `|`, which may be parts of longer tokens.
    pub(super) fn operator_list<T>(
        &mut self,
        closing: char,
        mut element: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        self.advance_part();
        let mut elements = Vec::new();
        while !self.eat_part(closing) {
            elements.push(element(self)?);
            if !self.eat(TokenKind::Comma) && !self.at_part(closing) {
                return Err(self.expected(&format!("`,` or `{closing}`")));
            }
        }
        Ok(elements)
    }
}

pub(super) enum Parenthesized<T> {
    One(T),
    Tuple(Vec<T>),
}
