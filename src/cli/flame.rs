//! `flame`: steady premixed flames.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::arguments::FlameArguments;
use super::conditions::conditions;
use super::{print, warn};
use crate::compiled::Compiled;
use crate::error::Error;
use crate::flame::{Flame, Premixed, sweep};
use crate::format::{significant, tell};
use crate::output::flames::{self, Row};
use crate::output::folder;
use crate::parallel::Threads;
use crate::physics::radiation::Radiation;

pub(super) fn flame(arguments: &FlameArguments, compiled: &[Compiled]) -> Result<(), Error> {
    let choice = arguments.mechanism.load(compiled)?;
    let mechanism = &*choice.mechanism;
    let (ratios, all): (Vec<f64>, Vec<Premixed>) = conditions(arguments, mechanism)?.into_iter().unzip();
    all.iter().try_for_each(|premixed| premixed.check(mechanism))?;
    if arguments.radiation && Radiation::new(mechanism, 0.0).is_none() {
        warn(&["--radiation has no effect, because the mechanism has neither H2O nor CO2".into()]);
    }
    let lock = arguments.out.as_deref().map(folder::claim).transpose()?;
    warn(lock.as_ref().map_or(&[], |lock| lock.warning.as_slice()));

    let done = AtomicUsize::new(0);
    let report = |index: usize, result: &Result<Flame, Error>| {
        let outcome = result
            .as_ref()
            .map_or_else(Error::to_string, |flame| format!("{} m/s", significant(flame.speed, 5)));
        let count = done.fetch_add(1, Ordering::Relaxed) + 1;
        if all.len() > 1 {
            tell(format!(
                "{count}/{}  {}: {outcome}",
                all.len(),
                flames::describe(ratios[index], &all[index])
            ));
        }
    };
    let threads =
        Threads::new(arguments.threads.map_or_else(Threads::default_count, usize::from).min(all.len()))?;
    let results = threads.run(false, || sweep(&all, &choice.kinetics(), &report));

    let rows: Vec<Row<'_>> = (0..all.len())
        .map(|index| Row { ratio: ratios[index], premixed: &all[index], flame: results[index].as_ref().ok() })
        .collect();
    print(flames::table(&rows))?;
    if let Some(folder) = &arguments.out {
        flames::write(folder, &rows, mechanism)?;
    }
    match results.iter().filter_map(|result| result.as_ref().err()).collect::<Vec<_>>()[..] {
        [] => Ok(()),
        [only] if all.len() == 1 => Err(only.clone()),
        ref failed => Err(Error::Failed(format!(
            "{} of {} flames have no result, and empty rows",
            failed.len(),
            all.len()
        ))),
    }
}
