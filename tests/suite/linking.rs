//! Executables: their size, their independence, other targets, and what is said when linking fails.

use std::fs;
use std::path::Path;

use crate::harness::{self, FERRULE, Folder, Run, Trial, ferrule, read, trial};

const HELLO: &str = r#"function main() { println("hello"); }"#;

pub fn trials() -> Vec<Trial> {
    let mut trials = trials![
        hello_world_is_small,
        the_linker_reads_libm_only_for_a_program_that_calls_it,
        a_static_executable_needs_no_library,
        the_same_input_gives_the_same_bytes,
        a_program_in_parts_is_the_same_on_one_processor,
        cc_may_have_arguments_or_spaces,
        a_missing_cross_linker_is_named,
        a_missing_library_gets_advice_that_works,
        a_library_folder_may_have_a_colon,
        explanations_give_their_codes,
    ];
    for name in ["number_text", "strings", "string_indexing", "maps", "fault_stack_overflow"] {
        trials.push(trial(format!("linking::aarch64/{name}"), move || runs_on_aarch64(name)));
    }
    trials
}

fn hello_world_is_small() {
    let folder = Folder::with_main(HELLO);
    folder.ferrule(&["build", "main.fer"]).run().succeeds();
    folder.command("strip", &["main"]).run().succeeds();
    folder.command("./main", &[]).run().succeeds().prints("hello\n");
    assert!(folder.path("main").metadata().unwrap().len() < 32 << 10);
}

fn the_linker_reads_libm_only_for_a_program_that_calls_it() {
    let cosine = "function main(args: [string]) { println(cos(#args)); }";
    for (source, output, reads_libm) in [(HELLO, "hello\n", false), (cosine, "1\n", true)] {
        let folder = Folder::with_main(source);
        folder.write("logging-cc", "printf '%s\\n' \"$@\" > arguments; exec cc \"$@\"");
        folder.ferrule(&["build", "main.fer"]).env("CC", "sh logging-cc").run().succeeds();
        folder.command("./main", &[]).run().succeeds().prints(output);
        assert_eq!(folder.read("arguments").lines().any(|line| line == "-lm"), reads_libm);
    }
}

fn a_static_executable_needs_no_library() {
    let folder = Folder::with_main("function main(args: [string]) { println(cos(#args)); }");
    folder.ferrule(&["build", "--static", "main.fer"]).run().succeeds();
    folder.command("./main", &[]).run().succeeds().prints("1\n");
    folder.command("readelf", &["-d", "main"]).run().stdout_has("no dynamic section");
}

fn the_same_input_gives_the_same_bytes() {
    let folder = Folder::with_main(read("tests/programs/library/arrays.fer"));
    for flags in [&["-O2"][..], &["-O0", "-g"], &["-O0", "--emit", "lib"]] {
        let [first, second] = ["first", "second"].map(|name| {
            folder.ferrule(&["build", "main.fer", "-o", name]).args(flags).run().succeeds();
            fs::read(folder.path(name)).unwrap()
        });
        assert!(first == second, "two builds with {flags:?} differ");
    }
}

fn a_program_in_parts_is_the_same_on_one_processor() {
    let folder = Folder::with_main(read("tests/programs/library/maps.fer"));
    folder.write("logging-cc", "printf '%s\\n' \"$@\" > arguments; exec cc \"$@\"");
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let allowed = status.split("Cpus_allowed_list:").nth(1).unwrap().trim_start();
    let first = allowed.split(|c: char| !c.is_ascii_digit()).next().unwrap();
    folder
        .command("taskset", &["-c", first, FERRULE, "build", "main.fer", "-o", "one"])
        .run()
        .succeeds();
    folder.ferrule(&["build", "main.fer"]).env("CC", "sh logging-cc").run().succeeds();
    assert!(folder.read("arguments").contains("program1.o"));
    assert!(fs::read(folder.path("one")).unwrap() == fs::read(folder.path("main")).unwrap());
}

fn cc_may_have_arguments_or_spaces() {
    let folder = Folder::with_main(HELLO);
    folder.ferrule(&["build", "main.fer"]).env("CC", "cc -Wl,-Map=with-flag").run().succeeds();
    assert!(folder.read("with-flag").contains("ferrule_start"));

    // It refuses to choose a linker, as some compilers do.
    let script =
        "#!/bin/sh\ncase \"$*\" in *-fuse-ld*) exit 1; esac; exec cc -Wl,-Map=by-script \"$@\"";
    folder.write("script", script);
    folder.command("install", &["script", "my cc"]).run().succeeds();
    folder.ferrule(&["build", "main.fer"]).env("CC", folder.path("my cc")).run().succeeds();
    assert!(folder.read("by-script").contains("ferrule_start"));
}

fn a_missing_cross_linker_is_named() {
    let folder = Folder::with_main(HELLO);
    let mut build = folder.ferrule(&["build", "main.fer", "--target", "aarch64-unknown-linux-gnu"]);
    let outcome = build.env("PATH", "/nonexistent").env_remove("CC").run().exits(1);
    outcome.stderr_has("E0351").stderr_has("apt install gcc");
    assert_eq!(folder.names(), ["main.fer"]);
}

/// A folder whose `main.fer` prints 8 through the shared library at this path.
fn with_shared_library(path: &str) -> Folder {
    let folder = Folder::with_main(
        "extern function twice(x: int) -> int;\nfunction main() { println(twice(4)); }",
    );
    folder.write(path, "");
    let mut compile = folder.command("cc", &["-shared", "-x", "c", "-", "-o", path]);
    compile.run_with_input("long twice(long x) { return 2 * x; }").succeeds();
    folder
}

fn a_missing_library_gets_advice_that_works() {
    let folder = with_shared_library("lib/libtw.so");
    fs::copy(folder.path("lib/libtw.so"), folder.path("lib/libold.so.1")).unwrap();
    let run = |flags: &str| {
        folder.ferrule(&["run", "-O0", "-L", "lib"]).args(flags.split(' ')).arg("main.fer").run()
    };
    for (wrong, right) in [
        ("-l libtw.so", "-l tw"),
        ("-l libtw", "-l tw"),
        ("-l lib/libtw.so", "-L lib/ -l tw"),
        ("-l old", "-l :libold.so.1"),
    ] {
        run(wrong).exits(1).stderr_has("E0353").stderr_has(&format!("write `{right}`"));
        run(right).succeeds().prints("8\n");
    }
    run("-l tw --static").exits(1).stderr_has("`--static` needs libtw.a");
}

fn a_library_folder_may_have_a_colon() {
    let folder = with_shared_library("a:b/libtw.so");
    folder.ferrule(&["run", "-L", "a:b", "-l", "tw", "main.fer"]).run().succeeds().prints("8\n");
}

fn explanations_give_their_codes() {
    let page = read("src/diagnostic/catalogue/link.md");
    let entries: Vec<_> = page.split("\n## ").skip(1).collect();
    assert!(!entries.is_empty());
    for entry in entries {
        let commands = entry.split("```sh\n").nth(1).unwrap().split("```").next().unwrap();
        let folder = Folder::new();
        folder.write("hello.fer", HELLO);
        let script = format!("PATH=\"$0:$PATH\"\n{commands}");
        let mut shell = folder.command("sh", &["-c", &script]);
        shell.arg(Path::new(FERRULE).parent().unwrap()).run().exits(1).stderr_has(&entry[..5]);
    }
}

fn runs_on_aarch64(name: &str) {
    let program = format!("tests/programs/library/{name}.fer");
    let folder = Folder::new();
    let mut build = ferrule(&["build", "--target", "aarch64-unknown-linux-gnu", &program]);
    build.env_remove("CC").arg("-o").arg(folder.path("main")).run().succeeds();
    let mut emulator = harness::command("qemu-aarch64");
    let outcome = emulator.args(["-L", "/usr/aarch64-linux-gnu"]).arg(folder.path("main")).run();
    let status = if name.starts_with("fault") { 101 } else { 0 };
    outcome.exits(status).prints(&read(program.replace(".fer", ".out")));
}
