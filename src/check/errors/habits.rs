//! Hints for names that other languages use.

use super::did_you_mean;

const SIZE: &str = "the size is `#x` or `x.len()`";

/// Advice for a call of a `std` function that is often taken for another language's.
pub fn misuse_habit(name: &str) -> Option<&'static str> {
    Some(match name {
        "range" => "a range is written `for i in 0..n`",
        "count" => {
            "`count` takes a test, as in `xs.count(|x| x == 0)`, or a part of a string; the size is `#xs`"
        }
        "find" => "`find` takes a part of a string, or a test for an array; see also `index_of`",
        "sort" | "sort_by" | "sorted" | "sorted_by" => {
            "`sort()` orders by `<`, `sort_by(|x| -x.count)` by a key, and `sort_with(|a, b| b <=> a)` by a comparison"
        }
        "split" => "`split` takes a separator; `words()` splits at white space",
        "sum" => "`sum` adds numbers; strings are put together with `join`",
        _ => return None,
    })
}

/// Advice for a method that exists, but not for strings.
pub fn string_habit(name: &str) -> &'static str {
    match name {
        "push" => "append to a string with `+=`",
        "join" => "the parts come first, as in `parts.join(\", \")`",
        "reverse" => "`s.reversed()` gives the reversed string",
        "index_of" => "`s.find(part)` gives the position",
        _ => "`s.chars()` gives the characters as an array",
    }
}

/// Advice for a method that exists, but not for maps.
pub fn map_habit(name: &str) -> &'static str {
    match name {
        "count" => SIZE,
        "insert" | "push" => "add an entry with `m[key] = value`",
        _ => "`m.keys()` and `m.values()` give arrays",
    }
}

/// For a field that the elements of an array have.
pub fn field_of_elements(name: &str) -> String {
    format!(
        "its elements have one, as in `xs[0].{name}`; `map` on an optional array, such as `m[key]`, \
         passes the whole array, and `?.map` each element"
    )
}

pub fn field_habit(name: &str, is_method: bool, is_struct: bool) -> Option<String> {
    match name {
        "length" | "len" | "size" | "count" if !is_struct => Some(SIZE.into()),
        _ => is_method.then(|| format!("it is a method: call it as `.{name}()`")),
    }
}

/// `known` holds the methods that the receiver has.
pub fn method_habit(name: &str, is_field: bool, known: &[&str]) -> Option<String> {
    let meant = match name {
        _ if is_field => {
            return Some(format!("it is a field: write `.{name}` without parentheses"));
        }
        "length" | "size" if known.contains(&"len") => return Some(SIZE.into()),
        "to_string" | "toString" | "str" => return Some("write `string(x)`".into()),
        "expect" => "unwrap",
        "or_else" | "unwrap_or_else" | "value_or" | "getOrDefault" => "unwrap_or",
        "is_some" | "is_none" => return Some("compare with `null`, or write `?x`".into()),
        "repeat" => return Some("write `x * n`".into()),
        "put" | "set" => return Some("write `x[key] = value`".into()),
        "get" => return Some("write `x[key]`".into()),
        "clone" | "copy" => return Some("every assignment is a copy; leave the call out".into()),
        "iter" | "entries" => return Some("write `for k, v in x`".into()),
        "substring" | "substr" | "slice" => return Some("write `x[start..end]`".into()),
        "append" | "add" | "push_back" => "push",
        "includes" | "has" | "contains_key" | "containsKey" => "contains",
        "strip" | "trim_matches" => "trim",
        "lstrip" | "trim_left" | "trim_start_matches" => "trim_start",
        "rstrip" | "trim_right" | "trim_end_matches" => "trim_end",
        "drop" => "skip",
        "drop_while" | "dropwhile" => "skip_while",
        "find_index" | "findIndex" => "position",
        "is_alphanumeric" => "is_alnum",
        "signum" => "sign",
        "to_lowercase" | "toLowerCase" => "lower",
        "to_uppercase" | "toUpperCase" => "upper",
        "reduce" => "fold",
        "delete" | "erase" => "remove",
        _ => return None,
    };
    known.contains(&meant).then(|| did_you_mean(meant))
}
