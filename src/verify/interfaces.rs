//! The paper's inviscid cases. After whole cycles, the exact solution of each is its initial state.

use super::{Bench, Outcome, Solved, curve, largest};
use crate::output::plot::Panel;
use crate::physics::Thermodynamics;
use crate::simulation::NodeState;

/// Each case, with the bound on its pressure error in the total-energy formulation.
const CASES: [(&str, &str, f64); 3] = [
    ("interface_constant_temperature", "constant T", 1e-11),
    ("interface_sine_temperature", "sinusoidal T", 1e-5),
    ("interface_temperature_jump", "T jump", 2e-3),
];
const TEMPERATURE_BOUND: f64 = 1e-7;

fn variants(form: &str, orders: &[usize], extra: &[&str]) -> Vec<Vec<String>> {
    let settings = |order: &usize| {
        let own = [format!("order={order}"), format!("physics.thermodynamics={form}")];
        own.into_iter().chain(extra.iter().map(|setting| setting.to_string())).collect()
    };
    orders.iter().map(settings).collect()
}

impl Solved {
    fn label(&self) -> String {
        format!("p = {}", self.simulation.case.degree)
    }

    fn relative_pressure(&self) -> impl Fn(&NodeState) -> f64 {
        |node| node.pressure / self.start[0].pressure - 1.0
    }

    fn temperature_errors(&self) -> Vec<[f64; 2]> {
        self.end
            .iter()
            .zip(&self.start)
            .map(|(end, start)| [end.position[0], end.temperature - start.temperature])
            .collect()
    }
}

/// Reports the errors of a run. `bounds` are those on the pressure and on the temperature.
fn report(bench: &mut Bench<'_>, label: &str, run: &Solved, bounds: [Option<f64>; 2]) -> Outcome {
    let label = format!("{label}, {}", run.label());
    let pressure = run.start[0].pressure;
    bench.note_failure(&label, run, bounds[0].is_some())?;
    let errors = || run.end.iter().map(run.relative_pressure());
    let measured = [
        ("|Δp|/p at the end", largest(errors().map(f64::abs)), bounds[0]),
        (
            "|Δp|/p at any step",
            largest(run.simulation.pressure_range().map(|p| (p / pressure - 1.0).abs())),
            None,
        ),
        ("(max p − min p)/p", largest(errors()) + largest(errors().map(|error| -error)), None),
        ("|ΔT| in K", largest(run.temperature_errors().iter().map(|error| error[1].abs())), bounds[1]),
    ];
    measured.into_iter().try_for_each(|(what, value, bound)| match bound {
        Some(bound) => bench.check(&format!("{label}, {what}"), value, ..bound),
        None => bench.note(&format!("{label}, {what}"), value),
    })
}

fn panel(
    caption: &str,
    y: (&str, &str),
    runs: &[Solved],
    points: impl Fn(&Solved) -> Vec<[f64; 2]>,
) -> Panel {
    runs.iter()
        .fold(Panel::new(("x", "m"), y).caption(caption), |panel, run| panel.line(&run.label(), points(run)))
}

fn error_panels(caption: &str, runs: &[Solved]) -> [Panel; 2] {
    [
        panel(caption, ("Δp/p", ""), runs, |run| curve(&run.end, run.relative_pressure())),
        panel(caption, ("ΔT", "K"), runs, Solved::temperature_errors),
    ]
}

/// Runs a case in all three formulations, and draws its errors.
fn all_forms(bench: &mut Bench<'_>, (name, title, bound): (&str, &str, f64), orders: &[usize]) -> Outcome {
    let settings = Thermodynamics::NAMED.iter().flat_map(|form| variants(form.0, orders, &[]));
    let runs = bench.solve_each(name, settings)?;
    let mut panels = Vec::new();
    for ((form, kind), runs) in Thermodynamics::NAMED.into_iter().zip(runs.chunks(orders.len())) {
        let is_bounded = kind == Thermodynamics::TotalEnergy;
        if is_bounded {
            panels.push(panel(form, ("mass fraction of the light gas", ""), runs, |run| {
                curve(&run.end, |node| node.mass_fractions[0])
            }));
            panels.push(panel(form, ("T", "K"), runs, |run| curve(&run.end, |node| node.temperature)));
        }
        let bounds =
            [is_bounded.then_some(bound), (is_bounded && name == CASES[0].0).then_some(TEMPERATURE_BOUND)];
        runs.iter().try_for_each(|run| report(bench, &format!("{title}, {form}"), run, bounds))?;
        panels.extend(error_panels(form, runs));
    }
    bench.draw(name, &format!("{title}, after one cycle"), 2, panels)
}

pub(super) fn one_cycle(bench: &mut Bench<'_>) -> Outcome {
    CASES.into_iter().try_for_each(|case| all_forms(bench, case, &[1, 2, 3]))?;
    let mut panels = Vec::new();
    for (form, bounds) in
        [("total-energy", [Some(CASES[0].2), Some(TEMPERATURE_BOUND)]), ("frozen-mean-cp", [None; 2])]
    {
        let runs = bench.solve_each(CASES[0].0, variants(form, &[1, 2, 3], &["time.cfl=0.3"]))?;
        runs.iter()
            .try_for_each(|run| report(bench, &format!("constant T, CFL 0.3, {form}"), run, bounds))?;
        panels.extend(error_panels(form, &runs));
    }
    bench.draw("interface_cfl", "constant T, after one cycle at CFL 0.3", 2, panels)
}

pub(super) fn hundred_cycles(bench: &mut Bench<'_>) -> Outcome {
    let mut panels = Vec::new();
    let forms = ["total-energy", "frozen-mean-cp"];
    for (name, title, bound) in [CASES[0], CASES[2]] {
        let runs = bench
            .solve_each(name, forms.iter().flat_map(|form| variants(form, &[1, 2, 3], &["time.end=1 s"])))?;
        for (form, runs) in forms.into_iter().zip(runs.chunks(3)) {
            let bounds = [bound, TEMPERATURE_BOUND]
                .map(|bound| (name == CASES[0].0 && form == forms[0]).then_some(bound));
            runs.iter()
                .try_for_each(|run| report(bench, &format!("{title}, 100 cycles, {form}"), run, bounds))?;
            panels.extend(error_panels(&format!("{title}, {form}"), runs));
        }
    }
    bench.draw("interface_cycles", "after 100 cycles", 2, panels)
}

pub(super) fn bubble(bench: &mut Bench<'_>) -> Outcome {
    all_forms(bench, ("thermal_bubble", "thermal bubble", 2e-5), &[2])
}
