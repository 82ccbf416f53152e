use ignidg_input::{TextFile, parse_yaml, suggestion};

#[test]
fn only_a_near_name_is_suggested() {
    let valid = ["p", "N2", "inflow", "slip-wall", "pressure-outlet", "characteristic", "CH3OCH2O2H"];
    let near = [
        ("n3", "N2"),
        ("infolw", "inflow"),
        ("Slip_Wal", "slip-wall"),
        ("outlet", "pressure-outlet"),
        ("characte", "characteristic"),
    ];
    for (name, meant) in near {
        assert_eq!(suggestion(name, valid), format!("; did you mean `{meant}`?"));
    }
    for far in ["", " ", "q", "AR", "outflow", "no-slip-wall", "symmetry", "CH3O"] {
        assert_eq!(suggestion(far, valid), "", "{far}");
    }
}

#[test]
fn an_empty_choice_lists_the_options_without_a_guess() {
    for empty in ["", "''", "~", "null"] {
        let root = parse_yaml(&TextFile::new("case", &format!("a: 1\nkind: {empty}\nb: 2"))).unwrap();
        let error = root.require("kind").unwrap().choice(&[("full", 1), ("half", 2)]).unwrap_err();
        assert_eq!(error.cause(), "the value is empty; choose one of full, half");
        assert_eq!(error.line(), Some(2));
    }
}

#[test]
fn a_second_document_is_refused_on_its_line_unless_it_is_empty() {
    let parse = |text| parse_yaml(&TextFile::new("case", text));
    assert_eq!(parse("--- {a: 1}\n---\n# b: 2\n").unwrap().entries().unwrap().len(), 1);
    assert_eq!(parse("a: 1\n---\n\nb: 2\n").unwrap_err().line(), Some(4));
    assert_eq!(parse("a: 1\n--- {b: 2}\n").unwrap_err().line(), Some(2));
}
