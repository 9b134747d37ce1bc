//! The wording of every error and warning about source text and syntax.

use super::habits;
use super::lexer::is_blank;
use super::{MAX_BRACKET_DEPTH, MAX_FORMAT_WIDTH, MAX_TREE_DEPTH};
use crate::diagnostic::{Diagnostic, closest};
use crate::rules::{BinaryOp, RuleSet};
use crate::source::{Flaw, MAX_FILE_SIZE, Span};

pub enum SyntaxError<'a> {
    Undecodable(Flaw),
    UnknownCharacter(char),
    Unterminated(Unterminated),
    BadEscape(BadEscape),
    BadNumber(BadNumber),
    IntegerTooLarge,
    FloatTooLarge,
    NotOneCharacter,
    QuotedLabel,
    LoneBrace,
    UnclosedField,
    EmptyField,
    BadFormat,
    /// Rust's `{x:?}`.
    DebugFormat,
    FormatTooWide,
    Expected {
        expected: &'a str,
        found: String,
        hint: Option<String>,
    },
    MissingSemicolon {
        maybe_result: bool,
    },
    SemicolonInComment {
        sign: &'a str,
    },
    AssignmentAsCondition,
    Unclosed {
        opening: &'a str,
        reached: Span,
    },
    /// Another language's or rule set's way to write what is `ours` here.
    Spelling {
        theirs: &'a str,
        ours: &'a str,
    },
    ChainTurns {
        first: BinaryOp,
        first_span: Span,
        second: BinaryOp,
        maybe_type_arguments: bool,
    },
    UnknownRules(&'a str),
    /// An `operator` item with a sign that a type cannot define.
    FixedOperator(&'a str),
    OperandCount(&'a str),
    Misplaced(Misplaced),
    BracketsTooDeep,
    TreeTooDeep,
    NegatedPower,
    DoubleSign(&'a str),
    DiscardedComparison {
        assignment: &'a str,
    },
}

#[derive(Clone, Copy)]
pub enum Unterminated {
    String,
    RawString,
    Char,
    Comment,
}

#[derive(Clone, Copy)]
pub enum BadEscape {
    Unknown,
    Hex,
    NotAscii(u8),
    Unicode,
    NoScalar,
    Brace,
}

#[derive(Clone, Copy)]
pub enum BadNumber {
    NoDigits,
    Digit { radix: u32 },
    Suffix,
}

/// Something that Ferrule has, but not where it was written.
#[derive(Clone, Copy)]
pub enum Misplaced {
    Rules,
    GlobalVariable,
    GlobalStatement,
    NestedFunction,
    NestedItem,
    Method,
    StructInCondition,
    Step,
    Range,
    Spread,
    StructPattern,
    ArrayPattern,
    InOut,
    InOutInLet,
    InOutInPattern,
    InOutInType,
    Label,
    IfAsValue,
    BareCast,
    ExternBody,
    Ellipsis,
}

impl SyntaxError<'_> {
    pub fn at(self, span: Span) -> Diagnostic {
        self.word().at(span)
    }

    fn word(self) -> Diagnostic {
        use SyntaxError::*;
        let error = Diagnostic::error;
        match self {
            Undecodable(flaw) => undecodable(flaw),
            UnknownCharacter(character) => unknown_character(character),
            Unterminated(what) => what.word(),
            BadEscape(escape) => escape.word(),
            BadNumber(number) => number.word(),
            IntegerTooLarge => error(7, "this integer is out of range: it does not fit in 64 bits")
                .hint("for a `float`, add `.0`"),
            FloatTooLarge => error(7, "this number is out of range for a `float`")
                .hint("infinity is written `INF`"),
            NotOneCharacter => error(8, "single quotes hold exactly one character")
                .hint("a string takes double quotes, and the quote character is `'\\''`"),
            QuotedLabel => error(8, "single quotes hold exactly one character")
                .hint("a label has no quote: `outer: for ...` and `break outer;`"),
            LoneBrace => error(9, "this `}` closes no field").hint("for a brace, write `}}`"),
            UnclosedField => {
                error(9, "this field has no closing `}`").hint("for a brace, write `{{`")
            }
            EmptyField => error(9, "this field is empty").hint(
                "put the value between the braces, as in `{count}`, or write `{{}}` for braces",
            ),
            BadFormat => error(9, "this is not a format")
                .note("formats look like `>8`, `<{width}`, `08`, `+.3`, `>10,.2`, `.2e`, `016x` and `b`")
                .hint("a cast in a field needs parentheses, as in `{(x : int)}`"),
            DebugFormat => error(9, "there is no `?` format").hint(
                "every value prints without one; to quote a string, write `\\\"{text}\\\"`",
            ),
            FormatTooWide => error(9, "this width or precision is over the limit")
                .note(format!("the limit is {MAX_FORMAT_WIDTH}")),
            Expected { expected, found, hint } => {
                Diagnostic::error(10, format!("expected {expected}, found {found}"))
                    .maybe_hint(hint)
            }
            MissingSemicolon { maybe_result: false } => {
                error(11, "expected `;`").hint("end the statement with `;`")
            }
            MissingSemicolon { maybe_result: true } => error(11, "expected `;`")
                .note("the block of a function or an `if` has no value; `c ? a : b` has one")
                .hint("to leave the function with it, write `return` before it and `;` after it"),
            SemicolonInComment { sign } => error(11, "expected `;`")
                .note(format!("`{sign}` starts a comment under these rules, and is no operator")),
            AssignmentAsCondition => {
                error(12, "an assignment cannot be a condition").hint("to compare, write `==`")
            }
            Unclosed { opening, reached } => {
                Diagnostic::error(13, format!("this `{opening}` is never closed"))
                    .also(reached, "it is still open here")
            }
            Spelling { theirs, ours } => {
                Diagnostic::error(14, format!("`{theirs}` is written `{ours}` here"))
                    .hint(format!("replace it with `{ours}`"))
            }
            ChainTurns { first, first_span, second, maybe_type_arguments } => {
                let message = format!("this chain changes direction, from `{first}` to `{second}`");
                Diagnostic::error(15, message)
                    .also(first_span, "it starts in this direction")
                    .hint("write two comparisons and join them with `and`")
                    .maybe_hint(maybe_type_arguments.then_some(habits::TYPE_ARGUMENTS))
            }
            UnknownRules(name) => unknown_rules(name),
            FixedOperator(sign) => fixed_operator(sign),
            OperandCount(sign) => {
                let count = match sign {
                    "string" => "one parameter",
                    "-" => "one parameter or two",
                    _ => "two parameters",
                };
                Diagnostic::error(19, format!("`operator {sign}` takes {count}"))
            }
            Misplaced(what) => what.word(),
            BracketsTooDeep => too_deep("brackets nest", MAX_BRACKET_DEPTH),
            TreeTooDeep => too_deep("operators and calls nest", MAX_TREE_DEPTH),
            NegatedPower => Diagnostic::warning(1, "`-` binds tighter than `**`")
                .note("`-a ** b` is `(-a) ** b`, so `-2 ** 2` is 4")
                .hint("write `(-a) ** b` or `-(a ** b)`"),
            DoubleSign(signs) => Diagnostic::warning(
                2,
                format!("this `{signs}` is two signs, and changes no variable"),
            )
            .hint(format!("to change `x`, write the statement `x{signs};`")),
            DiscardedComparison { assignment } => {
                Diagnostic::warning(3, "this comparison's result is not used")
                    .hint(format!("to assign, write `{assignment}`"))
            }
        }
    }
}

fn undecodable(flaw: Flaw) -> Diagnostic {
    let message = match flaw {
        Flaw::TooLarge => {
            let message =
                format!("this file is over the size limit of {} MiB", MAX_FILE_SIZE >> 20);
            return Diagnostic::error(2, message).hint("split it into modules");
        }
        Flaw::Binary => {
            return Diagnostic::error(1, "this file holds binary data, not text in UTF-8 encoding");
        }
        Flaw::NotUtf8 { byte } => format!(
            "this file's encoding is not UTF-8: the byte 0x{byte:02X} suggests Latin-1, \
             Windows-1252 or another code page"
        ),
        Flaw::BrokenUtf16 => "this file's UTF-16 encoding is cut short or damaged".into(),
        Flaw::UnmarkedUtf16 => {
            "this file's encoding seems to be UTF-16 without a byte-order mark".into()
        }
        Flaw::Utf32 => "this file's encoding is UTF-32, which is not supported".into(),
    };
    Diagnostic::error(1, message).hint("save the file as UTF-8")
}

fn unknown_character(character: char) -> Diagnostic {
    let code = format!("U+{:04X}", u32::from(character));
    let (message, hint) = match habits::look_alike(character) {
        Some((name, hint)) => (format!("unexpected {name} ({code})"), Some(hint)),
        None if is_blank(character) => (
            format!("unexpected invisible character {code}"),
            Some("delete it, or type a plain space"),
        ),
        None if character.is_control() => (format!("unexpected control character {code}"), None),
        None => (format!("unexpected character `{character}` ({code})"), None),
    };
    Diagnostic::error(3, message).maybe_hint(hint)
}

fn unknown_rules(name: &str) -> Diagnostic {
    let names: Vec<_> = RuleSet::all().iter().map(|rules| rules.name).collect();
    Diagnostic::error(16, format!("there is no rule set named `{name}`"))
        .note(format!("the rule sets are {}", names.join(", ")))
        .maybe_hint(closest(name, names).map(|name| format!("did you mean `{name}`?")))
}

fn fixed_operator(sign: &str) -> Diagnostic {
    let hint = match sign {
        "<" | ">" | "<=" | ">=" => "define `operator <=>`, which gives all four comparisons".into(),
        "!=" | "=" => "define `operator ==`, which gives both tests of equality".into(),
        _ if sign.len() > 1 && sign.ends_with('=') => {
            format!("define `operator {}`, which gives this too", sign.trim_end_matches('='))
        }
        _ => "write a function with a name".to_owned(),
    };
    Diagnostic::error(19, format!("a type cannot define `{sign}`"))
        .note("it can define + - * / % ** & | ^ << >> == <=> and `string`")
        .hint(hint)
}

fn too_deep(what: &str, limit: usize) -> Diagnostic {
    Diagnostic::error(18, format!("{what} too deeply here: the nesting limit is {limit}"))
        .hint("move the inner parts into variables or functions")
}

impl Unterminated {
    fn word(self) -> Diagnostic {
        let (message, hint) = match self {
            Self::String => ("unterminated string", "close it with `\"`"),
            Self::RawString => {
                ("unterminated string", "close it with `\"` and as many `#` as it opens with")
            }
            Self::Char => ("unterminated character literal", "close it with `'`"),
            Self::Comment => ("unterminated comment", "comments nest, so each `/*` needs its `*/`"),
        };
        Diagnostic::error(4, message).hint(hint)
    }
}

impl BadEscape {
    fn word(self) -> Diagnostic {
        let error = |message| Diagnostic::error(5, message);
        match self {
            Self::Unknown => error("unknown escape")
                .note(r#"the escapes are \n \t \r \0 \\ \" \' \x7F and \u{1F600}"#)
                .hint(
                    r#"for a backslash, write `\\`; a raw string, as in `r"\d+"`, has no escapes"#,
                ),
            Self::Hex => error(r"the escape `\x` takes two hexadecimal digits"),
            Self::NotAscii(byte) => {
                error(r"in text, the escape `\x` goes up to `\x7F`").hint(format!(
                    r#"write `\u{{{byte:X}}}` for the character, or `b"\x{byte:X}"` for the byte"#
                ))
            }
            Self::Unicode => error(r"the escape `\u` takes hexadecimal digits in braces")
                .hint(r"write it as in `\u{E9}`"),
            Self::NoScalar => error("this escape is not a Unicode scalar value")
                .note("those end at 10FFFF and leave out D800 to DFFF"),
            Self::Brace => error("unknown escape").hint("for a brace, write `{{` or `}}`"),
        }
    }
}

impl BadNumber {
    fn word(self) -> Diagnostic {
        match self {
            Self::NoDigits => Diagnostic::error(6, "this number lacks its digits"),
            Self::Digit { radix } => {
                Diagnostic::error(6, format!("this number has a digit that is not in base {radix}"))
            }
            Self::Suffix => Diagnostic::error(6, "this number has an unknown suffix").note(
                "the only suffix is `u`, on an integer, and a name cannot start with a digit",
            ),
        }
    }
}

impl Misplaced {
    fn word(self) -> Diagnostic {
        let (message, hint) = match self {
            Self::Rules => ("`rules` must be the first item of its file", "move it to the top"),
            Self::GlobalVariable => (
                "there are no global variables",
                "write `const` for a fixed value, or declare the variable in a function",
            ),
            Self::GlobalStatement => {
                ("a statement must be inside a function", "move it into `function main() { ... }`")
            }
            Self::NestedFunction => (
                "a function can be declared only at the top level",
                "move it there, or make it a closure: `let f = |x| x + 1;`",
            ),
            Self::NestedItem => (
                "types, imports and tests can be declared only at the top level",
                "move it out of the function",
            ),
            Self::Method => (
                "a type's declaration holds no functions",
                "declare it at the top level: `function area(s: Shape)` is called as `s.area()`",
            ),
            Self::StructInCondition => {
                ("a struct literal needs parentheses here", "wrap it, as in `(Point { x: 1 })`")
            }
            Self::Step => (
                "`++` and `--` are statements, and have no value",
                "write `x++;` or `x--;` as a statement of its own",
            ),
            Self::Range => (
                "a range needs parentheses of its own here",
                "`(0..n)` is the array of those numbers, as in `(0..n).map(f)` or `sum((0..n))`",
            ),
            Self::Spread => (
                "`..` cannot stand for the rest of the fields or elements",
                "write each one; or copy a struct into a `var` and assign to it, or join arrays with `+`",
            ),
            Self::StructPattern => (
                "a struct cannot be a pattern",
                "give it a name and read its fields, or match on a tuple of them: `(p.x, p.y)`",
            ),
            Self::ArrayPattern => (
                "an array cannot be a pattern",
                "test its length with `#xs`, and then take `(xs[0], xs[1])` apart",
            ),
            Self::InOutInType => (
                "a function type has no `&` parameters",
                "a function that takes `&` can be held by a `let` or a parameter without a type",
            ),
            Self::InOut => (
                "`&` marks only a parameter, an argument, or what a pattern or loop takes apart",
                "remove it: there are no references, and copying a value is cheap",
            ),
            Self::InOutInLet => (
                "a `let` cannot name a place",
                "there are no references: remove the `&` for a copy, or change the original in `if let pattern = &place { }`",
            ),
            Self::InOutInPattern => (
                "`&` goes before what is taken apart, and not in the pattern",
                "to change the parts in place, write `for x in &xs`, `match &x` or `if let v = &x`",
            ),
            Self::Label => (
                "only a `for` or `while` takes a label",
                "to leave a block early, make it a function and `return`",
            ),
            Self::IfAsValue => (
                "`if` is a statement, and has no value",
                "write `condition ? a : b`, or use `match`",
            ),
            Self::BareCast => ("a cast needs parentheses here", "wrap it, as in `(x ~ int)`"),
            Self::Ellipsis => (
                "`...` can only follow the last parameter of an `extern` function",
                "to pass any number of values to a Ferrule function, take an array",
            ),
            Self::ExternBody => (
                "an `extern` function has no body",
                "end it with `;`, or write `export function` to let C call this one",
            ),
        };
        Diagnostic::error(17, message).hint(hint)
    }
}
