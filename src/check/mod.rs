//! Names, inference and instantiation: from syntax trees to the typed tree.
//!
//! [`items`] collects what each module declares. [`instances`] checks each function once for every
//! list of argument types that it is called with, by running [`body`] over it until the inferred
//! types stop changing. [`operators`] applies the file's rule set to operands that are checked.

mod body;
mod calls;
mod checker;
mod derive;
mod errors;
pub mod index;
mod instances;
pub mod intrinsic;
mod items;
mod node;
pub mod operators;
mod partial;
pub mod tree;

use crate::diagnostic::Diagnostic;
use crate::library;
use crate::rules::RuleSet;
use crate::source::SourceMap;
use crate::syntax::{self, ast};
use checker::Checker;

/// How often generic functions may instantiate themselves with new types, one inside the other.
const MAX_INSTANTIATION_DEPTH: usize = 256;
/// How deep the checker recurses: through expressions, into the callees whose results they need,
/// and through the types that a type mentions. The stack has room for this many.
const MAX_DEPTH: usize = 100_000;
/// The most instances of generic functions in one program.
const MAX_INSTANCES: usize = 200_000;
/// The most types in the spelling of one type.
const MAX_TYPE_SIZE: u32 = 4096;
/// The most fields that one value holds inline, those of its fields included.
const MAX_INLINE_FIELDS: u32 = 65_536;

/// One of the user's files, or a module of the library that was imported.
pub struct Module {
    /// The prefix of its functions' names, such as `util.text`. It is empty for the root.
    pub name: String,
    pub ast: ast::Module,
    /// For each import, its position among the modules; `None` if loading it failed.
    pub imports: Vec<Option<usize>>,
    pub is_library: bool,
}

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
    let library: Vec<_> = library::SOURCES
        .iter()
        .map(|&(name, text)| {
            syntax::parse(sources.add(name, text), text, RuleSet::standard(), &mut diagnostics)
        })
        .collect();
    Checker::new(modules, &library, goal, diagnostics).run()
}
