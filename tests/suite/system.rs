//! Programs and their surroundings: streams that misbehave, files, arguments and memory limits.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;
use std::process::Stdio;

use crate::harness::{Folder, Outcome, Run, Trial};

pub fn trials() -> Vec<Trial> {
    trials![
        output_stops_quietly_or_fails_loudly,
        both_streams_keep_their_order,
        a_prompt_shows_before_reading,
        non_blocking_streams_lose_nothing,
        interrupted_and_short_transfers_lose_nothing,
        files_round_trip_and_errors_name_the_path,
        names_that_are_not_utf8_survive,
        utf16_input_is_decoded,
        output_beside_c_loses_nothing,
        libraries_draw_different_random_numbers,
        exports_work_before_and_after_main,
        running_out_of_memory_is_a_fault,
        freed_memory_serves_other_sizes,
    ]
}

const ECHO: &str = "function main() { while let line = read_line() { println(line); } }";

fn build(source: &str) -> Folder {
    let folder = Folder::with_main(source);
    folder.ferrule(&["build", "-O0", "main.fer"]).run().succeeds();
    folder
}

fn shell(folder: &Folder, script: &str) -> Outcome {
    folder.command("sh", &["-c", script]).run()
}

/// Lines of many lengths, some far longer than any buffer.
fn long_text() -> String {
    (0..2000).map(|n| "é".repeat(if n % 500 == 7 { 150_000 } else { n % 90 }) + "\n").collect()
}

fn output_stops_quietly_or_fails_loudly() {
    let folder = build(
        "function main(args: [string]) { for i in 0..(#args > 0 ? 1 : INT_MAX) { println(i); } }",
    );
    for script in ["./main | head -n 2", "trap '' PIPE; ./main | head -n 2"] {
        assert_eq!(shell(&folder, script).prints("0\n1\n").stderr, "");
    }
    for script in ["./main > /dev/full", "./main once > /dev/full"] {
        shell(&folder, script).exits(101).stderr_has("standard output: No space left on device");
    }
    shell(&folder, "./main once >&-").exits(101).stderr_has("Bad file descriptor");
}

fn both_streams_keep_their_order() {
    let folder = build(r#"function main() { print(1); eprint(2); write(b"3"); panic("4"); }"#);
    shell(&folder, "./main 2>&1").exits(101).prints("123error: 4\n  at main.fer:1:53\n");
}

fn a_prompt_shows_before_reading() {
    let folder = build(r#"function main() { println("name?"); println("hi", read_line()); }"#);
    let mut command = folder.command("./main", &[]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "name?");
    child.stdin.as_mut().unwrap().write_all(b"Ada\n").unwrap();
    assert_eq!(lines.next().unwrap(), "hi Ada");
    assert!(child.wait().unwrap().success());
}

fn non_blocking_streams_lose_nothing() {
    let folder = build(ECHO);
    let [(mut feed, stdin), (mut drain, stdout)] = [(); 2].map(|()| {
        let (ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        (ours, OwnedFd::from(theirs))
    });
    let mut child = folder.command("./main", &[]).stdin(stdin).stdout(stdout).spawn().unwrap();
    let feeder = std::thread::spawn(move || feed.write_all(long_text().as_bytes()).unwrap());
    let mut echoed = String::new();
    drain.read_to_string(&mut echoed).unwrap();
    feeder.join().unwrap();
    assert!(child.wait().unwrap().success() && echoed == long_text());
}

fn interrupted_and_short_transfers_lose_nothing() {
    let folder = build(ECHO);
    let shim = "
        #include <errno.h>
        #include <sys/syscall.h>
        long syscall(long, ...);
        static long awkward(long call, int fd, void *data, unsigned long size) {
            static unsigned turn;
            if (turn++ % 2 == 0) return errno = EINTR, -1;
            return syscall(call, fd, data, size < 1 + turn % 61 ? size : 1 + turn % 61);
        }
        long read(int fd, void *p, unsigned long n) { return awkward(SYS_read, fd, p, n); }
        long write(int fd, void *p, unsigned long n) { return awkward(SYS_write, fd, p, n); }";
    folder.write("shim.c", shim);
    shell(&folder, "cc -shared -fPIC shim.c -o shim.so").succeeds();
    let mut command = folder.command("./main", &[]);
    command.env("LD_PRELOAD", folder.path("shim.so"));
    let outcome = command.run_with_input(format!("\u{FEFF}{}", long_text())).succeeds();
    assert!(outcome.stdout == long_text() && outcome.stderr.is_empty());
}

fn files_round_trip_and_errors_name_the_path() {
    let folder = build(
        r#"function main() -> Result<int, string> {
            try write_file("data/é b.txt", "\u{FEFF}long first draft");
            try write_file("data/é b.txt", "\u{FEFF}one\r\n");
            try append_file("data/é b.txt", b"tw\xFF");
            try append_file("data/a", "");
            println([try read_file("data/é b.txt")], #try read_file_bytes("data/é b.txt"));
            println(try list_dir("data"), exists("data"), exists("data/b"), exists("data\0"));
            try write_file("big", "€" * 100000);
            println(#try read_file("big"), try read_file("data/a") == "");
            println(read_file("missing"));
            println(read_file_bytes("data"));
            println(write_file("/dev/full", "x"));
            println(list_dir("big"));
            println(write_file("big\0.bak", "").is_ok(), #try read_file_bytes("big"));
            return Ok(0);
        }"#,
    );
    folder.write("data/z", "");
    folder.command("./main", &[]).run().succeeds().prints(
        "[\"one\\r\\ntw\u{FFFD}\"] 11\n\
         [\"a\", \"z\", \"é b.txt\"] true false false\n\
         100000 true\n\
         Err(\"cannot read missing: No such file or directory\")\n\
         Err(\"cannot read data: Is a directory\")\n\
         Err(\"cannot write /dev/full: No space left on device\")\n\
         Err(\"cannot list big: Not a directory\")\n\
         false 300000\n",
    );
}

fn names_that_are_not_utf8_survive() {
    let folder = build(
        r#"function main(args: [string]) -> Result<int, string> {
            println(args[0] == "", #args[1], env("SET") == args[1], env("UNSET"), env("SET\0"));
            for name in try list_dir("in") {
                try write_file(f"out/{name}{args[1]}", try read_file(f"in/{name}"));
            }
            println(list_dir("in\0").is_ok(), read_file("\0"));
            return Ok(3);
        }"#,
    );
    // A lone byte, a cut sequence, and a name that itself spells the stand-in of that lone byte.
    let names: [&[u8]; 4] = [b"caf\xE9", b"\xE2\x82", "caf\u{10FEE9}".as_bytes(), "é".as_bytes()];
    for name in names {
        folder.write(OsStr::from_bytes(&[b"in/", name].concat()), name.len().to_string());
    }
    let script = r#"mkdir out; export SET="$(printf 'a\377')"; ./main '' "$SET""#;
    shell(&folder, script).exits(3).prints(
        "true 2 true null null\nfalse Err(\"cannot read \\0: The name holds a NUL character\")\n",
    );
    for name in names {
        let copy = [b"out/", name, b"a\xFF"].concat();
        assert_eq!(folder.read(OsStr::from_bytes(&copy)), name.len().to_string());
    }
}

fn utf16_input_is_decoded() {
    let folder = build(
        r#"function main() {
            println([read_line(), read_line()], #read_all(), read_file("text"));
        }"#,
    );
    // U+0A0A and U+0D00 hold the bytes of a line end.
    let text = "\u{FEFF}a\u{A0A}\u{D00}\r\n😀\n\u{FEFF}z";
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let encoded: Vec<u8> = text.encode_utf16().flat_map(to_bytes).collect();
        folder.write("text", [&encoded[..4], &to_bytes(0xD800), &to_bytes(0x62), b"c"].concat());
        let outcome = folder.command("./main", &[]).run_with_input(encoded).succeeds();
        outcome.prints("[\"a\u{A0A}\u{D00}\", \"😀\"] 2 Ok(\"a\u{FFFD}b\u{FFFD}\")\n");
    }
}

/// Makes `libNAME.a` of each source, and the program `host` of those and some C.
fn build_host(libraries: &[(&str, &str)], host: &str) -> Folder {
    let folder = Folder::new();
    for (name, source) in libraries {
        folder.write(format!("{name}.fer"), source);
        folder.ferrule(&["build", "-O0", "--emit=lib", &format!("{name}.fer")]).run().succeeds();
    }
    folder.write("host.c", host);
    shell(&folder, "cc host.c lib*.a -o host").succeeds();
    folder
}

/// C's own `stdout` drops its buffer when a write is interrupted or would block.
fn output_beside_c_loses_nothing() {
    let host = r#"
        #include <fcntl.h>
        #include <signal.h>
        #include <stdio.h>
        #include <sys/time.h>
        void say(long);
        static void tick(int number) { }
        int main(int count, char **arguments) {
            sigaction(SIGALRM, &(struct sigaction){ .sa_handler = tick }, 0);
            setitimer(ITIMER_REAL, &(struct itimerval){ { 0, 500 }, { 0, 500 } }, 0);
            if (count > 1) fcntl(1, F_SETFL, O_NONBLOCK);
            for (long n = 0; n < 14000; n++) { printf("<"); say(n); }
        }"#;
    let say = r#"export function say(n: int) { println(n, "x" * (n == 7 ? 9000 : 0)); }"#;
    let folder = build_host(&[("say", say)], host);
    let line = |n| format!("<{n} {}\n", "x".repeat(if n == 7 { 9000 } else { 0 }));
    let expected: String = (0..14000).map(line).collect();
    for host in ["./host", "./host non-blocking"] {
        let slow_reader = "for n in 1 2 3 4 5 6 7 8 9; do sleep 0.02; head -c 8000; done; cat";
        let outcome = shell(&folder, &format!("{host} | ({slow_reader})"));
        assert!(outcome.stdout == expected && outcome.stderr.is_empty(), "{}", outcome.stderr);
    }
}

fn libraries_draw_different_random_numbers() {
    let draw = |name| format!("export function {name}() -> int => random().seed;");
    let host = "long one(void), two(void); int main(void) { return one() == two(); }";
    let folder = build_host(&[("one", &draw("one")), ("two", &draw("two"))], host);
    shell(&folder, "./host").succeeds();
}

fn exports_work_before_and_after_main() {
    let folder = Folder::with_main(
        r#"const NAMES = [announce(), "b" * 30];
        function announce() -> string { println("computed"); return args().join(""); }
        export function report() { println(NAMES); }
        extern function nothing();
        function main() -> int { nothing(); report(); return 3; }"#,
    );
    folder.write(
        "hooks.c",
        "#include <stdlib.h>
        void report(void);
        void nothing(void) { }
        __attribute__((constructor)) static void first(void) { report(); atexit(report); }
        __attribute__((destructor)) static void last(void) { report(); }",
    );
    shell(&folder, "cc -c hooks.c && ar rcs libhooks.a hooks.o").succeeds();
    let report = format!("[\"a\", \"{}\"]\n", "b".repeat(30));
    for linking in [&[][..], &["--static"]] {
        let mut build = folder.ferrule(&["build", "main.fer", "-L.", "-lhooks"]);
        build.args(linking).run().succeeds();
        for script in ["./main a", "FERRULE_HEAP= ./main a"] {
            shell(&folder, script).exits(3).prints(&format!("computed\n{}", report.repeat(4)));
        }
    }
}

fn running_out_of_memory_is_a_fault() {
    let folder = build(
        r#"struct Node { next: Node? }
        function main(args: [string]) {
            var (text, numbers) = ("x", [1]);
            var list: Node? = null;
            println("before");
            while true {
                match args[0] {
                    "string" => { text += text; }
                    "array" => { numbers += numbers; }
                    _ => { list = Node { next: list }; }
                }
            }
        }"#,
    );
    for kind in ["string", "array", "nodes"] {
        let outcome = shell(&folder, &format!("ulimit -v 100000; FERRULE_HEAP= ./main {kind}"));
        outcome.exits(101).prints("before\n").stderr_has("error: out of memory");
    }
}

/// The rows pass through every pooled size and then outgrow them all. A few stay behind at each
/// size, so that some pages are never empty.
fn freed_memory_serves_other_sizes() {
    let folder = build(
        r#"function main() {
            var rows = [[0]] * 60_000;
            for size in 1..=80 {
                for i in size * 10..#rows { rows[i * 7919 % #rows] = [size + i] * size; }
            }
            let status = read_file("/proc/self/status").unwrap();
            let peak = *status.lines().find(|line| line.starts_with("VmHWM"));
            println(rows.map(|row| row.sum()).sum(), rows.map(|row| 40 + 8 * #row).sum());
            println(*parse_int(peak.words()[1]) * 1024);
        }"#,
    );
    let printed = shell(&folder, "FERRULE_HEAP= ./main").succeeds().stdout;
    let numbers: Vec<usize> = printed.split_whitespace().map(|it| it.parse().unwrap()).collect();
    let last_size = |i: usize| (i / 10).min(80);
    let sum: usize = (0..60_000).map(|i| (last_size(i) + i) * last_size(i)).sum();
    assert_eq!(numbers[0], sum);
    assert!(numbers[2] < 2 * numbers[1], "{printed}");
}
