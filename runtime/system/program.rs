//! The running program: its environment, its stack and its end.

use core::ffi::CStr;

use super::c::{self, Rlimit};

pub use super::c::{_exit as exit_at_once, exit};

const RLIMIT_STACK: i32 = 3;
const RLIMIT_AS: i32 = 9;
const AT_ENTRY: u64 = 9;
const AT_PLATFORM: u64 = 15;
const AT_RANDOM: u64 = 25;

/// What `change_stack_limit` is given where there is no limit.
pub const UNLIMITED: u64 = u64::MAX;

/// Calls `action` with the value of an environment variable, if it is set.
pub fn with_variable<T>(name: &CStr, action: impl FnOnce(&[u8]) -> T) -> Option<T> {
    // SAFETY: `getenv` returns null or a C string, and the runtime never changes the environment.
    unsafe {
        let value = c::getenv(name.as_ptr());
        (!value.is_null()).then(|| action(CStr::from_ptr(value).to_bytes()))
    }
}

/// The last name of the path by which the program was started.
pub fn name() -> &'static CStr {
    // SAFETY: the C library points it at a C string before any of this code runs.
    unsafe { CStr::from_ptr(c::__progname) }
}

/// Visits each `NAME=value` of the environment.
pub fn each_variable(mut visit: impl FnMut(&CStr)) {
    // SAFETY: the environment is null, or a list of C strings that ends in null.
    unsafe {
        let mut next = c::__environ;
        while !next.is_null() && !next.read().is_null() {
            visit(CStr::from_ptr(next.read()));
            next = next.add(1);
        }
    }
}

/// `cfg` cannot tell, since the runtime may have been compiled for the other target first.
pub(super) fn is_aarch64() -> bool {
    let name = c::getauxval(AT_PLATFORM) as *const core::ffi::c_char;
    // SAFETY: the kernel gives a C string, if anything.
    !name.is_null() && unsafe { CStr::from_ptr(name) } == c"aarch64"
}

/// A number that no other live thread has, and that is not 0.
pub fn this_thread() -> usize {
    c::__errno_location().addr()
}

/// The C library makes its stack canary of these bytes, so they must not show as they are.
pub fn random_words() -> [u64; 2] {
    // SAFETY: Linux gives every process 16 random bytes at this address.
    unsafe { (c::getauxval(AT_RANDOM) as *const [u64; 2]).read_unaligned() }
}

/// The address at which the executable started to run.
pub fn entry_point() -> u64 {
    c::getauxval(AT_ENTRY)
}

/// In bytes, or `UNLIMITED`.
pub fn stack_limit() -> u64 {
    limit_of(RLIMIT_STACK).current
}

/// In bytes, or `UNLIMITED`.
pub fn address_space_limit() -> u64 {
    limit_of(RLIMIT_AS).current
}

fn limit_of(resource: i32) -> Rlimit {
    let mut limit = Rlimit { current: UNLIMITED, maximum: UNLIMITED };
    c::getrlimit(resource, &mut limit);
    limit
}

/// Asks for the size that `choose` makes of the present limit and the highest allowed, and returns it.
pub fn change_stack_limit(choose: impl FnOnce(u64, u64) -> u64) -> u64 {
    let mut limit = limit_of(RLIMIT_STACK);
    limit.current = choose(limit.current, limit.maximum);
    c::setrlimit(RLIMIT_STACK, &limit);
    limit.current
}

/// The return addresses of the calls in progress, innermost first, as many as fit.
pub fn return_addresses(room: &mut [usize]) -> &[usize] {
    // SAFETY: the slice has room for that many addresses.
    let count = unsafe { c::backtrace(room.as_mut_ptr(), room.len() as i32) };
    room.get(..count as usize).unwrap_or_default()
}
