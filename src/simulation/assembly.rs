//! Builds the operator of a case.

use std::sync::Arc;

use ignidg_input::Result;
use mech_codegen::Evaluator;

use super::options::Options;
use crate::case::{Case, StatedBoundaries};
use crate::compiled::BuildScheme;
use crate::dg::{Discretization, Domain, Drive, Forces, Mapper, Origin, Scheme, Settings};
use crate::format::significant;
use crate::frame::Patch;
use crate::mesh::{Mesh, Partition};
use crate::parallel::Ranks;
use crate::physics::scaling::{AcousticScaling, Scaling};
use crate::time::{Controls, Stepper};

fn drive(case: &Case) -> Option<Arc<dyn Drive>> {
    (!case.sources.is_empty()).then(|| Arc::new(case.sources.clone()) as _)
}

pub(super) fn scheme(case: &Case, build: BuildScheme, options: &Options, threads: usize) -> Arc<dyn Scheme> {
    let dimension = case.mesh.dimension();

    let forces = Forces { drive: drive(case), gravity: case.gravity, radiation: case.radiation.clone() };
    let is_forced = forces.drive.is_some() || forces.radiation.is_some() || forces.gravity != [0.0; 3];
    build(&Settings {
        forces: is_forced.then_some(forces),
        boundaries_vary: case.boundaries_vary(),
        boundary_state: Arc::new(StatedBoundaries::of(case)),
        mechanism: case.mechanism(),
        zero_point: &Evaluator::new(case.choice.mechanism.clone()).zero_point_energies(),
        dimension,
        physics: case.physics,
        lewis_numbers: case.diffusion.lewis_numbers(),
        tolerances: case.tolerances,
        step_limit: case.timing.scheme.step_limit(case.degree, dimension, case.timing.cfl),
        source: options.source.clone(),
        threads,
        timed: options.timed,
    })
}

pub(super) fn patch(case: &Case, ranks: Ranks) -> Patch {
    // Chemistry is quickest when the lanes hold like gas, and the flow when they hold runs of cells.
    let lane_run = if case.physics.reactions { 1 } else { 16 };
    Patch::new(&case.mesh, case.degree, Partition::new(&case.mesh, ranks.rank, ranks.count, lane_run))
}

/// An operator on `patch`, whose cells are still to be written.
pub(super) fn operator(
    case: &Case,
    mesh: &Mesh,
    scheme: Arc<dyn Scheme>,
    patch: &Patch,
    ranks: Ranks,
) -> Result<Box<dyn Discretization>> {
    let domain = Domain {
        mesh,
        partition: &patch.partition,
        basis: &patch.basis,
        boundaries: &case.boundaries,
        ranks,
    };
    scheme.discretize(&domain)
}

/// An operator that holds the case's initial state, and which of its layers apply on this rank. This is collective.
pub(super) fn initial_operator(
    case: &Case,
    scheme: Arc<dyn Scheme>,
    patch: &Patch,
    ranks: Ranks,
) -> std::result::Result<(Box<dyn Discretization>, Vec<bool>), crate::Error> {
    let mut operator = ranks.agree(operator(case, &case.mesh, scheme, patch, ranks))?;
    let used = ranks.agree(paint(case, patch, &mut *operator))?;
    operator.start(Origin::InitialState, Scaling::default());
    Ok((operator, used))
}

/// Gives an operator that holds the initial state its fixed acoustic scaling, and its controls. This is collective.
pub(super) fn stepper(
    case: &Case,
    mut operator: Box<dyn Discretization>,
    ranks: Ranks,
) -> std::result::Result<Stepper, crate::Error> {
    const MOST_DISTORTED: f64 = 0.5;
    let factor =
        if let AcousticScaling::Fixed(factor) = case.physics.acoustic_scaling { factor } else { 1.0 };
    let distortion = if factor > 1.0 { operator.magnify(factor, MOST_DISTORTED) } else { 0.0 };
    if distortion > MOST_DISTORTED {
        return Err(crate::Error::Input(format!(
            "{}: `acoustic-scaling: {factor}` would magnify the stated differences of pressure to {} % of it. It is for slow flow; lower it, or use `auto`",
            case.name,
            significant(100.0 * distortion, 3)
        )));
    }
    let controls = Controls {
        scheme: case.timing.scheme,
        max_step: case.timing.max_step,
        physics: case.physics,
        splitting_tolerance: (case.physics.reactions && case.is_paced).then_some(case.tolerances.relative),
        may_split_diffusion: case.timing.may_split_diffusion,
        drive: drive(case),
        boundaries_vary: case.boundaries_vary(),
        degree: case.degree,
        record: case.record(),
        bounds: case.mesh.bounds(),
    };
    Ok(Stepper::new(operator, controls, factor, ranks))
}

fn paint(case: &Case, patch: &Patch, operator: &mut dyn Discretization) -> Result<Vec<bool>> {
    let mapper = Mapper::new(&case.mesh, &patch.basis);
    let length = case.record().length();
    let mut painter = case.painter();
    let mut records = vec![0.0; case.nodes_per_cell() * length];
    for (cell, &number) in patch.partition.cells.iter().enumerate() {
        for (site, values) in mapper.sites(number as usize).into_iter().zip(records.chunks_mut(length)) {
            painter.paint(site, None, values)?;
        }
        operator.write_cell(cell, &records);
    }
    Ok(painter.used)
}

#[cfg(all(test, feature = "bundled"))]
mod tests {
    use super::*;
    use crate::dg::Terms;
    use crate::time::RungeKutta;

    const TUBE: &str = "
        mechanism: helium_nitrogen
        mesh: {lower: [0, 0], upper: [0.1 mm, 0.03 mm], cells: [21, 3]}
        order: 2
        initial: [{T: 300, p: 1 bar, X: N2, velocity: [20, 5]}, {where: x + y < 0.05 mm, p: 3 bar, X: HE}]
        boundaries: {xmin: {type: wall, T: 400}, xmax: {type: pressure-outlet, p: 0.9 bar, reflecting: false}, ymin: slip-wall, ymax: characteristic}
        time: {end: 1}";

    fn start(settings: &[&str]) -> (Case, Arc<dyn Scheme>, Patch, Box<dyn Discretization>) {
        let case = Case::parse(TUBE, settings, crate::COMPILED).unwrap();
        let build = case.choice.compiled().unwrap().scheme.unwrap();
        let scheme = scheme(&case, build, &Options::default(), 1);
        let patch = patch(&case, Ranks::ALONE);
        let operator = initial_operator(&case, scheme.clone(), &patch, Ranks::ALONE).unwrap().0;
        (case, scheme, patch, operator)
    }

    fn take_steps(operator: &mut dyn Discretization) {
        for _ in 0..20 {
            for stage in RungeKutta::Ssp2.stages(0.0, 2e-11, Terms::ALL) {
                assert_eq!(operator.stage(stage, &mut [0.0; 5]).failure, None);
            }
            operator.accept(2e-11);
        }
    }

    fn records(case: &Case, patch: &Patch, operator: &dyn Discretization, number: u32) -> Vec<f64> {
        let mut records = vec![0.0; case.nodes_per_cell() * case.record().length()];
        operator.read_cell(patch.partition.local(number).unwrap(), &mut records);
        records
    }

    fn rates(settings: &[&str], convection: bool, diffusion: bool) -> Vec<f64> {
        let (case, .., mut operator) = start(settings);
        let mut rates = vec![0.0; case.node_count() * case.record().conserved()];
        // Convection sets the blends.
        operator.evaluate(0.0, Terms::ALL, &mut []);
        operator.evaluate(0.0, Terms { convection, diffusion, sources: true }, &mut rates);
        rates
    }

    #[test]
    fn an_operator_rebuilt_from_records_on_another_partition_goes_on_bit_for_bit() {
        let (case, scheme, first_patch, mut first) = start(&[]);
        take_steps(&mut *first);
        let second_patch = Patch::new(&case.mesh, case.degree, Partition::new(&case.mesh, 0, 1, 1));
        assert_ne!(first_patch.partition.cells, second_patch.partition.cells);
        let mut second = operator(&case, &case.mesh, scheme, &second_patch, Ranks::ALONE).unwrap();
        for (cell, &number) in second_patch.partition.cells.iter().enumerate() {
            second.write_cell(cell, &records(&case, &first_patch, &*first, number));
        }
        second.start(Origin::Operator, Scaling::default());
        take_steps(&mut *first);
        take_steps(&mut *second);
        for &number in &first_patch.partition.cells {
            assert_eq!(
                records(&case, &first_patch, &*first, number),
                records(&case, &second_patch, &*second, number)
            );
        }
    }

    #[test]
    fn convection_and_diffusion_add_up_to_the_whole_operator() {
        let whole = rates(&[], true, true);
        let convection = rates(&[], true, false);
        let diffusion = rates(&[], false, true);
        for field in 0..5 {
            let indices = || (field..whole.len()).step_by(5);
            let scale = indices().map(|i| diffusion[i].abs()).fold(0.0, f64::max);
            assert!(
                indices().all(|i| (convection[i] + diffusion[i] - whole[i]).abs() < 1e-10 * scale),
                "{field}"
            );
        }
    }

    #[test]
    fn convection_alone_is_the_inviscid_operator() {
        let plain = "physics.stabilization=none";
        assert_eq!(rates(&[plain], true, false), rates(&[plain, "physics.viscous=false"], true, true));
    }
}
