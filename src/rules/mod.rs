//! The operator tables.

mod primitive;

pub use primitive::{Domain, Primitive, Relation};
