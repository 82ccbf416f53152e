//! Open boundaries against gas dynamics. The gas is helium, whose γ is 5/3, unless a test says otherwise.

use ignidg::Simulation;
use proptest::prelude::*;

use crate::support::*;

const R: f64 = GAS_CONSTANT / 4.002_602;
const DUCT: &str = "
    mechanism: helium_nitrogen
    mesh: {lower: [0], upper: [1], cells: [60]}
    order: 2
    physics: {viscous: false}
    initial: [{T: 300, p: 1 bar, X: HE}]
    boundaries: {xmin: slip-wall, xmax: pressure-outlet}
    time: {end: 1}";

fn sound_speed(temperature: f64) -> f64 {
    (5.0 / 3.0 * R * temperature).sqrt()
}

fn outward_mass_flux(simulation: &mut Simulation, [from, to]: [f64; 2]) -> f64 {
    let [before, after] = [from, to].map(|time| {
        simulation.advance_to(time).unwrap();
        mean(simulation, |node| node.density)
    });
    (before - after) / (to - from)
}

#[test]
fn gas_that_returns_comes_from_rest_and_chokes() {
    for order in 1..=4 {
        let reservoir = "boundaries.xmax={type: pressure-outlet, p: 4 bar, T: 500}";
        let mut simulation = start(DUCT, &[reservoir, "initial.0.p=500", &format!("order={order}")]);
        let choked = 0.5625 * 4e5 / (R * 500.0) * sound_speed(500.0);
        assert_near(outward_mass_flux(&mut simulation, [50e-6, 200e-6]) / choked, -1.0, 0.01, "mass flux");
        assert_conserves(&simulation);
    }
}

/// Through a centred expansion the sonic state has 3/4 of the speed of sound.
#[test]
fn gas_that_leaves_for_a_vacuum_chokes() {
    let mut simulation = start(DUCT, &["boundaries.xmax={type: pressure-outlet, p: 1}"]);
    let choked = 0.75_f64.powi(4) * 1e5 / (R * 300.0) * sound_speed(300.0);
    assert_near(outward_mass_flux(&mut simulation, [300e-6, 800e-6]) / choked, 1.0, 0.01, "mass flux");
}

#[test]
fn sound_does_not_grow_at_any_density_ratio() {
    for (inside, outside) in [
        ("T: 3000, X: HE", "T: 200, X: N2"),
        ("T: 200, X: N2", "T: 3000, X: HE"),
        ("T: 900, X: N2", "T: 300"),
    ] {
        for amplitude in [300.0, -300.0] {
            let settings = [
                format!("initial.0={{p: 1e5 + {amplitude}*cos(pi*x/2), {inside}}}"),
                format!("boundaries.xmax={{type: pressure-outlet, {outside}}}"),
            ];
            let simulation = solve(DUCT, &[&settings[0], &settings[1], "time.end=40 ms"]);
            let [low, high] = simulation.pressure_range();
            assert!(low > 1e5 - 600.0 && high < 1e5 + 600.0, "{settings:?}: {low} to {high}");
            assert_below(worst(&simulation, |node| node.pressure - 1e5), 301.0, "amplitude at the end");
        }
    }
}

#[test]
fn a_vortex_with_backflow_leaves() {
    let shape = "exp(0.5 - ((x - 0.6)^2 + y^2)/0.02)";
    let case = format!(
        "
        mechanism: helium_nitrogen
        mesh: {{lower: [0, -0.5], upper: [1, 0.5], cells: [10, 10]}}
        order: 3
        physics: {{viscous: false}}
        initial:
          - {{T: 300, p: 1e5*exp(-0.5*100^2/(300*{R})*{shape}^2), X: HE,
             velocity: [50 - 1000*y*{shape}, 1000*(x - 0.6)*{shape}]}}
        boundaries: {{xmin: inflow, xmax: pressure-outlet, ymin: slip-wall, ymax: slip-wall}}
        time: {{end: 25 ms, scheme: ssp-rk3}}"
    );
    let simulation = solve(&case, &[]);
    assert_below(
        worst(&simulation, |node| (node.velocity[0] - 50.0).hypot(node.velocity[1])),
        10.0,
        "velocity",
    );
    assert!(simulation.pressure_range()[1] < 1.01e5);
}

/// At Mach 2 a normal shock bears 4.75 times the pressure.
#[test]
fn back_pressure_moves_a_shock_upstream_only_above_what_a_normal_shock_bears() {
    let speed = 2.0 * sound_speed(300.0);
    for outlet in ["reflecting: true", "reflecting: false"] {
        let with_ratio = |ratio: f64, end: &str| {
            let ends = format!(
                "boundaries={{xmin: inflow, xmax: {{type: pressure-outlet, p: {ratio} bar, {outlet}}}}}"
            );
            solve(DUCT, &[&ends, &format!("initial.0.velocity=[{speed}]"), end])
        };
        assert_below(worst(&with_ratio(4.5, "time.end=5 ms"), |node| node.pressure - 1e5), 1e-3, outlet);
        let pushed = with_ratio(6.0, "time.end=3 ms");
        let shock =
            -largest(pushed.nodes().iter().filter(|node| node.pressure > 3e5).map(|node| -node.position[0]));
        if outlet.ends_with("true") {
            assert_near(shock, 1.0 + 3e-3 * (speed - sound_speed(300.0) * 5.0_f64.sqrt()), 0.03, "shock");
        }
        assert!(shock < 0.97, "{outlet}");
    }
}

#[test]
fn an_absorbing_outlet_lets_waves_out() {
    let outlet = "boundaries={xmin: characteristic, xmax: {type: pressure-outlet, reflecting: false}}";
    for (amplitude, speed) in [(100.0, 0.0), (-100.0, 0.0), (100.0, 300.0), (5e4, 0.0)] {
        let ratio = format!("(1 + {amplitude}/1e5*exp(-((x - 0.6)/0.07)^2))");
        let c = sound_speed(300.0);
        let wave = format!(
            "initial.0={{X: HE, p: 1e5*{ratio}, T: 300*{ratio}^0.4, velocity: [{speed} + 3*{c}*({ratio}^0.2 - 1)]}}"
        );
        let simulation = solve(DUCT, &[outlet, &wave, "order=3", "time.end=0.8 ms"]);
        assert_below(worst(&simulation, |node| (node.pressure - 1e5) / amplitude), 0.05, &wave);
    }
}

#[test]
fn an_absorbing_outlet_holds_the_mean_pressure_and_resumes_bit_for_bit() {
    let sandbox = Sandbox::new();
    let ends = "{xmin: {type: inflow, velocity: [150], T: 600}, xmax: {type: pressure-outlet, p: 1.3 bar, reflecting: false}}";
    sandbox.write("case.yaml", DUCT.replace("{xmin: slip-wall, xmax: pressure-outlet}", ends));
    let run = "run case.yaml --threads 1 --set output.every=5ms --set time.end";
    sandbox.run(&format!("{run}=20ms --out whole")).succeeds();
    assert_below(
        largest(sandbox.rows("whole/final.csv").iter().map(|row| (row[3] - 1.3e5).abs())),
        20.0,
        "pressure",
    );
    sandbox.run(&format!("{run}=5ms --out parts")).succeeds();
    sandbox.run(&format!("{run}=20ms --out parts --resume")).succeeds();
    assert!(sandbox.text("whole/final.csv") == sandbox.text("parts/final.csv"));
}

#[test]
fn an_inflow_delivers_the_species_that_it_states() {
    let delivered = |composition: &str| {
        let inflow =
            format!("{{type: inflow, velocity: [1], Y: {{HE: 0.02, N2: 0.98}}, composition: {composition}}}");
        let settings = [
            "mesh={lower: [0], upper: [0.2 mm], cells: [12]}",
            "initial.0.X=N2",
            "physics.viscous=true",
            "time.end=10 us",
        ];
        let simulation = solve(
            DUCT,
            &[&settings[..], &[&format!("boundaries={{xmin: {inflow}, xmax: characteristic}}")]].concat(),
        );
        // The gas that is pushed ahead stands ρcv above 1 bar.
        let density = mixture(&mut helium_nitrogen(), 300.0, 1e5 + 397.0, 0.02).1.density;
        0.2e-3 * mean(&simulation, |node| node.density * node.mass_fractions[0]) / (density * 0.02 * 10e-6)
    };
    assert_near(delivered("flux"), 1.0, 1e-3, "helium");
    // Diffusion alone brings in 2 √(D t/π), which is three times v t.
    assert!(delivered("fixed") > 3.0);
}

#[derive(Clone, Copy, Debug)]
struct State {
    temperature: f64,
    pressure: f64,
    /// Into the duct.
    speed: f64,
}

impl State {
    fn random() -> impl Strategy<Value = Self> {
        (200.0..2000.0, 3.5..6.0, -1.5..1.5).prop_map(|(temperature, power, mach): (f64, f64, f64)| Self {
            temperature,
            pressure: 10_f64.powf(power),
            speed: mach * sound_speed(temperature),
        })
    }

    fn keys(self, inward: f64) -> String {
        format!("T: {}, p: {}, velocity: [{}]", self.temperature, self.pressure, self.speed * inward)
    }

    fn energy_flux(self) -> f64 {
        self.pressure * self.speed.max(0.0) * (2.5 + 0.5 * self.speed.powi(2) / (R * self.temperature))
    }

    /// The most that endless gas in this state can give: into a vacuum, through a centred expansion.
    fn largest_energy_flux(self) -> f64 {
        let c = sound_speed(self.temperature);
        let slowing = (0.75 + 0.25 * self.speed / c).min(1.0);
        let temperature = self.temperature * slowing.powi(2);
        Self { temperature, pressure: self.pressure * slowing.powi(5), speed: self.speed.max(c * slowing) }
            .energy_flux()
    }
}

const KINDS: [&str; 8] = [
    "type: slip-wall",
    "type: wall",
    "type: outflow",
    "type: characteristic",
    "type: inflow",
    "type: inflow, composition: fixed",
    "type: pressure-outlet",
    "type: pressure-outlet, reflecting: false",
];

/// The most power that a boundary can supply, by its index into `KINDS`.
fn supply(kind: usize, outside: State, inside: State, highest_pressure: f64) -> f64 {
    let at_rest = State { speed: 0.0, ..outside };
    match kind {
        0 | 1 => 0.0,
        2 => inside.largest_energy_flux(),
        // A far field takes the HLLC flux, which is a few per cent above the exact one in a sonic expansion.
        3 => 1.05 * outside.largest_energy_flux(),
        4 | 5 => State { pressure: outside.pressure.max(highest_pressure), ..outside }.energy_flux(),
        // A choked nozzle.
        _ => 2.5 * at_rest.pressure * 0.5625 * sound_speed(at_rest.temperature),
    }
}

fn energy(simulation: &Simulation) -> f64 {
    mean(simulation, |node| 1.5 * node.pressure + 0.5 * node.density * node.velocity[0].powi(2))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_run_gains_energy_that_its_boundaries_cannot_supply(
        kinds in [0..KINDS.len(), 0..KINDS.len()],
        outside in [State::random(), State::random()],
        inside in State::random(),
        order in 1..=4,
    ) {
        let inward = [1.0, -1.0];
        let [left, right] = [0, 1].map(|end| match kinds[end] {
            ..3 => KINDS[kinds[end]].to_owned(),
            _ => format!("{}, {}", KINDS[kinds[end]], outside[end].keys(inward[end])),
        });
        let settings = [
            format!("initial.0={{X: HE, {}}}", inside.keys(1.0)),
            format!("boundaries={{xmin: {{{left}}}, xmax: {{{right}}}}}"),
            format!("order={order}"),
        ];
        let mut simulation = start(DUCT, &[&settings[0], &settings[1], &settings[2], "mesh.cells=[12]"]);
        let initial = energy(&simulation);
        for time in [0.1e-3, 0.3e-3, 1e-3, 3e-3] {
            simulation.advance_to(time).unwrap();
            let highest = simulation.pressure_range()[1];
            let of_end = |end: usize| supply(kinds[end], outside[end], State { speed: inside.speed * inward[end], ..inside }, highest);
            let gain = energy(&simulation) - initial;
            prop_assert!(gain <= 1e-12 * initial + time * (of_end(0) + of_end(1)) * (1.0 + 1e-9), "{settings:?}: {gain} at {time}");
        }
        assert_conserves(&simulation);
    }

    /// The work that the gas could do against the reservoir is its exergy, which the second law lets only fall.
    #[test]
    fn an_outlet_never_raises_the_exergy(reservoir in State::random(), inside in State::random(), order in 1..=4) {
        let State { temperature, pressure, .. } = reservoir;
        let exergy = |simulation: &Simulation| mean(simulation, |node| {
            let entropy = R * (2.5 * (node.temperature / temperature).ln() - (node.pressure / pressure).ln());
            let per_mass = 2.5 * R * (node.temperature - temperature) + 0.5 * node.velocity[0].powi(2) - temperature * entropy;
            node.density * per_mass + pressure - node.pressure
        });
        let settings = [
            format!("initial.0={{X: HE, {}}}", inside.keys(1.0)),
            format!("boundaries.xmax={{type: pressure-outlet, T: {temperature}, p: {pressure}}}"),
            format!("order={order}"),
        ];
        let mut simulation = start(DUCT, &[&settings[0], &settings[1], &settings[2], "mesh.cells=[12]"]);
        for time in [0.3e-3, 1e-3, 3e-3] {
            let before = exergy(&simulation);
            simulation.advance_to(time).unwrap();
            prop_assert!(exergy(&simulation) < before, "{settings:?} at {time}");
        }
    }
}
