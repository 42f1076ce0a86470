//! Files that appear whole or not at all, and standard streams that never panic.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::system::cleanup::Temporary;
use crate::system::{Error, Result};

const BUFFER_BYTES: usize = 1 << 16;

/// A file that is written under a temporary name and takes its own in [`OutputFile::finish`].
///
/// Dropped before that, it leaves nothing behind, and an older file of that name stays as it was. A device or a pipe
/// is written directly.
pub(crate) struct OutputFile {
    path: PathBuf,
    writer: BufWriter<File>,
    rename: Option<Rename>,
}

/// A temporary file, and the file that it will replace.
struct Rename {
    from: Temporary<TempPath>,
    to: PathBuf,
}

impl OutputFile {
    /// Starts a file in a folder that exists. Call it before long work, so that a bad path is found at once.
    pub fn create(path: &Path) -> Result<Self> {
        let (file, rename) = open(path).map_err(|cause| Error::writing(path, &cause))?;
        Ok(Self { path: path.to_owned(), writer: BufWriter::with_capacity(BUFFER_BYTES, file), rename })
    }

    /// The name that the file will have.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Appends bytes.
    pub fn put(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.writer.write_all(bytes.as_ref()).map_err(|cause| Error::writing(&self.path, &cause))
    }

    /// Hands all that has been put to the system, so that a full disk shows.
    pub fn write_out(&mut self) -> Result<()> {
        self.writer.flush().map_err(|cause| Error::writing(&self.path, &cause))
    }

    /// Gives the file its name.
    pub fn finish(self) -> Result<()> {
        finish_all(vec![self])
    }
}

impl Seek for OutputFile {
    fn seek(&mut self, position: io::SeekFrom) -> io::Result<u64> {
        self.writer.seek(position)
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Whether `path` is a device or a pipe.
pub(crate) fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir())
}

/// The file that writing to `path` makes or replaces, with links followed.
pub(crate) fn target(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|_| {
        let name = path.file_name().filter(|_| !path.to_string_lossy().ends_with(std::path::is_separator));
        let name = name.ok_or_else(|| io::Error::other("it names no file"))?;
        let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        match folder.canonicalize() {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                Err(io::Error::other(format!("there is no folder {}", folder.display())))
            }
            folder => Ok(folder?.join(name)),
        }
    })
}

fn open(path: &Path) -> io::Result<(File, Option<Rename>)> {
    let old = fs::metadata(path).ok();
    if let Some(old) = &old {
        // This also refuses a folder and a write-protected file, which a rename would not notice or not respect.
        let file = File::options().append(true).open(path)?;
        if !old.is_file() {
            return Ok((file, None));
        }
    }
    let to = target(path)?;
    let folder = to.parent().unwrap_or(&to);
    let mut names = tempfile::Builder::new();
    names.prefix(".csma-").suffix(".part");
    let from = Temporary::new(|| Ok(names.make_in(folder, |name| File::create_new(name))?.into_temp_path()))?;
    let file = File::options().write(true).open(&*from)?;
    if let Some(old) = old {
        file.set_permissions(old.permissions())?;
    }
    Ok((file, Some(Rename { from, to })))
}

/// Finishes files that belong together: none takes its name unless all could be written.
fn finish_all(mut files: Vec<OutputFile>) -> Result<()> {
    files.iter_mut().try_for_each(OutputFile::write_out)?;
    for OutputFile { path, rename, .. } in files {
        if let Some(Rename { from, to }) = rename {
            from.finish(|from| from.persist(to)).map_err(|failure| Error::writing(&path, &failure.error))?;
        }
    }
    Ok(())
}

/// The outputs of one command that could not be written. They do not keep the others from being written.
#[derive(Default)]
pub(crate) struct Failures(Vec<Error>);

impl Failures {
    /// Keeps an error for later. Only a reader that has gone ends the command at once.
    pub fn defer<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(Error::Closed) => Err(Error::Closed),
            result => Ok(result.map_err(|error| self.0.push(error)).ok()),
        }
    }

    /// The command's result. If an output has failed, that decides the exit status, and all errors are named.
    pub fn and(self, verdict: Result<()>) -> Result<()> {
        if self.0.is_empty() {
            return verdict;
        }
        let messages: Vec<String> = verdict.err().iter().chain(&self.0).map(Error::to_string).collect();
        Err(Error::input(messages.join("\nerror: ")))
    }
}

/// Writes a whole file, or leaves the old one.
pub(crate) fn write_file(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut file = OutputFile::create(path)?;
    file.put(bytes)?;
    file.finish()
}

/// Makes the folder of an `-o DIR`.
pub(crate) fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path)
        .map_err(|cause| Error::input(format!("cannot make the folder {}: {cause}", path.display())))
}

/// Writes files of these names into the folder of an `-o DIR`, all or none, and returns their paths.
pub(crate) fn write_folder(
    folder: &Path,
    files: impl IntoIterator<Item = (String, impl AsRef<[u8]>)>,
) -> Result<Vec<PathBuf>> {
    create_folder(folder)?;
    let start = |(name, bytes): (String, _)| {
        let mut file = OutputFile::create(&folder.join(name))?;
        file.put(bytes).map(|()| file)
    };
    let files: Vec<OutputFile> = files.into_iter().map(start).collect::<Result<_>>()?;
    let paths = files.iter().map(|file| file.path.clone()).collect();
    finish_all(files).map(|()| paths)
}

/// Prints `text` and ends its last line. A closed pipe or a full disk is an error, where `println!` would panic.
pub(crate) fn print(text: impl Display) -> Result<()> {
    let mut out = io::stdout().lock();
    writeln!(out, "{}", text.to_string().trim_end_matches('\n'))
        .and_then(|()| out.flush())
        .map_err(|cause| Error::writing(Path::new("to standard output"), &cause))
}

/// Prints the one object of `--json`.
pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(serde_json::to_string_pretty(value).map_err(|cause| Error::check(format!("cannot make JSON: {cause}")))?)
}

/// Writes a line to standard error. If that is closed there is nobody to tell.
pub(crate) fn note(text: impl Display) {
    writeln!(io::stderr().lock(), "{text}").ok();
}

/// Writes a warning to standard error.
pub(crate) fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}
