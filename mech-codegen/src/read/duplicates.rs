//! Finds duplicate reactions that are not declared, and declared ones without a partner, by Cantera's rules.

use std::collections::HashMap;
use std::mem::discriminant;

use ignidg_input::{Node, Result};

use super::reaction::Entry;
use super::session::Session;
use crate::model::{Rate, Terms, ThirdBody};

/// What to do when a named third body also counts in the `M` of the same reaction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Policy {
    Warn,
    Refuse,
    Accept,
    RemoveFromM,
}

impl Policy {
    pub fn of_phase(phase: &Node) -> Result<Self> {
        let options = [
            ("warn", Self::Warn),
            ("error", Self::Refuse),
            ("mark-duplicate", Self::Accept),
            ("modify-efficiency", Self::RemoveFromM),
        ];
        Ok(phase
            .optional("explicit-third-body-duplicates", |node| node.choice(&options))?
            .unwrap_or(Self::Warn))
    }
}

pub(super) fn check(
    entries: &mut [Entry<'_>],
    policy: Policy,
    species: usize,
    session: &mut Session<'_>,
) -> Result<()> {
    let mut related: HashMap<Vec<usize>, Vec<usize>> = HashMap::new();
    let mut partnered = vec![false; entries.len()];
    for later in 0..entries.len() {
        let group = related.entry(entries[later].participants()).or_default();
        for &earlier in group.iter() {
            let a = &entries[earlier];
            let b = &entries[later];
            if a.declared_duplicate && b.declared_duplicate {
                partnered[earlier] = true;
                partnered[later] = true;
                continue;
            }
            if !same_form(a, b) || !same_change(a, b) || !share_a_collider(a, b, species) {
                continue;
            }
            let twin = format!("`{}` ({})", a.reaction.equation, a.node.place);
            match (a.named_collider, b.named_collider, policy) {
                (Some(_), None, Policy::Accept) | (None, Some(_), Policy::Accept) => {}
                (Some(_), None, Policy::Warn) | (None, Some(_), Policy::Warn) => {
                    session.warn(&b.node.place, format!("shares a third body with {twin}; both rates count"));
                }
                (Some(named), None, Policy::RemoveFromM) => remove_collider(&mut entries[later], named),
                (None, Some(named), Policy::RemoveFromM) => remove_collider(&mut entries[earlier], named),
                _ => {
                    return Err(b
                        .node
                        .error(format!("undeclared duplicate of {twin}; mark both as duplicates")));
                }
            }
        }
        group.push(later);
    }
    match entries.iter().zip(partnered).find(|(entry, partnered)| entry.declared_duplicate && !partnered) {
        Some((entry, _)) => Err(entry.node.error("declared a duplicate, but no other reaction matches it")),
        None => Ok(()),
    }
}

fn same_form(a: &Entry<'_>, b: &Entry<'_>) -> bool {
    let same_rate = match (&a.reaction.rate, &b.reaction.rate) {
        (Rate::Falloff(a), Rate::Falloff(b)) => {
            a.chemically_activated == b.chemically_activated
                && discriminant(&a.broadening) == discriminant(&b.broadening)
        }
        (a, b) => discriminant(a) == discriminant(b),
    };
    same_rate && a.reaction.third_body.is_some() == b.reaction.third_body.is_some()
}

/// Whether one equation is a multiple of the other, or of its reverse if either is reversible.
fn same_change(a: &Entry<'_>, b: &Entry<'_>) -> bool {
    let proportional = |reactants: &Terms, products: &Terms| {
        let pairs = || a.reactants.iter().zip(reactants).chain(a.products.iter().zip(products));
        let ratio = pairs().next().map_or(1.0, |(x, y)| y.1 / x.1);
        a.reactants.len() == reactants.len()
            && pairs().all(|(x, y)| x.0 == y.0 && (y.1 / x.1 - ratio).abs() < 1e-8)
    };
    let reversible = a.reaction.reverse_orders.is_some() || b.reaction.reverse_orders.is_some();
    proportional(&b.reactants, &b.products) || (reversible && proportional(&b.products, &b.reactants))
}

fn share_a_collider(a: &Entry<'_>, b: &Entry<'_>, species: usize) -> bool {
    let (Some(a), Some(b)) = (&a.reaction.third_body, &b.reaction.third_body) else { return true };
    let efficiency =
        |third: &ThirdBody, i| third.default + third.excess.iter().find(|t| t.0 == i).map_or(0.0, |t| t.1);
    let unlisted = (a.default * b.default != 0.0).then_some(0..species).into_iter().flatten();
    let listed = a.excess.iter().chain(&b.excess).map(|term| term.0);
    listed.chain(unlisted).any(|i| efficiency(a, i) * efficiency(b, i) != 0.0)
}

fn remove_collider(entry: &mut Entry<'_>, species: usize) {
    if let Some(third) = &mut entry.reaction.third_body {
        third.excess.retain(|term| term.0 != species);
        third.excess.push((species, -third.default));
        third.excess.sort_by_key(|term| term.0);
    }
}
