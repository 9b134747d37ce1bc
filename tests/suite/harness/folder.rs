//! A temporary folder for one test.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    /// A folder that holds `main.fer`.
    pub fn with_main(source: impl AsRef<[u8]>) -> Folder {
        let folder = Folder::new();
        folder.write("main.fer", source);
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and makes the folders above it.
    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    pub fn read(&self, name: impl AsRef<Path>) -> String {
        super::read(self.path(name))
    }

    /// The names of the folder's entries, hidden ones too, in order.
    pub fn names(&self) -> Vec<String> {
        let name = |path: &PathBuf| path.file_name().unwrap().to_string_lossy().into();
        super::entries(self.0.path()).iter().map(name).collect()
    }

    /// The compiler, to be run in this folder with its cache beside the other tests'.
    pub fn ferrule(&self, arguments: &[&str]) -> Command {
        self.command(super::FERRULE, arguments)
    }

    /// A program to be run in this folder, such as `./main` or `cc`.
    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = super::command(program);
        command.args(arguments).current_dir(self.0.path());
        command
    }
}
