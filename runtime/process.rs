//! The start and end of a program, and what it can ask about its surroundings.

use core::cell::Cell;

use crate::global::Global;
use crate::heap::{self, Mode};
use crate::io::{output, with_c_string};
use crate::text::Str;
use crate::text::search::fold;
use crate::{libc, stack};

static ARGUMENTS: Global<Cell<&[*const u8]>> = Global(Cell::new(&[]));
static HASH_SEED: Global<Cell<u64>> = Global(Cell::new(0));
static ENTROPY: Global<Cell<u64>> = Global(Cell::new(0));

/// # Safety
/// `count` and `arguments` are those of C's `main`, and nothing has been allocated yet.
pub unsafe fn start(count: i64, arguments: *mut u8) {
    // SAFETY: the caller's promise. The arguments live as long as the process.
    unsafe {
        let all = core::slice::from_raw_parts(arguments.cast::<*const u8>(), count as usize);
        ARGUMENTS.set(all.get(1..).unwrap_or_default());
        heap::set_mode(match variable(c"FERRULE_HEAP".as_ptr().cast()) {
            Some(b"check") => Mode::Check,
            Some(b"stats") => Mode::Stats,
            _ => Mode::Pooled,
        });
    }
    seed();
    // The kernel puts the arguments on the stack, above the first frame.
    stack::guard(arguments.addr());
}

pub fn start_library() {
    seed();
    output::share_output();
}

fn seed() {
    let random = libc::getauxval(libc::AT_RANDOM) as *const [u64; 2];
    // SAFETY: Linux gives every process 16 random bytes at this address.
    let [first, second] = unsafe { random.read_unaligned() };
    // The C library makes its stack canary of these bytes, so they are never used as they are.
    HASH_SEED.set(fold(first, second));
    ENTROPY.set(fold(!first, second.rotate_left(32)));
}

pub fn finish(status: i64) -> i64 {
    output::flush();
    heap::audit();
    status
}

pub fn exit(status: i64) -> ! {
    output::flush();
    libc::exit(status as i32)
}

pub fn hash_seed() -> u64 {
    HASH_SEED.get()
}

pub fn entropy() -> u64 {
    ENTROPY.update(|state| state.wrapping_add(0x9E37_79B9_7F4A_7C15));
    fold(ENTROPY.get(), ENTROPY.get() ^ 0xD6E8_FEB8_6659_FD93)
}

pub fn argument_count() -> i64 {
    ARGUMENTS.get().len() as i64
}

pub fn argument(index: i64) -> Str {
    // SAFETY: each argument is a C string.
    Str::lossy(unsafe { libc::c_bytes(ARGUMENTS.get()[index as usize]) })
}

pub fn environment(name: Str) -> Option<Str> {
    // SAFETY: `name` is a C string, and the value is copied at once.
    with_c_string(name, |name| Ok(unsafe { variable(name) }.map(Str::lossy))).ok()?
}

/// # Safety
/// `name` is a C string, and the result is used before the environment changes.
unsafe fn variable<'a>(name: *const u8) -> Option<&'a [u8]> {
    // SAFETY: `getenv` returns null or a C string.
    unsafe {
        let value = libc::getenv(name);
        (!value.is_null()).then(|| libc::c_bytes(value))
    }
}

pub fn now() -> f64 {
    let mut time = libc::Timespec::default();
    libc::clock_gettime(libc::CLOCK_MONOTONIC, &mut time);
    time.seconds as f64 + time.nanoseconds as f64 / 1e9
}

pub fn error_text(errno: i64) -> Str {
    Str::lossy(libc::describe(errno as i32))
}
