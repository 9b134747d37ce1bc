//! Programs and their surroundings: streams that misbehave, files, arguments and memory limits.

use std::io::{BufRead, BufReader, Read, Write};
use std::os::fd::OwnedFd;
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
        arguments_and_variables_become_valid_text,
        running_out_of_memory_is_a_fault,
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

fn arguments_and_variables_become_valid_text() {
    let folder =
        build(r#"function main() { println(args(), env("SET"), env("UNSET")); exit(3); }"#);
    let outcome = shell(&folder, r#"SET=né ./main '' "$(printf 'a\377')""#);
    outcome.exits(3).prints("[\"\", \"a\u{FFFD}\"] né null\n");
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
