//! What the optimizer removes, seen in the IR and in the heap's counters. Nothing here is timed.

use crate::harness::{Folder, Run, Trial, assert_same, assert_snapshot, ferrule, read};

const LOOPS: &str = "tests/optimizer/loops.fer";

pub fn trials() -> Vec<Trial> {
    trials![
        key_loops_keep_only_the_pinned_checks,
        growing_updates_are_linear,
        a_loop_over_neighbours_is_unrolled,
        counts_are_placed_as_shown,
        copies_are_reported_by_line
    ]
}

fn key_loops_keep_only_the_pinned_checks() {
    let ir = ferrule(&["build", LOOPS, "--emit", "llvm-ir"]).run().succeeds().stdout;
    let (source, count_tag) = (read(LOOPS), count_tag(&ir));
    let (mut expected, mut found) = (Vec::new(), Vec::new());
    for pinned in source.split("//~ \"").skip(1) {
        let (text, rest) = pinned.split_once("\" ").unwrap();
        let (numbers, rest) = rest.split_once("\nfunction ").unwrap();
        let name = rest.split_once('(').unwrap().0;
        let cost = leanest_loop(&blocks(&ir, name), text, &count_tag);
        expected.push(format!("{name}: {numbers}"));
        found.push(format!(
            "{name}: {}",
            cost.map_or("no such loop".into(), |[a, b, c]| format!("{a} {b} {c}"))
        ));
    }
    assert!(expected.len() > 10);
    assert_same(&found.join("\n"), &expected.join("\n"));
}

/// The text that marks a load or store of a reference count, such as `!tbaa !7,`.
fn count_tag(ir: &str) -> String {
    let defining = |start: &str| {
        ir.lines()
            .find_map(|line| line.split_once(" = ").filter(|(_, node)| node.starts_with(start)))
            .unwrap()
            .0
    };
    let node = defining("!{!\"count\"");
    format!("!tbaa {},", defining(&format!("!{{{node}, {node},")))
}

struct Block<'a> {
    label: &'a str,
    instructions: Vec<&'a str>,
}

impl Block<'_> {
    fn count(&self, parts: &[&str]) -> usize {
        self.instructions
            .iter()
            .filter(|line| parts.iter().all(|part| format!("{line},").contains(part)))
            .count()
    }

    fn jumps_to(&self, other: &Block) -> bool {
        self.count(&[&format!("label %{},", other.label)]) > 0
    }

    fn is_index_fault(&self) -> bool {
        self.label.starts_with("out_of_bounds") || self.count(&["@ferrule_fault_index"]) > 0
    }
}

fn blocks<'a>(ir: &'a str, function: &str) -> Vec<Block<'a>> {
    let is_start =
        |line: &str| line.starts_with("define") && line.contains(&format!("@fer.{function}("));
    let body =
        ir.lines().skip_while(|line| !is_start(line)).skip(1).take_while(|&line| line != "}");
    let mut blocks: Vec<Block> = Vec::new();
    for line in body.filter(|line| !line.is_empty()) {
        match line.split_once(':').filter(|_| !line.starts_with(' ')) {
            Some((label, _)) => blocks.push(Block { label, instructions: Vec::new() }),
            None => blocks.last_mut().unwrap().instructions.push(line),
        }
    }
    blocks
}

/// The shortest run of blocks around `inside` whose last jumps back to its first.
fn innermost_loop<'b, 'a>(blocks: &'b [Block<'a>], inside: usize) -> Option<&'b [Block<'a>]> {
    let runs = (0..=inside)
        .flat_map(|first| (inside..blocks.len()).map(move |last| &blocks[first..=last]));
    runs.filter(|run| run[run.len() - 1].jumps_to(&run[0])).min_by_key(|run| run.len())
}

/// The bounds checks, uniqueness checks and count updates of the leanest loop that holds `text`.
fn leanest_loop(blocks: &[Block], text: &str, count_tag: &str) -> Option<[usize; 3]> {
    let cost = |run: &[Block]| {
        let count = |parts: &[&str]| run.iter().map(|block| block.count(parts)).sum::<usize>();
        let faults = || blocks.iter().filter(|block| block.is_index_fault());
        let bounds = run.iter().filter(|block| faults().any(|fault| block.jumps_to(fault))).count();
        let (loads, stores) = (count(&["load ", count_tag]), count(&["store ", count_tag]));
        [
            bounds,
            loads - stores,
            stores + count(&["call ", "rc.retain"]) + count(&["call ", "rc.release"]),
        ]
    };
    let holding = (0..blocks.len()).filter(|&index| blocks[index].count(&[text]) > 0);
    holding.filter_map(|index| innermost_loop(blocks, index)).map(cost).min()
}

/// Ten times the updates may add a few allocations as buffers double. Only a value that shrinks is
/// copied, and then by no more than its size in all.
fn growing_updates_are_linear() {
    const FEW: u64 = 20;
    const MORE_UPDATES: u64 = 9000;
    let (path, folder) = ("tests/optimizer/linear.fer", Folder::new());
    let source = read(path);
    let cases: Vec<&str> = source
        .lines()
        .filter_map(|line| line.trim().strip_prefix('"')?.split_once("\" =>"))
        .map(|arm| arm.0)
        .collect();
    assert!(cases.len() > 30);
    for level in ["-O0", "-O2"] {
        let program = folder.path("linear");
        ferrule(&["build", level, path, "-o"]).arg(&program).run().succeeds();
        for &case in &cases {
            let [small, large] = ["1000", "10000"].map(|n| heap_counters(&folder, case, n));
            let [allocations, bytes] = cost_of_one_update(case, level).map(|it| it * MORE_UPDATES);
            let found = format!("{case} at {level}: {small:?}, {large:?}");
            assert!(large[0] <= small[0] + allocations + FEW, "allocations of {found}");
            assert!(large[2] <= small[2] + bytes, "copied bytes of {found}");
        }
    }
}

/// The allocations and the copied bytes that each update may cost.
fn cost_of_one_update(case: &str, level: &str) -> [u64; 2] {
    match (case, level) {
        ("tree" | "oldest_entry", _) | ("rebuilt_tree", "-O2") | ("carried", "-O0") => [1, 0],
        // A long slice of a string has a header of its own.
        ("read_slice" | "slice_as_key", _) => [1, 0],
        ("text_front" | "text_back", _) => [1, 29],
        ("other_key", _) => [1, 0],
        ("array_front" | "array_take", _) => [0, 8],
        ("queue", _) => [0, 16],
        ("temporaries" | "first_key", "-O0") => [2, 0],
        ("chain", "-O0") => [5, 0],
        ("rebuilt_tree", "-O0") => [20, 0],
        _ => [0, 0],
    }
}

/// Allocations, copies and copied bytes.
fn heap_counters(folder: &Folder, case: &str, n: &str) -> [u64; 3] {
    let report =
        folder.command("./linear", &[case, n]).env("FERRULE_HEAP", "stats").run().succeeds().stderr;
    let mut numbers = report.split([' ', ',', '\n']).filter_map(|word| word.parse().ok());
    [(); 3].map(|()| numbers.next().unwrap())
}

fn a_loop_over_neighbours_is_unrolled() {
    let path = "tests/programs/language/small_arrays_in_loops.fer";
    let loops_in_neighbours = |level: &str| {
        let mir = ferrule(&["build", level, path, "--emit", "mir"]).run().succeeds().stdout;
        let function = mir.split("function ").find(|text| text.starts_with("neighbours")).unwrap();
        function.matches("loop ").count()
    };
    assert_eq!(["-O0", "-O2"].map(loops_in_neighbours), [1, 0]);
}

fn counts_are_placed_as_shown() {
    let mir = ferrule(&["build", "-O0", "tests/optimizer/counts.fer", "--emit", "mir"])
        .run()
        .succeeds()
        .stdout;
    assert_snapshot(&mir, "tests/optimizer/counts.mir");
}

fn copies_are_reported_by_line() {
    let folder = Folder::with_main(
        "struct Link { id: int, next: Link? }
        function main() {
            var (xs, text) = (new int[100], \"x\" * 50);
            var link = Link { id: #xs, next: null };
            for i in 0..3 {
                let before = (xs, text, link);
                xs[i] = 1;
                text += \"y\";
                link.id = i;
                xs.push(i);
                assert(before != (xs, text, link));
            }
        }",
    );
    for level in ["-O0", "-O2"] {
        let report =
            folder.ferrule(&["run", level, "--report-copies", "main.fer"]).run().succeeds();
        let rows: Vec<Vec<&str>> =
            report.stderr.lines().map(|line| line.split_whitespace().collect()).collect();
        let expected = [
            ["copies", "bytes", "line"],
            ["3", "2424", "main.fer:7"],
            ["3", "153", "main.fer:8"],
            ["3", "72", "main.fer:9"],
        ];
        assert_eq!(rows, expected);
    }
    let quiet =
        Folder::with_main("function main() { var xs = new int[9]; xs[0] = 1; println(xs[0]); }");
    quiet.ferrule(&["run", "--report-copies", "main.fer"]).run().succeeds().stderr_has("no copies");
}
