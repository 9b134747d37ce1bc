//! Projects: the manifest, the search for imports, dependencies, and the commands' defaults.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use crate::errors::diagnostics;
use crate::harness::{FERRULE, Folder, Outcome, Run, Trial};

pub fn trials() -> Vec<Trial> {
    trials![
        a_new_project_runs_and_passes_its_test,
        the_first_format_is_still_read,
        imports_are_sought_in_order,
        a_dependency_alone_is_its_module_of_that_name,
        commands_default_to_the_project,
        mistakes_in_a_manifest_have_their_place,
        a_commit_is_fetched_once_and_runs_nothing,
        a_failed_fetch_leaves_nothing,
        an_interrupted_fetch_leaves_no_half,
        builds_may_fetch_at_once,
        dependencies_must_agree,
    ]
}

/// The compiler, run in a subfolder and with a cache of its own.
fn ferrule(folder: &Folder, within: &str, arguments: &[&str]) -> Command {
    let mut command = folder.ferrule(arguments);
    command.current_dir(folder.path(within)).env("XDG_CACHE_HOME", folder.path("cache"));
    command
}

fn in_app(folder: &Folder, arguments: &[&str]) -> Outcome {
    ferrule(folder, "app", arguments).run()
}

fn depend(folder: &Folder, project: &str, dependencies: &str) {
    folder.write(format!("{project}/ferrule.toml"), format!("[dependencies]\n{dependencies}\n"));
}

/// Commits the files of a subfolder, and gives the source of that commit for a manifest beside it.
fn commit(folder: &Folder, repository: &str) -> String {
    let script = "git init -q && git add -A && \
                  git -c user.name=test -c user.email=test@example.com commit -qm change && \
                  git rev-parse HEAD";
    let mut shell = folder.command("sh", &["-c", script]);
    shell.current_dir(folder.path(repository)).env("GIT_CONFIG_GLOBAL", "/dev/null");
    let id = shell.run().succeeds().stdout;
    format!("{{ git = {:?}, rev = {:?} }}", folder.path(repository), id.trim())
}

/// `app` prints a constant of the repository `tables`, whose source is returned too.
fn with_git_dependency() -> (Folder, String) {
    let folder = Folder::new();
    folder.write("tables/sizes.fer", "pub const N = 1;");
    folder.write("tables/.gitattributes", "*.fer filter=mark\n");
    folder.write("app/main.fer", "import tables::sizes; function main() { println(sizes::N); }");
    let source = commit(&folder, "tables");
    depend(&folder, "app", &format!("tables = {source}"));
    (folder, source)
}

fn fetched(folder: &Folder) -> Vec<String> {
    let entries = folder.path("cache/ferrule/git").read_dir().into_iter().flatten();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

fn write_script(folder: &Folder, name: &str, text: &str) {
    let path = folder.write(name, format!("#!/bin/sh\n{text}\n"));
    fs::set_permissions(path, Permissions::from_mode(0o755)).unwrap();
}

fn a_new_project_runs_and_passes_its_test() {
    let folder = Folder::new();
    let script = "$0 new demo && cd demo && $0 run && $0 test && $0 fmt --check && $0 check";
    let outcome = folder.command("sh", &["-c", script, FERRULE]).run().succeeds();
    let outcome = outcome.stdout_has("Hello, world!\n").stdout_has("1 passed, 0 failed");
    assert_eq!(outcome.stderr, "");
    folder.write("demo/main.fer", "mine");
    folder.ferrule(&["new", "demo"]).run().exits(1).stderr_has("not empty");
    assert_eq!(folder.read("demo/main.fer"), "mine");

    let scripts = Folder::new();
    scripts.write("new", "function main() { println(args()); }");
    scripts.ferrule(&["new", "demo"]).run().succeeds().prints("[\"demo\"]\n");
}

/// The fixture must never change: it stands for the manifests that users have written.
fn the_first_format_is_still_read() {
    let folder = Folder::new();
    let cached = "cache/ferrule/git/0123456789abcdef0123456789abcdef01234567";
    folder.write(format!("{cached}/sizes.fer"), "pub const N = 3;");
    let mut run = folder.ferrule(&["run", "-O0"]);
    run.current_dir(crate::harness::root().join("tests/projects/format-1/report"));
    let outcome = run.env("XDG_CACHE_HOME", folder.path("cache")).run().succeeds();
    assert_eq!(outcome.prints("1 2 3\n").stderr, "");
}

/// Each step also shows that the run cache notices the new file.
fn imports_are_sought_in_order() {
    let folder = Folder::new();
    folder.write("app/bin/go.fer", "import lib::where; function main() { println(where::IS); }");
    let place = |path: &str| {
        folder.write(format!("{path}/where.fer"), format!("pub const IS = {path:?};"));
    };
    let finds = |path: &str| {
        in_app(&folder, &["run", "-O0", "bin/go.fer"]).succeeds().prints(&format!("{path}\n"));
    };
    place("first");
    place("second");
    in_app(&folder, &["check", "bin/go.fer"]).exits(1).stderr_has("E0301");
    for dependency in ["first", "second"] {
        depend(&folder, "app", &format!("lib = {{ path = \"../{dependency}\" }}"));
        finds(dependency);
    }
    place("app/lib");
    finds("app/lib");
    depend(&folder, "app/bin", "lib.path = \"../../first\"");
    finds("first");
    place("app/bin/lib");
    finds("app/bin/lib");
}

fn a_dependency_alone_is_its_module_of_that_name() {
    let folder = Folder::new();
    depend(&folder, "app", "money = { path = \"../money\" }");
    folder.write("money/rates.fer", "pub const VAT = 20;");
    folder.write(
        "app/main.fer",
        "import money; import money::money::{Cents};
         function main() { let one: Cents = money::Cents { n: 1 }; println(one); }",
    );
    in_app(&folder, &["check", "main.fer"]).exits(1).stderr_has("did you mean `money::rates`?");
    folder.write("money/money.fer", "pub struct Cents { n: int }");
    in_app(&folder, &["run", "-O0"]).succeeds().prints("Cents { n: 1 }\n");
}

fn commands_default_to_the_project() {
    let folder = Folder::new();
    depend(&folder, "app", "left.path = \"../left\"\nshapes.path = \"vendor/shapes\"");
    depend(&folder, "left", "figures.path = \"../app/vendor/shapes\"");
    depend(&folder, "app/vendor/shapes", "");
    folder.write("app/vendor/shapes/box.fer", "pub struct Box{n:int} test \"no\" {assert(false);}");
    folder.write("left/make.fer", "import figures::box; pub function it() => box::Box { n: 7 };");
    folder.write("app/util/size.fer", "import shapes::box; pub function of(b: box::Box) => b.n;");
    folder.write("app/util/alone.fer", "import util::size; test \"alone\" {}");
    let main = "import left::make; import util::size;
                function main() { println(size::of(make::it()), args()); }";
    folder.write("app/main.fer", main);
    let in_util = |arguments: &[&str]| ferrule(&folder, "app/util", arguments).run();

    in_util(&["run", "-O0", "--", "main.fer", "-x"])
        .succeeds()
        .prints("7 [\"main.fer\", \"-x\"]\n");
    in_util(&["test", "-O0"]).succeeds().stdout_has("\n1 passed, 0 failed");
    in_util(&["test", "nothing"]).succeeds().stderr_has("no test matches");
    in_util(&["fmt"]).succeeds();
    assert_ne!(folder.read("app/main.fer"), main);
    assert!(folder.read("app/vendor/shapes/box.fer").contains("Box{n:int}"));

    in_app(&folder, &["build", "-O0", "--depfile", "main.d"]).succeeds();
    let rules = folder.read("app/main.d");
    for source in ["ferrule.toml", "../left/ferrule.toml", "../left/make.fer", "util/size.fer"] {
        assert!(rules.starts_with("main: main.fer") && rules.contains(&format!("\n{source}:\n")));
    }
    in_app(&folder, &["build", "--emit", "mir", "-o", "ferrule.toml"]).exits(1).stderr_has("E0304");

    folder.write("app/util/alone.fer", "import figures::box;");
    folder.write("app/util/size.fer", "pub function of(b) => b.n; const N = nope;");
    let found = diagnostics(&in_app(&folder, &["check", "--message-format=json"]).exits(1).stderr);
    let places: Vec<_> = found.iter().map(|it| it["file"].as_str().unwrap()).collect();
    assert_eq!(places, ["util/size.fer", "util/alone.fer"]);
}

fn mistakes_in_a_manifest_have_their_place() {
    let folder = Folder::new();
    folder.write("app/main.fer", "");
    depend(&folder, "back", "app.path = \"../app\"");
    let id = "0".repeat(40);
    // `^` marks the place.
    for (text, code) in [
        ("[package]\nname = ^", "E0310"),
        ("package = ^3", "E0310"),
        ("^[package]", "E0310"),
        ("[package]\nname = ^['é']", "E0310"),
        ("[package]\nname = 'é'\n^name = 'b'", "E0310"),
        ("[package]\nname = 'é'\n^licence = 'MIT'", "W0300"),
        ("[^dependences]", "W0300"),
        ("[dependencies]\na = ^'1.0'", "E0310"),
        ("[dependencies]\n^a-b = { path = '.' }", "E0310"),
        ("[dependencies]\na = ^{ git = 'x' }", "E0310"),
        ("[dependencies]\na = ^{ path = 'x', git = 'x', rev = 'ID' }", "E0310"),
        ("[dependencies]\na = { git = 'x', rev = ^'main' }", "E0310"),
        ("[dependencies]\na = { git = 'x', rev = ^'--all' }", "E0310"),
        ("[dependencies]\na = { git = ^'--version', rev = 'ID' }", "E0310"),
        ("[dependencies]\na = ^{ path = 'absent' }", "E0311"),
        ("[dependencies]\na = ^{ path = '.' }", "E0312"),
    ] {
        folder.write("app/ferrule.toml", text.replace('^', "").replace("ID", &id));
        let outcome = in_app(&folder, &["check", "--message-format=json"]);
        let outcome = outcome.exits(code.starts_with('E').into());
        let [found] = &diagnostics(&outcome.stderr)[..] else { panic!("{}", outcome.stderr) };
        let lines: Vec<_> = text.split('^').next().unwrap().split('\n').collect();
        let place = ("ferrule.toml", lines.len(), lines.last().unwrap().chars().count() + 1, code);
        let fields = ["file", "line", "column", "code"].map(|field| &found[field]);
        assert_eq!(serde_json::json!(fields), serde_json::json!(place), "{text}");
    }
    depend(&folder, "app", "back.path = \"../back\"");
    let cycle = "ferrule.toml -> ../back/ferrule.toml -> ferrule.toml";
    in_app(&folder, &["check"]).exits(1).stderr_has(cycle);
}

fn a_commit_is_fetched_once_and_runs_nothing() {
    let (folder, _) = with_git_dependency();
    folder.write("tables/sizes.fer", "pub const N = 2;");
    commit(&folder, "tables");
    let mark = format!("touch {:?}", folder.path("ran"));
    for hook in ["post-checkout", "post-index-change", "reference-transaction"] {
        write_script(&folder, &format!("hooks/{hook}"), &mark);
    }
    let hooks = folder.path("hooks");
    let settings = format!("[core]\nhooksPath = {hooks:?}\n[filter \"mark\"]\nsmudge = {mark}\n");
    let mut first = ferrule(&folder, "app", &["run", "-O0"]);
    first.env("GIT_CONFIG_GLOBAL", folder.write("settings", settings));
    first.env("GIT_INDEX_FILE", folder.path("ran")).run().succeeds().prints("1\n");
    assert!(!folder.path("ran").exists());

    fs::remove_dir_all(folder.path("cache/ferrule/git")).unwrap();
    in_app(&folder, &["run", "-O0"]).succeeds().prints("1\n");
    fs::remove_dir_all(folder.path("tables")).unwrap();
    ferrule(&folder, "app", &["check"]).env("PATH", "").run().succeeds();
}

fn a_failed_fetch_leaves_nothing() {
    let (folder, _) = with_git_dependency();
    let mut without_git = ferrule(&folder, "app", &["check"]);
    without_git.env("PATH", "/absent").run().exits(1).stderr_has("cannot run `git`");
    for (url, reason) in [
        ("../tables", "has no commit"),
        ("../absent", "does not appear to be a git repository"),
        ("ext::true", "not allowed"),
    ] {
        depend(
            &folder,
            "app",
            &format!("tables = {{ git = {url:?}, rev = {:?} }}", "1".repeat(40)),
        );
        let outcome = ferrule(&folder, "app", &["check"]).env("LC_ALL", "C").run().exits(1);
        assert!(!outcome.stderr_has("E0314").stderr_has(reason).stderr.contains("E0301"));
        assert!(fetched(&folder).is_empty());
    }
}

/// A stand-in for git signals the compiler when the files have just been written.
fn an_interrupted_fetch_leaves_no_half() {
    let (folder, _) = with_git_dependency();
    let script = r#"PATH=${PATH#*:}; git "$@" || exit
                    case "$*" in *read-tree*) kill -$SIGNAL $PPID; exit 1; esac"#;
    write_script(&folder, "bin/git", script);
    let path = format!("{}:{}", folder.path("bin").display(), std::env::var("PATH").unwrap());
    for (signal, leftovers) in [("TERM", 0), ("KILL", 1)] {
        let mut check = ferrule(&folder, "app", &["check"]);
        assert_eq!(check.env("PATH", &path).env("SIGNAL", signal).run().status.code(), None);
        assert_eq!(fetched(&folder).len(), leftovers);
    }
    folder.command("sh", &["-c", "touch -d 2001-01-01 cache/ferrule/git/*"]).run().succeeds();
    in_app(&folder, &["check"]).succeeds();
    assert_eq!(fetched(&folder).iter().map(String::len).collect::<Vec<_>>(), [40]);
}

fn builds_may_fetch_at_once() {
    let (folder, _) = with_git_dependency();
    let start = |_| ferrule(&folder, "app", &["check"]).stdin(Stdio::null()).spawn().unwrap();
    for mut build in [(); 6].map(start) {
        assert!(build.wait().unwrap().success());
    }
    assert_eq!(fetched(&folder).len(), 1);
}

fn dependencies_must_agree() {
    let (folder, old) = with_git_dependency();
    depend(&folder, "tables", "out.path = \"..\"");
    let new = commit(&folder, "tables");
    depend(&folder, "app", &format!("tables = {old}\nother.path = \"../other\""));
    depend(&folder, "other", &format!("tables = {old}"));
    in_app(&folder, &["check"]).succeeds();
    depend(&folder, "other", &format!("tables = {new}"));
    let outcome = in_app(&folder, &["check"]).exits(1).stderr_has("`tables` is needed at two");
    outcome.stderr_has("../other/ferrule.toml:2").stderr_has("the other revision");
    depend(&folder, "other", &format!("newer = {new}"));
    in_app(&folder, &["check"]).exits(1).stderr_has("outside its repository");
}
