//! What the commands take, inside a project, when they are given no file.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::Session;
use crate::driver::{Failed, Input, project};

/// The root of the project that the current folder is in.
static ROOT: LazyLock<Option<PathBuf>> = LazyLock::new(|| project::root_of(Path::new("")));

/// Outside a project there is no default, so the command line must name a file.
pub fn need_a_file() -> bool {
    ROOT.is_none()
}

pub fn main_file() -> PathBuf {
    ROOT.clone().unwrap_or_default().join(project::MAIN)
}

/// [`main_file`] as the default value of an argument, where there is one.
pub fn main_file_argument() -> Option<&'static str> {
    static MAIN: LazyLock<PathBuf> = LazyLock::new(main_file);
    MAIN.to_str().filter(|_| !need_a_file())
}

/// The files that `inputs` name or hold, or if there are no inputs, those of the project.
pub fn files(session: &mut Session, inputs: &[Input]) -> Result<Vec<Input>, Failed> {
    let Some(root) = ROOT.as_ref().filter(|_| inputs.is_empty()) else {
        return session.expand(inputs);
    };
    let mut found = session.expand(&[Input::File(root.clone())])?;
    found.retain(|it| !it.path().is_some_and(|file| project::is_in_nested_project(file, root)));
    Ok(found)
}
