//! The start and end of a program, and what it can ask about its surroundings.

use core::cell::Cell;
use core::ffi::{CStr, c_char};
use core::mem::transmute;
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::fault::FAULT_STATUS;
use crate::global::Global;
use crate::heap::{self, Mode};
use crate::io::{buffers, names, output};
use crate::stack;
use crate::system::{Errno, clock, program};
use crate::text::Str;
use crate::text::search::fold;

type Farewell = fn();
type Arguments = &'static [*const c_char];

static ARGUMENTS: Global<Cell<Arguments>> = Global(Cell::new(&[]));
/// What the C library passed to `before_constructors`.
static EARLY_ARGUMENTS: Global<Cell<Arguments>> = Global(Cell::new(&[]));
/// Whether compiled code has run, after which the heap's mode must stay as it is.
static HAS_STARTED: Global<Cell<bool>> = Global(Cell::new(false));
static RELEASE_CONSTANTS: Global<Cell<Option<extern "C" fn()>>> = Global(Cell::new(None));
/// One for each caller of `run_at_end`.
static AT_END: Global<[Cell<Option<Farewell>>; 2]> = Global([const { Cell::new(None) }; 2]);
/// It is set before any compiled code runs, which therefore reads it as a constant.
#[unsafe(export_name = "ferrule_hash_seed")]
static HASH_SEED: AtomicU64 = AtomicU64::new(0);
static DRAWS: AtomicU64 = AtomicU64::new(0);

// The number in a section's name is a priority: these run before C's constructors, and after its
// destructors and `atexit` functions.
#[used]
#[unsafe(link_section = ".init_array.00000")]
static FIRST: unsafe extern "C" fn(i32, *mut u8) = before_constructors;
#[used]
#[unsafe(link_section = ".fini_array.00000")]
static LAST: extern "C" fn() = after_destructors;

/// # Safety
/// As for `start`.
unsafe extern "C" fn before_constructors(count: i32, arguments: *mut u8) {
    // SAFETY: the caller's promise.
    EARLY_ARGUMENTS.set(unsafe { without_name(count.into(), arguments) });
    let [first, second] = program::random_words();
    HASH_SEED.store(fold(first, second) | 1, Relaxed);
}

/// Has a function run as the program ends, or as a shared library that holds it is unloaded.
pub fn run_at_end(function: Farewell) {
    // Or LLVM would see the only value that is ever stored, and link every program with it.
    let function = core::hint::black_box(Some(function));
    AT_END.iter().filter(|ending| ending.get().is_none()).take(1).for_each(|it| it.set(function));
}

extern "C" fn after_destructors() {
    AT_END.iter().filter_map(Cell::take).for_each(|function| function());
    output::flush_at_exit();
    if let Some(release_constants) = RELEASE_CONSTANTS.take() {
        release_constants();
        finish(0);
    }
    if !buffers::finish() {
        program::exit_at_once(FAULT_STATUS);
    }
}

/// # Safety
/// As for `start`.
unsafe fn without_name(count: i64, arguments: *mut u8) -> Arguments {
    // SAFETY: the caller's promise. The arguments live as long as the process.
    let all = unsafe { core::slice::from_raw_parts(arguments.cast(), count as usize) };
    all.get(1..).unwrap_or_default()
}

/// # Safety
/// `count` and `arguments` are those of C's `main`.
pub unsafe fn start(count: i64, arguments: *mut u8) {
    // SAFETY: the caller's promise.
    ARGUMENTS.set(unsafe { without_name(count, arguments) });
    choose_heap_mode();
    // The kernel puts the arguments on the stack, above the first frame.
    stack::guard(arguments.addr());
}

pub fn start_early() {
    if !HAS_STARTED.get() {
        ARGUMENTS.set(EARLY_ARGUMENTS.get());
        choose_heap_mode();
        output::share_output();
    }
}

pub fn start_library() {
    HAS_STARTED.set(true);
    output::share_output();
}

#[inline(never)]
fn choose_heap_mode() {
    if HAS_STARTED.replace(true) {
        return;
    }
    let mode = program::with_variable(c"FERRULE_HEAP", |value| match value {
        b"check" => Mode::Check,
        b"stats" => Mode::Stats,
        _ => Mode::Pooled,
    });
    // SAFETY: no compiled code has run, so nothing has been allocated.
    unsafe { heap::set_mode(mode.unwrap_or(Mode::Pooled)) };
}

#[inline(never)]
pub fn finish(status: i64) -> i64 {
    output::flush();
    heap::audit();
    status
}

/// # Safety
/// `release_constants` is a C function without parameters.
pub unsafe fn finish_at_exit(release_constants: *mut u8) {
    output::flush();
    // SAFETY: the caller's promise.
    RELEASE_CONSTANTS
        .set(unsafe { transmute::<*mut u8, Option<extern "C" fn()>>(release_constants) });
}

pub fn exit(status: i64) -> ! {
    output::flush();
    program::exit(status as i32)
}

pub fn entropy() -> u64 {
    let [first, second] = program::random_words();
    // The address differs between shared libraries that each hold a runtime, and the time between
    // a process and its forks.
    let place = fold(!first ^ (&raw const DRAWS).addr() as u64, second.rotate_left(32));
    let draw = DRAWS.fetch_add(0x9E37_79B9_7F4A_7C15, Relaxed);
    let state = fold(place ^ clock::steady().to_bits(), second).wrapping_add(draw);
    fold(state, state ^ 0xD6E8_FEB8_6659_FD93)
}

pub fn argument_count() -> i64 {
    ARGUMENTS.get().len() as i64
}

pub fn argument(index: i64) -> Str {
    // SAFETY: each argument is a C string.
    names::from_system(unsafe { CStr::from_ptr(ARGUMENTS.get()[index as usize]) }.to_bytes())
}

pub fn program_name() -> Str {
    names::from_system(program::name().to_bytes())
}

pub fn environment(name: Str) -> Option<Str> {
    program::with_variable(&names::to_system(name.as_str()).ok()?, names::from_system)
}

pub fn error_text(errno: i64) -> Str {
    Str::lossy(Errno(errno as i32).describe())
}
