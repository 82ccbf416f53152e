//! Shock tubes and the detonation, against exact and equilibrium values.

use super::{Bench, Outcome, Solved, crossing, curve, largest, value_at};
use crate::output::plot::Panel;
use crate::simulation::{Drift, NodeState};

/// The exact solution of the helium shock tube at 300 µs, with Cantera's thermodynamics.
const PLATEAU_PRESSURE: f64 = 460.93e3;
const PLATEAU_VELOCITY: f64 = 445.62;
const PLATEAU_TEMPERATURES: [f64; 2] = [218.9, 507.1];
const CONTACT: f64 = 0.5337;
const SHOCK: f64 = 0.6127;
const CELL: f64 = 1.0 / 400.0;
const AMBIENT: f64 = 101_325.0;

const CHAPMAN_JOUGUET_SPEED: f64 = 1617.0;
const VON_NEUMANN_PRESSURE: f64 = 174.7e3;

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
    let runs = bench.solve_each("helium_shock_tube", (1..=3).map(|order| vec![format!("order={order}")]))?;
    for (run, order) in runs.iter().zip(1..) {
        let label = format!("helium tube, p = {order}");
        bench.note_failure(&label, run, true)?;
        let within =
            |from: f64, to: f64| run.end.iter().filter(move |node| (from..to).contains(&node.position[0]));
        let plateau = || within(0.32, SHOCK - 5.0 * CELL);
        let [cold, hot] = PLATEAU_TEMPERATURES;
        let behind = || within(0.32, 1.0);
        let ahead = || within(SHOCK - 5.0 * CELL, 1.0);
        let pressure_excess =
            behind().map(|node| largest([node.pressure - PLATEAU_PRESSURE, AMBIENT - node.pressure]));
        let temperature_excess =
            behind().map(|node| largest([node.temperature - hot, cold - node.temperature]));
        let temperature_excess = temperature_excess.chain(ahead().map(|node| 300.0 - node.temperature));
        let shock = crossing(&curve(&run.end, |node| node.pressure), 0.5 * (PLATEAU_PRESSURE + AMBIENT));
        let contact = crossing(&curve(&run.end, |node| node.mass_fractions[0]), 0.5);
        let measured = [
            (
                "plateau pressure error",
                largest(plateau().map(|node| (node.pressure / PLATEAU_PRESSURE - 1.0).abs())),
                0.005,
            ),
            (
                "plateau velocity error",
                largest(plateau().map(|node| (node.velocity[0] / PLATEAU_VELOCITY - 1.0).abs())),
                0.005,
            ),
            ("shock's offset in cells", ((shock - SHOCK) / CELL).abs(), 1.0),
            ("overshoot of p over its jump", largest(pressure_excess) / (PLATEAU_PRESSURE - AMBIENT), 0.02),
            ("overshoot of T over the shock's jump", largest(temperature_excess) / (hot - 300.0), 0.02),
        ];
        measured
            .into_iter()
            .try_for_each(|(what, value, bound)| bench.check(&format!("{label}, {what}"), value, ..bound))?;
        let what = format!("{label}, contact's offset in cells");
        let offset = ((contact - CONTACT) / CELL).abs();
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
    let mut coarser = f64::INFINITY;
    for (run, cells) in runs.iter().zip(CELLS) {
        let label = format!("reactive tube, {cells} cells");
        let error = distance(run, &runs[4]);
        bench.note_failure(&label, run, true)?;
        if cells < CELLS[4] {
            bench.check(
                &format!("{label}, mean |ΔT| in K from {} cells", CELLS[4]),
                error,
                ..coarser.floor(),
            )?;
        }
        coarser = error;
        check_drift(bench, &label, run.simulation.drift())?;
    }
    let panels = profiles([0, 2, 4].iter().map(|&i| (format!("{} cells", CELLS[i]), &runs[i].end[..])));
    bench.draw("reactive_shock_tube", "reactive shock tube, p = 2, at 230 µs", 2, panels)
}

pub(super) fn detonation(bench: &mut Bench<'_>) -> Outcome {
    let (simulation, summary) = bench.run("detonation", "detonation", &[])?;
    let nodes = simulation.nodes();
    let speed = summary.front_speed.unwrap_or(f64::NAN);
    let peak = largest(nodes.iter().map(|node| node.pressure));
    bench.note("detonation, speed in m/s", speed)?;
    bench.check("detonation, speed's relative error", speed / CHAPMAN_JOUGUET_SPEED - 1.0, -0.01..0.01)?;
    bench.check("detonation, peak pressure over von Neumann's", peak / VON_NEUMANN_PRESSURE, 0.9..1.1)?;
    check_drift(bench, "detonation", summary.drift)?;
    let shock = crossing(&curve(&nodes, |node| node.pressure), 0.5 * peak);
    let near: Vec<NodeState> =
        nodes.iter().filter(|node| (-0.02..0.004).contains(&(node.position[0] - shock))).cloned().collect();
    let panels = [&nodes, &near]
        .into_iter()
        .flat_map(|nodes| profiles([(String::new(), &nodes[..])].into_iter()).into_iter().take(2));
    bench.draw("detonation", "detonation at the end of the run, whole and close up", 2, panels.collect())
}
