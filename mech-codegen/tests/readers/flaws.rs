//! Flaws of published files that leave no doubt about the mechanism.

use super::*;

/// Without its second declaration of `H`, which draws a warning.
fn chemkin() -> String {
    edited(CHEMKIN, "\nAR H\n", "\nAR\n")
}

fn expected() -> u64 {
    fingerprint("m.yaml", YAML)
}

#[test]
fn prose_outside_chemkin_sections_is_ignored_with_a_warning() {
    let notes = [
        "Sources\n[1] k = 2.0 at 300 K, see p. 4/5\n",
        "Reactions of argon are guesses.\nSpecies names follow Burcat.\nElements too.\nEND\n",
        "Thermodynamics\nH2 is from the tables.\nTRANSPORT\nH as in the 1986 report\nEND\n",
        "Left out:\nH2+H=3H 1.0E14 0 96000\n",
        "BULK viscosity is not given\n",
    ];
    for note in notes {
        let places = [
            format!("{}{note}", chemkin()),
            edited(&chemkin(), "END\nTRANSPORT\n", &format!("END\n{note}TRANSPORT\n")),
        ];
        for text in places {
            assert_eq!(fingerprint_despite("outside any section", "m.inp", &text), expected(), "{note}");
        }
    }
    let between = edited(&chemkin(), "REACTIONS", "---- rates, in cal/mol ----\nREACTIONS");
    assert_eq!(fingerprint_despite("m.inp:22: `----`", "m.inp", &between), expected());
}

#[test]
fn data_outside_chemkin_sections_is_not_taken_for_prose() {
    let edits =
        [("H2+AR=>", "END\nH2+AR=>", 27), ("REACTIONS", "RAECTIONS", 22), ("H2 H\n", "H2 H END\n", 5)];
    for (from, to, line) in edits {
        let error = load("m.inp", edited(&chemkin(), from, to)).unwrap_err();
        assert!(error.cause().contains("outside any section") && error.line() == Some(line), "{error}");
    }
}

#[test]
fn sections_may_follow_the_reactions() {
    let late = format!("{}species AR end\n", edited(&chemkin(), "\nAR\nEND", "\nEND"));
    let late = edited(&late, "H2+AR=>", "END\nreactions cal/mole\nH2+AR=>");
    let loaded = load("m.inp", edited(&late, "TRANSPORT", "Transport")).unwrap();
    assert_eq!(loaded.mechanism.fingerprint(), expected());
    assert_eq!(loaded.warnings, [""; 0]);
}

#[test]
fn the_end_of_a_line_closes_a_slash() {
    for closed in ["H2/2.5/", "-1 0 /"] {
        let open = edited(CHEMKIN, closed, closed.trim_end_matches('/'));
        assert_eq!(fingerprint("m.inp", open), expected(), "{closed}");
    }
    for (to, cause) in [("H2/", "not closed"), ("H2/2.5 AR/0.7/", "2.5 AR")] {
        let error = load("m.inp", edited(CHEMKIN, "H2/2.5/", to)).unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn an_empty_list_of_reactions_draws_a_warning() {
    let cut = |text: &str, from: &str, end: &str| format!("{}{end}", &text[..text.find(from).unwrap()]);
    let yaml = cut(YAML, "- equation: 2 H", "");
    let inert = fingerprint("m.yaml", edited(&yaml, "  kinetics: gas\n", ""));
    let transport = &CHEMKIN[CHEMKIN.find("END\nTRANSPORT").unwrap()..];
    let files = [
        ("m.yaml", yaml),
        ("m.inp", cut(&chemkin(), "H+H(+M)", transport)),
        ("m.xml", cut(CTML, "<reaction rev", "</reactionData></ctml>")),
    ];
    for (name, text) in files {
        assert_eq!(fingerprint_despite("is empty", name, &text), inert, "{name}");
    }
}

#[test]
fn many_warnings_of_one_kind_do_not_hide_another() {
    let repeated = edited(CHEMKIN, "\nAR H\n", &format!("\nAR{}\n", " H".repeat(40)));
    let warnings = load("m.inp", format!("{repeated}The end.\n")).unwrap().warnings;
    assert!(warnings.len() < 20 && warnings.iter().any(|warning| warning.contains("`The`")));
    let empty = format!("{}END\n", &repeated[..repeated.find("H+H(+M)").unwrap()]);
    assert!(load("m.inp", empty).unwrap().warnings.iter().any(|warning| warning.contains("is empty")));
}

#[test]
fn tabs_that_indent_no_yaml_structure_change_nothing() {
    let endings = [
        "  note: |-\n    \tFrom a shock tube,\n    at 2 bar.\n",
        "  note: > # folded\n\n    \t\n     deeper\n    shallower\n",
        "  note: |\n    \t# one\n    \ttwo: 2\n",
        "  note:\n    \tplain\n",
        "\t\n  \t# a comment\n",
    ];
    for ending in endings {
        assert_eq!(fingerprint("m.yaml", format!("{YAML}{ending}")), expected(), "{ending}");
    }
    let error = load("m.yaml", format!("{YAML}  orders:\n  \tH2: 1\n")).unwrap_err();
    assert!(error.cause().contains("not tabs") && error.line() == Some(46), "{error}");
}

#[test]
fn the_first_yaml_document_is_the_mechanism() {
    let frames = [("", "---"), ("---\n---\n", "...\n--- # more\n\n...\n"), ("```yaml\n", "```\n")];
    for (before, after) in frames {
        let loaded = load("m.yaml", format!("{before}{YAML}{after}")).unwrap();
        assert_eq!(loaded.mechanism.fingerprint(), expected());
        assert_eq!(loaded.warnings, [""; 0]);
    }
    let second = format!("{YAML}---\n\nauthor: [unknown\n");
    assert_eq!(fingerprint_despite("m.yaml:47: only the first", "m.yaml", &second), expected());
}

#[test]
fn fortran_exponents_are_read_in_every_format_and_converted() {
    let yaml = edited(&edited(YAML, "4.0e+14", "4.0D+14"), "96000", "9.6d1 kcal/mol");
    let yaml = edited(&yaml, "25470", "2.547d4");
    assert_eq!(fingerprint("m.yaml", &yaml), expected());
    assert_eq!(fingerprint("m.xml", edited(CTML, "4.0E+11", "4.0D+11")), expected());
    assert!(converted("m.yaml", &yaml).contains("{A: 4.0e+14, "));
}

#[test]
fn zeros_in_place_of_transport_data_mean_that_there_is_none() {
    let argon = "  transport: {model: gas, geometry: atom, well-depth: 136, diameter: 3.3}\n";
    let without = fingerprint("m.yaml", edited(YAML, argon, ""));
    let files = [
        ("m.yaml", edited(YAML, "well-depth: 136", "well-depth: 0.0")),
        ("m.yaml", edited(YAML, "diameter: 3.3", "diameter: 0")),
        ("m.inp", edited(&chemkin(), "AR\t0\t136\t3.3", "AR\t2\t0\t0")),
        ("m.xml", edited(CTML, ">136<", ">0.000<")),
    ];
    for (name, text) in files {
        assert_eq!(fingerprint_despite("`AR` has no transport data", name, &text), without);
        let yaml = converted(name, &text);
        assert_eq!(yaml.matches("transport").count(), 2, "{yaml}");
    }
    let error = load("m.yaml", edited(YAML, "well-depth: 136", "well-depth: -136")).unwrap_err();
    assert!(error.cause().contains("must lie between"), "{error}");
}
