//! RAMs and ROMs. Their words are ordinary numbers, and a step pays only for the lanes that use a port.

use csma_cam::hdl::netlist::{self, Contents};

use super::model::{IN_USE, MemorySlots, PortSlots};
use super::numbers::Numbers;
use crate::engine::layout::lanes_of;

/// Bits in a stored piece of a word.
const PIECE_BITS: usize = 16;
/// A cache line between the RAMs of two lanes, so that equal addresses do not all meet in one set of the cache.
const PADDING_PIECES: usize = 32;
/// With so many of a word's lanes at a port, it pays to convert all 64 at once.
const CROWD: u32 = 6;

/// Lanes of a block that a port serves in one go.
enum Users {
    Lane(usize),
    Crowd { word: usize, bits: u64 },
}

pub(super) struct Memory {
    slots: MemorySlots,
    /// The system supplies the pages of this as they are first written.
    pieces: Vec<u16>,
    pieces_per_word: usize,
    /// 0 for a ROM, which the lanes share.
    pieces_per_lane: usize,
}

fn pieces_per_lane(ram: &netlist::Memory) -> usize {
    (ram.width.div_ceil(PIECE_BITS) << ram.address_bits) + PADDING_PIECES
}

/// What a RAM takes in each lane.
pub(super) fn bytes_per_lane(ram: &netlist::Memory) -> usize {
    pieces_per_lane(ram) * size_of::<u16>()
}

impl Memory {
    pub fn new(memory: &netlist::Memory, slots: MemorySlots, lanes: usize) -> Self {
        let pieces_per_word = memory.width.div_ceil(PIECE_BITS);
        let split = |&word: &u64| (0..pieces_per_word).map(move |piece| (word >> (piece * PIECE_BITS)) as u16);
        let (pieces, pieces_per_lane) = match &memory.contents {
            Contents::Rom(words) => (words.iter().flat_map(split).collect(), 0),
            Contents::Ram { .. } => {
                let pieces_per_lane = pieces_per_lane(memory);
                (vec![0; lanes * pieces_per_lane], pieces_per_lane)
            }
        };
        Self { slots, pieces, pieces_per_word, pieces_per_lane }
    }

    /// Empties one lane's RAM. A ROM keeps its words.
    pub fn clear(&mut self, lane: usize) {
        self.pieces[lane * self.pieces_per_lane..][..self.pieces_per_lane].fill(0);
    }

    /// Serves those ports of one block whose `flags` are set, the read first. Returns whether a word was written.
    #[inline]
    pub fn serve<const W: usize>(&mut self, state: &mut [[u64; W]], first_lane: usize, flags: u32) -> bool {
        if let Some(lanes) = take_enables(&self.slots.read, state, flags) {
            self.read(state, first_lane, lanes);
        }
        let writers = self.slots.write.as_ref().and_then(|port| take_enables(port, state, flags));
        writers.inspect(|&lanes| self.write(state, first_lane, lanes)).is_some()
    }

    /// Lanes that read a ROM together mostly do so at a few addresses, so each address is served once for all of them.
    fn read_rom<const W: usize>(&self, state: &mut [[u64; W]], mut left: [u64; W]) {
        let port = &self.slots.read;
        while let Some(word) = left.iter().position(|&bits| bits != 0) {
            let address = get(&state[port.address.clone()], 64 * word + left[word].trailing_zeros() as usize);
            let mut alike = left;
            for (bit, plane) in state[port.address.clone()].iter().enumerate() {
                let zeros = (address >> bit & 1).wrapping_sub(1);
                alike = std::array::from_fn(|word| alike[word] & (plane[word] ^ zeros));
            }
            let pieces = &self.pieces[self.start(0, address)..];
            for (bit, plane) in state[port.data.clone()].iter_mut().enumerate() {
                let ones = u64::from(pieces[bit / PIECE_BITS] >> (bit % PIECE_BITS) & 1).wrapping_neg();
                *plane = std::array::from_fn(|word| plane[word] & !alike[word] | ones & alike[word]);
            }
            left = std::array::from_fn(|word| left[word] & !alike[word]);
        }
    }

    #[inline(never)]
    fn read<const W: usize>(&self, state: &mut [[u64; W]], first_lane: usize, lanes: [u64; W]) {
        if self.slots.write.is_none() {
            return self.read_rom(state, lanes);
        }
        let port = &self.slots.read;
        for_users(lanes, |users| match users {
            Users::Crowd { word, bits } => self.read_crowd(state, first_lane + 64 * word, word, bits),
            Users::Lane(lane) => {
                let start = self.start(first_lane + lane, get(&state[port.address.clone()], lane));
                for (planes, &piece) in state[port.data.clone()].chunks_mut(PIECE_BITS).zip(&self.pieces[start..]) {
                    set(planes, lane, piece.into());
                }
            }
        });
    }

    #[inline(never)]
    fn write<const W: usize>(&mut self, state: &[[u64; W]], first_lane: usize, lanes: [u64; W]) {
        let Some(port) = self.slots.write.clone() else { return };
        for_users(lanes, |users| match users {
            Users::Crowd { word, bits } => self.write_crowd(&port, state, first_lane + 64 * word, word, bits),
            Users::Lane(lane) => {
                let start = self.start(first_lane + lane, get(&state[port.address.clone()], lane));
                for (planes, piece) in state[port.data.clone()].chunks(PIECE_BITS).zip(&mut self.pieces[start..]) {
                    *piece = get(planes, lane) as u16;
                }
            }
        });
    }

    /// Reads for the lanes `bits` of one word of the planes, which begins at `first_lane`.
    #[inline(never)]
    fn read_crowd<const W: usize>(&self, state: &mut [[u64; W]], first_lane: usize, word: usize, bits: u64) {
        let port = &self.slots.read;
        let addresses = Numbers::of_planes(&state[port.address.clone()], word);
        for (piece, planes) in state[port.data.clone()].chunks_mut(PIECE_BITS).enumerate() {
            let mut numbers = Numbers::default();
            for lane in lanes_of(0, bits) {
                numbers[lane] = self.pieces[self.start(first_lane + lane, addresses[lane].into()) + piece];
            }
            for (plane, read) in planes.iter_mut().zip(numbers.planes()) {
                plane[word] = plane[word] & !bits | read;
            }
        }
    }

    #[inline(never)]
    fn write_crowd<const W: usize>(
        &mut self,
        port: &PortSlots,
        state: &[[u64; W]],
        first_lane: usize,
        word: usize,
        bits: u64,
    ) {
        let addresses = Numbers::of_planes(&state[port.address.clone()], word);
        for (piece, planes) in state[port.data.clone()].chunks(PIECE_BITS).enumerate() {
            let numbers = Numbers::of_planes(planes, word);
            for lane in lanes_of(0, bits) {
                let start = self.start(first_lane + lane, addresses[lane].into());
                self.pieces[start + piece] = numbers[lane];
            }
        }
    }

    fn start(&self, lane: usize, address: u64) -> usize {
        lane * self.pieces_per_lane + address as usize * self.pieces_per_word
    }
}

/// The lanes that use a port in this step, if there are any.
#[inline]
fn take_enables<const W: usize>(port: &PortSlots, state: &mut [[u64; W]], flags: u32) -> Option<[u64; W]> {
    if flags & port.flag == 0 {
        return None;
    }
    let enables = std::mem::replace(&mut state[port.enable], [0; W]);
    let lanes: [u64; W] = std::array::from_fn(|word| enables[word] & state[IN_USE][word]);
    (lanes.iter().fold(0, |any, word| any | word) != 0).then_some(lanes)
}

/// Calls `serve` for the lanes of each word that is a crowd, and for each lane of the other words.
#[inline(always)]
fn for_users<const W: usize>(lanes: [u64; W], mut serve: impl FnMut(Users)) {
    for (word, bits) in lanes.into_iter().enumerate().filter(|&(_, bits)| bits != 0) {
        if bits.count_ones() >= CROWD {
            serve(Users::Crowd { word, bits });
        } else {
            lanes_of(word, bits).for_each(|lane| serve(Users::Lane(lane)));
        }
    }
}

/// The number that `slots` hold in one lane of their block.
pub(super) fn get<const W: usize>(slots: &[[u64; W]], lane: usize) -> u64 {
    slots.iter().rev().fold(0, |value, slot| value << 1 | slot[lane / 64 % W] >> (lane % 64) & 1)
}

/// Puts the low bits of `value` into one lane of `slots`.
pub(super) fn set<const W: usize>(slots: &mut [[u64; W]], lane: usize, mut value: u64) {
    for slot in slots {
        let word = &mut slot[lane / 64 % W];
        *word = *word & !(1 << (lane % 64)) | (value & 1) << (lane % 64);
        value >>= 1;
    }
}
