//! Decodes, parses, formats, checks and lowers arbitrary bytes. `fuzz/run` starts it.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ferrule::exercise(bytes));
