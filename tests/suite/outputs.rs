//! Where outputs go, and that no file is harmed or left behind.

use std::ffi::OsStr;
use std::fs::{self, Permissions};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;

use crate::harness::{FERRULE, Folder, Run, Trial};

const HELLO: &str = "function main() { println(\"hello\"); }\n";

pub fn trials() -> Vec<Trial> {
    trials![
        each_kind_has_its_default_place,
        any_path_will_do,
        a_source_is_never_overwritten,
        a_failed_build_leaves_everything_as_it_was,
        a_pipe_or_link_is_written_through,
        a_signal_removes_the_temporary_files,
        make_rebuilds_by_the_depfile,
        make_reads_every_name_that_is_not_refused,
        nothing_is_lost_on_streams_that_do_not_block,
    ]
}

/// Runs a shell command in which `$0` is the compiler.
fn shell(folder: &Folder, script: &str) -> Command {
    folder.command("sh", &["-c", script, FERRULE])
}

fn each_kind_has_its_default_place() {
    let folder = Folder::new();
    folder.write("src/tool.fer", HELLO);
    folder.write("src/part.fer", "export function twice(x: int) -> int => x + x;");
    let emit = |file, kind| folder.ferrule(&["build", file, "--emit", kind]).run().succeeds();
    for (file, kind) in [
        ("src/tool.fer", "exe"),
        ("src/tool.fer", "llvm-bc"),
        ("src/part.fer", "obj"),
        ("src/part.fer", "lib"),
    ] {
        emit(file, kind).prints("");
    }
    for kind in ["llvm-ir", "asm", "mir", "ast", "tokens"] {
        emit("src/part.fer", kind).stdout_has("twice");
    }
    assert_eq!(folder.names(), ["libpart.a", "part.h", "part.o", "src", "tool", "tool.bc"]);
    folder.command("./tool", &[]).run().succeeds().prints("hello\n");
    folder.ferrule(&["build", "src/part.fer"]).run().exits(1).stderr_has("main");

    folder
        .ferrule(&["build", "src/part.fer", "--emit=lib", "-o", "src/libother.a"])
        .run()
        .succeeds();
    assert!(folder.path("src/libother.a").exists() && folder.read("src/part.h").contains("twice"));
}

fn any_path_will_do() {
    let folder = Folder::new();
    let temporary = folder.path("t m $p,é");
    fs::create_dir(&temporary).unwrap();
    for stem in [&b"a b"[..], b"$HOME `x` 'q\"", b"-o", b"@list", "größe 漢".as_bytes(), b"caf\xE9"]
    {
        let source = [b"./", stem, b".fer"].concat();
        folder.write(OsStr::from_bytes(&source), HELLO);
        let mut build = folder.ferrule(&["build", "-g", "-O0"]);
        build.arg(OsStr::from_bytes(&source)).env("TMPDIR", &temporary).run().succeeds();
        Command::new(folder.path(OsStr::from_bytes(stem))).run().succeeds().prints("hello\n");
    }
    folder.ferrule(&["build", "a b.fer", "-o", "-out", "--depfile", "-dep"]).run().succeeds();
    assert_eq!(folder.read("-dep"), "-out: a\\ b.fer\n");
    folder.ferrule(&["run", "--", "-o.fer"]).run().succeeds().prints("hello\n");
    assert_eq!(temporary.read_dir().unwrap().count(), 0);
}

fn a_source_is_never_overwritten() {
    let source = format!("import part;\n{HELLO}");
    let folder = Folder::with_main(&source);
    let files = [("part.fer", ""), ("other.fer", "// other"), ("script", HELLO)];
    files.iter().for_each(|(name, text)| drop(folder.write(name, text)));
    symlink("main.fer", folder.path("soft")).unwrap();
    fs::hard_link(folder.path("main.fer"), folder.path("hard")).unwrap();
    let refused = |arguments: &[&str]| folder.ferrule(arguments).run().exits(1).stderr_has("E0304");
    for output in ["main.fer", "./main.fer", "part.fer", "other.fer", "soft", "hard"] {
        refused(&["build", "main.fer", "--emit=mir", "-o", output]);
    }
    refused(&["build", "script"]);
    refused(&["build", "main.fer", "--depfile", "part.fer"]);
    refused(&["build", "main.fer", "--depfile", "main"]);
    for (name, text) in files.into_iter().chain([("main.fer", &*source), ("hard", &*source)]) {
        assert_eq!(folder.read(name), text);
    }
    assert!(!folder.path("main").exists());
}

fn a_failed_build_leaves_everything_as_it_was() {
    let folder = Folder::with_main(HELLO);
    folder.write("broken.fer", "function main() { 1 + ; }");
    folder.write("long.fer", HELLO.replace("hello", &"long ".repeat(1000)));
    folder.write("out", "the old output");
    fs::create_dir(folder.path("tmp")).unwrap();
    let before = folder.names();
    let cases = [
        ("$0 build broken.fer -o out", "E0010"),
        ("CC=/absent/cc $0 build main.fer -o out", "/absent/cc"),
        ("PATH=/absent CC= $0 build main.fer -o out", "install"),
        ("$0 build main.fer -o absent/out", "cannot write `absent/out`: No such file"),
        ("$0 build main.fer -o tmp", "cannot write `tmp`: is a directory"),
        ("$0 build main.fer -o out --depfile absent/out.d", "cannot write `absent/out.d`"),
        ("TMPDIR=absent $0 build main.fer -o out", "TMPDIR"),
        ("ulimit -f 1; $0 build long.fer --emit ast -o out", "File too large"),
        ("$0 build main.fer --emit ast > /dev/full", "No space left"),
    ];
    for (script, cause) in cases {
        shell(&folder, script).env("TMPDIR", folder.path("tmp")).run().exits(1).stderr_has(cause);
        assert_eq!((folder.names(), folder.read("out")), (before.clone(), "the old output".into()));
        assert_eq!(folder.path("tmp").read_dir().unwrap().count(), 0);
    }
}

fn a_pipe_or_link_is_written_through() {
    let folder = Folder::with_main(HELLO.repeat(5000));
    let script = "mkfifo pipe; head -n 1 pipe & $0 build main.fer --emit ast -o pipe && wait";
    shell(&folder, script).run().succeeds().prints("(rules standard)\n");
    assert!(fs::metadata(folder.path("pipe")).unwrap().file_type().is_fifo());

    let piped = shell(&folder, "($0 build main.fer --emit tokens; echo $? >&2) | head -n 1").run();
    assert_eq!(piped.prints("1:1 Function \"function\"\n").stderr, "0\n");

    symlink(folder.write("target", ""), folder.path("link")).unwrap();
    folder.ferrule(&["build", "main.fer", "--emit=ast", "-o", "link"]).run().succeeds();
    assert!(folder.path("link").is_symlink() && folder.read("target").contains("hello"));
}

fn a_signal_removes_the_temporary_files() {
    let folder = Folder::with_main(HELLO);
    // It answers only once for each signal, since the compiler may try a second linker.
    let script = "#!/bin/sh\nrmdir \"once/$SIGNAL\" && echo started > ready && exec sleep 60\n";
    let linker = folder.write("slow-cc", script);
    fs::set_permissions(&linker, Permissions::from_mode(0o755)).unwrap();
    shell(&folder, "mkdir -p tmp once/INT once/TERM once/HUP && mkfifo ready").run().succeeds();
    let temporaries = || folder.path("tmp").read_dir().unwrap().count();
    for (name, number) in [("INT", libc::SIGINT), ("TERM", libc::SIGTERM), ("HUP", libc::SIGHUP)] {
        // A background job inherits an ignored SIGINT, which the compiler would respect.
        let mut build = folder.command("env", &["--default-signal", FERRULE, "build", "main.fer"]);
        let mut child = build
            .env("SIGNAL", name)
            .env("CC", &linker)
            .env("TMPDIR", folder.path("tmp"))
            .process_group(0)
            .spawn()
            .unwrap();
        folder.command("cat", &["ready"]).run().prints("started\n");
        assert_eq!(temporaries(), 1);
        shell(&folder, &format!("kill -s {name} -- -{}", child.id())).run().succeeds();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(temporaries(), 0);
        assert_eq!(folder.names(), ["main.fer", "once", "ready", "slow-cc", "tmp"]);
    }
}

fn make_rebuilds_by_the_depfile() {
    let folder = Folder::new();
    folder.write("a $#/main.fer", "import part; function main() { println(part::N); }");
    folder.write("a $#/part.fer", "pub const N = 1;");
    folder.write(
        "Makefile",
        format!(
            "tool:\n\t'{FERRULE}' build */main.fer -o tool --depfile tool.d\n-include tool.d\n"
        ),
    );
    let make = |script| shell(&folder, script).run().succeeds();
    make("touch -d 2001-01-01 */*.fer; make -s && make -q && ./tool").prints("1\n");
    folder.write("a $#/part.fer", "pub const N = 2;");
    make("touch -d 2002-01-01 tool; make -s && ./tool").prints("2\n");
    folder.write("a $#/main.fer", HELLO);
    make("rm */part.fer; make -s && ./tool").prints("hello\n");
}

fn make_reads_every_name_that_is_not_refused() {
    let accepted =
        ["a|b", "a%b", "a\\b", "a\\ b", "a\\#b", "a:b", "[a]", "a*?", "a(b) c", "é'\"&~"];
    let refused = ["a=b", "a;b", "a\tb", "a\nb", "~", "a*\\b", "%?"];
    for name in accepted.into_iter().chain(refused) {
        let folder = Folder::new();
        folder.write(format!("{name}/main.fer"), "import part;");
        folder.write(format!("{name}/part.fer"), "");
        // A wildcard that is left unescaped would find these.
        folder.write("a/main.fer", "");
        folder.write("a/part.fer", "");
        let (main, output) = (format!("{name}/main.fer"), format!("{name}/out"));
        let build = ["build", &main, "--emit", "mir", "-o", &output, "--depfile", "rules.d"];
        let outcome = folder.ferrule(&build).run();
        if refused.contains(&name) {
            outcome.exits(1).stderr_has("E0306");
            assert!(!folder.path("rules.d").exists() && !folder.path(output).exists());
            continue;
        }
        outcome.succeeds();
        folder.write("Makefile", "include rules.d\n%/out:\n\t@echo rebuilt\n");
        let make = |script| shell(&folder, script).env("N", name).run().succeeds();
        make(r#"touch -d 2001-01-01 */*.fer; make -s "$N/out""#).prints("");
        make(r#"touch -d 2002-01-01 */out; touch "$N/part.fer"; make -s "$N/out""#)
            .prints("rebuilt\n");
        make(r#"rm "$N/part.fer"; make -s "$N/out""#).prints("rebuilt\n");
    }
}

/// Each stream is a socket that does not block. The input is empty and the output is full until
/// the compiler has had time to find them so.
fn nothing_is_lost_on_streams_that_do_not_block() {
    use std::io::{Read, Write};
    use std::os::fd::OwnedFd;
    use std::os::unix::net::UnixStream;

    let folder = Folder::new();
    let source = "function main(){println(1);}";
    let commands: [&[&str]; 4] = [
        &["build", "-", "-O0", "--emit", "llvm-ir"],
        &["fmt", "--check", "-"],
        &["build", "-", "--emit", "lib", "--annotate"],
        &["--help"],
    ];
    for arguments in commands {
        let expected = folder.ferrule(arguments).run_with_input(source);
        let (mut ours, mut theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        let filler: usize = std::iter::from_fn(|| theirs.write(&[b'.'; 1024]).ok()).sum();
        let stream = || OwnedFd::from(theirs.try_clone().unwrap());
        let mut command = folder.ferrule(arguments);
        command.stdin(stream()).stdout(stream()).stderr(stream());
        let mut child = command.spawn().unwrap();
        drop((command, theirs));
        let pause = || std::thread::sleep(std::time::Duration::from_millis(200));
        pause();
        if expected.status.code() != Some(2) && arguments.contains(&"-") {
            ours.write_all(source.as_bytes()).unwrap();
        }
        ours.shutdown(std::net::Shutdown::Write).unwrap();
        pause();
        let mut received = String::new();
        ours.read_to_string(&mut received).unwrap();
        assert_eq!(received[filler..], expected.stdout + &expected.stderr);
        assert_eq!(child.wait().unwrap(), expected.status);
    }
}
