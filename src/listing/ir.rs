//! Comments in LLVM IR.

use rustc_hash::FxHashMap;

use super::comments::{Site, with_comments};
use super::notes::{Notes, Position};
use super::selection::{Form, unescape};

/// Adds comments to `shown`, by the positions in `located`. The two are one module, with and
/// perhaps without debug information, so their functions have the same instructions in turn.
pub fn annotate_ir(shown: &str, located: &str, notes: &Notes) -> String {
    let metadata = Metadata::new(located);
    let mut origins = located.lines().filter(|line| is_instruction(line));
    let mut site = |line| {
        let twin = is_instruction(line).then(|| origins.next())??;
        Some(Site { position: metadata.locate(twin, notes)?, mnemonic: Some(mnemonic(line)) })
    };
    let lines: Vec<_> = shown.lines().map(|line| (line, site(line))).collect();
    with_comments(&lines, Form::Ir, "  ;", notes)
}

/// What an instruction is called: its opcode, with the predicate of a comparison, or its callee.
fn mnemonic(instruction: &str) -> String {
    let text = instruction.trim_start();
    let text =
        if text.starts_with('%') { text.split_once(" = ").map_or(text, |it| it.1) } else { text };
    let mut words = text.split(' ').filter(|word| !["tail", "notail", "samesign"].contains(word));
    match words.next().unwrap_or_default() {
        opcode @ ("icmp" | "fcmp") => format!("{opcode} {}", words.next().unwrap_or_default()),
        "call" if let Some((_, callee)) = text.split_once('@') => {
            callee.split('(').next().unwrap_or_default().into()
        }
        opcode => opcode.into(),
    }
}

/// Debug records and the cases of a `switch` are indented further, and the `]` that ends the
/// cases is no place for a comment.
fn is_instruction(line: &str) -> bool {
    line.strip_prefix("  ").is_some_and(|rest| !rest.starts_with([' ', ']']))
}

/// The text of each numbered node, such as `!DILocation(line: 3, column: 9, scope: !5)`, by name.
struct Metadata<'a>(FxHashMap<&'a str, &'a str>);

impl<'a> Metadata<'a> {
    fn new(module: &'a str) -> Metadata<'a> {
        let nodes = module.lines().filter(|line| line.starts_with('!'));
        Metadata(nodes.filter_map(|line| line.split_once(" = ")).collect())
    }

    fn locate(&self, instruction: &str, notes: &Notes) -> Option<Position> {
        let location = self.0.get(field(instruction, ", !dbg ")?)?;
        let line = field(location, "line: ")?.parse().ok()?;
        let column = field(location, "column: ").map_or(Some(0), |text| text.parse().ok())?;
        let file = self.follow(self.follow(location, "scope: ")?, "file: ")?;
        let name = file.split_once("filename: ")?.1.split('"').nth(1)?;
        Some(Position { file: notes.file(&unescape(name, 16))?, line, column })
    }

    fn follow(&self, node: &str, key: &str) -> Option<&'a str> {
        self.0.get(field(node, key)?).copied()
    }
}

/// The number or node name after `key`. Quoted text, which could hold a key, comes before these.
fn field<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.rsplit_once(key)?.1.split([',', ')']).next()
}
