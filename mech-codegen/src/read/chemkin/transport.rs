use ignidg_input::{Node, Result};

use super::names::Names;
use super::sections::Section;
use super::words::{fortran_number, number};
use crate::read::session::Session;

const PARAMETERS: [&str; 5] = ["well-depth", "diameter", "dipole", "polarizability", "rotational-relaxation"];

/// Adds a `transport` entry to each species that the sections cover.
pub(super) fn read<'a>(
    sections: impl Iterator<Item = &'a Section> + Clone,
    names: &Names,
    species: &mut [Node],
    session: &mut Session<'_>,
) -> Result<()> {
    let mut records = Vec::new();
    for line in sections.clone().flat_map(|section| &section.lines) {
        match line.text.split_whitespace().collect::<Vec<_>>()[..] {
            [_, partner, ..] if names.find(partner).is_some() && fortran_number(partner).is_none() => {
                session.warn(&line.place, "fits for pairs of species are unused");
            }
            [name, ref values @ ..] => records.push((name.to_owned(), (values.to_vec(), &line.place))),
            [] => {}
        }
    }
    for (index, record) in names.pick(records).into_iter().enumerate() {
        let Some((values, place)) = record else {
            if let Some(section) = sections.clone().last() {
                session.warn(
                    &section.heading.place,
                    format!("no transport data for `{}`", names.spelling(index)),
                );
            }
            continue;
        };
        if values.len() < 6 || values.get(6).is_some_and(|extra| fortran_number(extra).is_some()) {
            return Err(
                place.error(format!("expected a name and 6 transport parameters, found {}", values.len()))
            );
        }
        let geometry = match number(values[0], place)? {
            0.0 => "atom",
            1.0 => "linear",
            2.0 => "nonlinear",
            _ => return Err(place.error("the geometry must be 0 (atom), 1 (linear) or 2 (nonlinear)")),
        };
        let mut entry = place.map([("model", place.text("gas")), ("geometry", place.text(geometry))]);
        for (key, value) in PARAMETERS.iter().zip(&values[1..]) {
            entry.set(key, place.number(number(value, place)?));
        }
        species[index].set("transport", entry);
    }
    Ok(())
}
