//! The wording of the checker's diagnostics. `diagnostic/catalogue/check.md` explains each code.

mod calls;
mod flow;
mod habits;
mod limits;
mod misreadings;
mod names;
mod spelling;
mod values;

pub use calls::*;
pub use flow::*;
pub use habits::*;
pub use limits::*;
pub use misreadings::*;
pub use names::*;
pub use spelling::*;
pub use values::*;

/// `1 argument`, `2 arguments`
fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first few of `names` in backticks, with `conjunction` before the last.
fn list(names: &[impl AsRef<str>], conjunction: &str) -> String {
    const SHOWN: usize = 8;
    let mut parts: Vec<_> =
        names.iter().take(SHOWN).map(|it| format!("`{}`", it.as_ref())).collect();
    if names.len() > SHOWN {
        parts.push(format!("{} more", names.len() - SHOWN));
    }
    match parts.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => parts.concat(),
    }
}
