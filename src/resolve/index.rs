//! What every name means, and which names could stand in the root module, for editors.

use rustc_hash::FxHashMap;

use super::lookup::BUILTINS;
use super::template::primitives;
use super::{Items, ModuleId, Resolver, TypeSyntax};
use crate::source::Span;
use crate::syntax::ast;
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    /// At its declaration, `scope_end` is the offset up to which it is visible.
    Variable {
        scope_end: u32,
    },
    Function,
    Constant,
    Type,
    Field,
    Variant,
    Module,
    /// Of a loop.
    Label,
    /// What follows a dot, be it known or not.
    Member,
}

/// A name in the user's files. Generic code has one for each of its instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Occurrence {
    pub span: Span,
    /// The name in the declaration. At the declaration itself, that is `span`.
    pub definition: Span,
    pub symbol: Symbol,
    /// For a function its result, and for a [`Symbol::Member`] the receiver's type.
    pub ty: Option<Type>,
}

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
    /// What may follow the dot that was asked about, in any instance. The checker fills this in.
    pub members: Vec<Suggestion>,
}

impl Suggestion {
    pub fn declared(name: &ast::Name, symbol: Symbol) -> Suggestion {
        Suggestion { definition: Some(name.span), ..Suggestion::built_in(&name.text, symbol) }
    }

    fn built_in(name: &str, symbol: Symbol) -> Suggestion {
        Suggestion { name: name.to_owned(), symbol, definition: None, ty: None }
    }
}

impl Resolver<'_> {
    pub(super) fn record(&mut self, span: Span, definition: Span, symbol: Symbol) {
        if self.items.is_for_editor && !self.items.is_library(span) {
            self.names.occurrences.push(Occurrence { span, definition, symbol, ty: None });
        }
    }

    pub(super) fn record_definition(&mut self, name: &ast::Name, symbol: Symbol) {
        self.record(name.span, name.span, symbol);
    }
}

impl Items<'_> {
    pub fn suggestions(&self) -> Suggestions {
        let mut all = Suggestions::default();
        let mut library = self.items_of(self.library(), &mut all);
        library.extend(BUILTINS.map(|name| Suggestion::built_in(name, Symbol::Function)));
        for (&name, module) in &self.module(ModuleId::ROOT).imports {
            let items = module.map(|module| self.items_of(module, &mut all));
            all.qualified.insert(name.to_owned(), items.unwrap_or_default());
            all.plain.push(Suggestion::built_in(name, Symbol::Module));
        }
        let own = self.items_of(ModuleId::ROOT, &mut all);
        all.plain.extend(own.into_iter().chain(library.clone()));
        all.plain.extend(primitives().map(|(name, _)| Suggestion::built_in(name, Symbol::Type)));
        all.plain.push(Suggestion::built_in("std", Symbol::Module));
        all.qualified.insert("std".to_owned(), library);
        let mut c = self.items_of(self.c_module(), &mut all);
        c.extend(["int", "uint", "float", "ptr"].map(|it| Suggestion::built_in(it, Symbol::Type)));
        all.qualified.entry("c".to_owned()).or_insert(c);

        all
    }

    /// The items that the root may find in a module. The variants of its enums are added to `all`.
    fn items_of(&self, module: ModuleId, all: &mut Suggestions) -> Vec<Suggestion> {
        let (user, mut found) = (ModuleId::ROOT, Vec::new());
        let mut names = self.value_names(module, user);
        names.extend(self.module(module).types.keys());
        names.sort_unstable();
        names.dedup();
        for name in names {
            for function in self.visible_functions(module, user, name) {
                found.push(Suggestion::declared(
                    &self.functions[function].syntax.name,
                    Symbol::Function,
                ));
            }
            if let Some(constant) = self.visible_constant(module, user, name) {
                found.push(Suggestion::declared(
                    &self.constants[constant].syntax.name,
                    Symbol::Constant,
                ));
            }
            let Some(ty) = self.find_type(&[module], user, name) else { continue };
            let item = &self.types[ty];
            found.push(Suggestion::declared(item.syntax.name(), Symbol::Type));
            if let TypeSyntax::Enum(syntax) = item.syntax {
                let variants = syntax.variants.iter();
                let variants = variants.map(|it| Suggestion::declared(&it.name, Symbol::Variant));
                all.qualified.insert(syntax.name.text.clone(), variants.collect());
            }
        }
        found
    }
}
