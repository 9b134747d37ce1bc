//! What each module declares.

use std::cell::{Cell, OnceCell};

use rustc_hash::{FxHashMap, FxHashSet};

use super::imports::Import;
use super::known::{Known, KnownItems};
use super::{Module, Names, Resolver, Signature, Template, errors};
use crate::diagnostic::Diagnostic;
use crate::library;
use crate::rules::RuleSet;
use crate::source::{FileId, SourceMap, Span};
use crate::syntax::{self, ast};

/// One of the user's files, an imported module of the library, or all of `std` that needs no
/// import.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleId(usize);

impl ModuleId {
    pub const ROOT: ModuleId = ModuleId(0);
}

/// The names of one module, with the items that it imports by name. Each maps to a position in the
/// matching list of [`Items`].
#[derive(Default)]
pub struct Namespace<'a> {
    pub name: &'a str,
    /// The library may call the runtime, and is checked only as far as it is used.
    pub is_library: bool,
    pub functions: FxHashMap<&'a str, Vec<usize>>,
    /// The `operator` items. No import names them: they are found through their operands' types.
    pub operators: FxHashMap<ast::Overloaded, Vec<usize>>,
    pub types: FxHashMap<&'a str, usize>,
    pub constants: FxHashMap<&'a str, usize>,
    pub import_lines: Vec<Import<'a>>,
    /// The modules that have names here. `None` for one that did not load.
    pub imports: FxHashMap<&'a str, Option<ModuleId>>,
    /// The declarations that did not parse, and the items that could not be imported.
    pub broken: FxHashSet<&'a str>,
}

/// A declaration.
pub struct Item<Syntax, Written> {
    pub syntax: Syntax,
    pub module: ModuleId,
    pub public: bool,
    /// The types that it is declared with.
    pub(super) written: OnceCell<Written>,
    /// The names in its body, which are resolved when they are first asked for.
    pub(super) names: OnceCell<Box<Names>>,
}

impl<Syntax, Written> Item<Syntax, Written> {
    fn new(syntax: Syntax, module: ModuleId, public: bool) -> Self {
        Item { syntax, module, public, written: OnceCell::new(), names: OnceCell::new() }
    }

    pub fn written(&self) -> &Written {
        self.written.get().expect("declarations are resolved first")
    }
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

    /// The fields of a struct. Other declarations have none.
    pub fn fields(self) -> &'a [ast::Field] {
        if let TypeSyntax::Struct(syntax) = self { &syntax.fields } else { &[] }
    }

    pub fn parameters(self) -> &'a [ast::Name] {
        match self {
            TypeSyntax::Struct(syntax) => &syntax.type_parameters,
            TypeSyntax::Enum(syntax) => &syntax.type_parameters,
            TypeSyntax::Alias(syntax) => &syntax.type_parameters,
        }
    }
}

/// The payload of each variant of an enum. A struct has one list, its fields, and so has an alias.
pub type Members = Vec<Vec<Template>>;

#[derive(Default)]
pub struct Items<'a> {
    /// The modules that were loaded, then `c`, then `std`.
    modules: Vec<Namespace<'a>>,
    files: FxHashMap<FileId, (ModuleId, &'a ast::Module)>,
    root_file: Option<FileId>,
    pub functions: Vec<Item<&'a ast::Function, Signature>>,
    pub types: Vec<Item<TypeSyntax<'a>, Members>>,
    pub constants: Vec<Item<&'a ast::Const, Option<Template>>>,
    pub tests: Vec<Item<&'a ast::Test, ()>>,
    pub known: KnownItems,
    /// Whether to record each name's meaning in the index.
    pub is_for_editor: bool,
    pub(super) names_searched: Cell<usize>,
}

impl<'a> Items<'a> {
    /// Parses the part of `std` that needs no import and then `c`, and adds their files to
    /// `sources`.
    pub fn parse_library(
        sources: &mut SourceMap,
        errors: &mut Vec<Diagnostic>,
    ) -> Vec<ast::Module> {
        let parse = |&(name, text)| {
            syntax::parse(sources.add(name, text), text, RuleSet::standard(), errors)
        };
        library::SOURCES.iter().chain(library::C).map(parse).collect()
    }

    /// Collects and resolves the declarations. The [`Names`] are those outside every body.
    pub fn resolve(
        modules: &'a [Module],
        library: &'a [ast::Module],
        is_for_editor: bool,
    ) -> (Items<'a>, Names) {
        let (mut items, mut errors) = (Items { is_for_editor, ..Items::default() }, Vec::new());
        for module in modules {
            let id = items.add_module(&module.name, module.is_library);
            let lines = module.ast.imports.iter().zip(&module.imports);
            items.module_mut(id).import_lines = lines
                .map(|(syntax, target)| Import { syntax, target: target.map(ModuleId) })
                .collect();
            items.add_file(id, &module.ast, &mut errors);
        }
        let (std, c) = library.split_at(library::SOURCES.len());
        for (name, files) in [("c", c), ("std", std)] {
            let id = items.add_module(name, true);
            files.iter().for_each(|file| items.add_file(id, file, &mut errors));
        }
        items.known = KnownItems::find(items.module(items.library()));
        let loaded = || (0..modules.len()).map(ModuleId);
        loaded().for_each(|module| items.add_imports(module, &mut errors));
        let mut resolver = Resolver::new(&items, items.start(), &[]);
        errors.into_iter().for_each(|error| resolver.report(error));
        resolver.declarations();
        loaded().for_each(|module| resolver.imports(module));
        let names = resolver.names;
        (items, names)
    }

    fn add_module(&mut self, name: &'a str, is_library: bool) -> ModuleId {
        self.modules.push(Namespace { name, is_library, ..Namespace::default() });
        ModuleId(self.modules.len() - 1)
    }

    fn add_file(&mut self, module: ModuleId, file: &'a ast::Module, errors: &mut Vec<Diagnostic>) {
        self.files.insert(file.file, (module, file));
        self.root_file.get_or_insert(file.file);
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
                let overloads = match syntax.operator {
                    Some(operator) => namespace.operators.entry(operator).or_default(),
                    None => namespace.functions.entry(&syntax.name.text).or_default(),
                };
                overloads.push(self.functions.len());
                self.functions.push(Item::new(syntax, module, public));
                return None;
            }
            ast::ItemKind::Const(syntax) => {
                let next = self.constants.len();
                let first = *namespace.constants.entry(&syntax.name.text).or_insert(next);
                self.constants.push(Item::new(syntax, module, public));
                let place = self.constants[first].syntax.name.span;
                return (first != next).then(|| errors::duplicate("constant", &syntax.name, place));
            }
            ast::ItemKind::Test(syntax) => {
                self.tests.push(Item::new(syntax, module, public));
                return None;
            }
            ast::ItemKind::Error(name) => {
                namespace.broken.insert(&name.text);
                return None;
            }
        };
        let next = self.types.len();
        let first = *namespace.types.entry(&syntax.name().text).or_insert(next);
        self.types.push(Item::new(syntax, module, public));
        let place = self.types[first].syntax.name().span;
        (first != next).then(|| errors::duplicate("type", syntax.name(), place))
    }

    pub fn module(&self, id: ModuleId) -> &Namespace<'a> {
        &self.modules[id.0]
    }

    pub(super) fn module_mut(&mut self, id: ModuleId) -> &mut Namespace<'a> {
        &mut self.modules[id.0]
    }

    /// The part of `std` that needs no import.
    pub fn library(&self) -> ModuleId {
        ModuleId(self.modules.len() - 1)
    }

    /// The functions of `c::`.
    pub fn c_module(&self) -> ModuleId {
        ModuleId(self.modules.len() - 2)
    }

    /// Whether the program has an `import std::NAME;`.
    pub fn has_library_modules(&self) -> bool {
        self.modules[..self.c_module().0].iter().any(|module| module.is_library)
    }

    /// An empty span at the start of the root module.
    pub fn start(&self) -> Span {
        Span::new(self.root_file.expect("a program has a root"), 0..0)
    }

    pub fn is_library(&self, span: Span) -> bool {
        self.module(self.module_at(span)).is_library
    }

    pub fn file_at(&self, span: Span) -> &'a ast::Module {
        self.files[&span.file].1
    }

    pub fn module_at(&self, span: Span) -> ModuleId {
        self.files[&span.file].0
    }

    /// The name of an item with its module's, as generated code has it.
    pub fn qualified_name(&self, module: ModuleId, name: &str) -> String {
        match self.module(module).name {
            "" => name.to_owned(),
            prefix => format!("{prefix}.{name}"),
        }
    }

    pub fn root_tests(&self) -> impl Iterator<Item = (usize, &'a ast::Test)> {
        let tests = self.tests.iter().enumerate();
        tests.filter(|(_, test)| test.module == ModuleId::ROOT).map(|(at, test)| (at, test.syntax))
    }

    pub fn signature(&self, function: usize) -> &Signature {
        self.functions[function].written()
    }

    pub fn members(&self, declaration: usize) -> &Members {
        self.types[declaration].written()
    }

    /// The first function of a known name that takes `count` arguments.
    pub fn known_function(&self, function: Known, count: usize) -> usize {
        let mut overloads = self.known.overloads(function).iter().copied();
        let found = overloads.find(|&it| self.signature(it).parameters.len() == count);
        found.expect("the library has every known function")
    }
}
