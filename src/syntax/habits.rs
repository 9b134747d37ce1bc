//! What people type out of habit from other languages, and what Ferrule has instead.

use crate::rules::RuleSet;

pub const TYPE_ARGUMENTS: &str = "an expression never spells type arguments; if they cannot be inferred, give the variable a type";

/// The name of a character that is pasted or typed in place of another, and what to do about it.
pub fn look_alike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '“' | '”' | '„' | '«' | '»' => ("curly quote", "type the straight quote `\"`"),
        '‘' | '’' => ("curly quote", "type `'` round a character, or `\"` round a string"),
        '`' => ("backtick", "a string takes double quotes; with values in it, write `f\"{x}\"`"),
        '\\' => ("backslash", "escapes belong in literals; a field's own quotes need none"),
        '\u{A0}' | '\u{202F}' => ("no-break space", "replace it with a plain space"),
        '\u{FEFF}' => ("byte-order mark", "delete it: one may stand only at the start of a file"),
        '‐' | '‑' | '–' | '—' | '−' => ("dash", "type the minus sign `-`"),
        '\u{37E}' => ("Greek question mark", "type the semicolon `;`"),
        '！'..='～' => ("full-width character", "type its ASCII form"),
        '×' => ("multiplication sign", "type `*`"),
        '÷' => ("division sign", "type `/`"),
        '≤' | '≥' | '≠' => ("comparison sign", "type `<=`, `>=` or `!=`"),
        '…' => ("ellipsis", "a range is written `a..b`"),
        _ => return None,
    })
}

/// Ferrule's keyword for a word that starts a declaration elsewhere.
pub fn item_keyword(word: &str) -> Option<&'static str> {
    Some(match word {
        "fn" | "def" | "func" | "fun" | "proc" | "sub" => "function",
        "class" | "record" => "struct",
        "use" | "using" | "require" | "include" | "mod" => "import",
        "public" => "pub",
        "static" | "final" => "const",
        _ => return None,
    })
}

/// A hint for a statement or item that starts with `first` and `second`, and does not parse.
pub fn opening(first: &str, second: &str, rules: &RuleSet) -> Option<String> {
    let assign = rules.assignment;
    let hint = match (first, second) {
        ("#", "include") => "a module is loaded with `import name;`",
        ("#", "[") => "there are no attributes; every type compares, hashes and prints by itself",
        ("#" | "//" | "--", _) => {
            return Some(format!("a comment starts with `{}` here", rules.line_comment));
        }
        ("loop" | "do" | "repeat", "{") => "write `while true { ... }`, and leave it with `break`",
        ("switch" | "when" | "case", _) => "write `match value { 1 => ..., _ => ... }`",
        ("foreach", _) => "write `for x in xs { ... }`",
        ("try", "{" | ":") | ("throw" | "raise" | "catch", _) => {
            "there are no exceptions: return `Err(e)`, and pass one on with `try f()`"
        }
        ("impl" | "trait" | "interface", _) => {
            "any function is a method: `function area(s: Shape)` is called as `s.area()`"
        }
        ("package" | "module" | "namespace", _) => "remove it: a file is a module of its own name",
        ("from", _) => "write `import name::{item};`",
        ("print" | "println" | "assert" | "panic" | "format", "!") => {
            "there are no macros: write `println(f\"{x}\")`"
        }
        ("print" | "println" | "assert", second) if second != "(" => {
            return Some(format!("a call needs parentheses: `{first}(...);`"));
        }
        ("echo" | "puts", second) if second != "(" => "write `println(x);`",
        ("int" | "uint" | "float" | "double" | "bool" | "char" | "string" | "void", "main") => {
            "write `function main() { ... }`"
        }
        (
            "int" | "uint" | "long" | "float" | "double" | "bool" | "char" | "string" | "String"
            | "auto" | "val" | "void",
            name,
        ) if name.starts_with(char::is_alphabetic) => {
            return Some(format!(
                "declare a variable as `var {name} {assign} ...;`, a function as `function {name}()`"
            ));
        }
        _ => return None,
    };
    Some(hint.into())
}

/// A hint for the token `found`, which does not fit after `previous`.
pub fn unexpected(previous: &str, found: &str, rules: &RuleSet) -> Option<String> {
    let is_number = |text: &str| text.starts_with(|first: char| first.is_ascii_digit());
    let hint = match (previous, found) {
        (_, "//" | "--") if found != rules.line_comment => {
            return Some(format!(
                "under the `{}` rules, a comment starts with `{}`",
                rules.name, rules.line_comment
            ));
        }
        (_, "as") => "a cast is written `x : int` or `int(x)`",
        (_, "is" | "instanceof") => "compare with `==`, or ask for an `any`'s type with `x ~ int`",
        (_, "in") => "to look for a value, write `xs.contains(x)`",
        (_, "if") => "a choice between two values is written `condition ? a : b`",
        ("vec", "!") => "an array is written `[1, 2]`",
        (_, "for") => "build the array with a loop, or with `xs.map(|x| ...)`",
        (_, "else") => "an `else` follows the `}` of an `if`, with no `;` between them",

        ("??" | "&&" | "||", "=") => return Some(format!("write `x = x {previous} y`")),
        ("b", quoted) if quoted.starts_with('\'') => "a character's byte is written `byte('a')`",
        ("f", quoted) if quoted.starts_with('\'') => "an f-string takes double quotes",
        ("r", quoted) if quoted.starts_with('\'') => "a raw string takes double quotes",
        ("fr" | "rf" | "br" | "rb", quoted) if quoted.starts_with('"') => {
            r#"a raw string, `r"..."`, has no fields and is no `bytes`: join parts with `+`, or call `to_bytes()`"#
        }
        ("else", "return" | "break" | "continue" | "panic" | "exit") => {
            "an `else` takes a block, as in `else { return; }`"
        }
        ("break", _) => "a loop has no value: assign to a variable before the `break`, or `return`",
        (".." | "..=", ")") => "a range in parentheses needs both of its ends",
        ("\"\"", quoted) if quoted.starts_with('"') => "an ordinary string may span lines",
        ("<", ">") => "inequality is written `!=`",
        ("?", ".") => "write `?.` with no space in it",
        ("?", ";" | ")" | ",") => "to pass on an `Err` or `null`, write `try` before the value",
        ("::", "<") => TYPE_ARGUMENTS,
        ("::", "*") => "name the items to import, as in `import text::{wrap, Style};`",
        (_, "...") => "a range is written `a..b`, or `a..=b` to include its end",
        (".", number) if is_number(number) => "a tuple's members are `t[0]`, `t[1]` and so on",
        (_, ".") => "a float has digits on both sides of its point, and a path has `::`",
        (":", number) if is_number(number) || number == "]" => "a slice is written `xs[a..b]`",
        (_, "=>" | "->" | "function") => "a closure is written `|x| x + 1`",
        ("lambda", _) => "a closure is written `|x| x + 1`",
        ("mut", _) => {
            "an in-out parameter is `n: &int`, its argument `&n`, and a mutable copy `var n`"
        }
        _ => return None,
    };
    Some(hint.into())
}
