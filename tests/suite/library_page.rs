//! Keeps the tables of `docs/library.md` equal to the comments in `runtime/std`. A table stands
//! between `<!-- FILE.fer -->` and `<!-- end -->`, and `FERRULE_BLESS=1` rewrites it.

use std::path::{Path, PathBuf};

use crate::harness::{Trial, assert_snapshot, files, read};

const PAGE: &str = "docs/library.md";

pub fn trials() -> Vec<Trial> {
    trials![lists_every_public_item]
}

fn lists_every_public_item() {
    let mut page = read(PAGE);
    // The versions for sized numbers get one paragraph, not a row each.
    let is_module =
        |file: &PathBuf| file.starts_with("runtime/std/modules") || file.ends_with("sized.fer");
    for file in files("runtime/std", "fer").into_iter().filter(|file| !is_module(file)) {
        let rows = rows(&file);
        if rows.is_empty() {
            continue;
        }
        let marker = format!("<!-- {} -->\n", file.file_name().unwrap().display());
        let start = page.find(&marker).unwrap_or_else(|| panic!("{PAGE} needs {marker}"));
        let start = start + marker.len();
        let end = start + page[start..].find("<!-- end -->").unwrap();
        page.replace_range(start..end, &format!("\n| Item | Meaning |\n|---|---|\n{rows}\n"));
    }
    assert_snapshot(&page, PAGE);
}

fn rows(file: &Path) -> String {
    let (mut rows, mut comment) = (String::new(), String::new());
    for line in read(file).lines() {
        if let Some(text) = line.strip_prefix("///") {
            comment.push_str(text);
            continue;
        }
        if let Some(item) = line.strip_prefix("pub ") {
            assert!(!comment.is_empty(), "{}: `{line}` needs a /// comment", file.display());
            rows += &format!("| `{}` |{} |\n", signature(item), comment.replace('|', "\\|"));
        }
        comment.clear();
    }
    rows
}

/// The part of a declaration's first line that a caller needs.
fn signature(item: &str) -> String {
    let head = item.split(" =").next().unwrap().trim_end_matches(" {");
    head.trim_start_matches("function ").replace("(var ", "(").replace(", var ", ", ")
}
