//! The middle layer: typed trees become flat statements over places, and passes decide where values
//! are borrowed, moved, counted and checked. It knows nothing of syntax, rule sets or LLVM.
//!
//! May import: `abi`, `source`, `types`, `tree`, `parallel`.

pub mod call_graph;
mod effects;
mod entries;
mod facts;
mod ir;
mod liveness;
mod lower;
mod outline;
mod passes;
mod place;
mod print;
mod shapes;
mod usage;
mod verify;
mod visit;

pub use ir::*;
pub use place::{Index, Place, Projection};
pub use shapes::Shapes;
pub use usage::Usage;

use self::passes::{PASSES, When};
use crate::tree;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub optimize: bool,
    /// Whether overflow of `int` arithmetic is a fault.
    pub trap_overflow: bool,
    /// Tell the runtime the line of each statement that may copy a value.
    pub report_copies: bool,
    /// Keep the user's functions and variables whole, for a debugger.
    pub debug: bool,
    /// Compile the user's functions even if nothing calls them.
    pub keep_unused: bool,
}

/// What people who work on the compiler can ask of the passes, each of which is given by name.
#[derive(Clone, Debug, Default, Hash)]
pub struct Inspection {
    pub skipped: Vec<String>,
    /// The stages after which to show the program.
    pub shown: Vec<String>,
    /// Verify after every pass, as a debug build of the compiler always does.
    pub verify_each: bool,
}

/// The name of the stage before the first pass.
const LOWERING: &str = "lower";
const EVERY_STAGE: &str = "all";

/// The names that [`Inspection::shown`] may hold.
pub fn stage_names() -> impl Iterator<Item = &'static str> {
    [EVERY_STAGE, LOWERING].into_iter().chain(PASSES.iter().map(|pass| pass.name))
}

/// The names that [`Inspection::skipped`] may hold.
pub fn optional_pass_names() -> impl Iterator<Item = &'static str> {
    PASSES.iter().filter(|pass| pass.when != When::Required).map(|pass| pass.name)
}

/// Lowers a checked program and runs the passes in order. `show` gets the stages that
/// `inspection` asks for.
///
/// # Panics
/// If the verifier rejects what a pass made, which is a bug in the compiler.
pub fn build(
    checked: tree::Program,
    options: &Options,
    inspection: &Inspection,
    mut show: impl FnMut(&str, &Program),
) -> Program {
    let is_in = |names: &[String], stage: &str| names.iter().any(|name| name == stage);
    let verifies_each = inspection.verify_each || cfg!(debug_assertions);
    let mut conclude = |stage: &str, program: &Program, verifies: bool| {
        if is_in(&inspection.shown, stage) || is_in(&inspection.shown, EVERY_STAGE) {
            show(stage, program);
        }
        if verifies && let Err(flaw) = verify::verify(program) {
            panic!("invalid MIR after `{stage}`: {flaw}");
        }
    };
    let mut program = lower::lower(checked, options);
    conclude(LOWERING, &program, verifies_each);
    for (index, pass) in PASSES.iter().enumerate() {
        let runs = (options.optimize || pass.when != When::Optimizing)
            && !is_in(&inspection.skipped, pass.name);
        if runs {
            pass.run(&mut program, options);
        }
        conclude(pass.name, &program, runs && verifies_each || index + 1 == PASSES.len());
    }
    program
}
