//! Names, inference and instantiation: from syntax trees to the typed tree.

mod derive;
pub mod intrinsic;
pub mod operators;
pub mod tree;
mod unconnected;
pub use unconnected::*;
