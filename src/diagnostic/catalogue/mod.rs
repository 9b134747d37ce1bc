//! The explanation of every diagnostic code.
//!
//! An entry is a heading `## E0001: title`, some prose and examples. The tests check that a block
//! fenced as `ferrule,error` gives the entry's code, and that one fenced as `ferrule` is accepted.

const PAGES: &[&str] = &[
    include_str!("syntax.md"),
    include_str!("check.md"),
    include_str!("parallel.md"),
    include_str!("operators.md"),
    include_str!("own_types.md"),
    include_str!("foreign.md"),
    include_str!("imports.md"),
    include_str!("library.md"),
    include_str!("driver.md"),
    include_str!("link.md"),
    include_str!("backend.md"),
];

pub struct Entry {
    pub code: &'static str,
    pub title: &'static str,
    /// Markdown.
    pub body: &'static str,
}

pub fn entries() -> impl Iterator<Item = Entry> {
    PAGES.iter().flat_map(|page| page.split("\n## ").skip(1)).filter_map(|section| {
        let (heading, body) = section.split_once('\n')?;
        let (code, title) = heading.split_once(": ")?;
        Some(Entry { code, title, body: body.trim() })
    })
}

/// The entry for a code such as `E0012`, in either case.
pub fn find(code: &str) -> Option<Entry> {
    entries().find(|entry| entry.code.eq_ignore_ascii_case(code))
}
