//! Starting other programs, and the pipes that lead from them.

use alloc::ffi::CString;
use alloc::vec::Vec;
use core::ffi::CStr;
use core::mem::MaybeUninit;
use core::ptr::null;

use super::descriptor::READABLE;
use super::paths::O_CLOEXEC;
use super::{Descriptor, Errno, File, Result, c, call};

const MFD_CLOEXEC: u32 = 1;
const WNOHANG: i32 = 1;
const SIGKILL: i32 = 9;

pub struct Launch<'a> {
    /// Without a `/`, it is looked for in `PATH`.
    pub program: &'a CStr,
    pub arguments: &'a [CString],
    /// Each is `NAME=value`.
    pub environment: &'a [CString],
    pub folder: Option<&'a CStr>,
    /// What takes the place of standard input, output and error.
    pub streams: [Option<Descriptor>; 3],
}

/// A program that is killed if it is dropped before it has ended.
pub struct Child {
    id: i32,
    has_ended: bool,
}

impl Launch<'_> {
    pub fn start(&self) -> Result<Child> {
        let list = |texts: &[CString]| -> Vec<_> {
            texts.iter().map(|text| text.as_ptr()).chain([null()]).collect()
        };
        let (arguments, environment) = (list(self.arguments), list(self.environment));
        let (mut room, mut id) = (MaybeUninit::<c::SpawnActions>::uninit(), 0);
        let actions = room.as_mut_ptr();
        let check = |errno| if errno == 0 { Ok(()) } else { Err(Errno(errno)) };
        // SAFETY: the actions are initialized first and destroyed last, and both lists end in null.
        unsafe {
            check(c::posix_spawn_file_actions_init(actions))?;
            let mut spawn = || {
                for (number, stream) in (0..).zip(self.streams) {
                    if let Some(stream) = stream {
                        check(c::posix_spawn_file_actions_adddup2(actions, stream.0, number))?;
                    }
                }
                if let Some(folder) = self.folder {
                    check(c::posix_spawn_file_actions_addchdir_np(actions, folder.as_ptr()))?;
                }
                let (program, arguments) = (self.program.as_ptr(), arguments.as_ptr());
                check(c::posix_spawnp(
                    &mut id,
                    program,
                    actions,
                    null(),
                    arguments,
                    environment.as_ptr(),
                ))
            };
            let result = spawn();
            c::posix_spawn_file_actions_destroy(actions);
            result.map(|()| Child { id, has_ended: false })
        }
    }
}

impl Child {
    /// The status as a shell gives it: 128 plus the signal, if one ended the program. It is `None`
    /// only if the program is still running and `blocks` is false.
    pub fn wait(&mut self, blocks: bool) -> Result<Option<i32>> {
        let mut status = 0;
        let found = call(|| c::waitpid(self.id, &mut status, if blocks { 0 } else { WNOHANG }));
        self.has_ended = found != Ok(0);
        let status = match status & 0x7F {
            0 => status >> 8,
            signal => 128 + signal,
        };
        found.map(|_| self.has_ended.then_some(status))
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        if !self.has_ended && c::kill(self.id, SIGKILL) == 0 {
            let _ = self.wait(true);
        }
    }
}

/// The end to read, and the end to write.
pub fn pipe() -> Result<(File, File)> {
    let mut ends = [0; 2];
    call(|| c::pipe2(&mut ends, O_CLOEXEC))?;
    Ok((File(Descriptor(ends[0])), File(Descriptor(ends[1]))))
}

/// A nameless file in memory, ready to be read.
pub fn file_holding(contents: &[u8]) -> Result<File> {
    // SAFETY: the name is a C string.
    let fd = call(|| unsafe { c::memfd_create(c"input".as_ptr(), MFD_CLOEXEC) })?;
    let file = File(Descriptor(fd as i32));
    file.write_all(contents)?;
    file.seek(0).map(|()| file)
}

/// Waits for up to that many seconds, and says which of the sources can be read without waiting.
pub fn wait_for_input<const N: usize>(
    sources: [Option<Descriptor>; N],
    seconds: f64,
) -> Result<[bool; N]> {
    let mut polled = sources.map(|source| c::PollFd {
        fd: source.map_or(-1, |it| it.0),
        events: READABLE,
        revents: 0,
    });
    // SAFETY: the array has that many entries.
    let count = unsafe { c::poll(polled.as_mut_ptr(), N as u64, (seconds * 1e3 + 1.0) as i32) };
    // After a signal the caller works out the time that is left, and comes back.
    if count < 0 && Errno::last() != Errno::INTERRUPTED {
        return Err(Errno::last());
    }
    Ok(polled.map(|entry| entry.revents != 0))
}
