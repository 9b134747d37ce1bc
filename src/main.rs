//! The `ferrule` command.

fn main() -> std::process::ExitCode {
    ferrule::main()
}
