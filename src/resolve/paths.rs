//! Resolves a path such as `shapes::area` to an item, or reports why there is none.

use rustc_hash::FxHashMap;

use super::index::Symbol;
use super::items::Item;
use super::lookup::BUILTINS;
use super::names::{StructLiteral, address};
use super::{
    Builtin, Items, Meaning, ModuleId, Overloads, Resolver, TypeSyntax, errors, primitive,
};
use crate::diagnostic::{Diagnostic, closest};
use crate::library;
use crate::source::Span;
use crate::syntax::ast;

impl Items<'_> {
    /// The item that `path` names, with the errors if it names none. The checker asks this of a
    /// name that looked like a variable or a variant until the types showed otherwise.
    pub fn resolve_item(&self, path: &ast::Path, is_called: bool) -> (Meaning, Vec<Diagnostic>) {
        let mut resolver = Resolver::new(self, path.span(), &[]);
        let meaning = resolver.item(path, is_called);
        (meaning, resolver.names.mistakes.into_values().flat_map(|it| it.errors).collect())
    }
}

impl<'a> Resolver<'a> {
    /// The meaning of a path that is no variable.
    pub(super) fn item(&mut self, path: &ast::Path, is_called: bool) -> Meaning {
        if let ([qualifier], true) = (&path.qualifiers[..], self.items.is_library(self.owner)) {
            match qualifier.text.as_str() {
                "runtime" => return Meaning::Runtime,
                "intrinsic" => return Meaning::Intrinsic,
                _ => {}
            }
        }
        if let Some(meaning) = self.variant_named(path) {
            return meaning;
        }
        let Some(searched) = self.searched_modules(&path.qualifiers) else {
            return Meaning::Invalid;
        };
        self.items.value_named(&searched, self.context.module, &path.name.text).unwrap_or_else(
            || {
                self.report_unknown_name(&searched, path, is_called);
                Meaning::Invalid
            },
        )
    }

    /// The modules in which a path with these qualifiers looks for its name, in order. `None` after
    /// an error.
    pub(super) fn searched_modules(&mut self, qualifiers: &[ast::Name]) -> Option<Vec<ModuleId>> {
        let from = self.context.module;
        let Some(last) = qualifiers.last() else { return Some(self.items.modules_in_scope(from)) };
        let namespace = self.items.module(from);
        match self.items.find_module(from, qualifiers) {
            Some(Some(module)) => {
                self.record_module(last);
                return Some(vec![module]);
            }
            None if !namespace.broken.contains(last.text.as_str()) => {
                let known = namespace.imports.keys().chain(namespace.types.keys()).copied();
                let imported = self.items.imported_path(from, &last.text);
                let similar = imported.as_deref().or(closest(&last.text, known.chain(["std"])));
                let advice = (self.items.import_advice(from, &last.text))
                    .or_else(|| primitive(&last.text).map(|_| errors::type_as_module(last)));
                self.report(errors::unknown_module(qualifiers, similar, advice));
            }
            _ => self.names.is_broken = true,
        }
        None
    }

    /// Deals with a name that was not found, if it is private or an earlier error explains it.
    pub(super) fn explain_missing(&mut self, searched: &[ModuleId], name: &ast::Name) -> bool {
        if self.items.did_not_parse(searched, &name.text) {
            self.names.is_broken = true;
            return true;
        }
        let error = self.items.privacy_error(searched, self.context.module, name);
        error.map(|error| self.report(error)).is_some()
    }

    /// The meaning of `Enum::Variant`, if the qualifiers name a type.
    fn variant_named(&mut self, path: &ast::Path) -> Option<Meaning> {
        let (last, modules) = path.qualifiers.split_last()?;
        if self.items.find_module(self.context.module, &path.qualifiers).is_some() {
            return None;
        }
        let Some(searched) = self.searched_modules(modules) else { return Some(Meaning::Invalid) };
        let Some(named) = self.find_type(&searched, last) else {
            return self.explain_missing(&searched, last).then_some(Meaning::Invalid);
        };
        let declaration = self.items.underlying(named);
        let TypeSyntax::Enum(syntax) = self.items.types[declaration].syntax else {
            self.report(errors::not_an_enum(last, &path.name));
            return Some(Meaning::Invalid);
        };
        let names = || syntax.variants.iter().map(|variant| variant.name.text.as_str());
        let Some(variant) = names().position(|name| name == path.name.text) else {
            if !self.explain_missing(&[], &path.name) {
                let similar = closest(&path.name.text, names());
                self.report(errors::unknown_variant(&syntax.name.text, &path.name, similar));
            }
            return Some(Meaning::Invalid);
        };
        self.record(path.name.span, syntax.variants[variant].name.span, Symbol::Variant);
        let builtin = Some(Builtin::Variant { declaration, variant, named });
        Some(Meaning::Callable(Overloads { modules: Vec::new(), builtin }))
    }

    fn report_unknown_name(&mut self, searched: &[ModuleId], path: &ast::Path, is_called: bool) {
        let name = &path.name;
        if self.explain_missing(searched, name) || self.may_be_declared(name) {
            return;
        }
        if let Some(found) = self.items.find_type(searched, self.context.module, &name.text) {
            let is_enum = matches!(self.items.types[found].syntax, TypeSyntax::Enum(_));
            return self.report(errors::type_as_value(name, is_enum));
        }
        if self.items.c_type_named(path, self.context.module).is_some() {
            return self.report(errors::c_type_as_value(name));
        }
        if let Some(module) = path.qualifiers.last().filter(|_| searched != [self.items.library()])
        {
            let hint = self.member_hint(searched[0], &module.text, &name.text);
            return self.report(errors::not_in_module(module, name, is_called).maybe_hint(hint));
        }
        let hint = self.name_hint(searched, &name.text);
        // A word such as `name` is more likely a variable than a function of some module.
        let is_item = is_called
            || library::module(&[&name.text]).is_some()
            || self.items.import_advice(self.context.module, &name.text).is_some();
        let import = self.import_hint(searched, &name.text).filter(|_| is_item);
        self.report(errors::unknown_name(name, is_called).maybe_hint(hint).maybe_hint(import));
    }

    /// What may be meant by `module::name`, where the module is `owner` and lacks the name.
    fn member_hint(&self, owner: ModuleId, module: &str, name: &str) -> Option<String> {
        if !self.items.may_suggest(0) {
            return None;
        }
        let from = self.context.module;
        if self.items.value_named(&[self.items.library()], from, name).is_some() {
            return Some(errors::needs_no_module(module, name));
        }
        let known = self.items.value_names(owner, from);
        let usual = errors::member_habit(name).filter(|meant| known.contains(meant));
        usual.or_else(|| closest(name, known)).map(errors::did_you_mean)
    }

    /// Advice to change an import, or to add one of the library, unless an import has this name.
    pub(super) fn import_hint(&self, searched: &[ModuleId], name: &str) -> Option<String> {
        let from = self.context.module;
        if let Some(advice) = self.items.import_advice(from, name).filter(|_| searched[0] == from) {
            return Some(advice);
        }
        let is_imported = self.items.module(from).imports.contains_key(name)
            || self.items.imported_path(from, name).is_some();
        let is_wanted = searched.contains(&self.items.library()) && !is_imported;
        (is_wanted && self.items.may_suggest(0)).then(|| errors::import_hint(name))?
    }

    /// Whether a statement that did not parse may have declared `name`.
    pub(super) fn may_be_declared(&self, name: &ast::Name) -> bool {
        self.has_syntax_error && self.items.file_at(name.span).unread_names.contains(&name.text)
    }

    pub(super) fn name_hint(&self, searched: &[ModuleId], name: &str) -> Option<String> {
        if !self.items.may_suggest(self.names.bindings.len()) {
            return None;
        }
        let from = self.context.module;
        if self.scopes.closures_being_named.contains(&name) {
            return Some(errors::NO_RECURSIVE_CLOSURE.into());
        }
        let in_scope = |&(at, item): &(usize, &Item<TypeSyntax, _>)| {
            self.items.module(from).types.get(&*item.syntax.name().text) == Some(&at)
        };
        let own_types = self.items.types.iter().enumerate().filter(in_scope).map(|(_, item)| item);
        let mut enums = own_types.filter_map(|item| match item.syntax {
            TypeSyntax::Enum(syntax) => Some(syntax),
            _ => None,
        });
        if let Some(owner) = enums.find(|it| it.variants.iter().any(|it| it.name.text == name)) {
            return Some(errors::did_you_mean(&format!("{}::{name}", owner.name.text)));
        }
        if let Some(path) = self.items.imported_path(from, name) {
            return Some(errors::did_you_mean(&path));
        }
        if name == "std" || self.items.module(from).imports.contains_key(name) {
            return Some(errors::module_as_value(name));
        }
        let items = searched.iter().flat_map(|&owner| self.items.value_names(owner, from));
        let known = items.chain(self.scopes.names()).chain(BUILTINS);
        errors::name_habit(name).or_else(|| closest(name, known).map(errors::did_you_mean))
    }

    pub(super) fn struct_literal(
        &mut self,
        path: &ast::Path,
        fields: &'a [(ast::Name, ast::Expr)],
    ) {
        let Some(searched) = self.searched_modules(&path.qualifiers) else { return };
        let Some(named) = self.find_type(&searched, &path.name) else {
            return self.report_unknown_type(&searched, &path.name);
        };
        let declaration = self.items.underlying(named);
        let TypeSyntax::Struct(syntax) = self.items.types[declaration].syntax else {
            return self.report(errors::not_a_struct(&path.name));
        };
        let is_outside =
            !self.items.sees_all(self.items.types[declaration].module, self.context.module);
        if let Some(hidden) = syntax.fields.iter().find(|field| is_outside && field.is_private) {
            return self.report(errors::private_literal(&path.name, &hidden.name));
        }
        if let Some(positions) = self.field_positions(syntax, fields, path.name.span) {
            self.names
                .literals
                .insert(address(path), StructLiteral { named, declaration, positions });
        }
    }

    /// The position of each written field, if they are the struct's and the rest have defaults.
    fn field_positions(
        &mut self,
        syntax: &ast::Struct,
        written: &'a [(ast::Name, ast::Expr)],
        span: Span,
    ) -> Option<Vec<usize>> {
        let names = || syntax.fields.iter().map(|field| field.name.text.as_str());
        let mut missing: FxHashMap<_, _> = names().zip(0..).collect();
        self.check_distinct("field", written.iter().map(|(name, _)| name));
        let mut positions = Vec::new();
        for (name, _) in written {
            if let Some(at) = missing.remove(name.text.as_str()) {
                self.record(name.span, syntax.fields[at].name.span, Symbol::Field);
                positions.push(at);
            } else if name.text == "_" || !names().any(|known| known == name.text) {
                let similar = closest(&name.text, names());
                self.report(errors::unknown_field(&syntax.name.text, name, similar));
            }
        }
        if positions.len() < written.len() {
            return None;
        }
        missing.retain(|_, &mut at| syntax.fields[at].default.is_none());
        if !missing.is_empty() {
            let missing: Vec<_> = names().filter(|name| missing.contains_key(name)).collect();
            self.report(errors::missing_fields(&syntax.name.text, &missing, span));
            return None;
        }
        Some(positions)
    }
}
