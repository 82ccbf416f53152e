//! Steady flames against Cantera and against measurements, and thermal diffusion in both solvers.

use mech_codegen::Mechanism;

use super::{Bench, Outcome, largest, reference, value_at};
use crate::flame::{AIR, mix, sweep};
use crate::output::plot::Panel;
use crate::{Diffusion, Flame, Premixed};

/// Speeds in air at 298 K and 1 atm.
struct Measured {
    fuel: &'static str,
    mechanism: &'static str,
    source: &'static str,
    /// The equivalence ratio, and the speed in m/s.
    points: &'static [[f64; 2]],
}

/// A selection from each paper, as compiled by ReSpecTh for the ChemKED database (CC BY 4.0).
#[rustfmt::skip]
const MEASURED: [Measured; 2] = [
    Measured {
        fuel: "H2",
        mechanism: "h2_oconaire",
        source: "Tse et al. 2000, Aung et al. 1997",
        points: &[
            [0.595, 0.83], [1.054, 2.018], [1.513, 2.768], [1.806, 2.83], [2.61, 2.446], [4.019, 1.661],
            [0.6, 0.88], [1.05, 2.1], [1.8, 2.61], [3.0, 1.93],
        ],
    },
    Measured {
        fuel: "CH4",
        mechanism: "gri30",
        source: "Bosschaart et al. 2004, Vagelopoulos et al. 1998",
        points: &[
            [0.6, 0.0793], [0.801, 0.237], [1.001, 0.3622], [1.101, 0.3712], [1.301, 0.2644], [1.5, 0.1136],
            [0.7, 0.1568], [1.0, 0.3651], [1.202, 0.317], [1.395, 0.1353],
        ],
    },
];

pub(super) fn amounts(mechanism: &Mechanism, named: &[(&str, f64)]) -> Vec<f64> {
    let amount = |name: &str| named.iter().find(|entry| entry.0 == name).map_or(0.0, |entry| entry.1);
    mechanism.species().iter().map(|species| amount(species.name())).collect()
}

/// The mole fractions of a fuel in air at an equivalence ratio.
fn in_air(mechanism: &Mechanism, fuel: &str, ratio: f64) -> Vec<f64> {
    mix(mechanism, &amounts(mechanism, &[(fuel, 1.0)]), &amounts(mechanism, &AIR), ratio).unwrap_or_default()
}

/// The paper's.
pub(super) fn lean_gas(mechanism: &Mechanism) -> Premixed {
    Premixed::new(300.0, 1e5, amounts(mechanism, &[("H2", 0.188), ("O2", 0.170), ("N2", 0.642)]))
}

pub(super) fn against_cantera(bench: &mut Bench<'_>) -> Outcome {
    let mut hydrogen = bench.kinetics("h2_oconaire")?;
    let lean = lean_gas(hydrogen.mechanism());
    for (figure, diffusion, soret) in [
        ("lean_flame/mixture-averaged", Diffusion::MixtureAveraged, false),
        ("lean_flame/soret", Diffusion::MixtureAveraged, true),
        ("lean_flame/multicomponent", Diffusion::Multicomponent, false),
        ("lean_flame/multicomponent-soret", Diffusion::Multicomponent, true),
        ("lean_flame/unity-lewis", Diffusion::Lewis(vec![1.0; lean.mole_fractions.len()]), false),
        ("paper_flame/speed", Diffusion::Paper, false),
    ] {
        let flame = Flame::solve(&Premixed { diffusion, soret, ..lean.clone() }, &mut hydrogen)?;
        bench.compare(&format!("steady {figure} in m/s"), flame.speed, reference(figure), 1e-3)?;
    }
    let mut methane = bench.kinetics("gri30")?;
    let fractions = in_air(methane.mechanism(), "CH4", 1.0);
    let flame = Flame::solve(&Premixed::new(300.0, 101_325.0, fractions), &mut methane)?;
    bench.compare("steady methane flame in m/s", flame.speed, reference("methane_flame/speed"), 1e-3)
}

/// These differences are the mechanisms' and the experiments', so they have no bound.
pub(super) fn against_measurements(bench: &mut Bench<'_>) -> Outcome {
    let mut panels = Vec::new();
    for measured in &MEASURED {
        let speeds = speeds_across(bench, measured)?;
        let differences =
            measured.points.iter().map(|&[ratio, speed]| (value_at(&speeds, ratio) - speed).abs());
        let label = format!("{} with {}", measured.fuel, measured.mechanism);
        bench
            .note(&format!("{label}, largest difference from a measurement in m/s"), largest(differences))?;
        let panel = Panel::new(("phi", ""), ("flame speed", "m/s")).caption(measured.source);
        panels.push(panel.line(&label, speeds).reference(measured.points.iter().copied()));
    }
    bench.draw(
        "flame_speeds",
        "multicomponent and Soret transport (lines), and measurements (dots)",
        2,
        panels,
    )
}

/// The equivalence ratio and the speed, over a little more than the range that was measured.
fn speeds_across(bench: &Bench<'_>, measured: &Measured) -> Outcome<Vec<[f64; 2]>> {
    const FLAMES: i32 = 24;
    let kinetics = bench.kinetics(measured.mechanism)?;
    let leanest = 0.95 * measured.points[0][0];
    let span = 1.03 * largest(measured.points.iter().map(|point| point[0])) / leanest;
    let ratios: Vec<f64> =
        (0..FLAMES).map(|i| leanest * span.powf(f64::from(i) / f64::from(FLAMES - 1))).collect();
    let premixed = |&ratio: &f64| Premixed {
        diffusion: Diffusion::Multicomponent,
        soret: true,
        ..Premixed::new(298.0, 101_325.0, in_air(kinetics.mechanism(), measured.fuel, ratio))
    };
    let flames = sweep(&ratios.iter().map(premixed).collect::<Vec<_>>(), &kinetics, &|_, _| ());
    ratios.into_iter().zip(flames).map(|(ratio, flame)| Ok([ratio, flame?.speed])).collect()
}

pub(super) fn soret(bench: &mut Bench<'_>) -> Outcome {
    let mut kinetics = bench.kinetics("h2_oconaire")?;
    let steady = Flame::solve(&Premixed { soret: true, ..lean_gas(kinetics.mechanism()) }, &mut kinetics)?;
    let expected = reference("lean_flame/soret");
    bench.compare("Soret, steady solver's speed in m/s", steady.speed, expected, 1e-3)?;
    let (_, summary) = bench.run("lean_flame", "soret_flame", &["physics.soret=true".into()])?;
    bench.compare(
        "Soret, flow solver's speed in m/s",
        summary.flame_speed.unwrap_or(f64::NAN),
        expected,
        2e-3,
    )
}
