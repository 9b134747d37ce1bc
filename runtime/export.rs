//! Gives each function in `abi/` its C symbol. A function that is missing, or whose types differ
//! from its declaration, does not compile.

use crate::array::*;
use crate::command::*;
use crate::copies::*;
use crate::drops::*;
use crate::fault::*;
use crate::foreign::*;
use crate::fs::{paths::*, reading::*, writing::*};
use crate::handle::Handle;
use crate::heap::{allocate, allocate_on, free, free_on};
use crate::io::{file::*, input::*, names::bytes_append_name, output::*};
use crate::number::*;
use crate::parallel::*;
use crate::process::*;
use crate::regex::*;
use crate::stack::{fault_stack, run_on_new_stack, stack_is_low};
use crate::text::{
    Str, case::*, edit::*, index::*, search::*, slice::*, text_free, text_from_utf8,
};
use crate::time::*;
use crate::trace::trace_faults;

#[rustfmt::skip]
macro_rules! rust_type {
    (Int) => { i64 };
    (Uint) => { u64 };
    (Float) => { f64 };
    (Bool) => { bool };
    (Char) => { i32 };
    (Text) => { Str };
    (OptionalText) => { Option<Str> };
    (TextInOut) => { &mut Str };
    (Bytes) => { Bytes };
    (BytesInOut) => { &mut Bytes };
    (IntsInOut) => { &mut Ints };
    (Handle) => { Handle };
    (HandleInOut) => { &mut Handle };
    (FloatInOut) => { &mut f64 };
    (Site) => { Site };
    (Pointer) => { *mut u8 };
    (Void) => { () };
    (Never) => { ! };
}

/// Names the parameters one at a time; hygiene keeps each name apart from the others. Each word of a
/// string or array is a parameter, because C's rules for passing a struct differ between targets.
macro_rules! export {
    ($name:ident [$($c:tt)*] [$($rust:tt)*] [Text $($rest:ident)*] $result:ident) => {
        export!($name [$($c)* head: *mut u8, tail: u64,]
            [$($rust)* (Text Str::from_words(head, tail))] [$($rest)*] $result);
    };
    ($name:ident [$($c:tt)*] [$($rust:tt)*] [Bytes $($rest:ident)*] $result:ident) => {
        export!($name [$($c)* buffer: *mut u8, length: i64, first: *mut u8,]
            [$($rust)* (Bytes Bytes::from_words(buffer, length, first))] [$($rest)*] $result);
    };
    ($name:ident [$($c:tt)*] [$($rust:tt)*] [Handle $($rest:ident)*] $result:ident) => {
        export!($name [$($c)* code: *const u8, cell: *mut u8,]
            [$($rust)* (Handle Handle::from_words(code, cell))] [$($rest)*] $result);
    };
    ($name:ident [$($c:tt)*] [$($rust:tt)*] [$kind:ident $($rest:ident)*] $result:ident) => {
        export!($name [$($c)* argument: rust_type!($kind),]
            [$($rust)* ($kind argument)] [$($rest)*] $result);
    };
    ($name:ident $c:tt $rust:tt [] OptionalText) => {
        export!($name $c $rust OptionalText as Text, Str::or_vacant);
    };
    ($name:ident $c:tt $rust:tt [] $result:ident) => {
        export!($name $c $rust $result as $result);
    };
    ($name:ident [$($c:tt)*] [$(($kind:ident $argument:expr))*]
        $result:ident as $returned:ident $(, $convert:path)?) => {
        const _: () = {
            #[unsafe(export_name = concat!("ferrule_", stringify!($name)))]
            unsafe extern "C" fn symbol($($c)*) -> rust_type!($returned) {
                let function: unsafe fn($(rust_type!($kind)),*) -> rust_type!($result) = $name;
                // SAFETY: compiled code passes what `abi/` asks for.
                $($convert)?(unsafe { function($($argument),*) })
            }
        };
    };
}

macro_rules! export_all {
    ($($(#[$doc:meta])* $name:ident($($kind:ident),*) -> $result:ident, $effect:ident;)*) => {{
        $(export!($name [] [] [$($kind)*] $result);)*
    }};
}

const _: &[()] = &crate::abi::runtime_functions!(export_all);
