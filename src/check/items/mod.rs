//! What each module declares, and how a path finds it.

mod foreign;
mod nominal;
mod signature;
mod template;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use foreign::Foreign;
pub use signature::{Parameter, Signature};
pub use template::{Constructor, PRIMITIVES, Template, TypeScope, primitive};

use super::checker::Checker;
use super::operators::Host;
use super::tree::ConstantId;
use super::{Module, errors};
use crate::diagnostic::{Diagnostic, closest};
use crate::source::{FileId, Span};
use crate::syntax::ast;

/// One of the user's files, an imported module of the library, or all of `std` that needs no import.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleId(usize);

impl ModuleId {
    pub const ROOT: ModuleId = ModuleId(0);
}

/// The names of one module. Each maps to a position in the matching list of [`Items`].
pub struct Namespace<'a> {
    pub name: &'a str,
    /// The library may call the runtime, and is checked only as far as it is used.
    pub is_library: bool,
    pub functions: FxHashMap<&'a str, Vec<usize>>,
    pub types: FxHashMap<&'a str, usize>,
    pub constants: FxHashMap<&'a str, usize>,
    /// `None` for a module that did not load.
    pub imports: FxHashMap<&'a str, Option<ModuleId>>,
    /// The declarations that did not parse.
    pub broken: FxHashSet<&'a str>,
}

/// A declaration, with what has been worked out about it so far.
pub struct Item<Syntax, Resolved> {
    pub syntax: Syntax,
    pub module: ModuleId,
    pub public: bool,
    pub resolved: Resolved,
}

#[derive(Clone, Copy)]
pub enum TypeSyntax<'a> {
    Struct(&'a ast::Struct),
    Enum(&'a ast::Enum),
    Alias(&'a ast::Alias),
}

impl<'a> TypeSyntax<'a> {
    pub fn name(self) -> &'a ast::Name {
        match self {
            TypeSyntax::Struct(syntax) => &syntax.name,
            TypeSyntax::Enum(syntax) => &syntax.name,
            TypeSyntax::Alias(syntax) => &syntax.name,
        }
    }

    pub fn parameters(self) -> &'a [ast::Name] {
        match self {
            TypeSyntax::Struct(syntax) => &syntax.type_parameters,
            TypeSyntax::Enum(syntax) => &syntax.type_parameters,
            TypeSyntax::Alias(syntax) => &syntax.type_parameters,
        }
    }
}

pub struct Items<'a> {
    /// The modules that were loaded, then `std`.
    modules: Vec<Namespace<'a>>,
    pub functions: Vec<Item<&'a ast::Function, Option<Rc<Signature>>>>,
    pub types: Vec<Item<TypeSyntax<'a>, nominal::Resolution>>,
    pub constants: Vec<Item<&'a ast::Const, Option<ConstantId>>>,
    pub tests: Vec<(ModuleId, &'a ast::Test)>,
    /// An empty span at the start of the root module.
    pub start: Span,
    files: FxHashMap<FileId, (ModuleId, &'a ast::Module)>,
    nominals: nominal::Nominals,
}

impl<'a> Items<'a> {
    pub fn collect(
        modules: &'a [Module],
        library: &'a [ast::Module],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Items<'a> {
        let (functions, types, constants, tests, files, nominals) = Default::default();
        let start = Span { file: modules[0].ast.file, start: 0, end: 0 };
        let mut items = Items {
            modules: Vec::new(),
            functions,
            types,
            constants,
            tests,
            start,
            files,
            nominals,
        };
        for module in modules {
            let id = items.add_module(&module.name, module.is_library);
            items.add_imports(id, module, diagnostics);
            items.add_file(id, &module.ast, diagnostics);
        }
        let id = items.add_module("std", true);
        for file in library {
            items.add_file(id, file, diagnostics);
        }
        items
    }

    fn add_module(&mut self, name: &'a str, is_library: bool) -> ModuleId {
        let (functions, types, constants, imports, broken) = Default::default();
        let namespace =
            Namespace { name, is_library, functions, types, constants, imports, broken };
        self.modules.push(namespace);
        ModuleId(self.modules.len() - 1)
    }

    fn add_imports(&mut self, id: ModuleId, module: &'a Module, errors: &mut Vec<Diagnostic>) {
        let mut places = FxHashMap::default();
        for (import, &target) in module.ast.imports.iter().zip(&module.imports) {
            let (name, target) = (&import.path.name, target.map(ModuleId));
            let earlier = self.modules[id.0].imports.insert(&name.text, target);
            let first = *places.entry(&name.text).or_insert(name.span);
            if earlier.is_some_and(|earlier| earlier != target) {
                errors.push(errors::duplicate("import", name, first));
            }
        }
    }

    fn add_file(&mut self, module: ModuleId, file: &'a ast::Module, errors: &mut Vec<Diagnostic>) {
        self.files.insert(file.file, (module, file));
        for item in &file.items {
            errors.extend(self.add_item(module, item));
        }
    }

    fn add_item(&mut self, module: ModuleId, item: &'a ast::Item) -> Option<Diagnostic> {
        let (namespace, public) = (&mut self.modules[module.0], item.public);
        let syntax = match &item.kind {
            ast::ItemKind::Struct(syntax) => TypeSyntax::Struct(syntax),
            ast::ItemKind::Enum(syntax) => TypeSyntax::Enum(syntax),
            ast::ItemKind::Alias(syntax) => TypeSyntax::Alias(syntax),
            ast::ItemKind::Function(syntax) => {
                let public = public || syntax.linkage == ast::Linkage::Export;
                let overloads = namespace.functions.entry(&syntax.name.text).or_default();
                overloads.push(self.functions.len());
                self.functions.push(Item { syntax, module, public, resolved: None });
                return None;
            }
            ast::ItemKind::Const(syntax) => {
                let next = self.constants.len();
                let first = *namespace.constants.entry(&syntax.name.text).or_insert(next);
                self.constants.push(Item { syntax, module, public, resolved: None });
                let place = self.constants[first].syntax.name.span;
                return (first != next).then(|| errors::duplicate("constant", &syntax.name, place));
            }
            ast::ItemKind::Test(syntax) => {
                self.tests.push((module, syntax));
                return None;
            }
            ast::ItemKind::Error(name) => {
                namespace.broken.insert(&name.text);
                return None;
            }
        };
        let next = self.types.len();
        let first = *namespace.types.entry(&syntax.name().text).or_insert(next);
        self.types.push(Item { syntax, module, public, resolved: Default::default() });
        let place = self.types[first].syntax.name().span;
        (first != next).then(|| errors::duplicate("type", syntax.name(), place))
    }

    pub fn module(&self, id: ModuleId) -> &Namespace<'a> {
        &self.modules[id.0]
    }

    pub fn library(&self) -> ModuleId {
        ModuleId(self.modules.len() - 1)
    }

    pub fn is_library(&self, span: Span) -> bool {
        self.module(self.module_at(span)).is_library
    }

    /// Whether code in `user` may name the items of `owner` that are not `pub`.
    fn sees_all(&self, owner: ModuleId, user: ModuleId) -> bool {
        owner == user || (self.module(owner).is_library && self.module(user).is_library)
    }

    pub fn file_at(&self, span: Span) -> &'a ast::Module {
        self.files[&span.file].1
    }

    pub fn module_at(&self, span: Span) -> ModuleId {
        self.files[&span.file].0
    }

    pub fn root_tests(&self) -> impl Iterator<Item = (usize, &'a ast::Test)> {
        let tests = self.tests.iter().enumerate();
        tests.filter(|(_, test)| test.0 == ModuleId::ROOT).map(|(index, test)| (index, test.1))
    }

    /// The type of this name in `owner`, if code in `user` may name it.
    pub fn visible_type(&self, owner: ModuleId, user: ModuleId, name: &str) -> Option<usize> {
        let found = *self.module(owner).types.get(name)?;
        (self.sees_all(owner, user) || self.types[found].public).then_some(found)
    }

    pub fn visible_constant(&self, owner: ModuleId, user: ModuleId, name: &str) -> Option<usize> {
        let found = *self.module(owner).constants.get(name)?;
        (self.sees_all(owner, user) || self.constants[found].public).then_some(found)
    }

    pub fn visible_functions(&self, owner: ModuleId, user: ModuleId, name: &str) -> Vec<usize> {
        let all = self.module(owner).functions.get(name).into_iter().flatten().copied();
        all.filter(|&found| self.sees_all(owner, user) || self.functions[found].public).collect()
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

    fn offers(&self, owner: ModuleId, user: ModuleId, name: &str) -> bool {
        self.visible_type(owner, user, name).is_some()
            || self.visible_constant(owner, user, name).is_some()
            || !self.visible_functions(owner, user, name).is_empty()
    }

    /// Where `owner` declares something of this name, public or not.
    pub fn declaration_of(&self, owner: ModuleId, name: &str) -> Option<Span> {
        let namespace = self.module(owner);
        let function = namespace.functions.get(name).map(|all| &self.functions[all[0]].syntax.name);
        let constant = namespace.constants.get(name).map(|&at| &self.constants[at].syntax.name);
        let ty = namespace.types.get(name).map(|&at| self.types[at].syntax.name());
        function.or(constant).or(ty).map(|name| name.span)
    }

    /// The module that `qualifiers` name in `from`. The inner `None` is one that did not load.
    pub fn find_module(
        &self,
        from: ModuleId,
        qualifiers: &[ast::Name],
    ) -> Option<Option<ModuleId>> {
        let (last, folders) = qualifiers.split_last()?;
        let Some(&found) = self.module(from).imports.get(last.text.as_str()) else {
            return (folders.is_empty() && last.text == "std").then(|| Some(self.library()));
        };
        let spells_path = |module: ModuleId| {
            let mut parts = self.module(module).name.rsplit('.').skip(1);
            folders.iter().rev().all(|folder| parts.next() == Some(&folder.text))
        };
        found.is_none_or(spells_path).then_some(found)
    }
}

impl Checker<'_> {
    /// The modules in which a path with these qualifiers looks for its name, in order. `None` after
    /// an error.
    pub fn searched_modules(
        &mut self,
        from: ModuleId,
        qualifiers: &[ast::Name],
    ) -> Option<Vec<ModuleId>> {
        let library = self.items.library();
        let Some(last) = qualifiers.last() else {
            return Some(if from == library { vec![library] } else { vec![from, library] });
        };
        let namespace = self.items.module(from);
        match self.items.find_module(from, qualifiers) {
            Some(Some(module)) => return Some(vec![module]),
            None if !namespace.broken.contains(last.text.as_str()) => {
                let known = namespace.imports.keys().chain(namespace.types.keys()).copied();
                let imported = self.items.imported_path(from, &last.text);
                let similar = imported.as_deref().or(closest(&last.text, known.chain(["std"])));
                self.report(errors::unknown_module(qualifiers, similar));
            }
            _ => self.is_broken = true,
        }
        None
    }

    /// Deals with a name that was not found, if it is private or an earlier error explains it.
    pub fn explain_missing(
        &mut self,
        from: ModuleId,
        searched: &[ModuleId],
        name: &ast::Name,
    ) -> bool {
        let text = name.text.as_str();
        let is_broken = |&module: &ModuleId| self.items.module(module).broken.contains(text);
        if text.is_empty() || searched.iter().any(is_broken) {
            self.is_broken = true;
            return true;
        }
        let library = self.items.library();
        // The helpers of `std` are mentioned only to someone who asks for them by `std::name`.
        let is_named = |module| module != from && (module != library || searched.len() == 1);
        let mut others = searched.iter().filter(|&&module| is_named(module));
        let private = others.find_map(|&module| {
            self.items
                .declaration_of(module, text)
                .filter(|_| !self.items.offers(module, from, text))
        });
        if let Some(declaration) = private {
            self.report(errors::private(name, declaration));
        }
        private.is_some()
    }

    /// Reports each name that repeats an earlier one.
    pub fn check_distinct<'n>(&mut self, what: &str, names: impl Iterator<Item = &'n ast::Name>) {
        let mut seen = FxHashMap::default();
        for name in names.filter(|name| name.text != "_" && !name.text.is_empty()) {
            if let Some(first) = seen.insert(&name.text, name.span) {
                self.report(errors::duplicate(what, name, first));
            }
        }
    }
}
