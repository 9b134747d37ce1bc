//! What compiled programs call: allocation, strings, input and output, and faults.
//!
//! `build/runtime.rs` compiles this crate to one object file, which the compiler embeds. It uses only
//! `no_std` crates and those parts of the C library that are alike on 64-bit Linux targets, so that
//! its LLVM IR can be compiled for another of them. Large crates go in `parts/`, as objects of their
//! own. `std/` holds the part of the library that is written in Ferrule.

#![no_std]

extern crate alloc;

pub mod abi;
mod allocator;
mod array;
mod command;
mod copies;
mod counts;
mod drops;
mod export;
mod fault;
mod foreign;
mod fs;
mod global;
mod handle;
mod heap;
mod io;
mod libc;
mod lock;
mod number;
mod parallel;
mod process;
mod regex;
mod stack;
mod system;
mod text;
mod thread;
mod time;
mod trace;
