//! The Ferrule compiler. `docs/architecture.md` describes the layers.

#[path = "../runtime/abi.rs"]
mod abi;

mod source;

mod types;

mod rules;

mod check;
