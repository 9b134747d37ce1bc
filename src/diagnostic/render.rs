//! Diagnostics as text for people and as JSON for programs.

use codespan_reporting::diagnostic as report;
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config};
use serde_json::{Value, json};

use super::excerpt::{Excerpts, printable};
use super::{Diagnostic, Label, Severity};
use crate::source::SourceMap;

/// A message is cut to this many characters, since it may quote a huge name, type or literal.
const LONGEST_MESSAGE: usize = 600;

impl Diagnostic {
    /// The message with its source lines, ending in an empty line.
    pub fn render(&self, sources: &SourceMap, color: bool) -> Vec<u8> {
        let labels = || self.primary.iter().chain(&self.secondary);
        let excerpts = Excerpts::new(sources, labels().map(|label| label.span));
        let mark = |style, label: &Label| {
            let (excerpt, range) = excerpts.locate(label.span);
            report::Label::new(style, excerpt, range).with_message(shown(&label.message))
        };
        let primary = self.primary.iter().map(|label| mark(report::LabelStyle::Primary, label));
        let secondary =
            self.secondary.iter().map(|label| mark(report::LabelStyle::Secondary, label));
        let notes = self.notes.iter().map(|note| format!("note: {}", shown_lines(note)));
        let hints = self.hints.iter().map(|hint| format!("hint: {}", shown_lines(hint)));
        let severity =
            if self.is_error() { report::Severity::Error } else { report::Severity::Warning };
        let report = report::Diagnostic::new(severity)
            .with_code(self.code)
            .with_message(shown(&self.message))
            .with_labels_iter(primary.chain(secondary))
            .with_notes_iter(notes.chain(hints));
        let mut buffer = if color { Buffer::ansi() } else { Buffer::no_color() };
        term::emit_to_write_style(&mut buffer, &Config::default(), &excerpts, &report)
            .expect("every label lies in its excerpt");
        buffer.into_inner()
    }

    /// One JSON object on one line. A diagnostic with no place is put at the start of `main_file`.
    pub fn to_json(&self, sources: &SourceMap, main_file: &str) -> String {
        let mut object = match &self.primary {
            Some(label) => label_json(label, sources),
            None => json!({ "file": main_file, "line": 1, "column": 1 }),
        };
        object["severity"] = json!(match self.code.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        });
        object["code"] = json!(self.code.to_string());
        object["message"] = json!(shortened(&self.message));
        object["related"] = self.secondary.iter().map(|label| label_json(label, sources)).collect();
        object["notes"] = self.notes.iter().map(|note| shown_lines(note)).collect();
        object["hints"] = self.hints.iter().map(|hint| shown_lines(hint)).collect();
        escape_controls(&object.to_string()) + "\n"
    }
}

fn label_json(label: &Label, sources: &SourceMap) -> Value {
    let (line, column) = sources.position(label.span);
    let (end_line, end_column) = sources.position(label.span.after());
    json!({
        "file": sources.name(label.span.file),
        "line": line,
        "column": column,
        "end_line": end_line,
        "end_column": end_column,
        "label": shortened(&label.message),
    })
}

/// JSON escapes only the ASCII controls, and terminals obey some of the others.
fn escape_controls(json: &str) -> String {
    let escape = |character: char| match printable(character) == character {
        true => character.to_string(),
        false => format!("\\u{:04x}", u32::from(character)),
    };
    json.chars().map(escape).collect()
}

/// `text` on one line that is safe to send to a terminal.
pub fn shown(text: &str) -> String {
    shortened(text).chars().map(printable).collect()
}

fn shown_lines(text: &str) -> String {
    const MOST_LINES: usize = 40;
    let mut lines: Vec<_> = text.lines().take(MOST_LINES + 1).map(shown).collect();
    if let Some(last) = lines.get_mut(MOST_LINES) {
        *last = "…".into();
    }
    lines.join("\n")
}

/// Leaves out the middle of a long text.
fn shortened(text: &str) -> String {
    let length = text.chars().count();
    if length <= LONGEST_MESSAGE {
        return text.into();
    }
    let kept = LONGEST_MESSAGE / 4;
    text.chars().take(kept).chain(['…']).chain(text.chars().skip(length - kept)).collect()
}
