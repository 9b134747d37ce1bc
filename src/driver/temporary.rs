//! Temporary files and folders. They go away when dropped, and when a signal ends the compiler.

use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::errors::Error;

/// Held while one is made or removed, so that a signal never comes between the disk and this list.
static LIVE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn live() -> MutexGuard<'static, Vec<PathBuf>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every temporary. No other can be made while the result lives.
pub(super) fn remove_all() -> impl Sized {
    let mut live = live();
    live.drain(..).for_each(|path| remove(&path));
    live
}

fn remove(path: &Path) {
    // A linker that is still running may add a file between the listing and the removal.
    const ATTEMPTS: usize = 3;
    for _ in 0..ATTEMPTS {
        if fs::remove_file(path).or_else(|_| fs::remove_dir_all(path)).is_ok() {
            return;
        }
    }
}

struct Temporary(PathBuf);

impl Temporary {
    fn new<T>(make: impl FnOnce() -> io::Result<(T, PathBuf)>) -> io::Result<(T, Temporary)> {
        let mut live = live();
        let (made, path) = make()?;
        live.push(path.clone());
        Ok((made, Temporary(path)))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut live = live();
        live.extract_if(.., |path| *path == self.0).for_each(|path| remove(&path));
    }
}

/// An empty folder for the files of the linker or of git.
pub struct Scratch(Temporary);

impl Scratch {
    const PREFIX: &str = "ferrule-";

    pub fn new() -> Result<Scratch, Error> {
        Scratch::within(&std::env::temp_dir()).map_err(Error::NoScratch)
    }

    pub(super) fn within(folder: &Path) -> io::Result<Scratch> {
        let make = || tempfile::Builder::new().prefix(Self::PREFIX).tempdir_in(folder);
        Temporary::new(|| Ok(((), make()?.keep()))).map(|((), folder)| Scratch(folder))
    }

    pub(super) fn could_be_named(name: &OsStr) -> bool {
        name.as_encoded_bytes().starts_with(Self::PREFIX.as_bytes())
    }

    pub fn path(&self) -> &Path {
        &self.0.0
    }
}

/// A file in the folder of the one that it will replace.
pub(super) struct Staged {
    file: Temporary,
    place: PathBuf,
}

impl Staged {
    /// The umask applies to `permissions`.
    pub(super) fn new(place: &Path, permissions: Permissions) -> io::Result<(File, Staged)> {
        let folder = place.parent().unwrap_or(place);
        let make = || {
            Ok(tempfile::Builder::new()
                .prefix(".ferrule-")
                .permissions(permissions)
                .tempfile_in(folder)?
                .keep()?)
        };
        Temporary::new(make).map(|(open, file)| (open, Staged { file, place: place.into() }))
    }

    pub(super) fn commit(self) -> io::Result<()> {
        let mut live = live();
        fs::rename(&self.file.0, &self.place)?;
        live.retain(|path| *path != self.file.0);
        Ok(())
    }
}
