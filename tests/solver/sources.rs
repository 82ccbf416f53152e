//! Sources that see the time and the gas, in a box of uniform gas.

use ignidg::{Options, Simulation, SourcePoint};

use crate::support::*;

const BOX: &str = "
    mechanism: helium_nitrogen
    mesh: {lower: [0], upper: [1e4], cells: [3], periodic: [x]}
    order: 1
    initial: [{T: 300, p: 1 bar, X: HE, velocity: [1]}]";

/// A drag of 3 t² ρ v gives v = exp(−t³), and turns the kinetic energy into heat.
#[test]
fn a_source_of_time_and_state_has_the_order_of_the_scheme() {
    let drag = |at: &SourcePoint<'_>, rates: &mut [f64]| {
        rates[0] = -3.0 * at.time.powi(2) * at.density * at.velocity[0]
    };
    for (scheme, order) in [("ssp-rk2", 2.0), ("ssp-rk3", 3.0)] {
        let [coarse, fine] = [0.01, 0.005].map(|step| {
            let case = read(BOX, &[&format!("time={{end: 1, scheme: {scheme}, max-step: {step}}}")]).unwrap();
            let simulation =
                finish(Simulation::new(case, &Options::default().threads(1).varying_source(drag)).unwrap());
            worst(&simulation, |node| node.velocity[0] - (-1.0_f64).exp())
        });
        assert_below((coarse / fine).log2() - order, 0.1, scheme);
    }
}

/// Helium has ρu = 3p/2, so heating at the rate p makes p grow as exp(2t/3).
#[test]
fn the_drift_counts_what_a_source_gives() {
    let heating = |at: &SourcePoint<'_>, rates: &mut [f64]| rates[1] = at.pressure;
    let case = read(BOX, &["time={end: 1, max-step: 1 ms}"]).unwrap();
    let simulation = finish(Simulation::new(case, &Options::default().varying_source(heating)).unwrap());
    assert_below(worst(&simulation, |node| node.pressure / 1e5 - (2.0_f64 / 3.0).exp()), 1e-6, "pressure");
    assert_conserves(&simulation);
}
