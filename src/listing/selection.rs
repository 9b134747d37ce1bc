//! Finding functions in a listing.

use crate::diagnostic::{Diagnostic, closest, shown};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Mir,
    Ir,
    Assembly,
}

/// Keeps only the functions called `name`: every overload, and every instance of a generic one.
pub fn select_function(listing: &str, form: Form, name: &str) -> Result<String, Box<Diagnostic>> {
    let wanted = name.replace("::", ".");
    let (mut selected, mut others, mut is_selected) = (String::new(), Vec::new(), false);
    let mut lines = listing.lines().peekable();
    while let Some(line) = lines.next() {
        if let Some(function) = function_started_by(line, form) {
            is_selected = function == wanted || base_name(&function) == wanted;
            if is_selected && !selected.is_empty() {
                selected.push('\n');
            }
            others.push(function);
        }
        if is_selected {
            selected.extend([line, "\n"]);
            is_selected = !ends_function(line, lines.peek().copied(), form);
        }
    }
    if !selected.is_empty() {
        return Ok(selected);
    }
    let guess = closest(&wanted, others.iter().map(|function| base_name(function)));
    let error = Diagnostic::error(372, format!("the output has no function `{}`", shown(name)))
        .note("a generic function is compiled only if it is called, and the optimizer may inline one of `std` away")
        .maybe_hint(guess.map(|guess| format!("did you mean `{guess}`?")));
    Err(Box::new(error))
}

/// `fib` for `fib<int>`, and for `fib.1`, which is how LLVM tells overloads apart.
fn base_name(function: &str) -> &str {
    let name = match function.rsplit_once('.') {
        Some((name, suffix)) if suffix.bytes().all(|byte| byte.is_ascii_digit()) => name,
        _ => function,
    };
    if name.ends_with('>') { name.split('<').next().unwrap_or(name) } else { name }
}

/// The Ferrule name of the function whose definition starts on this line.
pub fn function_started_by(line: &str, form: Form) -> Option<String> {
    let symbol = match form {
        Form::Mir => return Some(name_before_parameters(line.strip_prefix("function ")?).into()),
        Form::Ir => {
            let rest = line.strip_prefix("define ")?.split_once('@')?.1;
            match rest.strip_prefix('"') {
                Some(quoted) => unescape(quoted.split('"').next()?, 16),
                None => rest.split('(').next()?.into(),
            }
        }
        Form::Assembly => {
            let symbol = line.strip_prefix("\t.type\t")?.strip_suffix(",@function")?;
            // A label that starts with `.L` is a second name for the same function.
            Some(symbol.trim_matches('"')).filter(|symbol| !symbol.starts_with(".L"))?.into()
        }
    };
    // A symbol without a prefix is C's: the real `main`, or the wrapper of an export.
    let name = symbol.strip_prefix("fer.").or(symbol.contains('.').then_some(&symbol))?;
    Some(name.into())
}

/// The type arguments in a name may have parentheses of their own.
fn name_before_parameters(header: &str) -> &str {
    let (mut depth, mut previous) = (0, ' ');
    let is_end = |c: char| {
        depth += i32::from(c == '<') - i32::from(c == '>' && previous != '-');
        previous = c;
        c == '(' && depth == 0
    };
    header.split(is_end).next().unwrap_or(header)
}

fn ends_function(line: &str, next: Option<&str>, form: Form) -> bool {
    const LAST: &str = "\t.cfi_endproc";
    match form {
        Form::Mir | Form::Ir => line == "}",
        Form::Assembly => {
            let is_size = |line: &str| line.starts_with("\t.size\t");
            line == LAST
                || (is_size(line) && next.is_none_or(|next| next != LAST && !is_size(next)))
        }
    }
}

/// Undoes LLVM's escapes, which give a byte as two digits of base 16 or three of base 8.
pub fn unescape(text: &str, base: u32) -> String {
    let digits = if base == 16 { 2 } else { 3 };
    let (mut bytes, mut rest) = (Vec::new(), text);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let code = escaped.get(..digits).and_then(|code| u8::from_str_radix(code, base).ok());
        bytes.extend(code.or(escaped.bytes().next()));
        rest = escaped.get(if code.is_some() { digits } else { 1 }..).unwrap_or_default();
    }
    bytes.extend(rest.bytes());
    String::from_utf8_lossy(&bytes).into()
}
