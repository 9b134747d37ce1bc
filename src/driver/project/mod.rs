//! Projects: folders marked by a `ferrule.toml`, and the folders that they depend on.

mod errors;
mod git;
mod manifest;

use std::path::{Path, PathBuf};

pub use errors::Error;
pub use git::is_fetched_copy;
use manifest::{Dependency, Source};

use super::{Compilation, Input, files};
use crate::source::Span;

pub const MANIFEST: &str = "ferrule.toml";
/// What `run` and `build` take when they are given no file.
pub const MAIN: &str = "main.fer";

/// The root of the project that a folder is in.
pub fn root_of(folder: &Path) -> Option<PathBuf> {
    files::folders_above(folder).find(|above| above.join(MANIFEST).is_file())
}

/// Whether a file that lies under `root` belongs to a project further down.
pub fn is_in_nested_project(file: &Path, root: &Path) -> bool {
    let mut between = file.ancestors().skip(1).take_while(|&above| above != root);
    between.any(|above| above.join(MANIFEST).is_file())
}

pub struct Project {
    pub root: PathBuf,
    /// The name under which it was first needed. That of the program's own project is empty.
    pub name: String,
    /// Each by its name, with its position among the projects.
    pub dependencies: Vec<(String, usize)>,
    /// Whether an error has been reported that may explain a missing module.
    pub is_broken: bool,
    identity: PathBuf,
}

/// The projects that one program draws on.
#[derive(Default)]
pub struct Projects {
    pub all: Vec<Project>,
    /// Those whose dependencies are being opened, outermost first.
    open: Vec<usize>,
    /// The name, commit and place of each git dependency so far.
    revisions: Vec<(String, String, Span)>,
}

impl Projects {
    /// The project that a folder is in. When it is first met, all that it depends on is opened too.
    pub fn containing(&mut self, folder: &Path, compilation: &mut Compilation) -> Option<usize> {
        for above in files::folders_above(folder) {
            let known = self.rooted_at(&above);
            if known.is_some() {
                return known;
            } else if compilation.look_for(&above.join(MANIFEST)) {
                return Some(self.add(above, String::new(), compilation));
            }
        }
        None
    }

    fn rooted_at(&self, folder: &Path) -> Option<usize> {
        let identity = files::identity(folder);
        self.all.iter().position(|project| project.identity == identity)
    }

    fn add(&mut self, root: PathBuf, name: String, compilation: &mut Compilation) -> usize {
        let (index, identity) = (self.all.len(), files::identity(&root));
        let (wanted, is_broken) = read_manifest(&root, compilation);
        self.all.push(Project { root, name, dependencies: Vec::new(), is_broken, identity });
        self.open.push(index);
        for dependency in wanted {
            match self.locate(index, &dependency, compilation) {
                Ok(root) => {
                    let found = self.rooted_at(&root);
                    let found = found
                        .unwrap_or_else(|| self.add(root, dependency.name.clone(), compilation));
                    self.all[index].dependencies.push((dependency.name, found));
                }
                Err(error) => {
                    compilation.fail(error.at(dependency.span));
                    self.all[index].is_broken = true;
                }
            }
        }
        self.open.pop();
        index
    }

    /// The root of a dependency, which is fetched if need be.
    fn locate(
        &mut self,
        dependent: usize,
        Dependency { name, source, span }: &Dependency,
        compilation: &mut Compilation,
    ) -> Result<PathBuf, Error> {
        let base = self.all[dependent].root.clone();
        let root = match source {
            Source::Path(path) => files::follow(&base, path.as_ref()),
            Source::Git { revision, .. } => {
                self.note_revision(name, revision, *span)?;
                git::place_of(revision)?
            }
        };
        if !files::is_folder(&root) {
            let fetched = match source {
                Source::Path(_) => Err(Error::NoFolder(root.clone())),
                Source::Git { .. } if !compilation.may_fetch => Err(Error::NotFetched),
                Source::Git { url, revision } => git::fetch(url, revision, &base, &root),
            };
            fetched.inspect_err(|_| compilation.absent.push(root.clone()))?;
        }
        if matches!(source, Source::Path(_)) && git::leaves_fetched_copy(&base, &root) {
            return Err(Error::OutsideRepository);
        }
        self.refuse_cycle(&root).map(|()| root)
    }

    fn note_revision(&mut self, name: &str, revision: &str, span: Span) -> Result<(), Error> {
        match self.revisions.iter().find(|(known, ..)| known == name) {
            Some((_, other, first)) if other != revision => {
                return Err(Error::TwoRevisions { name: name.into(), first: *first });
            }
            Some(_) => {}
            None => self.revisions.push((name.into(), revision.into(), span)),
        }
        Ok(())
    }

    fn refuse_cycle(&self, root: &Path) -> Result<(), Error> {
        let known = self.rooted_at(root);
        let Some(first) = self.open.iter().position(|&open| Some(open) == known) else {
            return Ok(());
        };
        let cycle = self.open[first..].iter().chain(&known);
        Err(Error::Cycle(cycle.map(|&index| self.all[index].root.join(MANIFEST)).collect()))
    }
}

/// The sound dependencies that a folder's manifest lists, and whether it has errors. A dependency
/// need not have a manifest.
fn read_manifest(root: &Path, compilation: &mut Compilation) -> (Vec<Dependency>, bool) {
    let path = root.join(MANIFEST);
    if !compilation.look_for(&path) {
        return (Vec::new(), false);
    }
    let Ok((file, _)) = compilation.read(&Input::File(path)) else { return (Vec::new(), true) };
    let (dependencies, mut found) = manifest::parse(file, compilation.sources.text(file));
    let is_broken = found.iter().any(|diagnostic| diagnostic.is_error());
    if is_fetched_copy(root) {
        // The user could do nothing about a warning there.
        found.retain(|diagnostic| diagnostic.is_error());
    }
    compilation.diagnostics.extend(found);
    (dependencies, is_broken)
}
