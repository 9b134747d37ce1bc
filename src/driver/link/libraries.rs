//! What `-l` and `-L` mean to the linker, and what to say when it cannot find a library.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{env, fs};

use object::read::elf::ElfFile64;
use object::{Endianness, Object, ObjectSection};

use super::{Error, Options};

impl Options {
    /// Every file that a `-l` could mean in a folder that the user named, whether or not it exists.
    pub fn library_candidates(&self) -> Vec<PathBuf> {
        let names: Vec<String> = self.libraries.iter().flat_map(|name| file_names(name)).collect();
        let in_folder = |folder: PathBuf| names.iter().map(move |name| folder.join(name));
        self.named_folders().into_iter().flat_map(in_folder).collect()
    }

    fn named_folders(&self) -> Vec<PathBuf> {
        let from_environment = env::var_os("LIBRARY_PATH").unwrap_or_default();
        self.library_folders.iter().cloned().chain(env::split_paths(&from_environment)).collect()
    }

    /// The executable remembers where a shared library of a `-L` folder is, or it would link and
    /// then fail to start.
    pub(super) fn library_arguments(&self) -> Result<Vec<OsString>, Error> {
        let absolute = |folder: &PathBuf| std::path::absolute(folder).unwrap_or(folder.clone());
        let folders: Vec<PathBuf> = self.library_folders.iter().map(absolute).collect();
        let mut arguments: Vec<OsString> = Vec::new();
        for folder in &folders {
            arguments.extend(["-L".into(), folder.into()]);
            let holds = |name: &String| self.shared_library(name, folder).is_some();
            if fits_search_path(folder) && self.libraries.iter().any(holds) {
                arguments.extend(["-Xlinker", "-rpath", "-Xlinker"].map(OsString::from));
                arguments.push(folder.into());
            }
        }
        for name in &self.libraries {
            let holds =
                |folder: &&PathBuf| file_names(name).iter().any(|f| folder.join(f).exists());
            let unsearchable = folders.iter().find(holds).filter(|found| !fits_search_path(found));
            arguments.push(match unsearchable.and_then(|found| self.shared_library(name, found)) {
                // The loader opens a library by the path that it was linked with, unless the library
                // states a name to search for.
                Some(file) if states_its_name(&file) => return Err(Error::Unsearchable(file)),
                Some(file) => file.into(),
                None => format!("-l{name}").into(),
            });
        }
        Ok(arguments)
    }

    fn shared_library(&self, name: &str, folder: &Path) -> Option<PathBuf> {
        let shared = file_names(name).into_iter().find(|file| !file.ends_with(".a"))?;
        Some(folder.join(shared)).filter(|file| !self.is_static && file.exists())
    }

    /// Adds advice to the error, if it is about a missing library.
    pub(super) fn explain(&self, error: Error) -> Error {
        match error.missing_library() {
            Some(name) => Error::NoLibrary { advice: self.advice(&name), name },
            None => error,
        }
    }

    fn advice(&self, name: &str) -> String {
        if let Some(file) = name.strip_prefix(':') {
            return format!("install the package that has {file}, or name its folder with `-L`");
        }
        if let Some((folder, file)) = name.rsplit_once('/') {
            return format!("write `-L {folder}/ -l {}`", bare_name(file));
        }
        if bare_name(name) != name {
            return format!("write `-l {}`", bare_name(name));
        }
        let entries = self.named_folders().into_iter().flat_map(fs::read_dir).flatten().flatten();
        let files = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
        match files.filter(|file| file.starts_with(&format!("lib{name}.so"))).min() {
            Some(file) if self.is_static => {
                format!("`--static` needs lib{name}.a, and there is only {file}")
            }
            None if self.is_static => format!(
                "`--static` needs lib{name}.a: install the package that has it, or name its folder \
                 with `-L`"
            ),
            Some(file) => format!("there is only {file}: write `-l :{file}`"),
            None => format!(
                "install the package that has lib{name}.so or lib{name}.a, or name its folder with `-L`"
            ),
        }
    }
}

/// The files that `-l name` stands for.
fn file_names(name: &str) -> Vec<String> {
    match name.strip_prefix(':') {
        Some(exact) => vec![exact.to_owned()],
        None => vec![format!("lib{name}.so"), format!("lib{name}.a")],
    }
}

/// What to write after `-l` for the library whose file has this name, or part of it.
fn bare_name(file: &str) -> String {
    if file.contains(".so.") {
        return format!(":{file}");
    }
    let stem = file.strip_suffix(".so").or(file.strip_suffix(".a")).unwrap_or(file);
    stem.strip_prefix("lib").filter(|rest| !rest.is_empty()).unwrap_or(stem).to_owned()
}

/// The loader's search path is a list with `:` between the folders, and has no escape for one.
fn fits_search_path(folder: &Path) -> bool {
    !folder.as_os_str().as_bytes().contains(&b':')
}

/// Whether the shared library has a `SONAME`.
fn states_its_name(library: &Path) -> bool {
    const SONAME: [u8; 8] = 14u64.to_le_bytes();
    let bytes = fs::read(library).unwrap_or_default();
    let Ok(file) = ElfFile64::<Endianness>::parse(&*bytes) else { return false };
    let entries = file.section_by_name(".dynamic").and_then(|section| section.data().ok());
    // An entry is a tag and a value, of eight bytes each.
    entries.unwrap_or_default().chunks(16).any(|entry| entry.starts_with(&SONAME))
}
