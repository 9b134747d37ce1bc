//! Runs each benchmark at a small size, against a peer and any published output.

use std::path::Path;

use crate::harness::{
    Folder, Run, Trial, assert_same, command, ferrule, main_files, read, root, trial,
};

/// The benchmarks with a file `NAME-SIZE.txt` in `$FERRULE_SHARED/expected`.
const PUBLISHED: [(&str, &str); 5] = [
    ("binary-trees", "6"),
    ("fannkuch-redux", "7"),
    ("nbody", "1000"),
    ("nsieve", "4"),
    ("spectral-norm", "100"),
];

pub fn trials() -> Vec<Trial> {
    let twins = main_files("benches").into_iter().map(|source| {
        let name = source.file_stem().unwrap().display();
        trial(format!("benches/{name}/agrees_with_its_peer"), move || agrees_with_its_peer(&source))
    });
    let shared = std::env::var("FERRULE_SHARED").ok();
    let published = PUBLISHED.map(|(name, size)| match &shared {
        Some(folder) => {
            let expected = format!("{folder}/expected/{name}-{size}.txt");
            trial(format!("benches/{name}/prints_the_published_output"), move || {
                let source = format!("benches/{name}/{name}.fer");
                let output = ferrule(&["run", &source, size]).run().succeeds().stdout;
                assert_same(&output, &read(expected));
            })
        }
        None => Trial::test(format!("benches/{name}/skipped_without_FERRULE_SHARED"), || Ok(()))
            .with_ignored_flag(true),
    });
    twins.chain(published).collect()
}

/// The harness writes a small input for a benchmark that reads one, and prints its path.
const WRITE_INPUT: &str = "from harness.programs import *; import sys
named = [it for suite in SUITES.values() for it in suite if it.name == sys.argv[1]]
for program in filter(lambda it: it.write_input, named):
    program.write_input(Path(sys.argv[2]), program.size // 1000)
    print(sys.argv[2])";

/// Without an argument, every other benchmark picks a small size. The Rust peers need crates, so where
/// there is no C one, `NAME.out` holds what the Rust one prints.
fn agrees_with_its_peer(source: &Path) {
    let folder = Folder::new();
    let executable = folder.path("benchmark");
    let mut python = command("python3");
    python.current_dir(root().join("benches")).args(["-B", "-c", WRITE_INPUT]);
    let input = python.arg(source.file_stem().unwrap()).arg(folder.path("input")).run().succeeds();
    let output_of = |compiler: &mut std::process::Command| {
        compiler.arg("-o").arg(&executable).run().succeeds();
        let output = command(&executable).args(input.stdout.lines()).output().unwrap();
        assert!(output.status.success() && !output.stdout.is_empty(), "{output:?}");
        output.stdout.escape_ascii().to_string()
    };
    let twin = source.with_extension("c");
    let expected = match root().join(&twin).exists() {
        true => output_of(command("cc").arg(twin).args(["-ffp-contract=off", "-lm"])),
        false => read(source.with_extension("out")).as_bytes().escape_ascii().to_string(),
    };
    for level in ["-O0", "-O2"] {
        assert_eq!(output_of(ferrule(&["build", level]).arg(source)), expected, "at {level}");
    }
}
