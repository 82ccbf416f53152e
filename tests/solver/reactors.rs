//! `ignidg ignition` and `ignidg detonation`, against Cantera and exact solutions.

use ignidg::{COMPILED, Constant, Detonation, Ignition, Mixture};

use crate::support::*;

/// Runs a command, and keeps its table as `table.csv`.
fn sweep(sandbox: &Sandbox, command: &str) {
    sandbox.write("table.csv", sandbox.run(command).succeeds().out);
}

#[test]
fn delays_are_canteras() {
    let sandbox = Sandbox::new();
    for (name, gas, temperatures) in [
        ("hydrogen", "h2_oconaire --fuel H2 --phi 1", [850, 1100]),
        ("methane", "gri30 --fuel CH4 --phi 1", [1000, 1800]),
        ("diluted", "gri30 --X CH4:1,O2:2,AR:997", [1500, 2200]),
        ("seeded", "gri30 --X CH4:1,O2:2,H:0.1", [600, 640]),
    ] {
        for constant in ["volume", "pressure"] {
            sweep(
                &sandbox,
                &format!("ignition {gas} --T {},{} --constant {constant}", temperatures[0], temperatures[1]),
            );
            assert!(sandbox.text("table.csv").starts_with("phi,T,p,delay,T_burnt\n"));
            for (temperature, delay) in temperatures.iter().zip(sandbox.column("table.csv", "delay")) {
                let path = format!("delays/{name}_{constant}/{temperature}");
                assert_near(delay / reference(&path), 1.0, 2e-3, &path);
            }
        }
    }
}

/// A → B → C with constant heat capacities. The reference is the classical Runge-Kutta method, in tiny steps.
#[test]
fn of_two_stages_the_steeper_sets_the_delay() {
    let sandbox = Sandbox::new();
    for (second_rate, is_second_steeper) in [(1e8, true), (1e6, false)] {
        let species = |name: &str, rise: f64| {
            format!(
                "{{name: {name}, composition: {{N: 2}}, thermo: {{model: constant-cp, T0: 300, h0: {}, cp0: {}}}}}",
                2.5 * GAS_CONSTANT * rise,
                3.5 * GAS_CONSTANT
            )
        };
        let mechanism = format!(
            "{{units: {{activation-energy: K}}, phases: [{{name: gas, thermo: ideal-gas, kinetics: gas, species: all}}],
              species: [{}, {}, {}],
              reactions: [{{equation: A => B, rate-constant: [1e9, 0, 10000]}}, {{equation: B => C, rate-constant: [{second_rate}, 0, 13000]}}]}}",
            species("A", 1000.0), species("B", 700.0), species("C", 0.0)
        );
        sandbox.write("stages.yaml", mechanism);
        sweep(&sandbox, "ignition stages.yaml --X A:1 --T 700");

        let rates = |[a, b]: [f64; 2]| {
            let temperature = 1700.0 - 1000.0 * a - 700.0 * b;
            let first = 1e9 * a * (-10000.0 / temperature).exp();
            [-first, first - second_rate * b * (-13000.0 / temperature).exp()]
        };
        let (step, mut state, mut steepest) = (5e-8, [1.0, 0.0], (0.0, 0.0, 0.0));
        for index in 0..2_000_000 {
            let after = |slope: [f64; 2], part: f64| [0, 1].map(|i| state[i] + part * step * slope[i]);
            let k1 = rates(state);
            let k2 = rates(after(k1, 0.5));
            let k3 = rates(after(k2, 0.5));
            let k4 = rates(after(k3, 1.0));
            let heating = -1000.0 * k1[0] - 700.0 * k1[1];
            if heating > steepest.0 {
                steepest = (heating, f64::from(index) * step, state[0]);
            }
            state = after([0, 1].map(|i| k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]), 1.0 / 6.0);
            state[0] = if state[0] < 1e-100 { 0.0 } else { state[0] };
            if state[0] + state[1] < 1e-3 {
                break;
            }
        }
        assert_eq!(steepest.2 < 0.1, is_second_steeper, "{steepest:?}");
        assert_near(sandbox.column("table.csv", "delay")[0] / steepest.1, 1.0, 2e-3, "delay");
        assert_near(sandbox.column("table.csv", "T_burnt")[0], 1700.0, 1e-3, "burnt temperature");
    }
}

#[test]
fn detonations_are_those_made_with_cantera() {
    let sandbox = Sandbox::new();
    for (name, gas) in [
        ("argon", "h2_oconaire --X H2:2,O2:1,AR:7 --T 298 --p 6.67kPa"),
        ("air", "h2_oconaire --fuel H2 --phi 1"),
        ("methane", "gri30 --X CH4:1,O2:2"),
    ] {
        sweep(&sandbox, &format!("detonation {gas}"));
        let header = "phi,T,p,overdrive,speed,T_vn,p_vn,T_burnt,p_burnt,induction_length\n";
        assert!(sandbox.text("table.csv").starts_with(header));
        let columns = [
            ("speed", 1e-4),
            ("T_vn", 1e-4),
            ("p_vn", 1e-4),
            ("T_burnt", 5e-4),
            ("p_burnt", 1e-3),
            ("induction_length", 0.01),
        ];
        for (column, tolerance) in columns {
            let path = format!("detonations/{name}/{column}");
            assert_near(sandbox.column("table.csv", column)[0] / reference(&path), 1.0, tolerance, &path);
        }
    }
}

/// In equilibrium 1.5 % of A would be left. In units of the fresh gas, γ = 1.2 and Q = 50.
#[test]
fn an_irreversible_step_gives_the_exact_wave() {
    let unit_speed = (GAS_CONSTANT * 300.0 / 28.014).sqrt();
    let slowest = (1.2 + 11.0_f64).sqrt() + 11.0_f64.sqrt();
    let steps = COMPILED.iter().filter(|compiled| compiled.name().starts_with("fickett_wood"));
    for (compiled, overdrive) in steps.zip([1.1_f64, 1.6]) {
        let mut kinetics = compiled.kinetics();
        let gas = Mixture::named(300.0, 1e5, &[("A", 1.0)], kinetics.mechanism()).unwrap();
        let free = Detonation::solve(&gas, 1.0, &mut kinetics).unwrap();
        assert_near(free.speed / (slowest * unit_speed), 1.0, 1e-6, "Chapman-Jouguet speed");
        assert_near(free.burnt_pressure / 1e5 * 2.2 / (1.0 + slowest * slowest), 1.0, 1e-3, "its pressure");
        assert!(!free.is_choked);
        assert_near(
            free.pressures.last().unwrap() / free.burnt_pressure,
            1.0,
            0.03,
            "the end of its profile",
        );

        let wave = Detonation::solve(&gas, overdrive, &mut kinetics).unwrap();
        let squared = overdrive * slowest * slowest;
        assert_near(wave.pressures[0] / 1e5 * 2.2 / (2.0 * squared - 0.2), 1.0, 1e-6, "von Neumann pressure");
        let half = wave.mass_fractions.iter().position(|fractions| fractions[0] < 0.5).unwrap();
        let [before, after] = [half - 1, half].map(|point| wave.mass_fractions[point][0]);
        let part = (before - 0.5) / (before - after);
        let length = wave.positions[half - 1] * (1.0 - part) + wave.positions[half] * part;
        assert_near(length, 1e-3, 1e-6, "half-reaction length");
        assert_near(
            wave.temperatures.last().unwrap() / wave.burnt_temperature,
            1.0,
            1e-3,
            "burnt temperature",
        );
    }
}

/// The oxygen runs out in a finite time, and CO2 keeps making a trace of it.
#[test]
fn a_rich_global_scheme_with_fractional_orders_detonates() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "global.yaml",
        "{units: {length: cm, quantity: mol, activation-energy: cal/mol},
          phases: [{name: gas, thermo: ideal-gas, kinetics: gas, species: [{gri30.yaml/species: [CH4, O2, CO, CO2, H2O, N2]}]}],
          reactions: [{equation: CH4 + 1.5 O2 => CO + 2 H2O, rate-constant: [2e15, 0, 35000], orders: {CH4: 0.9, O2: 1.1}},
                      {equation: CO + 0.5 O2 <=> CO2, rate-constant: [2e9, 0, 12000]}]}",
    );
    sandbox.write("gri30.yaml", sandbox.run("convert gri30").succeeds().out);
    sweep(&sandbox, "detonation global.yaml --fuel CH4 --phi 1.4 --overdrive 1.2 --out rich");
    // All the oxygen has made CO and H2O, which takes 4/3 of the 1.4 parts of fuel.
    let fuel = sandbox.column("rich/detonation_001.csv", "Y_CH4");
    assert_near(fuel[fuel.len() - 1] / fuel[0], 1.0 - 4.0 / 3.0 / 1.4, 2e-3, "the fuel that is left");
}

/// A gas with γ = 1.2, whose species hold these multiples of R T0 more than B.
fn model_gas(sandbox: &Sandbox, reactions: &str) {
    let species = [("A", 50.0), ("B", 0.0), ("C", 40.0)].map(|(name, heat)| {
        format!("{{name: {name}, composition: {{N: 2}}, thermo: {{model: constant-cp, T0: 300, h0: {}, cp0: {}}}}}", heat * 300.0 * GAS_CONSTANT, 6.0 * GAS_CONSTANT)
    });
    let phases = "[{name: gas, thermo: ideal-gas, kinetics: gas, species: all}]";
    sandbox.write(
        "model.yaml",
        format!(
            "{{units: {{activation-energy: K}}, phases: {phases}, species: [{}], reactions: [{reactions}]}}",
            species.join(", ")
        ),
    );
}

/// The speed must be the Chapman-Jouguet speed of the heat that this very wave releases.
#[test]
fn competing_and_slow_steps_release_what_the_wave_makes() {
    let sandbox = Sandbox::new();
    for (reactions, least_heat, most_heat) in [
        (
            "{equation: A => B, rate-constant: [1e5, 0, 3000]}, {equation: A => C, rate-constant: [1e8, 0, 20000]}",
            30.0,
            45.0,
        ),
        (
            "{equation: A => C, rate-constant: [1e5, 0, 3000]}, {equation: C => B, rate-constant: [1e-6, 0, 0]}",
            9.999,
            10.001,
        ),
    ] {
        model_gas(&sandbox, reactions);
        sweep(&sandbox, "detonation model.yaml --X A --out r");
        let [burnt, half_burnt] =
            ["Y_B", "Y_C"].map(|name| *sandbox.column("r/detonation_001.csv", name).last().unwrap());
        let heat = 50.0 * burnt + 10.0 * half_burnt;
        assert!((least_heat..most_heat).contains(&heat), "{heat}");
        let exact =
            ((1.2 + 0.22 * heat).sqrt() + (0.22 * heat).sqrt()) * (GAS_CONSTANT * 300.0 / 28.014).sqrt();
        assert_near(sandbox.column("table.csv", "speed")[0] / exact, 1.0, 1e-4, "speed");
    }
    model_gas(&sandbox, "{equation: A => B, rate-constant: [1e6, 0, 3000], orders: {A: 0}}");
    sandbox.run("ignition model.yaml --X A --T 800").fails(1, "using A after it has run out");
    model_gas(&sandbox, "{equation: A + B => 2 B, rate-constant: [1e8, 0, 3000]}");
    sandbox.run("ignition model.yaml --X A --T 800").fails(1, "does not ignite");
}

/// Hot gas may ignite, although it ends cooler than it starts. A strong enough shock only dissociates the gas.
#[test]
fn dissociation_neither_hides_a_peak_nor_makes_one() {
    let sandbox = Sandbox::new();
    sweep(&sandbox, "ignition gri30 --X CH4:1,O2:2,AR:97 --T 2800 --p 1e4");
    assert!(sandbox.column("table.csv", "T_burnt")[0] < 2700.0);
    assert!((9e-5..1.1e-4).contains(&sandbox.column("table.csv", "delay")[0]));

    sweep(&sandbox, "detonation h2_oconaire --fuel H2 --phi 1 --overdrive 2:6:0.5");
    let lengths = sandbox.column("table.csv", "induction_length");
    assert!(
        lengths[0] > 0.0 && lengths[8].is_nan() && !lengths.iter().any(|&length| length > 1e-4),
        "{lengths:?}"
    );
}

#[test]
fn what_does_not_burn_gets_no_number() {
    let sandbox = Sandbox::new();
    for (command, cause) in [
        ("ignition h2_oconaire --X N2:1 --T 1000", "do not heat it"),
        ("ignition h2_oconaire --X H2O:1 --T 3000", "do not heat it"),
        ("ignition h2_oconaire --fuel H2 --phi 1", "does not burn within"),
        ("ignition h2_oconaire --X H:1,AR:99 --T 1000", "fastest at the start"),
        ("ignition helium_nitrogen --X HE:1 --T 1000", "does not ignite"),
        ("detonation h2_oconaire --X H2:1", "do not raise its pressure"),
        ("detonation h2_oconaire --fuel H2 --phi 0.05", "does not burn within"),
        ("detonation helium_nitrogen --X HE:1", "does not detonate"),
    ] {
        let outcome = sandbox.run(command).fails(1, cause);
        assert!(outcome.out.trim_end().ends_with(",,"), "{}", outcome.out);
    }
    sandbox.run("detonation h2_oconaire --fuel H2 --phi 1 --overdrive 0.9").fails(2, "between 1 and 10");
    sandbox.run("ignition h2_oconaire --fuel H2 --phi 1 --T 1000,-5").fails(2, "temperature must lie");
}

#[test]
fn a_sweep_writes_its_files_and_threads_change_nothing() {
    let sandbox = Sandbox::new();
    let command = "ignition h2_oconaire --fuel H2 --phi 0.5,1 --T 300,1000,1200";
    let [one, two] = [1, 2]
        .map(|threads| sandbox.run(&format!("{command} --threads {threads} --out r")).fails(1, "2 of 6").out);
    assert!(one == two && one == sandbox.text("r/ignitions.csv"));
    assert!(
        sandbox.text("r/ignitions.svg").contains("1000 K/T")
            && sandbox.text("r/ignition_003.svg").contains("H2O")
    );

    let mut kinetics = COMPILED[0].kinetics();
    let gas =
        Mixture::named(1000.0, 101_325.0, &[("H2", 2.0), ("O2", 1.0), ("N2", 3.76)], kinetics.mechanism())
            .unwrap();
    let ignition = Ignition::solve(&gas, Constant::Volume, &mut kinetics).unwrap();
    assert_near(
        sandbox.column("r/ignitions.csv", "delay")[3] / ignition.delay,
        1.0,
        1e-4,
        "the library's delay",
    );
    assert_near(
        sandbox.column("r/ignition_004.csv", "t").len() as f64,
        ignition.times.len() as f64,
        3.0,
        "rows",
    );
}

/// C and CH4 cannot turn into each other here, but the gas holds no carbon.
#[test]
fn species_that_cannot_form_change_no_result() {
    let sandbox = Sandbox::new();
    sandbox.write("gri30.yaml", sandbox.run("convert gri30").succeeds().out);
    let tables = ["", ", C, CH4"].map(|unused| {
        sandbox.write(
            "hydrogen.yaml",
            format!(
                "{{phases: [{{name: gas, thermo: ideal-gas, kinetics: gas, reactions: [{{gri30.yaml/reactions: declared-species}}],
                  skip-undeclared-third-bodies: true, species: [{{gri30.yaml/species: [H2, H, O, O2, OH, H2O, HO2, H2O2, AR{unused}]}}]}}]}}"
            )
            ,
        );
        sweep(&sandbox, "detonation hydrogen.yaml --X H2:0.3,O2:1,AR:3.76");
        ["speed", "T_burnt"].map(|name| sandbox.column("table.csv", name)[0])
    });
    for (found, expected) in tables[1].iter().zip(tables[0]) {
        assert_near(found / expected, 1.0, 1e-6, "with unused species");
    }
}
