//! The samples of a sigrok session, the `.sr` file of PulseView: a zip archive of settings and raw samples.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read};

use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, FileReader, RECOMMENDED_BUFFER_SIZE, ZipArchive, ZipArchiveEntryWayfinder};

use super::lines::refusal;
use super::quantity::quantity;
use super::{Sample, Shape, Sink};
use crate::system::input::Input;
use crate::system::{Error, Result};

const LONGEST_METADATA_BYTES: u64 = 1 << 20;
/// Of one sample of all logic channels.
const LONGEST_SAMPLE_BYTES: usize = 64;

pub(super) fn is_zip(input: &Input) -> bool {
    let mut start = [0; 4];
    input.file().and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == *b"PK\x03\x04"
}

type Member = (ZipArchiveEntryWayfinder, CompressionMethod);

struct Session<'a> {
    input: &'a Input,
    archive: ZipArchive<FileReader>,
    members: BTreeMap<String, Member>,
}

/// `sample_rate` is the user's, which wins over the file's.
pub(super) fn scan(input: &Input, sample_rate: Option<f64>, sink: Sink) -> Result<Shape> {
    let refuse = |reason: &str| refusal(input.path(), reason);
    let session = Session::open(input).ok().filter(|session| session.members.contains_key("metadata"));
    let session = session
        .ok_or_else(|| refuse("it is not text, nor a whole session of sigrok; export the recording as CSV or VCD"))?;
    let mut metadata = Vec::new();
    let read = session.read(session.members["metadata"]);
    read.and_then(|file| file.take(LONGEST_METADATA_BYTES).read_to_end(&mut metadata))
        .map_err(|cause| session.damaged(cause))?;
    let metadata = String::from_utf8_lossy(&metadata);
    let settings: BTreeMap<&str, &str> = metadata
        .lines()
        .filter_map(|line| line.split_once('='))
        .map(|(key, value)| (key.trim(), value.trim()))
        .collect();
    let rate = sample_rate.or_else(|| quantity(settings.get("samplerate")?)).filter(|&rate| rate >= 1.0);
    let rate = rate.ok_or_else(|| refuse("it states no sample rate; pass --sample-rate"))?;
    // The channels that were switched on, by their numbers from 1.
    let named = |kind: &str| -> BTreeMap<usize, &str> {
        settings.iter().filter_map(|(key, name)| Some((key.strip_prefix(kind)?.parse().ok()?, *name))).collect()
    };
    let (logic, analog) = (named("probe"), named("analog"));

    let mut count = 0;
    if let Some(stem) = settings.get("capturefile").filter(|_| !logic.is_empty()) {
        let bytes = settings.get("unitsize").and_then(|bytes| bytes.parse().ok());
        let fits = |bytes: &usize| *bytes <= LONGEST_SAMPLE_BYTES && logic.keys().all(|n| (1..=8 * bytes).contains(n));
        let bytes = bytes.filter(fits).ok_or_else(|| session.damaged("`unitsize` does not fit the channels"))?;
        let mut last = Vec::new();
        count = session.each_sample(stem, bytes, |number, sample| {
            if sample == last {
                return Ok(());
            }
            last = sample.to_vec();
            logic.keys().map(|probe| probe - 1).enumerate().try_for_each(|(channel, bit)| {
                sink(Sample { time_s: number as f64 / rate, channel, value: (sample[bit / 8] >> (bit % 8) & 1).into() })
            })
        })?;
    }
    for (probe, channel) in analog.keys().zip(logic.len()..) {
        count = count.max(session.each_sample(&format!("analog-1-{probe}"), 4, |number, sample| {
            let value = f32::from_le_bytes(std::array::from_fn(|index| sample[index])).into();
            if f64::is_nan(value) { Ok(()) } else { sink(Sample { time_s: number as f64 / rate, channel, value }) }
        })?);
    }
    if count == 0 {
        return Err(refuse("the session holds no samples"));
    }
    let channels = logic.values().chain(analog.values()).map(|&name| name.into()).collect();
    Ok(Shape { channels, end_s: count as f64 / rate, is_stepped: false, step_s: Some(rate.recip()) })
}

impl<'a> Session<'a> {
    fn open(input: &'a Input) -> Result<Self, rawzip::Error> {
        let (mut buffer, mut members) = (vec![0; RECOMMENDED_BUFFER_SIZE], BTreeMap::new());
        let archive = ZipArchive::from_file(input.file()?.into_inner(), &mut buffer)?;
        let mut entries = archive.entries(&mut buffer);
        while let Some(entry) = entries.next_entry()? {
            let name = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
            members.insert(name, (entry.wayfinder(), entry.compression_method()));
        }
        Ok(Self { input, archive, members })
    }

    fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        refusal(self.input.path(), format_args!("the session is damaged ({cause}); save it again"))
    }

    fn read(&self, (place, method): Member) -> io::Result<impl BufRead> {
        let entry = self.archive.get_entry(place).map_err(io::Error::other)?;
        let bytes: Box<dyn Read> = match method {
            CompressionMethod::STORE => Box::new(entry.reader()),
            _ => Box::new(DeflateDecoder::new(entry.reader())),
        };
        Ok(BufReader::new(entry.verifying_reader(bytes)))
    }

    /// The samples of `bytes` bytes lie in the member `stem`, or in `stem-1`, `stem-2` and so on. Returns their count.
    fn each_sample(&self, stem: &str, bytes: usize, mut take: impl FnMut(u64, &[u8]) -> Result<()>) -> Result<u64> {
        let chunks = (1..).map_while(|number| self.members.get(&format!("{stem}-{number}")));
        let (mut sample, mut count) = (vec![0; bytes], 0);
        for &member in self.members.get(stem).into_iter().chain(chunks) {
            let mut chunk = self.read(member).map_err(|cause| self.damaged(cause))?;
            while !chunk.fill_buf().map_err(|cause| self.damaged(cause))?.is_empty() {
                chunk.read_exact(&mut sample).map_err(|cause| self.damaged(cause))?;
                take(count, &sample)?;
                count += 1;
            }
        }
        Ok(count)
    }
}
