//! Changes the mesh of a running case.

use std::sync::Arc;
use std::time::Instant;

use super::{Simulation, assembly, memory};
use crate::case::{Case, Refine};
use crate::dg::{Discretization, Origin, PhaseTimes, Scheme};
use crate::error::Error;
use crate::frame::Patch;
use crate::mesh::{Curve, Mesh, Partition, Refined};
use crate::parallel::Ranks;
use crate::refinement::{
    Division, InitialSurvey, Overlap, Transfer, Wishes, migrate, steps_between_adaptations,
};

/// The cost of the flow at a node in a step, in evaluations of the rates: inviscid, and viscous.
const FLOW_COSTS: [f64; 2] = [1.5, 4.0];
/// Cells migrate for the sake of balance alone once a rank has this many times its share of the work.
const IMBALANCE: f64 = 1.08;
/// The memory is checked for this many times the cells, so that not every adaptation has to ask.
const HEADROOM: f64 = 1.1;

/// What a simulation with `refine` keeps between adaptations.
pub(super) struct Adaptation {
    refine: Refine,
    base: Arc<Mesh>,
    curve: Curve,
    ranks: Ranks,
    /// The rank of each cell.
    owners: Vec<u32>,
    /// The cells, of an old mesh and a new one together, that the memory is known to hold.
    affordable_cells: usize,
    /// The time spent adapting, and that of the operators that have been replaced.
    pub seconds: f64,
    pub earlier_phases: PhaseTimes,
}

/// Rises level by level until no cell wishes to, and then adds the margins.
fn initial_mesh(case: &Case, refine: &Refine, base: &Arc<Mesh>, ranks: Ranks) -> Result<Mesh, Error> {
    let mut survey = InitialSurvey::new(case, refine, ranks);
    let mut refined = |mesh: &Mesh, with_margins: bool| {
        let finer = survey.wishes(mesh, with_margins)?.granted(mesh, base);
        ranks.agree(memory::check(case, finer.as_ref().unwrap_or(mesh).cell_count(), ranks)).map(|()| finer)
    };
    let mut mesh = Mesh::Refined(Refined::meeting(base.clone(), std::iter::empty()));
    while let Some(finer) = refined(&mesh, false)? {
        mesh = finer;
    }
    Ok(refined(&mesh, true)?.unwrap_or(mesh))
}

impl Adaptation {
    /// Refines the mesh of `case` for its initial state, if it has `refine`. This is collective.
    pub fn start(case: &mut Case, ranks: Ranks) -> Result<Option<Self>, Error> {
        let Some(refine) = case.refine.clone() else { return Ok(None) };
        let base = Arc::new(case.mesh.base().clone());
        let mesh = initial_mesh(case, &refine, &base, ranks)?;
        let curve = Curve::through(&base);
        let owners = curve.owners(&mesh, &vec![1.0; mesh.cell_count()], ranks.count);
        case.mesh = mesh;
        Ok(Some(Self {
            refine,
            base,
            curve,
            ranks,
            owners,
            affordable_cells: 0,
            seconds: 0.0,
            earlier_phases: PhaseTimes::default(),
        }))
    }

    pub fn partition(&self, mesh: &Mesh) -> Partition {
        Partition::of_owners(mesh, &self.owners, self.ranks.rank)
    }

    /// The old operator lives until the new one is filled, so the new one must fit into what is left.
    fn check_memory(&mut self, case: &Case, cells: usize) -> Result<(), Error> {
        if case.mesh.cell_count() + cells > self.affordable_cells {
            let wanted = (cells as f64 * HEADROOM) as usize;
            self.ranks.agree(memory::check(case, wanted, self.ranks))?;
            self.affordable_cells = case.mesh.cell_count() + wanted;
        }
        Ok(())
    }

    fn is_unbalanced(&self, costs: &[f64]) -> bool {
        let mut loads = vec![0.0; self.ranks.count];
        self.owners.iter().zip(costs).for_each(|(&owner, cost)| loads[owner as usize] += cost);
        let share = loads.iter().sum::<f64>() / loads.len() as f64;
        loads.iter().any(|&load| load > IMBALANCE * share)
    }
}

impl Simulation {
    /// [`Error::Interrupted`] says that the next mesh does not fit into the memory; the state is then unchanged.
    pub(super) fn adapt_if_due(&mut self) -> Result<(), Error> {
        let is_due = self.stepper.progress.steps >= self.stepper.progress.next_adaptation;
        let Some(mut adaptation) = self.adaptation.take_if(|_| is_due) else { return Ok(()) };
        let started = Instant::now();
        let result = self.adapt(&mut adaptation);
        adaptation.seconds += started.elapsed().as_secs_f64();
        self.adaptation = Some(adaptation);
        result
    }

    fn adapt(&mut self, adaptation: &mut Adaptation) -> Result<(), Error> {
        let mesh = &self.case.mesh;
        let wishes = Wishes::of_solution(&self.frame(), &adaptation.refine)?;
        let interval = steps_between_adaptations(&self.case) * wishes.patience(mesh);
        let next = wishes.granted(mesh, &adaptation.base);
        let costs = self.measure_costs();
        if let Some(next) = next {
            let stop =
                |error| Error::Interrupted(format!("the refined mesh has outgrown the memory: {error}"));
            adaptation.check_memory(&self.case, next.cell_count()).map_err(stop)?;
            self.move_to(next, &costs, adaptation)?;
            self.stepper.measure_stable_step();
        } else if adaptation.is_unbalanced(&costs) && adaptation.check_memory(&self.case, costs.len()).is_ok()
        {
            self.move_to(self.case.mesh.clone(), &costs, adaptation)?;
        }
        self.stepper.progress.next_adaptation = self.steps() + interval as u64;
        Ok(())
    }

    /// Of each cell of the whole mesh, from the chemistry's counts since the last time.
    fn measure_costs(&mut self) -> Vec<f64> {
        let flow = FLOW_COSTS[usize::from(self.case.physics.viscous)];
        let mut costs = vec![flow; self.case.mesh.cell_count()];
        for (&cell, work) in
            self.patch.partition.cells.iter().zip(self.stepper.operator.take_chemistry_work())
        {
            costs[cell as usize] += work;
        }
        self.ranks.max(&mut costs);
        costs
    }

    /// `costs` are those of the present cells.
    fn move_to(&mut self, mesh: Mesh, costs: &[f64], adaptation: &mut Adaptation) -> Result<(), Error> {
        let inherited = |overlap: Overlap| overlap.new.map(move |_| costs[overlap.old.start]);
        let costs: Vec<f64> = Overlap::all(&self.case.mesh, &mesh).flat_map(inherited).collect();
        let owners = adaptation.curve.owners(&mesh, &costs, self.ranks.count);
        let (patch, mut operator) = self.lay_out(&mesh, &owners)?;
        let old =
            Division { mesh: &self.case.mesh, owners: &adaptation.owners, partition: &self.patch.partition };
        let new = Division { mesh: &mesh, owners: &owners, partition: &patch.partition };
        let scheme: &dyn Scheme = &*self.scheme;
        let transfer = Transfer::new(scheme, &mesh, &patch.basis, self.case.record());
        migrate((old, &*self.stepper.operator), (new, &mut *operator), &transfer, self.ranks);
        operator.start(Origin::Operator);
        let retired = self.stepper.operator.phase_times();
        adaptation.earlier_phases.iter_mut().zip(retired).for_each(|(total, seconds)| *total += seconds);
        adaptation.owners = owners;
        self.case.mesh = mesh;
        self.patch = patch;
        self.stepper.operator = operator;
        Ok(())
    }

    /// The operator's cells are still to be written.
    fn lay_out(&self, mesh: &Mesh, owners: &[u32]) -> Result<(Patch, Box<dyn Discretization>), Error> {
        let mut patch =
            Patch::new(mesh, self.case.degree, Partition::of_owners(mesh, owners, self.ranks.rank));
        patch.generation = self.patch.generation + 1;
        let operator = assembly::operator(&self.case, mesh, self.scheme.clone(), &patch, self.ranks);
        Ok((patch, self.ranks.agree(operator)?))
    }

    /// Takes the mesh of a checkpoint, whose cells are still to be written. An unrefined one has no `levels`.
    pub(crate) fn restore_mesh(&mut self, levels: &[u8]) -> Result<(), Error> {
        let Some(adaptation) = &self.adaptation else {
            let refusal =
                || Error::Input("it holds a refined mesh, but this case has no `mesh.refine`".into());
            return levels.is_empty().then_some(()).ok_or_else(refusal);
        };
        let base = adaptation.base.clone();
        let refined = match levels {
            [] => Some(Refined::meeting(base, std::iter::empty())),
            _ => Refined::with_levels(base, levels),
        };
        let mesh =
            Mesh::Refined(refined.ok_or_else(|| Error::Input("its levels do not fit the mesh".into()))?);
        self.ranks.agree(memory::check(&self.case, mesh.cell_count(), self.ranks))?;
        let owners = adaptation.curve.owners(&mesh, &vec![1.0; mesh.cell_count()], self.ranks.count);
        (self.patch, self.stepper.operator) = self.lay_out(&mesh, &owners)?;
        self.case.mesh = mesh;
        if let Some(adaptation) = &mut self.adaptation {
            adaptation.owners = owners;
        }
        Ok(())
    }
}
