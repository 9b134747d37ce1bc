//! Errors and warnings: their form, their codes and how they are shown.
//!
//! May import: `source`.

pub mod catalogue;
mod excerpt;
mod render;
pub mod words;

pub use excerpt::printable;
pub use render::shown;

use std::fmt;

use crate::source::Span;

/// One run reports no more errors than this.
pub const MAX_ERRORS: usize = 100;

/// A stable name for one kind of diagnostic, explained in the [`catalogue`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code {
    pub severity: Severity,
    pub number: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    Error,
    Warning,
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let letter = match self.severity {
            Severity::Error => 'E',
            Severity::Warning => 'W',
        };
        write!(f, "{letter}{:04}", self.number)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub code: Code,
    pub message: String,
    /// Where the mistake is. Only trouble with files and tools has no place.
    pub primary: Option<Label>,
    /// Other places that explain it.
    pub secondary: Vec<Label>,
    pub notes: Vec<String>,
    /// What to type instead.
    pub hints: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub span: Span,
    /// Empty if the marker says enough.
    pub message: String,
}

impl Diagnostic {
    pub fn error(number: u16, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code { severity: Severity::Error, number }, message.into())
    }

    pub fn warning(number: u16, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code { severity: Severity::Warning, number }, message.into())
    }

    fn new(code: Code, message: String) -> Diagnostic {
        let (secondary, notes, hints) = Default::default();
        Diagnostic { code, message, primary: None, secondary, notes, hints }
    }

    /// Sets the place of the mistake.
    pub fn at(self, span: Span) -> Diagnostic {
        self.label(span, "")
    }

    /// Sets the place of the mistake, with words beside the marker.
    pub fn label(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.primary = Some(Label { span, message: message.into() });
        self
    }

    /// Points at another place, which may be in another file.
    pub fn also(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.secondary.push(Label { span, message: message.into() });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Diagnostic {
        self.hints.push(hint.into());
        self
    }

    /// Adds the hint, if there is one.
    pub fn maybe_hint(mut self, hint: Option<impl Into<String>>) -> Diagnostic {
        self.hints.extend(hint.map(Into::into));
        self
    }

    pub fn span(&self) -> Option<Span> {
        self.primary.as_ref().map(|label| label.span)
    }

    pub fn is_error(&self) -> bool {
        self.code.severity == Severity::Error
    }
}

/// The candidate that `name` is most likely a slip for, if any is close.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Edit distance is quadratic, and nobody mistypes a name this long by hand.
    const LONGEST_NAME: usize = 64;
    if name.len() > LONGEST_NAME {
        return None;
    }
    let allowed = name.chars().count() / 3;
    let lowercase = name.to_lowercase();
    candidates
        .into_iter()
        .filter(|&candidate| candidate != name && candidate.len() <= LONGEST_NAME)
        .map(|candidate| (strsim::osa_distance(&lowercase, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}
