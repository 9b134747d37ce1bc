//! What the fuzzer in `fuzz/` runs. It is here so that it can reach the private layers.

use std::path::Path;

use crate::driver::{Compilation, Failed, backend, natural_goal, supervisor};
use crate::format::format;
use crate::rules::RuleSet;
use crate::source::FileId;
use crate::syntax;

/// Takes any bytes as far towards MIR as they will go, and renders every diagnostic.
///
/// # Panics
///
/// Only on a bug in the compiler.
pub fn exercise(bytes: &[u8]) {
    let outcome = supervisor::on_large_stack(|| compile(bytes), || {});
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
}

fn compile(bytes: &[u8]) {
    let mut compilation = Compilation::new(RuleSet::standard());
    let succeeded = lower(&mut compilation, bytes).is_ok();
    assert_eq!(
        succeeded,
        !compilation.has_errors(),
        "a failure needs an error, and only a failure"
    );
    for diagnostic in compilation.take_diagnostics() {
        diagnostic.render(&compilation.sources, false);
        diagnostic.to_json(&compilation.sources, "");
    }
}

fn lower(compilation: &mut Compilation, bytes: &[u8]) -> Result<(), Failed> {
    let (file, _) = compilation.decode("input", bytes)?;
    let root = compilation.parse_file(file);
    if !compilation.has_errors() {
        assert_formats_stably(compilation.sources.text(file));
    }
    // No folder lies below a device, so an import finds no file.
    let modules = compilation.load_imports(root, Path::new("/dev/null/input"))?;
    let goal = natural_goal(&modules[0]);
    let program = compilation.check(&modules, goal).program.ok_or(Failed)?;
    let options = backend::Options { level: 2, ..backend::Options::default() };
    compilation.generate(program, &options, backend::Product::Mir).map(drop)
}

fn assert_formats_stably(text: &str) {
    let tidy =
        |text| format(text, &syntax::parse(FileId(0), text, RuleSet::standard(), &mut Vec::new()));
    let formatted = tidy(text);
    assert_eq!(tidy(&formatted), formatted);
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_prefix_of_a_program_is_survived() {
        let program = "struct P { x: int } function main() { println(f\"é{P { x: 1 }.x:>3}\"); }";
        (0..=program.len()).for_each(|length| super::exercise(&program.as_bytes()[..length]));
    }
}
