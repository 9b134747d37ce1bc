//! Reads and parses a file and all that it imports.

use std::collections::HashMap;
use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::errors::Error;
use super::project::Projects;
use super::search::{Candidate, Search};
use super::{Compilation, Failed, Input, LoadedFile, files};
use crate::check::Module;
use crate::diagnostic::Diagnostic;
use crate::library;
use crate::rules::RuleSet;
use crate::source::{Encoding, FileId};
use crate::syntax::{self, ast};

impl Compilation {
    /// The program's modules, the root first. It fails only where checking them would be useless.
    pub fn load(&mut self, input: &Input) -> Result<Vec<Module>, Failed> {
        let root = self.parse(input)?;
        self.load_imports(root, input.path().unwrap_or(Path::new("")))
    }

    /// As [`Compilation::load`], for a root that is parsed and lies at `path`.
    pub fn load_imports(&mut self, root: ast::Module, path: &Path) -> Result<Vec<Module>, Failed> {
        let mut loader = Loader {
            compilation: self,
            modules: Vec::new(),
            projects: Projects::default(),
            known: HashMap::new(),
            open: Vec::new(),
        };
        loader.add(String::new(), path, root);
        let modules = loader.modules;
        if modules.iter().any(|module| module.ast.truncated) { Err(Failed) } else { Ok(modules) }
    }

    /// Reports what is wrong with a manifest, and with the dependencies that it names.
    pub fn load_manifest(&mut self, path: &Path) {
        Projects::default().containing(path.parent().unwrap_or(path), self);
    }

    /// The one module of `ferrule eval`.
    pub fn load_expression(&mut self, file: FileId) -> Result<Vec<Module>, Failed> {
        let text = self.sources.text(file);
        let ast = syntax::parse_expression(file, text, self.default_rules, &mut self.diagnostics);
        if ast.truncated {
            return Err(Failed);
        }
        Ok(vec![Module { name: String::new(), ast, imports: Vec::new(), is_library: false }])
    }

    /// One file, without its imports.
    pub fn parse(&mut self, input: &Input) -> Result<ast::Module, Failed> {
        let (file, _) = self.read(input)?;
        Ok(self.parse_file(file))
    }

    pub fn parse_file(&mut self, file: FileId) -> ast::Module {
        let text = self.sources.text(file);
        self.timings.measure("parse", || {
            syntax::parse(file, text, self.default_rules, &mut self.diagnostics)
        })
    }

    pub fn lex(&mut self, file: FileId) -> syntax::Tokens {
        syntax::lex(file, self.sources.text(file), self.default_rules, &mut self.diagnostics)
    }

    pub fn read(&mut self, input: &Input) -> Result<(FileId, Encoding), Failed> {
        let bytes =
            self.bytes(input).map_err(|cause| Error::Unreadable { name: input.name(), cause });
        let bytes = self.attempt(bytes)?;
        self.add_file(input, bytes)
    }

    fn bytes(&mut self, input: &Input) -> io::Result<Vec<u8>> {
        match input.path().and_then(|path| self.overlaid(path)) {
            Some(text) => Ok(text.clone().into()),
            None => input.read().inspect_err(|_| self.absent.extend(input.path().map(Into::into))),
        }
    }

    fn add_file(&mut self, input: &Input, bytes: Vec<u8>) -> Result<(FileId, Encoding), Failed> {
        let decoded = self.decode(&input.name(), &bytes);
        let file = decoded.ok().map(|(file, _)| file);
        self.files.extend(input.path().map(|path| LoadedFile { path: path.into(), bytes, file }));
        decoded
    }

    pub fn decode(&mut self, name: &str, bytes: &[u8]) -> Result<(FileId, Encoding), Failed> {
        syntax::add_source(&mut self.sources, name, bytes).map_err(|error| self.fail(error))
    }
}

struct Loader<'a> {
    compilation: &'a mut Compilation,
    modules: Vec<Module>,
    projects: Projects,
    /// Each file that was read, by its identity, with its module unless it could not be decoded.
    known: HashMap<PathBuf, Option<usize>>,
    /// The modules whose imports are being loaded, outermost first.
    open: Vec<usize>,
}

impl Loader<'_> {
    fn add(&mut self, name: String, path: &Path, ast: ast::Module) -> usize {
        let index = self.modules.len();
        let wanted: Vec<_> = ast.imports.iter().map(|import| import.path.clone()).collect();
        self.modules.push(Module { name, ast, imports: Vec::new(), is_library: false });
        self.known.insert(files::identity(path), Some(index));
        self.open.push(index);
        let folder = files::folder_of(path);
        let project = self.projects.containing(&folder, self.compilation);
        self.modules[index].imports =
            wanted.iter().map(|module| self.import(index, project, &folder, module)).collect();
        self.open.pop();
        index
    }

    fn import(
        &mut self,
        importer: usize,
        project: Option<usize>,
        folder: &Path,
        module: &ast::Path,
    ) -> Option<usize> {
        let (parts, importer) = (&parts_of(module)[..], &self.modules[importer].name.clone());
        let candidates =
            Search { projects: &self.projects, project, folder, importer, parts }.candidates();
        for candidate in &candidates {
            if let ControlFlow::Break(found) = self.import_file(candidate, module) {
                return found;
            }
        }
        if let ["std", _] = parts
            && let Some(index) = self.import_library(parts)
        {
            return Some(index);
        }
        // An error in the manifest is the likelier cause, and has been reported.
        if !project.is_some_and(|project| self.projects.all[project].is_broken) {
            let search = Search { projects: &self.projects, project, folder, importer, parts };
            self.compilation.fail(Error::MissingModule {
                module: module.to_string(),
                paths: candidates.into_iter().map(|candidate| candidate.path).collect(),
                import: module.span(),
                similar: search.suggestion(),
            });
        }
        None
    }

    /// The search goes on only if there is no such file.
    fn import_file(&mut self, found: &Candidate, module: &ast::Path) -> ControlFlow<Option<usize>> {
        let identity = files::identity(&found.path);
        if let Some(&known) = self.known.get(&identity) {
            return ControlFlow::Break(known.filter(|&index| !self.closes_cycle(index, module)));
        }
        let input = Input::File(found.path.clone());
        let added = match self.compilation.bytes(&input) {
            Ok(bytes) => self.compilation.add_file(&input, bytes),
            Err(cause) if is_missing(&cause) => return ControlFlow::Continue(()),
            Err(cause) => {
                let error = Error::Unreadable { name: input.name(), cause };
                Err(self.compilation.fail(Diagnostic::from(error).at(module.span())))
            }
        };
        self.known.insert(identity, None);
        ControlFlow::Break(added.ok().map(|(file, _)| {
            let ast = self.compilation.parse_file(file);
            self.add(self.unused_name(&found.name), &found.path, ast)
        }))
    }

    /// Two projects may each have a dependency of one name, or a folder named like one.
    fn unused_name(&self, name: &str) -> String {
        let mut unused = name.to_owned();
        while self.modules.iter().any(|module| !module.is_library && module.name == unused) {
            unused.push('_');
        }
        unused
    }

    /// Loads a module of the library. Its own imports never reach the user's files, and may form
    /// cycles, so that a module can be split into parts.
    fn import_library(&mut self, parts: &[&str]) -> Option<usize> {
        let name = parts.join(".");
        let known = self.modules.iter().position(|module| module.is_library && module.name == name);
        if known.is_some() {
            return known;
        }
        let (file_name, text) = library::module(parts.strip_prefix(&["std"])?)?;
        let Compilation { sources, diagnostics, timings, .. } = &mut *self.compilation;
        let file = sources.add(file_name, text);
        let ast = timings
            .measure("parse", || syntax::parse(file, text, RuleSet::standard(), diagnostics));
        let wanted: Vec<_> = ast.imports.iter().map(|import| import.path.clone()).collect();
        let index = self.modules.len();
        self.modules.push(Module { name, ast, imports: Vec::new(), is_library: true });
        self.modules[index].imports =
            wanted.iter().map(|module| self.import_library(&parts_of(module))).collect();
        Some(index)
    }

    fn closes_cycle(&mut self, imported: usize, module: &ast::Path) -> bool {
        let Some(first) = self.open.iter().position(|&open| open == imported) else { return false };
        let name =
            |&index: &usize| self.compilation.sources.name(self.modules[index].ast.file).into();
        let files = self.open[first..].iter().chain([&imported]).map(name).collect();
        self.compilation.fail(Error::ImportCycle { files, import: module.span() });
        true
    }
}

fn parts_of(module: &ast::Path) -> Vec<&str> {
    module.qualifiers.iter().chain([&module.name]).map(|part| &*part.text).collect()
}

fn is_missing(cause: &io::Error) -> bool {
    matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}
