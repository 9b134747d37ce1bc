//! The source of `std`, embedded so that the compiler works from any folder.

macro_rules! sources {
    ($($name:literal),* $(,)?) => {
        &[$((concat!("std/", $name), include_str!(concat!("../runtime/std/", $name)))),*]
    };
}

/// The name and text of each file. Together they form one namespace.
#[rustfmt::skip]
pub const SOURCES: &[(&str, &str)] = sources![
    "map.fer",
    "support.fer",
];
