//! Compiles regular expressions and searches with them, by `regex-automata`.

#![no_std]

extern crate alloc;

#[path = "../../allocator.rs"]
mod allocator;
mod compile;
mod interface;
#[allow(dead_code)]
#[path = "../../libc.rs"]
mod libc;
#[path = "../panic.rs"]
mod panic;

use alloc::boxed::Box;
use core::ptr::null_mut;

use compile::Compiled;
use interface::{ABSENT, Engine, Pattern, Searcher};
use regex_automata::meta::Cache;
use regex_automata::util::captures::Captures;
use regex_automata::{Input, PatternID};

static ENGINE: Engine =
    Engine { compile, group_number, free_pattern, new_searcher, free_searcher, search };

#[unsafe(no_mangle)]
extern "C" fn ferrule_regex_part() -> &'static Engine {
    &ENGINE
}

/// What a `Searcher` points to. A `Pattern` points to a `Compiled`.
struct Scratch<'a> {
    compiled: &'a Compiled,
    cache: Cache,
    captures: Captures,
}

extern "C" fn compile(
    source: &&str,
    groups: &mut usize,
    refuse: &mut &mut dyn FnMut(&str),
) -> Pattern {
    let Ok(compiled) = compile::compile(source).inspect_err(|cause| refuse(cause)) else {
        return Pattern(null_mut());
    };
    *groups = compiled.regex.captures_len();
    Pattern(Box::into_raw(Box::new(compiled)).cast())
}

/// # Safety
/// The pattern is live.
unsafe extern "C" fn group_number(pattern: Pattern, name: &&str) -> i64 {
    // SAFETY: the caller's promise.
    let Compiled { regex, .. } = unsafe { &*pattern.0.cast() };
    regex.group_info().to_index(PatternID::ZERO, name).map_or(ABSENT, |number| number as i64)
}

/// # Safety
/// The pattern is live, and is not used again.
unsafe extern "C" fn free_pattern(pattern: Pattern) {
    // SAFETY: the caller's promise.
    drop(unsafe { Box::from_raw(pattern.0.cast::<Compiled>()) });
}

/// # Safety
/// The pattern outlives the result.
unsafe extern "C" fn new_searcher(pattern: Pattern) -> Searcher {
    // SAFETY: the caller's promise.
    let compiled @ Compiled { regex, .. } = unsafe { &*pattern.0.cast() };
    let scratch =
        Scratch { compiled, cache: regex.create_cache(), captures: regex.create_captures() };
    Searcher(Box::into_raw(Box::new(scratch)).cast())
}

/// # Safety
/// The searcher is live, and is not used again.
unsafe extern "C" fn free_searcher(searcher: Searcher) {
    // SAFETY: the caller's promise.
    drop(unsafe { Box::from_raw(searcher.0.cast::<Scratch>()) });
}

/// # Safety
/// The searcher is live, and no other thread is using it.
unsafe extern "C" fn search(
    searcher: Searcher,
    text: &&str,
    from: usize,
    offsets: &mut &mut [i64],
) -> bool {
    // SAFETY: the caller's promise.
    let Scratch { compiled, cache, captures } = unsafe { &mut *searcher.0.cast::<Scratch>() };
    let Compiled { regex, prefix } = compiled;
    let Some(skipped) = libc::find(&text.as_bytes()[from..], prefix) else { return false };
    let input = Input::new(*text).range(from + skipped..);
    match offsets.as_chunks_mut().0 {
        [] => regex.search_half_with(cache, &input.earliest(true)).is_some(),
        [whole] => {
            let found = regex.search_with(cache, &input);
            found.map(|found| *whole = [found.start() as i64, found.end() as i64]).is_some()
        }
        groups => {
            regex.search_captures_with(cache, &input, captures);
            for (number, group) in groups.iter_mut().enumerate() {
                let span = captures.get_group(number);
                *group = span.map_or([ABSENT; 2], |span| [span.start as i64, span.end as i64]);
            }
            captures.is_match()
        }
    }
}
