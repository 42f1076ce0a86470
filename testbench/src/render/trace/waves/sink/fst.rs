//! FST, GTKWave's own compressed format.

use std::io;

use fst_writer::{
    FstBodyWriter, FstFileType, FstHeaderWriter, FstInfo, FstScopeType, FstSignalId, FstSignalType, FstVarDirection,
    FstVarType, FstWriteError,
};

use super::{DIGITS, Declaration, Kind, Sink, VERSION, spelled};
use crate::system::output::OutputFile;

/// Changes are compressed and written a block at a time. Each block takes as much memory as all before it, within
/// these bounds, so that short tests meet several too.
const BLOCK_BYTES: (u64, u64) = (1 << 17, 1 << 25);

pub(in super::super) struct Fst {
    writer: FstBodyWriter<OutputFile>,
    /// The handle and the width of each variable.
    variables: Vec<(FstSignalId, usize)>,
    /// A time that is not yet written, since nothing has changed in it.
    time: Option<u64>,
    /// The memory that the written blocks took.
    written: u64,
    failure: Option<FstWriteError>,
}

fn io_error(error: FstWriteError) -> io::Error {
    match error {
        FstWriteError::Io(cause) => cause,
        other => io::Error::other(other),
    }
}

impl Fst {
    pub fn new(file: OutputFile, declarations: &[Declaration]) -> io::Result<Self> {
        let (version, date) = (VERSION.into(), String::new());
        // The crate stores a start time as an offset, which viewers add to every time. So values are unknown at first.
        let info = FstInfo { start_time: 0, timescale_exponent: -12, version, date, file_type: FstFileType::Verilog };
        let mut head = FstHeaderWriter::new(file, &info).map_err(io_error)?;
        let mut variables: Vec<(FstSignalId, usize)> = Vec::new();
        for declaration in declarations {
            let declared = match *declaration {
                Declaration::Scope(ref name) => head.scope(name, "", FstScopeType::Module),
                Declaration::End => head.up_scope(),
                Declaration::Variable { kind, ref name, width, same_as } => {
                    let (bits, has_range) = (FstSignalType::bit_vec(width as u32), width > 1 && kind != Kind::Real);
                    let (value, kind) = match kind {
                        Kind::Wire => (bits, FstVarType::Wire),
                        Kind::Register => (bits, FstVarType::Reg),
                        Kind::Real => (FstSignalType::real(), FstVarType::Real),
                    };
                    let name = if has_range { format!("{name} [{}:0]", width - 1) } else { name.clone() };
                    let alias = same_as.map(|variable| variables[variable].0);
                    let id = head.var(name, value, kind, FstVarDirection::Implicit, alias);
                    id.map(|id| variables.extend(alias.is_none().then_some((id, width))))
                }
            };
            declared.map_err(io_error)?;
        }
        Ok(Self { writer: head.finish().map_err(io_error)?, variables, time: None, written: 0, failure: None })
    }

    fn begin_time(&mut self) -> Result<(), FstWriteError> {
        let Some(time) = self.time.take() else { return Ok(()) };
        // The crate can end a block only just before a new time.
        if self.writer.size() as u64 > self.written.clamp(BLOCK_BYTES.0, BLOCK_BYTES.1) {
            self.written += self.writer.size() as u64;
            self.writer.flush()?;
        }
        self.writer.time_change(time)
    }

    fn change(&mut self, variable: usize, value: &[u8]) {
        if self.failure.is_none() {
            let id = self.variables[variable].0;
            self.failure = self.begin_time().and_then(|()| self.writer.signal_change(id, value)).err();
        }
    }
}

impl Sink for Fst {
    fn time(&mut self, picoseconds: u64) -> io::Result<()> {
        self.time = Some(picoseconds);
        self.failure.take().map(io_error).map_or(Ok(()), Err)
    }

    fn number(&mut self, variable: usize, value: u64) {
        let digits = value.to_be_bytes().map(|byte| DIGITS[usize::from(byte)]);
        self.change(variable, &digits.as_flattened()[64 - self.variables[variable].1..]);
    }

    fn text(&mut self, variable: usize, text: &str) {
        self.change(variable, &spelled(text, self.variables[variable].1).collect::<Vec<_>>());
    }

    fn real(&mut self, variable: usize, value: f64) {
        self.change(variable, &value.to_le_bytes());
    }

    fn bytes(&self) -> u64 {
        self.written
    }

    fn end(mut self, picoseconds: u64) -> io::Result<OutputFile> {
        // The crate's table of times leaves out 0, and the reader of Surfer panics on an empty table.
        let picoseconds = picoseconds.max(1);
        self.time(picoseconds)?;
        self.writer.time_change(picoseconds).and_then(|()| self.writer.finish()).map_err(io_error)
    }
}
