//! The tests that drive the built compiler. Each module lists its own with a function `trials`.

#[macro_use]
mod harness;

mod benches;
mod c_interface;
mod cache;
mod differential;
mod documents;
mod errors;
mod examples;
mod format;
mod library_page;
mod linking;
mod programs;
mod system;

fn main() -> std::process::ExitCode {
    let trials = [
        benches::trials(),
        c_interface::trials(),
        cache::trials(),
        differential::trials(),
        documents::trials(),
        errors::trials(),
        examples::trials(),
        format::trials(),
        library_page::trials(),
        linking::trials(),
        programs::trials(),
        system::trials(),
    ];
    let arguments = libtest_mimic::Arguments::from_args();
    libtest_mimic::run(&arguments, trials.into_iter().flatten().collect()).exit_code()
}
