//! The wording of the errors in parallel loops. `diagnostic/catalogue/parallel.md` explains each.

use super::effects::Forbidden;
use super::uses::{Exit, Kind, Use};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

#[derive(Clone, Copy)]
pub enum Conflict {
    /// A variable is written, and not by an addition.
    Overwrite,
    /// As `Overwrite`, to an element or entry that need not be the iteration's own.
    OverwritePart,
    /// An array's own element is written, and something else of it is used.
    NotOwn,
    /// A variable is added to and read.
    Looks,
}

const IN_THIS_LOOP: &str = "in this parallel loop";

/// Without an `other` use, the write conflicts with itself in another iteration.
pub fn conflict(
    conflict: Conflict,
    name: &str,
    write: &Use,
    other: Option<&Use>,
    declaration: Span,
) -> Diagnostic {
    let (code, message, label, hint) = match conflict {
        Conflict::Overwrite => (
            170,
            format!("the iterations of a parallel loop would all change `{name}`"),
            "one iteration changes it here",
            "declare it inside the loop, or only add to it: with `+=` and its like, `push`, `min` \
             or `max`",
        ),
        Conflict::OverwritePart => (
            170,
            format!("two iterations of a parallel loop may change the same part of `{name}`"),
            "this need not be the iteration's own element",
            "index an array with the loop's index itself, or only add to it; to fill a row of a flat \
             array, build the row in the body and append it with `+=`",
        ),
        Conflict::NotOwn => (
            171,
            format!("an iteration of a parallel loop may use another's element of `{name}`"),
            "each iteration changes its own element here",
            "read from a copy made before the loop, and write only at the loop's index",
        ),
        Conflict::Looks => (
            172,
            format!("a parallel loop both adds to `{name}` and reads it"),
            "it is added to here",
            "additions take effect later, in order, so read it only after the loop",
        ),
    };
    let error = Diagnostic::error(code, message).label(write.span, label).hint(hint);
    let Some(other) = other else {
        return error
            .also(declaration, "it is declared outside the loop, so all iterations share it");
    };
    let verb = if matches!(other.kind, Kind::Read | Kind::Length) { "read" } else { "change" };
    error.also(
        other.span,
        match conflict {
            Conflict::NotOwn => format!("this may {verb} the element of another iteration"),
            Conflict::Looks => "this would see what earlier iterations have added".to_owned(),
            _ => format!("another iteration may {verb} it here at the same time"),
        },
    )
}

pub fn exit(exit: Exit, span: Span, keyword: Span) -> Diagnostic {
    let (what, hint) = match exit {
        Exit::Break => ("`break`", "skip the rest of an iteration with `continue`"),
        Exit::Continue => ("`continue`", "only the parallel loop itself can be continued"),
        Exit::Return => ("`return` or `try`", "push the outcome to an array, and look at it later"),
    };
    Diagnostic::error(173, format!("{what} cannot leave a parallel loop"))
        .label(span, "later iterations may be running already")
        .also(keyword, IN_THIS_LOOP)
        .hint(hint)
}

/// `call` is in the body, and leads to `origin`.
pub fn forbidden(
    forbidden: &Forbidden,
    [call, origin, keyword]: [Span; 3],
    is_guess: bool,
) -> Diagnostic {
    let (verb, hint) = match forbidden {
        Forbidden::Input => ("read standard input".to_owned(), "read it all before the loop"),
        Forbidden::Exit => ("call `exit`".to_owned(), "use `panic`, or exit after the loop"),
        Forbidden::C => ("call C".to_owned(), "make the call before or after the loop"),
        Forbidden::File(name) => (
            format!("use a constant of type `{name}`, which holds an open file"),
            "open the file by its name inside the loop",
        ),
    };
    let error = Diagnostic::error(174, format!("a parallel loop cannot {verb}")).hint(hint);
    let error = match call == origin {
        true => error.at(call),
        false => error.label(call, "this call leads there").also(origin, "it happens here"),
    };
    let error = error.also(keyword, IN_THIS_LOOP);
    match is_guess {
        true => {
            error.note("a function value may be any function of its type that the program stores")
        }
        false => error,
    }
}

pub fn outer_file(name: &str, span: Span, declaration: Span, is_guess: bool) -> Diagnostic {
    let holds = if is_guess { "may hold" } else { "holds" };
    Diagnostic::error(175, "a parallel loop cannot use a `Reader` or `Writer` from outside it")
        .label(span, format!("{name} {holds} one, and its copies share the open file"))
        .also(declaration, "it is declared outside the loop")
        .hint("open a file by its name inside the loop, or push the text and write it afterwards")
}
