//! Headings, paragraphs and tables, laid out for a terminal or as Markdown.

use std::fmt::Write;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    Markdown,
}

/// Text is given with Markdown's backticks, which a plain table leaves out.
pub struct Page {
    style: Style,
    text: String,
}

impl Page {
    pub fn new(style: Style) -> Page {
        Page { style, text: String::new() }
    }

    pub fn heading(&mut self, level: usize, title: &str) {
        match self.style {
            Style::Markdown => self.paragraph(&format!("{} {title}", "#".repeat(level + 1))),
            Style::Plain => {
                let title = title.replace('`', "");
                let rule = if level == 1 { "=" } else { "-" }.repeat(title.len());
                self.paragraph(&format!("{title}\n{rule}"));
            }
        }
    }

    pub fn paragraph(&mut self, text: &str) {
        self.text.push_str(text);
        self.text.push_str("\n\n");
    }

    /// The first row holds the titles of the columns.
    pub fn table(&mut self, rows: Vec<Vec<String>>) {
        if self.style == Style::Plain {
            return self.columns(rows);
        }
        for (position, row) in rows.iter().enumerate() {
            let cells: Vec<String> = row.iter().map(|cell| cell.replace('|', "\\|")).collect();
            let _ = writeln!(self.text, "| {} |", cells.join(" | "));
            if position == 0 {
                let _ = writeln!(self.text, "|{}", "---|".repeat(row.len()));
            }
        }
        self.text.push('\n');
    }

    /// Plain, indented and aligned rows.
    pub fn columns(&mut self, mut rows: Vec<Vec<String>>) {
        let mut widths = Vec::new();
        for row in &mut rows {
            widths.resize(widths.len().max(row.len()), 0);
            for (cell, width) in row.iter_mut().zip(&mut widths) {
                cell.retain(|c| c != '`');
                *width = cell.chars().count().max(*width);
            }
        }
        for row in rows {
            let mut line = String::new();
            for (cell, width) in row.iter().zip(&widths) {
                let _ = write!(line, "  {cell:width$}");
            }
            let _ = writeln!(self.text, "{}", line.trim_end());
        }
        self.text.push('\n');
    }

    pub fn finish(mut self) -> String {
        self.text.pop();
        self.text
    }
}
