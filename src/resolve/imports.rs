//! The names that `import` lines add to a module.
//!
//! An item that is imported by name joins the namespace as if it were declared there, except that
//! no other module can reach it that way.

use super::index::Symbol;
use super::{Context, Items, ModuleId, Resolver, errors};
use crate::diagnostic::{Diagnostic, closest};
use crate::source::Span;
use crate::syntax::ast::{self, Imported};

/// An `import` line.
#[derive(Clone, Copy)]
pub struct Import<'a> {
    pub syntax: &'a ast::Import,
    /// `None` if the module did not load.
    pub target: Option<ModuleId>,
}

impl<'a> Import<'a> {
    /// The name that the module gets.
    fn name(self) -> Option<&'a ast::Name> {
        match &self.syntax.names {
            Imported::Module => Some(&self.syntax.path.name),
            Imported::Renamed(name) => Some(name),
            Imported::Items(_) => None,
        }
    }

    fn items(self) -> &'a [ast::Name] {
        if let Imported::Items(names) = &self.syntax.names { names } else { &[] }
    }
}

/// The items of one name that a module offers.
struct Offer {
    ty: Option<usize>,
    constant: Option<usize>,
    functions: Vec<usize>,
}

impl<'a> Items<'a> {
    /// Adds the names of every import of `user`, once all modules have their declarations.
    pub(super) fn add_imports(&mut self, user: ModuleId, errors: &mut Vec<Diagnostic>) {
        for import in self.module(user).import_lines.clone() {
            errors.extend(import.name().and_then(|name| self.name_module(user, name, import)));
            for name in import.items() {
                errors.extend(self.import_item(user, name, import).err().flatten());
            }
        }
    }

    fn name_module(
        &mut self,
        user: ModuleId,
        name: &'a ast::Name,
        import: Import,
    ) -> Option<Diagnostic> {
        let earlier = self.module_mut(user).imports.insert(&name.text, import.target)?;
        let first = self.import_named(user, &name.text)?.name()?;
        let error = errors::duplicate("import", name, first.span).hint(errors::RENAME_IMPORT);
        (earlier != import.target).then_some(error)
    }

    fn import_named(&self, user: ModuleId, name: &str) -> Option<Import<'a>> {
        let mut lines = self.module(user).import_lines.iter().copied();
        lines.find(|import| import.name().is_some_and(|own| own.text == name))
    }

    fn offer(&self, owner: ModuleId, user: ModuleId, name: &str) -> Offer {
        Offer {
            ty: self.find_type(&[owner], user, name),
            constant: self.visible_constant(owner, user, name),
            functions: self.visible_functions(owner, user, name),
        }
    }

    /// Fails without an error where an earlier one is the cause.
    fn import_item(
        &mut self,
        user: ModuleId,
        name: &'a ast::Name,
        import: Import,
    ) -> Result<(), Option<Diagnostic>> {
        let text = name.text.as_str();
        let Some(owner) = import.target.filter(|&owner| self.offers(owner, user, text)) else {
            // Marking the name as broken keeps each use of it from being another error.
            self.module_mut(user).broken.insert(text);
            let owner = import.target.filter(|&owner| !self.did_not_parse(&[owner], text));
            return Err(owner.map(|owner| self.not_offered(owner, user, name, import)));
        };
        let (offer, own) = (self.offer(owner, user, text), self.offer(user, user, text));
        let other_type = own.ty.filter(|&ty| offer.ty.is_some_and(|new| new != ty));
        let is_value = offer.constant.is_some() || !offer.functions.is_empty();
        let other_constant = own.constant.filter(|&it| is_value && offer.constant != Some(it));
        let other_function = own.functions.first().filter(|_| offer.constant.is_some());
        let other = (other_type.map(|ty| self.types[ty].syntax.name()))
            .or(other_constant.map(|constant| &self.constants[constant].syntax.name))
            .or(other_function.map(|&function| &self.functions[function].syntax.name));
        if let Some(other) = other {
            return Err(Some(errors::import_clash(name, self.origin_in(user, other), false)));
        }
        let namespace = self.module_mut(user);
        namespace.types.extend(offer.ty.map(|ty| (text, ty)));
        namespace.constants.extend(offer.constant.map(|constant| (text, constant)));
        for function in offer.functions.into_iter().filter(|it| !own.functions.contains(it)) {
            namespace.functions.entry(text).or_default().push(function);
        }
        Ok(())
    }

    fn not_offered(
        &self,
        owner: ModuleId,
        user: ModuleId,
        name: &ast::Name,
        import: Import,
    ) -> Diagnostic {
        let is_users = !self.module(owner).is_library;
        let private = is_users.then(|| self.privacy_error(&[owner], user, name)).flatten();
        private.unwrap_or_else(|| {
            let types = self.module(owner).types.keys().copied();
            let known = types.filter(|ty| self.offers(owner, user, ty));
            let similar = closest(&name.text, known.chain(self.value_names(owner, user)));
            errors::unknown_item(&import.syntax.path, name, similar)
        })
    }

    /// Where `user` got a declared name from: an import, or else the declaration itself.
    fn origin_in(&self, user: ModuleId, declared: &ast::Name) -> Span {
        let owner = Some(self.module_at(declared.span));
        let lines = self.module(user).import_lines.iter().filter(|import| import.target == owner);
        let mut names = lines.flat_map(|import| import.items());
        names.find(|name| name.text == declared.text).unwrap_or(declared).span
    }

    /// Whether `user` has an import of `module`, in any form.
    pub fn is_imported_by(&self, module: ModuleId, user: ModuleId) -> bool {
        self.module(user).import_lines.iter().any(|import| import.target == Some(module))
    }

    /// Advice for a name that an import of `user` comes near to: a module that it renames or only
    /// takes items from, or an item that it leaves out.
    pub fn import_advice(&self, user: ModuleId, name: &str) -> Option<String> {
        self.module(user).import_lines.iter().find_map(|&Import { syntax, target }| {
            let is_module = syntax.path.name.text == name;
            let is_item = target.is_some_and(|owner| self.offers(owner, user, name));
            match &syntax.names {
                Imported::Renamed(new) if is_module => Some(errors::renamed_module(new)),
                Imported::Items(_) if is_module => Some(errors::unnamed_module(&syntax.path)),
                Imported::Items(listed) if is_item && listed.iter().all(|it| it.text != name) => {
                    Some(errors::unlisted_item(&syntax.path, name))
                }
                _ => None,
            }
        })
    }
}

impl Resolver<'_> {
    /// Tells editors what each name in an import means, and reports a function that no call could
    /// tell from another. The signatures must be resolved.
    pub(super) fn imports(&mut self, user: ModuleId) {
        self.context = Context { module: user, type_parameters: &[] };
        for &import in &self.items.module(user).import_lines {
            if let Imported::Renamed(name) = &import.syntax.names {
                self.record_module(name);
            }
            match import.target {
                Some(owner) => import.items().iter().for_each(|it| self.imported_item(owner, it)),
                None => self.names.is_broken |= !import.items().is_empty(),
            }
        }
    }

    fn imported_item(&mut self, owner: ModuleId, name: &ast::Name) {
        let (items, user) = (self.items, self.context.module);
        self.names.is_broken |= items.did_not_parse(&[owner], &name.text);
        let offer = items.offer(owner, user, &name.text);
        if let Some(ty) = offer.ty {
            self.record(name.span, items.types[ty].syntax.name().span, Symbol::Type);
        }
        if let Some(constant) = offer.constant {
            self.record(name.span, items.constants[constant].syntax.name.span, Symbol::Constant);
        }
        let in_scope = items.visible_functions(user, user, &name.text);
        for function in offer.functions.into_iter().filter(|it| in_scope.contains(it)) {
            self.record(name.span, items.functions[function].syntax.name.span, Symbol::Function);
            let earlier = in_scope.iter().take_while(|&&other| other != function);
            let mut others = earlier.map(|&other| &items.functions[other]);
            let signature = items.signature(function);
            if let Some(twin) =
                others.find(|it| it.module != owner && it.written().is_like(signature))
            {
                let first = items.origin_in(user, &twin.syntax.name);
                self.report(errors::import_clash(name, first, true));
            }
        }
    }

    /// Notes a mention of a module, if `as` gave it that name.
    pub(super) fn record_module(&mut self, name: &ast::Name) {
        let import = self
            .items
            .is_for_editor
            .then(|| self.items.import_named(self.context.module, &name.text));
        if let Some(Imported::Renamed(declared)) = import.flatten().map(|it| &it.syntax.names) {
            self.record(name.span, declared.span, Symbol::Module);
        }
    }
}
