//! The CRC register against the `crc` crate.

use bitvec::prelude::*;
use csma_cam::frame::Crc32;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::waveform::{FCS, with_fcs};
use crate::{seeded, tick};

fn after(bits: &BitSlice<u8>, pause: usize) -> Crc32 {
    let mut block = Crc32::new();
    block.shift.next = true;
    block.restart.next = true;
    tick!(block);
    block.restart.next = false;
    for (place, bit) in bits.iter().by_vals().enumerate() {
        block.value.next = bit;
        block.shift.next = place != pause;
        tick!(block);
        if place == pause {
            block.shift.next = true;
            tick!(block);
        }
    }
    block
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_register_is_the_complement_of_the_fcs(bytes in vec(any::<u8>(), 0..64), pause in 0..512_usize) {
        prop_assert_eq!(!after(bytes.view_bits(), pause).remainder.val().to_u32(), FCS.checksum(&bytes));
    }

    #[test]
    fn a_frame_is_good_until_one_bit_flips(bytes in vec(any::<u8>(), 1..32), flip in any::<prop::sample::Index>()) {
        let mut bits = BitVec::<u8>::from_vec(with_fcs(&bytes));
        prop_assert!(after(&bits, 0).good.val());
        let place = flip.index(bits.len());
        let flipped = !bits[place];
        bits.set(place, flipped);
        prop_assert!(!after(&bits, 0).good.val());
    }
}
