//! Published fits split a PLOG rate into duplicates, of which one may be negative or zero. Its logarithm
//! cannot be interpolated, but that of the sum can, so such duplicates become one reaction.

use ignidg_input::{Node, Place, Result, Value};

use super::rate::{MAX_PARAMETERS, plog_fault};
use super::reaction::Entry;
use super::session::{Session, check_limit};
use crate::model::{PressureLevel, Rate};

/// The rounding by which one pressure may differ when it is written in two units.
const SAME_PRESSURE: f64 = 1e-9;
const REMEDY: &str = "a PLOG rate must be positive at each pressure. If other reactions make up for it, \
                      mark them all as duplicates, with the same equation and the same pressures, to have them merged";

/// Leaves only PLOG rates that are positive. Duplicates that all are so already stay apart, as in Cantera.
pub(super) fn merge(entries: &mut Vec<Entry<'_>>, phase: &Node, session: &mut Session<'_>) -> Result<()> {
    let mut next = 0;
    while let Some(entry) = entries.get(next) {
        let Some(fault) = plog_fault(&entry.reaction.rate) else {
            next += 1;
            continue;
        };
        let node = entry.node;
        let group: Vec<usize> = (0..entries.len()).filter(|&i| can_merge(entry, &entries[i])).collect();
        if group.len() < 2 {
            return Err(node.error(format!("{fault}; {REMEDY}")));
        }
        if numbers_its_reactions(phase) {
            return Err(node.error(format!(
                "{fault}; list all its duplicates' rates in one reaction, and renumber `rate-multipliers`"
            )));
        }
        let lines: Vec<String> = group.iter().map(|&i| entries[i].node.place.line.to_string()).collect();
        merge_group(entries, &group, session)?;
        if let Some(fault) = plog_fault(&entries[group[0]].reaction.rate) {
            return Err(node.error(format!("{fault}, even with its duplicates added")));
        }
        let lines = lines.join(", ");
        session.warn(
            &node.place,
            format!("{fault}, so the PLOG duplicates on lines {lines} are merged into one reaction"),
        );
        next = group[0];
    }
    Ok(())
}

fn numbers_its_reactions(phase: &Node) -> bool {
    let multipliers = phase.get("rate-multipliers").and_then(|node| node.entries().ok());
    multipliers.unwrap_or_default().iter().any(|(key, _)| key.as_text() != Some("default"))
}

fn levels<'a>(entry: &'a Entry<'_>) -> &'a [PressureLevel] {
    match &entry.reaction.rate {
        Rate::Plog(levels) => levels,
        _ => &[],
    }
}

fn can_merge(a: &Entry<'_>, b: &Entry<'_>) -> bool {
    let same_pressure =
        |(a, b): (&PressureLevel, &PressureLevel)| (a.ln_pressure - b.ln_pressure).abs() < SAME_PRESSURE;
    a.declared_duplicate
        && b.declared_duplicate
        && a.reactants == b.reactants
        && a.products == b.products
        && a.reaction.forward_orders == b.reaction.forward_orders
        && a.reaction.reverse_orders == b.reaction.reverse_orders
        && a.reaction.third_body == b.reaction.third_body
        && levels(a).len() == levels(b).len()
        && levels(a).iter().zip(levels(b)).all(same_pressure)
}

/// Moves the terms of the whole group into its first reaction.
fn merge_group(entries: &mut Vec<Entry<'_>>, group: &[usize], session: &mut Session<'_>) -> Result<()> {
    let first = group[0];
    let mut sum = levels(&entries[first]).to_vec();
    for &other in &group[1..] {
        sum.iter_mut().zip(levels(&entries[other])).for_each(|(sum, level)| sum.terms.extend(&level.terms));
    }
    for &other in group[1..].iter().rev() {
        session.amendments.omit(entries.remove(other).node);
    }
    let participants = entries[first].participants();
    let declared =
        entries.iter().filter(|entry| entry.declared_duplicate && entry.participants() == participants);
    let has_partner = declared.count() > 1;

    let entry = &mut entries[first];
    let terms = sum.iter().map(|level| level.terms.len()).sum();
    check_limit(terms, MAX_PARAMETERS, "rate constants", &entry.node.place)?;
    session.amendments.replace(entry.node, merged_node(entry.node, &sum, has_partner));
    entry.declared_duplicate = has_partner;
    entry.reaction.rate = Rate::Plog(sum);
    Ok(())
}

/// The reaction with all the terms. They are in SI, because each duplicate may have had units of its own.
fn merged_node(reaction: &Node, levels: &[PressureLevel], is_duplicate: bool) -> Node {
    let place = &reaction.place;
    let units = [("length", "m"), ("quantity", "kmol"), ("time", "s"), ("activation-energy", "K")];
    let mut merged = reaction.clone();
    merged.set("units", place.map(units.map(|(kind, unit)| (kind, place.text(unit)))));
    merged.set("rate-constants", place.list(levels.iter().flat_map(|level| rows(level, place))));
    if let Value::Map(keys) = &mut merged.value {
        keys.retain(|(key, _)| is_duplicate || key.as_text() != Some("duplicate"));
    }
    merged
}

fn rows(level: &PressureLevel, place: &Place) -> impl Iterator<Item = Node> {
    // The last digits are only the rounding of the logarithm.
    let pressure = format!("{:.13e} Pa", level.ln_pressure.exp());
    level.terms.iter().map(move |term| {
        place.map([
            ("P", place.text(&pressure)),
            ("A", place.number(term.a)),
            ("b", place.number(term.b)),
            ("Ea", place.number(term.activation)),
        ])
    })
}
