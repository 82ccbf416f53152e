//! Warnings that only the initial state on the mesh can show.

use super::Simulation;
use crate::case::Painter;
use crate::dg::Mapper;
use crate::error::Error;
use crate::frame::fields::MIXTURE_FRACTION;
use crate::frame::{CellView, Frame, Streams};
use crate::kinetics::GasState;
use crate::mesh::{Link, face_point, inner, length};
use crate::physics::boundary::BoundaryKind;

/// The largest of each figure over the faces of one boundary.
#[derive(Clone, Copy, Default)]
struct Survey {
    /// The prescribed inward velocity over the speed of sound.
    mach: f64,
    /// The relative difference between the prescribed pressure and that inside.
    pressure_step: f64,
    /// The part of the prescribed velocity that crosses the boundary.
    crossing: f64,
}

impl Simulation {
    /// Adds to the case's warnings. `used_layers` says which initial layers apply on this rank.
    pub(super) fn advise(&mut self, used_layers: &[bool]) -> Result<(), Error> {
        let mut uses: Vec<f64> = used_layers.iter().map(|&used| f64::from(u8::from(used))).collect();
        self.ranks.max(&mut uses);
        for layer in (0..uses.len()).filter(|&layer| uses[layer] == 0.0) {
            self.case
                .warn_of_layer(layer, "this layer has no effect: its `where` holds at no node of the mesh, or its flame lies beyond it");
        }
        self.advise_of_sources();
        let mut streams = self.streams.clone();
        let surveys = survey(&self.frame(), &mut streams)?;
        self.find_streams(streams);
        let kinds = self.case.boundaries.clone();
        let holds_pressure = |(&kind, survey): (&BoundaryKind, &Survey)| {
            kind.holds_pressure() || kind.is_inflow() && survey.mach >= 1.0
        };
        let pressure_is_free =
            kinds.iter().any(|kind| kind.is_inflow()) && !kinds.iter().zip(&surveys).any(holds_pressure);
        for (boundary, (&kind, survey)) in kinds.iter().zip(&surveys).enumerate() {
            let cause = match kind {
                BoundaryKind::Outflow if pressure_is_free => {
                    "nothing fixes the pressure of this subsonic flow, so it can drift without bound; \
                     use `pressure-outlet` in place of `outflow`"
                }
                _ if kind.is_inflow() && survey.mach < 1.0 && survey.pressure_step > 1e-3 => {
                    "the pressure or density of a subsonic inflow has no effect, since it takes the pressure inside; \
                     a `pressure-outlet` lets gas in from a reservoir"
                }
                _ if kind.is_no_slip_wall() && self.case.physics.viscous && survey.crossing > 0.3 => {
                    "the part of `velocity` across a wall has no effect; a wall only slides along itself"
                }
                _ => continue,
            };
            self.case.warn_of_boundary(boundary, cause);
        }
        Ok(())
    }

    /// Adds the initial state to the `streams` of the boundaries, if the mixture fraction is asked for.
    fn find_streams(&mut self, mut streams: Streams) {
        if self.further_columns.iter().any(|column| column.name == MIXTURE_FRACTION.name) {
            self.frame().for_each_node(|node| streams.include(node.concentrations()));
            self.streams = streams.shared(self.ranks);
            if self.streams.measure(self.case.physics.reactions).is_none() {
                self.case.warn_once(
                    "the mixture fraction is zero everywhere, since the case has only one mixture",
                );
            }
        }
    }

    fn advise_of_sources(&mut self) {
        let mapper = Mapper::new(&self.case.mesh, &self.patch.basis);
        let sources = &self.case.sources;
        let mut uses = vec![0.0; sources.places().count()];
        for &cell in self.patch.partition.cells.iter().filter(|_| !sources.is_empty()) {
            let sites = mapper.sites(cell as usize);
            uses.iter_mut()
                .zip(sources.acting(&sites, [0.0, self.case.timing.end]))
                .for_each(|(uses, acts)| *uses += f64::from(u8::from(acts)));
        }
        self.ranks.sum(&mut uses);
        let unused = sources.places().zip(uses).filter(|pair| pair.1 == 0.0);
        let warnings: Vec<String> = unused
            .map(|(place, _)| {
                place.warning("this source has no effect: it is zero at every node until the end")
            })
            .collect();
        warnings.into_iter().for_each(|warning| self.case.add_warning(warning));
    }
}

/// Also adds the gas that may enter to `streams`.
fn survey(frame: &Frame<'_>, streams: &mut Streams) -> Result<Vec<Survey>, Error> {
    let mesh = &frame.case.mesh;
    let mut painter = frame.case.painter();
    let mut largest = vec![[0.0_f64; 3]; frame.case.boundaries.len()];
    let mut records = frame.cell_buffer();
    let mut visit_faces = || {
        for (cell, &number) in frame.patch.partition.cells.iter().enumerate() {
            for face in 0..2 * mesh.dimension() {
                let Link::Boundary(boundary) = mesh.link(number as usize, face) else { continue };
                let own = survey_face(
                    frame,
                    (&mut painter, &mut *streams),
                    &frame.view(cell, &mut records),
                    face,
                    boundary as usize,
                )?;
                let figures =
                    largest[boundary as usize].iter_mut().zip([own.mach, own.pressure_step, own.crossing]);
                figures.for_each(|(largest, figure)| *largest = largest.max(figure));
            }
        }
        Ok::<(), Error>(())
    };
    frame.ranks.agree(visit_faces())?;
    frame.ranks.max(largest.as_flattened_mut());
    Ok(largest
        .into_iter()
        .map(|[mach, pressure_step, crossing]| Survey { mach, pressure_step, crossing })
        .collect())
}

/// At one node near the middle of the face.
fn survey_face(
    frame: &Frame<'_>,
    (painter, streams): (&mut Painter, &mut Streams),
    cell: &CellView<'_>,
    face: usize,
    boundary: usize,
) -> Result<Survey, Error> {
    let record = frame.record;
    let mapper = Mapper::new(&frame.case.mesh, &frame.patch.basis);
    let side = frame.patch.basis.side();
    let node = face_point(face, cell.positions.len() / side / 2, side);
    let mut values = vec![0.0; record.length()];
    painter.paint(mapper.sites(cell.number)[node], Some(boundary), &mut values)?;
    let temperature = values[record.temperature()];
    let concentrations = values[record.concentrations()].to_vec();
    streams.include(&concentrations);
    let pressure = mech_codegen::GAS_CONSTANT * temperature * concentrations.iter().sum::<f64>();
    let gas = frame.kinetics.borrow_mut().properties(&GasState { temperature, concentrations });
    values[record.density()] = gas.density;
    let velocity = record.velocity(&values);
    let direction = mapper.metrics(cell.number)[node].directions[face / 2];
    let inward =
        inner(velocity, direction) / length(direction) * if face.is_multiple_of(2) { 1.0 } else { -1.0 };
    Ok(Survey {
        mach: inward / (gas.cp / gas.cv * pressure / gas.density).sqrt(),
        pressure_step: (pressure / cell.node(node).pressure() - 1.0).abs(),
        crossing: inward.abs() / length(velocity).max(f64::MIN_POSITIVE),
    })
}
