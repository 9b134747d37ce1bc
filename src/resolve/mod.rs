//! Names: everything that can be known about a program without the type of any expression.
//!
//! [`Items`] holds what each module declares, with the written types of those declarations as
//! [`Template`]s. [`Names`] says what each name in one body means. The checker may walk a body
//! many times, for many types, but its names are bound here once.
//!
//! May import: `source`, `types`, `rules`, `diagnostic`, `library`, `syntax`, `tree`.

mod declarations;
pub mod errors;
mod imports;
pub mod index;
mod items;
mod known;
mod lookup;
mod names;
mod operators;
mod paths;
mod scopes;
mod template;
mod walk;

use rustc_hash::FxHashMap;

pub use items::{Items, ModuleId, TypeSyntax};
pub use known::Known;
pub use names::{Binding, BindingId, Builtin, Meaning, Names, Overloads, Role};
pub use template::{Constructor, Parameter, Signature, Template, primitive};

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast;

/// How deep the front end recurses: through expressions, into the callees whose results they need,
/// and through the types that a type mentions. The stack has room for this many.
pub const MAX_DEPTH: usize = 100_000;
/// The most types in the spelling of one type.
pub const MAX_TYPE_SIZE: u32 = 4096;

/// One of the user's files, or a module of the library that was imported.
pub struct Module {
    /// The prefix of its functions' names, such as `util.text`. It is empty for the root.
    pub name: String,
    pub ast: ast::Module,
    /// For each import, its position among the modules; `None` if loading it failed.
    pub imports: Vec<Option<usize>>,
    pub is_library: bool,
}

/// Where code is written.
#[derive(Clone, Copy)]
struct Context<'a> {
    module: ModuleId,
    type_parameters: &'a [ast::Name],
}

/// Resolves one body, or else all the declarations, into `names`.
struct Resolver<'a> {
    items: &'a Items<'a>,
    context: Context<'a>,
    names: Names,
    /// The function, constant, test or closure that the next mistake belongs to.
    owner: Span,
    scopes: scopes::Scopes<'a>,
    aliases: declarations::Aliases,
    /// Whether a statement did not parse. It may have declared or used anything.
    has_syntax_error: bool,
}

impl<'a> Resolver<'a> {
    fn new(items: &'a Items<'a>, owner: Span, type_parameters: &'a [ast::Name]) -> Resolver<'a> {
        let context = Context { module: items.module_at(owner), type_parameters };
        let (names, scopes, aliases) = Default::default();
        Resolver { items, context, names, owner, scopes, aliases, has_syntax_error: false }
    }

    fn report(&mut self, error: Diagnostic) {
        self.names.mistakes.entry(self.owner).or_default().errors.push(error);
    }

    /// Reports each name that repeats an earlier one.
    fn check_distinct(&mut self, what: &str, names: impl Iterator<Item = &'a ast::Name>) {
        let mut seen = FxHashMap::default();
        for name in names.filter(|name| name.text != "_" && !name.text.is_empty()) {
            if let Some(first) = seen.insert(&name.text, name.span) {
                self.report(errors::duplicate(what, name, first));
            }
        }
    }
}
