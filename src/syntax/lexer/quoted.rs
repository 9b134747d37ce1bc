//! Finds the ends of quoted literals, and the fields of f-strings.
//!
//! A string may span lines, so a forgotten quote would turn the rest of the file inside out. Where
//! that has clearly happened, the literal ends with its first line instead.

use super::Lexer;
use crate::syntax::errors::{SyntaxError, Unterminated};
use crate::syntax::token::TokenKind;

/// An f-string field whose `}` is still to come.
pub(super) struct Field {
    string: FormatString,
    start: usize,
    /// The bracket depth of its expression.
    depth: usize,
    /// How many `?` wait for their `:`, which then does not start a format.
    conditionals: usize,
    /// Whether it is a width or precision in the format of another field.
    is_count: bool,
}

#[derive(Clone, Copy)]
struct FormatString {
    start: usize,
    /// The number of tokens and of open brackets before it.
    tokens: usize,
    depth: usize,
}

impl Lexer<'_> {
    pub(super) fn character(&mut self, start: usize) {
        if self.at_quoted_label(start) {
            self.report(SyntaxError::QuotedLabel, start..self.offset);
            return;
        }
        match closing_quote(self.rest(), b"'\n").filter(|&end| self.rest()[end..].starts_with('\''))
        {
            Some(end) => {
                self.offset += end + 1;
                self.push(TokenKind::Char, start);
            }
            None => self.unterminated(Unterminated::Char, start),
        }
    }

    /// Whether the quote at `start` is that of Rust's `'outer: for` or `break 'outer;`.
    fn at_quoted_label(&self, start: usize) -> bool {
        let after = self.rest().trim_start_matches(unicode_ident::is_xid_continue);
        let follows_jump =
            ["break ", "continue "].iter().any(|jump| self.text[..start].ends_with(jump));
        let starts_loop = [": for ", ": while "].iter().any(|head| after.starts_with(head));
        after.len() < self.rest().len() && (starts_loop || follows_jump && after.starts_with(';'))
    }

    pub(super) fn string(&mut self, kind: TokenKind, start: usize) {
        let rest = self.rest();
        match closing_quote(rest, b"\"").filter(|&end| !opens_next_string(rest, end)) {
            Some(end) => {
                self.offset += end + 1;
                self.push(kind, start);
            }
            None => self.unterminated(Unterminated::String, start),
        }
    }

    /// Ends at a quote with as many `#` after it as the opening quote has before it.
    pub(super) fn raw_string(&mut self, start: usize) {
        let closing = format!("\"{}", &self.text[start + 1..self.offset - 1]);
        match self.rest().find(&closing) {
            Some(end) => {
                self.offset += end + closing.len();
                self.push(TokenKind::String, start);
            }
            None => self.unterminated(Unterminated::RawString, start),
        }
    }

    /// Skips text in quotes that Ferrule does not have, so that they are reported once.
    pub(super) fn foreign_quotation(&mut self, opening: char) -> bool {
        let closing: &[char] = match opening {
            '“' | '”' | '„' => &['”', '“', '"'],
            '‘' | '’' => &['’', '\''],
            '«' => &['»'],
            '`' => &['`'],
            '\\' if self.rest().starts_with('"') => {
                self.offset += 1;
                &['"']
            }
            _ => return false,
        };
        let line = &self.text[self.offset..self.line_end(self.offset)];
        self.offset += line.split_inclusive(closing).next().map_or(0, str::len);
        true
    }

    fn unterminated(&mut self, what: Unterminated, start: usize) {
        self.report(SyntaxError::Unterminated(what), start..self.offset);
        self.skip_line(start);
    }

    pub(super) fn format_string(&mut self, start: usize) {
        let string = FormatString { start, tokens: self.output.tokens.len(), depth: self.depth };
        self.push(TokenKind::FormatOpen, start);
        self.format_text(string);
    }

    /// Reads up to the next field or the closing quote.
    fn format_text(&mut self, string: FormatString) {
        let start = self.offset;
        self.offset += format_text_length(self.rest());
        let end = self.offset;
        if end > start {
            self.push(TokenKind::FormatText, start);
        }
        match self.rest().bytes().next() {
            Some(b'"') => self.push_byte(TokenKind::FormatClose),
            Some(b'{') => self.open_field(string, false),
            Some(_) if !self.text[start..end].contains('\n') => {
                self.report(SyntaxError::LoneBrace, end..end + 1);
                self.abandon(string);
            }
            _ => {
                let error = SyntaxError::Unterminated(Unterminated::String);
                self.report(error, string.start..string.start + 2);
                self.offset = start;
                self.abandon(string);
            }
        }
    }

    fn open_field(&mut self, string: FormatString, is_count: bool) {
        let start = self.offset;
        self.push_byte(TokenKind::FieldOpen);
        self.fields.push(Field { string, start, depth: self.depth, conditionals: 0, is_count });
    }

    /// Handles a token that means something else inside a field, and says whether it was one.
    pub(super) fn field_token(&mut self, kind: TokenKind, start: usize) -> bool {
        let after_operand = self.output.tokens.last().is_some_and(|last| last.kind.ends_operand());
        let rest = self.rest();
        let Some(field) = self.fields.last_mut() else { return false };
        let outermost = self.depth <= field.depth;
        match (kind, &self.text[start..self.offset]) {
            (TokenKind::String, _) if after_operand || !closes_on_its_line(rest) => {
                self.unclosed_field(start);
            }
            _ if !outermost => return false,
            (TokenKind::CloseBrace, _) => self.close_field(start),
            (_, ":" | ":=") if field.conditionals == 0 && !field.is_count => {
                self.field_format(start)
            }
            (_, text) => {
                field.conditionals += usize::from(text == "?" && after_operand);
                field.conditionals -= usize::from(text == ":");
                return false;
            }
        }
        true
    }

    /// Reads a format from `start`, up to its end or its next computed count.
    fn field_format(&mut self, start: usize) {
        let end = self.rest().find(['}', '"', '\n']).map_or(self.text.len(), |at| self.offset + at);
        // A brace just before an alignment is the padding.
        let opens_count = |&brace: &usize| !self.text[brace + 1..].starts_with(['<', '>', '^']);
        let braces = self.text[start..end].match_indices('{');
        let count = braces.map(|(at, _)| start + at).find(opens_count);
        if count.is_none() && !self.text[end..].starts_with('}') {
            return self.unclosed_field(start);
        }
        self.offset = count.unwrap_or(end);
        self.push(TokenKind::FieldFormat, start);
        if let (Some(_), Some(field)) = (count, self.fields.last()) {
            self.open_field(field.string, true);
        }
    }

    fn close_field(&mut self, start: usize) {
        let Some(field) = self.fields.pop() else { return };
        self.push(TokenKind::FieldClose, start);
        if field.is_count { self.field_format(self.offset) } else { self.format_text(field.string) }
    }

    fn unclosed_field(&mut self, reached: usize) {
        let Some(field) = self.fields.pop() else { return };
        self.report(SyntaxError::UnclosedField, field.start..field.start + 1);
        self.offset = reached;
        self.abandon(field.string);
    }

    /// Replaces a reported f-string, and the rest of the current line, by one error token.
    fn abandon(&mut self, string: FormatString) {
        let outermost = self.fields.first().map_or(string, |field| field.string);
        self.fields.clear();
        self.output.tokens.truncate(outermost.tokens);
        self.depth = outermost.depth;
        self.skip_line(outermost.start);
    }

    /// Makes an error token from `start` to the end of the current line. A `{` there is kept, since
    /// its `}` follows.
    fn skip_line(&mut self, start: usize) {
        let line = self.text[self.offset..self.line_end(self.offset)].trim_end();
        self.offset += line.strip_suffix('{').unwrap_or(line).len();
        self.push(TokenKind::Error, start);
    }

    fn push_byte(&mut self, kind: TokenKind) {
        self.offset += 1;
        self.push(kind, self.offset - 1);
    }
}

/// The offset of the first of `stops` that no backslash escapes.
fn closing_quote(text: &str, stops: &[u8]) -> Option<usize> {
    let mut bytes = text.bytes().enumerate();
    while let Some((offset, byte)) = bytes.next() {
        if stops.contains(&byte) {
            return Some(offset);
        } else if byte == b'\\' {
            bytes.next();
        }
    }
    None
}

fn closes_on_its_line(text: &str) -> bool {
    closing_quote(text, b"\"\n").is_some_and(|end| text[end..].starts_with('"'))
}

/// Whether the quote at `end` is on a later line and has a word right after it, as only an opening
/// quote has.
fn opens_next_string(text: &str, end: usize) -> bool {
    let after = &text[end + 1..];
    after.starts_with(|next: char| next.is_alphanumeric() || next == '\\')
        && text[..end].contains('\n')
}

/// The length of the literal text at the start of the rest of an f-string.
fn format_text_length(text: &str) -> usize {
    let mut length = 0;
    loop {
        length += match &text.as_bytes()[length..] {
            [b'\\', b'u', b'{', rest @ ..] => {
                let digits = rest.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
                3 + digits + usize::from(rest.get(digits) == Some(&b'}'))
            }
            [b'\\', _, ..] | [b'{', b'{', ..] | [b'}', b'}', ..] => 2,
            [] | [b'"' | b'{' | b'}', ..] => return length,
            _ => 1,
        };
    }
}
