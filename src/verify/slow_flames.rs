//! Flames with acoustic scaling, against the same flames without.

use super::{Bench, Outcome, fitted_line, largest, row, trace};
use crate::output::plot::Panel;
use crate::simulation::Simulation;

const SCALINGS: [&str; 2] = ["1", "auto"];

pub(super) fn compare(bench: &mut Bench<'_>) -> Outcome {
    let speed = |scaling: &str| {
        let run = bench.run(
            "lean_flame",
            &format!("scaling_{scaling}"),
            &[format!("physics.acoustic-scaling={scaling}")],
        );
        run.map(|run| run.1.flame_speed.unwrap_or(f64::NAN))
    };
    let [plain, scaled] = SCALINGS.map(speed);
    bench.compare("lean flame, scaled speed", scaled?, plain?, 0.003)?;

    let pressures = histories(bench, "closed_tube", 10e-6, |simulation| simulation.nodes()[0].pressure)?;
    let differences =
        pressures[0].iter().zip(&pressures[1]).map(|(plain, scaled)| (scaled[1] / plain[1] - 1.0).abs());
    bench.check("closed tube, largest relative difference of the pressure", largest(differences), ..0.01)?;

    let fluxes = histories(bench, "wall_quench", 2e-6, |simulation| {
        simulation.boundary_flow("xmin").map_or(f64::NAN, |flow| flow.heat)
    })?;
    let [plain, scaled] = fluxes.each_ref().map(|history| largest(history.iter().map(|point| point[1])));
    bench.compare("quenched flame, scaled peak heat flux", scaled, plain, 0.03)?;

    let panel = |axis, [plain, scaled]: [Vec<[f64; 2]>; 2]| {
        Panel::new(("t", "s"), axis)
            .line("auto", scaled)
            .reference(plain.iter().copied().step_by(plain.len() / 60))
    };
    let panels = vec![
        panel(("p", "Pa"), pressures).caption("closed tube"),
        panel(("heat flux", "W/m²"), fluxes).caption("cold wall"),
    ];
    bench.draw("slow_flames", "with acoustic scaling (lines) and without (dots)", 2, panels)
}

/// A quantity against time, for each scaling.
fn histories(
    bench: &Bench<'_>,
    name: &str,
    interval: f64,
    measure: impl Fn(&mut Simulation) -> f64,
) -> Outcome<[Vec<[f64; 2]>; 2]> {
    let [plain, scaled] = SCALINGS.map(|scaling| {
        let mut simulation = bench.start(name, &[&format!("physics.acoustic-scaling={scaling}")])?;
        let count = (simulation.case().end_time() / interval).round() as u32;
        trace(&mut simulation, (1..=count).map(|i| f64::from(i) * interval), |simulation| {
            [simulation.time(), measure(simulation)]
        })
    });
    Ok([plain?, scaled?])
}

/// Of a wave 3 mm long, in 1/s. Its amplitude is in proportion to the fuel that one of its sides has more than the other.
fn growth_rate(bench: &Bench<'_>, cells: &str, scaling: &str) -> Outcome<f64> {
    const HEIGHT: f64 = 1.5e-3;
    let settings = [
        &format!("mesh={{lower: [0, 0], upper: [4 mm, {HEIGHT}], cells: [{cells}]}}"),
        &format!("physics.acoustic-scaling={scaling}"),
        &format!("initial.1.flame.distance=x - 2 mm + 1 um*cos(pi*y/{HEIGHT})"),
        "initial.0.velocity=[0.643, 0]",
        "boundaries.ymin=slip-wall",
        "boundaries.ymax=slip-wall",
    ];
    let mut simulation = bench.start("cellular_flame", &settings)?;
    let fuel = |simulation: &Simulation, y: f64| {
        row(simulation, y).iter().map(|node| node.volume * node.mass_fractions[0]).sum::<f64>()
    };
    let amplitudes = trace(&mut simulation, (6..=10).map(|i| f64::from(i) * 1e-4), |simulation| {
        [simulation.time(), (fuel(simulation, HEIGHT) - fuel(simulation, 0.0)).ln()]
    })?;
    Ok(fitted_line(&amplitudes)[1])
}

pub(super) fn wrinkle(bench: &mut Bench<'_>) -> Outcome {
    let [coarse, middle, fine] = ["40, 3", "60, 4", "90, 6"].map(|cells| growth_rate(bench, cells, "auto"));
    let [coarse, middle, fine] = [coarse?, middle?, fine?];
    bench.note("wrinkle, growth rate on cells of 100 µm, in 1/s", coarse)?;
    bench.note("the same on cells of 67 µm", middle)?;
    bench.note("the same on cells of 44 µm", fine)?;
    bench.known_limit(
        "wrinkle, relative difference of the last two",
        (middle / fine - 1.0).abs(),
        0.012,
        0.01,
    )?;
    let plain = growth_rate(bench, "40, 3", "1")?;
    bench.compare("wrinkle, growth rate with scaling, beside none,", coarse, plain, 0.02)
}
