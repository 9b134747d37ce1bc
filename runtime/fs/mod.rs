//! What the library's module `fs` cannot do itself. Failures are error numbers, which it words.

pub mod paths;
pub mod reading;
mod unwritten;
pub mod writing;
