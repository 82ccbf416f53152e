//! Tests of the operator's interface, which need a case to build one.

use std::sync::Arc;

use super::{Options, Simulation, assembly};
use crate::case::Case;
use crate::dg::{Discretization, Positivity, Scheme, Substep, Terms};
use crate::frame::Patch;
use crate::mesh::Partition;
use crate::parallel::Ranks;
use crate::physics::scaling::Scaling;
use crate::simd::InstructionSet;
use crate::time::RungeKutta;

const TUBE: &str = "
    mechanism: helium_nitrogen
    mesh: {lower: [0, 0], upper: [0.1 mm, 0.03 mm], cells: [21, 3]}
    order: 2
    initial: [{T: 300, p: 1 bar, X: N2, velocity: [20, 5]}, {where: x + y < 0.05 mm, p: 3 bar, X: HE}]
    boundaries: {xmin: {type: wall, T: 400}, xmax: {type: pressure-outlet, p: 0.9 bar, reflecting: false}, ymin: slip-wall, ymax: characteristic}
    time: {end: 1}";

struct Bench {
    case: Case,
    scheme: Arc<dyn Scheme>,
    patch: Patch,
    operator: Box<dyn Discretization>,
}

impl Bench {
    fn new(text: &str, settings: &[&str]) -> Self {
        let case = Case::parse(text, settings, crate::COMPILED).unwrap();
        let build = case.choice.compiled().unwrap().scheme.unwrap();
        let scheme = assembly::scheme(&case, build, &Options::default(), 1);
        let patch = assembly::patch(&case, Ranks::ALONE);
        let solution = assembly::initial_solution(&case, scheme.clone(), patch).unwrap().0;
        Self { case, scheme, patch: solution.patch, operator: solution.stepper.operator }
    }

    fn step(&mut self, terms: Terms, forcing: Option<&[f64]>, duration: f64) {
        let substep = Substep {
            terms,
            forcing,
            start: 0.0,
            duration,
            positivity: Positivity::EveryStage,
            ends_step: true,
        };
        let outflow = &mut vec![0.0; self.case.record().conserved()];
        assert_eq!(
            self.operator.advance(substep, &mut RungeKutta::Ssp2.stages(0.0, duration), outflow).failure,
            None
        );
        self.operator.accept_step(duration);
    }

    /// The records of all cells, in the order of the mesh.
    fn records(&self) -> Vec<f64> {
        let length = self.patch.nodes_per_cell * self.case.record().length();
        let mut all = vec![0.0; self.patch.cell_count() * length];
        for (&(_, cell), records) in self.patch.partition.in_mesh_order().iter().zip(all.chunks_mut(length)) {
            self.operator.read_cell(cell as usize, records);
        }
        all
    }

    fn rates(&mut self, terms: Terms) -> Vec<f64> {
        let mut rates = Vec::new();
        // Convection sets the dissipation.
        self.operator.evaluate(0.0, Terms::Both, None);
        self.operator.evaluate(0.0, terms, Some(&mut rates));
        rates
    }
}

#[test]
fn an_operator_rebuilt_from_records_on_another_partition_goes_on_bit_for_bit() {
    let take_steps = |bench: &mut Bench| (0..20).for_each(|_| bench.step(Terms::Both, None, 2e-11));
    let mut first = Bench::new(TUBE, &[]);
    take_steps(&mut first);
    let Bench { case, scheme, .. } = &first;
    let patch = Patch::new(case.mesh.clone(), case.degree, Partition::new(&case.mesh, 0, 1, 1), Ranks::ALONE);
    assert_ne!(first.patch.partition.cells, patch.partition.cells);
    let mut operator = assembly::operator(case, scheme.clone(), &patch).unwrap();
    for (records, number) in first.records().chunks(patch.nodes_per_cell * case.record().length()).zip(0..) {
        operator.write_cell(patch.partition.local(number).unwrap(), records);
    }
    operator.start_from_records(Scaling::NONE);
    let mut second = Bench { case: case.clone(), scheme: scheme.clone(), patch, operator };
    take_steps(&mut first);
    take_steps(&mut second);
    assert_eq!(first.records(), second.records());
}

#[test]
fn convection_and_diffusion_add_up_to_the_whole_operator() {
    let [whole, convection, diffusion] =
        [Terms::Both, Terms::Convection, Terms::Diffusion].map(|terms| Bench::new(TUBE, &[]).rates(terms));
    for field in 0..5 {
        let indices = || {
            (0..whole.len()).filter(|i| i / InstructionSet::detected_width() % 5 == field).collect::<Vec<_>>()
        };
        let scale = indices().iter().map(|&i| diffusion[i].abs()).fold(0.0, f64::max);
        assert!(
            indices().iter().all(|&i| (convection[i] + diffusion[i] - whole[i]).abs() < 1e-10 * scale),
            "{field}"
        );
    }
}

#[test]
fn convection_alone_is_the_inviscid_operator() {
    let plain = "physics.stabilization=none";
    assert_eq!(
        Bench::new(TUBE, &[plain]).rates(Terms::Convection),
        Bench::new(TUBE, &[plain, "physics.viscous=false"]).rates(Terms::Both)
    );
}

#[test]
fn a_forcing_that_cancels_the_rates_holds_the_flow_still() {
    let plain = ["physics.stabilization=none", "boundaries.xmax=slip-wall"];
    let [mut forced, mut free] = [(); 2].map(|()| Bench::new(TUBE, &plain));
    let start = forced.records();
    let forcing: Vec<f64> = forced.rates(Terms::Both).iter().map(|rate| -rate).collect();
    forced.step(Terms::Both, Some(&forcing), 2e-11);
    free.step(Terms::Both, None, 2e-11);
    let [forced, free] = [forced, free].map(|bench| {
        let record = bench.case.record();
        let pressures =
            bench.records().into_iter().zip(&start).skip(record.pressure()).step_by(record.length());
        pressures.map(|(end, start)| (end - start).abs()).fold(0.0, f64::max)
    });
    assert!(free > 100.0 && forced < 1e-6, "{free} and {forced} Pa");
}

/// The vessel ignites after 0.3 ms of heating. The reference is the whole solver, with Strang splitting.
#[test]
fn one_forced_step_of_the_chemistry_follows_a_heated_vessel_through_its_ignition() {
    let vessel = "
        mechanism: h2_oconaire
        mesh: {lower: [0], upper: [1], cells: [1], periodic: [x]}
        order: 1
        physics: {viscous: false}
        chemistry: {splitting: every-step}
        initial: [{T: 500, p: 1 atm, X: {H2: 2, O2: 1, N2: 3.76}}]
        sources: [{heat: 1.2e9}]
        time: {end: 1, max-step: 0.02 us}";
    let mut reference =
        Simulation::new(Case::parse(vessel, &[], crate::COMPILED).unwrap(), &Options::default()).unwrap();
    for (time, temperatures) in [(2e-4, 800.0..1000.0), (4e-4, 2900.0..3400.0)] {
        reference.advance_to(time).unwrap();
        let expected = reference.nodes()[0].temperature;
        let mut bench = Bench::new(vessel, &[]);
        let heating = bench.rates(Terms::Both);
        assert_eq!(bench.operator.react(time, Some(&heating), &mut []).failure, None);
        let found = bench.records()[bench.case.record().temperature()];
        assert!(
            temperatures.contains(&found) && (found / expected - 1.0).abs() < 1e-4,
            "{found}, not {expected}"
        );
    }
}

#[test]
fn the_mean_rates_of_a_trial_lead_the_flow_to_the_reacted_state() {
    let vessel =
        "{mechanism: h2_oconaire, mesh: {lower: [0], upper: [1], cells: [1], periodic: [x]}, order: 1,
        initial: [{T: 1500, p: 1 atm, X: {H2: 2, O2: 1, N2: 3.76}}], time: {end: 1}}";
    let [mut forced, mut reacted] = [(); 2].map(|()| Bench::new(vessel, &[]));
    let mut rates = Vec::new();
    forced.operator.try_reacting(1e-4, None, Some(&mut rates));
    forced.step(Terms::Convection, Some(&rates), 1e-4);
    reacted.operator.react(1e-4, None, &mut []);
    let [forced, reacted] = [forced, reacted].map(|bench| bench.records()[bench.case.record().temperature()]);
    assert!(reacted > 2500.0 && (forced / reacted - 1.0).abs() < 1e-9, "{forced}, not {reacted}");
}
