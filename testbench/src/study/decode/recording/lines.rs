//! The lines of a recording, in whatever encoding and with whatever line ends it was saved.

use std::collections::VecDeque;
use std::fmt::Display;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::system::input::{Input, Reader};
use crate::system::{Error, Result};

const LONGEST_LINE_BYTES: usize = 1 << 16;
/// The lines from which a file's format and columns are told.
const HEAD_LINES: usize = 2000;

/// A line that is not blank.
pub(super) struct Line {
    pub number: u64,
    pub text: String,
}

pub(super) struct Lines<'a> {
    path: &'a Path,
    reader: Reader,
    count: u64,
    is_after_return: bool,
    /// The first lines, until they are taken.
    pub head: VecDeque<Line>,
}

/// Why the recording at `path` cannot be used.
pub(super) fn refusal(path: &Path, reason: impl Display) -> Error {
    Error::input(format!("cannot decode {}: {reason}", path.display()))
}

impl<'a> Lines<'a> {
    pub fn open(input: &'a Input) -> Result<Self> {
        let (path, mut bytes) = (input.path(), input.read()?);
        // Without a byte-order mark, UTF-16 shows in the zero byte of its first character.
        let encoding = match bytes.fill_buf().map_err(|cause| Error::reading(path, &cause))? {
            [0, 1..=255, ..] => Some(UTF_16BE),
            [1..=255, 0, ..] => Some(UTF_16LE),
            _ => None,
        };
        let text = DecodeReaderBytesBuilder::new().encoding(encoding).utf8_passthru(true).strip_bom(true).build(bytes);
        let reader = Box::new(BufReader::new(text));
        let mut lines = Self { path, reader, count: 0, is_after_return: false, head: VecDeque::new() };
        while lines.head.len() < HEAD_LINES
            && let Some(line) = lines.read()?
        {
            lines.head.push_back(line);
        }
        Ok(lines)
    }

    pub fn take(&mut self) -> Result<Option<Line>> {
        self.head.pop_front().map_or_else(|| self.read(), |line| Ok(Some(line)))
    }

    pub fn refusal(&self, reason: impl Display) -> Error {
        refusal(self.path, reason)
    }

    pub fn refusal_at(&self, number: u64, reason: impl Display) -> Error {
        Error::input(format!("cannot decode {}, at line {number}: {reason}", self.path.display()))
    }

    fn read(&mut self) -> Result<Option<Line>> {
        while let Some(bytes) = self.read_bytes().map_err(|cause| Error::reading(self.path, &cause))? {
            self.count += 1;
            if bytes.contains(&0) {
                return Err(self.refusal("it is not text; export the recording as CSV or VCD"));
            }
            if bytes.len() > LONGEST_LINE_BYTES {
                return Err(self.refusal_at(self.count, "the line is longer than 64 KiB; save one sample in a line"));
            }
            let text = String::from_utf8(bytes).unwrap_or_else(|other| WINDOWS_1252.decode(other.as_bytes()).0.into());
            if text.contains(char::is_alphanumeric) || text.contains(['$', '∞']) {
                return Ok(Some(Line { number: self.count, text }));
            }
        }
        Ok(None)
    }

    /// Up to the next LF, CRLF or CR, or somewhat more than the longest line.
    fn read_bytes(&mut self) -> io::Result<Option<Vec<u8>>> {
        if std::mem::take(&mut self.is_after_return) && self.reader.fill_buf()?.starts_with(b"\n") {
            self.reader.consume(1);
        }
        let mut line = Vec::new();
        while line.len() <= LONGEST_LINE_BYTES {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok((!line.is_empty()).then_some(line));
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            line.extend(&buffer[..end.unwrap_or(buffer.len())]);
            self.is_after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(used);
            if end.is_some() {
                break;
            }
        }
        Ok(Some(line))
    }
}
