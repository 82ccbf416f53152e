//! The mechanisms and cases that the binary carries, so that it runs them outside the source folder.

macro_rules! by_name {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../", $folder, "/", $name, ".yaml")))),*]
    };
}

pub(crate) const MECHANISMS: &[(&str, &str)] =
    by_name!("mechanisms": "h2_oconaire", "gri30", "two_species", "helium_nitrogen");

/// The first line of each is a comment that describes it.
pub(crate) const CASES: &[(&str, &str)] = by_name!("cases":
    "lean_flame",
    "paper_flame",
    "hydrogen_ignition",
    "methane_ignition",
    "interface_constant_temperature",
    "interface_sine_temperature",
    "interface_temperature_jump",
    "thermal_bubble",
    "helium_shock_tube",
    "reactive_shock_tube",
    "detonation",
    "cellular_detonation",
    "shock_bubble",
    "channel_flame",
    "taylor_green",
);

/// Cantera's solution of the paper's flame, written by `tests/reference/make_references.py`.
pub(crate) const CANTERA_FLAME: &[u8] = include_bytes!("../cases/cantera_lean_flame.csv");

/// The files that bundled cases refer to.
pub(crate) const ATTACHMENTS: &[(&str, &[u8])] = &[
    ("flame_channel.msh", include_bytes!("../cases/flame_channel.msh")),
    ("cantera_lean_flame.csv", CANTERA_FLAME),
];

pub(crate) fn case(name: &str) -> Option<&'static str> {
    CASES.iter().find(|case| case.0.eq_ignore_ascii_case(&name.replace('-', "_"))).map(|case| case.1)
}
