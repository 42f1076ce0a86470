//! Files that are written beside one that the user has named: GTKWave's save file and Wireshark's dissector.
//!
//! The user did not choose their names, so a file that is already there is replaced only if we wrote it and nobody has
//! changed it since. Its first line tells that: it is a comment with a checksum of the rest.

use std::fs;
use std::path::Path;

use crc::{CRC_32_ISO_HDLC, Crc};

use crate::system::Result;
use crate::system::output::{self, OutputFile};

/// Far more than the save file of the most signals has.
const LARGEST_BYTES: u64 = 64 << 20;

pub(super) struct Companion {
    file: OutputFile,
    /// What begins a comment.
    comment: &'static str,
}

impl Companion {
    /// `None`, with a warning, if the user has a file of this name.
    pub fn create(path: &Path, comment: &'static str) -> Result<Option<Self>> {
        if path.symlink_metadata().is_ok() && !is_ours(path, comment) {
            output::warn(format_args!(
                "{} is kept, since it has been written or changed elsewhere; remove it to get one for this run",
                path.display()
            ));
            return Ok(None);
        }
        OutputFile::create(path).map(|file| Some(Self { file, comment }))
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn with_text(mut self, text: &str) -> Result<OutputFile> {
        self.file.put(format!("{}\n{text}", stamp(self.comment, text))).map(|()| self.file)
    }
}

fn stamp(comment: &str, text: &str) -> String {
    let checksum = Crc::<u32>::new(&CRC_32_ISO_HDLC).checksum(text.as_bytes());
    format!("{comment} Written by csma, which replaces this file unless it has been changed ({checksum:08x}).")
}

fn is_ours(path: &Path, comment: &str) -> bool {
    let is_stamped = |text: String| text.split_once('\n').is_some_and(|(first, rest)| first == stamp(comment, rest));
    path.metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST_BYTES)
        && fs::read_to_string(path).is_ok_and(is_stamped)
}
