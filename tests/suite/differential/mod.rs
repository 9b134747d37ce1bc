//! Differential testing: generated programs must do at `-O0` and `-O3` what a plain reference
//! evaluator says, and free all that they allocate. Nothing here uses the compiler's own code.

mod ast;
mod batch;
mod evaluate;
mod generate;
mod operators;
mod print;
mod reduce;
mod run;
mod types;

/// The source of the generated program for `seed`.
pub fn generated_source(seed: u64) -> String {
    print::source(&generate::generate(seed))
}
