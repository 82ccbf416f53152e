//! Seeded corruption. `PROPTEST_CASES=100000` makes it a long search.

use proptest::prelude::*;
use proptest::sample::Index;

use super::*;

const PIECES: [&str; 24] = [
    "",
    "\n",
    " ",
    "-",
    "0",
    "1e308",
    "1e-320",
    "/",
    "=",
    "+",
    "(+M)",
    "M",
    "[",
    "}",
    "&",
    "<",
    "é",
    "\0",
    "END",
    "DUP",
    "PLOG/1 1 0 0/",
    "CHEB/2 2/",
    "FORD/H 0.5/",
    "REV/1 0 0/",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(4), cases: ProptestConfig::default().cases * 8, ..ProptestConfig::default() })]

    #[test]
    fn a_corrupt_file_is_refused_by_name_or_generates_code(
        format in 0..3_usize,
        edits in prop::collection::vec((any::<Index>(), prop_oneof![0..3_usize, 0..60_usize, Just(1 << 20)], 0..PIECES.len()), 1..3),
    ) {
        let name = FORMATS[format].0;
        let mut bytes = FORMATS[format].1.as_bytes().to_vec();
        for (at, removed, piece) in edits {
            let at = at.index(bytes.len() + 1);
            bytes.splice(at..bytes.len().min(at + removed), PIECES[piece].bytes());
        }
        match load(name, &bytes) {
            Ok(loaded) => prop_assert!(mech_codegen::generate(name, &loaded.mechanism).is_ok()),
            Err(error) => prop_assert!(error.to_string().contains(name), "{}", error),
        }
    }
}
