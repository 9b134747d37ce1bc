//! The executables that `ferrule run` has built, and objects that are slow to make, kept in the
//! user's cache folder.
//!
//! Which files a program imports is known only after parsing it, so a lookup has two steps. The
//! settings name a *record*, which lists the files that were read. It counts only if they, and the
//! executable that it names, still have the digests that it gives. Files appear by renaming, so
//! concurrent runs never see half of one, and any trouble with the folder is just a miss.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder, File, Permissions};
use std::hash::Hash;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, io};

use super::files;
use super::snapshot::{Observation, digest};

/// Past either bound, the files that were used longest ago are removed.
const MAX_BYTES: u64 = 128 << 20;
const MAX_FILES: usize = 1000;
const DIGEST_SIZE: usize = 32;
const LIBRARY: &str = "library";

pub struct Cache {
    folder: PathBuf,
    record: PathBuf,
}

pub struct Entry {
    pub executable: PathBuf,
    /// What the compiler printed when it built the executable.
    pub warnings: Vec<u8>,
}

/// The folder for one kind of thing in the user's cache. It may not exist yet.
pub(super) fn folder(kind: &str) -> Option<PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let caches = absolute("XDG_CACHE_HOME").or_else(|| Some(absolute("HOME")?.join(".cache")))?;
    Some(caches.join("ferrule").join(kind))
}

impl Cache {
    /// `settings` is all that a build depends on, other than the compiler, its sources and
    /// `linked_files`. Those can be large, so they are judged by their times and sizes.
    pub fn open(settings: impl Hash, linked_files: &[PathBuf]) -> Option<Cache> {
        let folder = folder("run")?;
        let compiler = stamp(&env::current_exe().ok()?)?;
        let linked: Vec<_> = linked_files.iter().map(|path| stamp(path)).collect();
        let key = digest(&(settings, compiler, linked, env::current_dir().ok()?));
        Some(Cache { record: folder.join(format!("{key}.record")), folder })
    }

    pub fn lookup(&self) -> Option<Entry> {
        let record = fs::read(&self.record).ok()?;
        let (body, check) = record.split_at(record.iter().rposition(|&byte| byte == 0)?);
        if &check[1..] != digest(body).as_bytes() {
            return None;
        }
        let fields: Vec<&[u8]> = body.split(|&byte| byte == 0).collect();
        let [warnings, name, inputs @ ..] = &fields[..] else { return None };
        let executable = self.folder.join(OsStr::from_bytes(name));
        if !inputs.as_chunks().0.iter().all(is_unchanged)
            || digest(&fs::read(&executable).ok()?[..]).as_bytes() != *name
        {
            return None;
        }
        for used in [&self.record, &executable] {
            // In a folder that cannot be written, the entry is still good.
            let _ = File::open(used).and_then(|file| file.set_modified(SystemTime::now()));
        }
        Some(Entry { executable, warnings: warnings.to_vec() })
    }

    pub fn store(&self, inputs: &[Observation], built: &Path, warnings: &[u8]) -> io::Result<()> {
        let executable = fs::read(built)?;
        self.make_room(executable.len() as u64)?;
        let name = digest(&executable[..]);
        self.write(&self.folder.join(&name), &executable, 0o700)?;

        let mut fields = vec![warnings.to_vec(), name.into()];
        for Observation { path, digest } in inputs {
            fields.extend([path.as_os_str().as_bytes().into(), digest.as_bytes().into()]);
        }
        let body = fields.join(&0);
        self.write(&self.record, &[&body[..], digest(&body[..]).as_bytes()].join(&0), 0o600)
    }

    fn write(&self, path: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
        let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
        file.write_all(bytes)?;
        file.as_file().set_permissions(Permissions::from_mode(mode))?;
        // Close it first: Linux will not run a file that is open for writing.
        Ok(file.into_temp_path().persist(path)?)
    }

    fn make_room(&self, needed: u64) -> io::Result<()> {
        DirBuilder::new().recursive(true).mode(0o700).create(&self.folder)?;
        let describe = |entry: io::Result<fs::DirEntry>| {
            let (path, metadata) =
                entry.and_then(|entry| Ok((entry.path(), entry.metadata()?))).ok()?;
            Some((metadata.modified().ok()?, metadata.len(), path))
        };
        let mut files: Vec<_> = self.folder.read_dir()?.filter_map(describe).collect();
        files.sort_unstable();
        let mut total = needed;
        for (newer, (_, size, path)) in files.into_iter().rev().enumerate() {
            total += size;
            if total > MAX_BYTES || newer + 2 >= MAX_FILES {
                // Another run may have removed it first.
                let _ = fs::remove_file(path);
            }
        }
        Ok(())
    }
}

/// What `make` gives, which depends on nothing but `key`. It is kept in the folder `objects`.
pub fn remember<E>(
    key: impl Hash,
    make: impl FnOnce() -> Result<Vec<u8>, E>,
) -> Result<Vec<u8>, E> {
    let Some(folder) = folder("objects") else { return make() };
    let cache = Cache { record: folder.join(digest(&key)), folder };
    let kept = fs::read(&cache.record).unwrap_or_default();
    if let Some((check, bytes)) = kept.split_at_checked(DIGEST_SIZE)
        && check == digest(bytes).as_bytes()
    {
        return Ok(bytes.to_vec());
    }
    let bytes = make()?;
    let record = [digest(&bytes[..]).as_bytes(), &bytes].concat();
    let _ = cache
        .make_room(record.len() as u64)
        .and_then(|()| cache.write(&cache.record, &record, 0o600));
    Ok(bytes)
}

/// A read-only copy of a file of the library, for an editor to show. Its folder is named after the
/// text, so that two versions of the compiler do not overwrite each other's.
pub fn library_file(name: &str, text: &str) -> Option<PathBuf> {
    let path = folder(LIBRARY)?.join(digest(text)).join(name);
    if fs::read(&path).ok().is_none_or(|kept| kept != text.as_bytes()) {
        let cache = Cache { folder: path.parent()?.into(), record: path.clone() };
        cache.make_room(0).and_then(|()| cache.write(&path, text.as_bytes(), 0o400)).ok()?;
    }
    Some(path)
}

/// Whether [`library_file`] made the file with this [`files::identity`].
pub fn is_library_file(path: &Path) -> bool {
    folder(LIBRARY).is_some_and(|folder| path.starts_with(files::identity(&folder)))
}

fn is_unchanged([path, digest]: &[&[u8]; 2]) -> bool {
    let (path, digest) = (OsStr::from_bytes(path).into(), String::from_utf8_lossy(digest).into());
    Observation { path, digest }.still_holds()
}

/// What changes whenever a file is rewritten or replaced.
fn stamp(path: &Path) -> Option<impl Hash + use<>> {
    let file = fs::metadata(path).ok()?;
    Some((file.dev(), file.ino(), file.len(), file.ctime(), file.ctime_nsec()))
}
