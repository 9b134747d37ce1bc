//! Holds the compiler's source to its layers. `docs/architecture.md` lists them in order, and the
//! `mod.rs` of each names the earlier ones that it may import.

use std::path::{Path, PathBuf};

use crate::harness::{Trial, files, read};

pub fn trials() -> Vec<Trial> {
    trials![
        layers_may_import_only_earlier_ones,
        layers_import_only_what_they_may,
        large_crates_stay_in_one_layer,
        system_calls_stay_in_one_module,
        every_folder_says_what_it_holds,
    ]
}

/// The parts of `text` between backticks.
fn quoted(text: &str) -> Vec<String> {
    text.split('`').skip(1).step_by(2).map(String::from).collect()
}

/// The first column of the page's first table.
fn layers() -> Vec<String> {
    let page = read("docs/architecture.md");
    let lines = page.lines().skip_while(|line| !line.starts_with('|'));
    let rows = lines.take_while(|line| line.starts_with('|')).skip(2);
    rows.map(|row| quoted(row).remove(0)).collect()
}

/// Each source file below a folder of `src`, with the name of that folder.
fn layered_files() -> Vec<(String, PathBuf)> {
    let with_layer = |path: PathBuf| {
        let layer = path.parent()?.iter().nth(1)?.to_str()?.to_owned();
        Some((layer, path))
    };
    files("src", "rs").into_iter().filter_map(with_layer).collect()
}

fn allowed_imports(layer: &str) -> Vec<String> {
    let path = format!("src/{layer}/mod.rs");
    let source = read(&path);
    let (_, rest) = source.split_once("//! May import: ").unwrap_or_else(|| {
        panic!("{path} needs a line `//! May import: ...`, and a row in docs/architecture.md")
    });
    quoted(rest.split_once('.').unwrap().0)
}

fn code(path: &Path) -> String {
    let source = read(path);
    let lines = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    lines.collect::<Vec<_>>().join("\n")
}

/// The first name of each path that `tree` starts with: `a::b` has one, and `{a::{b, c}, d}` two.
fn first_names(tree: &str) -> Vec<&str> {
    let Some(group) = tree.strip_prefix('{') else {
        return tree.split(|c: char| !c.is_alphanumeric() && c != '_').take(1).collect();
    };
    let (mut names, mut depth) = (first_names(group.trim_start()), 0);
    for (at, character) in group.char_indices() {
        match character {
            '{' => depth += 1,
            '}' if depth == 0 => break,
            '}' => depth -= 1,
            ',' if depth == 0 => names.extend(first_names(group[at + 1..].trim_start())),
            _ => {}
        }
    }
    names
}

fn layers_may_import_only_earlier_ones() {
    let layers = layers();
    let mut folders: Vec<_> = layered_files().into_iter().map(|(layer, _)| layer).collect();
    folders.dedup();
    for folder in folders {
        let position = layers.iter().position(|layer| *layer == folder);
        let earlier = &layers[..position.unwrap_or_else(|| panic!("`{folder}` is not listed"))];
        for import in allowed_imports(&folder) {
            assert!(earlier.contains(&import), "`{import}` does not come before `{folder}`");
        }
    }
    for layer in ["mir", "codegen"] {
        let allowed = allowed_imports(layer);
        assert!(!allowed.iter().any(|it| it == "rules" || it == "syntax"), "{layer}: {allowed:?}");
    }
}

fn layers_import_only_what_they_may() {
    let (layers, mut faults) = (layers(), Vec::new());
    for (layer, path) in layered_files() {
        let (allowed, code) = (allowed_imports(&layer), code(&path));
        let depth = path.iter().count() - 1 - usize::from(path.ends_with("mod.rs"));
        for root in ["crate::".to_owned(), "super::".repeat(depth)] {
            let names = code.split(&root).skip(1).flat_map(first_names).map(String::from);
            let refused =
                names.filter(|it| layers.contains(it) && *it != layer && !allowed.contains(it));
            faults.extend(refused.map(|name| format!("{} imports `{name}`", path.display())));
        }
    }
    assert!(faults.is_empty(), "see `May import` in the layer's mod.rs:\n{}", faults.join("\n"));
}

fn large_crates_stay_in_one_layer() {
    for (name, owner) in
        [("inkwell::", "codegen"), ("codespan_reporting::", "diagnostic"), ("lsp_types::", "lsp")]
    {
        let mut users = layered_files();
        users.retain(|(_, path)| code(path).contains(name));
        assert!(!users.is_empty() && users.iter().all(|(layer, _)| layer == owner), "{users:?}");
    }
}

/// The others declare the C library's allocator and searches, or functions of the runtime itself.
fn system_calls_stay_in_one_module() {
    let mut declaring = files("runtime", "rs");
    declaring.retain(|path| !path.starts_with("runtime/system"));
    declaring.retain(|path| code(path).contains("extern \"C\" {"));
    let others = ["runtime/allocator.rs", "runtime/libc.rs", "runtime/parts/panic.rs"];
    assert_eq!(declaring, others.map(PathBuf::from));
}

fn every_folder_says_what_it_holds() {
    let mut silent = [files("src", "rs"), files("runtime", "rs")].concat();
    silent.retain(|path| path.ends_with("mod.rs") && !read(path).starts_with("//! "));
    assert!(silent.is_empty(), "{silent:?}");
}
