//! One reaction: its species, orders and third body, and the balance of its elements.

use std::collections::BTreeMap;

use ignidg_input::{Node, Result};

use super::equation::{Collider, Equation, MAX_COEFFICIENT, Side, coefficient};
use super::rate::{Form, RateReader};
use super::scope::{Scope, merged};
use super::sections::Item;
use super::session::Session;
use crate::model::{Reaction, Terms, ThirdBody};

/// Every key that changes a rate. Cantera allows others, so only a near miss draws a warning.
#[rustfmt::skip]
const KEYS: [&str; 11] = [
    "duplicate", "efficiencies", "default-efficiency", "orders", "negative-orders", "nonreactant-orders",
    "negative-A", "Troe", "Tsang", "SRI", "units",
];

/// A reaction with what the search for duplicates needs.
pub(super) struct Entry<'a> {
    pub reaction: Reaction,
    pub node: &'a Node,
    pub reactants: Terms,
    pub products: Terms,
    pub declared_duplicate: bool,
    pub named_collider: Option<usize>,
}

impl Entry<'_> {
    /// The species of both sides, sorted. Only reactions that agree in these can be duplicates.
    pub fn participants(&self) -> Vec<usize> {
        let mut species: Vec<usize> =
            self.reactants.iter().chain(&self.products).map(|term| term.0).collect();
        species.sort_unstable();
        species
    }
}

/// `None` if the phase skips the reaction for an undeclared species.
pub(super) fn read<'a>(
    item: &Item<'a>,
    scope: &Scope<'_>,
    session: &mut Session<'_>,
) -> Result<Option<Entry<'a>>> {
    let node = item.node;
    let mut equation = Equation::read(node, node.optional("type", Node::text)?.unwrap_or_default())?;
    let orders = read_orders(node, &equation)?;
    let mut names = equation.reactants.iter().chain(&equation.products).chain(&orders).map(|term| &term.0);
    if let Some(name) = names.find(|name| scope.find(name).is_none()) {
        return if scope.skips_species { Ok(None) } else { Err(scope.undeclared(name, node)) };
    }
    let named = equation.collider.as_ref().filter(|collider| collider.name != "M");
    let named_collider = named.and_then(|collider| scope.find(&collider.name));
    if let (Some(Collider { name, bracketed }), None) = (named, named_collider) {
        let skips = scope.skips_third_bodies || (scope.skips_species && !bracketed);
        return if skips { Ok(None) } else { Err(scope.undeclared(name, node)) };
    }
    let respelt = |order: &&(String, f64)| {
        equation.reactants.iter().any(|term| term.0 != order.0 && scope.find(&term.0) == scope.find(&order.0))
    };
    if let Some((name, _)) = orders.iter().find(respelt) {
        return Err(node.error(format!("spell `{name}` under `orders` as the equation does")));
    }
    warn_of_misspelt_keys(node, session)?;

    let form = Form::of(node)?;
    settle_collider(&mut equation, form, node, session)?;
    let reactants = scope.terms(&equation.reactants);
    let products = scope.terms(&equation.products);
    check_balance(&reactants, &products, scope, node)?;
    let unordered = equation.reactants.iter().filter(|term| orders.iter().all(|order| order.0 != term.0));
    let forward_orders = scope.terms(&unordered.chain(&orders).cloned().collect());
    let multiplies = equation.collider.as_ref().is_some_and(|collider| !collider.bracketed);
    let order = forward_orders.iter().map(|term| term.1).sum::<f64>() + f64::from(multiplies);
    let reaction = Reaction {
        equation: node.require("equation")?.text()?.to_owned(),
        forward_orders,
        reverse_orders: equation.reversible.then(|| products.clone()),
        net: merged(
            products.iter().copied().chain(reactants.iter().map(|&(species, amount)| (species, -amount))),
        ),
        third_body: equation.collider.map(|_| third_body(node, named_collider, scope)).transpose()?,
        rate: RateReader { node, units: item.units, order }.read(form, scope)?,
    };
    let declared_duplicate = node.flag("duplicate")?;
    Ok(Some(Entry { reaction, node, reactants, products, declared_duplicate, named_collider }))
}

fn warn_of_misspelt_keys(node: &Node, session: &mut Session<'_>) -> Result<()> {
    for (key, _) in node.entries()? {
        let name = key.text()?;
        let near = |known: &&&str| strsim::jaro_winkler(&name.to_lowercase(), &known.to_lowercase()) > 0.92;
        if let Some(known) = KEYS.iter().filter(|_| name.len() < 40 && !KEYS.contains(&name)).find(near) {
            session.warn(&key.place, format!("the key `{name}` is ignored; did you mean `{known}`?"));
        }
    }
    Ok(())
}

fn read_orders(node: &Node, equation: &Equation) -> Result<Side> {
    let read = |(key, value): &(Node, Node)| {
        let name = key.text()?;
        let order = value.number()?;
        if equation.reversible {
            Err(key.error("reaction orders can be given for irreversible reactions only"))
        } else if order.abs() > MAX_COEFFICIENT {
            Err(value.error("the order is out of range"))
        } else if order < 0.0 && !node.flag("negative-orders")? {
            Err(key
                .error(format!("the order of `{name}` is negative; allow that with `negative-orders: true`")))
        } else if coefficient(&equation.reactants, name) == 0.0 && !node.flag("nonreactant-orders")? {
            Err(key
                .error(format!("`{name}` is no reactant; allow its order with `nonreactant-orders: true`")))
        } else {
            Ok((name.to_owned(), order))
        }
    };
    node.optional("orders", Node::entries)?.unwrap_or_default().iter().map(read).collect()
}

/// Checks that the third body suits the rate form, and drops one that is mere notation.
fn settle_collider(
    equation: &mut Equation,
    form: Form,
    node: &Node,
    session: &mut Session<'_>,
) -> Result<()> {
    let written = equation.collider.as_ref().map(|collider| (collider.name == "M", collider.bracketed));
    match (form, written) {
        (Form::Falloff | Form::ChemicallyActivated, Some((_, true))) => {}
        (Form::Falloff | Form::ChemicallyActivated, _) => {
            return Err(node.error("a falloff reaction needs a third body written as `(+M)` or `(+species)`"));
        }
        (Form::Plog, Some((true, _))) => {
            return Err(
                node.error("a third body `M` is superfluous in a pressure-dependent Arrhenius reaction")
            );
        }
        (Form::Chebyshev, Some((true, false))) => {
            return Err(node.error("write the third body of a Chebyshev reaction as `(+M)`, or leave it out"));
        }
        (Form::LinearBurke, Some((_, false))) => {
            return Err(node.error("a linear-Burke reaction takes its third bodies from `colliders`"));
        }
        (Form::Chebyshev | Form::LinearBurke, Some((true, _))) => equation.collider = None,
        (_, Some((_, true))) => {
            session.warn(&node.place, "the bracketed third body has no effect on this type of rate");
            equation.collider = None;
        }
        (_, None) if node.get("efficiencies").or(node.get("default-efficiency")).is_some() => {
            return Err(node.error("efficiencies are given, but the equation has no third body"));
        }
        _ => {}
    }
    Ok(())
}

fn third_body(node: &Node, named: Option<usize>, scope: &Scope<'_>) -> Result<ThirdBody> {
    let efficiency = |value: &Node| match value.number()? {
        number if (0.0..1e30).contains(&number) => Ok(number),
        _ => Err(value.error("an efficiency cannot be negative or huge")),
    };
    let default = node.optional("default-efficiency", efficiency)?.unwrap_or(f64::from(named.is_none()));
    let mut efficiencies: BTreeMap<usize, f64> = named.map(|species| (species, 1.0)).into_iter().collect();
    for (key, value) in node.optional("efficiencies", Node::entries)?.unwrap_or_default() {
        if let Some(species) = scope.third_body(key)? {
            efficiencies.insert(species, efficiency(value)?);
        }
    }
    if named.is_some() && (default != 0.0 || efficiencies.len() > 1) {
        return Err(node.error("a reaction with a named third body takes no efficiencies of other species"));
    }
    Ok(ThirdBody {
        default,
        excess: merged(efficiencies.into_iter().map(|(species, value)| (species, value - default))),
    })
}

fn check_balance(reactants: &Terms, products: &Terms, scope: &Scope<'_>, node: &Node) -> Result<()> {
    for (e, element) in scope.elements.iter().enumerate() {
        let atoms = |side: &Terms| {
            side.iter().fold(0.0, |sum, &(i, amount)| sum + amount * scope.species[i].atoms[e])
        };
        let left = atoms(reactants);
        let right = atoms(products);
        if (left - right).abs() > 1e-4 * left.abs().max(right.abs()) {
            return Err(node.error(format!(
                "the reaction is unbalanced: {left} {element} on the left, {right} on the right"
            )));
        }
    }
    Ok(())
}
