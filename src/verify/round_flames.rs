//! Flames in curved geometry, against equilibrium, the steady solver and Cantera.

use super::{Bench, Outcome, crossing, curve, fitted_line, largest, reference, sample, trace, value_at};
use crate::simulation::Simulation;
use crate::table::Fractions;
use crate::{Flame, Premixed};

/// The speed is taken between these times, when the spark is forgotten and the pressure has risen by under 2 %.
const GROWING: std::ops::RangeInclusive<u32> = 6..=14;
const INTERVAL: f64 = 50e-6;

pub(super) fn spherical(bench: &mut Bench<'_>) -> Outcome {
    let mut simulation = bench.start("spherical_flame", &[])?;
    let fresh = simulation.nodes().remove(0);
    let mut kinetics = bench.kinetics("h2_oconaire")?;
    let fractions = Fractions::Mass.to_moles(&fresh.mass_fractions, kinetics.mechanism());
    let flat = Flame::solve(&Premixed::new(fresh.temperature, fresh.pressure, fractions), &mut kinetics)?;

    let reactant = simulation.frame().reactant();
    let states = trace(&mut simulation, GROWING.map(|i| f64::from(i) * INTERVAL), |simulation| {
        [
            crossing(&curve(&simulation.nodes(), |node| node.temperature), 1000.0),
            simulation.frame().burning(reactant, None).consumption_speed,
        ]
    })?;
    // The stretch is 2/r times the front's speed.
    let against_stretch = |speed: &dyn Fn(&[[f64; 2]], f64) -> f64| {
        let point = |three: &[[f64; 2]]| {
            let advance = (three[2][0] - three[0][0]) / (2.0 * INTERVAL);
            [2.0 * advance / three[1][0], speed(three, advance)]
        };
        fitted_line(&states.windows(3).map(point).collect::<Vec<_>>())[0]
    };
    let expansion =
        fresh.density / bench.start("spherical_flame", &["initial.0.equilibrate=HP"])?.nodes()[0].density;
    bench.compare(
        "spherical flame, unstretched consumption speed",
        against_stretch(&|three, _| three[1][1]),
        flat.speed,
        0.03,
    )?;
    bench.compare(
        "spherical flame, unstretched speed of the front over the expansion",
        against_stretch(&|_, advance| advance / expansion),
        flat.speed,
        0.03,
    )?;

    simulation.advance_to(simulation.case().end_time())?;
    let equilibrium = bench.start("spherical_flame", &["initial.0.equilibrate=UV"])?;
    bench.compare(
        "spherical flame, final pressure",
        mean_pressure(&simulation),
        mean_pressure(&equilibrium),
        0.01,
    )
}

fn mean_pressure(simulation: &Simulation) -> f64 {
    let nodes = simulation.nodes();
    nodes.iter().map(|node| node.volume * node.pressure).sum::<f64>()
        / nodes.iter().map(|node| node.volume).sum::<f64>()
}

/// Against Cantera's peak temperature at the same strain.
pub(super) fn counterflow(bench: &mut Bench<'_>) -> Outcome {
    const STEP: f64 = 50e-6;
    let simulation = bench.finish("counterflow_flame", &[])?;
    let on_axis =
        |column: &str| sample(&simulation, column, (0..=200).rev().map(|i| [f64::from(i) * STEP, 0.0, 0.0]));
    let strains: Vec<f64> = on_axis("vx").windows(5).map(|five| (five[4] - five[0]) / (4.0 * STEP)).collect();
    // From the air's nozzle the strain rises to a peak, and falls where the flame's heat expands the gas.
    let before_flame = strains.iter().scan(0.0_f64, |peak, &strain| {
        *peak = peak.max(strain);
        (strain > 0.5 * *peak - 100.0).then_some(strain)
    });
    let strain = largest(before_flame);
    bench.note("counterflow flame, strain on the air's side in 1/s", strain)?;
    let cantera =
        |i| ["strain", "peak_temperature"].map(|name| reference(&format!("counterflow/{name}/{i}")));
    let expected = value_at(&[0, 1, 2, 3, 4].map(cantera), strain);
    bench.compare("counterflow flame, peak T", largest(on_axis("T")), expected, 0.02)
}
