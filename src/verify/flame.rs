//! The paper's flame at full size, against a steady solution.

use ignidg_input::TextFile;

use super::steady::lean_gas;
use super::{Bench, Outcome, crossing, curve, largest, reference, value_at};
use crate::output::plot::Panel;
use crate::output::sweep::Solution;
use crate::simulation::NodeState;
use crate::table::quantities::{POSITION, TEMPERATURE};
use crate::table::{Fractions, Table};
use crate::{Diffusion, Flame, Premixed};

/// Profiles are aligned at this temperature, and compared within `WINDOW` of it.
const ANCHOR: f64 = 400.0;
const WINDOW: f64 = 1e-3;
/// Each panel's species, with the factor that makes them visible together.
const GROUPS: [&[(&str, f64)]; 2] = [
    &[("H2", 10.0), ("O2", 1.0), ("H2O", 1.0)],
    &[("H", 10.0), ("O", 1.0), ("OH", 1.0), ("HO2", 10.0), ("H2O2", 10.0)],
];

/// The steady solver's profile with the paper's law, as `ignidg flame --out` would write it.
fn steady_profile(bench: &Bench<'_>) -> Outcome<Table> {
    let mut kinetics = bench.kinetics("h2_oconaire")?;
    let premixed = Premixed { diffusion: Diffusion::Paper, ..lean_gas(kinetics.mechanism()) };
    let flame = Flame::solve(&premixed, &mut kinetics)?;
    let text = flame.profile(premixed.pressure).to_csv(kinetics.mechanism());
    Ok(Table::parse(&TextFile::decode("the steady flame", &text)?)?)
}

/// The temperature and then each mass fraction, against the distance from the anchor.
fn reference_curves(table: &Table, mechanism: &crate::Mechanism) -> Outcome<Vec<Vec<[f64; 2]>>> {
    let x = table
        .find(POSITION.names, POSITION.measures)?
        .filter(|x| x.len() > 1)
        .ok_or_else(|| table.missing("x"))?;
    let t = table.find_positive(&TEMPERATURE)?.ok_or_else(|| table.missing("T"))?;
    let composition = table.composition(mechanism, 1e-6)?.filter(|found| found.0 == Fractions::Mass);
    let (_, fractions) = composition.ok_or_else(|| table.missing("Y_<species>"))?;
    let anchor = crossing(&x.iter().zip(&t).map(|(&x, &t)| [x, t]).collect::<Vec<_>>(), ANCHOR);
    let value = |field: usize, row: usize| if field == 0 { t[row] } else { fractions[row][field - 1] };
    let points = |field| (0..x.len()).map(|row| [x[row] - anchor, value(field, row)]).collect();
    Ok((0..=mechanism.species().len()).map(points).collect())
}

/// A `given` profile should have the paper's law of diffusion.
pub(super) fn paper_flame(bench: &mut Bench<'_>, given: Option<&Table>) -> Outcome {
    let mechanism = bench.kinetics("h2_oconaire")?.mechanism().clone();
    let steady = match given {
        Some(table) => reference_curves(table, &mechanism)?,
        None => reference_curves(&steady_profile(bench)?, &mechanism)?,
    };
    for (order, tolerance) in [(2, 0.005), (1, 0.02)] {
        let name = format!("flame_p{order}");
        let label = format!("flame, p = {order}");
        let (simulation, summary) = bench.run("paper_flame", &name, &[format!("order={order}")])?;
        let nodes = simulation.nodes();
        let speed = summary.flame_speed.unwrap_or(f64::NAN);
        bench.compare(&format!("{label}, speed in m/s"), speed, reference("paper_flame/speed"), tolerance)?;
        bench.note(&format!("{label}, minutes of wall-clock time"), summary.wall_seconds / 60.0)?;

        let profiles = Profiles { own: own_curves(&nodes), reference: &steady };
        let measured = [
            ("|Δp|/p", largest(nodes.iter().map(|node| (node.pressure / 1e5 - 1.0).abs())), 1e-3),
            ("|ΔT| in K", profiles.error(0), 10.0),
            ("worst species' error over its peak", profiles.worst_species(), 0.03),
        ];
        for (what, value, bound) in measured {
            let what = format!("{label}, {what}");
            if order == 2 { bench.check(&what, value, ..bound) } else { bench.note(&what, value) }?;
        }
        let mut panels = vec![
            profiles.draw(Panel::new(("x", "m"), ("T", "K")), "", 0, 1.0),
            Panel::new(("x", "m"), ("p", "Pa")).line("", curve(&nodes, |node| node.pressure)),
        ];
        panels.extend(GROUPS.map(|group| profiles.species_panel(group, &mechanism)));
        bench.draw(&name, &format!("{label} (lines) and the steady solution (dots)"), 2, panels)?;
    }
    Ok(())
}

/// As `reference_curves`, within the window.
fn own_curves(nodes: &[NodeState]) -> Vec<Vec<[f64; 2]>> {
    let anchor = crossing(&curve(nodes, |node| node.temperature), ANCHOR);
    let of_field = |field: usize| {
        let value =
            |node: &NodeState| if field == 0 { node.temperature } else { node.mass_fractions[field - 1] };
        let points = curve(nodes, value).into_iter().map(|[x, y]| [x - anchor, y]);
        points.filter(|point| point[0].abs() <= WINDOW).collect()
    };
    (0..=nodes[0].mass_fractions.len()).map(of_field).collect()
}

struct Profiles<'a> {
    own: Vec<Vec<[f64; 2]>>,
    reference: &'a [Vec<[f64; 2]>],
}

impl Profiles<'_> {
    fn error(&self, field: usize) -> f64 {
        largest(self.own[field].iter().map(|&[x, y]| (y - value_at(&self.reference[field], x)).abs()))
    }

    /// The largest error of a species, over its peak.
    fn worst_species(&self) -> f64 {
        let peak = |field: usize| largest(self.reference[field].iter().map(|point| point[1]));
        let present = (1..self.reference.len()).filter(|&field| peak(field) > 1e-12);
        largest(present.map(|field| self.error(field) / peak(field)))
    }

    fn draw(&self, panel: Panel, name: &str, field: usize, factor: f64) -> Panel {
        let places = (-25..=25).map(|i| f64::from(i) * WINDOW / 25.0);
        let dots = places.map(|x| [x, factor * value_at(&self.reference[field], x)]);
        panel.line(name, self.own[field].iter().map(|&[x, y]| [x, factor * y])).reference(dots)
    }

    fn species_panel(&self, group: &[(&str, f64)], mechanism: &crate::Mechanism) -> Panel {
        let mut panel = Panel::new(("x", "m"), ("mass fraction", ""));
        for &(species, factor) in group {
            let name = if factor == 1.0 { species.to_owned() } else { format!("{species} × {factor}") };
            panel =
                self.draw(panel, &name, mechanism.find_species(species).map_or(0, |index| index + 1), factor);
        }
        panel
    }
}
