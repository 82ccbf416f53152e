include!(concat!(env!("OUT_DIR"), "/mechanisms.rs"));
