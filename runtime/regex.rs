//! A `Regex` of the library. Each function that takes a handle needs one from `regex_compile`. The
//! engine is in `parts/regex`, which only programs that compile a pattern are linked with.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::ptr::null_mut;
use core::sync::atomic::AtomicPtr;
use core::sync::atomic::Ordering::{Acquire, Release};

use crate::array::Ints;
use crate::handle::Handle;
use crate::system::program::this_thread;
use crate::text::Str;

#[path = "parts/regex/interface.rs"]
mod interface;

use interface::{ABSENT, Engine, Pattern, Searcher};

struct Regex {
    engine: &'static Engine,
    pattern: Pattern,
    /// The whole match counts as one.
    groups: usize,
    /// A list that only grows, so that threads search without waiting for each other.
    workspaces: AtomicPtr<Workspace>,
}

/// What one thread searches with. Others read only `thread` and `next`.
struct Workspace {
    thread: usize,
    next: *mut Workspace,
    searcher: Searcher,
    offsets: Vec<i64>,
}

impl Regex {
    /// This thread's.
    #[inline(always)]
    fn workspace(&self) -> *mut Workspace {
        let (thread, mut workspace) = (this_thread(), self.workspaces.load(Acquire));
        // SAFETY: what is in the list lives as long as `self`, and these two fields never change.
        unsafe {
            while !workspace.is_null() && (*workspace).thread != thread {
                workspace = (*workspace).next;
            }
        }
        if workspace.is_null() { self.add_workspace(thread) } else { workspace }
    }

    #[cold]
    fn add_workspace(&self, thread: usize) -> *mut Workspace {
        // SAFETY: `drop` frees the searcher before the pattern.
        let searcher = unsafe { (self.engine.new_searcher)(self.pattern) };
        let offsets = vec![0; 2 * self.groups];
        let added =
            Box::into_raw(Box::new(Workspace { thread, next: null_mut(), searcher, offsets }));
        self.workspaces.update(Release, Acquire, |first| {
            // SAFETY: no other thread can see it yet.
            unsafe { (*added).next = first };
            added
        });
        added
    }
}

impl Drop for Regex {
    fn drop(&mut self) {
        let mut next = *self.workspaces.get_mut();
        // SAFETY: each workspace is from `Box::into_raw`, and nothing here is used again.
        unsafe {
            while !next.is_null() {
                let workspace = Box::from_raw(next);
                (self.engine.free_searcher)(workspace.searcher);
                next = workspace.next;
            }
            (self.engine.free_pattern)(self.pattern);
        }
    }
}

/// # Safety
/// `part` is the result of `regex_part`.
pub unsafe fn regex_compile(
    part: *mut u8,
    source: Str,
    target: &mut Handle,
    cause: &mut Str,
) -> i64 {
    // SAFETY: the caller's promise.
    let engine = unsafe { &*part.cast::<Engine>() };
    let (mut groups, mut refuse) = (0, |words: &str| cause.push_str(words));
    let pattern = (engine.compile)(&source.as_str(), &mut groups, &mut (&mut refuse as _));
    if !pattern.0.is_null() {
        *target = Handle::new(Regex { engine, pattern, groups, workspaces: AtomicPtr::default() });
    }
    groups as i64
}

/// # Safety
/// The handle is a regex's.
pub unsafe fn regex_group_number(handle: Handle, name: Str) -> i64 {
    // SAFETY: the caller's promise.
    unsafe {
        let regex = &*handle.object::<Regex>();
        (regex.engine.group_number)(regex.pattern, &name.as_str())
    }
}

/// # Safety
/// The handle is a regex's.
pub unsafe fn regex_is_match(handle: Handle, text: Str) -> bool {
    // SAFETY: the caller's promise, and the searcher is this thread's.
    unsafe {
        let regex = &*handle.object::<Regex>();
        (regex.engine.search)((*regex.workspace()).searcher, &text.as_str(), 0, &mut &mut [][..])
    }
}

/// # Safety
/// The handle is a regex's.
pub unsafe fn regex_search(
    handle: Handle,
    text: Str,
    last_end: i64,
    groups: i64,
    target: &mut Ints,
) -> bool {
    // SAFETY: the caller's promise, and the workspace is this thread's.
    let (engine, searcher, offsets) = unsafe {
        let regex = &*handle.object::<Regex>();
        let workspace = regex.workspace();
        (regex.engine, (*workspace).searcher, &mut (*workspace).offsets)
    };
    let (text, mut offsets) = (text.as_str(), &mut offsets[..2 * groups as usize]);
    let mut from = if last_end == ABSENT { 0 } else { last_end as usize };
    // SAFETY: the searcher is this thread's.
    while from <= text.len() && unsafe { (engine.search)(searcher, &text, from, &mut offsets) } {
        if offsets[1] != last_end {
            target.assign(offsets);
            return true;
        }
        // The engine itself steps on to the next whole character.
        from += 1;
    }
    false
}
