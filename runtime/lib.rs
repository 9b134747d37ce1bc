//! What compiled programs call: allocation, strings, input and output, and faults.
//!
//! `build.rs` compiles this crate to one object file, which the compiler embeds. It uses only `core`
//! and those parts of the C library that are alike on 64-bit Linux targets, so that its LLVM IR can
//! be compiled for another of them. `std/` holds the part of the library that is written in Ferrule.

#![no_std]
#![deny(clippy::undocumented_unsafe_blocks)]

pub mod abi;
mod array;
mod drops;
mod export;
mod fault;
mod global;
mod heap;
mod io;
mod libc;
mod number;
mod process;
mod stack;
mod text;
mod trace;
