use std::ops::RangeInclusive;

use ignidg_input::constants::DEBYE;
use ignidg_input::{Node, Result};

use super::elements::Elements;
use super::sections::Item;
use super::session::Session;
use super::thermo;
use crate::model::{Collision, Species};

const ANGSTROM: f64 = 1e-10;

/// `None` if the phase skips the species for its elements.
pub(super) fn read(
    item: &Item<'_>,
    elements: &mut Elements,
    session: &mut Session<'_>,
) -> Result<Option<Species>> {
    let name = item.node.require("name")?;
    if name.text()?.is_empty() {
        return Err(name.error("a species needs a name"));
    }
    let Some((atoms, weight)) = elements.compose(item.node)? else { return Ok(None) };
    let fit = item.node.require("thermo")?;
    let collision = transport(item.node, session)?;
    Ok(Some(Species {
        name: name.text()?.to_owned(),
        weight,
        atoms,
        thermo: thermo::read(fit, item.units.within(fit)?, session)?,
        collision,
    }))
}

/// Databases fill the row of a species that nobody has measured with zeros.
fn transport(species: &Node, session: &mut Session<'_>) -> Result<Option<Collision>> {
    let Some(node) = species.get("transport") else { return Ok(None) };
    let is_zero = |key: &&str| node.get(key).is_some_and(|value| value.number() == Ok(0.0));
    if let Some(key) = ["well-depth", "diameter"].into_iter().find(is_zero) {
        let name = species.require("name")?.text()?;
        session.warn(&node.place, format!("`{name}` has no transport data, because its `{key}` is zero"));
        session.amendments.omit(node);
        return Ok(None);
    }
    let collision = collision(node)?;
    check_geometry(species, &collision)?;
    Ok(Some(collision))
}

fn check_geometry(species: &Node, collision: &Collision) -> Result<()> {
    let nuclei = species
        .require("composition")?
        .entries()?
        .iter()
        .filter(|entry| !matches!(entry.0.as_text(), Some("E" | "e")));
    let atoms = nuclei.map(|entry| entry.1.number()).sum::<Result<f64>>()?;
    let fits = match collision.rotational_cv {
        0.0 => atoms <= 1.0,
        1.0 => atoms >= 2.0,
        _ => atoms >= 3.0,
    };
    let geometry = species.require("transport")?.require("geometry")?;
    if fits {
        Ok(())
    } else {
        Err(geometry.error(format!("this geometry is impossible for a species of {atoms} atoms")))
    }
}

/// Transport parameters are in K, Å and debye, whatever the file's units.
fn collision(node: &Node) -> Result<Collision> {
    node.optional("model", |model| model.choice(&[("gas", ())]))?;
    let parameter = |key: &str, range: RangeInclusive<f64>| {
        let Some(value) = node.get(key) else {
            return if range.contains(&0.0) { Ok(0.0) } else { node.require(key).map(|_| 0.0) };
        };
        match value.number()? {
            number if range.contains(&number) => Ok(number),
            _ => Err(value.error(format!("`{key}` must lie between {} and {}", range.start(), range.end()))),
        }
    };
    Ok(Collision {
        rotational_cv: node.require("geometry")?.choice(&[
            ("atom", 0.0),
            ("linear", 1.0),
            ("nonlinear", 1.5),
        ])?,
        well_depth: parameter("well-depth", 1e-3..=1e6)?,
        diameter: parameter("diameter", 1e-3..=1e4)? * ANGSTROM,
        dipole: parameter("dipole", 0.0..=1e3)? * DEBYE,
        polarizability: parameter("polarizability", 0.0..=1e6)? * ANGSTROM.powi(3),
        rotational_relaxation: parameter("rotational-relaxation", 0.0..=1e9)?,
    })
}
