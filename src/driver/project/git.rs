//! Fetches one commit of a git repository into the cache.
//!
//! A commit's files are kept in a folder named by its id, which fixes their contents. The folder is
//! filled elsewhere and then renamed, so if it exists it is whole, and needs no lock.

use std::fs::{self, DirBuilder};
use std::io::{self, IsTerminal};
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use super::Error;
use crate::diagnostic::shown;
use crate::driver::supervisor::complain;
use crate::driver::temporary::Scratch;
use crate::driver::{cache, files};

/// The others, such as `ext::`, name a program to run.
const PROTOCOLS: &str = "file:git:http:https:ssh";
const SETTINGS: [&str; 4] =
    ["core.hooksPath=/dev/null", "core.fsmonitor=false", "gc.auto=0", "maintenance.auto=false"];
/// These outrank the commit's own attributes, which could name a filter program to run.
const ATTRIBUTES: &str = "* -filter -text -ident -working-tree-encoding\n";
/// A git hook that runs the compiler has these set, for a repository that is not ours.
const FOREIGN_VARIABLES: [&str; 9] = [
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_COMMON_DIR",
    "GIT_DIR",
    "GIT_INDEX_FILE",
    "GIT_NAMESPACE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_QUARANTINE_PATH",
    "GIT_SHALLOW_FILE",
    "GIT_WORK_TREE",
];
/// An unfinished fetch of this age was killed before it could tidy up.
const ABANDONED: Duration = Duration::from_secs(24 * 60 * 60);

fn store() -> Option<PathBuf> {
    cache::folder("git")
}

/// Where the files of a commit are, or will be.
pub fn place_of(revision: &str) -> Result<PathBuf, Error> {
    Ok(store().ok_or(Error::NoCache)?.join(revision))
}

/// The folder of the fetched commit that a path is in.
fn fetched_copy(path: &Path) -> Option<PathBuf> {
    let store = files::identity(&store()?);
    files::identity(path).ancestors().find(|above| above.parent() == Some(&store)).map(Into::into)
}

pub fn is_fetched_copy(path: &Path) -> bool {
    fetched_copy(path).is_some()
}

pub fn leaves_fetched_copy(from: &Path, to: &Path) -> bool {
    fetched_copy(from).is_some_and(|copy| !files::identity(to).starts_with(copy))
}

/// Puts the files of the commit at `place`. A URL that is a relative path starts from `base`.
pub fn fetch(url: &str, revision: &str, base: &Path, place: &Path) -> Result<(), Error> {
    if io::stderr().is_terminal() {
        complain(format!("fetching {}\n", shown(url)));
    }
    let store = place.parent().unwrap_or(place);
    let unwritable = |cause| Error::UnwritableCache(store.into(), cause);
    DirBuilder::new().recursive(true).mode(0o700).create(store).map_err(unwritable)?;
    remove_abandoned(store);
    let scratch = Scratch::within(store).map_err(unwritable)?;
    let (repository, tree) = (scratch.path().join("repository"), scratch.path().join("tree"));
    fs::create_dir(&tree)
        .and_then(|()| fs::create_dir_all(repository.join("info")))
        .and_then(|()| fs::write(repository.join("info/attributes"), ATTRIBUTES))
        .map_err(unwritable)?;

    let git = Git { repository, tree, base: Path::new(".").join(base) };
    git.check_out(url, revision)?;
    for source in files::sources_in(&git.tree).into_iter().flatten() {
        // An edit here would silently change every project that uses the commit.
        fs::set_permissions(source, PermissionsExt::from_mode(0o444)).map_err(unwritable)?;
    }
    // Another build may have finished the same fetch first.
    fs::rename(&git.tree, place).or_else(|cause| match place.is_dir() {
        true => Ok(()),
        false => Err(unwritable(cause)),
    })
}

fn remove_abandoned(store: &Path) {
    for entry in store.read_dir().into_iter().flatten().flatten() {
        let age =
            entry.metadata().and_then(|it| it.modified()).ok().and_then(|it| it.elapsed().ok());
        if Scratch::could_be_named(&entry.file_name()) && age > Some(ABANDONED) {
            // If this fails, the folder only takes up room.
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

struct Git {
    repository: PathBuf,
    tree: PathBuf,
    base: PathBuf,
}

impl Git {
    fn check_out(&self, url: &str, revision: &str) -> Result<(), Error> {
        let format = if revision.len() == 40 { "sha1" } else { "sha256" };
        self.run(&["init", "--template=", "--object-format", format])?;
        let fetch = |depth: &[&str], wanted| {
            let options = ["fetch", "--quiet", "--no-tags", "--no-recurse-submodules"];
            self.run(&[&options, depth, &["--", url, wanted]].concat())
        };
        // Not every server hands out a commit by its id alone.
        fetch(&["--depth=1"], revision).or_else(|_| fetch(&[], "+refs/*:refs/fetched/*"))?;
        let commit = format!("{revision}^{{commit}}");
        self.run(&["cat-file", "-e", &commit]).map_err(|_| Error::NoCommit(revision.into()))?;
        self.run(&["read-tree", "--reset", "-u", "--no-recurse-submodules", &commit])
    }

    fn run(&self, arguments: &[&str]) -> Result<(), Error> {
        let mut git = Command::new("git");
        for variable in FOREIGN_VARIABLES {
            git.env_remove(variable);
        }
        if !io::stderr().is_terminal() {
            git.env("GIT_TERMINAL_PROMPT", "0");
        }
        git.env("GIT_ALLOW_PROTOCOL", PROTOCOLS).current_dir(&self.base).stdin(Stdio::null());
        git.arg("--git-dir").arg(&self.repository).arg("--work-tree").arg(&self.tree);
        git.args(SETTINGS.iter().flat_map(|setting| ["-c", setting])).args(arguments);
        let output = git.output().map_err(Error::NoGit)?;
        match output.status.success() {
            true => Ok(()),
            false => Err(Error::FetchFailed(String::from_utf8_lossy(&output.stderr).into())),
        }
    }
}
