//! Refines a mesh for the initial state, which is known everywhere and not only at the nodes.

use std::collections::HashMap;

use ignidg_input::Result;

use super::controller::{demand_of, sites_and_centre, sources_vary};
use super::indicator::{Indicator, Spread, VELOCITY};
use super::neighbours::meet_neighbours;
use crate::case::{Case, Painter, Refine};
use crate::dg::{Basis, Mapper, Site, resample, to_midpoints};
use crate::error::Error;
use crate::mesh::{Demand, Leaf, Link, Mesh, Partition, Point, face_point, inner};
use crate::parallel::Ranks;
use crate::physics::boundary::BoundaryKind;

/// Between its nodes, a cell is sampled at the centre of each of its finest parts. These are the base-2 logarithms of
/// the most samples in the whole mesh and in one cell; beyond them the parts are larger.
const SAMPLES_IN_ALL: u32 = 22;
const SAMPLES_IN_CELL: u32 = 15;

pub(crate) struct InitialSurvey<'a> {
    case: &'a Case,
    refine: &'a Refine,
    basis: &'a Basis,
    indicator: Indicator,
    painter: Painter,
    ranks: Ranks,
    /// The mesh's box.
    whole: [Point; 2],
    /// The spreads of each cell that this rank has seen, and whether the case wants it finest.
    known: HashMap<Leaf, (Vec<Spread>, bool)>,
}

impl<'a> InitialSurvey<'a> {
    pub fn new(case: &'a Case, refine: &'a Refine, basis: &'a Basis, ranks: Ranks) -> Self {
        let indicator = Indicator::new(case, basis);
        Self {
            case,
            refine,
            basis,
            indicator,
            painter: case.painter(),
            ranks,
            whole: case.mesh.bounds(),
            known: HashMap::new(),
        }
    }

    /// No cell asks to join, or to rise by more than one level. Margins are for the last round. This is collective.
    pub fn demands(
        &mut self,
        mesh: &Mesh,
        partition: &Partition,
        with_margins: bool,
    ) -> std::result::Result<Vec<Demand>, Error> {
        let Self { ranks, refine, .. } = *self;
        let mapper = Mapper::new(mesh, self.basis);
        ranks
            .agree(partition.cells.iter().try_for_each(|&cell| self.survey(mesh, &mapper, cell as usize)))?;
        let width = self.indicator.width();
        let known = |cell: u32| &self.known[&mesh.leaf(cell as usize)];
        let mut spreads: Vec<Spread> =
            partition.cells.iter().flat_map(|&cell| &known(cell).0).copied().collect();
        meet_neighbours(mesh, partition, ranks, width, &mut spreads);
        let scales = self.indicator.scales(&spreads, ranks);
        let demand = |(&cell, spreads): (&u32, &[Spread])| {
            let within = mesh.leaf(cell as usize);
            let own = demand_of(within, self.indicator.roughness(spreads, &scales), refine, self.case.degree);
            let wanted = if known(cell).1 { refine.levels } else { own.level };
            let level = wanted.clamp(within.level, within.level + 1);
            Demand { within, level, has_margin: own.has_margin && with_margins }
        };
        Ok(partition.cells.iter().zip(spreads.chunks(width)).map(demand).collect())
    }

    fn survey(&mut self, mesh: &Mesh, mapper: &Mapper<'_>, cell: usize) -> Result<()> {
        let leaf = mesh.leaf(cell);
        if self.known.contains_key(&leaf) {
            return Ok(());
        }

        let sites = mapper.sites(cell);
        let mut at_nodes = Vec::new();
        sites.iter().try_for_each(|&site| self.paint(site, None, &mut at_nodes))?;
        let mut spreads = Vec::new();
        self.indicator.add_spreads(&at_nodes, &mut spreads);

        let matrix = self.lattice(mesh, leaf);
        let positions = resample(&matrix, mapper.positions(cell).as_flattened(), 3, mesh.dimension());
        let between: Vec<Site> = positions.as_chunks().0.iter().copied().map(Site::at).collect();
        self.compare(
            &between,
            &resample(&matrix, &at_nodes, self.indicator.width(), mesh.dimension()),
            &mut spreads,
        );
        for face in 0..2 * mesh.dimension() {
            self.compare_boundary(mesh, mapper, cell, face, &at_nodes, &mut spreads)?;
        }
        let is_finest = sources_vary(self.case, self.whole, 0.0, || sites.clone())
            || self.refine.is_finest_at(|| sites_and_centre(mapper, cell).into_iter().chain(between))?;
        self.known.insert(leaf, (spreads, is_finest));
        Ok(())
    }

    /// A boundary that differs from the gas beside it will start a wave.
    fn compare_boundary(
        &mut self,
        mesh: &Mesh,
        mapper: &Mapper<'_>,
        cell: usize,
        face: usize,
        at_nodes: &[f64],
        spreads: &mut [Spread],
    ) -> Result<()> {
        let Link::Boundary(boundary) = mesh.link(cell, face) else { return Ok(()) };
        let kind = self.case.boundaries[boundary as usize];
        let slips = kind == BoundaryKind::SlipWall || kind.is_no_slip_wall() && !self.case.physics.viscous;
        let side = self.basis.side();

        let sites = mapper.sites(cell);
        let metrics = mapper.metrics(cell);
        for node in (0..sites.len() / side).map(|index| face_point(face, index, side)) {
            let inside = &at_nodes[node * spreads.len()..][..spreads.len()];
            let mut outside = Vec::new();
            match slips {
                true => outside = along_wall(inside, metrics[node].directions[face / 2], mesh.dimension()),
                false => self.paint(sites[node], Some(boundary as usize), &mut outside)?,
            }
            (0..spreads.len()).for_each(|k| spreads[k].compare(outside[k], inside[k]));
        }
        Ok(())
    }

    /// From a line of nodes to the samples along it.
    fn lattice(&self, mesh: &Mesh, leaf: Leaf) -> Vec<Vec<f64>> {
        let affordable = SAMPLES_IN_ALL
            .saturating_sub(mesh.base().cell_count().next_power_of_two().ilog2())
            .min(SAMPLES_IN_CELL);
        let halvings = u32::from(self.refine.levels - leaf.level).min(affordable / mesh.dimension() as u32);
        to_midpoints(&self.basis.nodes, 1 << halvings)
    }

    /// A site without a state is passed over, as it would be without refinement.
    fn compare(&mut self, sites: &[Site], interpolated: &[f64], spreads: &mut [Spread]) {
        let mut exact = Vec::new();
        for (&site, interpolated) in sites.iter().zip(interpolated.chunks(spreads.len())) {
            exact.clear();
            if self.paint(site, None, &mut exact).is_ok() {
                (0..spreads.len()).for_each(|k| spreads[k].compare(exact[k], interpolated[k]));
            }
        }
    }

    fn paint(&mut self, site: Site, boundary: Option<usize>, variables: &mut Vec<f64>) -> Result<()> {
        let mut values = vec![0.0; self.case.record().length()];
        self.painter.paint(site, boundary, &mut values)?;
        self.indicator.add_variables(&values, variables);
        Ok(())
    }
}

/// The variables without their velocity along `normal`.
fn along_wall(variables: &[f64], normal: Point, dimension: usize) -> Vec<f64> {
    let mut variables = variables.to_vec();
    let velocity = &mut variables[VELOCITY..][..dimension];
    let crossing =
        velocity.iter().zip(normal).map(|(speed, part)| speed * part).sum::<f64>() / inner(normal, normal);
    velocity.iter_mut().zip(normal).for_each(|(speed, part)| *speed -= crossing * part);
    variables
}
