//! The tests that drive the built compiler. Each module lists its own with a function `trials`.

#[macro_use]
mod harness;

mod documents;
mod errors;
mod programs;

fn main() -> std::process::ExitCode {
    let trials = [
        documents::trials(),
        errors::trials(),
        programs::trials(),
    ];
    let arguments = libtest_mimic::Arguments::from_args();
    libtest_mimic::run(&arguments, trials.into_iter().flatten().collect()).exit_code()
}
