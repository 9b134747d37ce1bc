//! Declarations of the C library's functions and structs. `src/library.rs` lists the names too.

use core::ffi::c_char;

#[repr(C)]
pub struct PollFd {
    pub fd: i32,
    pub events: i16,
    pub revents: i16,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Timespec {
    pub seconds: i64,
    pub nanoseconds: i64,
}

#[repr(C)]
pub struct Rlimit {
    pub current: u64,
    pub maximum: u64,
}

#[repr(C)]
pub struct SignalStack {
    pub start: *mut u8,
    pub flags: i32,
    pub size: usize,
}

/// A `ucontext_t`, with room for the registers of either target.
#[repr(C, align(16))]
pub struct Context {
    flags: u64,
    pub next: *mut Context,
    pub stack: SignalStack,
    registers: [u8; 8192],
}

/// The start of a `siginfo_t`.
#[repr(C)]
pub struct SignalInfo {
    number: i32,
    errno: i32,
    /// Positive if the kernel raised the signal.
    pub code: i32,
    pub address: usize,
}

#[repr(C)]
pub struct SignalAction {
    pub handler: Option<extern "C" fn(i32, &SignalInfo, *mut u8)>,
    pub mask: [u64; 16],
    pub flags: u32,
    pub restorer: usize,
}

/// The start of a `struct dirent`.
#[repr(C)]
pub struct FolderEntry {
    inode: u64,
    offset: i64,
    size: u16,
    pub kind: u8,
    pub name: [c_char; 0],
}

/// A `struct statx`, which unlike `struct stat` is the same on every target.
#[repr(C)]
#[derive(Default)]
pub struct Statx {
    before_owner: [u32; 5],
    pub owner: u32,
    pub group: u32,
    pub mode: u16,
    pub inode: u64,
    pub size: u64,
    pub blocks: u64,
    before_modified: [u64; 7],
    pub modified: StatxTime,
    special_device: [u32; 2],
    pub device: [u32; 2],
    rest: [u64; 14],
}

#[repr(C)]
#[derive(Default)]
pub struct StatxTime {
    pub seconds: i64,
    pub nanoseconds: u32,
}

const _: () = assert!(size_of::<Statx>() == 256);

/// A `struct tm`.
#[repr(C)]
pub struct BrokenTime {
    fields: [i32; 9],
    pub seconds_east: i64,
    pub zone: *const c_char,
}

/// A `posix_spawn_file_actions_t`.
#[repr(C)]
pub struct SpawnActions([u64; 10]);

/// The start of glibc's `FILE`. Its `putc` macro reads these fields, so they cannot move.
#[repr(C)]
pub struct Stream {
    pub flags: i32,
    reading: [*mut u8; 3],
    /// What lies from here to `write_next` has not been written yet.
    pub write_start: *mut u8,
    pub write_next: *mut u8,
    /// Beyond `write_next` only if the stream is fully buffered.
    pub write_end: *mut u8,
    pub buffer: *mut u8,
    pub buffer_end: *mut u8,
    others: [*mut u8; 5],
    pub descriptor: i32,
}

unsafe extern "C" {
    pub safe fn __errno_location() -> *mut i32;
    pub safe fn strerror(errno: i32) -> *const c_char;

    pub fn open(path: *const c_char, flags: i32, ...) -> i32;
    pub fn close(fd: i32) -> i32;
    pub fn read(fd: i32, buffer: *mut u8, size: usize) -> i64;
    pub fn write(fd: i32, buffer: *const u8, size: usize) -> i64;
    pub safe fn lseek(fd: i32, offset: i64, whence: i32) -> i64;
    pub fn poll(fds: *mut PollFd, count: u64, timeout: i32) -> i32;
    pub safe fn isatty(fd: i32) -> i32;
    pub safe fn fsync(fd: i32) -> i32;
    pub safe fn fchmod(fd: i32, mode: u32) -> i32;
    pub safe fn fchown(fd: i32, owner: u32, group: u32) -> i32;
    pub safe fn pipe2(ends: &mut [i32; 2], flags: i32) -> i32;
    pub fn memfd_create(name: *const c_char, flags: u32) -> i32;

    pub fn madvise(start: *mut u8, size: usize, advice: i32) -> i32;
    pub fn mprotect(start: *mut u8, size: usize, access: i32) -> i32;
    pub fn munmap(start: *mut u8, size: usize) -> i32;
    pub fn mmap(at: *mut u8, size: usize, access: i32, flags: i32, fd: i32, offset: i64)
    -> *mut u8;

    pub fn access(path: *const c_char, mode: i32) -> i32;
    pub fn statx(folder: i32, path: *const c_char, flags: i32, mask: u32, info: &mut Statx) -> i32;
    pub fn realpath(path: *const c_char, resolved: *mut c_char) -> *mut c_char;
    pub fn rename(from: *const c_char, to: *const c_char) -> i32;
    pub fn mkdir(path: *const c_char, mode: u32) -> i32;
    pub fn openat(folder: i32, name: *const c_char, flags: i32, ...) -> i32;
    pub fn unlinkat(folder: i32, name: *const c_char, flags: i32) -> i32;
    pub fn fdopendir(fd: i32) -> *mut u8;
    pub fn dirfd(folder: *mut u8) -> i32;
    pub fn opendir(path: *const c_char) -> *mut u8;
    pub fn readdir(folder: *mut u8) -> *const FolderEntry;
    pub fn closedir(folder: *mut u8) -> i32;

    pub static stdout: *mut Stream;
    pub fn fwrite(data: *const u8, size: usize, count: usize, stream: *mut Stream) -> usize;
    pub fn fflush(stream: *mut Stream) -> i32;
    pub fn __fpurge(stream: *mut Stream);
    pub fn _IO_flockfile(stream: *mut Stream);
    pub fn _IO_funlockfile(stream: *mut Stream);

    pub static __progname: *const c_char;
    pub static __environ: *const *const c_char;
    pub fn getenv(name: *const c_char) -> *const c_char;
    pub safe fn getauxval(key: u64) -> u64;
    pub safe fn getrlimit(resource: i32, limit: &mut Rlimit) -> i32;
    pub safe fn setrlimit(resource: i32, limit: &Rlimit) -> i32;
    pub fn backtrace(addresses: *mut usize, capacity: i32) -> i32;
    pub safe fn exit(status: i32) -> !;
    pub safe fn _exit(status: i32) -> !;

    pub fn getcontext(context: *mut Context) -> i32;
    pub fn makecontext(context: *mut Context, function: *mut u8, count: i32, ...);
    pub fn swapcontext(saved: *mut Context, next: *const Context) -> i32;

    pub fn sigaltstack(stack: &SignalStack, old: *mut SignalStack) -> i32;
    pub fn sigaction(signal: i32, action: &SignalAction, old: *mut SignalAction) -> i32;
    pub safe fn raise(signal: i32) -> i32;

    pub fn posix_spawn_file_actions_init(actions: *mut SpawnActions) -> i32;
    pub fn posix_spawn_file_actions_adddup2(actions: *mut SpawnActions, fd: i32, as_fd: i32)
    -> i32;
    pub fn posix_spawn_file_actions_addchdir_np(
        actions: *mut SpawnActions,
        path: *const c_char,
    ) -> i32;
    pub fn posix_spawn_file_actions_destroy(actions: *mut SpawnActions) -> i32;
    pub fn posix_spawnp(
        id: &mut i32,
        program: *const c_char,
        actions: *const SpawnActions,
        attributes: *const u8,
        arguments: *const *const c_char,
        environment: *const *const c_char,
    ) -> i32;
    pub safe fn waitpid(id: i32, status: &mut i32, options: i32) -> i32;
    pub safe fn kill(id: i32, signal: i32) -> i32;

    pub safe fn nanosleep(time: &Timespec, left: &mut Timespec) -> i32;
    pub fn localtime_r(seconds: &i64, time: *mut BrokenTime) -> *const BrokenTime;
    pub safe fn clock_gettime(clock: i32, time: &mut Timespec) -> i32;
}
