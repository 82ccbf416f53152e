//! Point probes, which record after every step.

use super::plot::{Figure, Panel};
use super::sampler::{Sampler, nearest_node};
use crate::error::Error;
use crate::frame::Frame;
use crate::mesh::describe;

/// Rows wait in memory until they fill this many values.
const BUFFERED_VALUES: usize = 1 << 16;

pub(crate) struct Probes {
    sampler: Sampler,
    pub columns: Vec<String>,
    rows: Vec<f64>,
}

impl Probes {
    pub fn new(frame: &Frame<'_>) -> Result<Option<Self>, Error> {
        let probes = &frame.case.output.probes;
        let dimension = frame.record.dimension;
        if probes.is_empty() {
            return Ok(None);
        }
        let points: Vec<_> = probes.iter().map(|probe| probe.position).collect();
        let sampler = Sampler::new(frame, &points).map_err(|outside| {
            let point = describe(points[outside], dimension);
            let nearest = describe(nearest_node(frame, points[outside]), dimension);
            probes[outside].place.error(format!(
                "the probe at {point} lies outside the mesh; the nearest node is at {nearest}"
            ))
        })?;
        let names = probes
            .iter()
            .flat_map(|probe| sampler.columns.iter().map(|column| format!("{}_{}", column.name, probe.name)));
        let columns: Vec<String> = std::iter::once("t".to_owned()).chain(names).collect();
        Ok(Some(Self { sampler, rows: Vec::with_capacity(BUFFERED_VALUES + columns.len()), columns }))
    }

    /// Adds a row, and returns whether the rows should now be drained.
    pub fn record(&mut self, frame: &Frame<'_>) -> bool {
        let start = self.rows.len();
        self.rows.resize(start + self.columns.len(), 0.0);
        self.rows[start] = if frame.ranks.is_root() { frame.time } else { 0.0 };
        self.sampler.add_samples(frame, &mut self.rows[start + 1..]);
        self.rows.len() >= BUFFERED_VALUES
    }

    /// Hands over the waiting rows, with every rank's probes filled in.
    pub fn drain<R>(&mut self, frame: &Frame<'_>, write: impl FnOnce(&[f64]) -> R) -> R {
        frame.ranks.sum(&mut self.rows);
        let result = write(&self.rows);
        self.rows.clear();
        result
    }

    /// The first two quantities of the first few probes against time.
    pub fn plot(&self, frame: &Frame<'_>, rows: &[Vec<f64>]) -> String {
        let quantities = &self.sampler.columns;
        let mut panels = Vec::new();
        for (offset, quantity) in quantities.iter().take(2).enumerate() {
            let mut panel = Panel::new(("t", "s"), (&quantity.name, quantity.field.unit));
            for (index, probe) in frame.case.output.probes.iter().take(8).enumerate() {
                let column = 1 + index * quantities.len() + offset;
                panel =
                    panel.line(&probe.name, rows.iter().filter_map(|row| Some([row[0], *row.get(column)?])));
            }
            panels.push(panel);
        }
        Figure { title: "Probes".into(), columns: 2, panels }.to_svg()
    }
}
