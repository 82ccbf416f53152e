//! One phase of a legacy CTML file, as the tree of a Cantera YAML file. Values are in SI with kmol.

mod reactions;
mod species;
mod xml;

use std::sync::Arc;

use ignidg_input::{Node, Result, TextFile};

use super::chemkin::words::element_symbol;
use super::phase;
use super::session::{MAX_REACTIONS, Session, check_limit};
use xml::Element;

pub(crate) fn document(file: &Arc<TextFile>, name: Option<&str>, session: &mut Session<'_>) -> Result<Node> {
    let root = xml::parse(file)?;
    let top = &root.place;
    let sources: Vec<&Element> = root.all("phase").collect();
    let headers = top.map([("phases", top.list(sources.iter().map(|source| header(source))))]);
    let mut phase = phase::choose(&headers, name)?.clone();
    let chosen = |source: &&&Element| name.is_none_or(|name| source.attribute("id") == name);
    let source = sources.iter().find(chosen).ok_or_else(|| top.error("no such <phase>"))?;

    let mut custom_elements = Vec::new();
    if let Some(array) = source.child("elementArray") {
        let symbols = array.text.split_whitespace().map(|symbol| array.place.text(element_symbol(symbol)));
        phase.set("elements", array.place.list(symbols));
        for element in root.all("elementData").flat_map(|data| data.all("element")) {
            let symbol = element_symbol(element.attribute("name"));
            let weight = element.attribute("atomicWt");
            let place = &element.place;
            custom_elements
                .push(place.map([("symbol", place.text(symbol)), ("atomic-weight", place.text(weight))]));
        }
    }
    let mut species = Vec::new();
    for array in source.all("speciesArray") {
        species.extend(with_data(&root, array, session, |data| species::select(array, data))?);
        if array.skips("element") {
            phase.set("skip-undeclared-elements", array.place.text("true"));
        }
    }
    let mut reactions = Vec::new();
    let mut rule = "all";
    let inert = source
        .child("kinetics")
        .is_none_or(|kinetics| kinetics.attribute("model").eq_ignore_ascii_case("none"));
    for array in source.all("reactionArray").filter(|_| !inert) {
        let selected = with_data(&root, array, session, |data| reactions::select(array, data))?;
        if selected.is_empty() {
            session.warn(&array.place, "this <reactionArray> is empty, so it adds no chemistry");
        }
        reactions.extend(selected);
        check_limit(reactions.len(), MAX_REACTIONS, "reactions", &array.place)?;
        if array.skips("species") {
            rule = "declared-species";
        }
        if array.skips("third_bodies") || array.skips("species") {
            phase.set("skip-undeclared-third-bodies", array.place.text("true"));
        }
    }
    phase.set("species", top.text("all"));
    phase.set("kinetics", top.text("gas"));
    phase.set("reactions", top.text(if reactions.is_empty() { "none" } else { rule }));
    if species.iter().all(|species| species.get("transport").is_some()) {
        phase.set("transport", top.text("mixture-averaged"));
    }
    let mut document = top.map([("phases", top.list([phase]))]);
    for (key, items) in [("elements", custom_elements), ("species", species), ("reactions", reactions)] {
        if !items.is_empty() {
            document.set(key, top.list(items));
        }
    }
    Ok(document)
}

fn header(phase: &Element) -> Node {
    let thermo = phase.child("thermo").unwrap_or(phase);
    let model = match thermo.attribute("model") {
        "IdealGas" => "ideal-gas",
        other => other,
    };
    phase.place.map([("name", phase.place.text(phase.attribute("id"))), ("thermo", thermo.place.text(model))])
}

/// Calls `read` with the element that the `datasrc="[FILE]#ID"` of `array` points to.
fn with_data<T>(
    root: &Element,
    array: &Element,
    session: &mut Session<'_>,
    read: impl Fn(&Element) -> Result<T>,
) -> Result<T> {
    let source = array.attribute("datasrc");
    let missing = || array.place.error(format!("cannot find the data source `{source}`"));
    let (file, id) = source.split_once('#').ok_or_else(missing)?;
    let find = |root: &Element| {
        read(root.children.iter().find(|data| data.attribute("id") == id).ok_or_else(missing)?)
    };
    if file.is_empty() {
        return find(root);
    }
    let path = session
        .find_import(file, &array.place)
        .or_else(|| session.find_import(&format!("{file}.xml"), &array.place));
    find(&xml::parse(&session.read(&path.ok_or_else(missing)?)?)?)
}
