use crate::support::*;

/// Each starting temperature, with Cantera's delay and its temperature at 1 ms.
fn ignitions() -> [(f64, f64, f64); 2] {
    let figure = |name: &str, start: f64| reference(&format!("ignition/{name}/{start}"));
    [1000.0, 1200.0].map(|start| (start, figure("delay", start), figure("end_temperature", start)))
}

#[test]
fn hydrogen_ignites_when_cantera_says() {
    for (start, delay, end) in ignitions() {
        let sandbox = Sandbox::new();
        sandbox
            .run(&format!("run hydrogen_ignition --out r --set initial.0.T={start} --set time.max-step=50ns"))
            .succeeds();
        let rows = sandbox.rows("r/probes.csv");
        assert_eq!(sandbox.summary("r")["steps"], rows.len() - 1);
        let [a, b] = rows.windows(2).find(|pair| pair[1][2] > start + 400.0).unwrap() else { unreachable!() };
        let time = a[0] + (b[0] - a[0]) * (start + 400.0 - a[2]) / (b[2] - a[2]);
        assert_below(time / delay - 1.0, 1e-3, "ignition time");
        assert_below(rows[rows.len() - 1][2] - end, 0.01, "final temperature");
    }
}

/// `auto` shortens the steps to follow the ignition. `every-step` leaves it all to the stiff integrator.
#[test]
fn long_steps_keep_the_ignition_time() {
    let steps = ["1 us", "20 us", "1 s"].map(|step| [(step, "auto"), (step, "every-step")]);
    for ((start, delay, end), &(step, splitting)) in
        ignitions().into_iter().flat_map(|case| steps.as_flattened().iter().map(move |step| (case, step)))
    {
        let settings = [
            &*format!("initial.0.T={start}"),
            &format!("time.max-step={step}"),
            &format!("chemistry.splitting={splitting}"),
            // Sound must not limit the step.
            "mesh.upper=[100]",
        ];
        let mut simulation = crate::support::start("hydrogen_ignition", &settings);
        for (factor, has_ignited) in [(0.999, false), (1.001, true)] {
            simulation.advance_to(factor * delay).unwrap();
            assert_eq!(simulation.nodes()[0].temperature > start + 400.0, has_ignited, "{settings:?}");
        }
        if (step, splitting) == ("1 s", "every-step") {
            assert_eq!(simulation.steps(), 2, "one step must take the whole delay");
        }
        let simulation = finish(simulation);
        assert_below(simulation.nodes()[0].temperature - end, 0.01, "final temperature");
        assert_conserves(&simulation);
    }
}

#[test]
fn cold_gas_is_skipped_only_while_nothing_in_it_can_react() {
    let fresh = solve("hydrogen_ignition", &["initial.0.T=300", "time.end=1 us"]);
    assert_eq!(fresh.work().rate_evaluations, 0);
    let seeded = solve("hydrogen_ignition", &["initial.0.T=300", "initial.0.X.H=1e-9", "time.end=1 us"]);
    let fractions = &seeded.nodes()[0].mass_fractions;
    assert!(fractions[6] > 100.0 * fractions[3], "H must have become HO2: {fractions:?}");
}

#[test]
fn equilibria_match_cantera() {
    for line in include_str!("../reference/equilibria.jsonl").lines() {
        let expected: serde_json::Value = serde_json::from_str(line).unwrap();
        let layer = format!(
            "initial.0={{T: {}, p: 2 bar, X: {}, equilibrate: {}}}",
            expected["from"], expected["X"], expected["held"]
        );
        let node = &start("hydrogen_ignition", &[&layer]).nodes()[0];
        assert_below(node.temperature / expected["T"].as_f64().unwrap() - 1.0, 1e-6, &layer);
        assert_below(node.pressure / expected["p"].as_f64().unwrap() - 1.0, 1e-6, &layer);
        let errors = node
            .mass_fractions
            .iter()
            .enumerate()
            .map(|(i, y)| (y - expected["Y"][i].as_f64().unwrap()).abs());
        assert_below(largest(errors), 1e-6, &layer);
    }
}

#[test]
fn a_closed_burning_tube_conserves() {
    for stabilization in ["auto", "none"] {
        let settings = [
            "boundaries={xmin: wall, xmax: wall}",
            "mesh={lower: [5 mm], upper: [6.2 mm], cells: [24]}",
            "time.end=0.1 ms",
        ];
        let simulation = solve(
            "lean_flame",
            &[&settings[..], &[&format!("physics.stabilization={stabilization}")]].concat(),
        );
        assert!(mean(&simulation, |node| node.pressure) > 1.05e5, "the gas must have burnt");
        assert_conserves(&simulation);
    }
}

/// The default with reactions is 3e-4, and without them 1e-6.
#[test]
fn keeping_transport_coefficients_changes_a_flame_by_less_than_their_tolerance() {
    let flame = |physics: &str| {
        let mesh = "mesh={lower: [4 mm], upper: [7.2 mm], cells: [40]}";
        solve("lean_flame", &[mesh, "time.end=50 us", &format!("physics={physics}")]).nodes()
    };
    let fresh = flame("{transport-tolerance: 0}");
    for (physics, tolerance) in [("{}", 3e-4), ("{transport-tolerance: 1e-6}", 1e-6)] {
        let kept = flame(physics);
        let change =
            largest(kept.iter().zip(&fresh).map(|(a, b)| (a.temperature / b.temperature - 1.0).abs()));
        assert!(change > 0.0, "with {physics}, no coefficient was kept");
        assert_below(change, tolerance, physics);
    }
}

/// The fits of most species jump a little at 1000 K, and their polynomials turn over far above their range.
#[test]
fn the_temperature_is_recovered_at_switches_and_beyond_the_fits() {
    for temperature in [20.0, 999.999_999, 1000.0, 1_000.000_001, 5000.0, 12_000.0] {
        let settings = [
            &*format!("initial.0={{T: {temperature}, p: 1 atm, X: {{HO2: 1, H2O2: 1, N2: 1}}}}"),
            "physics.reactions=false",
            "time.end=1 us",
        ];
        assert_below(
            solve("hydrogen_ignition", &settings).nodes()[0].temperature / temperature - 1.0,
            1e-12,
            "T",
        );
    }
}

/// Behind the front, nodes share their factors and leave out the correction. A tight tolerance does neither.
#[test]
fn a_detonation_at_the_default_tolerance_is_that_of_a_tight_one() {
    let [default, tight] = ["1e-4", "1e-9"].map(|tolerance| {
        let chemistry = format!("chemistry={{rtol: {tolerance}, splitting: every-step}}");
        solve(
            "detonation",
            &["mesh={lower: [8 cm], upper: [14 cm], cells: [60]}", "time.end=20 us", &chemistry],
        )
    });
    assert!(3 * default.work().jacobian_evaluations < tight.work().jacobian_evaluations);
    let [default, tight] = [default.nodes(), tight.nodes()];
    assert!(tight.iter().any(|node| node.position[0] > 0.11 && node.temperature > 2000.0));
    let errors = default.iter().zip(&tight).map(|(a, b)| (a.temperature / b.temperature - 1.0).abs());
    assert_below(largest(errors), 1e-4, "T");
}

/// The radicals start far below `atol`. The cell's length sets the steps, and the references are Cantera 3.2's.
#[test]
fn thin_gas_ignites_within_long_steps() {
    for start in [700, 730, 760] {
        let end = reference(&format!("thin_ignition/{start}"));
        for length in [50, 100, 200, 3000] {
            let gas = format!("initial.0={{T: {start}, p: 0.003 atm, X: {{H2: 2, O2: 1, N2: 3.76}}}}");
            let settings = [&gas, "time={end: 1}", "output={}", &format!("mesh.upper=[{length}]")];
            let found = solve("hydrogen_ignition", &settings).nodes()[0].temperature;
            assert_near(found / end, 1.0, 5e-3, &format!("T from {start} K in {length} m"));
        }
    }
}
