//! `flame`, `detonation` and `ignition`: one classical problem, for each of a list of gases.

use std::sync::atomic::{AtomicUsize, Ordering};

use ignidg_input::{Dimension, TextFile, parse_yaml};
use rayon::prelude::*;

use super::arguments::{DetonationArguments, FlameArguments, IgnitionArguments, SweepArguments};
use super::conditions::{conditions, option};
use super::{print, warn};
use crate::case::{constant, read_diffusion};
use crate::compiled::Compiled;
use crate::error::Error;
use crate::flame::{self, Flame, Premixed};
use crate::format::{significant, tell};
use crate::kinetics::Kinetics;
use crate::output::folder;
use crate::output::sweep::{self, Condition, Row, Solution};
use crate::parallel::Threads;
use crate::physics::radiation::Radiation;
use crate::reactor::{Detonation, Ignition};

/// Is told the index and the result of each problem as soon as it is done.
type Report<'a, T> = &'a (dyn Fn(usize, &Result<T, Error>) + Sync);

pub(super) fn flame(arguments: &FlameArguments, compiled: &[Compiled]) -> Result<(), Error> {
    let choice = arguments.sweep.mechanism.load(compiled)?;
    let mechanism = &*choice.mechanism;
    let all = conditions(&arguments.sweep, None, mechanism)?;
    // On a command line, colons need no space after them.
    let law = parse_yaml(&TextFile::new("--diffusion", &arguments.diffusion.replace(':', ": ")))?;
    let diffusion = read_diffusion(&law, mechanism)?;
    let mass_flux = |text| constant(&option("mass-flux", text), Dimension::MASS_FLUX);
    let mass_flux = arguments.mass_flux.as_deref().map(mass_flux).transpose()?;
    let premixed = |condition: &Condition| Premixed {
        diffusion: diffusion.clone(),
        soret: arguments.soret,
        radiation: arguments.radiation,
        mass_flux,
        tolerance: arguments.rtol,
        ..Premixed::of(&condition.gas)
    };
    let flames: Vec<Premixed> = all.iter().map(premixed).collect();
    flames.iter().try_for_each(|premixed| premixed.check(mechanism))?;
    if arguments.radiation && Radiation::new(mechanism, 0.0).is_none() {
        warn(&["--radiation has no effect, because the mechanism has neither H2O nor CO2".into()]);
    }
    run::<Flame>(&arguments.sweep, &all, choice.kinetics(), |kinetics, report| {
        flame::sweep(&flames, &kinetics, report)
    })
}

pub(super) fn detonation(arguments: &DetonationArguments, compiled: &[Compiled]) -> Result<(), Error> {
    let choice = arguments.sweep.mechanism.load(compiled)?;
    let all = conditions(&arguments.sweep, Some(&arguments.overdrive), &choice.mechanism)?;
    all.iter().flat_map(|condition| condition.overdrive).try_for_each(Detonation::check_overdrive)?;
    run_each(&arguments.sweep, &all, choice.kinetics(), |condition, kinetics| {
        let wave = Detonation::solve(&condition.gas, condition.overdrive.unwrap_or(1.0), kinetics)?;
        if wave.is_choked {
            warn(&[format!(
                "at {condition}, the heat release overshoots, so the profile ends where the flow turns sonic; a wave that sustains itself is faster than this"
            )]);
        }
        if wave.induction_length.is_nan() {
            warn(&[format!(
                "at {condition}, the reactions only take heat from the shocked gas, so there is no induction length"
            )]);
        }
        Ok(wave)
    })
}

pub(super) fn ignition(arguments: &IgnitionArguments, compiled: &[Compiled]) -> Result<(), Error> {
    let choice = arguments.sweep.mechanism.load(compiled)?;
    let all = conditions(&arguments.sweep, None, &choice.mechanism)?;
    run_each(&arguments.sweep, &all, choice.kinetics(), |condition, kinetics| {
        Ignition::solve(&condition.gas, arguments.constant, kinetics)
    })
}

/// Runs a sweep whose problems do not depend on each other.
fn run_each<T: Solution + Send>(
    arguments: &SweepArguments,
    all: &[Condition],
    kinetics: Kinetics,
    solve: impl Fn(&Condition, &mut Kinetics) -> Result<T, Error> + Sync,
) -> Result<(), Error> {
    all.iter().try_for_each(|condition| condition.gas.check(kinetics.mechanism()))?;
    run(arguments, all, kinetics, |kinetics, report| {
        let solve_one = |kinetics: &mut Kinetics, (index, condition)| {
            let mut result = solve(condition, kinetics);
            report(index, &result);
            if let (Ok(solution), None) = (&mut result, &arguments.out) {
                solution.drop_profile();
            }
            result
        };
        all.par_iter().enumerate().map_with(kinetics, solve_one).collect()
    })
}

/// Solves all problems on a pool of threads, prints their table, and writes their files.
fn run<T: Solution + Send>(
    arguments: &SweepArguments,
    all: &[Condition],
    kinetics: Kinetics,
    solve_all: impl FnOnce(Kinetics, Report<'_, T>) -> Vec<Result<T, Error>> + Send,
) -> Result<(), Error> {
    let lock = arguments.out.as_deref().map(folder::claim).transpose()?;
    warn(lock.as_ref().map_or(&[], |lock| lock.warning.as_slice()));
    let done = AtomicUsize::new(0);
    let report = |index: usize, result: &Result<T, Error>| {
        let headline =
            |solution: &T| format!("{} {}", significant(solution.results()[0].0, 5), T::QUANTITY.1);
        let count = done.fetch_add(1, Ordering::Relaxed) + 1;
        if all.len() > 1 {
            let outcome = result.as_ref().map_or_else(Error::to_string, headline);
            tell(format!("{count}/{}  {}: {outcome}", all.len(), all[index]));
        }
    };
    let threads =
        Threads::new(arguments.threads.map_or_else(Threads::default_count, usize::from).min(all.len()))?;
    let for_threads = kinetics.clone();
    let results = threads.run(false, || solve_all(for_threads, &report));

    let rows: Vec<Row<'_, T>> = all
        .iter()
        .zip(&results)
        .map(|(condition, result)| Row { condition, solution: result.as_ref().ok() })
        .collect();
    print(sweep::table(&rows))?;
    if let Some(folder) = &arguments.out {
        sweep::write(folder, &rows, kinetics.mechanism())?;
    }
    match results.iter().filter_map(|result| result.as_ref().err()).collect::<Vec<_>>()[..] {
        [] => Ok(()),
        [only] if all.len() == 1 => Err(only.clone()),
        ref failed => Err(Error::Failed(format!(
            "{} of {} {}s have no result, and empty rows",
            failed.len(),
            all.len(),
            T::NAME
        ))),
    }
}
