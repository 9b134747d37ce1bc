//! Reads `ferrule.toml`, whose format `docs/projects.md` defines.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Error;
use crate::diagnostic::{Diagnostic, closest};
use crate::source::{FileId, Span};
use crate::syntax;

/// The number of hexadecimal digits in a commit's id, under SHA-1 and SHA-256.
const COMMIT_ID_LENGTHS: [usize; 2] = [40, 64];

pub struct Dependency {
    pub name: String,
    pub source: Source,
    /// Where the source is given.
    pub span: Span,
}

pub enum Source {
    Path(String),
    /// The revision is a commit's full id, in lower case.
    Git {
        url: String,
        revision: String,
    },
}

type Value<'a> = Spanned<DeValue<'a>>;

/// The dependencies that are described correctly, and what is wrong with the rest of the text.
pub fn parse(file: FileId, text: &str) -> (Vec<Dependency>, Vec<Diagnostic>) {
    let mut reader = Reader { file, diagnostics: Vec::new() };
    let dependencies = match DeTable::parse(text) {
        Ok(document) => reader.document(document.get_ref()),
        Err(cause) => {
            let range = cause.span().filter(|range| text.get(range.clone()).is_some());
            let span = Span::new(file, range.unwrap_or_default());
            reader.diagnostics.push(Error::NotToml(cause.message().into()).at(span));
            Vec::new()
        }
    };
    (dependencies, reader.diagnostics)
}

struct Reader {
    file: FileId,
    diagnostics: Vec<Diagnostic>,
}

impl Reader {
    fn document(&mut self, document: &DeTable) -> Vec<Dependency> {
        let [package, dependencies] = self.entries(document, ["package", "dependencies"]);
        if let Some(package) = package {
            self.package(package);
        }
        let listed = dependencies.and_then(|it| self.table("dependencies", it));
        let mut listed: Vec<_> = listed.into_iter().flatten().collect();
        listed.sort_by_key(|(name, _)| name.span().start);
        let mut dependency = |name: &Spanned<_>, value| {
            let text = String::from(Clone::clone(name.get_ref()));
            if !syntax::is_identifier(&text) || text == "std" {
                return self.report(name, Error::BadName(text));
            }
            Some(Dependency { name: text, source: self.source(value)?, span: self.span(value) })
        };
        listed.into_iter().filter_map(|(name, value)| dependency(name, value)).collect()
    }

    fn package(&mut self, package: &Value) -> Option<()> {
        let table = self.table("package", package)?;
        match self.entries(table, ["name"]) {
            [Some(name)] => self.string("name", name).map(drop),
            [None] => self.report(package, Error::Unnamed),
        }
    }

    fn source(&mut self, value: &Value) -> Option<Source> {
        let Some(table) = value.get_ref().as_table() else {
            return self.report(value, Error::NoSource);
        };
        match self.entries(table, ["path", "git", "rev"]) {
            [Some(path), None, None] => self.string("path", path).map(Source::Path),
            [None, Some(url), Some(revision)] => {
                let (url, revision) = (self.url(url), self.revision(revision));
                Some(Source::Git { url: url?, revision: revision? })
            }
            _ => self.report(value, Error::NoSource),
        }
    }

    fn url(&mut self, value: &Value) -> Option<String> {
        let url = self.string("git", value)?;
        let is_sound = !url.starts_with('-') && !url.contains(char::is_control);
        if is_sound { Some(url) } else { self.report(value, Error::BadUrl) }
    }

    fn revision(&mut self, value: &Value) -> Option<String> {
        let revision = self.string("rev", value)?.to_ascii_lowercase();
        let is_full_id = COMMIT_ID_LENGTHS.contains(&revision.len())
            && revision.bytes().all(|digit| digit.is_ascii_hexdigit());
        if is_full_id { Some(revision) } else { self.report(value, Error::BadRevision) }
    }

    /// The values of the known keys. Any other gets a warning, since a later release may define it.
    fn entries<'t, 'a, const N: usize>(
        &mut self,
        table: &'t DeTable<'a>,
        known: [&'static str; N],
    ) -> [Option<&'t Value<'a>>; N] {
        for key in table.keys().filter(|key| !known.contains(&&**key.get_ref())) {
            let similar = closest(key.get_ref(), known);
            let error = Error::UnknownKey { key: key.get_ref().to_string(), similar };
            self.diagnostics.push(error.at(self.span(key)));
        }
        known.map(|key| table.get(key))
    }

    fn table<'t, 'a>(&mut self, key: &'static str, it: &'t Value<'a>) -> Option<&'t DeTable<'a>> {
        it.get_ref().as_table().or_else(|| self.report(it, Error::WrongType(key, "a table")))
    }

    fn string(&mut self, key: &'static str, value: &Value) -> Option<String> {
        match value.get_ref().as_str() {
            Some("") | None => self.report(value, Error::WrongType(key, "a string with some text")),
            Some(text) => Some(text.into()),
        }
    }

    fn span<T>(&self, part: &Spanned<T>) -> Span {
        Span::new(self.file, part.span())
    }

    fn report<T, Wanted>(&mut self, part: &Spanned<T>, error: Error) -> Option<Wanted> {
        self.diagnostics.push(error.at(self.span(part)));
        None
    }
}
