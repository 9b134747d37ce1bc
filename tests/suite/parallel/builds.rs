//! Parallel loops in each kind of output.

use crate::harness::{Folder, Run, Trial, read};

pub fn trials() -> Vec<Trial> {
    trials![
        a_program_without_one_has_no_threads,
        static_and_on_aarch64,
        a_debugger_and_the_call_stack_see_the_body,
        a_library_may_be_forked_and_unloaded,
        loops_go_on_when_the_epochs_run_out,
    ]
}

fn a_program_without_one_has_no_threads() {
    let source = read("tests/programs/parallel/sharing.fer");
    for (source, has_threads) in [(source.replace("parallel for", "for"), false), (source, true)] {
        let folder = Folder::with_main(source);
        folder.ferrule(&["build", "-O0", "main.fer"]).run().succeeds();
        let symbols = folder.command("nm", &["main"]).run().succeeds().stdout;
        let ir = folder
            .ferrule(&["build", "-O0", "--emit", "llvm-ir", "-o", "-", "main.fer"])
            .run()
            .succeeds()
            .stdout;
        for sign in ["parallel_for", "parallel8schedule"] {
            assert_eq!(symbols.contains(sign), has_threads, "{sign}");
        }
        for sign in ["atomic", "thread_local"] {
            assert_eq!(ir.contains(sign), has_threads, "{sign}");
        }
    }
}

fn static_and_on_aarch64() {
    let folder = Folder::with_main(read("tests/programs/parallel/sharing.fer"));
    let expected = read("tests/programs/parallel/sharing.out");
    let arm = ["--target", "aarch64-unknown-linux-gnu"];
    for (flags, script) in [
        (&["--static", "-O0"][..], "./main"),
        (&arm, "qemu-aarch64 -L /usr/aarch64-linux-gnu ./main"),
    ] {
        folder.ferrule(&["build", "main.fer"]).args(flags).run().succeeds();
        for heap in ["check", ""] {
            folder
                .command("sh", &["-c", script])
                .env("FERRULE_HEAP", heap)
                .run()
                .succeeds()
                .prints(&expected);
        }
    }
}

/// It would take eight million loops, so the debugger sets the runtime's count to the last but one.
fn loops_go_on_when_the_epochs_run_out() {
    let folder = Folder::with_main(
        read("tests/programs/parallel/sharing.fer").replace("function main()", "function once()")
            + "function main() { once(); once(); }",
    );
    folder.ferrule(&["build", "-O1", "main.fer"]).run().succeeds();
    let set = |word| format!("set ((long *) &ferrule_epoch)[{word}] = (1L << 61) - (2L << 38) + 1");
    let commands = [
        "break ferrule_start",
        "break ferrule_finish",
        "run > output",
        &set(0),
        &set(1),
        "continue",
        "print/x *(long *) &ferrule_epoch",
        "continue",
    ];
    let mut gdb = folder.command("gdb", &["-batch", "-nx", "./main"]);
    gdb.args(commands.iter().flat_map(|command| ["-ex", command]));
    gdb.run().stdout_has("$1 = 0x7fffffffffffffff").stdout_has("exited normally");
    assert_eq!(folder.read("output"), read("tests/programs/parallel/sharing.out").repeat(2));
}

const FAULTY: &str = "function pick(xs: [int], i: int) -> int => xs[i];

function total(xs: [int], scale: int) -> int {
    var sum = 0;
    parallel for i in 0..6 {
        let n = pick(xs, i) * scale;
        sum += n;
    }
    return sum;
}

function main() {
    println(total([5, 6, 7, 8], 10));
}
";

fn a_debugger_and_the_call_stack_see_the_body() {
    let folder = Folder::with_main(FAULTY);
    folder.ferrule(&["build", "-g", "-O0", "main.fer"]).run().succeeds();
    let commands = ["break main.fer:7 if i == 1", "run", "print n", "print scale"];
    let mut gdb = folder.command("gdb", &["-batch", "-nx", "./main"]);
    gdb.args(commands.iter().flat_map(|command| ["-ex", command]));
    gdb.run().stdout_has("$1 = 60").stdout_has("$2 = 10");
    // The fault may come on any thread.
    for threads in ["2", "3", "4", "5"] {
        let outcome =
            folder.command("./main", &[]).env("FERRULE_THREADS", threads).run().exits(101);
        outcome.stderr_has(
            "call stack:\n  pick at main.fer:1\n  parallel at main.fer:6\n  \
             total at main.fer:5\n  main at main.fer:13\n",
        );
    }
}

const HOST: &str = r#"#include <dlfcn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>
int main(void) {
    for (int round = 0; round < 2; round++) {
        void *library = dlopen("./libsum.so", RTLD_NOW);
        long (*digits)(long) = dlsym(library, "digits");
        printf("%ld\n", digits(1000));
        fflush(stdout);
        if (fork() == 0) return printf("%ld\n", digits(100)) < 0;
        wait(NULL);
        dlclose(library);
    }
}
"#;

/// Two libraries in one program share a runtime, though only one was compiled for threads.
const PAIR: &str = r#"#include <stdio.h>
long digits(long), plain(long);
int main(void) { for (int i = 0; i < 2; i++) printf("%ld\n", plain(10) + digits(10)); }
"#;

fn a_library_may_be_forked_and_unloaded() {
    let source = r#"export function digits(n: int) -> int {
        var texts = [];
        parallel for i in 0..n {
            texts.push(f"{i} in a string that has a block");
            if i == 3 { println("three"); }
        }
        return texts.map(|text| #text.words()[0]).sum();
    }"#;
    let folder = Folder::with_main(source);
    folder.write("plain.fer", source.replace("parallel ", "").replace("digits", "plain"));
    folder.write("host.c", HOST);
    folder.write("pair.c", PAIR);
    for (name, output) in [("main.fer", "libsum.a"), ("plain.fer", "libplain.a")] {
        folder.ferrule(&["build", "-O0", "--emit", "lib", name, "-o", output]).run().succeeds();
    }
    let script = "cc -shared -Wl,-u,digits libsum.a -o libsum.so && cc host.c -o host && ./host";
    let round = "three\n2890\nthree\n190\n";
    folder.command("sh", &["-c", script]).run().succeeds().prints(&round.repeat(2));
    let script = "cc pair.c libplain.a libsum.a -o pair && ./pair";
    folder.command("sh", &["-c", script]).run().succeeds().prints(&"three\nthree\n20\n".repeat(2));
}
