//! Changes the mesh of a running case.

use std::time::Instant;

use super::{Simulation, assembly, memory};
use crate::case::{Case, Refine};
use crate::dg::{Basis, Discretization, Mapper, Origin, PhaseTimes};
use crate::error::Error;
use crate::frame::Patch;
use crate::mesh::{Leaf, Mesh, Partition};
use crate::parallel::Ranks;
use crate::refinement::{
    Division, Forest, InitialSurvey, Migration, Transfer, demands_of_solution, steps_to_next_adaptation,
};

/// The cost of the flow at a node in a step, in evaluations of the rates: inviscid, and viscous.
const FLOW_COSTS: [f64; 2] = [1.5, 4.0];
/// Cells migrate for the sake of balance alone once a rank has this many times its share of the work.
const IMBALANCE: f64 = 1.08;
/// While slow flow splits no cell, the interval between adaptations doubles up to this many times.
const MOST_DOUBLINGS: u32 = 4;
/// The memory is checked for this many times the cells, so that not every adaptation has to ask.
const HEADROOM: f64 = 1.1;

/// What a simulation with `refine` keeps between adaptations.
pub(super) struct Adaptation {
    forest: Forest,
    /// The cells, of an old mesh and a new one together, that the memory is known to hold.
    affordable_cells: usize,
    /// The time spent adapting, and that of the operators that have been replaced.
    pub seconds: f64,
    pub earlier_phases: PhaseTimes,
}

/// Rises level by level until no cell asks to, and then adds the margins.
fn initial_mesh(case: &Case, refine: &Refine, forest: &mut Forest) -> Result<(Mesh, Partition), Error> {
    let ranks = forest.ranks;
    let basis = Basis::new(case.degree);
    let mut survey = InitialSurvey::new(case, refine, &basis, ranks);
    let (mut mesh, mut partition) = forest.mesh_of(forest.cells_meeting(&[]));
    let mut with_margins = false;
    loop {
        let cells = forest.cells_meeting(&survey.demands(&mesh, &partition, with_margins)?);
        let count = forest.count(&cells);
        ranks.agree(memory::check(case, count, ranks))?;
        let has_settled = count == mesh.cell_count();
        *forest = forest.balanced(&cells, |_| 1.0);
        (mesh, partition) = forest.mesh_of(cells);
        if with_margins {
            return Ok((mesh, partition));
        }
        with_margins = has_settled;
    }
}

impl Adaptation {
    /// Refines the mesh of `case` for its initial state, if it has `refine`. This is collective.
    pub fn start(case: &mut Case, ranks: Ranks) -> Result<Option<(Self, Partition)>, Error> {
        let Some(refine) = &case.refine else { return Ok(None) };
        let mut forest = Forest::new(case.mesh.base(), ranks);
        let (mesh, partition) = initial_mesh(case, refine, &mut forest)?;
        case.mesh = mesh;
        Ok(Some((
            Self { forest, affordable_cells: 0, seconds: 0.0, earlier_phases: PhaseTimes::default() },
            partition,
        )))
    }

    /// The old operator lives until the new one is filled, so the new one must fit into what is left.
    fn check_memory(&mut self, case: &Case, cells: usize) -> Result<(), Error> {
        if case.mesh.cell_count() + cells > self.affordable_cells {
            let wanted = (cells as f64 * HEADROOM) as usize;
            let ranks = self.forest.ranks;
            ranks.agree(memory::check(case, wanted, ranks))?;
            self.affordable_cells = case.mesh.cell_count() + wanted;
        }
        Ok(())
    }

    fn is_unbalanced(&self, own_costs: &[f64]) -> bool {
        let ranks = self.forest.ranks;
        let load: f64 = own_costs.iter().sum();
        let mut total = [load];
        ranks.sum(&mut total);
        ranks.any(load > IMBALANCE * total[0] / ranks.count as f64)
    }
}

impl Simulation {
    /// [`Error::Interrupted`] says that the next mesh does not fit into the memory; the state is then unchanged.
    pub(super) fn adapt_if_due(&mut self) -> Result<(), Error> {
        let is_due = self.stepper.progress.convective_steps() >= self.stepper.progress.next_adaptation;
        let Some(mut adaptation) = self.adaptation.take_if(|_| is_due) else { return Ok(()) };
        let started = Instant::now();
        let result = self.adapt(&mut adaptation);
        adaptation.seconds += started.elapsed().as_secs_f64();
        self.adaptation = Some(adaptation);
        result
    }

    fn adapt(&mut self, adaptation: &mut Adaptation) -> Result<(), Error> {
        let Some(refine) = &self.case.refine else { return Ok(()) };
        let (demands, is_slow) = demands_of_solution(&self.frame(), refine)?;
        let cells = adaptation.forest.cells_meeting(&demands);
        let costs = self.measure_costs();
        let count = adaptation.forest.count(&cells);
        let has_changed = self.ranks.any(!cells.iter().eq(demands.iter().map(|demand| &demand.within)));
        // Cells at the edge of a flame would split and join by turns, so in slow flow joining waits.
        let doublings = self.stepper.progress.idle_adaptations;
        let is_idle =
            is_slow && !self.ranks.any(cells.iter().any(|&leaf| self.division().level_at(leaf) < leaf.level));
        if has_changed && !(is_idle && doublings < MOST_DOUBLINGS) {
            let stop =
                |error| Error::Interrupted(format!("the refined mesh has outgrown the memory: {error}"));
            adaptation.check_memory(&self.case, count).map_err(stop)?;
            self.move_to(cells, &costs, adaptation)?;
            self.stepper.measure_stable_step();
        } else if !has_changed
            && adaptation.is_unbalanced(&costs)
            && adaptation.check_memory(&self.case, count).is_ok()
        {
            self.move_to(cells, &costs, adaptation)?;
        }
        let progress = &mut self.stepper.progress;
        progress.idle_adaptations = if is_idle { (doublings + 1).min(MOST_DOUBLINGS) } else { 0 };
        let interval =
            steps_to_next_adaptation(&self.case, &demands, self.ranks) << progress.idle_adaptations;
        progress.next_adaptation = progress.convective_steps() + interval;
        Ok(())
    }

    fn division(&self) -> Division<'_> {
        Division { mesh: &self.case.mesh, partition: &self.patch.partition }
    }

    /// Of each of this rank's cells, from the chemistry's counts since the last time.
    fn measure_costs(&mut self) -> Vec<f64> {
        let mut costs = vec![FLOW_COSTS[usize::from(self.case.physics.viscous)]; self.patch.cell_count()];
        costs
            .iter_mut()
            .zip(self.stepper.operator.take_chemistry_work())
            .for_each(|(cost, work)| *cost += work);
        costs
    }

    /// `cells` are the new ones in this rank's present territory, and `costs` those of its present cells.
    fn move_to(&mut self, cells: Vec<Leaf>, costs: &[f64], adaptation: &mut Adaptation) -> Result<(), Error> {
        let old = Division { mesh: &self.case.mesh, partition: &self.patch.partition };
        let forest =
            adaptation.forest.balanced(&cells, |leaf| old.cell_at(leaf).map_or(1.0, |cell| costs[cell]));
        let (mesh, patch, mut operator) = self.lay_out(&forest, cells)?;

        let record = self.case.record();
        let scaling = self.stepper.progress.slowing.scaling;
        let transfer = &Transfer::new(&*self.scheme, &mesh, &patch.basis, record);
        let mapper = Mapper::new(&mesh, &patch.basis);
        let new = Division { mesh: &mesh, partition: &patch.partition };
        Migration { old, new, forest: &forest, transfer }.run(
            &*self.stepper.operator,
            &mut *operator,
            |leaf, records| {
                self.foil.keep(
                    &mapper,
                    leaf,
                    records.chunks(record.length()).map(|values| record.own_peak(values, scaling)),
                )
            },
        );
        operator.start(Origin::Operator, scaling);

        let retired = self.stepper.operator.phase_times();
        adaptation.earlier_phases.iter_mut().zip(retired).for_each(|(total, seconds)| *total += seconds);
        adaptation.forest = forest;
        self.case.mesh = mesh;
        self.patch = patch;
        self.stepper.operator = operator;
        Ok(())
    }

    /// The operator's cells are still to be written.
    fn lay_out(
        &self,
        forest: &Forest,
        cells: Vec<Leaf>,
    ) -> Result<(Mesh, Patch, Box<dyn Discretization>), Error> {
        let (mesh, partition) = forest.mesh_of(cells);
        let mut patch = Patch::new(&mesh, self.case.degree, partition);
        patch.generation = self.patch.generation + 1;
        let operator = assembly::operator(&self.case, &mesh, self.scheme.clone(), &patch, self.ranks);
        Ok((mesh, patch, self.ranks.agree(operator)?))
    }

    /// Takes the mesh of a checkpoint, whose cells are still to be written. An unrefined one has no `levels`.
    pub(crate) fn restore_mesh(&mut self, levels: &[u8]) -> Result<(), Error> {
        let Some(Adaptation { forest, .. }) = &self.adaptation else {
            let refusal =
                || Error::Input("it holds a refined mesh, but this case has no `mesh.refine`".into());
            return levels.is_empty().then_some(()).ok_or_else(refusal);
        };
        let cells = if levels.is_empty() {
            Some(forest.cells_meeting(&[]))
        } else {
            forest.cells_with_levels(levels)
        };
        let cells = cells.ok_or_else(|| Error::Input("its levels do not fit the mesh".into()))?;
        self.ranks.agree(memory::check(&self.case, forest.count(&cells), self.ranks))?;
        let forest = forest.balanced(&cells, |_| 1.0);
        (self.case.mesh, self.patch, self.stepper.operator) = self.lay_out(&forest, cells)?;
        if let Some(adaptation) = &mut self.adaptation {
            adaptation.forest = forest;
        }
        Ok(())
    }
}
