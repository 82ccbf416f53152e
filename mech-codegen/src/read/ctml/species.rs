use std::collections::HashMap;

use ignidg_input::{Node, Result};

use super::xml::Element;
use crate::read::chemkin::words::element_symbol;
use crate::read::session::{MAX_SPECIES, check_limit};

/// The species of `data` that a `<speciesArray>` names.
pub(super) fn select(array: &Element, data: &Element) -> Result<Vec<Node>> {
    if array.text == "all" {
        return data.all("species").map(entry).collect();
    }
    check_limit(array.text.split_whitespace().count(), MAX_SPECIES, "species", &array.place)?;
    let mut by_name = HashMap::new();
    for species in data.all("species") {
        by_name.entry(species.attribute("name")).or_insert(species);
    }
    let find =
        |name| by_name.get(name).ok_or_else(|| array.place.error(format!("there is no species `{name}`")));
    array.text.split_whitespace().map(|name| entry(find(name)?)).collect()
}

fn entry(species: &Element) -> Result<Node> {
    let place = &species.place;
    let atoms = species.require("atomArray")?;
    let mut composition = atoms.place.map([]);
    for (symbol, count) in atoms.pairs()? {
        composition.set(&element_symbol(symbol), atoms.place.number(count));
    }
    let name = place.text(species.attribute("name"));
    let mut entry = place.map([
        ("name", name),
        ("composition", composition),
        ("thermo", thermo(species.require("thermo")?)?),
    ]);
    if let Some(charge) = species.child("charge") {
        entry.set("charge", charge.quantity()?);
    }
    if let Some(data) = species.child("transport") {
        entry.set("transport", transport(data)?);
    }
    Ok(entry)
}

/// The `P0` attributes are ignored, as Cantera always has: the reference pressure is 1 atm.
fn thermo(thermo: &Element) -> Result<Node> {
    let first = thermo.children.first().ok_or_else(|| thermo.place.error("<thermo> is empty"))?;
    let place = &first.place;
    let bound = |fit: &Element, key| fit.place.text(fit.attribute(key)).number();
    let model = match first.name.as_str() {
        "NASA" => "NASA7",
        "const_cp" => {
            let mut entry = place.map([("model", place.text("constant-cp"))]);
            for (tag, key) in [("t0", "T0"), ("h0", "h0"), ("s0", "s0"), ("cp0", "cp0")] {
                if let Some(value) = first.child(tag) {
                    entry.set(key, value.quantity()?);
                }
            }
            for (attribute, key) in [("Tmin", "T-min"), ("Tmax", "T-max")] {
                bound(first, attribute).into_iter().for_each(|value| entry.set(key, place.number(value)));
            }
            return Ok(entry);
        }
        "NASA9" | "Shomate" => &first.name,
        other => return Err(place.error(format!("<{other}> thermodynamics is not supported"))),
    };
    let mut ranges = Vec::new();
    for fit in thermo.all(&first.name) {
        let coefficients = fit.require("floatArray")?;
        ranges.push((
            bound(fit, "Tmin")?,
            bound(fit, "Tmax")?,
            coefficients.place.numbers(&coefficients.numbers()?),
        ));
    }
    ranges.sort_by(|a, b| a.0.total_cmp(&b.0));
    if ranges.windows(2).any(|pair| (pair[0].1 - pair[1].0).abs() > 0.01) {
        return Err(place.error("the temperature ranges do not meet"));
    }
    let bounds: Vec<f64> = std::iter::once(ranges[0].0).chain(ranges.iter().map(|range| range.1)).collect();
    let data = place.list(ranges.into_iter().map(|range| range.2));
    Ok(place.map([
        ("model", place.text(model)),
        ("temperature-ranges", place.numbers(&bounds)),
        ("data", data),
    ]))
}

fn transport(data: &Element) -> Result<Node> {
    let place = &data.place;
    let mut entry =
        place.map([("model", place.text("gas")), ("geometry", place.text(&data.require("string")?.text))]);
    let parameters = [
        ("LJ_welldepth", "well-depth", "K"),
        ("LJ_diameter", "diameter", "A"),
        ("dipoleMoment", "dipole", "Debye"),
        ("polarizability", "polarizability", "A3"),
        ("rotRelax", "rotational-relaxation", ""),
    ];
    for (tag, key, unit) in parameters {
        let Some(value) = data.child(tag) else { continue };
        if ![unit, ""].contains(&value.attribute("units")) {
            return Err(value.place.error(format!("<{tag}> must be in {unit}")));
        }
        entry.set(key, value.place.number(value.place.text(&value.text).number()?));
    }
    Ok(entry)
}
