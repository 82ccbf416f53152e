//! Shock tubes and the detonation, against exact and equilibrium values.

use super::{Bench, Outcome, Solved, crossing, curve, largest, reference, value_at};
use crate::output::plot::Panel;
use crate::simulation::{Drift, NodeState};

/// The cells of the helium tube, and the pressure ahead of its shock.
const CELL: f64 = 1.0 / 400.0;
const AMBIENT: f64 = 101_325.0;

type Quantity = (&'static str, &'static str, fn(&NodeState) -> f64);
const QUANTITIES: [Quantity; 4] = [
    ("p", "Pa", |node| node.pressure),
    ("T", "K", |node| node.temperature),
    ("v", "m/s", |node| node.velocity[0]),
    ("rho", "kg/m³", |node| node.density),
];

fn profiles<'a>(runs: impl Iterator<Item = (String, &'a [NodeState])> + Clone) -> Vec<Panel> {
    let panel = |(name, unit, value): Quantity| {
        runs.clone().fold(Panel::new(("x", "m"), (name, unit)), |panel, (label, nodes)| {
            panel.line(&label, curve(nodes, value))
        })
    };
    QUANTITIES.map(panel).into()
}

fn check_drift(bench: &mut Bench<'_>, label: &str, drift: Drift) -> Outcome {
    bench.check(&format!("{label}, drift"), largest([drift.mass, drift.energy, drift.elements]), ..1e-11)
}

pub(super) fn helium_tube(bench: &mut Bench<'_>) -> Outcome {
    let exact = |name: &str| reference(&format!("helium_tube/{name}"));
    let [pressure, velocity] = ["pressure", "velocity"].map(exact);
    let [cold, hot] = ["helium_temperature", "nitrogen_temperature"].map(exact);
    let plateau_end = exact("shock") - 5.0 * CELL;
    let runs = bench.solve_each("helium_shock_tube", (1..=3).map(|order| vec![format!("order={order}")]))?;
    for (run, order) in runs.iter().zip(1..) {
        let label = format!("helium tube, p = {order}");
        bench.note_failure(&label, run, true)?;
        let largest_within = |from: f64, to: f64, value: &dyn Fn(&NodeState) -> f64| {
            largest(run.end.iter().filter(|node| (from..to).contains(&node.position[0])).map(value))
        };
        let pressure_error =
            largest_within(0.32, plateau_end, &|node| (node.pressure / pressure - 1.0).abs());
        let velocity_error =
            largest_within(0.32, plateau_end, &|node| (node.velocity[0] / velocity - 1.0).abs());
        let pressure_excess =
            largest_within(0.32, 1.0, &|node| largest([node.pressure - pressure, AMBIENT - node.pressure]));
        let temperature_excess = largest([
            largest_within(0.32, 1.0, &|node| largest([node.temperature - hot, cold - node.temperature])),
            largest_within(plateau_end, 1.0, &|node| 300.0 - node.temperature),
        ]);
        let shock = crossing(&curve(&run.end, |node| node.pressure), 0.5 * (pressure + AMBIENT));
        let contact = crossing(&curve(&run.end, |node| node.mass_fractions[0]), 0.5);
        let measured = [
            ("plateau pressure error", pressure_error, 0.01),
            ("plateau velocity error", velocity_error, 0.01),
            ("shock's offset in cells", ((shock - exact("shock")) / CELL).abs(), 1.0),
            ("overshoot of p over its jump", pressure_excess / (pressure - AMBIENT), 0.02),
            (
                "overshoot of T over the shock's jump",
                temperature_excess / (hot - 300.0),
                if order == 1 { 0.03 } else { 0.02 },
            ),
        ];
        measured
            .into_iter()
            .try_for_each(|(what, value, bound)| bench.check(&format!("{label}, {what}"), value, ..bound))?;
        let what = format!("{label}, contact's offset in cells");
        let offset = ((contact - exact("contact")) / CELL).abs();
        match order {
            1 => bench.known_limit(&what, offset, 1.5, 1.0)?,
            _ => bench.check(&what, offset, ..1.0)?,
        }
        check_drift(bench, &label, run.simulation.drift())?;
    }
    let panels = profiles(runs.iter().zip(1..).map(|(run, order)| (format!("p = {order}"), &run.end[..])));
    bench.draw("helium_shock_tube", "helium shock tube, 400 cells, at 300 µs", 2, panels)
}

/// The mean difference of the temperature from that of a finer run, in K.
fn distance(coarse: &Solved, fine: &Solved) -> f64 {
    let points = curve(&coarse.end, |node| node.temperature);
    let terms = fine
        .end
        .iter()
        .map(|node| node.volume * (node.temperature - value_at(&points, node.position[0])).abs());
    terms.sum::<f64>() / fine.end.iter().map(|node| node.volume).sum::<f64>()
}

pub(super) fn reactive_tube(bench: &mut Bench<'_>) -> Outcome {
    const CELLS: [usize; 5] = [100, 200, 400, 800, 3200];
    let runs =
        bench.solve_each("reactive_shock_tube", CELLS.map(|cells| vec![format!("mesh.cells=[{cells}]")]))?;
    for (i, run) in runs.iter().enumerate() {
        let label = format!("reactive tube, {} cells", CELLS[i]);
        bench.note_failure(&label, run, true)?;
        check_drift(bench, &label, run.simulation.drift())?;
    }
    let errors = [0, 1, 2, 3].map(|i| distance(&runs[i], &runs[4]));
    bench.check("reactive tube, largest mean |ΔT| in K from 3200 cells", largest(errors), ..17.0)?;
    // Across shocks the order is one, so twice the cells should halve the error.
    for (i, held) in [(1, 1.3), (2, 1.25), (3, 0.5)] {
        let what = format!("reactive tube, {} cells, {:.1} K, over the error before", CELLS[i], errors[i]);
        bench.known_limit(&what, errors[i] / errors[i - 1], held, 0.5)?;
    }
    let panels = profiles([0, 2, 4].iter().map(|&i| (format!("{} cells", CELLS[i]), &runs[i].end[..])));
    bench.draw("reactive_shock_tube", "reactive shock tube, p = 2, at 230 µs", 2, panels)
}

pub(super) fn detonation(bench: &mut Bench<'_>) -> Outcome {
    let (simulation, summary) = bench.run("detonation", "detonation", &[])?;
    let nodes = simulation.nodes();
    let speed = summary.front_speed.unwrap_or(f64::NAN);
    let peak = largest(nodes.iter().map(|node| node.pressure));
    bench.compare("detonation, speed in m/s", speed, reference("detonations/argon/speed"), 0.01)?;
    bench.compare("detonation, peak pressure in Pa", peak, reference("detonations/argon/p_vn"), 0.1)?;
    check_drift(bench, "detonation", summary.drift)?;
    let shock = crossing(&curve(&nodes, |node| node.pressure), 0.5 * peak);
    let near: Vec<NodeState> =
        nodes.iter().filter(|node| (-0.02..0.004).contains(&(node.position[0] - shock))).cloned().collect();
    let panels = [&nodes, &near]
        .into_iter()
        .flat_map(|nodes| profiles([(String::new(), &nodes[..])].into_iter()).into_iter().take(2));
    bench.draw("detonation", "detonation at the end of the run, whole and close up", 2, panels.collect())
}
