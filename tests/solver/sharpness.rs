//! What stabilisation must leave alone. These are small forms of `ignidg verify cells pulsation shu-osher`.

use crate::support::*;

/// The times and the highest pressures of a one-step detonation, in the units of the model.
fn highest_pressures(case: &str, settings: &[&str]) -> Vec<[f64; 2]> {
    let sandbox = Sandbox::new();
    let summary = ignidg::run(&mut start(case, settings), &ignidg::RunOptions::new(sandbox.path())).unwrap();
    summary.history["t"]
        .iter()
        .zip(&summary.history["p_max"])
        .map(|(t, p)| [t * 298.394e3, p / 1e5])
        .collect()
}

/// A planar wave has 55.5, and a fine finite-volume solution with cells has 78.4. Degree 1 is the best order here.
#[test]
fn a_detonation_keeps_its_cells_on_six_nodes() {
    for (order, cells, bound) in [(1, [36, 15], 0.05), (2, [24, 10], 0.1)] {
        let mesh = format!("mesh={{lower: [3 mm, 0], upper: [15 mm, 5 mm], cells: {cells:?}}}");
        let history = highest_pressures("one_step_cells", &[&mesh, &format!("order={order}")]);
        let late: Vec<f64> = history.iter().filter(|point| point[0] > 24.0).map(|point| point[1]).collect();
        let mean = late.iter().sum::<f64>() / late.len() as f64;
        assert_near(mean / 78.4, 1.0, bound, &format!("the mean of the highest pressure at p = {order}"));
    }
}

/// Published peaks are near 100, with a period of 7.4.
#[test]
fn a_detonation_pulsates_with_its_period_on_twelve_nodes() {
    for order in 1..=3 {
        let cells = format!("mesh.cells=[{}]", 1200 / (order + 1));
        let history = highest_pressures("pulsating_detonation", &[&cells, &format!("order={order}")]);
        // A cycle starts where the pressure rises through 85, after it has been below 68.
        let mut cycles: Vec<[f64; 2]> = Vec::new();
        let mut was_low = false;
        for &[time, pressure] in history.iter().filter(|point| point[0] > 55.0) {
            cycles.extend((was_low && pressure > 85.0).then_some([time, pressure]));
            cycles.last_mut().into_iter().for_each(|[_, peak]| *peak = peak.max(pressure));
            was_low = pressure < 68.0 || was_low && pressure <= 85.0;
        }
        let (last, whole) = cycles.split_last().unwrap();
        let period = (last[0] - whole[0][0]) / whole.len() as f64;
        assert_near(period / 7.4, 1.0, 0.03, &format!("period at p = {order}"));
        assert_near(
            whole.iter().map(|peak| peak[1]).sum::<f64>() / whole.len() as f64,
            100.0,
            5.0,
            &format!("peak at p = {order}"),
        );
    }
}

/// In the converged solution the density swings from 3.05 to 4.69 behind the shock.
#[test]
fn higher_orders_keep_more_of_the_short_waves_behind_a_shock() {
    let swings = [1, 2, 3].map(|order| {
        let nodes =
            solve("shu_osher", &[&format!("order={order}"), &format!("mesh.cells=[{}]", 600 / (order + 1))])
                .nodes();
        let densities =
            || nodes.iter().filter(|node| (0.8..2.2).contains(&node.position[0])).map(|node| node.density);
        (largest(densities()) + largest(densities().map(|density| -density))) / (4.69 - 3.05)
    });
    assert!(swings[0] > 0.6 && swings[1..].iter().all(|swing| (0.8..1.02).contains(swing)), "{swings:?}");
}
