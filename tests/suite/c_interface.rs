//! Calling C and being called by it, against real libraries and compilers.

use crate::harness::{Folder, Run, Trial};

pub fn trials() -> Vec<Trial> {
    trials![
        calls_libm_and_zlib,
        c_sees_every_kind_of_argument,
        a_variadic_function_sees_its_floats,
        arithmetic_leaves_the_errno_of_a_later_call,
        a_c_function_may_have_the_name_of_static_data,
        the_header_avoids_names_that_c_claims,
        a_crash_in_c_is_not_a_stack_overflow,
        c_and_cpp_call_a_library,
        exports_take_strings_and_functions,
        two_libraries_share_a_host,
        no_export_replaces_what_a_program_imports,
    ]
}

fn calls_libm_and_zlib() {
    let folder = Folder::with_main(
        r#"
        extern function cbrt(x: float) -> float;
        extern function powf(x: c::float, y: c::float) -> c::float;
        extern function crc32(crc: uint, data: bytes, size: c::uint) -> uint;
        extern function compress(to: &bytes, size: &[uint], from: bytes, from_size: uint) -> c::int;
        extern function uncompress(to: &bytes, size: &[uint], from: bytes, from_size: uint) -> c::int;

        function main() {
            println(cbrt(8), powf(1.5, 2), f"{crc32(0, b"123456789", 9):x}");
            let data = b"ferrule " * 100;
            var (packed, packed_size) = (new byte[100], [100u]);
            var (unpacked, size) = (new byte[800], [800u]);
            let zeros = unpacked;
            println(compress(&packed, &packed_size, data, 800), packed_size[0] < 50);
            println(uncompress(&unpacked, &size, packed, packed_size[0]), unpacked == data, zeros[0]);
            println(uncompress(&unpacked, &size, data, 800));
        }"#,
    );
    for flags in [&["-O0"][..], &["-O2", "--static"]] {
        let mut run = folder.ferrule(&[&["run", "-l", "z"], flags, &["main.fer"]].concat());
        run.run().succeeds().prints("2 2.25 cbf43926\n0 true\n0 true 0\n-3\n");
    }
}

fn c_sees_every_kind_of_argument() {
    let folder = Folder::with_main(
        r#"
        extern function show(b: byte, flag: bool, i: c::int, u: c::uint, text: string, xs: [float]);
        extern function widened(b: byte, flag: bool) -> int;
        extern function low_byte(x: int) -> byte;
        extern function minus_one() -> c::int;
        extern function all_ones() -> c::uint;
        extern function box(x: int) -> c::ptr;
        extern function unbox(boxed: c::ptr) -> int;

        function main(args: [string]) {
            let wide = 0x7700 + 200 + #args;
            println("before");
            show(byte(wide), true, -5, 4000000000, "né" * 2, [0.5, 1.5]);
            println(widened(byte(wide), wide > 0), low_byte(wide), minus_one(), all_ones());
            println(unbox(box(9)));
        }"#,
    );
    let source = r#"
        #include <stdbool.h>
        #include <stdint.h>
        #include <stdio.h>
        #include <stdlib.h>
        void show(uint8_t b, bool flag, int i, unsigned u, const char *text, const double *xs) {
            printf("%d %d %d %u %s %g\n", b, flag, i, u, text, xs[1]);
        }
        /* Reads whole registers, as code from clang may. */
        int64_t widened(unsigned b, unsigned flag) { return b * 1000 + flag; }
        uint8_t low_byte(int64_t x) { return x; }
        int minus_one(void) { return -1; }
        unsigned all_ones(void) { return -1; }
        void *box(int64_t x) { int64_t *p = malloc(sizeof x); *p = x; return p; }
        int64_t unbox(int64_t *p) { int64_t x = *p; free(p); return x; }"#;
    folder.write("c libs/probe.c", source);
    let compile = ["-O2", "-shared", "-fPIC", "c libs/probe.c", "-o", "c libs/libprobe.so"];
    folder.command("cc", &compile).run().succeeds();
    for level in ["-O0", "-O2"] {
        let mut run = folder.ferrule(&["run", level, "-L", "c libs", "-l", "probe", "main.fer"]);
        let expected = "before\n200 1 -5 4000000000 néné 1.5\n200001 200 -1 4294967295\n9\n";
        run.run().succeeds().prints(expected);
    }
}

fn a_variadic_function_sees_its_floats() {
    let folder = Folder::with_main(
        r#"
        extern function printf(format: string, x: float) -> c::int;
        extern function atoi(text: string) -> c::int;
        function main() { atoi("0"); printf("%.2f|", 2.25); }"#,
    );
    for level in ["-O0", "-O2"] {
        folder.ferrule(&["run", level, "main.fer"]).run().succeeds().prints("2.25|");
    }
}

fn arithmetic_leaves_the_errno_of_a_later_call() {
    let folder = Folder::with_main(
        r#"
        rules script;
        extern function dup(fd: c::int) -> c::int;
        extern function perror(text: string);
        function main(args: [string]) {
            let zero = float(#args);
            let (a, b, c) = (log2(zero), 1.0 % zero, zero ** -1);
            if dup(-1) < 0 { perror(f"{a} {b} {c}"); }
        }"#,
    );
    let outcome = folder.ferrule(&["run", "main.fer"]).run().succeeds();
    assert_eq!(outcome.stderr, "-inf nan inf: Bad file descriptor\n");
}

fn a_c_function_may_have_the_name_of_static_data() {
    let folder = Folder::with_main(
        r#"
        extern function text() -> int;
        extern function bytes() -> int;
        extern function both() -> int;
        const NAMES = [["a long text, too long to lie within its value"], []] + [];
        export function array() -> int => #NAMES;
        function main() { println(NAMES, b"b", text(), bytes(), both()); }"#,
    );
    let source = "long array(void); long text(void) { return 1; } long bytes(void) { return 3; }
        long both(void) { return text() + array(); }";
    folder.write("names.c", source);
    folder.command("cc", &["-c", "names.c"]).run().succeeds();
    let mut run = folder.ferrule(&["run", "-O0", "-L", ".", "-l", ":names.o", "main.fer"]);
    run.run().succeeds().stdout_has("[98] 1 3 3\n");
}

fn the_header_avoids_names_that_c_claims() {
    let source =
        "export function f(INT32_MAX: int, intptr_t: int, _Bool: int, FERRULE_MAIN_H: int) {}";
    let folder = Folder::with_main(source);
    folder.ferrule(&["build", "main.fer", "--emit", "lib"]).run().succeeds();
    folder.command("cc", &["-Werror", "-fsyntax-only", "main.h"]).run().succeeds();
    for name in ["INT32_MAX", "intptr_t", "SIZE_MAX", "UINT8_C", "_Atomic"] {
        folder.write("main.fer", format!("export function {name}() {{}}"));
        folder.ferrule(&["build", "main.fer", "--emit", "lib"]).run().exits(1).stderr_has("E0355");
    }
}

fn a_crash_in_c_is_not_a_stack_overflow() {
    let source = r#"
        extern function strlen(address: int) -> uint;
        function main(args: [string]) { println("before"); println(strlen(#args + 8)); }"#;
    let outcome = Folder::with_main(source).ferrule(&["run", "main.fer"]).run().prints("before\n");
    assert_eq!((outcome.status.code(), &*outcome.stderr), (None, ""));
}

fn c_and_cpp_call_a_library() {
    let folder = Folder::new();
    let library = r#"
        const NAMES = "zero one two".words();
        export function name_length(class: int) -> c::int { return #NAMES[class]; }
        export function scale(x: c::float, by: float, on: bool) -> float { return on ? x * by : x; }
        export function greet() { println("hello from", {"a": NAMES[1]}); }"#;
    let host = r#"
        #include <stdio.h>
        #include "my-shapes.h"
        #include "my-shapes.h"
        int main(int count, char **arguments) {
            printf("%d %g\n", name_length(0), scale(1.5f, 3, true));
            greet();
            puts("done");
            return arguments[1] ? name_length(count + 1) : 0;
        }"#;
    folder.write("my-shapes.fer", library);
    folder.write("host.c", host);
    folder.ferrule(&["build", "my-shapes.fer", "--emit", "lib"]).run().succeeds();
    for compiler in ["cc", "c++"] {
        let arguments = ["-Wall", "-Wextra", "-pedantic", "-Werror", "host.c", "libmy-shapes.a"];
        folder.command(compiler, &arguments).args(["-lm", "-o", "host"]).run().succeeds();
        let expected = "4 4.5\nhello from {\"a\": \"one\"}\ndone\n";
        folder.command("./host", &[]).run().succeeds().prints(expected);
        let fault = folder.command("./host", &["fault"]).run().exits(101).prints(expected);
        fault.stderr_has("my-shapes.fer:3:");
    }
}

fn exports_take_strings_and_functions() {
    let library = r#"
        extern struct int8_t { class: i8, _X: bool, class_: c::float }
        extern struct greet { inner: int8_t, greet: c::ptr? }
        export function greet(name: string, title: string?) -> string? {
            return name == "" ? null : f"Good morning, {title ?? ""}{name}";
        }
        export function apply(f: function(string, [c::int]) -> string, it: &greet) -> c::int {
            it.inner.class -= 1;
            return #["x" * 20].map(|text| f(text, [1, 7]))[0];
        }
        export function add(a: &c::int, b: &c::int) { a += b; b = a; }"#;
    let host = r#"
        #include <stdio.h>
        #include <stdlib.h>
        #include "main.h"
        static char *rest(const char *text, const int32_t *from) { return (char *)text + from[1]; }
        int main(int count, char **arguments) {
            char *text = greet("Ada", NULL);
            struct greet_ it = {{-127, true, 0.5f}, NULL};
            int32_t twice = 4, length = apply(rest, &it);
            add(&twice, &twice);
            printf("%s %d %d %d %d\n", text, !greet("", "Dr "), length, it.inner.class_, twice);
            free(text);
            if (count > 1) greet(arguments[count], "");
        }"#;
    let folder = Folder::with_main(library);
    folder.write("host.c", host);
    folder.ferrule(&["build", "main.fer", "--emit", "lib"]).run().succeeds();
    for compiler in ["cc", "c++"] {
        let arguments = ["-Wall", "-Wextra", "-pedantic", "-Werror", "host.c", "libmain.a", "-lm"];
        folder.command(compiler, &arguments).run().succeeds();
    }
    let checked = ["--quiet", "--leak-check=full", "--error-exitcode=99", "./a.out"];
    folder.command("valgrind", &checked).run().succeeds().prints("Good morning, Ada 1 13 -128 8\n");
    let fault = folder.command("./a.out", &["null"]).run().exits(101);
    fault.stderr_has("the argument `name` of `greet` is a null pointer").stderr_has("main.fer:4:");
}

fn two_libraries_share_a_host() {
    let folder = Folder::new();
    for name in ["a", "b"] {
        let source = format!(
            "const WORD = \"{name}\" * 2;\nexport function say_{name}() {{ println(WORD, [1]); }}"
        );
        folder.write(format!("{name}.fer"), source);
        folder.ferrule(&["build", &format!("{name}.fer"), "--emit", "lib"]).run().succeeds();
    }
    folder.write("host.c", "#include \"a.h\"\n#include \"b.h\"\nint main() { say_a(); say_b(); }");
    folder.command("cc", &["host.c", "liba.a", "libb.a", "-lm"]).run().succeeds();
    folder.command("./a.out", &[]).run().succeeds().prints("aa [1]\nbb [1]\n");
}

fn no_export_replaces_what_a_program_imports() {
    let folder = Folder::with_main(
        r#"
        export function everything(x: float, y: float) {
            println(sqrt(x), abs(x), floor(x), ceil(x), round(x), trunc(x), exp(x), x ** y);
            println(sin(x), cos(x), tan(x), asin(x), acos(x), atan(x), atan2(x, y), hypot(x, y));
            println(log(x), log2(x), log10(x), fmod(x, y), min(x, y), max(x, y), 2 ** x, 10 ** x);
        }"#,
    );
    folder.ferrule(&["build", "main.fer", "--emit", "lib"]).run().succeeds();
    let listing = folder.command("nm", &["-u", "libmain.a"]).run().succeeds().stdout;
    let imports = listing.lines().filter_map(|line| line.trim().strip_prefix("U "));
    let mut imports: Vec<_> = imports.filter(|name| !name.starts_with("ferrule_")).collect();
    imports.retain(|&name| name != "_GLOBAL_OFFSET_TABLE_");
    imports.sort_unstable();
    imports.dedup();
    assert!(imports.contains(&"write") && imports.contains(&"exp"), "{listing}");

    // Only so many errors are shown at once.
    let refusals = |names: &[&str]| {
        let exports = names.iter().map(|name| format!("export function {name}() {{}}\n"));
        let uses =
            "import std::fs;\npub function count() { parallel for i in 0..9 { println(i); } }\n";
        folder.write("exports.fer", format!("{uses}{}", exports.collect::<String>()));
        folder.ferrule(&["check", "exports.fer"]).run().exits(1).stderr
    };
    let errors: String = imports.chunks(40).map(refusals).collect();
    imports.retain(|name| !errors.contains(&format!("the C symbol `{name}` belongs")));
    assert!(imports.is_empty(), "an export may replace {imports:?}");

    folder.write("exports.fer", "export function rename() {}");
    folder.ferrule(&["check", "exports.fer"]).run().succeeds();
}
