//! The public interface of `mech-codegen` in release 2a7dfd0. This fails by not compiling.

use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mech_codegen::*;

#[allow(clippy::type_complexity, reason = "the types are the test")]
const _: () = {
    type Outcome<T> = Result<T, InputError>;
    let _: [f64; 2] = [GAS_CONSTANT, ONE_ATMOSPHERE];
    let _: Bundled<'_> = &[("name", "text")];
    let _: fn(&str, &Mechanism) -> Outcome<String> = generate;

    let _: fn() -> Builder = Builder::new;
    let _: fn(Builder, [&'static str; 1]) -> Builder = Builder::mechanisms;
    let _: fn(Builder, Vec<String>) -> Builder = Builder::mechanisms;
    let _: fn(Builder, &str) -> Builder = Builder::overridden_by;
    let _: fn(Builder, &'static str) -> Builder = Builder::library;
    let _: fn(Builder, bool) -> Builder = Builder::kernels_only;
    let _: fn(Builder) = Builder::build;

    let _: fn(&str) -> Source = Source::parse;
    let _: fn(Source, &Path, Bundled<'_>) -> Source = Source::relative_to;
    let _: fn(&Source) -> String = Source::name;
    let _: fn(&Source, Bundled<'_>) -> Outcome<Loaded> = Source::load;
    let _: fn(&Source, Bundled<'_>) -> Outcome<(String, Loaded)> = Source::convert;
    let _: fn(Source) -> (PathBuf, Option<String>, [Option<PathBuf>; 2]) =
        |own| (own.file, own.phase, [own.thermo, own.transport]);
    let _: fn(Loaded) -> (Mechanism, Vec<String>, Vec<PathBuf>) =
        |own| (own.mechanism, own.warnings, own.files);

    let _: fn(&Mechanism) -> &[String] = Mechanism::elements;
    let _: fn(&Mechanism) -> &[Species] = Mechanism::species;
    let _: fn(&Mechanism) -> usize = Mechanism::reaction_count;
    let _: fn(&Mechanism, &str) -> Option<usize> = Mechanism::find_species;
    let _: fn(&Mechanism) -> Vec<&str> = Mechanism::missing_transport;
    let _: fn(&Mechanism) -> u64 = Mechanism::fingerprint;
    let _: fn(&Species) -> (&str, f64, &[f64]) = |own| (own.name(), own.weight(), own.atoms());

    let _: fn(Arc<Mechanism>) -> Evaluator = Evaluator::new;
    let _: fn(&Evaluator) -> &Arc<Mechanism> = Evaluator::mechanism;
    let _: fn(&mut Evaluator, f64) -> &[SpeciesThermo] = Evaluator::thermo;
    let _: fn(&Evaluator) -> Vec<f64> = Evaluator::zero_point_energies;
    let _: fn(&mut Evaluator, f64, &[f64], &mut [f64]) = Evaluator::rates;
    let _: fn(&mut Evaluator, f64, &[f64], &mut [f64]) = Evaluator::jacobian;
    let _: fn(&mut Evaluator, f64, &[f64], &mut [f64]) -> Option<[f64; 2]> = Evaluator::transport;
    let _: fn(&mut Evaluator, f64, &[f64], &mut [f64]) -> Option<()> = Evaluator::soret_factors;
    let _: fn(&Evaluator, f64, &[f64], &[f64]) -> Option<Multicomponent> = Evaluator::multicomponent;
    let _: fn(SpeciesThermo) -> [f64; 3] = |own| [own.heat_capacity, own.energy, own.gibbs];
    let _: fn(Multicomponent) -> (f64, [Vec<f64>; 2]) =
        |own| (own.conductivity, [own.thermal_diffusion, own.molar_fluxes]);

    let _: fn(&'static str, String) -> InputError = InputError::new;
    let _: fn(InputError, usize) -> InputError = InputError::on_line;
    let _: fn(&InputError) -> (Option<usize>, &str) = |own| (own.line(), own.cause());

    // A tuple has a trait if all of its parts do.
    const fn are_shared<T: Clone + Debug + Send + Sync>() {}
    const fn are_cloned<T: Clone + Debug + Send>() {}
    const fn are_copied<T: Copy>() {}
    const fn are_compared<T: PartialEq>() {}
    const fn are_equated<T: Eq>() {}
    const fn have_defaults<T: Default>() {}
    const fn is_displayed<T: Display>() {}
    const fn is_an_error<T: std::error::Error>() {}
    are_shared::<(Builder, InputError, Loaded, Mechanism, Multicomponent, Source, Species, SpeciesThermo)>();
    are_cloned::<Evaluator>();
    are_copied::<SpeciesThermo>();
    are_compared::<(Mechanism, Species, SpeciesThermo)>();
    are_equated::<(InputError, Source)>();
    have_defaults::<(Builder, Source, SpeciesThermo)>();
    is_displayed::<Source>();
    is_an_error::<InputError>();
};
