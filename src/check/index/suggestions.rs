//! The names that code in the root module could use, for completion.

use rustc_hash::FxHashMap;

use super::{Occurrence, Symbol};
use crate::check::Goal;
use crate::check::calls::Builtin;
use crate::check::checker::Checker;
use crate::check::items::{ModuleId, PRIMITIVES, TypeSyntax};
use crate::source::Span;
use crate::syntax::ast;
use crate::types::Type;

#[derive(Clone)]
pub struct Suggestion {
    pub name: String,
    pub symbol: Symbol,
    pub definition: Option<Span>,
    pub ty: Option<Type>,
}

#[derive(Default)]
pub struct Suggestions {
    /// What needs no qualifier, apart from variables.
    pub plain: Vec<Suggestion>,
    /// What may follow `name::`, by that name.
    pub qualified: FxHashMap<String, Vec<Suggestion>>,
    /// What may follow the dot of [`Goal::Members`], in any instance.
    pub members: Vec<Suggestion>,
}

impl Suggestion {
    fn declared(name: &ast::Name, symbol: Symbol) -> Suggestion {
        Suggestion { definition: Some(name.span), ..Suggestion::built_in(&name.text, symbol) }
    }

    fn built_in(name: &str, symbol: Symbol) -> Suggestion {
        Suggestion { name: name.to_owned(), symbol, definition: None, ty: None }
    }
}

impl Checker<'_> {
    pub(super) fn suggestions(&mut self, occurrences: &[Occurrence]) -> Suggestions {
        let mut all = Suggestions::default();
        let mut library = self.items_of(self.items.library(), &mut all);
        library.extend(Builtin::NAMES.map(|name| Suggestion::built_in(name, Symbol::Function)));
        for (&name, module) in &self.items.module(ModuleId::ROOT).imports {
            let items = module.map(|module| self.items_of(module, &mut all));
            all.qualified.insert(name.to_owned(), items.unwrap_or_default());
            all.plain.push(Suggestion::built_in(name, Symbol::Module));
        }
        let own = self.items_of(ModuleId::ROOT, &mut all);
        all.plain.extend(own.into_iter().chain(library.clone()));
        all.plain.extend(PRIMITIVES.map(|(name, _)| Suggestion::built_in(name, Symbol::Type)));
        all.plain.push(Suggestion::built_in("std", Symbol::Module));
        all.qualified.insert("std".to_owned(), library);
        let file = self.items.start.file;
        let members =
            occurrences.iter().filter(|it| it.symbol == Symbol::Member && it.span.file == file);
        let goal = self.goal;
        for ty in members.filter(|it| goal == Goal::Members(it.span.start)).filter_map(|it| it.ty) {
            all.members.extend(self.members_of(ty));
        }
        all
    }

    /// The items of a module that the root may use. The variants of its enums are added to `all`.
    fn items_of(&self, module: ModuleId, all: &mut Suggestions) -> Vec<Suggestion> {
        let is_offered = |owner, public| owner == module && (public || owner == ModuleId::ROOT);
        let mut found = Vec::new();
        for item in self.items.functions.iter().filter(|it| is_offered(it.module, it.public)) {
            found.push(Suggestion::declared(&item.syntax.name, Symbol::Function));
        }
        for item in self.items.constants.iter().filter(|it| is_offered(it.module, it.public)) {
            found.push(Suggestion::declared(&item.syntax.name, Symbol::Constant));
        }
        for item in self.items.types.iter().filter(|it| is_offered(it.module, it.public)) {
            found.push(Suggestion::declared(item.syntax.name(), Symbol::Type));
            if let TypeSyntax::Enum(syntax) = item.syntax {
                let variants = syntax.variants.iter();
                let variants = variants.map(|it| Suggestion::declared(&it.name, Symbol::Variant));
                all.qualified.insert(syntax.name.text.clone(), variants.collect());
            }
        }
        found
    }

    fn members_of(&mut self, ty: Type) -> Vec<Suggestion> {
        let mut found = Vec::new();
        if let Some(TypeSyntax::Struct(syntax)) = self.type_syntax(ty) {
            for (written, field) in syntax.fields.iter().zip(self.types.fields(ty)) {
                let suggestion = Suggestion::declared(&written.name, Symbol::Field);
                found.push(Suggestion { ty: Some(field.ty), ..suggestion });
            }
        }
        for function in self.method_functions(ty) {
            let name = &self.items.functions[function].syntax.name;
            found.push(Suggestion::declared(name, Symbol::Function));
        }
        found
    }
}
