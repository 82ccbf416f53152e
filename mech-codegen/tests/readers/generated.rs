//! The source that is generated. `tests/kinetics` in the workspace checks what such code computes.

use super::*;

#[test]
fn the_source_of_a_small_mechanism() {
    let source = mech_codegen::generate("small", &load("m.yaml", YAML).unwrap().mechanism).unwrap();
    // The last digits of a fit depend on the platform's arithmetic.
    let rounded = source.split_inclusive([' ', '(', ')', ',', '[', ']', ';', '\n']).map(|token| {
        let (text, delimiter) = token.split_at(token.len() - 1);
        match text.parse::<f64>() {
            Ok(number) if text.contains('.') && text.len() > 8 => format!("{number:.4e}{delimiter}"),
            _ => token.to_owned(),
        }
    });
    // So does the wrapping of their lines.
    let flat = rounded.collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ");
    let flat = flat.replace("( ", "(").replace(", )", ")").replace(" .", ".");
    insta::assert_snapshot!(
        flat.replace("; ", ";\n").replace("{ ", "{\n").replace("} ", "}\n").replace(" ///", "\n///")
    );
}

#[test]
fn names_stay_text() {
    let text = edited(YAML, "AR", "*/\"#panic!()\u{202e}");
    let text = edited(
        &edited(&text, "name: */\"#panic!()\u{202e}", "name: '*/\"#panic!()\u{202e}'"),
        "H, */\"#panic!()\u{202e}]",
        "H, '*/\"#panic!()\u{202e}']",
    );
    let source = mech_codegen::generate("a\"\nb", &load("m.yaml", text).unwrap().mechanism).unwrap();
    assert!(!source.contains('\u{202e}'));
    let mentions: Vec<&str> = source.lines().map(str::trim).filter(|line| line.contains("panic")).collect();
    assert!(
        mentions.len() > 1
            && mentions.iter().all(|line| line.starts_with("///") || line.starts_with("const MODEL"))
    );
}
