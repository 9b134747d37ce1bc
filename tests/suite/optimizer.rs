//! What the optimizer removes, seen in the IR and in the heap's counters. Nothing here is timed.

use std::collections::{HashMap, VecDeque};

use crate::harness::{Folder, Run, Trial, assert_snapshot, ferrule, read};

const LOOPS: &str = "tests/optimizer/loops.fer";

pub fn trials() -> Vec<Trial> {
    trials![key_loops_keep_only_the_pinned_checks, growing_updates_are_linear, counts_are_placed_as_shown]
}

fn key_loops_keep_only_the_pinned_checks() {
    let ir = ferrule(&["build", LOOPS, "--emit", "llvm-ir"]).run().succeeds().stdout;
    let (source, count_tag) = (read(LOOPS), count_tag(&ir));
    let (mut expected, mut found) = (Vec::new(), Vec::new());
    for pinned in source.split("//~ \"").skip(1) {
        let (text, rest) = pinned.split_once("\" ").unwrap();
        let (numbers, rest) = rest.split_once("\nfunction ").unwrap();
        let name = rest.split_once('(').unwrap().0;
        let cost = Function::named(&ir, name).cheapest_loop(text, &count_tag);
        expected.push(format!("{name}: {numbers}"));
        found.push(format!("{name}: {}", cost.map_or("no such loop".into(), |[a, b, c]| format!("{a} {b} {c}"))));
    }
    assert!(expected.len() > 10);
    crate::harness::assert_same(&found.join("\n"), &expected.join("\n"));
}

/// The text that marks a load or store of a reference count, such as `!tbaa !7`.
fn count_tag(ir: &str) -> String {
    let defining = |start: &str| {
        ir.lines().find_map(|line| line.split_once(" = ").filter(|(_, node)| node.starts_with(start))).unwrap().0
    };
    let node = defining("!{!\"count\"");
    format!("!tbaa {}", defining(&format!("!{{{node}, {node},")))
}

/// The instructions of each block, by label.
struct Function<'a>(HashMap<&'a str, Vec<&'a str>>);

impl<'a> Function<'a> {
    fn named(ir: &'a str, name: &str) -> Function<'a> {
        let start = ir.lines().skip_while(|line| !(line.starts_with("define") && line.contains(&format!("@fer.{name}("))));
        let (mut blocks, mut label) = (HashMap::<_, Vec<_>>::new(), "");
        for line in start.skip(1).take_while(|&line| line != "}").filter(|line| !line.is_empty()) {
            match line.strip_prefix("  ") {
                Some(instruction) => blocks.entry(label).or_default().push(instruction),
                None => label = line.split_once(':').unwrap().0,
            }
        }
        Function(blocks)
    }

    fn successors(&self, block: &str) -> impl Iterator<Item = &'a str> {
        let targets = self.0[block].iter().flat_map(|line| line.split("label %").skip(1));
        targets.map(|target| target.split(", ").next().unwrap())
    }

    fn shortest_cycle(&self, start: &'a str) -> Option<Vec<&'a str>> {
        let (mut paths, mut seen) = (VecDeque::from([vec![start]]), vec![start]);
        while let Some(path) = paths.pop_front() {
            for next in self.successors(path[path.len() - 1]) {
                if next == start {
                    return Some(path);
                }
                if !seen.contains(&next) {
                    seen.push(next);
                    paths.push_back([path.as_slice(), &[next]].concat());
                }
            }
        }
        None
    }

    /// Bounds checks, uniqueness checks and count updates.
    fn cheapest_loop(&self, text: &str, count_tag: &str) -> Option<[usize; 3]> {
        let has = |block: &str, text: &str| self.0[block].iter().any(|line| line.contains(text));
        let cycles = self.0.keys().filter(|block| has(block, text)).filter_map(|block| self.shortest_cycle(block));
        let cost = |cycle: Vec<&str>| {
            let lines = || cycle.iter().flat_map(|&block| &self.0[block]);
            let on_counts = |verb: &str| {
                lines().filter(|line| line.contains(verb) && line.split(", ").any(|part| part == count_tag)).count()
            };
            let exits = cycle.iter().flat_map(|block| self.successors(block));
            let bounds = exits.filter(|exit| self.leads_to_index_fault(exit)).count();
            let calls = lines().filter(|line| line.contains("rc.retain") || line.contains("rc.release")).count();
            [bounds, on_counts("load ") - on_counts("store "), on_counts("store ") + calls]
        };
        cycles.map(cost).min()
    }

    fn leads_to_index_fault(&self, block: &str) -> bool {
        let is_only_a_jump = self.0[block].last().unwrap().starts_with("br label");
        self.0[block].iter().any(|line| line.contains("@ferrule_fault_index"))
            || (block.starts_with("out_of_bounds") && is_only_a_jump)
    }
}

/// Ten times the updates may add a few allocations as buffers double, and no copies.
fn growing_updates_are_linear() {
    const FEW: u64 = 20;
    let (path, folder) = ("tests/optimizer/linear.fer", Folder::new());
    let source = read(path);
    let cases: Vec<&str> = source.lines().filter_map(|line| line.trim().strip_prefix('"')?.split_once("\" =>")).map(|arm| arm.0).collect();
    assert!(cases.len() > 10);
    for level in ["-O0", "-O2"] {
        let program = folder.path("linear");
        ferrule(&["build", level, path, "-o"]).arg(&program).run().succeeds();
        for &case in &cases {
            let [small, large] = ["1000", "10000"].map(|n| heap_counters(&folder, case, n));
            let needed = match case {
                "tree" => 9000,
                "temporaries" if level == "-O0" => 2 * 9000,
                _ => 0,
            };
            assert!(large[0] <= small[0] + needed + FEW, "allocations of {case} at {level}: {small:?}, {large:?}");
            assert_eq!(large[1], small[1], "copies of {case} at {level}");
        }
    }
}

/// Allocations and copies.
fn heap_counters(folder: &Folder, case: &str, n: &str) -> [u64; 2] {
    let report = folder.command("./linear", &[case, n]).env("FERRULE_HEAP", "stats").run().succeeds().stderr;
    let mut numbers = report.split([' ', ',']).filter_map(|word| word.parse().ok());
    [(); 2].map(|()| numbers.next().unwrap())
}

fn counts_are_placed_as_shown() {
    let mir = ferrule(&["build", "-O0", "tests/optimizer/counts.fer", "--emit", "mir"]).run().succeeds().stdout;
    assert_snapshot(&mir, "tests/optimizer/counts.mir");
}
