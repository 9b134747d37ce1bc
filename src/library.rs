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
    "bytes.fer",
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
    "shape.fer",
    "sized.fer",
    "sort.fer",
    "strings.fer",
    "support.fer",
    "system.fer",
];

/// The file that holds the functions of `c::`.
pub const C: &[(&str, &str)] = sources!["c.fer"];

/// The modules that `import std::NAME;` loads. One in a folder is a part of the module of the
/// folder's name, and only the library can import it.
#[rustfmt::skip]
const MODULES: &[(&str, &str)] = sources![
    "modules/collections.fer",
    "modules/csv.fer",
    "modules/csv/decoder.fer",
    "modules/csv/dialect.fer",
    "modules/csv/encoder.fer",
    "modules/csv/scanner.fer",
    "modules/csv/stream.fer",
    "modules/flags.fer",
    "modules/flags/help.fer",
    "modules/fs.fer",
    "modules/fs/wildcards.fer",
    "modules/json.fer",
    "modules/json/decoder.fer",
    "modules/json/encoder.fer",
    "modules/json/scanner.fer",
    "modules/plain/text.fer",
    "modules/process.fer",
    "modules/regex.fer",
    "modules/time.fer",
    "modules/time/calendar.fer",
    "modules/time/printing.fer",
    "modules/time/reading.fer",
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

/// The modules that have a public item of this name. It reads their text, which is formatted, so
/// that an error need not parse them all.
pub fn modules_offering(item: &str) -> Vec<&'static str> {
    let declares = |line: &str| {
        let mut words = line.split([' ', '(', '<', ':']);
        words.next() == Some("pub") && words.nth(1) == Some(item)
    };
    let offers = |name: &&str| module(&[name]).is_some_and(|(_, text)| text.lines().any(declares));
    module_names().filter(offers).collect()
}

/// The first paragraph of the `//!` comment that a module's text starts with.
pub fn summary(text: &str) -> String {
    text.lines().map_while(|line| line.strip_prefix("//! ")).collect::<Vec<_>>().join("\n")
}

/// What the runtime and the generated code take from libc, which leaves out libm.
const IMPORTED: &str = "_IO_flockfile _IO_funlockfile \
    _exit access backtrace bcmp calloc clock_gettime close closedir exit fflush \
    free fwrite getauxval getenv getrlimit isatty lseek madvise malloc malloc_usable_size \
    memchr memcmp memcpy memmem memmove memset mmap open opendir poll raise read readdir \
    realloc setrlimit sigaction sigaltstack stdout strerror strlen write \
    getcontext makecontext mprotect munmap swapcontext";

/// What only the modules take. A program without them may have its own functions of these names.
const IMPORTED_BY_MODULES: &str = "dirfd fchmod fchown fdopendir fsync kill localtime_r \
    memfd_create mkdir nanosleep openat pipe2 posix_spawn_file_actions_addchdir_np \
    posix_spawn_file_actions_adddup2 posix_spawn_file_actions_destroy \
    posix_spawn_file_actions_init posix_spawnp realpath rename statx unlinkat waitpid";

/// What only the pool of threads takes, besides the functions whose names start with `pthread_`.
const IMPORTED_BY_THREADS: [&str; 3] = ["getpid", "sched_getaffinity", "sched_yield"];

pub fn threads_import(symbol: &str) -> bool {
    symbol.starts_with("pthread_") || IMPORTED_BY_THREADS.contains(&symbol)
}

pub fn modules_import(symbol: &str) -> bool {
    IMPORTED_BY_MODULES.split(' ').any(|name| name == symbol)
}

pub fn runtime_defines_or_imports(symbol: &str) -> bool {
    symbol.starts_with("ferrule_") || IMPORTED.split(' ').any(|name| name == symbol)
}
