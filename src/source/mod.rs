//! Source files: decoding, spans and the source map.
//!
//! May import: no other layer.

mod decode;
mod map;
mod span;

pub use decode::{Encoding, Flaw, MAX_FILE_SIZE, decode};
pub use map::SourceMap;
pub use span::{FileId, Span};
