//! Large input files, which are streamed, read more than once, and may be gzipped or come through a pipe.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;
use tempfile::TempPath;

use crate::system::cleanup::Temporary;
use crate::system::{Error, Result, output};

/// The most that is copied from a pipe.
const PIPE_BYTES: u64 = 1 << 30;
const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];

/// One pass over an [`Input`].
pub(crate) type Reader = Box<dyn BufRead + Send>;

/// A file that the user has named.
pub(crate) struct Input {
    path: PathBuf,
    /// A copy of a pipe, which cannot be read twice.
    copy: Option<Temporary<TempPath>>,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self> {
        let copy = output::is_stream(path).then(|| spool(path)).transpose();
        Ok(Self { path: path.to_owned(), copy: copy.map_err(|cause| Error::reading(path, &cause))? })
    }

    /// Its name, for messages.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its bytes as they are, for a format that is not read in order.
    pub fn file(&self) -> io::Result<BufReader<File>> {
        File::open(self.copy.as_ref().map_or(&*self.path, |copy| copy.as_ref())).map(BufReader::new)
    }

    /// Its bytes from the start, unpacked if they are gzipped.
    pub fn read(&self) -> Result<Reader> {
        let open = || -> io::Result<Reader> {
            let mut file = self.file()?;
            Ok(match file.fill_buf()?.starts_with(&GZIP_MAGIC) {
                true => Box::new(BufReader::new(MultiGzDecoder::new(file))),
                false => Box::new(file),
            })
        };
        open().map_err(|cause| Error::reading(&self.path, &cause))
    }
}

fn spool(pipe: &Path) -> io::Result<Temporary<TempPath>> {
    let copy = Temporary::new(|| Ok(tempfile::NamedTempFile::new()?.into_temp_path()))?;
    match io::copy(&mut File::open(pipe)?.take(PIPE_BYTES + 1), &mut File::create(&*copy)?)? > PIPE_BYTES {
        true => Err(io::Error::other("a pipe may hold 1 GiB; save it as a file")),
        false => Ok(copy),
    }
}
