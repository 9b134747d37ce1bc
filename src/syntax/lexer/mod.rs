//! Splits a file into tokens. It finds where literals end, and leaves their values to the parser.

mod header;
mod quoted;

use logos::Logos;

use super::MAX_BRACKET_DEPTH;
use super::errors::{SyntaxError, Unterminated};
use super::token::{Token, TokenKind};
use crate::diagnostic::{Diagnostic, MAX_ERRORS};
use crate::rules::RuleSet;
use crate::source::{FileId, Span};

pub struct Tokens {
    /// The last one is [`TokenKind::End`].
    pub tokens: Vec<Token>,
    /// With the `#!` line, if there is one.
    pub comments: Vec<Token>,
    pub rules: &'static RuleSet,
    /// Whether an error stopped the lexer before the end of the file.
    pub truncated: bool,
}

pub fn lex(
    file: FileId,
    text: &str,
    default_rules: &'static RuleSet,
    diagnostics: &mut Vec<Diagnostic>,
) -> Tokens {
    let output =
        Tokens { tokens: Vec::new(), comments: Vec::new(), rules: default_rules, truncated: false };
    let mut lexer = Lexer {
        file,
        text,
        offset: 0,
        depth: 0,
        fields: Vec::new(),
        output,
        errors: Vec::new(),
        repeats: 0,
    };
    lexer.header();
    while !lexer.output.truncated && lexer.token() {}
    lexer.push(TokenKind::End, lexer.offset);
    diagnostics.append(&mut lexer.errors);
    lexer.output
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    offset: usize,
    /// The number of open brackets.
    depth: usize,
    /// The f-string fields that are open, innermost last.
    fields: Vec<quoted::Field>,
    output: Tokens,
    errors: Vec<Diagnostic>,
    /// The errors that were left out for sharing a line with another.
    repeats: usize,
}

impl<'a> Lexer<'a> {
    /// Reads what comes next, and says whether anything did.
    fn token(&mut self) -> bool {
        let mut machine = TokenKind::lexer(self.rest());
        let Some(kind) = machine.next() else { return false };
        let start = self.offset + machine.span().start;
        self.offset += machine.span().end;
        match kind {
            Ok(kind) if !self.fields.is_empty() && self.field_token(kind, start) => {}
            Ok(kind) => self.finish(kind, start),
            Err(()) => self.unknown_character(start),
        }
        true
    }

    /// Reads the rest of a token of which the state machine has matched the start.
    fn finish(&mut self, kind: TokenKind, start: usize) {
        match kind {
            TokenKind::Comment => self.block_comment(start),
            TokenKind::Char => self.character(start),
            TokenKind::String | TokenKind::Bytes => self.string(kind, start),
            TokenKind::RawString => self.raw_string(start),
            TokenKind::FormatOpen => self.format_string(start),
            _ if self.starts_line_comment(start) => self.line_comment(start),
            _ if self.continues_word(start) => self.word(start),
            _ => self.push(kind, start),
        }
    }

    /// In a field, a comment would swallow the end of its f-string.
    fn starts_line_comment(&self, start: usize) -> bool {
        self.fields.is_empty() && self.text[start..].starts_with(self.output.rules.line_comment)
    }

    fn line_comment(&mut self, start: usize) {
        self.offset = self.line_end(start);
        self.output.comments.push(self.token_from(TokenKind::Comment, start));
    }

    fn block_comment(&mut self, start: usize) {
        let mut depth = 1;
        while depth > 0 {
            match self.text.as_bytes()[self.offset..] {
                [b'/', b'*', ..] => (depth, self.offset) = (depth + 1, self.offset + 2),
                [b'*', b'/', ..] => (depth, self.offset) = (depth - 1, self.offset + 2),
                [_, ..] => self.offset += 1,
                [] => {
                    self.report(SyntaxError::Unterminated(Unterminated::Comment), start..start + 2);
                    self.output.truncated = true;
                    return;
                }
            }
        }
        self.output.comments.push(self.token_from(TokenKind::Comment, start));
    }

    /// The state machine knows ASCII only, which keeps it small.
    fn continues_word(&self, start: usize) -> bool {
        self.rest()
            .starts_with(|next: char| !next.is_ascii() && unicode_ident::is_xid_continue(next))
            && self.text[start..].starts_with(|first: char| first.is_alphabetic() || first == '_')
    }

    fn word(&mut self, start: usize) {
        let rest = self.rest().trim_start_matches(unicode_ident::is_xid_continue);
        self.offset = self.text.len() - rest.len();
        self.push(TokenKind::Identifier, start);
    }

    fn unknown_character(&mut self, start: usize) {
        let Some(character) = self.text[start..].chars().next() else { return };
        self.offset = start + character.len_utf8();
        if unicode_ident::is_xid_start(character) {
            return self.word(start);
        }
        let error = SyntaxError::UnknownCharacter(character);
        if self.foreign_quotation(character) {
            self.report(error, start..start + character.len_utf8());
        } else {
            self.offset = self.text.len() - self.rest().trim_start_matches(character).len();
            self.report(error, start..self.offset);
        }
        if !is_blank(character) {
            self.push(TokenKind::Error, start);
        }
    }

    /// Adds the token that ends at the current offset.
    fn push(&mut self, kind: TokenKind, start: usize) {
        self.output.tokens.push(self.token_from(kind, start));
        if kind.closes() {
            self.depth = self.depth.saturating_sub(1);
        } else if kind.opens() {
            self.depth += 1;
            if self.depth > MAX_BRACKET_DEPTH && !self.output.truncated {
                self.report(SyntaxError::BracketsTooDeep, start..self.offset);
                self.output.truncated = true;
            }
        }
    }

    fn token_from(&self, kind: TokenKind, start: usize) -> Token {
        Token { kind, start: start as u32, end: self.offset as u32 }
    }

    fn report(&mut self, error: SyntaxError, range: std::ops::Range<usize>) {
        // One stray quote can leave the rest of its line looking like any number of mistakes.
        let last = self.errors.last().and_then(Diagnostic::span);
        let between = last.and_then(|last| self.text.get(last.start as usize..range.start));
        if between.is_some_and(|text| !text.contains('\n'))
            && !matches!(error, SyntaxError::BracketsTooDeep)
        {
            self.repeats += 1;
        } else {
            self.errors.push(error.at(Span::new(self.file, range)));
        }
        self.output.truncated |= self.errors.len().max(self.repeats) > MAX_ERRORS;
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn line_end(&self, from: usize) -> usize {
        self.text[from..].find('\n').map_or(self.text.len(), |length| from + length)
    }
}

/// Whether the character shows as white space or not at all, so that the code around it is sound.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}
