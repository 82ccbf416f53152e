//! CHEMKIN equations. Spaces mean nothing in them and names may hold `+` and brackets, so the
//! declared species decide where a term ends.

use ignidg_input::{Place, Result, parse_number, suggestion};

use super::names::Names;
use crate::read::equation::{Collider, Equation, Side, add_term};
use crate::read::session::check_limit;

const MAX_EQUATION_BYTES: usize = 500;
const MAX_ARROWS: usize = 8;
/// Stands for a photon among the terms of a side.
const PHOTON: &str = "";

pub(super) fn parse(text: &str, names: &Names, place: &Place) -> Result<Equation> {
    check_limit(text.len(), MAX_EQUATION_BYTES, "bytes in an equation", place)?;
    // A name may hold `=` too, so each one is tried as the arrow.
    let arrow = ["<=>", "=>"].into_iter().find(|arrow| text.contains(arrow)).unwrap_or("=");
    let sides_at = |(at, _): (usize, &str)| {
        Ok((side(&text[..at], names, place)?, side(&text[at + arrow.len()..], names, place)?))
    };
    let readings = text.match_indices(arrow).take(MAX_ARROWS).map(sides_at);
    let (left, right) = readings
        .reduce(|first: Result<_>, next| first.or_else(|error| next.map_err(|_| error)))
        .ok_or_else(|| place.error("expected an equation followed by A, b and Ea"))??;
    let (reactants, collider) = left;
    let (mut products, product_collider) = right;
    if collider != product_collider {
        return Err(place.error("the third body must be the same on both sides"));
    }
    if reactants.iter().any(|term| term.0 == PHOTON) {
        return Err(place.error("photolysis (HV as a reactant) is not supported"));
    }
    let emits = products.iter().any(|term| term.0 == PHOTON);
    products.retain(|term| term.0 != PHOTON);
    Ok(Equation { reactants, products, reversible: arrow != "=>" && !emits, collider })
}

/// The equation in Cantera's syntax.
pub(super) fn format(equation: &Equation) -> String {
    let side = |side: &Side| {
        let term = |(name, amount): &(String, f64)| {
            if *amount == 1.0 { name.clone() } else { format!("{amount} {name}") }
        };
        let terms = side.iter().map(term).collect::<Vec<_>>().join(" + ");
        match &equation.collider {
            Some(Collider { name, bracketed: true }) => format!("{terms} (+{name})"),
            Some(Collider { name, .. }) => format!("{terms} + {name}"),
            None => terms,
        }
    };
    format!(
        "{} {} {}",
        side(&equation.reactants),
        if equation.reversible { "<=>" } else { "=>" },
        side(&equation.products)
    )
}

fn resolve<'a>(name: &str, names: &'a Names) -> Option<&'a str> {
    match name {
        "M" => Some("M"),
        _ => names
            .resolve(name)
            .or((name == "m").then_some("M"))
            .or(name.eq_ignore_ascii_case("hv").then_some(PHOTON)),
    }
}

fn side(text: &str, names: &Names, place: &Place) -> Result<(Side, Option<Collider>)> {
    let bracketed = text.match_indices("(+").find_map(|(open, _)| {
        let mut closes = text.rmatch_indices(')').map(|(close, _)| close).take_while(|&close| close > open);
        closes.find_map(|close| {
            Some((
                resolve(&text[open + 2..close], names)?,
                format!("{}{}", &text[..open], &text[close + 1..]),
            ))
        })
    });
    let mut collider =
        bracketed.as_ref().map(|(name, _)| Collider { name: (*name).to_owned(), bracketed: true });
    let text = bracketed.map_or_else(|| text.to_owned(), |(_, rest)| rest);
    let mut terms = Side::new();
    for (name, amount) in split_terms(&text, names, place)? {
        match name {
            "M" if collider.is_some() || amount != 1.0 => {
                return Err(place.error("only one third body is allowed"));
            }
            "M" => collider = Some(Collider { name: name.to_owned(), bracketed: false }),
            _ => add_term(&mut terms, name, amount),
        }
    }
    Ok((terms, collider))
}

/// A species with an optional coefficient in front. A name that starts with digits is tried whole first.
fn term<'a>(text: &str, names: &'a Names) -> Option<(&'a str, f64)> {
    let numeric = text.find(|c: char| !c.is_ascii_digit() && !".eE+-".contains(c)).unwrap_or(text.len());
    (0..=numeric.min(24)).filter(|&cut| cut == 0 || !text.starts_with(['+', '-'])).find_map(|cut| {
        let amount = if cut == 0 { 1.0 } else { parse_number(&text[..cut])? };
        Some((resolve(&text[cut..], names)?, amount))
    })
}

/// Splits at those `+` signs that leave only valid terms, preferring long names.
fn split_terms<'a>(text: &str, names: &'a Names, place: &Place) -> Result<Vec<(&'a str, f64)>> {
    let pieces: Vec<&str> = text.split('+').collect();
    check_limit(pieces.len(), 40, "terms on a side", place)?;
    // tails[i] is the reading of pieces[i..], if there is one.
    let mut tails = vec![None; pieces.len()];
    tails.push(Some(Vec::new()));
    for start in (0..pieces.len()).rev() {
        tails[start] = (start + 1..=pieces.len()).rev().find_map(|end| {
            let tail: &Vec<(&str, f64)> = tails[end].as_ref()?;
            Some([&[term(&pieces[start..end].join("+"), names)?], &tail[..]].concat())
        });
    }
    tails.swap_remove(0).ok_or_else(|| {
        let unknown = pieces.iter().find(|piece| term(piece, names).is_none()).unwrap_or(&text);
        let hint = suggestion(unknown, (0..names.declared.len()).map(|index| names.spelling(index)));
        place.error(format!("undeclared species `{unknown}`{hint}"))
    })
}
