//! From the typed tree to MIR, IR, assembly or an object file.

use super::{Timings, link};
use crate::check::tree;
use crate::diagnostic::Diagnostic;
use crate::source::SourceMap;

#[derive(Clone, Debug, Hash)]
pub struct Options {
    /// From 0 to 3.
    pub level: u8,
    /// A name or `native`. `None` is the target's portable baseline.
    pub cpu: Option<String>,
    pub trap_overflow: bool,
    /// Whether IR and assembly show source lines and operator rules as comments.
    pub annotate: bool,
    /// The only function that a text product shows.
    pub function: Option<String>,
    /// With the target, and whether to emit debug information.
    pub link: link::Options,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Product {
    Mir,
    Ir,
    Bitcode,
    Assembly,
    Object,
}

pub fn compile(
    _program: tree::Program,
    _sources: &SourceMap,
    _options: &Options,
    _product: Product,
    _timings: &mut Timings,
) -> Result<Vec<u8>, Diagnostic> {
    Err(Diagnostic::error(399, "the back end is not connected yet"))
}
