//! `-g`, against gdb and valgrind, and the call stack that a fault prints.

use crate::harness::{Folder, Outcome, Run, Trial};

pub fn trials() -> Vec<Trial> {
    trials![
        gdb_breaks_steps_and_prints,
        gdb_sees_inlined_calls,
        gdb_prints_captures_and_long_maps,
        gdb_follows_a_callback,
        gdb_knows_the_sized_numbers,
        gdb_reaches_the_strings_of_collections,
        gdb_follows_the_names_that_patterns_bind,
        a_fault_prints_the_call_stack,
        a_stack_overflow_prints_a_short_call_stack,
        valgrind_names_functions_and_lines,
        an_object_with_debug_information_links_plainly,
    ]
}

const MAIN: &str = r#"import util::scores;

struct Point { x: float, y: float }
struct Team { name: string, points: [int], home: Point }
struct Node { label: string, next: Node? }
enum Shape { Empty, Circle(float) }

function total(team: Team, bonus: int, calls: &int) -> int {
    var sum = bonus;
    calls += 1;
    for i in 0..#team.points {
        sum += team.points[i];
    }
    return sum;
}

function main(args: [string]) {
    let greeting = "héllo" * 3;
    var numbers = [3, 1, 4];
    numbers.push(1);
    let team = Team { name: "reds", points: numbers, home: Point { x: 1.5, y: -2 } };
    let (words, grid, teams) = (["a", "bc"], [[1], [2, 3]], [team]);
    let (letter, parsed, shape) = ('é', parse_int("7"), Shape::Circle(2.5));
    let list = Node { label: "head", next: null };
    let letter = true;
    var calls = 0;
    println(total(team, 10, &calls));
    println([#args + 9].map(|i| scores::pick(numbers, i)));
}
"#;

const SCORES: &str = "pub function pick(xs, i) {\n    return xs[i];\n}\n";

fn build(flags: &[&str]) -> Folder {
    let folder = Folder::with_main(MAIN);
    folder.write("util/scores.fer", SCORES);
    folder.ferrule(&["build", "-g", "main.fer"]).args(flags).env_remove("CC").run().succeeds();
    folder
}

/// Runs gdb from another folder, where it finds the sources only if their folder is recorded.
fn gdb(folder: &Folder, commands: &[&str]) -> Outcome {
    let mut gdb = folder.command("gdb", &["-batch", "-nx"]);
    gdb.args(commands.iter().flat_map(|command| ["-ex", command])).arg(folder.path("main"));
    gdb.current_dir("/").env("LC_ALL", "C.UTF-8").run()
}

fn gdb_breaks_steps_and_prints() {
    let session = [
        ("break main", "file main.fer, line 18."),
        ("run", "Breakpoint 1, main (args=...) at main.fer:18"),
        ("info locals", "No locals."),
        ("next", "19\t    var numbers = [3, 1, 4];"),
        ("until 25", "at main.fer:25"),
        ("print letter", "233 U'é'"),
        ("tbreak main.fer:27", "line 27."),
        ("continue", "27\t    println(total"),
        ("print letter", "= true"),
        ("print greeting", "= \"héllohéllohéllo\""),
        ("print numbers", "= {3, 1, 4, 1}"),
        ("print team", "= {name = \"reds\", points = {3, 1, 4, 1}, home = {x = 1.5, y = -2}}"),
        ("print words[1].short", "= \"bc\""),
        ("print *grid[1].first@grid[1].length", "= {2, 3}"),
        ("print teams", "length = 4}, home = {x = 1.5, y = -2}}}"),
        ("print teams[0].name.short", "= \"reds\\000"),
        ("print parsed", "= {value = 7, present = true}"),
        ("print shape", "= {variant = Circle, Circle = {_0 = 2.5}}"),
        ("print *list", "= {label = \"head\", next = {value = 0x0}}"),
        ("step", "total (team=..., bonus=10, calls=0) at main.fer:9"),
        ("tbreak 12 if i == 2", "line 12."),
        ("continue", "calls=1) at main.fer:12"),
        ("print sum + team.points[i]", "= 18"),
        ("backtrace", " in main (args=...) at main.fer:27"),
        ("break pick", "file util/scores.fer, line 2."),
        ("continue", "pick (xs=..., i=9) at util/scores.fer:2"),
    ];
    let commands: Vec<_> = session.iter().flat_map(|(command, _)| ["echo <>", command]).collect();
    let outcome = gdb(&build(&["-O0"]), &commands).succeeds();
    let answers: Vec<_> = outcome.stdout.split("<>").skip(1).collect();
    assert_eq!(answers.len(), session.len(), "{}", outcome.stderr);
    for ((command, expected), answer) in session.iter().zip(answers) {
        assert!(answer.contains(expected), "`{command}` gave {answer:?}\n{}", outcome.stderr);
    }
}

fn gdb_reaches_the_strings_of_collections() {
    let folder = Folder::with_main(
        r#"import std::collections;
        function main() {
            var queue = collections::deque(["gone", "né" * 8, "last"]);
            let seen = collections::set([*queue.pop_front()]);
            println(queue, seen);
        }"#,
    );
    folder.ferrule(&["build", "-g", "-O0", "main.fer"]).run().succeeds();
    let prints = ["print queue.ring[queue.start].long", "print seen.members.entries[0]._1.short"];
    let shown =
        gdb(&folder, &[&["break main.fer:5", "run"], &prints[..]].concat()).succeeds().stdout;
    assert!(shown.contains("\"nénénénénénénéné\"") && shown.contains("\"gone\\000"), "{shown}");
}

fn gdb_prints_captures_and_long_maps() {
    let folder = Folder::with_main(
        r#"function main(args: [string]) {
            let (factor, label) = (10 + #args, "né" * 2);
            var squares = {0: 0};
            for i in 0..900 { squares[i] = i * i; }
            let scale = |x: int| {
                x * factor + #label
            };
            let stored: function(int) -> int = |x| {
                x + #squares + factor + #label
            };
            println(scale(2), stored(1), #squares);
        }"#,
    );
    folder.ferrule(&["build", "-g", "-O0", "main.fer"]).env_remove("CC").run().succeeds();
    let stops = ["break 6", "break 9", "break 11", "set print elements unlimited", "run"];
    let looks = ["print squares", "continue", "info locals", "continue", "print factor * 2"];
    gdb(&folder, &[stops, looks].concat())
        .stdout_has("_1 = 899, _2 = 808201}")
        .stdout_has("factor = 10\nlabel = \"néné\"\n")
        .stdout_has("$2 = 20\n");
}

fn gdb_follows_a_callback() {
    let folder = Folder::with_main(
        "extern struct Item { key: c::int, weight: f32 }
        extern function qsort(items: &[Item], count: uint, size: uint, order: function(c::ptr, c::ptr) -> c::int);
        function by_key(left: c::ptr, _right: c::ptr) -> int {
            let item: Item = c::read(left);
            return [0][item.key];
        }
        function main() {
            var items = [Item { key: 7, weight: 0.5 }] * 2;
            qsort(&items, 2, 8, by_key);
        }",
    );
    folder.ferrule(&["build", "-g", "-O0", "main.fer"]).env_remove("CC").run().succeeds();
    gdb(&folder, &["break 5", "run", "print item", "backtrace"])
        .stdout_has("= {key = 7, weight = 0.5}")
        .stdout_has("in main () at main.fer:9");
    let fault = folder.command("./main", &[]).run().exits(101);
    fault.stderr_has("  by_key at main.fer:5\n").stderr_has("  main at main.fer:9\n");
}

fn gdb_follows_the_names_that_patterns_bind() {
    let folder = Folder::with_main(
        "function main() {
            var xs = [parse_int(\"4\")];
            let add = |(a, b): (int, int)| {
                a + b
            };
            for x in &xs {
                let old = x?.abs() else { continue; };
                if let n = &x {
                    n *= 10;
                    println(add((old, n)));
                }
            }
        }",
    );
    folder.ferrule(&["build", "-g", "-O0", "main.fer"]).env_remove("CC").run().succeeds();
    let commands =
        ["break 10", "break 4", "run", "info locals", "continue", "info args", "info locals"];
    let shown = gdb(&folder, &commands).succeeds().stdout;
    for line in ["n = 40", "old = 4", "x = {value = 40, present = true}", "a = 4", "b = 40"] {
        assert!(shown.lines().any(|it| it == line), "no {line:?} in:\n{shown}");
    }
    assert!(!shown.contains("(?)") && !shown.contains("(1)"), "{shown}");
}

fn gdb_knows_the_sized_numbers() {
    let folder = Folder::with_main(
        "struct Pixel { depth: i16, shade: i8, weight: f32 }
        operator +(a: Pixel, b: u32) {
            let row: [f32] = [0.5, a.weight];
            println(row, b);
        }
        function main() { Pixel { depth: -300, shade: -2, weight: 1.25 } + 4000000000; }",
    );
    folder.ferrule(&["build", "-g", "-O0", "main.fer"]).env_remove("CC").run().succeeds();
    let commands =
        ["break 4", "run", "print a", "print b", "print row", "print sizeof(a)", "whatis b"];
    let shown = gdb(&folder, &commands).succeeds().stdout;
    for part in [
        "{depth = -300, shade = -2",
        "weight = 1.25}",
        "= 4000000000",
        "= {0.5, 1.25}",
        "= 8\n",
        "type = u32",
    ] {
        assert!(shown.contains(part), "no {part:?} in:\n{shown}");
    }
}

fn gdb_sees_inlined_calls() {
    let outcome = gdb(&build(&["-O2"]), &["break ferrule_fault_index", "run", "backtrace"]);
    outcome.stdout_has("pick (").stdout_has("at util/scores.fer:2").stdout_has("at main.fer:28");
}

fn a_fault_prints_the_call_stack() {
    let expected = "call stack:\n  pick at util/scores.fer:2\n  main.closure at main.fer:28\n  \
                    main at main.fer:28\n";
    for flags in [&["-O0"][..], &["-O2"], &["-O1", "--static"]] {
        let outcome = build(flags).command("./main", &[]).run().exits(101).prints("19\n");
        assert!(outcome.stderr.ends_with(expected), "{flags:?}: {}", outcome.stderr);
    }
    let folder = build(&["--target", "aarch64-unknown-linux-gnu", "--static"]);
    folder.command("qemu-aarch64", &["./main"]).run().exits(101).stderr_has(expected);

    // Without its debug information, the program still reports the fault.
    let folder = build(&["-O0"]);
    folder.command("strip", &["main"]).run().succeeds();
    let outcome = folder.command("./main", &[]).run().exits(101);
    assert!(outcome.stderr.ends_with("  at util/scores.fer:2:12\n"), "{}", outcome.stderr);
}

fn a_stack_overflow_prints_a_short_call_stack() {
    let folder =
        Folder::with_main("function f(n: int) -> int => f(n + 1) + n;\nfunction main() { f(0); }");
    let outcome = folder.ferrule(&["run", "-g", "-O0", "main.fer"]).run().exits(101);
    let outcome = outcome.stderr_has("error: stack overflow\ncall stack:\n  f at main.fer:1 (");
    assert!(outcome.stderr.ends_with(" times)\n  ...\n"), "{}", outcome.stderr);
}

fn valgrind_names_functions_and_lines() {
    let folder = build(&["-O0"]);
    // The fault leaves the program's values allocated.
    let mut valgrind = folder.command("valgrind", &["--leak-check=full", "--show-leak-kinds=all"]);
    valgrind.arg("./main").run().stderr_has("fer.main (main.fer:22)");
}

fn an_object_with_debug_information_links_plainly() {
    let folder = Folder::with_main("function main() { println(1); }");
    folder.ferrule(&["build", "-g", "main.fer", "--emit", "obj"]).run().succeeds();
    folder.write("runtime.fer", "export function unused() { }");
    folder.ferrule(&["build", "runtime.fer", "--emit", "lib"]).run().succeeds();
    folder.command("cc", &["main.o", "libruntime.a", "-lm"]).run().succeeds();
    folder.command("./a.out", &[]).run().succeeds().prints("1\n");
}
