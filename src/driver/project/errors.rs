//! The wording of errors about manifests and dependencies.

use std::io;
use std::path::PathBuf;

use crate::diagnostic::Diagnostic;
use crate::driver::errors::describe;
use crate::source::Span;

pub enum Error {
    NotToml(String),
    /// The key, and what its value should be.
    WrongType(&'static str, &'static str),
    Unnamed,
    BadName(String),
    NoSource,
    BadUrl,
    BadRevision,
    UnknownKey {
        key: String,
        similar: Option<&'static str>,
    },
    NoFolder(PathBuf),
    OutsideRepository,
    /// The manifests in the order in which they name each other, the first again at the end.
    Cycle(Vec<PathBuf>),
    TwoRevisions {
        name: String,
        first: Span,
    },
    NotFetched,
    NoCache,
    UnwritableCache(PathBuf, io::Error),
    NoGit(io::Error),
    /// What git said.
    FetchFailed(String),
    NoCommit(String),
}

const CHOOSE_CACHE: &str = "set `XDG_CACHE_HOME` to a folder that you can write to";

impl Error {
    pub(super) fn at(self, span: Span) -> Diagnostic {
        let mistake = |message: &str| Diagnostic::error(310, message);
        let unfetched = |reason: &str| {
            Diagnostic::error(314, format!("cannot fetch this dependency: {reason}"))
        };
        let diagnostic = match self {
            Error::NotToml(reason) => mistake(&format!("this is not valid TOML: {reason}")),
            Error::WrongType(key, wanted) => mistake(&format!("`{key}` must be {wanted}")),
            Error::Unnamed => {
                mistake("the package has no name").hint("add a line such as `name = \"report\"`")
            }
            Error::BadName(name) => mistake(&format!("`{name}` cannot name a dependency"))
                .note("imports use the name, so it must be an identifier, and not `std`"),
            Error::NoSource => mistake("a dependency needs either `path`, or `git` and `rev`").hint(
                "write `{ path = \"../folder\" }` or `{ git = \"URL\", rev = \"FULL COMMIT ID\" }`",
            ),
            Error::BadUrl => mistake("a URL cannot start with `-` or hold a control character"),
            Error::BadRevision => mistake("`rev` must be the full id of a commit")
                .note("a branch, a tag or a short id may come to mean another commit")
                .hint("`git rev-parse HEAD` in the repository prints one"),
            Error::UnknownKey { key, similar } => {
                Diagnostic::warning(300, format!("unknown key `{key}`, which is ignored"))
                    .maybe_hint(similar.map(|similar| format!("did you mean `{similar}`?")))
            }
            Error::NoFolder(path) => {
                Diagnostic::error(311, format!("there is no folder `{}`", path.display()))
                    .note("a `path` starts from the folder of its `ferrule.toml`")
            }
            Error::OutsideRepository => {
                Diagnostic::error(311, "a git dependency names a folder outside its repository")
            }
            Error::Cycle(manifests) => {
                let names: Vec<_> = manifests.iter().map(|it| it.display().to_string()).collect();
                Diagnostic::error(312, format!("dependency cycle: {}", names.join(" -> ")))
                    .hint("move what the projects share into one that depends on none of them")
            }
            Error::TwoRevisions { name, first } => {
                Diagnostic::error(313, format!("`{name}` is needed at two revisions"))
                    .also(first, "the other revision")
                    .hint("give both the same `rev`, or one of them another name")
            }
            Error::NotFetched => Diagnostic::error(314, "this dependency has not been fetched")
                .hint("save a file to try again, or run `ferrule check` to see why it failed"),
            Error::NoCache => unfetched("there is no cache folder").hint(CHOOSE_CACHE),
            Error::UnwritableCache(path, cause) => {
                unfetched(&format!("cannot write in `{}`: {}", path.display(), describe(&cause)))
                    .hint(CHOOSE_CACHE)
            }
            Error::NoGit(cause) => unfetched(&format!("cannot run `git`: {}", describe(&cause)))
                .hint("install git, which is needed only for the first build"),
            Error::FetchFailed(said) => {
                let lines = said.lines().filter(|line| !line.trim().is_empty());
                lines.fold(unfetched("git failed"), Diagnostic::note)
            }
            Error::NoCommit(id) => unfetched(&format!("the repository has no commit {id}"))
                .hint("check the id, and that the commit has been pushed"),
        };
        diagnostic.at(span)
    }
}
