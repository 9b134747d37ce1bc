//! Copies tokens and comments into pieces for the layout.
//!
//! A comment that ends a line of code stays on that line, one on a line of its own stays alone, and
//! any other stays beside the token that follows it.

use super::layout::{Piece, Scope};
use crate::rules::RuleSet;
use crate::syntax::{Token, TokenKind, Tokens};

pub struct Writer<'a> {
    text: &'a str,
    pub rules: &'static RuleSet,
    /// The tokens and the comments that are still to be written.
    tokens: &'a [Token],
    comments: &'a [Token],
    /// The end of what has been written, which may be in the middle of a token such as `>>`.
    offset: usize,
    /// The last token written.
    pub previous: &'a str,
    pieces: Vec<Piece<'a>>,
}

/// How a list that does not fit on one line is laid out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum List {
    /// An element to a line.
    Plain,
    /// As `Plain`; on one line it has spaces inside its braces.
    Padded,
    /// An element to a line even if it fits on one.
    Tall,
    /// As many elements to a line as fit.
    Filled,
    /// In parentheses, one element is a tuple with a comma and no tuple without.
    Parenthesized,
}

impl<'a> Writer<'a> {
    pub fn new(text: &'a str, lexed: &'a Tokens) -> Writer<'a> {
        let Tokens { tokens, comments, rules, .. } = lexed;
        Writer { text, rules, tokens, comments, offset: 0, previous: "", pieces: Vec::new() }
    }

    pub fn finish(mut self) -> Vec<Piece<'a>> {
        self.last_comments();
        self.pieces
    }

    /// Where the next token, or what is left of it, starts.
    pub fn position(&self) -> usize {
        self.offset.max(self.tokens[0].start as usize)
    }

    pub fn next_kind(&self) -> TokenKind {
        self.tokens[0].kind
    }

    pub fn next_text(&self) -> &'a str {
        &self.text[self.position()..self.tokens[0].end as usize]
    }

    pub fn at(&self, text: &str) -> bool {
        self.next_text() == text
    }

    pub fn token(&mut self) {
        self.text_until(self.tokens[0].end as usize);
    }

    /// Writes the first character of an operator.
    pub fn character(&mut self) {
        self.text_until(self.position() + 1);
    }

    /// Copies the source from the next token up to `end`, as it is.
    pub fn text_until(&mut self, end: usize) {
        self.comments_before_token();
        self.previous = &self.text[self.position()..end];
        self.pieces.push(Piece::Text(self.previous));
        self.offset = end;
        let is_before = |token: &&Token| token.end as usize <= end && token.kind != TokenKind::End;
        self.tokens = &self.tokens[self.tokens.iter().take_while(is_before).count()..];
        self.comments = &self.comments[self.comments.iter().take_while(is_before).count()..];
    }

    pub fn space(&mut self) {
        self.pieces.push(Piece::Space);
    }

    /// Writes a token and a space.
    pub fn keyword(&mut self) {
        self.token();
        self.space();
    }

    /// Writes a token between spaces.
    pub fn spaced(&mut self) {
        self.space();
        self.keyword();
    }

    /// Adds a break, after the comments that end this line and before those that start the next.
    pub fn line(&mut self, kind: Piece<'a>) {
        self.trailing_comments();
        self.pieces.push(kind);
        self.own_line_comments();
    }

    /// Starts the line of a statement, an arm or an item. One blank line before it is kept.
    pub fn new_line(&mut self) {
        self.trailing_comments();
        self.keep_line_break();
        self.own_line_comments();
    }

    pub fn scope(&mut self, scope: Scope, write: impl FnOnce(&mut Self)) {
        self.pieces.push(Piece::Begin(scope));
        write(self);
        self.pieces.push(Piece::End);
    }

    /// A group whose lines after the first are indented.
    pub fn hanging(&mut self, write: impl FnOnce(&mut Self)) {
        self.scope(Scope::Group, |writer| writer.scope(Scope::Indent, write));
    }

    /// Writes `{`, the lines that `write` starts, and `}`.
    pub fn braces(&mut self, write: impl FnOnce(&mut Self)) {
        self.token();
        if !self.at("}") || !self.only_inline_comments() {
            self.scope(Scope::Indent, |writer| {
                write(writer);
                writer.last_comments();
            });
            self.pieces.push(Piece::Newline);
        }
        self.token();
    }

    /// Writes `{`, what `write` does, and `}`, on one line if they fit.
    pub fn short_braces(&mut self, write: impl FnOnce(&mut Self)) {
        self.token();
        self.scope(Scope::Group, |writer| {
            writer.scope(Scope::Indent, |writer| {
                writer.line(Piece::Line);
                writer.semicolons();
                write(writer);
                writer.last_comments();
            });
            writer.pieces.push(Piece::Line);
        });
        self.token();
    }

    /// Writes the bracketed list at the cursor. `element` is given each element's position.
    pub fn list(&mut self, style: List, mut element: impl FnMut(&mut Self, usize)) {
        self.token();
        if self.next_kind().closes() && self.only_inline_comments() {
            return self.token();
        }
        let edge = match style {
            List::Padded => Piece::Line,
            List::Tall => Piece::Newline,
            _ => Piece::SoftLine,
        };
        self.scope(Scope::Group, |writer| {
            writer.scope(Scope::Indent, |writer| {
                writer.trailing_comments();
                writer.pieces.push(edge);
                if !writer.next_kind().closes() {
                    writer.elements(style, &mut element);
                }
                writer.last_comments();
            });
            writer.pieces.push(edge);
        });
        self.token();
    }

    fn elements(&mut self, style: List, element: &mut impl FnMut(&mut Self, usize)) {
        self.own_line_comments();
        let mut count = 0;
        loop {
            element(self, count);
            count += 1;
            if self.at_last_comma() || !self.at(",") {
                break;
            }
            self.token();
            match style {
                List::Filled if self.only_inline_comments() => {
                    self.scope(Scope::Group, |writer| writer.line(Piece::Line));
                }
                List::Tall => self.new_line(),
                _ => self.line(Piece::Line),
            }
        }
        if style != List::Parenthesized || count > 1 {
            self.replace_last_comma(Some(Piece::TrailingComma));
        } else if self.at(",") {
            self.replace_last_comma(Some(Piece::Text(",")));
        } else {
            self.inline_comments();
        }
    }

    /// Whether the cursor is on a comma just before a closing bracket.
    pub fn at_last_comma(&self) -> bool {
        self.at(",") && self.tokens[1].kind.closes()
    }

    /// Whether the next token is a comma just before `closing`, the `>` or `|` that ends a list.
    pub fn at_comma_before(&self, closing: char) -> bool {
        self.at(",") && self.text[self.tokens[1].range()].starts_with(closing)
    }

    /// Drops the comma at the cursor, if there is one, and writes `comma` ahead of line comments.
    pub fn replace_last_comma(&mut self, comma: Option<Piece<'a>>) {
        if self.at(",") {
            self.inline_comments();
            self.tokens = &self.tokens[1..];
        }
        self.inline_comments();
        self.pieces.extend(comma);
    }

    /// Writes the comments before the next token, if they share its line.
    fn inline_comments(&mut self) {
        if self.only_inline_comments() {
            self.comments_before_token();
        }
    }

    fn only_inline_comments(&self) -> bool {
        self.next_comment().is_none() || !self.line_ends_before_token()
    }

    fn comments_before_token(&mut self) {
        self.trailing_comments();
        self.own_line_comments();
        while let Some(comment) = self.take_comment() {
            if !matches!(self.pieces.last(), Some(Piece::Text("(" | "[") | Piece::SoftLine)) {
                self.space();
            }
            self.pieces.push(Piece::Text(comment));
            self.space();
        }
    }

    fn trailing_comments(&mut self) {
        if self.offset > 0
            && self.next_comment().is_some()
            && self.newlines_ahead() == 0
            && self.line_ends_before_token()
        {
            self.comment_line();
        }
    }

    fn own_line_comments(&mut self) {
        while self.next_comment().is_some() && self.line_ends_before_token() {
            self.keep_line_break();
            self.comment_line();
            self.keep_line_break();
        }
    }

    /// Writes the comments before a closing bracket or the end of the file. Each ends its line.
    fn last_comments(&mut self) {
        while self.next_comment().is_some() {
            if self.newlines_ahead() > 0 {
                self.keep_line_break();
            }
            self.comment_line();
        }
    }

    /// Writes the next comment and those that follow it on its line, and ends that line.
    fn comment_line(&mut self) {
        let start = self.comments[0].start as usize;
        while self.take_comment().is_some()
            && self.newlines_ahead() == 0
            && self.comment_is_adjacent()
        {}
        self.pieces.push(Piece::Comment(self.text[start..self.offset].trim_end()));
    }

    /// Whether only blanks lie before the next comment, and no comma that was dropped.
    fn comment_is_adjacent(&self) -> bool {
        self.gap().trim().is_empty()
    }

    fn keep_line_break(&mut self) {
        let after_opening = matches!(self.previous, "{" | "(" | "[")
            && self.text[..self.offset].ends_with(self.previous);
        let before_closing = self.next_kind().closes() && self.next_comment().is_none();
        let is_blank = self.newlines_ahead() > 1 && !after_opening && !before_closing;
        self.pieces.push(if is_blank { Piece::BlankLine } else { Piece::Newline });
    }

    fn next_comment(&self) -> Option<Token> {
        self.comments.first().copied().filter(|comment| (comment.start as usize) < self.position())
    }

    fn take_comment(&mut self) -> Option<&'a str> {
        let comment = self.next_comment()?;
        (self.comments, self.offset) = (&self.comments[1..], comment.end as usize);
        Some(&self.text[comment.range()])
    }

    /// The text up to the next comment or token.
    fn gap(&self) -> &'a str {
        &self.text[self.offset
            ..self.next_comment().map_or(self.position(), |comment| comment.start as usize)]
    }

    fn newlines_ahead(&self) -> usize {
        self.gap().matches('\n').count()
    }

    /// Whether a line ends after the next comment and before the next token.
    fn line_ends_before_token(&self) -> bool {
        let position = self.position();
        let comments =
            self.comments.iter().take_while(|comment| (comment.start as usize) < position);
        let starts =
            comments.clone().skip(1).map(|comment| comment.start as usize).chain([position]);
        self.next_kind() == TokenKind::End
            || comments
                .zip(starts)
                .any(|(comment, next)| self.text[comment.end as usize..next].contains('\n'))
    }
}
