//! The wording of errors about files and modules.

use std::io;
use std::path::PathBuf;

use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// What people import in other languages to get what `std` has.
const LIBRARY_NAMES: [&str; 10] =
    ["std", "collections", "fmt", "io", "math", "os", "random", "strings", "sys", "time"];
const LIBRARY_HINT: &str = "the standard library needs no import, apart from its modules, which \
    take one each, as in `import std::fs;`";

pub enum Error {
    Unreadable {
        name: String,
        cause: io::Error,
    },
    MissingModule {
        module: String,
        /// Each place where it was sought, in order.
        paths: Vec<PathBuf>,
        import: Span,
        similar: Option<String>,
    },
    /// The files in the order in which they import each other, the first again at the end.
    ImportCycle {
        files: Vec<String>,
        import: Span,
    },
    Unwritable {
        name: String,
        cause: io::Error,
    },
    OutputIsSource(PathBuf),
    OutputTwice(PathBuf),
    BeyondMake {
        path: PathBuf,
        character: char,
    },
    NoScratch(io::Error),
    CannotRun(io::Error),
    ForeignTarget(String),
}

impl From<Error> for Diagnostic {
    fn from(error: Error) -> Diagnostic {
        match error {
            Error::Unreadable { name, cause } => {
                Diagnostic::error(300, format!("cannot read `{name}`: {}", describe(&cause)))
            }
            Error::MissingModule { module, paths, import, similar } => {
                let paths: Vec<_> = paths.iter().map(|it| format!("`{}`", it.display())).collect();
                let is_library =
                    module.split("::").next().is_some_and(|name| LIBRARY_NAMES.contains(&name));
                let library = is_library.then(|| LIBRARY_HINT.into());
                let hint = similar.map(|name| format!("did you mean `{name}`?")).or(library);
                Diagnostic::error(301, format!("cannot find the module `{module}`"))
                    .label(import, format!("there is no file {}", paths.join(" or ")))
                    .maybe_hint(hint)
            }
            Error::ImportCycle { files, import } => {
                Diagnostic::error(302, format!("import cycle: {}", files.join(" -> ")))
                    .label(import, "this import closes the cycle")
                    .hint("move what the files share into a module that imports none of them")
            }
            Error::Unwritable { name, cause } => {
                let is_folder = cause.kind() == io::ErrorKind::IsADirectory;
                Diagnostic::error(303, format!("cannot write `{name}`: {}", describe(&cause)))
                    .maybe_hint(is_folder.then_some("name the output file with `-o`"))
            }
            Error::OutputIsSource(path) => {
                let message =
                    format!("the output `{}` would overwrite a source file", path.display());
                Diagnostic::error(304, message).hint("choose another name with `-o`")
            }
            Error::OutputTwice(path) => {
                Diagnostic::error(304, format!("two outputs would both be `{}`", path.display()))
            }
            Error::BeyondMake { path, character } => {
                Diagnostic::error(306, format!("a depfile cannot name {path:?}"))
                    .note(format!("make would misread the {character:?} in it"))
                    .hint("rename it, or reach it by a relative path without that character")
            }
            Error::NoScratch(cause) => Diagnostic::error(
                303,
                format!("cannot make a temporary folder: {}", describe(&cause)),
            )
            .hint("set `TMPDIR` to a folder that you can write to"),
            Error::CannotRun(cause) => {
                Diagnostic::error(305, format!("cannot start the program: {}", describe(&cause)))
                    .hint(
                        "if the temporary folder allows no programs, set `TMPDIR` to one that does",
                    )
            }
            Error::ForeignTarget(target) => Diagnostic::error(
                305,
                format!("this machine cannot run programs for `{target}`"),
            )
            .hint("make an executable with `ferrule build`, and run it there or in an emulator"),
        }
    }
}

/// The system's words for an error, without its number.
pub(super) fn describe(cause: &io::Error) -> String {
    let text = cause.to_string();
    text.split(" (os error").next().unwrap_or_default().into()
}
