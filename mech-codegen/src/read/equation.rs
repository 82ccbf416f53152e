//! Reaction equations in Cantera's syntax, where spaces separate all tokens.

use ignidg_input::{Node, Result, parse_number};

const MAX_TERMS: usize = 100;
pub(super) const MAX_COEFFICIENT: f64 = 1e4;

pub(super) type Side = Vec<(String, f64)>;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Collider {
    /// `M`, or a species.
    pub name: String,
    /// Written as `(+M)`, not as `+ M`.
    pub bracketed: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Equation {
    pub reactants: Side,
    pub products: Side,
    pub reversible: bool,
    pub collider: Option<Collider>,
}

pub(super) fn coefficient(side: &Side, name: &str) -> f64 {
    side.iter().find(|term| term.0 == name).map_or(0.0, |term| term.1)
}

pub(super) fn add_term(side: &mut Side, name: &str, amount: f64) {
    match side.iter_mut().find(|term| term.0 == name) {
        Some(term) => term.1 += amount,
        None => side.push((name.to_owned(), amount)),
    }
    side.retain(|term| term.1 != 0.0);
}

impl Equation {
    /// Parses the equation of `reaction`, whose `type` is `kind`, and takes the third body out of it.
    pub fn read(reaction: &Node, kind: &str) -> Result<Self> {
        let node = reaction.require("equation")?;
        let text = node.text()?.replace("(+ ", "(+");
        let tokens: Vec<&str> = text.split_whitespace().collect();
        if tokens.len() > 3 * MAX_TERMS {
            return Err(node.error(format!("an equation may have at most {MAX_TERMS} terms")));
        }
        let is_arrow = |token: &&str| matches!(*token, "<=>" | "=" | "=>");
        let [left, right] = tokens.split(is_arrow).collect::<Vec<_>>()[..] else {
            return Err(node.error("an equation needs one of `<=>`, `=` and `=>`, with spaces around it"));
        };
        let (reactants, collider) = side(left, node)?;
        let (products, product_collider) = side(right, node)?;
        if collider != product_collider {
            return Err(node.error("the third body must be the same on both sides"));
        }
        let collider = collider.map(|name| Collider { name, bracketed: true });
        let mut equation = Self { reactants, products, reversible: tokens[left.len()] != "=>", collider };
        if equation.collider.is_none() && kind != "elementary" {
            equation.extract_third_body(reaction, kind.starts_with("three-body"))?;
        }
        Ok(equation)
    }

    /// Cantera's rule: `M`, or else the one species on both sides of a termolecular reaction.
    fn extract_third_body(&mut self, reaction: &Node, required: bool) -> Result<()> {
        let shared =
            |(name, amount): &(String, f64)| (name.clone(), amount.min(coefficient(&self.products, name)));
        let shared: Side = self.reactants.iter().map(shared).filter(|term| term.1 >= 1.0).collect();
        let whole = self.reactants.iter().chain(&self.products).all(|term| term.1.fract() == 0.0);
        let termolecular = |side: &Side| side.iter().map(|term| term.1).sum::<f64>() == 3.0;
        let evident = whole && (termolecular(&self.reactants) || termolecular(&self.products));
        let efficiencies = reaction.optional("efficiencies", Node::entries)?.unwrap_or_default();
        let name = match (&shared[..], efficiencies) {
            _ if coefficient(&shared, "M") > 1.0 => {
                return Err(reaction.error("only one third body `M` is allowed"));
            }
            _ if coefficient(&shared, "M") == 1.0 => "M",
            ([(only, amount)], _) if *amount < 2.0 && (required || evident) => only,
            (_, [(named, _)]) if coefficient(&shared, named.text()?) > 0.0 => named.text()?,
            _ if required => {
                return Err(reaction.error("a three-body reaction needs one third body on both sides"));
            }
            _ => return Ok(()),
        };
        add_term(&mut self.reactants, name, -1.0);
        add_term(&mut self.products, name, -1.0);
        self.collider = Some(Collider { name: name.to_owned(), bracketed: false });
        Ok(())
    }
}

/// The terms of one side, and the name inside its `(+...)`.
fn side(tokens: &[&str], node: &Node) -> Result<(Side, Option<String>)> {
    let bracketed = |token: &str| token.strip_prefix("(+")?.strip_suffix(')').map(str::to_owned);
    let (colliders, tokens): (Vec<&str>, Vec<&str>) =
        tokens.iter().partition(|token| bracketed(token).is_some());
    if colliders.len() > 1 {
        return Err(node.error("only one `(+...)` third body is allowed on a side"));
    }
    let mut terms = Side::new();
    for term in tokens.split(|token| *token == "+") {
        let parsed = match term {
            [name] => Some((name, 1.0)),
            [amount, name] => {
                parse_number(amount).filter(|n| (0.0..=MAX_COEFFICIENT).contains(n)).map(|n| (name, n))
            }
            _ => None,
        };
        let unreadable =
            || node.error(format!("expected `[coefficient] species`, found `{}`", term.join(" ")));
        let (name, amount) = parsed.ok_or_else(unreadable)?;
        add_term(&mut terms, name, amount);
    }
    Ok((terms, colliders.first().and_then(|token| bracketed(token))))
}
