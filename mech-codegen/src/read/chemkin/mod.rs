//! CHEMKIN mechanism, thermodynamic and transport files, as the tree of a Cantera YAML file.

mod auxiliary;
mod equation;
mod names;
mod reactions;
mod sections;
mod thermo;
mod transport;
pub(super) mod words;

use std::path::Path;
use std::sync::Arc;

use ignidg_input::{Node, Result, TextFile};

use super::session::Session;
use names::Names;
use sections::{Kind, Section};
use words::{element_symbol, number, slashed_fields};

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
    let mut symbols = Vec::new();
    let mut custom = Vec::new();
    for line in sections.flat_map(Section::all_lines) {
        for (name, weight) in slashed_fields(&line.text, &line.place)? {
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
