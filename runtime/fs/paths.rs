//! Asking about, making, copying and removing files by name.

use alloc::ffi::CString;
use alloc::vec::Vec;
use core::ffi::CStr;

use crate::array::{Bytes, Ints};
use crate::io::file::locate;
use crate::io::{names, read_some, status};
use crate::process::entropy;
use crate::system::folder::Folder;
use crate::system::paths::{self, Access};
use crate::system::{Descriptor, Errno, File, Result};
use crate::text::Str;

const COPY_BUFFER_SIZE: usize = 256 << 10;

pub fn file_info(path: Str, follows_link: bool, target: &mut Ints) -> i64 {
    status(locate(path).and_then(|path| paths::info(&path, follows_link)).map(|info| {
        let (seconds, nanoseconds) = info.modified();
        let (device, inode) = info.identity();
        let (size, disk_size) = (info.size() as i64, info.disk_size() as i64);
        let mode = info.mode().into();
        let [device, inode] = [device as i64, inode as i64];
        target.assign(&[mode, size, disk_size, seconds, nanoseconds.into(), device, inode]);
    }))
}

pub fn folder_entries(path: Str, target: &mut Str) -> i64 {
    status(locate(path).and_then(|path| {
        Folder::open(&path)?.list(|name, is_folder| {
            target.push(is_folder.map_or('?', |is_folder| if is_folder { 'd' } else { 'f' }));
            names::append_from_system(target, name.to_bytes());
            target.push('/');
        })
    }))
}

pub fn folder_make(path: Str, mode: i64) -> i64 {
    status(locate(path).and_then(|path| paths::make_folder(&path, mode as u32)))
}

pub fn folder_current(target: &mut Str) -> i64 {
    status(paths::resolve(c".", |path| names::append_from_system(target, path.to_bytes())))
}

pub fn file_rename(from: Str, to: Str) -> i64 {
    status(locate(from).and_then(|from| paths::rename(&from, &locate(to)?)))
}

pub fn file_remove(path: Str) -> i64 {
    status(locate(path).and_then(|path| match Descriptor::CURRENT_FOLDER.remove_file(&path) {
        Err(Errno::IS_FOLDER) => Descriptor::CURRENT_FOLDER.remove_folder(&path),
        result => result,
    }))
}

pub fn file_remove_all(path: Str, below: &mut Str) -> i64 {
    let mut trail = Vec::new();
    let result =
        locate(path).and_then(|path| remove_tree(Descriptor::CURRENT_FOLDER, &path, &mut trail));
    for name in trail.iter().rev() {
        below.push('/');
        names::append_from_system(below, name.to_bytes());
    }
    status(result)
}

/// Works from open folders, so that a link that takes a folder's place midway is not followed either.
/// A failure leaves the names that lead to it in `trail`, innermost first.
fn remove_tree(parent: Descriptor, name: &CStr, trail: &mut Vec<CString>) -> Result<()> {
    match parent.remove_file(name) {
        Err(Errno::IS_FOLDER) => {}
        Err(Errno::NOT_FOUND) => return Ok(()),
        result => return result,
    }
    let (mut folder, mut entries) = (Folder::open_inside(parent, name)?, Vec::new());
    folder.list(|entry, _| entries.push(CString::from(entry)))?;
    for entry in entries {
        if let Err(errno) = remove_tree(folder.descriptor(), &entry, trail) {
            trail.push(entry);
            return Err(errno);
        }
    }
    parent.remove_folder(name)
}

pub fn file_copy(from: Str, to: Str) -> i64 {
    status(locate(from).and_then(|from| copy(&from, &locate(to)?)))
}

fn copy(from: &CStr, to: &CStr) -> Result<()> {
    let source = paths::open(from, Access::Read)?;
    let info = source.info()?;
    if info.is_folder() {
        return Err(Errno::IS_FOLDER);
    }
    if paths::info(to, true).is_ok_and(|existing| existing.identity() == info.identity()) {
        return Err(Errno::SAME_FILE);
    }
    let target = paths::open_with_mode(to, Access::Replace, info.mode() & 0o777)?;
    let mut buffer = Vec::with_capacity(COPY_BUFFER_SIZE);
    while read_some(*source, &mut buffer)? {
        target.write_all(&buffer)?;
        buffer.clear();
    }
    target.close()
}

pub fn file_replace(path: Str, contents: Str) -> i64 {
    status(locate(path).and_then(|path| replace(path, contents.bytes())))
}

pub fn file_replace_bytes(path: Str, contents: Bytes) -> i64 {
    status(locate(path).and_then(|path| replace(path, contents.as_slice())))
}

/// Writes a new file beside the old one, and renames it over that once it is on the disk.
fn replace(path: CString, contents: &[u8]) -> Result<()> {
    // A link stays a link.
    let path = paths::resolve(&path, |resolved| CString::from(resolved)).unwrap_or(path);
    let old = paths::info(&path, true).ok();
    let (draft, file) = match &old {
        Some(old) if old.is_folder() => return Err(Errno::IS_FOLDER),
        Some(old) if !old.is_file() => return Err(Errno::NOT_A_FILE),
        Some(_) => create_beside(&path, 0o600)?,
        None => create_beside(&path, 0o666)?,
    };
    let complete = || {
        file.write_all(contents)?;
        old.map_or(Ok(()), |old| file.take_permissions(&old))?;
        file.sync()?;
        file.close()?;
        paths::rename(&draft, &path)
    };
    complete().inspect_err(|_| _ = Descriptor::CURRENT_FOLDER.remove_file(&draft))
}

fn create_beside(path: &CStr, mode: u32) -> Result<(CString, File)> {
    let path = path.to_bytes();
    let folder = &path[..path.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1)];
    let letters = [entropy(), entropy()].map(|bits| bits.to_le_bytes().map(|it| b'a' + it % 26));
    let draft = [folder, b".", letters.as_flattened(), b".tmp"].concat();
    let draft = CString::new(draft).map_err(|_| Errno::HOLDS_NUL)?;
    paths::open_with_mode(&draft, Access::New, mode).map(|file| (draft, file))
}
