//! The tests that drive the built compiler. Each module lists its own with a function `trials`.

#[macro_use]
mod harness;

mod benches;
mod c_interface;
mod c_signatures;
mod cache;
mod cli;
mod debugging;
mod differential;
mod documents;
mod encodings;
mod errors;
mod examples;
mod faults;
mod format;
mod layers;
mod library_page;
mod limits;
mod linking;
mod listings;
mod lsp;
mod modules;
mod operators;
mod optimizer;
mod outputs;
mod parallel;
mod passes;
mod programs;
mod projects;
mod python;
mod system;

fn main() -> std::process::ExitCode {
    let trials = [
        benches::trials(),
        c_interface::trials(),
        c_signatures::trials(),
        cache::trials(),
        cli::trials(),
        debugging::trials(),
        differential::trials(),
        documents::trials(),
        encodings::trials(),
        errors::trials(),
        examples::trials(),
        faults::trials(),
        format::trials(),
        layers::trials(),
        library_page::trials(),
        limits::trials(),
        linking::trials(),
        listings::trials(),
        modules::trials(),
        operators::trials(),
        outputs::trials(),
        lsp::trials(),
        optimizer::trials(),
        parallel::trials(),
        passes::trials(),
        programs::trials(),
        projects::trials(),
        python::trials(),
        system::trials(),
    ];
    let arguments = libtest_mimic::Arguments::from_args();
    libtest_mimic::run(&arguments, trials.into_iter().flatten().collect()).exit_code()
}
