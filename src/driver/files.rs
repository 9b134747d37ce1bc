//! Reading sources, and writing outputs so that they appear whole or not at all.

use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Component, Path, PathBuf};

use super::errors::Error;
use super::streams::Blocking;
use super::temporary::Staged;
use crate::source::MAX_FILE_SIZE;

const EXTENSION: &str = "fer";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    File(PathBuf),
    Stdin,
}

impl From<&OsStr> for Input {
    fn from(argument: &OsStr) -> Input {
        if argument == "-" { Input::Stdin } else { Input::File(argument.into()) }
    }
}

impl Input {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Input::File(path) => Some(path),
            Input::Stdin => None,
        }
    }

    /// The name in messages.
    pub fn name(&self) -> String {
        self.path().map_or("<stdin>".into(), |path| path.display().to_string())
    }

    /// What outputs are named after.
    pub fn stem(&self) -> &OsStr {
        self.path().and_then(Path::file_stem).unwrap_or("main".as_ref())
    }

    /// Reads just enough to tell that a file is over the limit, since it may have no end.
    pub(super) fn read(&self) -> io::Result<Vec<u8>> {
        let reader: Box<dyn Read> = match self {
            Input::File(path) => Box::new(File::open(path)?),
            Input::Stdin => Box::new(Blocking(io::stdin())),
        };
        let mut bytes = Vec::new();
        reader.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

/// One path for all the spellings of a file's, as far as the file or a folder above it exists.
pub fn identity(path: &Path) -> PathBuf {
    let in_real_folder = || Some(identity(path.parent()?).join(path.file_name()?));
    openable(path).canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| path.into())
}

/// The current folder is spelled as the empty path, which the system does not take.
fn openable(path: &Path) -> &Path {
    if path == "" { Path::new(".") } else { path }
}

pub fn is_folder(path: &Path) -> bool {
    openable(path).is_dir()
}

/// As `folder.join(path)`, but spelled as briefly as links allow.
pub(super) fn follow(folder: &Path, path: &Path) -> PathBuf {
    path.components().fold(folder.into(), |at: PathBuf, step| match (step, at.parent()) {
        (Component::CurDir, _) => at,
        (Component::ParentDir, Some(parent)) if at.file_name().is_some() && !at.is_symlink() => {
            parent.into()
        }
        _ => at.join(step),
    })
}

/// A folder and each one that really holds it, spelled from its own path.
pub(super) fn folders_above(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let up = |folder: &PathBuf| Some(follow(folder, "..".as_ref()));
    std::iter::successors(Some(folder.into()), up).take(identity(folder).ancestors().count())
}

/// The folder that holds a file's text: a link to a script has the script's modules.
pub(super) fn folder_of(path: &Path) -> PathBuf {
    let is_link = path.is_symlink() && path.is_file() && !path.starts_with("/dev");
    let real = if is_link { identity(path) } else { path.into() };
    real.parent().map(Into::into).unwrap_or_default()
}

pub fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == EXTENSION)
}

/// The names of the modules in the folder of `path`.
pub(super) fn modules_beside(path: &Path) -> Vec<String> {
    let entries = openable(&folder_of(path)).read_dir().into_iter().flatten().flatten();
    let sources = entries.map(|entry| entry.path()).filter(|path| is_source(path));
    sources.filter_map(|path| Some(path.file_stem()?.to_str()?.into())).collect()
}

/// The source files in and below a folder, in order, and an error for each folder that cannot be
/// read. It leaves out links and hidden entries.
pub fn sources_in(folder: &Path) -> Vec<Result<PathBuf, Error>> {
    let mut entries =
        match openable(folder).read_dir().and_then(Iterator::collect::<io::Result<Vec<_>>>) {
            Ok(entries) => entries,
            Err(cause) => {
                return vec![Err(Error::Unreadable { name: folder.display().to_string(), cause })];
            }
        };
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    let sources_at =
        |entry: &fs::DirEntry| match (entry.file_type(), folder.join(entry.file_name())) {
            (Ok(kind), path) if kind.is_dir() => sources_in(&path),
            (Ok(kind), path) if kind.is_file() && is_source(&path) => vec![Ok(path)],
            _ => Vec::new(),
        };
    entries.iter().flat_map(sources_at).collect()
}

/// Makes a folder and those above it. One that exists will do if it is empty.
pub fn make_empty_folder(path: &Path) -> Result<(), Error> {
    let first_entry = fs::create_dir_all(path).and_then(|()| Ok(path.read_dir()?.next()));
    let cause = match first_entry {
        Ok(None) => return Ok(()),
        Ok(Some(_)) => io::ErrorKind::DirectoryNotEmpty.into(),
        Err(cause) => cause,
    };
    Err(Error::Unwritable { name: path.display().to_string(), cause })
}

/// Reads what a tool has written.
pub fn read_output(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(|cause| Error::Unreadable { name: path.display().to_string(), cause })
}

/// Refuses outputs that would replace each other, one of `sources`, or any other Ferrule file.
pub fn protect_sources(outputs: &[&Path], sources: &[&Path]) -> Result<(), Error> {
    let node = |path: &Path| {
        fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()))
    };
    for (index, &output) in outputs.iter().enumerate() {
        let real = identity(output);
        let is_input =
            |node_of_output| sources.iter().any(|source| node(source) == Some(node_of_output));
        if node(output).is_some_and(|found| is_source(&real) || is_input(found)) {
            return Err(Error::OutputIsSource(output.into()));
        } else if !is_stream(output) && outputs[..index].iter().any(|other| identity(other) == real)
        {
            return Err(Error::OutputTwice(output.into()));
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
pub enum Mode {
    Data,
    Executable,
    /// The owner and permissions of the file that is replaced.
    Kept,
}

pub struct Output<'a> {
    /// `-` is standard output.
    pub path: &'a Path,
    pub bytes: &'a [u8],
    pub mode: Mode,
}

/// Writes every file beside its place, and renames them only once all are whole.
pub fn write(outputs: &[Output]) -> Result<(), Error> {
    let (streams, files): (Vec<_>, Vec<_>) =
        outputs.iter().partition(|output| is_stream(output.path));
    let staged: Vec<_> =
        files.iter().map(|file| file.stage().map_err(file.failed())).collect::<Result<_, _>>()?;
    streams.iter().try_for_each(|stream| stream.stream().map_err(stream.failed()))?;
    staged
        .into_iter()
        .zip(files)
        .try_for_each(|(staged, file)| staged.commit().map_err(file.failed()))
}

/// Writes to standard output.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Error> {
    write(&[Output { path: Path::new("-"), bytes: bytes.as_ref(), mode: Mode::Data }])
}

/// Whether the path is something like `/dev/null` or a pipe, which a rename would destroy.
fn is_stream(path: &Path) -> bool {
    is_stdout(path) || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn is_stdout(path: &Path) -> bool {
    path == "-" || path == "/dev/stdout"
}

impl Output<'_> {
    fn stage(&self) -> io::Result<Staged> {
        // Through a link, it is the file at its end that is replaced.
        let place = identity(self.path);
        if place.is_dir() || self.path.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let bits = if matches!(self.mode, Mode::Executable) { 0o777 } else { 0o666 };
        let (mut file, staged) = Staged::new(&place, Permissions::from_mode(bits))?;
        file.write_all(self.bytes)?;
        if let Mode::Kept = self.mode {
            take_over(&place, &file)?;
        }
        Ok(staged)
    }

    fn stream(&self) -> io::Result<()> {
        let written = if is_stdout(self.path) {
            let mut stdout = Blocking(io::stdout());
            stdout.write_all(self.bytes).and_then(|()| stdout.flush())
        } else {
            fs::write(self.path, self.bytes)
        };
        // A reader such as `head` has all that it wants.
        written.or_else(
            |cause| if cause.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(cause) },
        )
    }

    fn failed(&self) -> impl FnOnce(io::Error) -> Error {
        let name =
            if self.path == "-" { "<stdout>".into() } else { self.path.display().to_string() };
        |cause| Error::Unwritable { name, cause }
    }
}

/// Readies `file` to replace the user's own file at `place`, which no build could bring back.
fn take_over(place: &Path, file: &File) -> io::Result<()> {
    // A rename would get past a file's write protection.
    let old = File::options().write(true).open(place)?.metadata()?;
    // Only the superuser may give a file away, and anyone else owns what they write.
    let _ = fchown(file, Some(old.uid()), Some(old.gid()));
    file.set_permissions(old.permissions())?;
    file.sync_all()
}
