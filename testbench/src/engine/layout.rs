//! Where each port lies among an engine's planes.

use std::ops::Range;

use csma_cam::hdl::Port;

use super::EngineError;

/// Where each port of a circuit lies among the input planes or the output planes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    lanes: usize,
    words: usize,
    inputs: Vec<(&'static str, Pins)>,
    outputs: Vec<(&'static str, Pins)>,
}

impl Layout {
    /// Lays out `ports`, after `rst`, in planes just wide enough for `lanes`.
    pub fn new(ports: &[Port], lanes: usize) -> Self {
        Self::padded(ports, lanes, 1)
    }

    /// As [`Self::new`], with the words of a plane rounded up to a multiple of `vector_words`.
    pub(crate) fn padded(ports: &[Port], lanes: usize, vector_words: usize) -> Self {
        let words = lanes.max(1).div_ceil(64).next_multiple_of(vector_words);
        let mut layout = Self { lanes, words, inputs: Vec::new(), outputs: Vec::new() };
        for port in [&Port::input("rst", 1)].into_iter().chain(ports) {
            let side = if port.is_input { &mut layout.inputs } else { &mut layout.outputs };
            let offset = end(side);
            side.push((port.name, Pins { offset, width: port.width, words }));
        }
        layout
    }

    /// Copies of the circuit.
    pub fn lanes(&self) -> usize {
        self.lanes
    }

    /// Words in a plane.
    pub fn words(&self) -> usize {
        self.words
    }

    /// The synchronous reset: the first input.
    pub fn reset(&self) -> Pins {
        self.inputs[0].1
    }

    /// The input called `name`, if this build has it.
    pub fn input(&self, name: &str) -> Option<Pins> {
        find(&self.inputs, name)
    }

    /// The output called `name`, if this build has it.
    pub fn output(&self, name: &str) -> Option<Pins> {
        find(&self.outputs, name)
    }

    /// Every input by name, `rst` first.
    pub fn inputs(&self) -> &[(&'static str, Pins)] {
        &self.inputs
    }

    /// Every output by name.
    pub fn outputs(&self) -> &[(&'static str, Pins)] {
        &self.outputs
    }

    /// Words in all the input planes together.
    pub fn input_words(&self) -> usize {
        end(&self.inputs)
    }

    /// Words in all the output planes together.
    pub fn output_words(&self) -> usize {
        end(&self.outputs)
    }

    pub(crate) fn check_lane(&self, lane: usize) -> Result<(), EngineError> {
        if lane < self.lanes { Ok(()) } else { Err(EngineError::NoSuchLane { lane, lanes: self.lanes }) }
    }
}

fn find(side: &[(&str, Pins)], name: &str) -> Option<Pins> {
    side.iter().find(|(known, _)| *known == name).map(|&(_, pins)| pins)
}

fn end(side: &[(&str, Pins)]) -> usize {
    side.last().map_or(0, |(_, pins)| pins.offset + pins.width * pins.words)
}

/// The planes of one port. Its methods take all the input planes, or all the output planes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pins {
    offset: usize,
    width: usize,
    words: usize,
}

impl Pins {
    /// Bits in the port.
    #[inline]
    pub fn width(self) -> usize {
        self.width
    }

    /// The index of the first word of bit 0's plane.
    #[inline]
    pub fn offset(self) -> usize {
        self.offset
    }

    /// The words of the plane of one bit: `outputs[pins.plane(0)]`.
    #[inline]
    pub fn plane(self, bit: usize) -> Range<usize> {
        let start = self.offset + bit * self.words;
        start..start + self.words
    }

    /// The port's value in one lane.
    #[inline]
    pub fn get(self, planes: &[u64], lane: usize) -> u64 {
        let first = self.offset + lane / 64;
        (0..self.width).fold(0, |value, bit| value | (planes[first + bit * self.words] >> (lane % 64) & 1) << bit)
    }

    /// Sets the port in one lane to the low bits of `value`.
    #[inline]
    pub fn set(self, planes: &mut [u64], lane: usize, value: u64) {
        let first = self.offset + lane / 64;
        for bit in 0..self.width {
            let word = &mut planes[first + bit * self.words];
            *word = *word & !(1 << (lane % 64)) | (value >> bit & 1) << (lane % 64);
        }
    }
}

/// The lanes that are set in `bits`, the word number `word` of a plane, in rising order.
#[inline]
pub(crate) fn lanes_of(word: usize, mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| word * 64 + bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}
