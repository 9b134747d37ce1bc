//! The source of `std`, embedded so that the compiler works anywhere.

macro_rules! sources {
    ($($name:literal),* $(,)?) => {
        &[$((concat!("std/", $name), include_str!(concat!("../runtime/std/", $name)))),*]
    };
}

/// The name and text of each file. Together they form one namespace.
#[rustfmt::skip]
pub const SOURCES: &[(&str, &str)] = sources![
    "arrays.fer",
    "characters.fer",
    "core.fer",
    "distinct.fer",
    "key_order.fer",
    "map.fer",
    "numbers.fer",
    "operators.fer",
    "order.fer",
    "parse.fer",
    "random.fer",
    "reshape.fer",
    "sort.fer",
    "strings.fer",
    "support.fer",
    "system.fer",
];

/// The modules that `import std::NAME;` loads. One in a folder is a part of the module of the
/// folder's name, and only the library can import it.
#[rustfmt::skip]
const MODULES: &[(&str, &str)] = sources![
    "modules/collections.fer",
];

/// The name and text of the file that holds the module `std::PATH`.
pub fn module(path: &[&str]) -> Option<(&'static str, &'static str)> {
    let wanted = format!("std/modules/{}.fer", path.join("/"));
    MODULES.iter().copied().find(|(name, _)| *name == wanted)
}

/// Each `NAME` for which a program can `import std::NAME;`.
pub fn module_names() -> impl Iterator<Item = &'static str> {
    let names = MODULES.iter().filter_map(|(file, _)| file.strip_prefix("std/modules/"));
    names.filter_map(|name| name.strip_suffix(".fer")).filter(|name| !name.contains('/'))
}

/// What the runtime and the generated code take from libc, which leaves out libm.
const IMPORTED: &str = "_IO_flockfile _IO_funlockfile \
    _exit access backtrace bcmp calloc clock_gettime close closedir exit fflush \
    free fwrite getauxval getenv getrlimit isatty lseek madvise malloc malloc_usable_size \
    memchr memcmp memcpy memmem memmove memset mmap open opendir poll raise read readdir \
    realloc setrlimit sigaction sigaltstack stdout strerror strlen write \
    getcontext makecontext mprotect munmap swapcontext";

pub fn runtime_defines_or_imports(symbol: &str) -> bool {
    symbol.starts_with("ferrule_") || IMPORTED.split(' ').any(|name| name == symbol)
}
