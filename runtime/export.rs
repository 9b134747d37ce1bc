//! Gives each function in `abi/` its C symbol. A function that is missing, or whose types differ
//! from its declaration, does not compile.

use crate::array::{array_new, array_reserve, bytes_append_text};
use crate::drops::*;
use crate::fault::*;
use crate::heap::{allocate, free};
use crate::io::{file::*, input::*, names::bytes_append_name, output::*};
use crate::number::*;
use crate::process::*;
use crate::stack::{run_on_new_stack, stack_is_low};
use crate::text::{case::*, edit::*, index::*, search::*, text_free, text_from_utf8};
use crate::trace::trace_faults;

#[rustfmt::skip]
macro_rules! rust_type {
    (Int) => { i64 };
    (Uint) => { u64 };
    (Float) => { f64 };
    (Bool) => { bool };
    (Char) => { i32 };
    (Text) => { crate::text::Str };
    (OptionalText) => { Option<crate::text::Str> };
    (TextInOut) => { &mut crate::text::Str };
    (Bytes) => { crate::array::Bytes };
    (BytesInOut) => { &mut crate::array::Bytes };
    (FloatInOut) => { &mut f64 };
    (Site) => { Site };
    (Pointer) => { *mut u8 };
    (Void) => { () };
    (Never) => { ! };
}

/// Names the parameters one at a time; hygiene keeps each `argument` apart from the others.
macro_rules! export {
    ($name:ident [$($named:tt)*] [$kind:ident $($rest:ident)*] $result:ident) => {
        export!($name [$($named)* (argument $kind)] [$($rest)*] $result);
    };
    ($name:ident [$(($argument:ident $kind:ident))*] [] $result:ident) => {
        const _: () = {
            #[unsafe(export_name = concat!("ferrule_", stringify!($name)))]
            unsafe extern "C" fn symbol($($argument: rust_type!($kind)),*) -> rust_type!($result) {
                let function: unsafe fn($(rust_type!($kind)),*) -> rust_type!($result) = $name;
                // SAFETY: compiled code passes what `abi/` asks for.
                unsafe { function($($argument),*) }
            }
        };
    };
}

macro_rules! export_all {
    ($($(#[$doc:meta])* $name:ident($($kind:ident),*) -> $result:ident, $effect:ident;)*) => {{
        $(export!($name [] [$($kind)*] $result);)*
    }};
}

const _: &[()] = &crate::abi::runtime_functions!(export_all);
