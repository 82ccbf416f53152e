use super::*;

#[test]
fn each_fault_is_named_with_its_line() {
    // The file, the edit, and what the message must say. It must quote the line with the last text.
    let faults = [
        (0, "ideal-gas", "Redlich-Kwong", "Redlich-Kwong", "Redlich-Kwong"),
        (0, "ideal-gas", "ideal-surface", "ideal-surface", "ideal-surface"),
        (0, "ideal-gas", "plasma", "plasma", "plasma"),
        (0, "kinetics: gas", "kinetics:", "found nothing", "kinetics:"),
        (0, "type: falloff", "type:", "found nothing", "type:"),
        (0, "type: falloff", "type: two-temperature-plasma", "two-temperature-plasma", "type:"),
        (0, "=> 2 H + AR", "=> H + AR", "balance", "=> H + AR"),
        (0, "=> 2 H + AR", "=> 2 H + HE", "HE", "=> 2 H + HE"),
        (0, "{H2: 2.5}", "{H3: 2.5}", "H3", "H3"),
        (0, "A: 4.0e+14", "A: -4.0e+14", "negative", "-4.0e+14"),
        (0, "A: 4.0e+14", "A: 4.0e+14 cm", "unit", "14 cm"),
        (0, "Ea: 96000", "Ea: 96k", "number", "96k"),
        (0, "25470, -0.45]", "25470]", "7", "25470"),
        (
            0,
            "96000}",
            "96000}\n- {equation: AR + H2 => AR + 2 H, rate-constant: [1, 0, 0]}",
            "duplicate",
            "AR + H2",
        ),
        (0, "type: falloff", "type: Lindemann", "does not match", "(+M)"),
        (0, "geometry: linear", "geometry: atom", "impossible", "well-depth: 38"),
        (0, "96000}", "96000}\n  orders: {h2: 0.5}\n  nonreactant-orders: true", "spell", "H2 + AR"),
        (1, "0.00000000E+00    2", "0.00000000E+00    3", "belongs", "    3"),
        (1, "H2+AR=>", "H2+HE=>", "HE", "H2+HE"),
        (1, "LOW /", "LOV /", "LOV", "LOV"),
        (1, "2.54700000E+04", "2.547O0000E+04", "coefficients", "2.547O"),
        (2, "<b>0.5</b>", "<b>half</b>", "number", "half"),
        (2, "<b>0.5</b>", "<b>0.5</c>", "XML", "</c>"),
    ];
    for (format, from, to, cause, quoted) in faults {
        let name = FORMATS[format].0;
        let text = edited(FORMATS[format].1, from, to);
        let error = load(name, &text).expect_err(to);
        assert!(error.cause().contains(cause) && error.to_string().contains(name), "{error}");
        assert!(text.lines().nth(error.line().unwrap() - 1).unwrap().contains(quoted), "{error}");
    }
}

#[test]
fn hostile_files_are_refused() {
    let aliases: String =
        (1..30).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}, *a{0}, *a{0}]\n", n - 1)).collect();
    let cycle = "phases:\n- {name: g, thermo: ideal-gas, species: [{m.yaml/phases: all}]}";
    let files = [
        ("m.yaml", format!("a0: &a0 [x]\n{aliases}"), "limit"),
        ("m.yaml", format!("a: {}", "[".repeat(1_000_000)), "limit"),
        ("m.yaml", "- ".repeat(100_000), "limit"),
        ("m.yaml", cycle.to_owned(), "missing"),
        ("m.xml", "<a>".repeat(1_000_000), "limit"),
        ("m.xml", "<!DOCTYPE c [<!ENTITY e \"x\">]><ctml>&e;</ctml>".to_owned(), "entities"),
        ("m.inp", " ".repeat(33 << 20), "limit"),
    ];
    for (name, text, cause) in files {
        let error = load(name, text).unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn a_mechanism_past_the_size_limit_is_not_generated() {
    let species =
        |n| format!("- {{name: S{n}, composition: {{H: 1}}, thermo: {{model: constant-cp, cp0: 30000}}}}\n");
    let text = format!(
        "phases: [{{name: g, thermo: ideal-gas}}]\nspecies:\n{}",
        (0..501).map(species).collect::<String>()
    );
    let error = mech_codegen::generate("big", &load("m.yaml", text).unwrap().mechanism).unwrap_err();
    assert!(error.cause().contains("500 species"), "{error}");
}
