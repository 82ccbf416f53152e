//! The commands that print what the binary carries, and `convert`.

use ignidg_input::suggestion;

use super::arguments::MechanismArguments;
use super::{print, warn};
use crate::bundled::{self, CASES, MECHANISMS};
use crate::cache::Cache;
use crate::compiled::Compiled;
use crate::error::Error;
use crate::format::tell;
use crate::simd::InstructionSet;

pub(super) fn version(compiled: &[Compiled]) -> String {
    let names: Vec<&str> = compiled.iter().map(Compiled::name).collect();
    format!(
        "{}\nmechanisms: {}\ninstruction set: {}\nMPI: {}",
        env!("CARGO_PKG_VERSION"),
        if names.is_empty() { "none".into() } else { names.join(", ") },
        InstructionSet::detect().name(),
        if cfg!(feature = "mpi") { "yes" } else { "no" },
    )
}

pub(super) fn example(name: Option<&str>) -> Result<(), Error> {
    let Some(name) = name else {
        let line = |(name, text): &(&str, &str)| {
            format!("{name:<32}{}\n", text.lines().next().unwrap_or("").trim_start_matches("# "))
        };
        return print(CASES.iter().map(line).collect::<String>());
    };
    let unknown = || {
        Error::Input(format!(
            "no bundled case `{name}` (`ignidg example` lists them){}",
            suggestion(name, CASES.iter().map(|case| case.0))
        ))
    };
    print(bundled::case(name.trim_end_matches(".yaml")).ok_or_else(unknown)?)
}

pub(super) fn mechanisms(compiled: &[Compiled], clears: bool) -> Result<(), Error> {
    if clears {
        let cache = Cache::of_user()?;
        return cache.clear().map(|()| tell(format!("emptied {}", cache.folder.display())));
    }
    let line = |compiled: &Compiled| {
        let mechanism = compiled.mechanism();
        let species: Vec<&str> = mechanism.species().iter().map(|species| species.name()).collect();
        format!(
            "{}: {} species, {} reactions, {} transport data, fingerprint {:016x}\n  {}\n",
            compiled.name(),
            species.len(),
            mechanism.reaction_count(),
            if mechanism.missing_transport().is_empty() { "with" } else { "without" },
            mechanism.fingerprint(),
            species.join(" "),
        )
    };
    let cached = Cache::of_user().map(|cache| cache.listing()).unwrap_or_default();
    print(
        compiled
            .iter()
            .map(line)
            .chain(cached.iter().map(|about| format!("in the cache: {about}\n")))
            .collect::<String>(),
    )
}

pub(super) fn convert(arguments: &MechanismArguments) -> Result<(), Error> {
    let (yaml, loaded) = arguments.source().convert(MECHANISMS)?;
    warn(&loaded.warnings);
    print(yaml)
}
