//! The Ferrule compiler. `docs/architecture.md` describes the layers.

#[path = "../runtime/abi.rs"]
mod abi;

mod library;

mod source;

mod types;

mod rules;

mod check;
