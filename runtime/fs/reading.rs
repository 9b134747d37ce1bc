//! A `Reader` of the library. Each function that takes a handle needs one from this file.

use alloc::string::String;

use crate::array::Bytes;
use crate::fault::{Report, Site};
use crate::handle::Handle;
use crate::io::file::locate;
use crate::io::reader::Reader;
use crate::io::{input, status};
use crate::system::paths::{self, Access};
use crate::system::{Errno, File, Result};
use crate::text::Str;

struct Source {
    name: String,
    /// `None` is standard input, which has one reader for the whole program.
    opened: Option<(Reader, File)>,
}

pub fn reader_open(path: Str, target: &mut Handle) -> i64 {
    status(locate(path).and_then(|located| {
        let file = paths::open(&located, Access::Read)?;
        let info = file.info()?;
        if info.is_folder() {
            return Err(Errno::IS_FOLDER);
        }
        let opened = Some((Reader::new(*file, !info.is_file()), file));
        *target = Handle::new(Source { name: path.as_str().into(), opened });
        Ok(())
    }))
}

pub fn reader_of_input(target: &mut Handle) {
    *target = Handle::new(Source { name: "standard input".into(), opened: None });
}

/// # Safety
/// The handle is a reader's, and no other thread is using it.
#[inline(always)]
unsafe fn with_reader<T>(handle: Handle, action: impl FnOnce(&mut Reader) -> T) -> T {
    // SAFETY: the caller's promise, and no method of a reader comes back here.
    action(unsafe {
        match &mut (*handle.object::<Source>()).opened {
            Some((reader, _)) => reader,
            None => &mut *input::reader(),
        }
    })
}

/// For a call that has no `Result` to carry a failure.
///
/// # Safety
/// As for `with_reader`.
#[inline(always)]
unsafe fn read<T>(handle: Handle, site: Site, action: impl FnOnce(&mut Reader) -> Result<T>) -> T {
    // SAFETY: the caller's promise.
    unsafe {
        with_reader(handle, action).unwrap_or_else(|errno| {
            let report = Report::error("cannot read ").text(&(*handle.object::<Source>()).name);
            report.text(": ").bytes(errno.describe()).stop_at(site)
        })
    }
}

/// # Safety
/// As for `with_reader`.
pub unsafe fn reader_line(handle: Handle, site: Site) -> Option<Str> {
    // SAFETY: the caller's promise.
    unsafe { read(handle, site, Reader::line) }
}

/// # Safety
/// As for `with_reader`.
pub unsafe fn reader_bytes(handle: Handle, count: i64, target: &mut Bytes, site: Site) {
    if count < 0 {
        Report::error("cannot read a negative number of bytes: ").int(count).stop_at(site);
    }
    // SAFETY: the caller's promise.
    unsafe { read(handle, site, |reader| reader.bytes(count as usize, target)) }
}

/// # Safety
/// As for `with_reader`.
pub unsafe fn reader_text(handle: Handle, least_size: i64, target: &mut Str) -> i64 {
    // SAFETY: the caller's promise.
    let text = unsafe { with_reader(handle, |reader| reader.text(least_size.max(0) as usize)) };
    status(text.map(|text| target.replace_with(text)))
}

/// # Safety
/// As for `with_reader`.
pub unsafe fn reader_seek(handle: Handle, offset: i64) -> i64 {
    // SAFETY: the caller's promise.
    status(unsafe { with_reader(handle, |reader| reader.seek(offset)) })
}
