//! What a compilation saw on the disk, kept to tell later whether its result still holds.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use super::{Compilation, Input, files};

/// One path, and what was there.
#[derive(Clone)]
pub struct Observation {
    pub path: PathBuf,
    pub digest: String,
}

impl Observation {
    /// Where a link leads matters too, because a file's imports are looked for there.
    fn new(path: &Path, contents: Option<&[u8]>) -> Observation {
        let digest = digest(&(files::identity(path), contents, path.is_dir()));
        Observation { path: path.into(), digest }
    }

    /// A pipe, such as `/dev/stdin`, never holds: reading it here would take its contents away.
    pub fn still_holds(&self) -> bool {
        let is_file = self.path.is_file();
        let contents = is_file.then(|| Input::File(self.path.clone()).read().ok()).flatten();
        Observation::new(&self.path, contents.as_deref()).digest == self.digest
    }
}

impl Compilation {
    /// Every file that was read from the disk, and every place where one was sought in vain.
    pub fn snapshot(&self) -> Vec<Observation> {
        let on_disk = self.files.iter().filter(|file| self.overlaid(&file.path).is_none());
        let read = on_disk.map(|file| Observation::new(&file.path, Some(&file.bytes)));
        read.chain(self.absent.iter().map(|path| Observation::new(path, None))).collect()
    }

    /// Whether there is a file at `path`. If not, the snapshot will say so.
    pub(super) fn look_for(&mut self, path: &Path) -> bool {
        let is_there = path.is_file() || self.overlaid(path).is_some();
        if !is_there && !self.absent.iter().any(|known| known == path) {
            self.absent.push(path.into());
        }
        is_there
    }

    /// The text that stands in for a file, under any spelling of its path.
    pub(super) fn overlaid(&self, path: &Path) -> Option<&String> {
        if self.overlay.is_empty() { None } else { self.overlay.get(&files::identity(path)) }
    }
}

/// 128 bits, in hexadecimal. It need only be stable within one build of the compiler.
pub(super) fn digest(value: &(impl Hash + ?Sized)) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    let first = hasher.finish();
    hasher.write_u64(first);
    format!("{first:016x}{:016x}", hasher.finish())
}
