//! Phrases that the messages of several layers share.

/// `1 argument`, `2 arguments`
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first few of `names` in backticks, with `conjunction` before the last.
pub fn list(names: &[impl AsRef<str>], conjunction: &str) -> String {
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

pub fn did_you_mean(name: &str) -> String {
    format!("did you mean `{name}`?")
}
