//! CHEMKIN reactions as Cantera reaction entries.

use ignidg_input::{Node, Place, Result};

use super::auxiliary::{Auxiliary, Units};
use super::equation;
use super::names::Names;
use super::sections::{Line, Section};
use super::words::number;
use crate::read::equation::{Equation, Side, coefficient};
use crate::read::session::{MAX_REACTIONS, Session, check_limit};

/// The file's `units` entry, and its reactions.
pub(super) fn read<'a>(
    sections: impl Iterator<Item = &'a Section>,
    names: &Names,
    top: &Place,
    session: &mut Session<'_>,
) -> Result<(Node, Vec<Node>)> {
    let mut file_units = None;
    let mut reactions = Vec::new();
    for section in sections {
        let units = Units::DEFAULT.with(&section.heading.text, &section.heading.place)?;
        let file_units = *file_units.get_or_insert(units);
        if section.lines.is_empty() {
            let cause = "the REACTIONS block is empty, so it adds no chemistry; rates in a Fortran routine cannot be read";
            session.warn(&section.heading.place, cause);
        }
        for lines in section.lines.chunk_by(|_, next| !next.text.contains('=')) {
            let place = &lines[0].place;
            let (equation, rate) = first_line(&lines[0], names)?;
            let data = Auxiliary::read(&lines[1..], units, names, session)?;
            let own_units = Some(data.units.unwrap_or(units)).filter(|&units| units != file_units);
            for mut entry in entries(equation, &rate, &data, place, session)? {
                own_units.inspect(|&units| entry.set("units", units_entry(units, place)));
                reactions.push(entry);
            }
            check_limit(reactions.len(), MAX_REACTIONS, "reactions", place)?;
        }
    }
    Ok((units_entry(file_units.unwrap_or(Units::DEFAULT), top), reactions))
}

fn units_entry(units: Units, place: &Place) -> Node {
    let entries = [("length", "cm"), ("quantity", units.quantity), ("activation-energy", units.energy)];
    place.map(entries.map(|(key, unit)| (key, place.text(unit))))
}

fn first_line(line: &Line, names: &Names) -> Result<(Equation, Vec<f64>)> {
    let words: Vec<&str> = line.text.split_whitespace().collect();
    let (text, rate) = words.split_at(words.len().saturating_sub(3));
    let rate =
        rate.iter().map(|word| number(word.trim_end_matches(','), &line.place)).collect::<Result<_>>()?;
    Ok((equation::parse(&text.concat(), names, &line.place)?, rate))
}

fn named(keys: &[&str], values: &[f64], place: &Place) -> Node {
    place.number_map(keys.iter().copied().zip(values.iter().copied()))
}

/// One entry, or two irreversible ones where `REV` gives the reverse rate.
fn entries(
    mut equation: Equation,
    rate: &[f64],
    data: &Auxiliary,
    place: &Place,
    session: &mut Session<'_>,
) -> Result<Vec<Node>> {
    let bracketed = equation.collider.as_ref().is_some_and(|collider| collider.bracketed);
    let falloff = data.low.is_some() || data.high.is_some();
    let tabulated = !data.plog.is_empty() || !data.chebyshev.is_empty();
    let forms = [data.low.is_some(), data.high.is_some(), !data.plog.is_empty(), !data.chebyshev.is_empty()];
    let has_m = equation.collider.as_ref().is_some_and(|collider| collider.name == "M");
    let reverse = data.reverse.as_ref().filter(|reverse| reverse[0] != 0.0);
    let faults = [
        (
            forms.iter().filter(|&&given| given).count() > 1,
            "only one of LOW, HIGH, PLOG and CHEB can be given",
        ),
        (bracketed && !falloff && !tabulated, "a reaction with `(+M)` needs LOW, HIGH, PLOG or CHEB"),
        (!falloff && (data.troe.is_some() || data.sri.is_some()), "TROE and SRI need LOW or HIGH"),
        (
            reverse.is_some() && (falloff || tabulated),
            "REV cannot be combined with a pressure-dependent rate",
        ),
        (
            data.reverse.is_none() && !data.reverse_orders.is_empty(),
            "RORD needs an explicit reverse rate (REV)",
        ),
        (tabulated && bracketed && !has_m, "PLOG and CHEB rates cannot have a named third body"),
    ];
    if let Some((_, cause)) = faults.iter().find(|fault| fault.0) {
        return Err(place.error(cause));
    }
    if tabulated {
        equation.collider = None;
    }
    let enters = |name: &str| {
        equation.collider.as_ref().is_some_and(|collider| has_m || (bracketed && collider.name == name))
    };
    let efficiencies: Side = data.efficiencies.iter().filter(|term| enters(&term.0)).cloned().collect();
    if efficiencies.len() < data.efficiencies.len() {
        session.warn(place, "efficiencies are ignored, because no third body M enters this rate");
    }
    equation.reversible &= data.reverse.is_none();

    let entry = |equation: &Equation, rate: &[f64], orders: &Side| {
        let mut entry = place.map([("equation", place.text(equation::format(equation)))]);
        set_rate(&mut entry, rate, data, has_m)?;
        let terms =
            |terms: &Side| place.number_map(terms.iter().map(|(name, value)| (name.as_str(), *value)));
        if !efficiencies.is_empty() {
            entry.set("efficiencies", terms(&efficiencies));
        }
        if !orders.is_empty() {
            entry.set("orders", terms(orders));
        }
        let flags = [
            ("duplicate", data.duplicate),
            ("negative-A", rate[0] < 0.0 && !tabulated),
            ("negative-orders", orders.iter().any(|order| order.1 < 0.0)),
            (
                "nonreactant-orders",
                orders.iter().any(|order| coefficient(&equation.reactants, &order.0) == 0.0),
            ),
        ];
        flags.iter().filter(|flag| flag.1).for_each(|(key, _)| entry.set(key, place.text("true")));
        Ok(entry)
    };
    let mut entries = vec![entry(&equation, rate, &data.forward_orders)?];
    if let Some(reverse) = reverse {
        std::mem::swap(&mut equation.reactants, &mut equation.products);
        entries.push(entry(&equation, reverse, &data.reverse_orders)?);
    }
    Ok(entries)
}

fn set_rate(entry: &mut Node, rate: &[f64], data: &Auxiliary, has_m: bool) -> Result<()> {
    let place = &entry.place.clone();
    let arrhenius = |values: &[f64]| named(&["A", "b", "Ea"], values, place);
    let atmospheres = |value: f64, place: &Place| place.text(format!("{value} atm"));
    let falloff = match (&data.low, &data.high) {
        (Some(low), _) => Some(("falloff", &low[..], rate)),
        (_, Some(high)) => Some(("chemically-activated", rate, &high[..])),
        _ => None,
    };
    if let Some((kind, low, high)) = falloff {
        entry.set("type", place.text(kind));
        entry.set("low-P-rate-constant", arrhenius(low));
        entry.set("high-P-rate-constant", arrhenius(high));
        data.troe.iter().for_each(|troe| entry.set("Troe", named(&["A", "T3", "T1", "T2"], troe, place)));
        data.sri.iter().for_each(|sri| entry.set("SRI", named(&["A", "B", "C", "D", "E"], sri, place)));
    } else if !data.plog.is_empty() {
        let level = |(values, place): &(Vec<f64>, Place)| {
            let mut level = named(&["P", "A", "b", "Ea"], values, place);
            level.set("P", atmospheres(values[0], place));
            level
        };
        entry.set("type", place.text("pressure-dependent-Arrhenius"));
        entry.set("rate-constants", place.list(data.plog.iter().map(level)));
    } else if !data.chebyshev.is_empty() {
        let rows = match data.chebyshev[..] {
            [rows, width, ref values @ ..]
                if width >= 1.0 && rows.trunc() * width.trunc() == values.len() as f64 =>
            {
                values.chunks(width as usize)
            }
            _ => return Err(place.error("CHEB needs the counts N and M, followed by N times M coefficients")),
        };
        // CHEMKIN's default ranges.
        let temperatures = data.chebyshev_temperatures.as_deref().unwrap_or(&[300.0, 2500.0]);
        let pressures = data.chebyshev_pressures.as_deref().unwrap_or(&[0.001, 100.0]);
        entry.set("type", place.text("Chebyshev"));
        entry.set("temperature-range", place.numbers(temperatures));
        entry.set(
            "pressure-range",
            place.list(pressures.iter().map(|&pressure| atmospheres(pressure, place))),
        );
        entry.set("data", place.list(rows.map(|row| place.numbers(row))));
    } else {
        if has_m {
            entry.set("type", place.text("three-body"));
        }
        entry.set("rate-constant", arrhenius(rate));
    }
    Ok(())
}
