//! Text output for people to read: `--annotate` and `--function`.
//!
//! LLVM has no way to attach a comment to an instruction, so this works on its printed text. The
//! module is compiled with line tables, which say where in the source each instruction came from.
//!
//! May import: `source`, `diagnostic`, `tree`, `explain`.

mod assembly;
mod comments;
mod ir;
mod notes;
mod selection;

pub use assembly::annotate_assembly;
pub use ir::annotate_ir;
pub use notes::Notes;
pub use selection::{Form, select_function};
