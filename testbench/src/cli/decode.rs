//! `csma decode`

use std::path::PathBuf;

use clap::Arg;

use super::args::ScenarioArgs;
use crate::engine::EngineKind;
use crate::render::trace::{TraceArgs, Traces};
use crate::study::decode::{Listing, Probe, Recording, decode, text};
use crate::system::{Error, Result, output};

/// Play a recording from a logic analyser or an oscilloscope through the CAM's receiver
#[derive(clap::Args)]
#[command(mut_args = for_a_recording, after_help = "The scenario gives the receiver's bit rate, clocks a bit and frame format.

Examples:
  csma decode capture.vcd --channel D0 --invert --set cam.bit_rate=1Mbit/s
  csma decode scope.csv net.toml --threshold 1.65 --pcap frames.pcap --vcd receiver.vcd")]
pub(super) struct Args {
    /// A CSV or VCD file, which may be gzipped, or a session of sigrok (.sr)
    #[arg(value_name = "FILE")]
    recording: PathBuf,
    /// Print the frames and the signals as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    scenario: ScenarioArgs,
    #[command(flatten)]
    probe: Probe,
    #[command(flatten)]
    traces: TraceArgs,
}

/// Fits the flags for the files of a run to one station that only listens.
fn for_a_recording(arg: Arg) -> Arg {
    match arg.get_id().as_str() {
        "pcap" => {
            arg.help("Write each good frame, with its FCS, for Wireshark; for compact frames also a .lua dissector")
        }
        "vcd_signals" => arg
            .help("Signals in the waveforms: names, patterns with *, or clk, ports, registers, all")
            .default_value("line_rx,mac.phy.*,mac.rx.deframer.*,mac.rx.intact,stat_*"),
        "vcd_from" => arg.help("When the waveforms begin, counted from the start of the recording").default_value("0s"),
        "vcd_to" => arg.help("When they end").default_value("end"),
        "html" | "frames_csv" | "vcd_stations" | "vcd_trigger" | "vcd_around" => {
            arg.hide(true).value_parser(|_: &str| Err::<String, _>("only `csma sim` takes this flag"))
        }
        _ => arg,
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let draft = args.scenario.draft()?;
    args.scenario.warn_of_run_flags("decode");
    let mut scenario = draft.scenario()?;
    let design = scenario.design()?;
    if scenario.has_hub() {
        return Err(Error::key("cam.phy", "a recording is of a Manchester line; use \"manchester\""));
    }
    args.traces.check_paths(args.scenario.scenario.iter().chain([&args.recording]).map(PathBuf::as_path))?;
    let recording = Recording::open(&args.recording, &args.probe)?;
    // The CAM is built for the whole network, and the files show the one that listens.
    (scenario.wire.stations, scenario.groups) = (1, Vec::new());
    let mut traces = Traces::create(&args.traces, &scenario, &design, EngineKind::Sliced)?;

    // If the text cannot be printed, the files are still written.
    let mut printed = Ok(());
    let mut print = |text: String| {
        printed = printed.clone().and_then(|()| output::print(text));
        if printed == Err(Error::Closed) { Err(Error::Closed) } else { Ok(()) }
    };
    if !args.json {
        print(text::heading(&recording.extent))?;
    }
    let mut listing = Listing::default();
    let summary = decode(&recording, &draft, &mut traces, &mut |signal| {
        if !args.json {
            return print(text::describe(&signal, design.parameters().frame));
        }
        listing.add(signal);
        Ok(())
    })?;
    let mut failures = traces.finish()?;
    failures.defer(printed.and_then(|()| match args.json {
        true => output::print_json(&listing.json(&recording.extent, &summary)),
        false => output::print(format_args!("\n{summary}")),
    }))?;
    recording.doubt.iter().for_each(output::warn);
    failures.and(Ok(()))
}
