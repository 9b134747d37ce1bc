//! Joins a compiled program and the runtime into an executable or a static library.

mod errors;
mod header;
mod imports;
mod libraries;
mod runtime;
mod target;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

pub use errors::Error;
pub use header::header;
use target::Target;

/// The linkers that beat the default one, fastest first.
const FAST_LINKERS: [&str; 3] = ["mold", "lld", "gold"];

#[derive(Clone, Debug, Default, Hash)]
pub struct Options {
    /// `None` is the machine that the compiler runs on.
    pub target: Option<String>,
    pub is_static: bool,
    pub debug: bool,
    pub libraries: Vec<String>,
    pub library_folders: Vec<PathBuf>,
}

/// Links an executable in the empty folder `scratch`, and returns its path.
pub fn executable(
    program: &[Vec<u8>],
    options: &Options,
    scratch: &Path,
) -> Result<PathBuf, Error> {
    let target = Target::named(options.target.as_deref())?;
    let objects = write_objects(program, false, target, scratch)?;
    let output = scratch.join("program");
    let mut arguments = arguments(options)?;
    if !options.libraries.is_empty() || program.iter().any(|part| imports::may_need_libm(part)) {
        arguments.push("-lm".into());
    }
    let link = |linker: Option<&str>| {
        let mut command = target.compiler().command();
        command.args(linker.map(|linker| format!("-fuse-ld={linker}")));
        command.args(&objects).arg("-o").arg(&output).args(&arguments);
        run(&mut command, target.compiler(), scratch)
    };
    // Not every C compiler can drive every linker, and the default one words its errors best.
    let fast = FAST_LINKERS.into_iter().find(|linker| is_on_path(&format!("ld.{linker}")));
    let fast = fast.filter(|_| target.is_host() && !options.is_static);
    if fast.is_none_or(|linker| link(Some(linker)).is_err()) {
        link(None).map_err(|error| options.explain(error))?;
    }
    Ok(output)
}

/// Makes a static library, runtime included, in the empty folder `scratch`, and returns its path.
pub fn library(object: Vec<u8>, options: &Options, scratch: &Path) -> Result<PathBuf, Error> {
    let target = Target::named(options.target.as_deref())?;
    let objects = write_objects(&[object], true, target, scratch)?;
    let output = scratch.join("library.a");
    // `D` leaves out times and owners, so that the same input gives the same bytes.
    run(
        target.archiver().command().arg("rcsD").arg(&output).args(objects),
        target.archiver(),
        scratch,
    )?;
    Ok(output)
}

fn write_objects(
    program: &[Vec<u8>],
    is_library: bool,
    target: Target,
    scratch: &Path,
) -> Result<Vec<PathBuf>, Error> {
    let write = |name: &str, bytes: &[u8]| {
        let path = scratch.join(name);
        fs::write(&path, bytes).map_err(|cause| Error::Scratch(path.clone(), cause)).map(|()| path)
    };
    let parts =
        program.iter().enumerate().map(|(number, part)| write(&format!("program{number}.o"), part));
    let runtime = runtime::needed_by(program, is_library)
        .map(|object| write(&format!("ferrule_{}.o", object.name), &object.for_target(target)?));
    parts.chain(runtime).collect()
}

fn arguments(options: &Options) -> Result<Vec<OsString>, Error> {
    let mut arguments: Vec<OsString> = vec!["-Wl,--gc-sections,--as-needed,-z,relro".into()];
    // Under `-g` the program starts at `__wrap_main`, which leaves the name `main` to the user's.
    arguments.push(if options.debug { "-Wl,--wrap=main" } else { "-Wl,--strip-debug" }.into());
    if options.is_static {
        arguments.push("-static".into());
    }
    arguments.extend(options.library_arguments()?);
    Ok(arguments)
}

fn is_on_path(program: &str) -> bool {
    env::var_os("PATH")
        .is_some_and(|path| env::split_paths(&path).any(|at| at.join(program).is_file()))
}

fn run(command: &mut Command, tool: target::Tool, scratch: &Path) -> Result<(), Error> {
    // The messages are searched for known causes, so they must not be translated. The tool's own
    // temporary files go where ours do, and so go away with them.
    command.env("LC_ALL", "C").env("TMPDIR", scratch).stdin(Stdio::null());
    let program = command.get_program().to_string_lossy().into_owned();
    match command.output() {
        Ok(output) if output.status.success() => Ok(()),
        Ok(output) => Err(Error::Failed { program, output }),
        Err(cause) => Err(Error::CannotRun { program, tool, cause }),
    }
}
