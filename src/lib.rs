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

mod listing;

mod driver;

mod lsp;

mod cli;

mod fuzz;

pub use cli::main;
#[doc(hidden)]
pub use fuzz::exercise;
