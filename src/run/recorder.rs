//! Writes each result when it is due.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::summary::Summary;
use crate::case::Case;
use crate::error::Error;
use crate::frame::Frame;
use crate::output::checkpoint::{self, Bookmark, Header, Identity, step_settings};
use crate::output::files::write_file;
use crate::output::folder::{self, FRONT, HISTORY, PROBES, SPACE_TIME};
use crate::output::history::History;
use crate::output::logs::Logs;
use crate::output::probes::Probes;
use crate::output::space_time::SpaceTime;
use crate::output::{front, rows, snapshot};
use crate::simulation::Simulation;

/// The plot of the probes reads about this many of their values.
const PLOTTED_VALUES: u64 = 2_000_000;

pub(super) struct Recorder {
    pub folder: PathBuf,
    pub identity: Identity,
    pub logs: Logs,
    bookmark: Bookmark,
    /// When the bookmark's wall-clock time was last brought up to date.
    counted_until: Instant,
    history: History,
    probes: Option<Probes>,
    space_time: Option<SpaceTime>,
}

/// A log must not go on with another point or isotherm under the same name.
pub(super) fn log_settings(case: &Case) -> BTreeMap<String, Vec<f64>> {
    let probes = case
        .output
        .probes
        .iter()
        .map(|probe| (format!("output.probes.{}", probe.name), probe.position.into()));
    let front = case.output.front.map(|front| {
        (
            "output.front".to_owned(),
            front.direction.into_iter().flatten().chain([front.temperature]).collect(),
        )
    });
    probes.chain(front).collect()
}

impl Recorder {
    pub fn new(frame: &Frame<'_>, folder: &Path) -> Result<Self, Error> {
        let probes = Probes::new(frame)?;
        let space_time = SpaceTime::new(frame);
        let history = History::new(frame);
        let mut columns = BTreeMap::from([(HISTORY, history.columns(frame))]);
        columns.extend(frame.case.output.front.map(|_| (FRONT, front::COLUMNS.map(String::from).into())));
        columns.extend(probes.as_ref().map(|probes| (PROBES, probes.columns.clone())));
        columns.extend(space_time.as_ref().map(|space_time| (SPACE_TIME, space_time.columns())));
        Ok(Self {
            folder: folder.to_owned(),
            identity: Identity::of(frame.case),
            logs: Logs::new(folder, frame.ranks, columns),
            bookmark: Bookmark::default(),
            counted_until: Instant::now(),
            history,
            probes,
            space_time,
        })
    }

    /// A resumed history keeps the columns that it has.
    pub fn match_history(&mut self, frame: &Frame<'_>, bookmark: &Bookmark) {
        self.history.shows_burning = bookmark.shows_burning;
        self.logs.set_columns(HISTORY, self.history.columns(frame));
    }

    /// Continues from a bookmark, or else records the initial state.
    pub fn begin(&mut self, simulation: &mut Simulation, bookmark: Option<Bookmark>) -> Result<(), Error> {
        let is_resumed = bookmark.is_some();
        self.bookmark = bookmark.unwrap_or_default();
        self.bookmark.shows_burning = self.history.shows_burning;
        self.bookmark.log_settings.extend(log_settings(&simulation.case));
        self.logs.open(&self.bookmark.logs)?;
        if is_resumed {
            return Ok(());
        }
        self.record(&simulation.frame(), true)?;
        self.write_output(simulation)?;
        if simulation.case.output.checkpoint_interval.is_some() {
            self.write_checkpoint(simulation)?;
        }
        Ok(())
    }

    /// After every step. With `sample`, also the front and the x-t diagram.
    pub fn record(&mut self, frame: &Frame<'_>, sample: bool) -> Result<(), Error> {
        if self.probes.as_mut().is_some_and(|probes| probes.record(frame)) {
            self.drain_probes(frame)?;
        }
        if sample && let Some([position, velocity]) = self.measure_front(frame) {
            self.logs.append(FRONT, &[frame.time, position, velocity])?;
        }
        if sample && let Some(space_time) = &mut self.space_time {
            self.logs.append(SPACE_TIME, &space_time.sample(frame))?;
        }
        Ok(())
    }

    fn measure_front(&mut self, frame: &Frame<'_>) -> Option<[f64; 2]> {
        let front = frame.case.output.front?;
        Some(front::measure(frame, front, &mut self.bookmark.front_direction))
    }

    pub fn drain_probes(&mut self, frame: &Frame<'_>) -> Result<(), Error> {
        let Some(probes) = &mut self.probes else { return Ok(()) };
        probes.drain(frame, |rows| self.logs.append(PROBES, rows))
    }

    /// At each output time.
    pub fn write_output(&mut self, simulation: &mut Simulation) -> Result<(), Error> {
        let flows =
            if simulation.case.output.fluxes.is_empty() { Vec::new() } else { simulation.boundary_flows() };
        let frame = &simulation.frame();
        let front = self.measure_front(frame).map(|[position, _]| position);
        self.logs.append(HISTORY, &self.history.row(frame, front, &flows))?;
        self.drain_probes(frame)?;
        self.bookmark.output_times.push(frame.time);
        if frame.case.output.snapshots {
            snapshot::write_snapshot(frame, &self.folder, &self.bookmark.output_times)?;
        }
        Ok(())
    }

    fn count_wall_time(&mut self) {
        self.bookmark.wall_seconds += self.counted_until.elapsed().as_secs_f64();
        self.counted_until = Instant::now();
    }

    pub fn write_checkpoint(&mut self, simulation: &Simulation) -> Result<(), Error> {
        let frame = &simulation.frame();
        self.drain_probes(frame)?;
        self.bookmark.logs.extend(self.logs.sync()?);
        self.bookmark.number += 1;
        self.count_wall_time();
        let header = Header {
            identity: self.identity.clone(),
            levels: Header::levels_of(frame),
            foil: Header::foil_of(frame),
            step_settings: step_settings(frame.case),
            progress: simulation.stepper.progress.total(frame.ranks),
            initial_totals: simulation.initial_totals.clone(),
            bookmark: self.bookmark.clone(),
        };
        checkpoint::write(frame, &header, &self.folder)
    }

    /// Writes the files of a finished run, and completes its summary, which is written last.
    pub fn finish(mut self, frame: &Frame<'_>, mut summary: Summary) -> Result<Summary, Error> {
        rows::write_table(frame, &self.folder.join(folder::FINAL_TABLE))?;
        snapshot::write_picture(frame, &self.folder.join(folder::FINAL_PICTURE))?;
        frame.ranks.on_root(|| {
            if let Some(direction) = self.bookmark.front_direction {
                let speeds = front::speeds(&self.logs.rows(FRONT, 1)?, frame.time, direction);
                summary.front_speed = speeds.map(|speeds| speeds[0]);
                summary.flame_speed = speeds.map(|speeds| speeds[1]);
            }
            self.plot_logs(frame, summary.steps)?;
            self.logs.close()?;
            self.count_wall_time();
            summary.wall_seconds = self.bookmark.wall_seconds;
            let json = serde_json::to_string_pretty(&summary).expect("the summary holds only numbers");
            write_file(&self.folder.join(folder::SUMMARY), json + "\n")
        })?;
        Ok(summary)
    }

    fn plot_logs(&self, frame: &Frame<'_>, steps: u64) -> Result<(), Error> {
        if let Some(probes) = &self.probes {
            let stride = 1 + steps * probes.columns.len() as u64 / PLOTTED_VALUES;
            let rows = self.logs.rows(PROBES, stride as usize)?;
            write_file(&self.folder.join(folder::PROBES_PLOT), probes.plot(frame, &rows))?;
        }
        if let Some(space_time) = &self.space_time {
            let rows = self.logs.rows(SPACE_TIME, 1)?;
            write_file(&self.folder.join(folder::SPACE_TIME_PLOT), space_time.plot(&rows, frame.time))?;
        }
        Ok(())
    }
}
