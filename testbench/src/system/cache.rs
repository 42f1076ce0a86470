//! Build products, kept from run to run under a hash of what they were built from.
//!
//! An entry is a folder. It is built under a temporary name while a lock is held, and then renamed, so two runs that
//! want it at once build it once and neither sees half of it. Its checksum is tested before each use.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Once;
use std::time::{Duration, SystemTime};
use std::{env, io};

use sha2::{Digest, Sha256};

use crate::system::cleanup::Temporary;
use crate::system::{Error, Result, output};

/// Names another cache folder.
const FOLDER_VARIABLE: &str = "CSMA_CACHE_DIR";
/// The file of an entry that holds the hash of its other files. Its time is that of the entry's last use.
const CHECKSUM: &str = "csma-checksum";
const KEPT_UNUSED: Duration = Duration::from_secs(30 * 24 * 3600);

/// The entry of the user's cache for `inputs`. See [`Cache::entry`].
pub fn entry(kind: &str, inputs: &[&str], build: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    Cache::from_environment().entry(kind, inputs, build)
}

/// A cache folder, with the place to use when it cannot be written or trusted.
#[derive(Clone, Debug)]
pub struct Cache {
    folder: Option<PathBuf>,
    temporary: PathBuf,
}

impl Cache {
    /// `$CSMA_CACHE_DIR`, or else `csma-cam` in `$XDG_CACHE_HOME` or in `~/.cache`.
    pub fn from_environment() -> Self {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let shared = || variable("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")));
        let folder = variable(FOLDER_VARIABLE).or_else(|| Some(shared()?.join("csma-cam")));
        Self { folder, temporary: env::temp_dir() }
    }

    /// A cache in `folder` that falls back on a private folder in `temporary`.
    pub fn new(folder: &Path, temporary: &Path) -> Self {
        Self { folder: Some(folder.into()), temporary: temporary.into() }
    }

    /// The absolute path of a folder that holds what `build` made of `inputs`.
    ///
    /// `inputs` must include all that the result depends on, the tools' versions too. `build` runs only if there is no
    /// such entry yet, and fills the empty folder that it is given with plain files. That folder is renamed afterwards.
    pub fn entry(&self, kind: &str, inputs: &[&str], build: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
        let name = format!("{kind}-{}", hash(inputs.iter().map(|input| input.as_bytes())));
        let folder = self.folder.as_ref().and_then(|folder| std::path::absolute(folder).ok());
        let folder = folder.filter(|folder| is_trusted(folder));
        if let Some(entry) = folder.as_ref().map(|folder| folder.join(&name)).filter(|entry| is_whole(entry)) {
            return Ok(entry);
        }
        let site = folder.and_then(|folder| Site::open(folder, &name).ok());
        let site = site.map_or_else(|| Site::open(private_folder(&self.temporary)?, &name), Ok).map_err(|cause| {
            Error::tool(format!(
                "neither the cache folder nor {} can be written ({cause}); set {FOLDER_VARIABLE} to a folder that can",
                self.temporary.display()
            ))
        })?;
        let entry = site.folder.join(&name);
        if !is_whole(&entry) {
            // A failed or interrupted build takes its lock along. A run that was waiting for it makes the file again,
            // since only an entry that has one is ever removed for its age.
            let lock = site.folder.join(format!("{name}.lock"));
            let listed = Temporary::new(|| Ok(&lock));
            build(site.workshop.path()).inspect_err(|_| drop(fs::remove_file(&lock)))?;
            drop(listed);
            open_lock(&lock).and_then(|_| publish(site.workshop.path(), &entry)).map_err(|cause| {
                Error::tool(format!("cannot write {}: {cause}; free space, or set {FOLDER_VARIABLE}", entry.display()))
            })?;
            remove_old_entries(&site.folder);
        }
        Ok(entry)
    }
}

/// The right to build one entry, and a folder to do it in.
struct Site {
    folder: PathBuf,
    workshop: Temporary<tempfile::TempDir>,
    _lock: File,
}

impl Site {
    fn open(folder: PathBuf, name: &str) -> io::Result<Self> {
        let lock = open_lock(&folder.join(format!("{name}.lock")))?;
        // Where the file system has no locks, two runs build the same entry and the first rename wins.
        lock.lock().ok();
        let workshop = Temporary::new(|| tempfile::Builder::new().prefix(&format!("{name}.")).tempdir_in(&folder))?;
        Ok(Self { folder, workshop, _lock: lock })
    }
}

fn open_lock(path: &Path) -> io::Result<File> {
    File::options().create(true).append(true).open(path)
}

/// Makes the user's cache folder if need be, and warns if it is there but not private.
fn is_trusted(folder: &Path) -> bool {
    static WARNING: Once = Once::new();
    let Ok(metadata) = create_private(folder).and_then(|()| fs::metadata(folder)) else { return false };
    if !is_private(&metadata) {
        let (cause, fix) = match is_own(&metadata) {
            true => ("others may write it", "run `chmod go-w` on it, or "),
            false => ("another user owns it", ""),
        };
        WARNING.call_once(|| {
            output::warn(format_args!(
                "the cache folder {} is not used, since {cause} and code is loaded from it; {fix}set \
                 {FOLDER_VARIABLE} to a folder of your own",
                folder.display()
            ));
        });
    }
    is_private(&metadata)
}

/// A folder in `temporary` that no other user can write.
fn private_folder(temporary: &Path) -> io::Result<PathBuf> {
    let folder = temporary.canonicalize()?.join(format!("csma-cam-cache-{}", user()));
    create_private(&folder)?;
    match is_private(&fs::symlink_metadata(&folder)?) {
        true => Ok(folder),
        false => Err(io::Error::other(format!("{} is not private to this user", folder.display()))),
    }
}

fn create_private(folder: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)
}

fn user() -> u32 {
    cfg_select! {
        // SAFETY: `geteuid` takes nothing and cannot fail.
        unix => unsafe { libc::geteuid() },
        _ => 0,
    }
}

fn is_own(metadata: &fs::Metadata) -> bool {
    cfg_select! {
        unix => std::os::unix::fs::MetadataExt::uid(metadata) == user(),
        _ => metadata.is_dir(),
    }
}

/// Whether it is a folder of this user's that no other may write.
fn is_private(metadata: &fs::Metadata) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::mode(metadata) & 0o022 != 0 {
        return false;
    }
    metadata.is_dir() && is_own(metadata)
}

/// 32 hexadecimal digits.
fn hash(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.as_ref().len() as u64).to_le_bytes());
        hasher.update(part);
    }
    format!("{:x}", hasher.finalize())[..32].to_owned()
}

fn checksum(entry: &Path) -> io::Result<String> {
    let mut names = fs::read_dir(entry)?.map(|file| Ok(file?.file_name())).collect::<io::Result<Vec<_>>>()?;
    names.retain(|name| name != CHECKSUM);
    names.sort();
    let files = names.iter().map(|name| Ok([name.as_encoded_bytes().to_vec(), fs::read(entry.join(name))?]));
    Ok(hash(files.collect::<io::Result<Vec<_>>>()?.into_iter().flatten()))
}

/// Whether an entry exists and is as it was built. If so it counts as used.
fn is_whole(entry: &Path) -> bool {
    let stamp = entry.join(CHECKSUM);
    // Another user's entry may be left from a time when the folder was open to all.
    let is_whole = fs::symlink_metadata(entry).is_ok_and(|metadata| is_own(&metadata))
        && fs::read_to_string(&stamp).is_ok_and(|stored| checksum(entry).is_ok_and(|sum| sum == stored));
    if is_whole {
        File::open(stamp).and_then(|stamp| stamp.set_modified(SystemTime::now())).ok();
    }
    is_whole
}

fn publish(workshop: &Path, entry: &Path) -> io::Result<()> {
    fs::write(workshop.join(CHECKSUM), checksum(workshop)?)?;
    if !is_whole(entry) {
        fs::remove_dir_all(entry).ok();
    }
    fs::rename(workshop, entry).or_else(|cause| if is_whole(entry) { Ok(()) } else { Err(cause) })
}

/// Removes entries, locks and the remains of killed builds that have long been unused. Other files stay.
fn remove_old_entries(folder: &Path) {
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|file| file.path()) {
        let stem = path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
        let digits = stem.rsplit_once('-').map_or("", |(_, digits)| digits);
        let is_ours = digits.len() == 32 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        let lock = folder.join(format!("{stem}.lock"));
        let last_use =
            [folder.join(stem).join(CHECKSUM), path.clone()].into_iter().find_map(|path| path.metadata().ok());
        let age = last_use.and_then(|metadata| metadata.modified().ok()?.elapsed().ok());
        if is_ours && path.is_dir() && lock.is_file() && age.is_some_and(|age| age > KEPT_UNUSED) {
            fs::remove_dir_all(&path).and_then(|()| fs::remove_file(lock)).ok();
        }
    }
}
