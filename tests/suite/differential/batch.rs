//! Checks a range of seeds, and turns each failure into a short report.

use std::ops::Range;
use std::path::Path;

use super::generate::{generate, traps};
use super::print::source;
use super::reduce::reduce;
use super::run::{Case, Failure, Setup};

const LEVELS: [&str; 2] = ["-O0", "-O3"];
const PROGRAMS_PER_EXECUTABLE: usize = 10;

pub struct Batch<'a> {
    pub compiler: &'a Path,
    pub seeds: Range<u64>,
    pub valgrind: bool,
}

impl Batch<'_> {
    /// Gives the number of programs that end in a fault, as they should, or else a report of the
    /// first failure.
    pub fn check(&self) -> Result<usize, String> {
        let seeds: Vec<u64> = self.seeds.clone().collect();
        let alike = seeds.chunk_by(|a, b| traps(*a) == traps(*b));
        let groups = alike.flat_map(|seeds| seeds.chunks(PROGRAMS_PER_EXECUTABLE));
        groups.map(|seeds| self.check_group(seeds)).sum()
    }

    fn check_group(&self, seeds: &[u64]) -> Result<usize, String> {
        let case = |seed: &u64| Case::new(&generate(*seed)).expect("a program that was tried");
        let cases: Vec<Case> = seeds.iter().map(case).collect();
        for level in LEVELS {
            let setup = Setup { compiler: self.compiler, level, valgrind: self.valgrind };
            if let Err((suspects, failure)) = setup.check_together(&cases) {
                let alone = |index: usize| Some((index, setup.check(&cases[index]).err()?));
                return Err(match suspects.clone().find_map(alone) {
                    Some((index, failure)) => report(setup, seeds[index], &failure.kind),
                    None => {
                        let Failure { kind, details } = failure;
                        let suspects = &seeds[suspects];
                        format!("seeds {suspects:?} at {level}, only as modules: {kind}\n{details}")
                    }
                });
            }
        }
        Ok(cases.iter().filter(|case| case.faults()).count())
    }
}

/// Reduces the program of a failing seed, and describes the result.
fn report(setup: Setup, seed: u64, kind: &str) -> String {
    let failure = |case: &Case| setup.check(case).err().filter(|failure| failure.kind == kind);
    let program = reduce(generate(seed), |p| Case::new(p).is_some_and(|c| failure(&c).is_some()));
    let case = Case::new(&program).expect("a program that was tried");
    let details = failure(&case).map_or("It does not fail every time.".into(), |f| f.details);
    let flags = setup.flags(&case).join(" ");
    format!("seed {seed} at {flags}: {kind}\n{}{details}", source(&program))
}
