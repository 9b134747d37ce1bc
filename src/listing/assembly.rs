//! Comments in assembly.

use rustc_hash::{FxHashMap, FxHashSet};

use super::comments::{Site, with_comments};
use super::notes::{Notes, Position};
use super::selection::{Form, unescape};

/// Adds comments at the `.loc` directives. Unless `keeps_debug`, it then drops the debug information,
/// which was made only for this.
pub fn annotate_assembly(assembly: &str, notes: &Notes, target: &str, keeps_debug: bool) -> String {
    let marker = if target.starts_with("aarch64") { "\t//" } else { "\t#" };
    let mut files = FxHashMap::default();
    let mut site = |line: &str| {
        let mut words = line.split_whitespace();
        let (directive, mut numbers) =
            (words.next(), words.map_while(|word| word.parse::<u32>().ok()));
        match (directive, numbers.next(), numbers.next(), numbers.next()) {
            (Some(".file"), Some(number), ..) => {
                let name = line.rsplit('"').nth(1).map(|escaped| unescape(escaped, 8));
                files.extend(name.and_then(|name| notes.file(&name)).map(|file| (number, file)));
                None
            }
            (Some(".loc"), Some(number), Some(line), Some(column)) => {
                let position = Position { file: *files.get(&number)?, line, column };
                Some(Site { position, mnemonic: None })
            }
            _ => None,
        }
    };
    let lines: Vec<_> = assembly.lines().map(|line| (line, site(line))).collect();
    let listing = with_comments(&lines, Form::Assembly, marker, notes);
    if keeps_debug { listing } else { without_debug(&listing) }
}

fn without_debug(assembly: &str) -> String {
    let mut in_debug_section = false;
    let mut is_code = |line: &&str| {
        let mut words = line.split_whitespace();
        let (directive, operand) =
            (words.next().unwrap_or_default(), words.next().unwrap_or_default());
        if matches!(directive, ".section" | ".text" | ".data" | ".bss") {
            in_debug_section = operand.starts_with(".debug_");
        }
        let is_numbered_file = directive == ".file" && !operand.starts_with('"');
        !in_debug_section && !is_numbered_file && directive != ".loc"
    };
    let lines: Vec<&str> = assembly.lines().filter(&mut is_code).collect();
    let is_separator = |c: char| !c.is_alphanumeric() && c != '.' && c != '_';
    let operands = lines.iter().filter(|line| line.starts_with('\t'));
    let used: FxHashSet<&str> = operands.flat_map(|line| line.split(is_separator)).collect();
    let is_idle_label = |line: &str| {
        let is_marker = line.starts_with(".Ltmp") || line.starts_with(".Lfunc_begin");
        is_marker && line.strip_suffix(':').is_some_and(|label| !used.contains(label))
    };
    lines.iter().filter(|line| !is_idle_label(line)).flat_map(|&line| [line, "\n"]).collect()
}
