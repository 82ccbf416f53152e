//! Burns the fuel in a closed vessel. Run with `cargo run --release --example ignite`.

use ignidg::{Case, Error, Options, Simulation};

const CASE: &str = "
mechanism: one_step
mesh: {lower: [0], upper: [1], cells: [1], periodic: [x]}
order: 1
physics: {viscous: false}
initial: [{T: 1000, p: 1 atm, X: FUEL}]
time: {end: 0.2 ms}";

fn main() -> Result<(), Error> {
    let case = Case::parse(CASE, &[], own_crate::COMPILED)?;
    let mut simulation = Simulation::new(case, &Options::default())?;
    for output in 1..=10 {
        simulation.advance_to(simulation.case().end_time() * f64::from(output) / 10.0)?;
        println!("t = {:.1e} s, T = {:.1} K", simulation.time(), simulation.nodes()[0].temperature);
    }

    // All the heat of reaction goes into cv.
    let expected = 1000.0 + 4e7 / (29_100.0 - 8_314.462_618);
    assert!((simulation.nodes()[0].temperature - expected).abs() < 1e-3);
    Ok(())
}
