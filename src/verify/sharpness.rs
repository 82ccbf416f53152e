//! What shock capturing must leave alone: the cells and the pulsation of a detonation, and short waves behind a shock.

use super::{Bench, Outcome, curve, largest, value_at};
use crate::output::plot::Panel;

/// The half-reaction length over √(R T0/W), in s, and the pressure of the fresh gas.
const UNIT_TIME: f64 = 1e-3 / 298.394;
const UNIT_PRESSURE: f64 = 1e5;
/// From a finite-volume code of second order, on 20 points in the half-reaction length.
const MEAN_PEAK_OF_CELLS: f64 = 78.4;
/// Fickett and Wood (1966) and later papers give peaks of 98.6 to 101. The period is the limit of that same code.
const PEAK_OF_PULSATION: f64 = 100.0;
const PERIOD_OF_PULSATION: f64 = 7.4;

/// Runs a one-step detonation. Returns its highest pressure against the time, in the units of the model.
fn highest_pressures(bench: &Bench<'_>, case: &str, order: usize, cells: &[usize]) -> Outcome<Vec<[f64; 2]>> {
    let settings = [format!("order={order}"), format!("mesh.cells={cells:?}")];
    let history = bench.run(case, &format!("{case}_p{order}_{}", cells[0]), &settings)?.1.history;
    Ok(history["t"].iter().zip(&history["p_max"]).map(|(t, p)| [t / UNIT_TIME, p / UNIT_PRESSURE]).collect())
}

fn history_panel(caption: String) -> Panel {
    Panel::new(("t", ""), ("highest p", "")).caption(caption)
}

pub(super) fn cells(bench: &mut Bench<'_>) -> Outcome {
    let mut panels = Vec::new();
    for (nodes, bound) in [(6, 0.1), (12, 0.05)] {
        let mut panel = history_panel(format!("{nodes} nodes in the half-reaction length"));
        for order in 1..=3 {
            let cells = [24, 5].map(|length| (length * nodes + usize::div_ceil(order, 2)) / (order + 1));
            let mut history = highest_pressures(bench, "one_step_cells", order, &cells)?;
            history.retain(|&[time, _]| time > 24.0);
            let mean = history.iter().map(|&[_, pressure]| pressure).sum::<f64>() / history.len() as f64;
            let what = format!("cells on {nodes} nodes, p = {order}, mean of the highest pressure");
            bench.compare(&what, mean, MEAN_PEAK_OF_CELLS, bound)?;
            panel = panel.line(&format!("p = {order}"), history);
        }
        panels.push(panel);
    }
    bench.draw("one_step_cells", "a cellular detonation of one step", 2, panels)
}

pub(super) fn pulsation(bench: &mut Bench<'_>) -> Outcome {
    let mut panel = history_panel("12 nodes in the half-reaction length".into());
    for order in 1..=3 {
        let history = highest_pressures(bench, "pulsating_detonation", order, &[1200 / (order + 1)])?;
        // A cycle starts where the pressure rises through 85, after it has been below 68.
        let mut starts = Vec::new();
        let mut was_low = false;
        for (index, &[time, pressure]) in history.iter().enumerate().filter(|(_, point)| point[0] > 55.0) {
            starts.extend((was_low && pressure > 85.0).then_some((index, time)));
            was_low = pressure < 68.0 || was_low && pressure <= 85.0;
        }
        let cycles = || starts.windows(2).map(|pair| (pair[0].0..pair[1].0, pair[1].1 - pair[0].1));
        let count = cycles().count() as f64;
        let peaks = cycles().map(|cycle| largest(history[cycle.0].iter().map(|point| point[1])));
        let peak = peaks.sum::<f64>() / count;
        bench.compare(&format!("pulsation, p = {order}, peak"), peak, PEAK_OF_PULSATION, 0.05)?;
        let period = cycles().map(|cycle| cycle.1).sum::<f64>() / count;
        bench.compare(&format!("pulsation, p = {order}, period"), period, PERIOD_OF_PULSATION, 0.03)?;
        panel = panel.line(&format!("p = {order}"), history);
    }
    bench.draw("pulsating_detonation", "a pulsating detonation of one step", 1, vec![panel])
}

/// It has no exact solution, so 600 nodes are compared with 6000.
pub(super) fn shu_osher(bench: &mut Bench<'_>) -> Outcome {
    let variants = [(2, 2000), (1, 300), (2, 200), (3, 150)];
    let runs = bench.solve_each(
        "shu_osher",
        variants.map(|(order, cells)| vec![format!("order={order}"), format!("mesh.cells=[{cells}]")]),
    )?;
    let fine = curve(&runs[0].end, |node| node.density);
    let mut panel = Panel::new(("x", "m"), ("rho", "kg/m³")).line("6000 nodes", fine.clone());
    let mut errors = Vec::new();
    for (run, order) in runs[1..].iter().zip(1..) {
        bench.note_failure(&format!("Shu and Osher, p = {order}"), run, true)?;
        let terms =
            run.end.iter().map(|node| node.volume * (node.density - value_at(&fine, node.position[0])).abs());
        errors.push(terms.sum::<f64>());
        panel = panel.line(&format!("p = {order}"), curve(&run.end, |node| node.density));
    }
    bench.check("Shu and Osher, p = 1, integral of the error of density", errors[0], ..0.5)?;
    for order in [2, 3] {
        bench.known_limit(
            &format!("Shu and Osher, p = {order}, over that"),
            errors[order - 1] / errors[0],
            0.65,
            0.5,
        )?;
    }
    bench.draw("shu_osher", "Shu and Osher's shock and entropy wave", 1, vec![panel])
}
