//! `check`: what a case would take, without running it.

use super::arguments::CaseArguments;
use super::{print, warn};
use crate::case::Case;
use crate::compiled::Compiled;
use crate::error::Error;
use crate::format::{self, significant};
use crate::output::probes::Probes;
use crate::simulation::{Options, Simulation, needed_bytes};

pub(super) fn size(case: &Case) -> String {
    let mesh = &case.mesh;
    let species = case.mechanism().species().len();
    format!(
        "{}D, {} cells of order {}, {} nodes, {species} species",
        mesh.dimension(),
        mesh.cell_count(),
        case.degree,
        case.node_count()
    )
}

pub(super) fn check(arguments: &CaseArguments, compiled: &[Compiled]) -> Result<(), Error> {
    let case = arguments.read(compiled)?;
    warn(case.warnings());
    print(format!("size: {}\nmemory: about {}\n", size(&case), format::bytes(needed_bytes(&case, 1))))?;
    let simulation = Simulation::new(case, &Options::default())?;
    Probes::new(&simulation.frame())?;
    let step = simulation.time_step();
    let end = simulation.case().end_time();
    let steps = significant((end / step).ceil(), 2);
    print(format!(
        "time step: {} at the start, which makes about {steps} steps to t = {}\n",
        format::time(step),
        format::time(end)
    ))
}
