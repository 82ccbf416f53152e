use std::sync::Arc;

use mech_codegen::{Evaluator, GAS_CONSTANT};

use super::*;

fn rates(name: &str, text: &str, concentrations: [f64; 3]) -> [f64; 3] {
    let mut rates = [0.0; 3];
    Evaluator::new(Arc::new(load(name, text).unwrap().mechanism)).rates(2500.0, &concentrations, &mut rates);
    rates
}

#[test]
fn all_formats_give_one_mechanism_however_they_are_saved() {
    let expected = fingerprint("m.yaml", YAML);
    for (name, text) in FORMATS {
        let saved: [Vec<u8>; 6] = [
            text.into(),
            format!("\u{feff}{text}").into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "  \n").into(),
            text.chars().map(|c| c as u8).collect(),
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ];
        saved
            .iter()
            .enumerate()
            .for_each(|(way, bytes)| assert_eq!(fingerprint(name, bytes), expected, "{name}, way {way}"));
    }
}

#[test]
fn converted_files_load_as_the_original() {
    for file in ["tests/data/small.inp", "tests/data/small.xml"] {
        let (yaml, loaded) = Source::parse(file).convert(&[]).unwrap();
        assert_eq!(fingerprint("m.yaml", yaml), loaded.mechanism.fingerprint());
    }
}

#[test]
fn units_apply_at_every_level_and_content_alone_is_the_identity() {
    let expected = fingerprint("m.yaml", YAML);
    let rate = "rate-constant: {A: 4.0e+14, b: 0, Ea: 96000}";
    for same in [
        "rate-constant: {A: 4.0e+11 m^3/kmol/s, b: 0, Ea: 96 kcal/mol}",
        "units: {length: m, activation-energy: kJ/mol}\n  rate-constant: [4.0e+8, 0, 401.664]",
    ] {
        assert_eq!(fingerprint("m.yaml", edited(YAML, rate, same)), expected, "{same}");
    }
    assert_ne!(fingerprint("m.yaml", edited(YAML, "96000", "96000.01")), expected);
}

#[test]
fn imports_are_read_and_listed_for_rebuilds() {
    let importer = "phases:\n- {name: g, thermo: ideal-gas, elements: [H, Ar], kinetics: gas, species: [{base.yaml/species: all}], reactions: [{base.yaml/reactions: all}]}";
    let loaded = load_files(&[("m.yaml", importer.as_bytes()), ("base.yaml", YAML.as_bytes())]).unwrap();
    assert_eq!(loaded.mechanism.fingerprint(), fingerprint("m.yaml", YAML));
    assert!(loaded.files.iter().any(|file| file.ends_with("base.yaml")));
    let subset = edited(YAML, "species: [H2, H, AR]", "species: [H2, H]\n  reactions: declared-species");
    assert_eq!(load("m.yaml", subset).unwrap().mechanism.reaction_count(), 1);
}

#[test]
fn chemkin_rev_gives_the_explicit_reverse_rate() {
    let start = CHEMKIN.find("H+H(+M)").unwrap();
    let text = format!("{}H2+AR=2H+AR 4.0E14 0 96000\nREV / 5.0E14 0 0 /\nEND\n", &CHEMKIN[..start]);
    let forward = 4e11 * (-96_000.0 * 4184.0 / GAS_CONSTANT / 2500.0).exp() * 1e-3 * 4e-3;
    let expected = 5e8 * 1e-5 * 1e-5 * 4e-3 - forward;
    assert!((rates("m.inp", &text, [1e-3, 1e-5, 4e-3])[0] / expected - 1.0).abs() < 1e-12);
}

#[test]
fn names_may_hold_the_characters_of_the_syntax() {
    let state = [1e-3, 1e-5, 4e-3];
    let head = format!("{:24}AR", "AR");
    let chemkin = edited(CHEMKIN, &head, &format!("{:24}AR", "a=b+"));
    let chemkin = edited(
        &edited(&edited(&chemkin, "\nAR H", "\na=b+"), "\nAR\t", "\na=b+\t"),
        "H2+AR=>2H+AR",
        "a=b++H2=2H+a=b+",
    );
    let reversible = edited(YAML, "AR =>", "AR <=>");
    assert_eq!(rates("m.inp", &chemkin, state), rates("m.yaml", &reversible, state));
    let ctml = edited(CTML, "AR", "a&b");
    assert_eq!(load("m.xml", &ctml).unwrap().mechanism.species()[2].name(), "a&b");
    assert_eq!(load("m.yaml", edited(YAML, "AR", "NO")).unwrap().mechanism.find_species("no"), Some(2));
}

#[test]
fn spellings_that_cantera_accepts_change_nothing() {
    let header = CHEMKIN.lines().find(|line| line.starts_with("H2    ")).unwrap();
    let spellings = [
        (0, "ideal-gas", "IdealGas".to_owned()),
        (0, "Invented", "In\u{96}ven\u{1b}ted".into()),
        (0, "  type: falloff", "  type: Troe\n  note: a\n  note: b\n  type: Troe".into()),
        (1, header, format!("{header} H 298")),
        (1, "=>2H+", "=>2.0E+0H+".into()),
    ];
    for (format, from, to) in spellings {
        assert_eq!(
            fingerprint(FORMATS[format].0, edited(FORMATS[format].1, from, &to)),
            fingerprint("m.yaml", YAML),
            "{to}"
        );
    }
    let twice = edited(CHEMKIN, "! a named collider", "\nDUPLICATE REACTION\nH2+AR=>2H+AR 1 0 0\nDUPL.");
    assert_eq!(load("m.inp", twice).unwrap().mechanism.reaction_count(), 3);
    let irreversible = edited(CHEMKIN, "H2/2.5/", "H2/2.5/ REV/0 0 0/");
    assert_eq!(fingerprint("m.inp", irreversible), fingerprint("m.yaml", edited(YAML, "<=>", "=>")));
}

#[test]
fn multipliers_and_a_named_collider_s_efficiency_scale_the_rates() {
    let state = [1e-3, 1e-5, 4e-3];
    let with = |factors: &str| {
        rates(
            "m.yaml",
            &edited(YAML, "kinetics: gas", &format!("kinetics: gas\n  rate-multipliers: {factors}")),
            state,
        )[0]
    };
    let first = with("{1: 0}");
    let second = with("{default: 0, '1': 1}");
    assert!(((first + second) / rates("m.yaml", YAML, state)[0] - 1.0).abs() < 1e-12);
    assert!((with("{default: 3, 1: 0.5}") / (3.0 * first + 0.5 * second) - 1.0).abs() < 1e-12);

    let named = edited(CHEMKIN, "(+M)", "(+AR)");
    let halved = edited(&edited(&named, "H2/2.5/", ""), "1.0E18", "0.5E18");
    assert!(
        (rates("m.inp", &edited(&named, "H2/2.5/", "AR/0.5/"), state)[0] / rates("m.inp", &halved, state)[0]
            - 1.0)
            .abs()
            < 1e-12
    );
}

#[test]
fn a_custom_weight_replaces_a_standard_one_only_in_a_phase_that_lists_its_elements() {
    let text = format!("{YAML}elements: [{{symbol: Ar, atomic-weight: 36}}]\n");
    let argon = |text: &str| load("m.yaml", text).unwrap().mechanism.species()[2].weight();
    assert_eq!([argon(&text), argon(&edited(&text, "  elements: [H, Ar]\n", ""))], [36.0, 39.95]);
}
