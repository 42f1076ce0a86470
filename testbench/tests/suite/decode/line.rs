//! Lines to record, built from the format's description. Nothing here comes from the CAM or the testbench.

use crate::captures::with_fcs;

/// The times of a line's edges in nanoseconds. The first makes it active.
#[derive(Clone)]
pub struct Line {
    pub edges: Vec<f64>,
    pub now: f64,
    pub bit_ns: f64,
}

pub fn compact(from: u8, to: u8, payload: &[u8]) -> Vec<u8> {
    [&[0, from, 0, to, 0, 0, 0], payload].concat()
}

impl Line {
    pub fn new() -> Self {
        Self { edges: Vec::new(), now: 1000.0, bit_ns: 100.0 }
    }

    pub fn hold(mut self, is_active: bool, bits: f64) -> Self {
        if is_active != (self.edges.len() % 2 == 1) {
            self.edges.push(self.now);
        }
        self.now += bits * self.bit_ns;
        self
    }

    pub fn rest(self) -> Self {
        self.hold(false, 40.0)
    }

    pub fn bytes(self, bytes: &[u8]) -> Self {
        let bits = bytes.iter().flat_map(|byte| (0..8).map(move |place| byte >> place & 1 == 1));
        bits.fold(self, |line, bit| line.hold(!bit, 0.5).hold(bit, 0.5))
    }

    /// A preamble, `bytes` and an end marker.
    pub fn marked(self, bytes: &[u8]) -> Self {
        self.bytes(&[0x55, 0xD5]).bytes(bytes).hold(true, 1.0).rest()
    }

    pub fn compact(self, frame: &[u8]) -> Self {
        self.marked(&with_fcs(frame))
    }

    pub fn ethernet(self, frame: &[u8]) -> Self {
        self.bytes(&[0x55; 7]).bytes(&[0xD5]).bytes(&with_fcs(frame)).hold(true, 2.5).hold(false, 96.0)
    }

    /// Lengthens the active pulses, and moves each edge by up to `jitter_ns`.
    pub fn distorted(mut self, stretch_ns: f64, jitter_ns: f64) -> Self {
        for (edge, index) in self.edges.iter_mut().zip(0_u32..) {
            let draw = (f64::from(index) * f64::from(index) * 0.754_877).fract();
            *edge += f64::from(index % 2) * stretch_ns + (2.0 * draw - 1.0) * jitter_ns;
        }
        self
    }

    pub fn vcd(&self) -> String {
        let changes = self.edges.iter().zip(1..).map(|(ns, count)| format!("#{:.0} {}!\n", ns * 100.0, count % 2));
        let head = "$timescale 10 ps $end\n$scope module top $end\n$var wire 1 ! rx $end\n$upscope $end\n\
                    $enddefinitions $end\n#0 0!\n";
        format!("{head}{}#{:.0}\n", changes.collect::<String>(), self.now * 100.0)
    }

    /// The CSV file of a differential pair, which is at `volts` or their opposite while it is driven, and else at 0 V
    /// with some noise.
    pub fn pair(&self, volts: f64) -> String {
        let driven = self.edges[0] - self.bit_ns / 2.0..self.edges[self.edges.len() - 1];
        self.csv("time,volts\n", |number, s, single| {
            let signal = if driven.contains(&(s * 1e9)) { volts * (single - 1.65) / 1.55 } else { 0.0 };
            format!("{s:e},{:.3}", signal + 0.01 * ((number * number % 5) as f64 - 2.0))
        })
    }

    /// A sample every 10 ns, from 0.1 V to 3.2 V with edges of 24 ns, as a row that `row` makes of its number, its
    /// time in seconds and its volts.
    pub fn csv(&self, head: &str, row: impl Fn(usize, f64, f64) -> String) -> String {
        let rows = (0..self.now as usize / 10).map(|index| {
            let ns = 10.0 * index as f64;
            let passed = |edge: f64| ((ns - edge) / 24.0 + 0.5).clamp(0.0, 1.0);
            let level: f64 = self.edges.chunks(2).map(|pulse| passed(pulse[0]) - passed(pulse[1])).sum();
            row(index, ns * 1e-9, 0.1 + 3.1 * level) + "\n"
        });
        head.to_owned() + &rows.collect::<String>()
    }
}
