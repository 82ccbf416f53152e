//! Writes each result when it is due.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::Summary;
use crate::error::Error;
use crate::output::checkpoint::{self, Bookmark, Identity};
use crate::output::files::write_file;
use crate::output::log::Log;
use crate::output::probes::{self, Probes};
use crate::output::space_time::{self, SpaceTime};
use crate::output::{front, snapshot};
use crate::simulation::Simulation;

const HISTORY: &str = "history.csv";
const FRONT: &str = "front.csv";
const PROBES: &str = "probes.csv";
const SPACE_TIME: &str = "xt.csv";
/// The plot of the probes reads about this many of their values.
const PLOTTED_VALUES: u64 = 2_000_000;

pub(super) struct Recorder {
    pub folder: PathBuf,
    pub identity: Identity,
    bookmark: Bookmark,
    /// When the bookmark's wall-clock time was last brought up to date.
    counted_until: Instant,
    columns: Vec<(&'static str, Vec<String>)>,
    /// Empty except on the root.
    logs: BTreeMap<&'static str, Log>,
    probes: Option<Probes>,
    space_time: Option<SpaceTime>,
}

fn append(
    logs: &mut BTreeMap<&str, Log>,
    simulation: &Simulation,
    name: &str,
    rows: &[f64],
    width: usize,
) -> Result<(), Error> {
    simulation.ranks.agree(logs.get_mut(name).map_or(Ok(()), |log| log.append(rows, width)))
}

impl Recorder {
    pub fn new(simulation: &Simulation, folder: &Path, identity: Identity) -> Result<Self, Error> {
        let owned = |names: &[&str]| -> Vec<String> { names.iter().map(|name| name.to_string()).collect() };
        let probes = Probes::new(simulation)?;
        let space_time = SpaceTime::new(simulation);
        let front = simulation.case.output.front;
        let mut history = owned(&["t", "T_min", "T_max", "p_min", "p_max", "mass", "energy"]);
        history.extend(
            simulation.case.mechanism().elements().iter().map(|element| format!("element_{element}")),
        );
        history.extend(front.map(|_| "front".to_owned()));
        let columns = [
            Some((HISTORY, history)),
            front.map(|_| (FRONT, owned(&front::COLUMNS))),
            probes.as_ref().map(|probes| (PROBES, probes.columns.clone())),
            space_time.as_ref().map(|_| (SPACE_TIME, owned(&space_time::COLUMNS))),
        ];
        Ok(Self {
            folder: folder.to_owned(),
            identity,
            bookmark: Bookmark::default(),
            counted_until: Instant::now(),
            columns: columns.into_iter().flatten().collect(),
            logs: BTreeMap::new(),
            probes,
            space_time,
        })
    }

    /// Refuses logs that cannot be continued, and returns warnings about those with rows missing.
    pub fn check_logs(&self, bookmark: &Bookmark) -> Result<Vec<String>, Error> {
        let check = |(name, columns): &(&str, Vec<String>)| {
            Log::check(&self.folder.join(name), columns, bookmark.logs.get(*name).copied().unwrap_or(0))
        };
        self.columns.iter().map(check).filter_map(Result::transpose).collect()
    }

    /// Continues from a bookmark, or else records the initial state.
    pub fn begin(&mut self, simulation: &mut Simulation, bookmark: Option<Bookmark>) -> Result<(), Error> {
        let is_new = bookmark.is_none();
        self.bookmark = bookmark.unwrap_or_default();
        let open = |(name, columns): &(&'static str, Vec<String>)| {
            Ok((
                *name,
                Log::open(
                    &self.folder.join(name),
                    columns,
                    self.bookmark.logs.get(*name).copied().unwrap_or(0),
                )?,
            ))
        };
        self.logs = simulation.ranks.on_root(|| self.columns.iter().map(open).collect())?.unwrap_or_default();
        if is_new {
            self.record(simulation, true)?;
            self.write_output(simulation)?;
        }
        if is_new && simulation.case.output.checkpoint_interval.is_some() {
            self.write_checkpoint(simulation)
        } else {
            Ok(())
        }
    }

    /// After every step. With `sample`, also the front and the x-t diagram.
    pub fn record(&mut self, simulation: &Simulation, sample: bool) -> Result<(), Error> {
        if self.probes.as_mut().is_some_and(|probes| probes.record(simulation)) {
            self.drain_probes(simulation)?;
        }
        if sample && let Some([position, velocity]) = self.measure_front(simulation) {
            append(
                &mut self.logs,
                simulation,
                FRONT,
                &[simulation.time(), position, velocity],
                front::COLUMNS.len(),
            )?;
        }
        if sample && let Some(space_time) = &mut self.space_time {
            append(
                &mut self.logs,
                simulation,
                SPACE_TIME,
                &space_time.sample(simulation),
                space_time::COLUMNS.len(),
            )?;
        }
        Ok(())
    }

    fn measure_front(&mut self, simulation: &Simulation) -> Option<[f64; 2]> {
        simulation
            .case
            .output
            .front
            .map(|front| front::measure(simulation, front, &mut self.bookmark.front_direction))
    }

    pub fn drain_probes(&mut self, simulation: &Simulation) -> Result<(), Error> {
        let write = |rows: &[f64], width| append(&mut self.logs, simulation, PROBES, rows, width);
        self.probes.as_mut().map_or(Ok(()), |probes| probes.drain(simulation, write))
    }

    /// At each output time.
    pub fn write_output(&mut self, simulation: &mut Simulation) -> Result<(), Error> {
        let record = simulation.record;
        let totals = simulation.invariants(&simulation.totals());
        let mut row = vec![simulation.time()];
        row.extend(
            [record.temperature(), record.pressure()].map(|field| simulation.range(field)).as_flattened(),
        );
        row.extend([totals.mass, totals.energy].into_iter().chain(totals.elements));
        row.extend(self.measure_front(simulation).map(|[position, _]| position));
        append(&mut self.logs, simulation, HISTORY, &row, row.len())?;
        self.drain_probes(simulation)?;
        self.bookmark.output_times.push(simulation.time());
        match simulation.case.output.snapshots {
            true => snapshot::write_snapshot(simulation, &self.folder, &self.bookmark.output_times),
            false => Ok(()),
        }
    }

    fn wall_seconds(&mut self) -> f64 {
        self.bookmark.wall_seconds +=
            std::mem::replace(&mut self.counted_until, Instant::now()).elapsed().as_secs_f64();
        self.bookmark.wall_seconds
    }

    pub fn write_checkpoint(&mut self, simulation: &Simulation) -> Result<(), Error> {
        self.drain_probes(simulation)?;
        let lengths = self.logs.iter().map(|(name, log)| Ok((name.to_string(), log.sync()?)));
        self.bookmark.logs.extend(simulation.ranks.agree(lengths.collect::<Result<Vec<_>, Error>>())?);
        self.bookmark.number += 1;
        self.wall_seconds();
        checkpoint::write(simulation, &self.identity, &self.bookmark, &self.folder)
    }

    /// Writes the files of a finished run, the summary last.
    pub fn finish(
        mut self,
        simulation: &Simulation,
        ns_per_node_step: Option<f64>,
    ) -> Result<Summary, Error> {
        snapshot::write_table(simulation, &self.folder.join("final.csv"))?;
        snapshot::write_picture(simulation, &self.folder.join("final.svg"))?;
        let mut summary = Summary { ns_per_node_step, ..Summary::of(simulation) };
        simulation.ranks.on_root(|| {
            if let (Some(log), Some(direction)) = (self.logs.get(FRONT), self.bookmark.front_direction) {
                let speeds = front::speeds(&log.rows(1)?, simulation.time(), direction);
                [summary.front_speed, summary.flame_speed] = [0, 1].map(|i| speeds.map(|speeds| speeds[i]));
            }
            if let Some(probes) = &self.probes {
                let stride = 1 + simulation.steps() * probes.columns.len() as u64 / PLOTTED_VALUES;
                write_file(
                    &self.folder.join("probes.svg"),
                    probes::plot(simulation, &self.logs[PROBES].rows(stride as usize)?),
                )?;
            }
            if let Some(space_time) = &self.space_time {
                write_file(
                    &self.folder.join("xt.svg"),
                    space_time.plot(&self.logs[SPACE_TIME].rows(1)?, simulation.time()),
                )?;
            }
            summary.wall_seconds = self.wall_seconds();
            let json = serde_json::to_string_pretty(&summary).expect("the summary holds only numbers");
            write_file(&self.folder.join("summary.json"), json + "\n")
        })?;
        Ok(summary)
    }
}
