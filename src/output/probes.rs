//! Point probes, which record after every step.

use super::plot::{Figure, Panel};
use super::sampler::Sampler;
use crate::error::Error;
use crate::mesh::describe;
use crate::simulation::Simulation;

/// Rows wait in memory until they fill this many values.
const BUFFERED_VALUES: usize = 1 << 16;

pub(crate) struct Probes {
    sampler: Sampler,
    pub columns: Vec<String>,
    rows: Vec<f64>,
}

impl Probes {
    pub fn new(simulation: &Simulation) -> Result<Option<Self>, Error> {
        let probes = &simulation.case.output.probes;
        let dimension = simulation.record.dimension;
        if probes.is_empty() {
            return Ok(None);
        }
        let points: Vec<_> = probes.iter().map(|probe| probe.position).collect();
        let sampler = Sampler::new(simulation, &points).map_err(|outside| {
            probes[outside]
                .place
                .error(format!("the probe at {} lies outside the mesh", describe(points[outside], dimension)))
        })?;
        let names = probes
            .iter()
            .flat_map(|probe| Sampler::names(dimension).iter().map(|name| format!("{name}_{}", probe.name)));
        let columns: Vec<String> = std::iter::once("t".to_owned()).chain(names).collect();
        Ok(Some(Self { sampler, rows: Vec::with_capacity(BUFFERED_VALUES + columns.len()), columns }))
    }

    /// Adds a row, and returns whether the rows should now be drained.
    pub fn record(&mut self, simulation: &Simulation) -> bool {
        let start = self.rows.len();
        self.rows.resize(start + self.columns.len(), 0.0);
        self.rows[start] = if simulation.ranks.is_root() { simulation.time() } else { 0.0 };
        self.sampler.add_samples(simulation, &mut self.rows[start + 1..]);
        self.rows.len() >= BUFFERED_VALUES
    }

    /// Hands over the waiting rows, with every rank's probes filled in.
    pub fn drain<R>(&mut self, simulation: &Simulation, write: impl FnOnce(&[f64], usize) -> R) -> R {
        simulation.ranks.sum(&mut self.rows);
        let result = write(&self.rows, self.columns.len());
        self.rows.clear();
        result
    }
}

/// The pressure and the temperature of the first few probes against time.
pub(crate) fn plot(simulation: &Simulation, rows: &[Vec<f64>]) -> String {
    let width = Sampler::names(simulation.record.dimension).len();
    let panel = |quantity: usize, title: &str, unit: &str| {
        let probes = simulation.case.output.probes.iter().take(8).enumerate();
        probes.fold(Panel::new(("t", "s"), (title, unit)), |panel, (index, probe)| {
            panel.line(
                &probe.name,
                rows.iter().filter_map(|row| Some([row[0], *row.get(1 + index * width + quantity)?])),
            )
        })
    };
    Figure { title: "Probes".into(), columns: 2, panels: vec![panel(0, "p", "Pa"), panel(1, "T", "K")] }
        .to_svg()
}
