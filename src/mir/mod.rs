//! The middle layer: typed trees become flat statements over places, and passes decide where values
//! are borrowed, moved, counted and checked. It knows nothing of syntax, rule sets or LLVM.

mod call_graph;
mod ir;
mod liveness;
mod lower;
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

use crate::check::tree;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub optimize: bool,
    /// Whether overflow of `int` arithmetic is a fault.
    pub trap_overflow: bool,
    /// Keep the user's functions and variables whole, for a debugger.
    pub debug: bool,
    /// Compile the user's functions even if nothing calls them.
    pub keep_unused: bool,
}

/// Lowers a checked program and runs the passes in order.
///
/// # Panics
/// If the verifier rejects the result, which is a bug in the compiler.
pub fn build(checked: tree::Program, options: &Options) -> Program {
    let mut program = lower::lower(checked, options);
    if options.optimize {
        call_graph::mark_mostly_cold(&mut program);
        passes::inline_small_functions(&mut program, options);
    }
    for function in &mut program.functions {
        passes::split_records(function, &program.shapes);
    }
    passes::borrow_parameters(&mut program);
    let Program { functions, shapes, globals, .. } = &mut program;
    for function in functions {
        passes::forward_copies(function, shapes, options.optimize && !options.debug);
        passes::borrow_cursors(function, shapes);
        passes::take_dying_places(function, shapes);
        if options.optimize {
            passes::place_arrays_on_stack(function, shapes);
            passes::unroll_short_loops(function, globals);
            passes::remove_known_uniqueness(function);
            if passes::version_loops(function, shapes) {
                passes::remove_known_uniqueness(function);
            }
        }
        passes::place_counts(function, shapes);
    }
    call_graph::mark_site_takers(&mut program);
    if let Err(flaw) = verify::verify(&program) {
        panic!("invalid MIR: {flaw}");
    }
    program
}
