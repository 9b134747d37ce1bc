//! `parallel for` as it runs: its threads, stacks and memory, and each way to build it. What loops
//! compute is tested by `tests/programs/parallel` and the generated programs.

mod builds;
mod races;

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::harness::{Folder, Run, Trial};

pub fn trials() -> Vec<Trial> {
    let own = trials![
        iterations_run_at_once_and_a_long_one_holds_up_no_others,
        progress_shows_while_the_loop_runs,
        both_streams_keep_their_order,
        what_is_held_back_stays_small,
        memory_that_another_thread_frees_is_used_again,
        workers_have_deep_stacks_and_report_overflow,
        the_number_of_threads_can_be_set,
        short_runs_stop_being_shared_until_one_is_long,
    ];
    own.into_iter().chain(builds::trials()).chain(races::trials()).collect()
}

/// What the programs here use. `wait_for` gives up after a minute.
const HELPERS: &str = r#"
function wait_for(path: string) {
    for _ in 0..60_000 {
        if read_file(path).is_ok() { return; }
        time::sleep(0.001);
    }
    panic(f"{path} never came");
}
function status(name: string) -> int {
    let line = *read_file("/proc/self/status").unwrap().lines().find(|it| it.starts_with(name));
    return *parse_int(line.words()[1]);
}
"#;

fn build(level: &str, source: &str) -> Folder {
    let folder = Folder::with_main(format!("import std::time;\n{source}{HELPERS}"));
    folder.ferrule(&["build", level, "main.fer"]).run().succeeds();
    folder
}

/// A shell command with the schedule and the heap that users have.
fn on_threads(threads: &str, folder: &Folder, script: &str) -> Command {
    let mut command = folder.command("sh", &["-c", script]);
    command
        .env("FERRULE_THREADS", threads)
        .env_remove("FERRULE_SCHEDULE")
        .env_remove("FERRULE_HEAP");
    command
}

fn iterations_run_at_once_and_a_long_one_holds_up_no_others() {
    let folder = build(
        "-O0",
        r#"function main() {
            var sum = 0.0;
            parallel for i in 0..2000 {
                if i == 0 { wait_for("last"); }
                if i == 1999 { write_file("last", "").unwrap(); }
                sum += i;
                if i % 999 == 0 { println(i); }
            }
            println(sum);
        }"#,
    );
    on_threads("2", &folder, "./main").run().succeeds().prints("0\n999\n1998\n1999000\n");
}

fn progress_shows_while_the_loop_runs() {
    let folder = build(
        "-O0",
        r#"function main() {
            parallel for i in 0..6 {
                println(i);
                flush();
                wait_for(string(i));
            }
        }"#,
    );
    let mut child = on_threads("3", &folder, "./main").stdout(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let seen: Vec<String> = lines.inspect(|line| _ = folder.write(line, "")).collect();
    assert!(child.wait().unwrap().success());
    assert_eq!(seen, ["0", "1", "2", "3", "4", "5"]);
}

fn both_streams_keep_their_order() {
    let folder = build(
        "-O0",
        r#"function main() {
            parallel for i in 0..3000 {
                print(i);
                if i % 3 == 0 { eprintln("!"); } else { write(b"-"); }
            }
        }"#,
    );
    let line = |i: usize| format!("{i}{}", if i.is_multiple_of(3) { "!\n" } else { "-" });
    let expected: String = (0..3000).map(line).collect();
    on_threads("4", &folder, "./main 2>&1").run().succeeds().prints(&expected);
}

/// Each of the three loops would hold back 160 MB or more.
fn what_is_held_back_stays_small() {
    let folder = build(
        "-O2",
        r#"function main() {
            var (wide, deep) = (0.0, 0.0);
            parallel for i in 1..=20_000_000 { wide += 1.0 / i; }
            parallel for i in 0..4 { for j in 1..=5_000_000 { deep += 1.0 / (i * 5_000_000 + j); } }
            let line = "x" * 999;
            parallel for i in 0..200_000 {
                if i == 0 { time::sleep(0.2); }
                println(line);
            }
            eprintln(wide, deep, status("VmHWM") < 40_000);
        }"#,
    );
    let sum: f64 = (1..=20_000_000).map(|i| 1.0 / f64::from(i)).sum();
    let outcome = on_threads("4", &folder, "./main | wc -c").run().succeeds();
    outcome.prints("200000000\n").stderr_has(&format!("{sum} {sum} true"));
}

/// The workers allocate 6 MB in each round, and only the main thread frees it.
fn memory_that_another_thread_frees_is_used_again() {
    let folder = build(
        "-O2",
        r#"function main() {
            var total = 0;
            for round in 0..60 {
                var rows = new [int][20_000];
                parallel for i, row in &rows { row = [i + round] * 32; }
                total += rows[19_999][0];
            }
            println(total, status("VmHWM") < 40_000);
        }"#,
    );
    let mut scattered = on_threads("4", &folder, "FERRULE_SCHEDULE=scatter ./main");
    scattered.run().succeeds().prints("1201710 true\n");
}

fn workers_have_deep_stacks_and_report_overflow() {
    let folder = build(
        "-O2",
        r#"function depth(n: int) -> int => n == 0 ? 0 : depth(n - 1) * 3 % 7 + #([n] * (n % 90));
        function main(args: [string]) {
            parallel for i in 0..6 {
                println(i, depth(args && i >= 2 ? 1 << 60 : 500_000) >= 0);
            }
        }"#,
    );
    let lines = |count: usize| (0..count).map(|i| format!("{i} true\n")).collect::<String>();
    for script in ["./main", "FERRULE_SCHEDULE=scatter ./main"] {
        on_threads("3", &folder, script).run().succeeds().prints(&lines(6));
        let outcome = on_threads("3", &folder, &format!("{script} endless")).run().exits(101);
        assert_eq!(outcome.prints(&lines(2)).stderr, "error: stack overflow\n");
    }
}

fn the_number_of_threads_can_be_set() {
    let folder = build(
        "-O0",
        r#"function main() {
            var (before, sum) = (status("Threads"), 0);
            parallel for i in 0..20 { sum += i; }
            println(before, status("Threads"), sum);
        }"#,
    );
    for (asked, started) in [("1", 1), ("5", 5), ("99999", 20)] {
        on_threads(asked, &folder, "./main").run().succeeds().prints(&format!("1 {started} 190\n"));
    }
    let on_one = "taskset -c $(taskset -cp $$ | sed 's/.*[ ,-]//') ./main";
    on_threads("", &folder, on_one).run().succeeds().prints("1 1 190\n");
    // The workers' stacks must leave room for data.
    for (limit, started) in [(100_000, 1), (800_000, 3)] {
        let outcome =
            on_threads("8", &folder, &format!("ulimit -S -s 8192; ulimit -v {limit}; ./main"))
                .run();
        outcome.succeeds().prints(&format!("1 {started} 190\n"));
    }
    for wrong in ["0", "-2", "many"] {
        let message = format!("must be a whole number above 0, but it is `{wrong}`");
        on_threads(wrong, &folder, "./main").run().exits(101).stderr_has(&message);
    }
}

fn short_runs_stop_being_shared_until_one_is_long() {
    let folder = build(
        "-O2",
        r#"function sum(count: int) -> int {
            var total = 0;
            parallel for i in 0..count {
                if count > 4 && i == 0 { wait_for("last"); }
                if i == 99 { write_file("last", "").unwrap(); }
                total += i;
            }
            return total;
        }
        function main() { println((0..100_000).map(|_| sum(4)).sum(), sum(100)); }"#,
    );
    let outcome = on_threads("2", &folder, "FERRULE_SCHEDULE=times ./main").run().succeeds();
    let report = outcome.prints("600000 4950\n").stderr;
    let shared = report.strip_prefix("shared loops: ").and_then(|rest| rest.split(',').next());
    assert!(shared.unwrap().parse::<usize>().unwrap() < 10_000, "{report}");
}
