//! What can go wrong in linking, and how it is worded.

use std::io;
use std::path::PathBuf;
use std::process::Output;

use super::target::Tool;
use crate::diagnostic::Diagnostic;

/// More than this of a tool's output would bury the cause.
const LINES_SHOWN: usize = 12;

#[derive(Debug)]
pub enum Error {
    NoRuntime { triple: String, supported: String },
    Retarget { triple: String, cause: String },
    CannotRun { program: String, tool: Tool, cause: io::Error },
    Failed { program: String, output: Output },
    Scratch(PathBuf, io::Error),
    ReservedName(String),
    NoLibrary { name: String, advice: String },
    Unsearchable(PathBuf),
}

impl Error {
    /// The name after the `-l` that the linker could not satisfy, if that is what went wrong.
    pub(super) fn missing_library(&self) -> Option<String> {
        let Error::Failed { output, .. } = self else { return None };
        let said = String::from_utf8_lossy(&output.stderr);
        let names = names_after(&said, &["cannot find -l", "unable to find library -l"]);
        names.first().map(|&name| name.to_owned())
    }
}

impl From<Error> for Diagnostic {
    fn from(error: Error) -> Diagnostic {
        match error {
            Error::NoRuntime { triple, supported } => {
                Diagnostic::error(350, format!("cannot link for the target `{triple}`"))
                    .note(format!("there is a runtime only for {supported}"))
                    .hint("use one of those, or stop before linking with `--emit obj`")
            }
            Error::Retarget { triple, cause } => {
                Diagnostic::error(350, format!("cannot compile the runtime for `{triple}`"))
                    .note(cause)
                    .hint(format!("run `rustup target add {triple}`, then build Ferrule again"))
            }
            Error::CannotRun { program, tool, cause } => {
                let (packages, variable) = (tool.packages(), tool.variable);
                Diagnostic::error(351, format!("cannot run `{program}` to link: {cause}")).hint(format!(
                    "install a C toolchain with its linker (on Debian: `apt install {packages}`), \
                     or set {variable} to one"
                ))
            }
            Error::Failed { program, output } => failure(&program, &output),
            Error::Scratch(path, cause) => {
                Diagnostic::error(352, format!("cannot write `{}`: {cause}", path.display()))
                    .hint("set TMPDIR to a folder that has room")
            }
            Error::ReservedName(name) => Diagnostic::error(
                355,
                format!("cannot export `{name}`: C or C++ reserves that name"),
            )
            .hint("rename the function"),
            Error::NoLibrary { name, advice } => {
                Diagnostic::error(353, format!("cannot find the library `{name}`")).hint(advice)
            }
            Error::Unsearchable(library) => Diagnostic::error(
                356,
                format!("the program would not find `{}` when it starts", library.display()),
            )
            .note("the system's loader cannot search a folder that has `:` in its path")
            .hint("give `-L` a symbolic link to the folder, or rename the folder"),
        }
    }
}

fn failure(program: &str, output: &Output) -> Diagnostic {
    let said = String::from_utf8_lossy(&output.stderr);
    let undefined = names_after(&said, &["undefined reference to ", "undefined symbol: "]);
    if !undefined.is_empty() {
        let names = undefined.join("`, `");
        return Diagnostic::error(354, format!("no linked library defines `{names}`"))
            .hint("check the name of the `extern` function, and add its library with `-l NAME`");
    }
    let failed = format!("linking with `{program}` failed ({})", output.status);
    said.lines().take(LINES_SHOWN).fold(Diagnostic::error(352, failed), Diagnostic::note)
}

/// The distinct names that follow any of the phrases.
fn names_after<'a>(said: &'a str, phrases: &[&str]) -> Vec<&'a str> {
    let rests = said.lines().filter_map(|line| phrases.iter().find_map(|&at| line.split_once(at)));
    let words = rests.filter_map(|(_, rest)| rest.split_whitespace().next());
    let mut names: Vec<_> =
        words.map(|word| word.trim_end_matches(':').trim_matches(['`', '\''])).collect();
    names.sort_unstable();
    names.dedup();
    names
}
