//! The passes, in the order in which they run. Each file says what its pass assumes.
//!
//! All of them rely on three rules, of which `verify` checks the last:
//!
//! - Two locals never name the same memory, except through a buffer, box or cell that counts both.
//!   So a write to one local changes no other, and a call changes only its in-out arguments.
//! - Nothing can catch a fault or an exit. A path that never returns may therefore leak, and may
//!   leave vacant what the function owns or has in-out, since no other code can reach that.
//! - What a function borrows or captures, and every global, stays in reach of other code while the
//!   function runs. It is never written or emptied, not even on a path that never returns.

mod counts;
mod cursors;
mod fate;
mod forward;
mod fuse;
mod inline;
mod innermost;
mod parameters;
mod reuse;
mod snapshots;
mod split;
mod stack;
mod take;
mod trim;
mod uniqueness;
mod unroll;
mod vacate;
mod versioning;
mod views;

use self::Run::{Each, Whole};
use self::When::{Always, Optimizing, Required};
use super::{Function, Global, Options, Program, Shapes, call_graph};

/// Whether an update happens in place is decided at every level, so that `-O0` makes no
/// update quadratic.
pub const PASSES: &[Pass] = &[
    pass("cold", Optimizing, Whole(|program, _| call_graph::mark_mostly_cold(program))),
    pass("deep", Always, Whole(|program, _| call_graph::mark_deep_recursion(program))),
    pass("views", Always, Whole(|program, _| views::share_slices(program))),
    pass("trim", Always, Each(trim::trim_copies)),
    pass("snapshots", Always, Each(snapshots::drop_snapshots)),
    pass("vacate", Always, Whole(|program, _| vacate::vacate_doomed_places(program))),
    pass("inline", Optimizing, Whole(inline::inline_small_functions)),
    pass("fuse", Optimizing, Whole(fuse::fuse_array_stages)),
    pass("split", Always, Each(split::split_records)),
    pass("parameters", Always, Whole(|program, _| parameters::borrow_parameters(program))),
    pass("reuse", Optimizing, Each(reuse::reuse_boxes)),
    pass("forward", Always, Each(forward::forward_copies)),
    pass("cursors", Always, Each(cursors::borrow_cursors)),
    pass("take", Always, Each(take::take_dying_places)),
    pass("stack", Optimizing, Each(stack::place_arrays_on_stack)),
    pass("unroll", Optimizing, Each(unroll::unroll_short_loops)),
    pass("uniqueness", Optimizing, Each(|f, _| uniqueness::remove_known_uniqueness(f))),
    pass("versioning", Optimizing, Each(versioning::version_loops)),
    pass("counts", Required, Whole(|program, _| counts::place_counts(program))),
    pass("sites", Required, Whole(|program, _| call_graph::mark_site_takers(program))),
];

pub struct Pass {
    pub name: &'static str,
    pub when: When,
    run: Run,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum When {
    /// From `-O1` up.
    Optimizing,
    /// At every level. The program is still right without it.
    Always,
    /// No code can be generated without it.
    Required,
}

enum Run {
    Whole(fn(&mut Program, &Options)),
    Each(fn(&mut Function, &Context)),
}

/// What a pass over one function knows about the rest of the program.
pub struct Context<'a> {
    shapes: &'a Shapes,
    globals: &'a [Global],
    options: &'a Options,
}

const fn pass(name: &'static str, when: When, run: Run) -> Pass {
    Pass { name, when, run }
}

impl Pass {
    pub(super) fn run(&self, program: &mut Program, options: &Options) {
        match self.run {
            Whole(run) => run(program, options),
            Each(run) => {
                let Program { functions, shapes, globals, .. } = program;
                let context = Context { shapes, globals, options };
                functions.iter_mut().for_each(|function| run(function, &context));
            }
        }
    }
}
