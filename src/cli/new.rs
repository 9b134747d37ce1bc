//! `ferrule new`

use std::path::PathBuf;

use super::{SUCCESS, Session};
use crate::diagnostic::shown;
use crate::driver::files::{self, Mode, Output};
use crate::driver::{Failed, project};

const PROGRAM: &str = r#"function greeting(name: string) -> string => f"Hello, {name}!";

function main() {
    println(greeting("world"));
}

test "greets by name" {
    assert_eq(greeting("Ada"), "Hello, Ada!");
}
"#;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ferrule new demo && cd demo && ferrule run && ferrule test")]
pub struct Arguments {
    /// The folder to make, which also names the package
    #[arg(value_name = "NAME", value_hint = clap::ValueHint::DirPath)]
    folder: PathBuf,
}

impl Arguments {
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        session.compilation.attempt(files::make_empty_folder(&self.folder))?;
        let real = files::identity(&self.folder);
        let name = shown(&real.file_name().unwrap_or_default().to_string_lossy());
        // JSON and TOML quote printable text alike.
        let quoted = serde_json::Value::from(&*name);
        let manifest = format!("[package]\nname = {quoted}\n\n[dependencies]\n");
        let contents =
            [(project::MANIFEST, &*manifest), (project::MAIN, PROGRAM), (".gitignore", "/main\n")]
                .map(|(file, text)| (self.folder.join(file), text.as_bytes()));
        let outputs =
            contents.each_ref().map(|(path, bytes)| Output { path, bytes, mode: Mode::Data });
        session.compilation.attempt(files::write(&outputs))?;
        session.print(format!("made the project `{name}`; in its folder, try `ferrule run`\n"))?;
        Ok(SUCCESS)
    }
}
