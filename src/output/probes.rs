//! Point probes, which record after every step.

use std::path::Path;

use super::files::write_file;
use super::folder::{PROBES, PROBES_PLOT};
use super::log::Log;
use super::plot::{Figure, Panel};
use super::sampler::{Sampler, nearest_node};
use super::summary::Summary;
use super::{Measured, Observer};
use crate::case::Case;
use crate::error::Error;
use crate::frame::Frame;
use crate::frame::fields::Column;
use crate::mesh::describe;

/// Rows wait in memory until they fill this many values.
const BUFFERED_VALUES: usize = 1 << 16;

pub(super) struct Probes {
    log: Log,
    names: Vec<String>,
    sampler: Sampler,
    /// The waiting rows, in which only this rank's probes are filled in.
    rows: Vec<f64>,
}

impl Probes {
    pub fn new(case: &Case, frame: &Frame<'_>) -> Result<Option<Self>, Error> {
        let probes = &case.output.probes;
        if probes.is_empty() {
            return Ok(None);
        }
        let points: Vec<_> = probes.iter().map(|probe| probe.position).collect();
        let sampler = Sampler::new(frame, &points).map_err(|outside| {
            let [point, nearest] = [points[outside], nearest_node(frame, points[outside])]
                .map(|point| describe(point, frame.record.dimension));
            probes[outside].place.error(format!(
                "the probe at {point} lies outside the mesh; the nearest node is at {nearest}"
            ))
        })?;
        let names: Vec<String> = probes.iter().map(|probe| probe.name.clone()).collect();
        let columns =
            names.iter().flat_map(|name| sampler.columns.iter().map(|column| column_name(column, name)));
        let mut log = Log::new(PROBES, std::iter::once("t".to_owned()).chain(columns).collect(), frame.ranks);
        log.settings.extend(
            probes.iter().map(|probe| (format!("output.probes.{}", probe.name), probe.position.into())),
        );
        Ok(Some(Self {
            rows: Vec::with_capacity(BUFFERED_VALUES + log.table.names().len()),
            log,
            names,
            sampler,
        }))
    }

    /// Plots the first two quantities of the first few probes against time.
    fn plot(&self) -> String {
        let table = &self.log.table;
        let panel = |quantity: &Column| {
            let empty = Panel::new(("t", "s"), (&quantity.name, quantity.field.unit));
            self.names.iter().take(8).fold(empty, |panel, name| {
                let values = &table[&column_name(quantity, name)];
                panel.line(name, table["t"].iter().zip(values).map(|(&t, &value)| [t, value]))
            })
        };
        let panels = self.sampler.columns.iter().take(2).map(panel).collect();
        Figure { title: "Probes".into(), columns: 2, panels }.to_svg()
    }
}

fn column_name(quantity: &Column, probe: &str) -> String {
    format!("{}_{probe}", quantity.name)
}

impl Observer for Probes {
    fn log(&mut self) -> Option<&mut Log> {
        Some(&mut self.log)
    }

    fn after_step(&mut self, frame: &Frame<'_>, _: bool) -> Result<(), Error> {
        let start = self.rows.len();
        self.rows.resize(start + self.log.table.names().len(), 0.0);
        self.rows[start] = if frame.ranks.is_root() { frame.time } else { 0.0 };
        self.sampler.add_samples(frame, &mut self.rows[start + 1..]);
        if self.rows.len() >= BUFFERED_VALUES { self.flush() } else { Ok(()) }
    }

    fn at_output(&mut self, _: &Frame<'_>, _: &Path, _: &mut Measured) -> Result<(), Error> {
        self.flush()
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.log.ranks.sum(&mut self.rows);
        let appended = self.log.append(&self.rows);
        self.rows.clear();
        appended
    }

    fn finish(&mut self, frame: &Frame<'_>, folder: &Path, summary: &mut Summary) -> Result<(), Error> {
        summary.probes = self.log.table.clone();
        frame.ranks.on_root(|| write_file(&folder.join(PROBES_PLOT), self.plot())).map(drop)
    }
}
