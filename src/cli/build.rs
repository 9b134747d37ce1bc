//! `ferrule build`

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{ValueEnum, ValueHint};

use super::{SUCCESS, Session, arguments, defaults, options};
use crate::check::Goal;
use crate::driver::backend::{self, Product};
use crate::driver::files::{self, Mode, Output};
use crate::driver::{self, Failed, Input, link};
use crate::syntax;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ferrule build main.fer -o tool
  ferrule build main.fer --emit llvm-ir -O0 --annotate --function area
  ferrule build shapes.fer --emit lib
  ferrule build pack.fer -l z --static")]
pub struct Arguments {
    /// The program's main file, or - for standard input [default: the project's main.fer]
    #[arg(value_name = "FILE", required = defaults::need_a_file(), default_value = defaults::main_file_argument(), hide_default_value = true, value_parser = options::input(), value_hint = ValueHint::FilePath)]
    input: Input,

    /// Where to write [default: named after FILE, or standard output for text]
    #[arg(short, long, value_name = "OUT", allow_hyphen_values = true, value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// What to write
    #[arg(long, value_name = "KIND", default_value = "exe")]
    emit: Emit,

    /// In llvm-ir and asm, show source lines and operator rules as comments
    #[arg(long)]
    annotate: bool,

    /// In llvm-ir, asm and mir, show only the function NAME
    #[arg(long, value_name = "NAME")]
    function: Option<String>,

    /// Also write the sources that the output depends on, for make or ninja
    #[arg(long, value_name = "PATH", allow_hyphen_values = true, value_hint = ValueHint::FilePath)]
    depfile: Option<PathBuf>,

    #[command(flatten)]
    code: options::Code,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Emit {
    Exe,
    LlvmIr,
    LlvmBc,
    Asm,
    Obj,
    Lib,
    Mir,
    Ast,
    Tokens,
}

impl Arguments {
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        let places = self.places();
        if let Some(conflict) = self.conflict(&places) {
            return Ok(arguments::explain(&clap::Error::raw(
                ErrorKind::ArgumentConflict,
                conflict,
            )));
        }
        let options = backend::Options {
            annotate: self.annotate,
            function: self.function,
            ..self.code.portable()
        };
        let mut contents = self.emit.produce(session, &self.input, &options)?;

        let compilation = &mut session.compilation;
        let sources: Vec<&Path> = compilation.files.iter().map(|file| &*file.path).collect();
        let mut paths: Vec<&Path> = places.iter().map(|place| &**place).collect();
        if let Some(depfile) = &self.depfile {
            match driver::depfile(paths[0], &sources) {
                Ok(rules) => contents.push(rules),
                Err(error) => return Err(compilation.fail(error)),
            }
            paths.push(depfile);
        }
        let mode = |index| {
            if index == 0 && self.emit == Emit::Exe { Mode::Executable } else { Mode::Data }
        };
        let outputs = paths.iter().zip(&contents).enumerate();
        let outputs: Vec<_> = outputs
            .map(|(index, (path, bytes))| Output { path, bytes, mode: mode(index) })
            .collect();
        let written =
            files::protect_sources(&paths, &sources).and_then(|()| files::write(&outputs));
        compilation.attempt(written).map(|()| SUCCESS)
    }

    fn conflict(&self, places: &[PathBuf]) -> Option<&'static str> {
        let is_code = matches!(self.emit, Emit::LlvmIr | Emit::Asm);
        if self.annotate && !is_code {
            Some("`--annotate` needs `--emit llvm-ir` or `--emit asm`\n")
        } else if self.function.is_some() && !is_code && self.emit != Emit::Mir {
            Some("`--function` needs `--emit llvm-ir`, `--emit asm` or `--emit mir`\n")
        } else if self.depfile.is_some() && places[0] == Path::new("-") {
            Some("`--depfile` needs an output file: name one with `-o`\n")
        } else {
            None
        }
    }

    /// The paths of what [`Emit::produce`] gives.
    fn places(&self) -> Vec<PathBuf> {
        let named = |prefix: &str, suffix: &str| {
            PathBuf::from(OsString::from_iter([
                prefix.as_ref(),
                self.input.stem(),
                suffix.as_ref(),
            ]))
        };
        let default = match self.emit {
            Emit::Exe => named("", ""),
            Emit::LlvmBc => named("", ".bc"),
            Emit::Obj => named("", ".o"),
            Emit::Lib => named("lib", ".a"),
            Emit::LlvmIr | Emit::Asm | Emit::Mir | Emit::Ast | Emit::Tokens => "-".into(),
        };
        match (self.emit, self.output.clone()) {
            (Emit::Lib, Some(folder)) if folder.is_dir() => {
                vec![folder.join(default), folder.join(named("", ".h"))]
            }
            (Emit::Lib, output) => {
                let archive = output.unwrap_or(default);
                let header = archive.with_file_name(named("", ".h"));
                vec![archive, header]
            }
            (_, output) => vec![output.unwrap_or(default)],
        }
    }
}

impl Emit {
    /// The contents of each output file.
    fn produce(
        self,
        session: &mut Session,
        input: &Input,
        options: &backend::Options,
    ) -> Result<Vec<Vec<u8>>, Failed> {
        let product = match self {
            Emit::Tokens | Emit::Ast => {
                return self.syntax(session, input).map(|text| vec![text.into()]);
            }
            Emit::Exe => return executable(session, input, options).map(|bytes| vec![bytes]),
            Emit::Lib => return library(session, input, options),
            Emit::LlvmIr => Product::Ir,
            Emit::LlvmBc => Product::Bitcode,
            Emit::Asm => Product::Assembly,
            Emit::Obj => Product::Object,
            Emit::Mir => Product::Mir,
        };
        let modules = session.load(input)?;
        let goal = driver::natural_goal(&modules[0]);
        let (program, _) = session.check(modules, goal)?;
        Ok(vec![session.compilation.generate(program, options, product)?])
    }

    fn syntax(self, session: &mut Session, input: &Input) -> Result<String, Failed> {
        session.begin(input);
        let compilation = &mut session.compilation;
        let (file, _) = compilation.read(input)?;
        let text = if self == Emit::Tokens {
            let lexed = compilation.lex(file);
            syntax::print_tokens(&compilation.sources, file, &lexed.tokens)
        } else {
            syntax::print_module(&compilation.parse_file(file))
        };
        if compilation.has_errors() { Err(Failed) } else { Ok(text) }
    }
}

fn executable(
    session: &mut Session,
    input: &Input,
    options: &backend::Options,
) -> Result<Vec<u8>, Failed> {
    let modules = session.load(input)?;
    let (program, _) = session.check(modules, Goal::Executable)?;
    let (_scratch, path) = session.compilation.executable(program, options)?;
    session.compilation.attempt(files::read_output(&path))
}

/// The archive and its header.
fn library(
    session: &mut Session,
    input: &Input,
    options: &backend::Options,
) -> Result<Vec<Vec<u8>>, Failed> {
    let modules = session.load(input)?;
    let (program, _) = session.check(modules, Goal::Library)?;
    let header =
        session.compilation.attempt(link::header(&input.stem().to_string_lossy(), &program))?;
    Ok(vec![session.compilation.library(program, options)?, header.into()])
}
