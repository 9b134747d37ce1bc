//! The Ferrule compiler. `docs/architecture.md` describes the layers.

#[path = "../runtime/abi.rs"]
mod abi;

mod library;

mod source;

mod diagnostic;

mod types;

mod rules;

mod syntax;

mod check;

mod explain;

mod mir;

mod codegen;

mod format;

mod driver;

mod cli;

pub use cli::main;
