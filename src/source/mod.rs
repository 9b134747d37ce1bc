//! Source files: decoding, spans and the source map.

mod map;
mod span;

pub use map::SourceMap;
pub use span::{FileId, Span};
