//! Runs parallel programs under ThreadSanitizer, with both their IR and the runtime instrumented.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::harness::{Folder, Outcome, Run, Trial, ferrule, files, read, trial};

/// LLVM 22 calls these by names that GCC's library for the sanitizer lacks. It intercepts the plain
/// ones. The instrumented code also names Rust's unwinder, which nothing calls.
const SHIMS: &str = "#include <string.h>
void *__tsan_memcpy(void *to, const void *from, size_t size) { return memcpy(to, from, size); }
void *__tsan_memmove(void *to, const void *from, size_t size) { return memmove(to, from, size); }
void *__tsan_memset(void *to, int byte, size_t size) { return memset(to, byte, size); }
void rust_eh_personality(void) {}
";

pub fn trials() -> Vec<Trial> {
    let test = |path: PathBuf| {
        let name = format!("parallel::races/{}", path.file_stem().unwrap().display());
        trial(name, move || has_no_race(&path))
    };
    let programs = files("tests/programs/parallel", "fer").into_iter().map(test);
    programs.chain(trials![an_unsafe_count_is_caught]).collect()
}

/// The object files that every instrumented program is linked with.
static SUPPORT: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let folder = Folder::new();
    folder.write("shims.c", SHIMS);
    folder.command("cc", &["-c", "-fPIC", "-fno-builtin", "shims.c"]).run().succeeds();
    let built = Path::new(env!("OUT_DIR"));
    instrument(&folder, &built.join("runtime.bc"), "runtime.o");
    let regex = built.join(format!("regex-{}.o", std::env::consts::ARCH));
    [folder.path("shims.o"), folder.path("runtime.o"), regex]
        .map(|it| std::fs::read(it).unwrap())
        .into()
});

fn instrument(folder: &Folder, module: &Path, object: &str) {
    let passes =
        ["-force-attribute=sanitize_thread", "-passes=forceattrs,tsan-module,function(tsan)"];
    folder.command("opt-22", &passes).arg(module).args(["-o", "checked.bc"]).run().succeeds();
    let options = ["-O0", "-relocation-model=pic", "-filetype=obj", "checked.bc", "-o", object];
    folder.command("llc-22", &options).run().succeeds();
}

/// Builds a program whose optimized IR has been through `edit`.
fn build(path: &Path, edit: impl FnOnce(String) -> String) -> Folder {
    let source = read(path);
    let flags = source.lines().find_map(|line| line.strip_prefix("// flags:")).unwrap_or("");
    let mut emit = ferrule(&["build", "-O2", "--emit", "llvm-ir", "-o", "-"]);
    let ir = emit.args(flags.split_whitespace()).arg(path).run().succeeds().stdout;
    let folder = Folder::new();
    instrument(&folder, &folder.write("main.ll", edit(ir)), "main.o");
    let support =
        SUPPORT.iter().enumerate().map(|(n, bytes)| folder.write(format!("{n}.o"), bytes));
    let mut link = folder.command("cc", &["-fsanitize=thread", "main.o", "-o", "main"]);
    link.args(support).args(["-Wl,--gc-sections", "-lm"]).run().succeeds();
    folder
}

/// The sanitizer needs more of the address space to itself than randomization may leave it.
fn run(folder: &Folder, heap: &str) -> Outcome {
    let mut command = folder.command("setarch", &["-R", "./main"]);
    command.env("TSAN_OPTIONS", "report_thread_leaks=0 atexit_sleep_ms=0");
    command.env("FERRULE_THREADS", "4").env("FERRULE_HEAP", heap).run()
}

fn has_no_race(path: &Path) {
    let folder = build(path, |ir| ir);
    for heap in ["check", ""] {
        let outcome = run(&folder, heap);
        assert!(!outcome.stderr.contains("ThreadSanitizer"), "{}", outcome.stderr);
        outcome.prints(&read(path.with_extension("out")));
    }
}

/// Makes the helper that retains a shared object use a plain load and store.
fn an_unsafe_count_is_caught() {
    let weaken = |line: &str| match line.split_once(" = atomicrmw add ptr %object, i64 1 ") {
        Some((old, _)) => format!(
            "{old} = load i64, ptr %object\n  %more = add i64{old}, 1\n  store i64 %more, ptr %object\n"
        ),
        None => format!("{line}\n"),
    };
    let folder = build("tests/programs/parallel/sharing.fer".as_ref(), |ir| {
        let weakened: String = ir.lines().map(weaken).collect();
        assert!(weakened.contains("%more = add"), "the IR has no atomic increment");
        weakened
    });
    run(&folder, "check").stderr_has("ThreadSanitizer: data race").stderr_has("rc.retain_old");
}
