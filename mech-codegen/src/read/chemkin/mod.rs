//! CHEMKIN mechanism, thermodynamic and transport files, as the tree of a Cantera YAML file.

mod auxiliary;
mod equation;
mod names;
mod reactions;
mod sections;
mod thermo;
mod transport;

use std::path::Path;
use std::sync::Arc;

use super::Session;
use crate::input::{Node, Place, Result, TextFile, parse_number};
use names::Names;
use sections::{Kind, Line, Section};

pub(crate) fn document(
    file: &Arc<TextFile>,
    thermo: Option<&Path>,
    transport: Option<&Path>,
    session: &mut Session<'_>,
) -> Result<Node> {
    let mut sections = sections::split(file, None, session)?;
    for (path, kind) in [(thermo, Kind::Thermo), (transport, Kind::Transport)] {
        if let Some(path) = path {
            let file = session.read(path)?;
            sections
                .extend(sections::split(&file, Some(kind), session)?.into_iter().filter(|s| s.kind == kind));
        }
    }
    let of_kind = |kind| sections.iter().filter(move |section: &&Section| section.kind == kind);
    let top = file.place(0);
    let names = Names::read(of_kind(Kind::Species), session)?;
    if names.declared.is_empty() {
        return Err(
            top.error("no SPECIES are declared: this is not a Cantera YAML, CTML or CHEMKIN mechanism")
        );
    }
    let mut species = thermo::read(of_kind(Kind::Thermo), &names)?;
    transport::read(of_kind(Kind::Transport), &names, &mut species, session)?;
    let (units, reactions) = reactions::read(of_kind(Kind::Reactions), &names, &top, session)?;
    let (symbols, custom_elements) = elements(of_kind(Kind::Elements))?;

    let mut phase = top.map([("name", top.text("gas")), ("thermo", top.text("ideal-gas"))]);
    if !symbols.is_empty() {
        phase.set("elements", top.list(symbols));
    }
    phase.set("species", top.list(names.declared));
    phase.set("kinetics", top.text("gas"));
    if reactions.is_empty() {
        phase.set("reactions", top.text("none"));
    }
    if species.iter().all(|species| species.get("transport").is_some()) {
        phase.set("transport", top.text("mixture-averaged"));
    }
    let mut root = top.map([("units", units), ("phases", top.list([phase]))]);
    for (key, items) in [("elements", custom_elements), ("species", species), ("reactions", reactions)] {
        if !items.is_empty() {
            root.set(key, top.list(items));
        }
    }
    Ok(root)
}

/// The symbols, and an entry for each that is given a weight, as in `D/2.014/`.
fn elements<'a>(sections: impl Iterator<Item = &'a Section>) -> Result<(Vec<Node>, Vec<Node>)> {
    let (mut symbols, mut custom) = (Vec::new(), Vec::new());
    for line in sections.flat_map(Section::all_lines) {
        for (name, weight) in slashed_fields(line)? {
            let symbol = line.place.text(element_symbol(name));
            if let Some(weight) = weight {
                let weight = line.place.number(number(weight, &line.place)?);
                custom.push(line.place.map([("symbol", symbol.clone()), ("atomic-weight", weight)]));
            }
            symbols.push(symbol);
        }
    }
    Ok((symbols, custom))
}

/// `AR` as `Ar`.
pub(super) fn element_symbol(text: &str) -> String {
    text.chars()
        .enumerate()
        .map(|(i, c)| if i == 0 { c.to_ascii_uppercase() } else { c.to_ascii_lowercase() })
        .collect()
}

/// Splits `DUP LOW / 1 2 3 / H2O/6/` into words, each with the text between the slashes after it.
fn slashed_fields(line: &Line) -> Result<Vec<(&str, Option<&str>)>> {
    let pieces: Vec<&str> = line.text.split('/').collect();
    if pieces.len().is_multiple_of(2) {
        return Err(line.place.error("a `/` is not closed"));
    }
    let mut fields = Vec::new();
    for pair in pieces.chunks(2) {
        let before = fields.len();
        fields.extend(pair[0].split_whitespace().map(|word| (word, None)));
        if let Some(&values) = pair.get(1) {
            let named = fields[before..]
                .last_mut()
                .ok_or_else(|| line.place.error("values in `/ /` without a name"))?;
            named.1 = Some(values);
        }
    }
    Ok(fields)
}

/// A number as Fortran reads it, which includes `1.0D+3`, `1.0E 03` and `1.0+100`.
fn fortran_number(text: &str) -> Option<f64> {
    parse_number(text).or_else(|| {
        let text = text
            .trim()
            .to_lowercase()
            .replace('d', "e")
            .replace("e ", "e+")
            .replace("e+ ", "e+0")
            .replace("e- ", "e-0");
        parse_number(&text).or_else(|| {
            let (mantissa, exponent) = text.split_at(text.rfind(['+', '-'])?);
            parse_number(&format!("{mantissa}e{exponent}")).filter(|_| mantissa.contains('.'))
        })
    })
}

fn number(text: &str, place: &Place) -> Result<f64> {
    fortran_number(text).ok_or_else(|| place.error(format!("expected a number, found `{}`", text.trim())))
}

fn numbers(text: &str, place: &Place) -> Result<Vec<f64>> {
    text.split(|c: char| c.is_whitespace() || c == ',')
        .filter(|word| !word.is_empty())
        .map(|word| number(word, place))
        .collect()
}
