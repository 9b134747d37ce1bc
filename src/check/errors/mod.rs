//! The wording of the checker's diagnostics. `diagnostic/catalogue/check.md` explains each code.

mod aliases;
mod calls;
mod flow;
mod foreign;
mod habits;
mod limits;
mod misreadings;
mod names;
mod shapes;
mod slips;
mod spelling;
mod values;

use crate::diagnostic::words::{count, list};
pub use crate::resolve::errors::*;
pub use aliases::*;
pub use calls::*;
pub use flow::*;
pub use foreign::*;
pub use habits::*;
pub use limits::*;
pub use misreadings::*;
pub use names::*;
pub use shapes::*;
pub use slips::*;
pub use spelling::*;
pub use values::*;
