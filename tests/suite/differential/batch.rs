//! Checks the programs of some seeds, and turns a failure into a short report.

use std::ops::Range;

use super::generate::{SEEDS_PER_GROUP, generate};
use super::print::source;
use super::reduce::reduce;
use super::run::{Case, Failure, Setup};

const SKIPS: [&str; 5] = [
    "--skip-pass=inline",
    "--skip-pass=forward",
    "--skip-pass=take",
    "--skip-pass=parameters",
    "--skip-pass=split",
];

/// Every group runs at `-O0` and at one higher level, which is mostly the default. The periods
/// share no factor with that of the programs' own options, so in time every combination comes up.
fn setups(group: u64, valgrind: bool) -> [Setup; 2] {
    let level = match group % 7 {
        2 => "-O3",
        4 => "-O1",
        _ => "-O2",
    };
    let skip = (group % 3 == 1).then(|| SKIPS[(group / 3) as usize % SKIPS.len()]);
    let (low, high) = if group % 9 == 4 { (None, skip) } else { (skip, None) };
    [Setup { level: "-O0", skip: low, valgrind }, Setup { level, skip: high, valgrind }]
}

/// Splits seeds into groups whose programs can share an executable.
pub fn groups(seeds: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    let numbers = seeds.start / SEEDS_PER_GROUP..seeds.end.div_ceil(SEEDS_PER_GROUP);
    let starts = numbers.map(|number| number * SEEDS_PER_GROUP);
    starts.map(move |start| start.max(seeds.start)..(start + SEEDS_PER_GROUP).min(seeds.end))
}

/// Checks one group, and reports its first failure.
pub fn check(seeds: Range<u64>, valgrind: bool) -> Result<(), String> {
    let cases: Vec<Case> = seeds.clone().map(case).collect();
    setups(seeds.start / SEEDS_PER_GROUP, valgrind).into_iter().try_for_each(|setup| {
        let level = setup.level;
        let Err((mut suspects, Failure { kind, details })) = setup.check_together(&cases) else {
            return Ok(());
        };
        Err(match suspects.find_map(|index| Some((index, setup.check(&cases[index]).err()?))) {
            Some((index, failure)) => report(setup, seeds.start + index as u64, &failure.kind),
            None => format!("seeds {seeds:?} at {level}, only as modules: {kind}\n{details}"),
        })
    })
}

pub fn case(seed: u64) -> Case {
    Case::new(&generate(seed)).expect("the generator has run every statement")
}

/// Reduces the program of a failing seed, and describes the result.
fn report(setup: Setup, seed: u64, kind: &str) -> String {
    let failure = |case: &Case| setup.check(case).err().filter(|failure| failure.kind == kind);
    let program = reduce(generate(seed), |p| Case::new(p).is_some_and(|c| failure(&c).is_some()));
    let case = Case::new(&program).expect("the reducer keeps only programs that run");
    let details = failure(&case).map_or("It does not fail every time.".into(), |f| f.details);
    let flags = setup.flags(&case).join(" ");
    format!("seed {seed} at {flags}: {kind}\n{}{details}", source(&program))
}
