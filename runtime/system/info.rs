//! What the system knows about a file.

use core::ffi::CStr;

use super::c::{self, Statx};
use super::{Descriptor, Result, call};

pub(super) const AT_SYMLINK_NOFOLLOW: i32 = 0x100;
const AT_EMPTY_PATH: i32 = 0x1000;
const STATX_BASIC_STATS: u32 = 0x7FF;
const BLOCK_SIZE: u64 = 512;
const TYPE_BITS: u32 = 0o170_000;
const FOLDER: u32 = 0o040_000;
const FILE: u32 = 0o100_000;

pub struct Info(Statx);

impl Info {
    pub(super) fn of(folder: Descriptor, path: &CStr, flags: i32) -> Result<Info> {
        let mut info = Statx::default();
        // SAFETY: the path is a C string.
        call(|| unsafe { c::statx(folder.0, path.as_ptr(), flags, STATX_BASIC_STATS, &mut info) })?;
        Ok(Info(info))
    }

    /// The type and the permissions.
    pub fn mode(&self) -> u32 {
        self.0.mode.into()
    }

    pub fn is_file(&self) -> bool {
        self.mode() & TYPE_BITS == FILE
    }

    pub fn is_folder(&self) -> bool {
        self.mode() & TYPE_BITS == FOLDER
    }

    pub fn size(&self) -> u64 {
        self.0.size
    }

    pub fn disk_size(&self) -> u64 {
        self.0.blocks.saturating_mul(BLOCK_SIZE)
    }

    /// Seconds since 1970, and nanoseconds.
    pub fn modified(&self) -> (i64, u32) {
        (self.0.modified.seconds, self.0.modified.nanoseconds)
    }

    /// The device and the inode.
    pub fn identity(&self) -> (u64, u64) {
        (u64::from(self.0.device[0]) << 32 | u64::from(self.0.device[1]), self.0.inode)
    }
}

impl Descriptor {
    pub fn info(self) -> Result<Info> {
        Info::of(self, c"", AT_EMPTY_PATH)
    }

    /// Gives this file the permissions of another, and its owner and group where that is allowed.
    pub fn take_permissions(self, other: &Info) -> Result<()> {
        const UNCHANGED: u32 = u32::MAX;

        let mut mode = other.mode() & !TYPE_BITS;
        if c::fchown(self.0, other.0.owner, other.0.group) != 0 {
            c::fchown(self.0, UNCHANGED, other.0.group);
            // A set-user-ID bit must not pass to another owner.
            mode &= 0o777;
        }
        call(|| c::fchmod(self.0, mode)).map(drop)
    }
}
