//! PLOG duplicates of which one is negative or zero on its own.

use std::sync::Arc;

use mech_codegen::Evaluator;

use super::*;

/// A duplicate of `H2 => 2 H` with these pairs of pressure and A.
fn duplicate(levels: &[(f64, f64)]) -> String {
    let lines: String = levels.iter().map(|(p, a)| format!("PLOG / {p} {a} 0 0 /\n")).collect();
    format!("H2=>2H 1 0 0\n{lines}DUP\n")
}

fn chemkin(reactions: &[&str]) -> String {
    let head = edited(&CHEMKIN[..CHEMKIN.find("H+H(+M)").unwrap()], "\nAR H\n", "\nAR\n");
    format!("{head}{}END\n", reactions.concat())
}

fn yaml(reactions: &str) -> String {
    format!("{}{reactions}", &YAML[..YAML.find("- equation: 2 H").unwrap()])
}

/// The first-order coefficient at 1 atm.
fn coefficient(name: &str, text: &str) -> f64 {
    let concentration = mech_codegen::ONE_ATMOSPHERE / mech_codegen::GAS_CONSTANT / 1500.0;
    let mut rates = [0.0; 3];
    let mut evaluator = Evaluator::new(Arc::new(load(name, text).unwrap().mechanism));
    evaluator.rates(1500.0, &[concentration, 0.0, 0.0], &mut rates);
    -rates[0] / concentration
}

/// 1 atm is the geometric mean of the pressures, so k is that of the sums.
#[test]
fn duplicates_are_summed_at_each_pressure_before_interpolating() {
    let positive = duplicate(&[(0.25, 5.0), (4.0, 11.0)]);
    let negative = duplicate(&[(4.0, -2.0), (0.25, -1.0)]);
    let partly_zero = duplicate(&[(0.25, 0.0), (4.0, 9.0)]);
    let elsewhere = duplicate(&[(0.5, 2.0), (2.0, 8.0)]);
    let arrhenius = "H2=>2H 7 0 0\nDUP\n";
    let cases: [(&[&str], f64, usize); 5] = [
        (&[&positive, &negative], 6.0, 0),
        (&[&partly_zero, &positive], 10.0, 0),
        (&[&negative, &partly_zero, &positive], 72_f64.sqrt(), 0),
        (&[&negative, arrhenius, &positive], 13.0, 2),
        (&[&positive, &elsewhere, &negative], 10.0, 2),
    ];
    for (reactions, expected, still_duplicates) in cases {
        let text = chemkin(reactions);
        assert!((coefficient("m.inp", &text) / expected - 1.0).abs() < 1e-12, "{text}");
        let written = converted("m.inp", &text);
        let reloaded = load("m.yaml", &written).unwrap();
        assert_eq!(reloaded.mechanism.fingerprint(), fingerprint_despite("merged", "m.inp", &text));
        assert_eq!(reloaded.warnings, [""; 0]);
        assert_eq!(written.matches("duplicate").count(), still_duplicates);
    }
}

const IN_MIXED_UNITS: &str = "\
- equation: H2 => 2 H
  type: pressure-dependent-Arrhenius
  duplicate: true
  units: {time: ms, pressure: bar}
  rate-constants: [{P: 0.2533125, A: -0.001, b: 0, Ea: 0}, {P: 4.053, A: -0.002, b: 0, Ea: 0}]
- equation: H2 => H + H
  type: pressure-dependent-Arrhenius
  duplicate: true
  rate-constants: [{P: 0.25 atm, A: 5, b: 0, Ea: 0}, {P: 4 atm, A: 11, b: 0, Ea: 0}]
";

#[test]
fn yaml_duplicates_merge_whatever_their_units() {
    let text = yaml(IN_MIXED_UNITS);
    assert!((coefficient("m.yaml", &text) / 6.0 - 1.0).abs() < 1e-12);
    assert!((coefficient("m.yaml", &converted("m.yaml", &text)) / 6.0 - 1.0).abs() < 1e-12);
}

#[test]
fn positive_duplicates_stay_apart() {
    let text = chemkin(&[&duplicate(&[(0.25, 1.0), (4.0, 4.0)]), &duplicate(&[(0.25, 9.0), (4.0, 1.0)])]);
    assert!((coefficient("m.inp", &text) / 5.0 - 1.0).abs() < 1e-12);
}

#[test]
fn what_cannot_be_merged_is_refused_with_the_remedy() {
    let negative = duplicate(&[(0.25, -1.0), (4.0, -2.0)]);
    let enough = duplicate(&[(0.25, 5.0), (4.0, 5.0)]);
    let partners = [
        (duplicate(&[(0.25, 5.0), (8.0, 5.0)]), "same pressures"),
        (edited(&enough, "H2=>2H", "H2=2H"), "same pressures"),
        (edited(&enough, "DUP\n", ""), "same pressures"),
        (duplicate(&[(0.25, 5.0), (4.0, 1.0)]), "even with its duplicates"),
    ];
    for (partner, cause) in partners {
        let error = load("m.inp", chemkin(&[&negative, &partner])).unwrap_err();
        assert!(error.cause().contains("negative or zero") && error.cause().contains(cause), "{error}");
    }
    let numbered =
        edited(&yaml(IN_MIXED_UNITS), "kinetics: gas", "kinetics: gas\n  rate-multipliers: {0: 2}");
    assert!(load("m.yaml", numbered).unwrap_err().cause().contains("rate-multipliers"));
}
