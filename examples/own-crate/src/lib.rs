//! Defines `COMPILED`, the code that `build.rs` generated.

include!(concat!(env!("OUT_DIR"), "/mechanisms.rs"));
