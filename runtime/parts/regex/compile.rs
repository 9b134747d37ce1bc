//! The limits on a pattern, and the words for one that is refused.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

use regex_automata::meta::{Config, Regex};
use regex_syntax::ast::{ErrorKind, Span};
use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{Hir, Look};
use regex_syntax::{Error, ParserBuilder};

/// Classes such as `\w` are expanded before any other limit applies, to thousands of bytes each.
const MOST_CHARACTERS: usize = 32_768;
const MOST_NESTING: u32 = 250;
const MOST_COMPILED_BYTES: usize = 10 << 20;
/// A search may need about the compiled size for each group.
const MOST_SEARCH_BYTES: usize = 250 << 20;

pub struct Compiled {
    pub regex: Regex,
    /// What every match starts with, so that a search can skip to it. The engine would do that
    /// itself with the crate `memchr`, whose code belongs to one processor.
    pub prefix: Vec<u8>,
}

pub fn compile(source: &str) -> Result<Compiled, String> {
    if source.chars().count() > MOST_CHARACTERS {
        return Err(format!("it has more than {MOST_CHARACTERS} characters"));
    }
    let mut parser = ParserBuilder::new().nest_limit(MOST_NESTING).build();
    let tree = parser.parse(source).map_err(|error| match error {
        Error::Parse(error) if matches!(error.kind(), ErrorKind::NestLimitExceeded(_)) => {
            locate(&format!("it nests more than {MOST_NESTING} deep"), error.span(), source)
        }
        Error::Parse(error) => locate(error.kind(), error.span(), source),
        Error::Translate(error) => locate(error.kind(), error.span(), source),
        other => other.to_string(),
    })?;
    let groups = tree.properties().explicit_captures_len().max(1);
    let limit = MOST_COMPILED_BYTES.min(MOST_SEARCH_BYTES / groups);
    let config = Config::new().nfa_size_limit(Some(limit));
    let regex = Regex::builder().configure(config).build_from_hir(&tree).map_err(|error| {
        match error.size_limit() {
            Some(limit) => format!("it would compile to more than {} KB", limit >> 10),
            None => error.to_string(),
        }
    })?;
    Ok(Compiled { regex, prefix: prefix(&tree) })
}

fn prefix(tree: &Hir) -> Vec<u8> {
    // Such a search fails at once, where looking for the prefix would read the whole text.
    if tree.properties().look_set_prefix().contains(Look::Start) {
        return Vec::new();
    }
    Extractor::new().extract(tree).longest_common_prefix().unwrap_or_default().into()
}

fn locate(cause: &dyn Display, span: &Span, source: &str) -> String {
    format!("{cause} at character {}", source[..span.start.offset].chars().count() + 1)
}
