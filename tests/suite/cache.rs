//! The cache of `ferrule run`. A wrapper around `cc` counts the builds.

use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::SystemTime;

use crate::harness::{Folder, Outcome, Run, Trial};

pub fn trials() -> Vec<Trial> {
    trials![
        unchanged_sources_are_not_built_again,
        every_input_is_part_of_the_key,
        a_changed_library_is_linked_again,
        a_moved_link_finds_its_new_modules,
        damaged_entries_are_built_again,
        an_unusable_folder_is_no_error,
        old_entries_make_room,
        concurrent_runs_agree,
    ]
}

const MAIN: &str =
    "import part;\nfunction main(args: [string]) { println(part::VALUE, 7 / 2, args); }";

struct Project(Folder);

impl Project {
    fn new() -> Project {
        let folder = Folder::with_main(MAIN);
        folder.write("part.fer", "pub const VALUE = 1;");
        folder.write("builds", "");
        folder.write("counting-cc", "echo >> builds; exec cc \"$@\"");
        Project(folder)
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.0.ferrule(&[&["run", "-O0"], arguments].concat());
        command.env("XDG_CACHE_HOME", self.0.path("cache")).env("CC", "sh counting-cc");
        command
    }

    #[track_caller]
    fn run(&self, arguments: &[&str], builds: bool) -> Outcome {
        let before = self.0.read("builds");
        let outcome = self.command(arguments).run().succeeds();
        assert_eq!(self.0.read("builds") != before, builds, "whether {arguments:?} was built");
        outcome
    }

    fn entries(&self) -> Vec<PathBuf> {
        let entries = self.0.path("cache/ferrule/run").read_dir().unwrap();
        entries.map(|entry| entry.unwrap().path()).collect()
    }
}

fn unchanged_sources_are_not_built_again() {
    let project = Project::new();
    project.0.write("main.fer", MAIN.replace("println", "let unused = 0; println"));
    let first = project.run(&["main.fer"], true).prints("1 3 []\n").stderr_has("unused");
    let second = project.run(&["main.fer", "x"], false).prints("1 3 [\"x\"]\n");
    assert_eq!(first.stderr, second.stderr);
}

fn every_input_is_part_of_the_key() {
    let project = Project::new();
    project.run(&["main.fer"], true);

    // The same size and time, so that only the contents tell.
    let time = project.0.path("part.fer").metadata().unwrap().modified().unwrap();
    let part = project.0.write("part.fer", "pub const VALUE = 2;");
    File::open(&part).unwrap().set_modified(time).unwrap();
    project.run(&["main.fer"], true).prints("2 3 []\n");

    project.run(&["--rules", "math", "main.fer"], true).prints("2 3.5 []\n");
    project.run(&["--overflow", "trap", "main.fer"], true);
    project.run(&["main.fer"], false).prints("2 3 []\n");

    fs::remove_file(part).unwrap();
    project.command(&["main.fer"]).run().exits(1);
}

fn a_changed_library_is_linked_again() {
    let project = Project::new();
    let source = "extern function answer() -> int;\nfunction main() { println(answer()); }";
    project.0.write("main.fer", source);
    for answer in [41, 42] {
        project.0.write("answer.c", format!("long answer(void) {{ return {answer}; }}"));
        let make = "cc -c answer.c && ar rcs libanswer.a answer.o";
        project.0.command("sh", &["-c", make]).run().succeeds();
        for builds in [true, false] {
            project.run(&["-L.", "-lanswer", "main.fer"], builds).prints(&format!("{answer}\n"));
        }
    }
}

fn a_moved_link_finds_its_new_modules() {
    let project = Project::new();
    for value in [5, 6] {
        project.0.write(format!("{value}/part.fer"), format!("pub const VALUE = {value};"));
        let link = project.0.path("link.fer");
        symlink(project.0.write(format!("{value}/main.fer"), MAIN), &link).unwrap();
        project.run(&["link.fer"], true).prints(&format!("{value} 3 []\n"));
        fs::remove_file(link).unwrap();
    }
}

fn damaged_entries_are_built_again() {
    let project = Project::new();
    project.run(&["main.fer"], true);
    assert_eq!(project.entries().len(), 2);
    for entry in project.entries() {
        let bytes = fs::read(&entry).unwrap();
        fs::write(&entry, &bytes[..bytes.len() / 2]).unwrap();
        project.run(&["main.fer"], true).prints("1 3 []\n");
    }
    project.run(&["main.fer"], false);
}

fn an_unusable_folder_is_no_error() {
    let project = Project::new();
    project.0.write("cache", "a file, so that not even root can make folders in it");
    assert_eq!(project.run(&["main.fer"], true).prints("1 3 []\n").stderr, "");
    let mut homeless = project.command(&["main.fer"]);
    homeless.env_remove("XDG_CACHE_HOME").env_remove("HOME").run().succeeds().prints("1 3 []\n");
}

fn old_entries_make_room() {
    let project = Project::new();
    let [old, recent] = ["old", "recent"].map(|name| {
        let path = project.0.write(format!("cache/ferrule/run/{name}"), "");
        File::create(&path).unwrap().set_len(100 << 20).unwrap();
        path
    });
    File::open(&old).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    project.run(&["main.fer"], true);
    assert!(!old.exists() && recent.exists());
}

fn concurrent_runs_agree() {
    let project = Project::new();
    let runs = [(); 6].map(|()| project.command(&["main.fer"]).stdout(Stdio::piped()).spawn());
    for run in runs {
        let output = run.unwrap().wait_with_output().unwrap();
        assert!(output.status.success());
        assert_eq!(output.stdout, b"1 3 []\n");
    }
    project.run(&["main.fer"], false);
}
