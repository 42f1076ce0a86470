//! Writes a script for `bench.v`, runs it in Icarus, and reads what the hosts saw.

use std::fmt::Write;
use std::fs;

use csma_cam::Service;
use csma_cam_testbench::tool::Tool;

use crate::builds::design;
use crate::releases::Release;
use crate::repository;

/// The wire of every stored build.
const WIRE: &str = "wire.stations=4 wire.delay=200ns";
pub const BROADCAST: u64 = u64::MAX;

/// A file in a release's folder `verilog`, and the options that it was generated with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Build {
    name: &'static str,
    keys: &'static str,
    release: Release,
    /// Options that only the present stations have.
    added_keys: &'static str,
}

impl Build {
    pub const PLAIN: Self = Self::new("plain", "policy=log-q cam.buffer_bytes=64");
    pub const ACKED: Self = Self::new("acked", "policy=log-q cam.ack=frame cam.buffer_bytes=64");
    pub const DP: Self = Self::new("dp", "policy=dp cam.buffer_bytes=64");
    pub const ETHERNET: Self = Self::new("ethernet", "policy=ethernet cam.buffer_bytes=256");
    /// A planted break: the present stations wait for ACKs that the released ones never send.
    pub const MISMATCHED: Self = Self::new("plain", "policy=log-q cam.ack=frame cam.attempts=1 cam.buffer_bytes=64");

    const fn new(name: &'static str, keys: &'static str) -> Self {
        Self { name, keys, release: Release::V0_2, added_keys: "" }
    }

    /// The same build, with the released stations from `release` in place of the latest.
    pub fn of(self, release: Release) -> Self {
        Self { release, ..self }
    }

    /// The same build, whose present stations have these options too.
    pub fn adding(self, added_keys: &'static str) -> Self {
        Self { added_keys, ..self }
    }

    fn has_ethernet_frames(self) -> bool {
        self.name == Self::ETHERNET.name
    }
}

/// Whose Verilog a station runs, and its address.
#[derive(Clone, Copy, Debug)]
pub enum Station {
    Released(u64),
    Present(u64),
}

impl Station {
    pub fn address(self) -> u64 {
        let (Self::Released(address) | Self::Present(address)) = self;
        address
    }
}

/// What a host saw, in order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Host {
    pub statuses: Vec<u8>,
    /// The source and the payload, without the pad of an Ethernet frame.
    pub frames: Vec<(u64, Vec<u8>)>,
}

/// Steps that run one after the other. Stations count from 1, in the order given.
pub struct Script {
    build: Build,
    stations: Vec<Station>,
    steps: String,
}

#[allow(dead_code, reason = "a test takes the faults that it needs")]
impl Script {
    pub fn new(build: Build, stations: &[Station]) -> Self {
        Self { build, stations: stations.to_vec(), steps: "#1000;\n".into() }
    }

    /// Any statement of Verilog. Station 2 is `station_2`, and its own signal is `driven[2]`.
    pub fn step(&mut self, statement: &str) -> &mut Self {
        writeln!(self.steps, "{statement}").unwrap();
        self
    }

    /// Queues a frame at the host of station `from`, in no time.
    pub fn send(&mut self, from: usize, destination: u64, payload: &[u8]) -> &mut Self {
        self.send_with(from, destination, payload, Service::default())
    }

    /// The same with a service, if that station takes one.
    pub fn send_with(&mut self, from: usize, destination: u64, payload: &[u8], service: Service) -> &mut Self {
        let has_service =
            self.build.added_keys.contains("frame_service") && matches!(self.stations[from - 1], Station::Present(_));
        let service = service.bytes();
        let header = if self.build.has_ethernet_frames() {
            let (source, length) = (self.stations[from - 1].address(), payload.len() as u16);
            [&destination.to_be_bytes()[2..], &source.to_be_bytes()[2..], &length.to_be_bytes()].concat()
        } else {
            destination.to_be_bytes()[6..].to_vec()
        };
        let bytes = [if has_service { &service[..] } else { &[] }, &header, payload].concat();
        for (byte, place) in bytes.iter().zip(1..) {
            self.step(&format!("station_{from}.put({byte}, {});", u8::from(place == bytes.len())));
        }
        self
    }

    pub fn wait_bits(&mut self, bits: u64) -> &mut Self {
        self.step(&format!("#{};", bits * 100))
    }

    /// Waits until `station` next drives the line.
    pub fn await_signal(&mut self, station: usize) -> &mut Self {
        self.step(&format!("wait (driven[{station}]);"))
    }

    /// Waits until every frame has its status, and the hosts have had time to read.
    pub fn settle(&mut self) -> &mut Self {
        let counts: Vec<String> = (1..=self.stations.len()).map(|n| format!("station_{n}.unanswered")).collect();
        self.step(&format!("wait ({} == 0);", counts.join(" + "))).wait_bits(40)
    }

    /// Inverts what `station` hears for one bit time.
    pub fn bit_error(&mut self, station: usize) -> &mut Self {
        self.step(&format!("station_{station}.inverted = 1; #100 station_{station}.inverted = 0;"))
    }

    pub fn reset(&mut self, station: usize) -> &mut Self {
        self.step(&format!("station_{station}.reset;"))
    }

    /// Stops the clock of `station` and takes it off the wire, or puts it back with a reset. For a loss of power,
    /// give two stations one address, stop the second at the start, and later stop the first and start the second.
    pub fn run_station(&mut self, station: usize, running: bool) -> &mut Self {
        self.step(&format!("station_{station}.rst = 1; station_{station}.running = {};", u8::from(running)))
    }

    /// Runs the steps, which must end within 5 ms.
    pub fn run(&self) -> Vec<Host> {
        let folder = tempfile::tempdir().unwrap();
        let present =
            design(&format!("{WIRE} {} {}", self.build.keys, self.build.added_keys)).verilog("present").unwrap();
        fs::write(folder.path().join("present.v"), present).unwrap();
        fs::write(folder.path().join("script.vh"), self.verilog()).unwrap();
        let name = format!("released_{}", self.build.name);
        let flags = [format!("-DRELEASED_CAM={name}"), format!("-DSTATIONS={}", self.stations.len())];
        let released = self.build.release.path(&format!("verilog/{name}.v"));
        let sources = [repository("testbench/tests/tools/mixed_wire/bench.v"), released];
        let sources = sources.map(|path| path.display().to_string());
        let arguments = ["-g2005", "-o", "bench.vvp"].map(String::from).into_iter().chain(flags).chain(sources);
        Tool::IVERILOG.run(folder.path(), arguments.chain(["present.v".into()])).unwrap();
        self.hosts(&Tool::VVP.run(folder.path(), ["-n", "bench.vvp"]).unwrap())
    }

    fn verilog(&self) -> String {
        let bits = if self.build.has_ethernet_frames() { 48 } else { 16 };
        let mut text = String::new();
        for (station, n) in self.stations.iter().zip(1..) {
            let (released, address) = (u8::from(matches!(station, Station::Released(_))), station.address());
            // Neighbours' clocks are 320 ppm apart.
            let half_period = 6.245 + 0.002 * f64::from(n);
            let parameters = format!("{n}, {released}, {bits}, {bits}'d{address}, {half_period:.3}");
            let line = format!("driven[{n}] || |(far & ~(1 << {}))", n - 1);
            writeln!(text, "station #({parameters}) station_{n} (driven[{n}], {line});").unwrap();
        }
        text + &format!("initial #5000000 $finish;\ninitial begin\n{}$display(\"done\");\n$finish;\nend\n", self.steps)
    }

    fn hosts(&self, log: &str) -> Vec<Host> {
        assert!(log.lines().any(|line| line == "done"), "the script did not end:\n{log}");
        let mut hosts = vec![Host::default(); self.stations.len()];
        let number = |bytes: &[u8]| bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte));
        for (event, rest) in log.lines().take_while(|&line| line != "done").filter_map(|line| line.split_once(' ')) {
            let values: Vec<u8> = rest.split(' ').map(|value| value.parse().expect(log)).collect();
            let (host, bytes) = (&mut hosts[usize::from(values[0]) - 1], &values[1..]);
            match event {
                "status" => host.statuses.push(bytes[0]),
                _ if self.build.has_ethernet_frames() => {
                    host.frames.push((number(&bytes[6..12]), bytes[14..][..number(&bytes[12..14]) as usize].to_vec()));
                }
                _ => host.frames.push((number(&bytes[..2]), bytes[2..].to_vec())),
            }
        }
        hosts
    }
}
