//! Solves a list of flames in parallel.

use rayon::prelude::*;

use super::premixed::Premixed;
use super::solution::Flame;
use crate::error::Error;
use crate::kinetics::Kinetics;

/// Each run of this many flames starts without a guess, and goes on by continuation. A thread takes whole runs,
/// so the number of threads changes no result.
const CONTINUATION_LENGTH: usize = 4;

/// Solves each flame on the current thread pool, and calls `report` with its index as soon as it is done.
pub(crate) fn sweep(
    all: &[Premixed],
    kinetics: &Kinetics,
    report: &(dyn Fn(usize, &Result<Flame, Error>) + Sync),
) -> Vec<Result<Flame, Error>> {
    let runs: Vec<(&[Premixed], Kinetics)> =
        all.chunks(CONTINUATION_LENGTH).map(|run| (run, kinetics.clone())).collect();
    let solve_run = |(number, (run, mut kinetics)): (usize, (&[Premixed], Kinetics))| {
        let mut results: Vec<Result<Flame, Error>> = Vec::new();
        for (index, premixed) in run.iter().enumerate() {
            let result = match results.last() {
                Some(Ok(near)) if are_close(&run[index - 1], premixed) => {
                    near.continue_to(premixed, &mut kinetics)
                }
                _ => Flame::solve(premixed, &mut kinetics),
            };
            report(number * CONTINUATION_LENGTH + index, &result);
            results.push(result);
        }
        results
    };
    runs.into_par_iter().enumerate().with_max_len(1).flat_map_iter(solve_run).collect()
}

fn are_close(a: &Premixed, b: &Premixed) -> bool {
    let is_near = |a: f64, b: f64, factor: f64| a <= b * factor && b <= a * factor;
    let fractions = a.mole_fractions.iter().zip(&b.mole_fractions).all(|(&a, &b)| is_near(a, b, 1.4));
    fractions && is_near(a.temperature, b.temperature, 1.4) && is_near(a.pressure, b.pressure, 2.5)
}
