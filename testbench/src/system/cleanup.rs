//! Temporary files and running tools, listed so that an exit that runs no destructors can still remove them.

use std::io;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{env, fs};

use tempfile::TempDir;

use crate::system::{Error, Result};

struct Registry {
    paths: Vec<PathBuf>,
    processes: Vec<u32>,
    is_stopped: bool,
}

static REGISTRY: Mutex<Registry> = Mutex::new(Registry { paths: Vec::new(), processes: Vec::new(), is_stopped: false });

fn registry() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The owner of a file or folder that [`remove_all`] removes, as long as this exists.
pub(crate) struct Temporary<T> {
    owner: T,
    _entry: Entry,
}

struct Entry(PathBuf);

impl Drop for Entry {
    fn drop(&mut self) {
        registry().paths.retain(|path| *path != self.0);
    }
}

impl<T: AsRef<Path>> Temporary<T> {
    /// No exit comes between `make` and the listing of what it has made.
    pub fn new(make: impl FnOnce() -> io::Result<T>) -> io::Result<Self> {
        let mut registry = registry();
        let owner = make()?;
        registry.paths.push(owner.as_ref().to_owned());
        Ok(Self { _entry: Entry(owner.as_ref().to_owned()), owner })
    }

    /// Hands the owner to `finish`, and takes it off the list afterwards.
    pub fn finish<R>(self, finish: impl FnOnce(T) -> R) -> R {
        finish(self.owner)
    }
}

impl<T> Deref for Temporary<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.owner
    }
}

/// An empty folder, which goes when it is dropped.
pub(crate) fn temporary_folder() -> Result<Temporary<TempDir>> {
    Temporary::new(tempfile::tempdir).map_err(|cause| {
        Error::tool(format!("cannot make a folder in {}: {cause}; set TMPDIR to another", env::temp_dir().display()))
    })
}

/// A program that is running, or has not yet been waited for.
pub(crate) struct Process {
    id: u32,
    _scratch: Option<Temporary<TempDir>>,
}

impl Process {
    pub fn spawn(command: &mut Command) -> io::Result<(Self, Child)> {
        // Compilers and Yosys have temporary files of their own, which they cannot remove when they are killed.
        let scratch = temporary_folder().ok();
        command.envs(scratch.iter().map(|folder| ("TMPDIR", folder.path())));
        let mut registry = registry();
        let child = if registry.is_stopped { Err(io::ErrorKind::Interrupted.into()) } else { command.spawn() };
        registry.processes.extend(child.iter().map(Child::id));
        drop(registry);
        child.map(|child| (Self { id: child.id(), _scratch: scratch }, child))
    }

    /// As [`Command::output`], with nothing on standard input.
    pub fn output(command: &mut Command) -> io::Result<Output> {
        let (_listed, child) = Self::spawn(command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()))?;
        child.wait_with_output()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        registry().processes.retain(|&id| id != self.id);
    }
}

/// Kills a process, and on Linux all that it has started.
///
/// A process group for each tool would be simpler, but the terminal's Ctrl-Z and Ctrl-C would no longer reach it.
fn kill_tree(id: u32) {
    #[cfg(unix)]
    // SAFETY: `kill` takes no pointer.
    let send = |signal| unsafe { libc::kill(id as libc::pid_t, signal) };
    // Once stopped it starts nothing more, and its children keep it as their parent.
    #[cfg(unix)]
    send(libc::SIGSTOP);
    let child = |entry: fs::DirEntry| {
        let other = entry.file_name().to_str()?.parse().ok()?;
        let status = fs::read(entry.path().join("stat")).ok()?;
        // The program's name may hold anything. After it come its state and its parent.
        let parent = String::from_utf8_lossy(&status).rsplit_once(')')?.1.split_whitespace().nth(1)?.parse();
        (parent == Ok(id)).then_some(other)
    };
    fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(child).for_each(kill_tree);
    #[cfg(unix)]
    send(libc::SIGKILL);
}

/// Kills the running tools, and lets no more start.
pub(crate) fn stop_tools() {
    let mut registry = registry();
    registry.is_stopped = true;
    registry.processes.drain(..).for_each(kill_tree);
}

/// Kills the tools and removes the temporary files, just before the process exits. Any other thread that then makes or
/// drops one waits for that exit, so it neither leaves a new one nor reports the killed tool as a failure.
pub(crate) fn remove_all() {
    let mut registry = registry();
    registry.processes.drain(..).for_each(kill_tree);
    for path in &registry.paths {
        // Another thread may still be adding a file to the folder.
        (0..3).any(|_| if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }.is_ok());
    }
    std::mem::forget(registry);
}
