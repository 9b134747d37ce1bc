//! Compiles the code in the manual and in the explanations of diagnostics.
//!
//! The fence says what a block must do:
//! - `ferrule`: be accepted and, if it has a `main`, run. An `output` block next is what it prints.
//! - `ferrule,body`: the same, as the statements of `main`.
//! - `ferrule,error`: be refused. Under a heading such as `## E0012: ..`, it must get that code.
//! - `ferrule,ignore`: nothing, since it needs other files.

use std::path::{Path, PathBuf};

use crate::errors::diagnostics;
use crate::harness::{Folder, Program, Run, Trial, files, read, trial};

const CATALOGUE: &str = "src/diagnostic/catalogue";

pub fn trials() -> Vec<Trial> {
    let pages =
        [vec![PathBuf::from("README.md")], files("docs", "md"), files(CATALOGUE, "md")].concat();
    let mut trials = trials![every_code_is_explained];
    for page in pages {
        let blocks = blocks(&page);
        for (index, block) in blocks.iter().enumerate().filter(|(_, block)| block.is_test()) {
            let output = blocks
                .get(index + 1)
                .filter(|next| next.fence == "output")
                .map(|next| next.text.clone());
            let block = block.clone();
            trials.push(trial(format!("documents/{}:{}", page.display(), block.line), move || {
                block.check(output)
            }));
        }
    }
    trials
}

#[derive(Clone)]
struct Block {
    line: usize,
    fence: String,
    text: String,
    /// The diagnostic whose explanation holds the block.
    code: Option<String>,
}

fn blocks(page: &Path) -> Vec<Block> {
    let text = read(page);
    let mut lines = text.lines().enumerate();
    let (mut blocks, mut code) = (Vec::new(), None);
    while let Some((index, line)) = lines.next() {
        if let Some(fence) = line.trim_start().strip_prefix("```") {
            let body = lines.by_ref().map(|(_, line)| line).take_while(|line| line.trim() != "```");
            let text = body.flat_map(|line| [line, "\n"]).collect();
            blocks.push(Block { line: index + 1, fence: fence.into(), text, code: code.clone() });
        } else if page.starts_with(CATALOGUE) && line.starts_with("## ") {
            code = line.get(3..8).map(String::from);
        }
    }
    blocks
}

impl Block {
    fn is_test(&self) -> bool {
        self.fence.starts_with("ferrule") && self.fence != "ferrule,ignore"
    }

    fn check(self, output: Option<String>) {
        let has = |option| self.fence.split(',').any(|part| part == option);
        let source = if has("body") {
            format!("function main() {{\n{}}}\n", self.text)
        } else {
            self.text.clone()
        };
        let folder = Folder::with_main(&source);
        let check = || folder.ferrule(&["check", "--message-format=json", "main.fer"]).run();
        match &self.code {
            Some(code) if has("error") => {
                let outcome = check().exits(code.starts_with('E').into());
                let found = diagnostics(&outcome.stderr);
                assert!(
                    found.iter().any(|diagnostic| diagnostic["code"] == **code),
                    "{}",
                    outcome.stderr
                );
            }
            None if has("error") => drop(check().exits(1)),
            None if source.contains("function main") => {
                Program { path: folder.path("main.fer"), output, ..Program::default() }.check();
            }
            _ => drop(check().succeeds()),
        }
    }
}

/// Finds the codes in the compiler's source, where each is the first argument of `error` or `warning`.
fn every_code_is_explained() {
    let catalogue: String = files(CATALOGUE, "md").iter().map(read).collect();
    let source: String = files("src", "rs").iter().map(read).collect();
    let mut codes = Vec::new();
    for (call, letter) in [("error(", 'E'), ("warning(", 'W')] {
        let arguments = source.split(call).skip(1).filter_map(|rest| rest.split_once(','));
        let numbers = arguments.filter_map(|(first, _)| first.trim().parse::<u16>().ok());
        codes.extend(numbers.map(|number| format!("{letter}{number:04}")));
    }
    assert!(codes.contains(&"E0012".into()));
    codes.retain(|code| catalogue.matches(&format!("\n## {code}: ")).count() != 1);
    assert!(codes.is_empty(), "these codes need exactly one explanation: {codes:?}");
}
