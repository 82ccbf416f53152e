use std::env::var_os;

fn main() -> std::io::Result<()> {
    let defaults = var_os("CARGO_FEATURE_BUNDLED").map(|_| {
        [
            "h2_oconaire",
            "two_species",
            "helium_nitrogen",
            "fickett_wood",
            "fickett_wood#pulsating",
            "textbook_gas",
        ]
    });
    println!("cargo::rerun-if-env-changed=IGNIDG_KERNELS_ONLY");
    // Cargo misses a file that was replaced by an older one, so the command that `run` prints sets this.
    println!("cargo::rerun-if-env-changed=IGNIDG_FINGERPRINT");
    mech_codegen::Builder::new()
        .library("mechanisms")
        .mechanisms(defaults.into_iter().flatten())
        .overridden_by("IGNIDG_MECHANISMS")
        .kernels_only(var_os("IGNIDG_KERNELS_ONLY").is_some_and(|value| value == "1"))
        .build();
    mech_codegen::pack_sources()
}
