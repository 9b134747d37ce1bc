//! The Ferrule compiler. `docs/architecture.md` describes the layers.

#[path = "../runtime/abi/mod.rs"]
mod abi;
mod check;
mod cli;
mod codegen;
mod derive;
mod diagnostic;
mod driver;
mod explain;
mod format;
mod fuzz;
mod instances;
mod library;
mod listing;
mod lsp;
mod mir;
mod operators;
mod parallel;
mod resolve;
mod rules;
mod source;
mod syntax;
mod tree;
mod types;

pub use cli::main;
#[doc(hidden)]
pub use fuzz::exercise;
