use ignidg_input::{Node, Result};

use super::xml::Element;

/// The reactions of `data` that a `<reactionArray>` includes.
pub(super) fn select(array: &Element, data: &Element) -> Result<Vec<Node>> {
    let included = |reaction: &&Element| {
        let id = reaction.attribute("id");
        let covers = |range: &Element| match (range.attribute("min"), range.attribute("max")) {
            (min, max) if min == max && min.ends_with('*') => id.starts_with(min.trim_end_matches('*')),
            (min, max) => (min..=max).contains(&id),
        };
        array.child("include").is_none() || array.all("include").any(covers)
    };
    data.all("reaction").filter(included).map(entry).collect()
}

fn entry(reaction: &Element) -> Result<Node> {
    let place = &reaction.place;
    let rate = reaction.require("rateCoeff")?;
    let equation =
        reaction.require("equation")?.text.replace("[=]", "<=>").replace("=]", "=>").replace("(+ ", "(+");
    let mut entry = place.map([("equation", place.text(equation))]);
    match reaction.attribute("type").to_lowercase().as_str() {
        "" | "arrhenius" | "elementary" => entry.set("rate-constant", arrhenius(rate.require("Arrhenius")?)?),
        "threebody" | "three_body" => {
            entry.set("type", place.text("three-body"));
            entry.set("rate-constant", arrhenius(rate.require("Arrhenius")?)?);
        }
        "falloff" => falloff(&mut entry, rate, "falloff", ["k0", ""])?,
        "chemact" | "chemically_activated" => {
            falloff(&mut entry, rate, "chemically-activated", ["", "kHigh"])?
        }
        "plog" | "pdep_arrhenius" => {
            entry.set("type", place.text("pressure-dependent-Arrhenius"));
            entry.set(
                "rate-constants",
                place.list(rate.all("Arrhenius").map(arrhenius).collect::<Result<Vec<_>>>()?),
            );
        }
        "chebyshev" => chebyshev(&mut entry, rate)?,
        other => return Err(place.error(format!("`{other}` reactions are not supported"))),
    }
    if let Some(efficiencies) = rate.child("efficiencies") {
        entry.set("efficiencies", efficiencies.place.number_map(efficiencies.pairs()?));
        if !["", "1.0"].contains(&efficiencies.attribute("default")) {
            entry.set("default-efficiency", efficiencies.place.text(efficiencies.attribute("default")));
        }
    }
    if reaction.child("order").is_some() {
        let orders = reaction.all("order").map(|order| Ok((order.attribute("species"), order.quantity()?)));
        entry.set("orders", place.map(orders.collect::<Result<Vec<_>>>()?));
    }
    for flag in ["duplicate", "negative_A", "negative_orders", "nonreactant_orders"] {
        if ["yes", "true"].contains(&&*reaction.attribute(flag).to_lowercase()) {
            entry.set(&flag.replace('_', "-"), place.text("true"));
        }
    }
    Ok(entry)
}

fn arrhenius(rate: &Element) -> Result<Node> {
    let mut entry = rate.place.map([]);
    if let Some(pressure) = rate.child("P") {
        entry.set("P", pressure.quantity()?);
    }
    for (tag, key) in [("A", "A"), ("b", "b"), ("E", "Ea")] {
        entry.set(key, rate.require(tag)?.quantity()?);
    }
    Ok(entry)
}

/// `names` are the `name` attributes of the low- and the high-pressure rate.
fn falloff(entry: &mut Node, rate: &Element, kind: &str, names: [&str; 2]) -> Result<()> {
    entry.set("type", rate.place.text(kind));
    for (key, name) in ["low-P-rate-constant", "high-P-rate-constant"].into_iter().zip(names) {
        let limit = rate.all("Arrhenius").find(|limit| limit.attribute("name") == name);
        entry.set(key, arrhenius(limit.ok_or_else(|| rate.place.error(format!("the {key} is missing")))?)?);
    }
    let Some(broadening) = rate.child("falloff") else { return Ok(()) };
    let kind = broadening.attribute("type");
    let values = broadening.numbers()?;
    let keys: &[&str] = match (kind, values.len()) {
        ("Lindemann", 0) => return Ok(()),
        ("Troe", 3 | 4) => &["A", "T3", "T1", "T2"],
        ("SRI", 3 | 5) => &["A", "B", "C", "D", "E"],
        (_, count) => {
            return Err(broadening
                .place
                .error(format!("`{kind}` falloff with {count} parameters is not supported")));
        }
    };
    entry.set(kind, broadening.place.number_map(keys.iter().copied().zip(values)));
    Ok(())
}

fn chebyshev(entry: &mut Node, rate: &Element) -> Result<()> {
    let place = &rate.place;
    let array = rate.require("floatArray")?;
    entry.set("type", place.text("Chebyshev"));
    for (key, [min, max]) in [("temperature-range", ["Tmin", "Tmax"]), ("pressure-range", ["Pmin", "Pmax"])] {
        entry.set(key, place.list([rate.require(min)?.quantity()?, rate.require(max)?.quantity()?]));
    }
    let degree = |key| array.place.text(array.attribute(key)).count(1..=100);
    let rows = degree("degreeT")?;
    let width = degree("degreeP")?;
    let values = array.numbers()?;
    if values.len() != rows * width {
        return Err(array.place.error(format!(
            "expected {} coefficients, found {}",
            rows * width,
            values.len()
        )));
    }
    entry.set("data", place.list(values.chunks(width).map(|row| array.place.numbers(row))));
    Ok(())
}
