//! Reruns the paper's cases and the shock cases, checks them, and draws their figures.

mod flame;
mod heat_capacity;
mod interfaces;
mod shocks;
mod steady;

use std::ops::RangeBounds;
use std::path::Path;
use std::sync::Mutex;

use clap::ValueEnum;
use mech_codegen::Source;

use crate::case::{Case, Choice};
use crate::compiled::Compiled;
use crate::error::Error;
use crate::format::significant;
use crate::kinetics::Kinetics;
use crate::output::files::write_file;
use crate::output::plot::{Figure, Panel};
use crate::simulation::{NodeState, Options, Simulation};
use crate::table::Table;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Part {
    /// cp against mean cp for methane and oxygen
    HeatCapacity,
    /// The three interface cases, for one cycle
    Interfaces,
    /// The interface cases for 100 cycles
    Cycles,
    /// The thermal bubble
    Bubble,
    /// The lean flame at full size
    Flame,
    /// Steady flames against Cantera and against measurements
    SteadyFlames,
    /// The lean flame with thermal diffusion, in both solvers
    Soret,
    /// The helium and the reactive shock tube
    ShockTubes,
    /// The one-dimensional detonation
    Detonation,
}

type Outcome<T = ()> = Result<T, Error>;

/// Runs cases, and reports each figure that is measured on them.
struct Bench<'a> {
    folder: &'a Path,
    compiled: &'a [Compiled],
    print: &'a mut dyn FnMut(String) -> Outcome,
    misses: usize,
}

/// Runs `parts`, or all if there are none, and fails if any figure misses its bound.
pub(crate) fn verify(
    parts: &[Part],
    folder: &Path,
    reference: Option<&Path>,
    compiled: &[Compiled],
    print: &mut dyn FnMut(String) -> Outcome,
) -> Outcome {
    std::fs::create_dir_all(folder).map_err(|error| Error::cannot_write(folder, error))?;
    let mut bench = Bench { folder, compiled, print, misses: 0 };
    let profile = reference.map(Table::read).transpose()?;
    for part in if parts.is_empty() { Part::value_variants() } else { parts } {
        match part {
            Part::HeatCapacity => heat_capacity::compare(&mut bench),
            Part::Interfaces => interfaces::one_cycle(&mut bench),
            Part::Cycles => interfaces::hundred_cycles(&mut bench),
            Part::Bubble => interfaces::bubble(&mut bench),
            Part::Flame => flame::paper_flame(&mut bench, profile.as_ref()),
            Part::SteadyFlames => {
                steady::against_cantera(&mut bench).and_then(|()| steady::against_measurements(&mut bench))
            }
            Part::Soret => steady::soret(&mut bench),
            Part::ShockTubes => {
                shocks::helium_tube(&mut bench).and_then(|()| shocks::reactive_tube(&mut bench))
            }
            Part::Detonation => shocks::detonation(&mut bench),
        }?;
    }
    if bench.misses == 0 {
        Ok(())
    } else {
        Err(Error::Failed(format!("{} figures miss their bounds", bench.misses)))
    }
}

/// A bundled case that has run.
struct Solved {
    start: Vec<NodeState>,
    end: Vec<NodeState>,
    simulation: Simulation,
    /// Why it stopped before its end time.
    failure: Option<Error>,
}

impl Bench<'_> {
    fn case(&self, name: &str, settings: &[String]) -> Outcome<Case> {
        let settings: Vec<&str> = settings.iter().map(String::as_str).collect();
        Case::parse(crate::bundled::case(name).unwrap_or_default(), &settings, self.compiled)
    }

    fn kinetics(&self, bundled: &str) -> Outcome<Kinetics> {
        Ok(Choice::load(Source::parse(bundled), Path::new(""), self.compiled)?.kinetics())
    }

    /// Runs a case once for each list of settings. These runs are small, so each takes one processor.
    fn solve_each(
        &self,
        name: &str,
        variants: impl IntoIterator<Item = Vec<String>>,
    ) -> Outcome<Vec<Solved>> {
        let set_up = |mut settings: Vec<String>| {
            let simulation = |settings: &[String]| {
                Simulation::new(self.case(name, settings)?, &Options::default().threads(1))
            };
            let own = simulation(&settings)?;
            // Frozen cp misjudges even the initial pressure.
            settings.push("physics.thermodynamics=total-energy".into());
            Ok(Solved {
                start: simulation(&settings)?.nodes(),
                end: Vec::new(),
                simulation: own,
                failure: None,
            })
        };
        let mut runs: Vec<Solved> = variants.into_iter().map(set_up).collect::<Outcome<_>>()?;
        let queue = Mutex::new(runs.iter_mut().rev());
        let work = || {
            while let Some(run) = queue.lock().ok().and_then(|mut queue| queue.next()) {
                run.failure = run.simulation.advance_to(run.simulation.case().end_time()).err();
                run.end = run.simulation.nodes();
            }
        };
        let processors = std::thread::available_parallelism().map_or(1, usize::from);
        std::thread::scope(|scope| (0..processors).for_each(|_| _ = scope.spawn(work)));
        Ok(runs)
    }

    /// Runs a case with its result files, in a folder called `label`.
    fn run(&self, name: &str, label: &str, settings: &[String]) -> Outcome<(Simulation, crate::Summary)> {
        let mut simulation = Simulation::new(self.case(name, settings)?, &Options::default())?;
        let mut options = crate::RunOptions::new(self.folder.join(label));
        options.start = crate::Start::Overwrite;
        options.progress = true;
        crate::run(&mut simulation, &options).map(|summary| (simulation, summary))
    }

    fn note(&mut self, what: &str, value: f64) -> Outcome {
        (self.print)(format!("      {what}: {}\n", significant(value, 4)))
    }

    fn check(&mut self, what: &str, value: f64, bounds: impl RangeBounds<f64> + std::fmt::Debug) -> Outcome {
        self.misses += usize::from(!bounds.contains(&value));
        let verdict = if bounds.contains(&value) { "ok  " } else { "MISS" };
        (self.print)(format!("{verdict}  {what}: {} (bound {bounds:?})\n", significant(value, 4)))
    }

    /// A figure that is known to miss its `target`. It is `held` where it is, so that it cannot get worse unseen.
    fn known_limit(&mut self, what: &str, value: f64, held: f64, target: f64) -> Outcome {
        self.check(&format!("{what} [known limit; the target is {target}]"), value, ..held)
    }

    /// Reports a run that stopped early, which is a miss if it `must_finish`.
    fn note_failure(&mut self, label: &str, run: &Solved, must_finish: bool) -> Outcome {
        let Some(error) = &run.failure else { return Ok(()) };
        self.misses += usize::from(must_finish);
        let verdict = if must_finish { "MISS" } else { "    " };
        (self.print)(format!("{verdict}  {label}: {}\n", error.to_string().lines().next().unwrap_or("")))
    }

    fn draw(&self, name: &str, title: &str, columns: usize, panels: Vec<Panel>) -> Outcome {
        write_file(
            &self.folder.join(format!("{name}.svg")),
            Figure { title: title.into(), columns, panels }.to_svg(),
        )
    }
}

/// NaN, which misses every bound, if any value is or if there are none.
fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().reduce(|a, b| if a > b || a.is_nan() { a } else { b }).unwrap_or(f64::NAN)
}

/// A quantity against x.
fn curve(nodes: &[NodeState], quantity: impl Fn(&NodeState) -> f64) -> Vec<[f64; 2]> {
    nodes.iter().map(|node| [node.position[0], quantity(node)]).collect()
}

/// Linear interpolation in points whose x rises.
fn value_at(points: &[[f64; 2]], x: f64) -> f64 {
    let after = points.partition_point(|point| point[0] < x).clamp(1, points.len() - 1);
    let [x0, y0] = points[after - 1];
    let [x1, y1] = points[after];
    if x1 > x0 { y0 + (y1 - y0) * (x - x0) / (x1 - x0) } else { y1 }
}

/// The last x at which the points cross `level`.
fn crossing(points: &[[f64; 2]], level: f64) -> f64 {
    let pair = points.windows(2).rfind(|pair| (pair[0][1] < level) != (pair[1][1] < level));
    pair.map_or(f64::NAN, |pair| {
        pair[0][0] + (pair[1][0] - pair[0][0]) * (level - pair[0][1]) / (pair[1][1] - pair[0][1])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_figure_of_a_run_that_blew_up_misses_its_bound() {
        let mut bench = Bench { folder: Path::new(""), compiled: &[], print: &mut |_| Ok(()), misses: 0 };
        for values in [&[f64::NAN, 0.5][..], &[0.5, f64::NAN], &[], &[0.5, 0.25]] {
            bench.check("error", largest(values.iter().copied()), ..1.0).unwrap();
        }
        assert_eq!(bench.misses, 3);
    }
}
