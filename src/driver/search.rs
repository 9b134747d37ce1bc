//! Where the file of an import may be.

use std::path::{Path, PathBuf};

use super::files;
use super::project::Projects;
use crate::diagnostic::closest;
use crate::library;

/// The places of one import, as seen from one file.
pub struct Search<'a> {
    pub projects: &'a Projects,
    /// The importer's project, folder and module name.
    pub project: Option<usize>,
    pub folder: &'a Path,
    pub importer: &'a str,
    pub parts: &'a [&'a str],
}

pub struct Candidate {
    pub path: PathBuf,
    /// What the module is called if it is found here, such as `util.text`.
    pub name: String,
}

impl Search<'_> {
    /// Beside the importer, at its project's root, and in a dependency of that project.
    pub fn candidates(&self) -> Vec<Candidate> {
        let within = |folder: &Path, prefix: &str, parts: &[&str]| Candidate {
            path: folder.join(parts.join("/") + ".fer"),
            name: [prefix, &parts.join(".")].join(if prefix.is_empty() { "" } else { "." }),
        };
        let prefix = self.importer.rsplit_once('.').map_or("", |(folders, _)| folders);
        let mut candidates = vec![within(self.folder, prefix, self.parts)];
        if let Some(project) = self.project.map(|index| &self.projects.all[index]) {
            candidates.push(within(&project.root, &project.name, self.parts));
        }
        if let (Some(root), [name, rest @ ..]) = (self.dependency(), self.parts) {
            // A dependency's name alone means its module of that name.
            candidates.push(within(root, name, if rest.is_empty() { self.parts } else { rest }));
        }
        candidates.dedup_by(|later, earlier| later.path == earlier.path);
        candidates
    }

    fn dependencies(&self) -> &[(String, usize)] {
        self.project.map_or(&[], |index| &self.projects.all[index].dependencies)
    }

    /// The root of the dependency that the import starts with.
    fn dependency(&self) -> Option<&Path> {
        let (_, index) = self.dependencies().iter().find(|(name, _)| name == self.parts[0])?;
        Some(&self.projects.all[*index].root)
    }

    fn finds_module(&self) -> bool {
        self.candidates().iter().any(|candidate| candidate.path.is_file())
            || self.parts.strip_prefix(&["std"]).and_then(library::module).is_some()
    }

    /// What may have been meant, when no candidate exists.
    pub fn suggestion(&self) -> Option<String> {
        let (first, last) = (self.parts[0], self.parts.last()?);
        if let (Some(root), [_]) = (self.dependency(), self.parts) {
            let modules = files::modules_beside(&root.join(first));
            let module =
                modules.iter().min_by_key(|&name| (name != first, name == "main", name))?;
            return Some(format!("{first}::{module}"));
        }
        if let [module @ .., item] = self.parts
            && !module.is_empty()
            && (Search { parts: module, ..*self }).finds_module()
        {
            return Some(format!("{}::{{{item}}}", module.join("::")));
        }
        let candidates = self.candidates();
        let neighbours: Vec<_> =
            candidates.iter().flat_map(|it| files::modules_beside(&it.path)).collect();
        let dependencies = self.dependencies().iter().map(|(name, _)| name.as_str());
        let similar = closest(last, neighbours.iter().map(String::as_str))
            .or_else(|| closest(first, dependencies));
        let in_library = || closest(last, library::module_names());
        similar.map(Into::into).or_else(|| in_library().map(|name| format!("std::{name}")))
    }
}
