//! Source files: decoding, spans and the source map.

mod span;

pub use span::{FileId, Span};
