//! Every system call of the runtime, each behind a safe function that returns a `Result`.
//!
//! A call that a signal interrupts is repeated here, so no caller sees `EINTR`. Only what is laid
//! out alike on x86-64 and AArch64 is used, because one runtime may be compiled for both.

mod c;
pub mod child;
pub mod clock;
mod descriptor;
mod errno;
pub mod folder;
mod info;
pub mod pages;
pub mod paths;
pub mod program;
pub mod signals;
pub mod stacks;
pub mod stream;
pub mod threads;

pub use descriptor::{Descriptor, File};
pub use errno::Errno;
pub use info::Info;

pub type Result<T> = core::result::Result<T, Errno>;

/// Makes a call that reports failure by a negative result and `errno`, until it is not interrupted.
fn call<T: Into<i64>>(mut function: impl FnMut() -> T) -> Result<usize> {
    loop {
        match usize::try_from(function().into()).map_err(|_| Errno::last()) {
            Err(Errno::INTERRUPTED) => {}
            result => return result,
        }
    }
}
