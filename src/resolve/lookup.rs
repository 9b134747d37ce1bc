//! Finds items by name, as far as one module may see those of another.

use super::items::Item;
use super::{Builtin, Constructor, Items, Meaning, ModuleId, Overloads, Template, TypeSyntax};
use super::{errors, primitive};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast;
use crate::types::Type;

/// The functions that the compiler provides itself, apart from casts.
pub const BUILTINS: [&str; 7] =
    ["print", "println", "eprint", "eprintln", "type_name", "Ok", "Err"];

const MAX_NAMES_SEARCHED: usize = 200_000;

impl<'a> Items<'a> {
    /// The modules in which a name without qualifiers is looked for, in order.
    pub fn modules_in_scope(&self, from: ModuleId) -> Vec<ModuleId> {
        if from == self.library() { vec![from] } else { vec![from, self.library()] }
    }

    /// The module that `qualifiers` name in `from`. The inner `None` is one that did not load.
    pub fn find_module(
        &self,
        from: ModuleId,
        qualifiers: &[ast::Name],
    ) -> Option<Option<ModuleId>> {
        let (last, folders) = qualifiers.split_last()?;
        let Some(&found) = self.module(from).imports.get(last.text.as_str()) else {
            return self.implicit_module(from, &last.text).filter(|_| folders.is_empty()).map(Some);
        };
        let spells_path = |module: ModuleId| {
            let mut parts = self.module(module).name.rsplit('.').skip(1);
            folders.iter().rev().all(|folder| parts.next() == Some(&folder.text))
        };
        found.is_none_or(spells_path).then_some(found)
    }

    /// A module that needs no import.
    fn implicit_module(&self, from: ModuleId, name: &str) -> Option<ModuleId> {
        match name {
            "std" => Some(self.library()),
            "c" if !self.module(from).types.contains_key("c") => Some(self.c_module()),
            _ => None,
        }
    }

    /// The declared type that a path names where it is written.
    pub fn type_at(&self, path: &ast::Path) -> Option<usize> {
        let from = self.module_at(path.name.span);
        let searched = match &path.qualifiers[..] {
            [] => self.modules_in_scope(from),
            qualifiers => vec![self.find_module(from, qualifiers)??],
        };
        self.find_type(&searched, from, &path.name.text)
    }

    /// Whether code in `user` may name the items of `owner` that are not `pub`.
    pub fn sees_all(&self, owner: ModuleId, user: ModuleId) -> bool {
        owner == user || (self.module(owner).is_library && self.module(user).is_library)
    }

    /// Whether `user` may name an item in the namespace of `owner`, which may have only imported it.
    fn is_visible<S, W>(&self, item: &Item<S, W>, owner: ModuleId, user: ModuleId) -> bool {
        owner == user || item.module == owner && (item.public || self.sees_all(owner, user))
    }

    /// The first type of this name in the `searched` modules that code in `user` may name.
    pub fn find_type(&self, searched: &[ModuleId], user: ModuleId, name: &str) -> Option<usize> {
        searched.iter().find_map(|&owner| {
            let found = *self.module(owner).types.get(name)?;
            self.is_visible(&self.types[found], owner, user).then_some(found)
        })
    }

    pub fn visible_constant(&self, owner: ModuleId, user: ModuleId, name: &str) -> Option<usize> {
        let found = *self.module(owner).constants.get(name)?;
        self.is_visible(&self.constants[found], owner, user).then_some(found)
    }

    pub fn visible_functions(&self, owner: ModuleId, user: ModuleId, name: &str) -> Vec<usize> {
        let all = self.module(owner).functions.get(name).into_iter().flatten().copied();
        all.filter(|&found| self.is_visible(&self.functions[found], owner, user)).collect()
    }

    /// The constant or the functions that `name` means in the `searched` modules.
    pub fn value_named(
        &self,
        searched: &[ModuleId],
        user: ModuleId,
        name: &str,
    ) -> Option<Meaning> {
        let mut modules = Vec::new();
        for &owner in searched {
            if modules.is_empty() {
                if self.module(owner).broken.contains(name) {
                    return None;
                }
                if let Some(constant) = self.visible_constant(owner, user, name) {
                    return Some(Meaning::Constant(constant));
                }
            }
            let functions = self.visible_functions(owner, user, name);
            modules.extend((!functions.is_empty()).then_some(functions));
        }
        let overloads = Overloads { modules, builtin: self.builtin_named(searched, user, name) };
        (!overloads.is_empty()).then_some(Meaning::Callable(overloads))
    }

    /// The function that a name means where no arguments choose: the only one of the nearest
    /// module. The library's versions for sized numbers or for further arguments do not count.
    pub fn principal(&self, overloads: &Overloads) -> Option<usize> {
        let (&function, others) = overloads.modules.first()?.split_first()?;
        let own = &self.signature(function).parameters;
        let is_version = |&other: &usize| match (&own[..], &self.signature(other).parameters[..]) {
            ([own_first, ..], all @ [first, ..]) => {
                matches!(first.template, Some(Template::Known(ty)) if ty.is_sized())
                    || all.len() > own.len() && first.is_like(own_first)
            }
            _ => false,
        };
        let is_library = self.functions[function].module == self.library();
        others.iter().all(|other| is_library && is_version(other)).then_some(function)
    }

    pub fn builtin_named(
        &self,
        searched: &[ModuleId],
        user: ModuleId,
        name: &str,
    ) -> Option<Builtin> {
        if let Some(alias) = self.find_type(searched, user, name) {
            let Some(&Template::Known(ty)) = self.aliased(alias) else { return None };
            return (ty.is_scalar() || ty == Type::STRING).then_some(Builtin::Cast(ty));
        }
        if !searched.contains(&self.library()) {
            return None;
        }
        Some(match name {
            "print" | "println" | "eprint" | "eprintln" => {
                Builtin::Print { to_error: name.starts_with('e'), ends_line: name.ends_with("ln") }
            }
            "type_name" => Builtin::TypeName,
            "Ok" | "Err" => {
                let (declaration, variant) = (self.known.result, usize::from(name == "Err"));
                Builtin::Variant { declaration, variant, named: declaration }
            }
            _ => Builtin::Cast(primitive(name).filter(|&ty| ty != Type::VOID)?),
        })
    }

    /// The type that `c::int`, `c::uint`, `c::float` or `c::ptr` is in Ferrule, and then in C.
    pub fn c_type_named(&self, path: &ast::Path, module: ModuleId) -> Option<(Type, Type)> {
        let [qualifier] = &path.qualifiers[..] else { return None };
        if qualifier.text != "c" || self.module(module).imports.contains_key("c") {
            return None;
        }
        match path.name.text.as_str() {
            "int" => Some((Type::INT, Type::I32)),
            "uint" => Some((Type::UINT, Type::U32)),
            "float" => Some((Type::FLOAT, Type::F32)),
            "ptr" => Some((Type::C_POINTER, Type::C_POINTER)),
            _ => None,
        }
    }

    /// What a declared type stands for, if it is an alias.
    fn aliased(&self, declaration: usize) -> Option<&Template> {
        let is_alias = matches!(self.types[declaration].syntax, TypeSyntax::Alias(_));
        is_alias.then(|| &self.members(declaration)[0][0])
    }

    /// A declared type in terms of its own parameters.
    pub fn declared_template(&self, declaration: usize, span: Span) -> Template {
        self.aliased(declaration).cloned().unwrap_or_else(|| {
            let count = self.types[declaration].syntax.parameters().len();
            let parameters = (0..count).map(Template::Parameter).collect();
            Template::Compound(Constructor::Nominal(declaration), parameters, span)
        })
    }

    /// The struct or enum that an alias stands for; any other declaration as it is.
    pub(super) fn underlying(&self, declaration: usize) -> usize {
        match self.aliased(declaration) {
            Some(&Template::Compound(Constructor::Nominal(underlying), ..)) => underlying,
            _ => declaration,
        }
    }

    /// The names of the functions and constants of `owner` that code in `user` may use.
    pub fn value_names(&self, owner: ModuleId, user: ModuleId) -> Vec<&'a str> {
        let namespace = self.module(owner);
        let functions = namespace.functions.keys();
        let constants = namespace.constants.keys();
        functions
            .filter(|name| !self.visible_functions(owner, user, name).is_empty())
            .chain(constants.filter(|name| self.visible_constant(owner, user, name).is_some()))
            .copied()
            .collect()
    }

    /// `module::name`, if one of the imports of `user` has a public item of this name.
    pub fn imported_path(&self, user: ModuleId, name: &str) -> Option<String> {
        let imports = self.module(user).imports.iter();
        let owners =
            imports.filter(|(_, owner)| owner.is_some_and(|it| self.offers(it, user, name)));
        owners.map(|(import, _)| format!("{import}::{name}")).min()
    }

    pub(super) fn offers(&self, owner: ModuleId, user: ModuleId, name: &str) -> bool {
        self.find_type(&[owner], user, name).is_some()
            || self.visible_constant(owner, user, name).is_some()
            || !self.visible_functions(owner, user, name).is_empty()
    }

    /// Where `owner` declares something of this name, public or not.
    pub(super) fn declaration_of(&self, owner: ModuleId, name: &str) -> Option<Span> {
        let namespace = self.module(owner);
        let function = namespace.functions.get(name).map(|all| &self.functions[all[0]].syntax.name);
        let constant = namespace.constants.get(name).map(|&at| &self.constants[at].syntax.name);
        let ty = namespace.types.get(name).map(|&at| self.types[at].syntax.name());
        let mut spans = [function, constant, ty].into_iter().flatten().map(|name| name.span);
        spans.find(|&span| self.module_at(span) == owner)
    }

    /// Whether a syntax error, in the name or in a declaration of it, is why it was not found.
    pub fn did_not_parse(&self, searched: &[ModuleId], name: &str) -> bool {
        name.is_empty() || searched.iter().any(|&module| self.module(module).broken.contains(name))
    }

    /// The error for a name that was not found, if that is because it is not `pub`.
    pub fn privacy_error(
        &self,
        searched: &[ModuleId],
        user: ModuleId,
        name: &ast::Name,
    ) -> Option<Diagnostic> {
        // The helpers of `std` are mentioned only to someone who asks for them by `std::name`.
        let is_named = |module| module != user && (module != self.library() || searched.len() == 1);
        let mut others = searched.iter().copied().filter(|&module| is_named(module));
        let declaration = others.find_map(|module| {
            self.declaration_of(module, &name.text)
                .filter(|_| !self.offers(module, user, &name.text))
        });
        declaration.map(|declaration| errors::private(name, declaration))
    }

    /// Whether to search the items, and this many variables, for a similar name. A program with
    /// thousands of errors gets suggestions only for the first.
    pub fn may_suggest(&self, variables: usize) -> bool {
        let count = self.functions.len() + self.types.len() + self.constants.len() + variables;
        self.names_searched.set(self.names_searched.get() + count);
        self.names_searched.get() <= MAX_NAMES_SEARCHED
    }
}
