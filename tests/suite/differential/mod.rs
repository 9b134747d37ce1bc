//! Differential testing: generated programs must do at every level what a plain reference
//! evaluator says, and free all that they allocate. Nothing here uses the compiler's own code.
//!
//! `FERRULE_SEEDS=100..5100` chooses the programs, and `FERRULE_VALGRIND=1` runs them under valgrind.
//! One in five has parallel loops, and with `FERRULE_PARALLEL=1` all do.

mod ast;
mod batch;
mod evaluate;
mod generate;
mod operators;
mod print;
mod reduce;
mod run;
mod types;

use std::env;
use std::ops::Range;

pub use generate::Random;

use crate::harness::Trial;

const QUICK_SEEDS: Range<u64> = 0..80;

pub fn trials() -> Vec<Trial> {
    let valgrind = env::var_os("FERRULE_VALGRIND").is_some();
    let mut trials = trials![
        most_programs_end_normally,
        programs_use_the_rarer_forms,
        the_reducer_keeps_only_the_cause
    ];
    trials.extend(batch::groups(seeds()).map(|group| {
        let name = format!("differential::seeds/{group:?}");
        Trial::test(name, move || Ok(batch::check(group, valgrind)?))
    }));
    trials
}

/// The source of the generated program for `seed`.
pub fn generated_source(seed: u64) -> String {
    print::source(&generate::generate(seed))
}

fn seeds() -> Range<u64> {
    let Ok(text) = env::var("FERRULE_SEEDS") else { return QUICK_SEEDS };
    let range = text.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
    range.expect("FERRULE_SEEDS should be a range such as 0..5000")
}

/// A recipe that never succeeds would test nothing, and nobody would notice.
fn programs_use_the_rarer_forms() {
    let sources: Vec<_> = (0..100).map(generated_source).collect();
    let numbers = ["f32", "i8", "u32"];
    let own_types = ["operator +", "operator ==", "function next", "shared("];
    let others = ["parallel for", "match &", " in &", "?.m", ".first()", ".words()"];
    for form in [&numbers[..], &own_types, &others].concat() {
        let count = sources.iter().filter(|source| source.contains(form)).count();
        assert!(count >= 3, "only {count} programs of 100 have `{form}`");
    }
}

/// A fault hides a program's leaks, yet some programs must fault to test the checks.
fn most_programs_end_normally() {
    let faults = (0..100).filter(|seed| batch::case(*seed).faults()).count();
    assert!((10..=40).contains(&faults), "{faults} programs of 100 fault");
}

fn the_reducer_keeps_only_the_cause() {
    let faults = |program: &ast::Program| run::Case::new(program).is_some_and(|case| case.faults());
    let large = |program: &ast::Program| print::source(program).lines().count() > 40;
    let program = (0..).map(generate::generate).find(|p| large(p) && faults(p)).unwrap();
    let reduced = reduce::reduce(program, faults);
    let source = print::source(&reduced);
    assert!(faults(&reduced) && source.lines().count() <= 12, "{source}");
}
