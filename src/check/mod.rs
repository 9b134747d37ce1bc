//! Types: from syntax trees whose names are resolved to the typed tree.
//!
//! The [`Checker`] holds what the whole program shares. It checks each function once for every list
//! of argument types that it is called with, by running a [`body::Body`] over it until the inferred
//! types stop changing.
//!
//! May import: `abi`, `source`, `types`, `rules`, `diagnostic`, `library`, `syntax`, `tree`,
//! `resolve`, `instances`, `operators`, `derive`, `parallel`.

mod body;
mod calls;
mod checker;
mod errors;
mod foreign;
pub mod index;
mod instances;
mod nominal;
mod parallel;
mod partial;

pub use crate::resolve::Module;

use crate::diagnostic::Diagnostic;
use crate::resolve::Items;
use crate::source::SourceMap;
use crate::tree;
use checker::Checker;

/// The most fields that one value holds inline, those of its fields included.
const MAX_INLINE_FIELDS: u32 = 65_536;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Check,
    /// As `Check`, and records what every name means.
    Editor,
    /// As `Editor`, and lists what may follow the dot that ends at this offset of the root.
    Members(u32),
    Executable,
    Library,
    /// The entry runs the test whose position is the program's first argument.
    Tests,
    /// The root module is one constant, which the entry prints with its type.
    Eval,
}

impl Goal {
    pub fn is_for_editor(self) -> bool {
        matches!(self, Goal::Editor | Goal::Members(_))
    }

    fn compiles(self) -> bool {
        self != Goal::Check && !self.is_for_editor()
    }

    /// A build leaves tests out, so that they cost it nothing.
    fn checks_tests(self) -> bool {
        !self.compiles() || self == Goal::Tests
    }
}

pub struct Checked {
    /// `None` after an error, and for the goals that only check.
    pub program: Option<tree::Program>,
    pub diagnostics: Vec<Diagnostic>,
    /// The names of the root module's tests.
    pub tests: Vec<String>,
    /// Only for an editor's goals.
    pub index: Option<index::Index>,
}

/// Checks a program whose root is the first module. The files of `std` are added to `sources`.
pub fn check(modules: &[Module], sources: &mut SourceMap, goal: Goal) -> Checked {
    let mut diagnostics = Vec::new();
    let library = Items::parse_library(sources, &mut diagnostics);
    let (items, declarations) = Items::resolve(modules, &library, goal.is_for_editor());
    Checker::new(&items, &declarations, goal, diagnostics).run()
}
