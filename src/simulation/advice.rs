//! Warnings that only the initial state on the mesh can show.

use super::Simulation;
use crate::dg::Mapper;
use crate::frame::fields::MIXTURE_FRACTION;
use crate::frame::{Frame, Streams};
use crate::kinetics::GasState;
use crate::mesh::{Link, Point, face_point, inner, length};
use crate::physics::boundary::BoundaryKind;

/// A boundary whose values change is looked at this many times.
const INSTANTS: u32 = 24;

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
    pub(super) fn advise(&mut self, used_layers: &[bool]) {
        let mut uses: Vec<f64> = used_layers.iter().map(|&used| f64::from(u8::from(used))).collect();
        self.ranks.max(&mut uses);
        for layer in (0..uses.len()).filter(|&layer| uses[layer] == 0.0) {
            self.case
                .warn_of_layer(layer, "this layer has no effect: its `where` holds at no node of the mesh, or its flame lies beyond it");
        }
        self.check_sources();
        let mut streams = self.streams.clone();
        let surveys = survey(&self.frame(), &mut streams);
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
}

/// Visits the boundary faces, at several times where their values change. Also adds the gas that may enter to `streams`.
fn survey(frame: &Frame<'_>, streams: &mut Streams) -> Vec<Survey> {
    let Frame { case, patch, .. } = *frame;
    let mapper = Mapper::new(&case.mesh, &patch.basis);
    let side = patch.basis.side();
    let mut painter = case.painter();
    let mut surveys = vec![Survey::default(); case.boundaries.len()];
    let mut room = frame.cell_room();
    let mut values = vec![0.0; frame.record.length()];
    for (cell, face) in
        (0..patch.cell_count()).flat_map(|cell| (0..2 * case.mesh.dimension()).map(move |face| (cell, face)))
    {
        let number = patch.partition.cells[cell] as usize;
        let Link::Boundary(boundary) = case.mesh.link(number, face) else { continue };
        let boundary = boundary as usize;
        let sites = mapper.sites(number);
        let metrics = mapper.metrics(number);
        let view = frame.view(cell, &mut room);
        let instants = if case.boundary_varies(boundary) { INSTANTS } else { 1 };
        for (instant, index) in
            (0..instants).flat_map(|instant| (0..sites.len() / side).map(move |index| (instant, index)))
        {
            let node = face_point(face, index, side);
            // Squares keep the instants out of step with any period.
            painter.time = case.timing.end * (f64::from(instant) / f64::from(INSTANTS - 1)).powi(2);
            // A value that fails later is reported when the run gets there.
            if painter.paint(sites[node], Some(boundary), &mut values).is_ok() {
                let inwards =
                    metrics[node].directions[face / 2].map(|part| if face % 2 == 0 { part } else { -part });
                streams.include(&values[frame.record.concentrations()]);
                surveys[boundary].include(
                    frame,
                    &mut values,
                    inwards,
                    (instant == 0).then(|| view.node(node).pressure()),
                );
            }
        }
    }
    let mut figures: Vec<[f64; 3]> =
        surveys.iter().map(|own| [own.mach, own.pressure_step, own.crossing]).collect();
    frame.ranks.max(figures.as_flattened_mut());
    figures
        .into_iter()
        .map(|[mach, pressure_step, crossing]| Survey { mach, pressure_step, crossing })
        .collect()
}

impl Survey {
    /// Takes in the painted `values` at one node, and the pressure `inside` if that is known.
    fn include(&mut self, frame: &Frame<'_>, values: &mut [f64], inwards: Point, inside: Option<f64>) {
        let record = frame.record;
        let temperature = values[record.temperature()];
        let concentrations = values[record.concentrations()].to_vec();
        let pressure = mech_codegen::GAS_CONSTANT * temperature * concentrations.iter().sum::<f64>();
        let gas = frame.kinetics.borrow_mut().properties(&GasState { temperature, concentrations });
        values[record.density()] = gas.density;
        let velocity = record.velocity(values);
        let inward = inner(velocity, inwards) / length(inwards);
        self.mach = self.mach.max(inward / (gas.cp / gas.cv * pressure / gas.density).sqrt());
        self.pressure_step = self.pressure_step.max((pressure / inside.unwrap_or(pressure) - 1.0).abs());
        self.crossing = self.crossing.max(inward.abs() / length(velocity).max(f64::MIN_POSITIVE));
    }
}
