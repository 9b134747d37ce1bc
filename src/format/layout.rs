//! Chooses where lines break, in the manner of Oppen's and Wadler's pretty printers.

use std::iter::repeat_n;

use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 100;
const INDENT: usize = 4;

/// Lines are indented no further, so that the output stays linear in the size of the input.
const DEEPEST_INDENT: usize = 50 * INDENT;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    Text(&'a str),
    /// A comment that ends its line. It may run past the margin.
    Comment(&'a str),
    Space,
    /// A line break if the group is broken, or else a space.
    Line,
    /// A line break if the group is broken, or else nothing.
    SoftLine,
    /// Breaks its line, and so every group round it.
    Newline,
    BlankLine,
    /// A comma if the group is broken.
    TrailingComma,
    Begin(Scope),
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// It stays on one line if that fits, or else all its own lines break.
    Group,
    /// One level deeper, if the group is broken.
    Indent,
    /// The end of a group that may break while the group does not, as a closure does in a call.
    Hug,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Broken,
    /// On one line, but for a [`Scope::Hug`] of its own.
    Fitted,
    Flat,
}

impl Mode {
    /// The mode inside a scope, where a group in a broken one is taken to break too.
    fn within(self, scope: Scope) -> Mode {
        match (self, scope) {
            (Mode::Fitted, Scope::Hug) => Mode::Broken,
            (Mode::Fitted, Scope::Group) => Mode::Flat,
            _ => self,
        }
    }
}

#[derive(Clone, Copy)]
struct Frame {
    mode: Mode,
    indent: usize,
}

/// White space is held back until text follows it, so that it never doubles or ends a line.
#[derive(Default)]
struct Page {
    text: String,
    column: usize,
    space: bool,
    newlines: usize,
}

pub fn lay_out(pieces: &[Piece]) -> String {
    let mut page = Page::default();
    let mut outer = Vec::new();
    let mut frame = Frame { mode: Mode::Broken, indent: 0 };
    for (index, &piece) in pieces.iter().enumerate() {
        let broken = frame.mode == Mode::Broken;
        match piece {
            Piece::Text(text) => page.write(text),
            Piece::Comment(text) => {
                page.space = true;
                page.write(text);
                page.end_line(1, frame.indent);
            }
            Piece::TrailingComma if broken => page.write(","),
            Piece::Line | Piece::SoftLine if broken => page.end_line(1, frame.indent),
            Piece::Newline => page.end_line(1, frame.indent),
            Piece::BlankLine => page.end_line(2, frame.indent),
            Piece::Space | Piece::Line => page.space = true,
            Piece::SoftLine | Piece::TrailingComma => {}
            Piece::Begin(scope) => {
                outer.push(frame);
                frame.mode = frame.mode.within(scope);
                if broken && scope == Scope::Indent {
                    frame.indent = (frame.indent + INDENT).min(DEEPEST_INDENT);
                } else if broken
                    && scope == Scope::Group
                    && fits(&pieces[index + 1..], &outer, &page)
                {
                    frame.mode = Mode::Fitted;
                }
            }
            Piece::End => frame = outer.pop().expect("every scope has begun"),
        }
    }
    if !page.text.is_empty() {
        page.text.push('\n');
    }
    page.text
}

/// Whether the group that starts `pieces` fits on the page's line, with all that must follow it there.
fn fits(pieces: &[Piece], outer: &[Frame], page: &Page) -> bool {
    let mut outer = outer.iter().rev().map(|frame| frame.mode);
    let mut inner = Vec::new();
    let mut mode = Mode::Fitted;
    let (mut column, mut space) = (page.column, page.space);
    let mut has_text = page.has_text();
    for &piece in pieces {
        let broken = mode == Mode::Broken;
        match piece {
            Piece::Comment(_) | Piece::Newline | Piece::BlankLine => return broken,
            Piece::Line | Piece::SoftLine if broken => return true,
            Piece::Text(text) => {
                let first_line = text.lines().next().unwrap_or_default();
                column += usize::from(space && has_text && takes_space(text)) + first_line.width();
                (space, has_text) = (false, true);
                if first_line.len() < text.len() {
                    return column <= WIDTH;
                }
            }
            Piece::TrailingComma => column += usize::from(broken),
            Piece::Space | Piece::Line => space = true,
            Piece::SoftLine => {}
            Piece::Begin(scope) => {
                inner.push(mode);
                mode = mode.within(scope);
            }
            Piece::End => mode = inner.pop().or_else(|| outer.next()).unwrap_or(mode),
        }
        if column > WIDTH {
            return false;
        }
    }
    true
}

/// Nothing parts these from what they follow, not even after a comment.
fn takes_space(text: &str) -> bool {
    !matches!(text, "," | ";" | ")" | "]")
}

impl Page {
    /// Whether the current line has any.
    fn has_text(&self) -> bool {
        self.newlines == 0 && !self.text.is_empty()
    }

    fn end_line(&mut self, newlines: usize, indent: usize) {
        self.newlines = self.newlines.max(newlines);
        self.column = indent;
    }

    fn write(&mut self, text: &str) {
        if self.has_text() {
            let space = self.space && takes_space(text);
            self.text.extend(space.then_some(' '));
            self.column += usize::from(space);
        } else if !self.text.is_empty() {
            self.text.extend(repeat_n('\n', self.newlines).chain(repeat_n(' ', self.column)));
        }
        (self.space, self.newlines) = (false, 0);
        self.text.push_str(text);
        self.column = match text.rsplit_once('\n') {
            Some((_, last_line)) => last_line.width(),
            None => self.column + text.width(),
        };
    }
}
