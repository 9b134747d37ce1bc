//! The C library, as far as it is the same on x86-64 and AArch64 Linux.

use core::ffi::CStr;

pub const STDIN: i32 = 0;
pub const STDOUT: i32 = 1;
pub const STDERR: i32 = 2;

pub const EINTR: i32 = 4;
pub const EAGAIN: i32 = 11;
pub const EINVAL: i32 = 22;
pub const ENOSPC: i32 = 28;
pub const EPIPE: i32 = 32;
pub const ENAMETOOLONG: i32 = 36;

pub const O_RDONLY: i32 = 0;
pub const O_WRONLY: i32 = 0o1;
pub const O_CREAT: i32 = 0o100;
pub const O_TRUNC: i32 = 0o1000;
pub const O_APPEND: i32 = 0o2000;
pub const O_CLOEXEC: i32 = 0o2_000_000;
pub const F_OK: i32 = 0;
pub const PATH_MAX: usize = 4096;
pub const SEEK_END: i32 = 2;

pub const PROT_READ: i32 = 1;
pub const PROT_WRITE: i32 = 2;
pub const MAP_PRIVATE: i32 = 2;
pub const MAP_ANONYMOUS: i32 = 0x20;
pub const MAP_FAILED: usize = usize::MAX;

pub const POLLIN: i16 = 1;
pub const POLLOUT: i16 = 4;

pub const SIGBUS: i32 = 7;
pub const SIGSEGV: i32 = 11;
pub const SIGPIPE: i32 = 13;
pub const SA_SIGINFO: u32 = 4;
pub const SA_ONSTACK: u32 = 0x0800_0000;
pub const SA_RESETHAND: u32 = 0x8000_0000;

pub const MADV_HUGEPAGE: i32 = 14;
pub const RLIMIT_STACK: i32 = 3;
pub const RLIM_INFINITY: u64 = u64::MAX;
pub const CLOCK_MONOTONIC: i32 = 1;
pub const AT_ENTRY: u64 = 9;
pub const AT_RANDOM: u64 = 25;

/// Where the name starts in a `struct dirent`.
pub const DIRENT_NAME_OFFSET: usize = 19;

#[repr(C)]
pub struct PollFd {
    pub fd: i32,
    pub events: i16,
    pub revents: i16,
}

#[repr(C)]
#[derive(Default)]
pub struct Timespec {
    pub seconds: i64,
    pub nanoseconds: i64,
}

#[repr(C)]
#[derive(Default)]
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
    pub number: i32,
    pub errno: i32,
    /// Positive if the kernel raised the signal.
    pub code: i32,
    pub address: usize,
}

#[repr(C)]
pub struct SignalAction {
    pub handler: extern "C" fn(i32, &SignalInfo, *mut u8),
    pub mask: [u64; 16],
    pub flags: u32,
    pub restorer: usize,
}

unsafe extern "C" {
    pub safe static stdout: *mut u8;

    pub safe fn malloc(size: usize) -> *mut u8;
    pub safe fn calloc(count: usize, size: usize) -> *mut u8;
    pub fn realloc(block: *mut u8, size: usize) -> *mut u8;
    pub fn free(block: *mut u8);
    pub fn malloc_usable_size(block: *mut u8) -> usize;
    pub fn madvise(start: *mut u8, size: usize, advice: i32) -> i32;
    fn memmem(text: *const u8, size: usize, part: *const u8, part_size: usize) -> *const u8;
    fn memchr(text: *const u8, byte: i32, size: usize) -> *const u8;

    pub fn open(path: *const u8, flags: i32, ...) -> i32;
    pub fn lseek(fd: i32, offset: i64, whence: i32) -> i64;
    pub fn mmap(at: *mut u8, size: usize, access: i32, flags: i32, fd: i32, offset: i64)
    -> *mut u8;
    pub fn mprotect(start: *mut u8, size: usize, access: i32) -> i32;
    pub fn munmap(start: *mut u8, size: usize) -> i32;
    pub fn close(fd: i32) -> i32;
    pub fn read(fd: i32, buffer: *mut u8, size: usize) -> isize;
    pub fn write(fd: i32, buffer: *const u8, size: usize) -> isize;
    pub fn poll(fds: *mut PollFd, count: u64, timeout: i32) -> i32;
    pub fn access(path: *const u8, mode: i32) -> i32;
    pub safe fn isatty(fd: i32) -> i32;
    pub fn fwrite(data: *const u8, size: usize, count: usize, stream: *mut u8) -> usize;
    pub fn fflush(stream: *mut u8) -> i32;
    pub fn opendir(path: *const u8) -> *mut u8;
    pub fn readdir(folder: *mut u8) -> *const u8;
    pub fn closedir(folder: *mut u8) -> i32;

    pub fn getenv(name: *const u8) -> *const u8;
    pub safe fn getauxval(key: u64) -> u64;
    pub safe fn clock_gettime(clock: i32, time: &mut Timespec) -> i32;
    pub safe fn getrlimit(resource: i32, limit: &mut Rlimit) -> i32;
    pub safe fn setrlimit(resource: i32, limit: &Rlimit) -> i32;
    pub fn sigaltstack(stack: &SignalStack, old: *mut SignalStack) -> i32;
    pub fn sigaction(signal: i32, action: &SignalAction, old: *mut SignalAction) -> i32;
    pub fn getcontext(context: *mut Context) -> i32;
    pub fn makecontext(context: *mut Context, function: *mut u8, count: i32, ...);
    pub fn swapcontext(saved: *mut Context, next: *const Context) -> i32;
    pub fn backtrace(addresses: *mut *mut u8, capacity: i32) -> i32;
    pub safe fn raise(signal: i32) -> i32;
    pub safe fn exit(status: i32) -> !;
    pub safe fn _exit(status: i32) -> !;
    safe fn strerror(errno: i32) -> *const u8;
    safe fn __errno_location() -> *mut i32;
}

pub fn errno() -> i32 {
    // SAFETY: the C library returns this thread's `errno`.
    unsafe { *__errno_location() }
}

pub fn clear_errno() {
    // SAFETY: as in `errno`.
    unsafe { *__errno_location() = 0 }
}

/// The description of an error number. Use it before the next call.
pub fn describe(errno: i32) -> &'static [u8] {
    // SAFETY: `strerror` returns a C string for any number.
    unsafe { c_bytes(strerror(errno)) }
}

/// # Safety
/// `text` is NUL-terminated, and outlives the result.
pub unsafe fn c_bytes<'a>(text: *const u8) -> &'a [u8] {
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(text.cast()).to_bytes() }
}

pub fn find_byte(text: &[u8], byte: u8) -> Option<usize> {
    // SAFETY: the pointer and size are those of a slice.
    let found = unsafe { memchr(text.as_ptr(), byte.into(), text.len()) };
    (!found.is_null()).then(|| found.addr() - text.as_ptr().addr())
}

pub fn find(text: &[u8], part: &[u8]) -> Option<usize> {
    // SAFETY: the pointers and sizes are those of slices.
    let found = unsafe { memmem(text.as_ptr(), text.len(), part.as_ptr(), part.len()) };
    (!found.is_null()).then(|| found.addr() - text.as_ptr().addr())
}
