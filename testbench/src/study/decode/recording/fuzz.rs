//! Damaged recordings: the reader ends with edges in order or with an error, and never panics.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::{Probe, Recording};

const FILES: [&[u8]; 7] = [
    include_bytes!("../../../../tests/recordings/sigrok.sr"),
    b"; Channels (2/8): 0, 1\n; Samplerate: 24 MHz\nTime,0,1\n41,0,0\n82,1,0\n123,0,0\n164,1,0\n",
    b"Sample in Buffer,TRIGGER,bus[1:0]\nRadix - UNSIGNED,UNSIGNED,HEX\n0,1,0\n1,0,2\n2,0,0\n3,0,2\n",
    b"Time [s],Data[Hex]\n2024-03-12T10:11:12.0Z,0x0\n2024-03-12T10:11:12.5Z,0x1\n2024-03-12T10:11:13.0Z,0x0\n",
    b"XInc:,5E-08\nXOrg:,-1E-04\nData:,\n0.1\ninf\n0.2\n-inf\n3\n",
    b",t,v\n0,0.1,0\n1,0.2,3\n2,0.3,0.1\n3,0.4,3\n",
    b"$timescale 1 ns $end $var wire 1 ! a $end $enddefinitions $end\n#0 z!\n#5 0!\n#9 bH !\n#20 L!\n",
];

proptest! {
    // PROPTEST_CASES raises the count for a longer search.
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_recording_is_read_or_refused(
        file in proptest::sample::select(&FILES[..]),
        edits in proptest::collection::vec(
            (any::<Index>(), prop_oneof![proptest::sample::select(&b"0019,.:-e\n x["[..]), any::<u8>()]),
            0..5,
        ),
        end in proptest::option::weighted(0.2, any::<Index>()),
        sample_rate in proptest::option::of(Just(24e6)),
    ) {
        let mut bytes = file.to_vec();
        for (place, byte) in edits {
            *place.get_mut(&mut bytes) = byte;
        }
        bytes.truncate(end.map_or(bytes.len(), |end| end.index(bytes.len())));
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &bytes).unwrap();

        match Recording::open(file.path(), &Probe { sample_rate, ..Probe::default() }) {
            Err(error) => prop_assert!(error.to_string().starts_with("cannot "), "{error}"),
            Ok(recording) => {
                for edges in recording.first_edges(&recording.readings(), 100).unwrap() {
                    let is_in_order = edges.windows(2).all(|pair| pair[1] - pair[0] > -1e-9);
                    prop_assert!(edges.len().is_multiple_of(2) && is_in_order, "{edges:?}");
                }
            }
        }
    }
}
