//! The source of `std`, embedded so that the compiler works from any folder.

macro_rules! sources {
    ($($name:literal),* $(,)?) => {
        &[$((concat!("std/", $name), include_str!(concat!("../runtime/std/", $name)))),*]
    };
}

/// The name and text of each file. Together they form one namespace.
#[rustfmt::skip]
pub const SOURCES: &[(&str, &str)] = sources![
    "arrays.fer",
    "core.fer",
    "map.fer",
    "numbers.fer",
    "order.fer",
    "random.fer",
    "sort.fer",
    "strings.fer",
    "support.fer",
    "system.fer",
];
