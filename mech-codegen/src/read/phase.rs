//! Chooses a phase and assembles its mechanism.

use std::collections::HashMap;

use ignidg_input::{Node, Result, suggestion};

use super::duplicates::{self, Policy};
use super::elements::Elements;
use super::scope::Scope;
use super::sections::{Item, Sections, reference};
use super::session::{MAX_REACTIONS, MAX_SPECIES, Session, check_limit};
use super::{multipliers, plog_duplicates, reaction, species, thermo};
use crate::model::{Mechanism, Reaction, Species};

pub(crate) fn read(root: &Node, name: Option<&str>, session: &mut Session<'_>) -> Result<Mechanism> {
    let phase = choose(root, name)?;
    let sections = Sections::open(root, phase, session)?;
    let (elements, mut species) = read_species(phase, &sections, session)?;
    thermo::bound_extrapolation(&mut species);
    if let Some(model) = phase.get("transport")
        && species.iter().any(|species| species.collision.is_none())
    {
        // Cantera refuses a transport model that lacks data.
        session.amendments.omit(model);
    }
    let mut reactions = read_reactions(phase, &sections, &elements, &species, session)?;
    multipliers::apply(phase, &mut reactions)?;
    if phase.get("kinetics").is_none()
        && root.get("reactions").is_some_and(|node| node.list().is_ok_and(|list| !list.is_empty()))
    {
        session.warn(&phase.place, "the phase has no `kinetics: gas`, so the file's reactions are not used");
    }
    Ok(Mechanism { elements, species, reactions })
}

/// The phase called `name`, or the first, provided that it is an ideal gas.
pub(super) fn choose<'a>(root: &'a Node, name: Option<&str>) -> Result<&'a Node> {
    let missing = || root.error("no `phases` section: this is not a complete Cantera mechanism");
    let phases = root.get("phases").ok_or_else(missing)?.list()?;
    let field = |phase: &'a Node, key| phase.get(key).and_then(Node::as_text).unwrap_or_default();
    let is_ideal = |phase: &&'a Node| matches!(field(phase, "thermo"), "ideal-gas" | "IdealGas");
    let ideal: Vec<&str> = phases.iter().filter(is_ideal).map(|phase| field(phase, "name")).collect();
    let offer = match &ideal[..] {
        [] => "the file has no ideal-gas phase".to_owned(),
        names => {
            format!("choose an ideal-gas phase with `--phase NAME` or `FILE#NAME`: {}", names.join(", "))
        }
    };
    let first = phases.first().ok_or_else(missing)?;
    let phase = name.map_or(Ok(first), |name| {
        let named = phases.iter().find(|phase| field(phase, "name") == name);
        named.ok_or_else(|| first.error(format!("there is no phase `{name}`; {offer}")))
    })?;
    let model = phase.require("thermo")?;
    if !is_ideal(&phase) {
        let name = field(phase, "name");
        let kind = model.name()?;
        return Err(
            model.error(format!("phase `{name}` is `{kind}`, and only `ideal-gas` is supported; {offer}"))
        );
    }
    Ok(phase)
}

fn select_species<'a>(phase: &Node, sections: &'a Sections<'_>) -> Result<Vec<Item<'a>>> {
    let select = |section: &str, at: &Node, selection: Option<&Node>| {
        let items = sections.items(section, at)?;
        let Some(names) = selection.filter(|selection| selection.as_text() != Some("all")) else {
            return Ok(items);
        };
        let mut by_name = HashMap::new();
        for item in &items {
            let name = item.node.require("name")?;
            if let Some(first) = by_name.insert(name.text()?, item) {
                let line = first.node.place.line;
                return Err(
                    name.error(format!("species `{}` is already defined on line {line}", name.text()?))
                );
            }
        }
        let find = |node: &Node| {
            let name = node.text()?;
            let hint = || suggestion(name, items.iter().filter_map(|item| item.node.get("name")?.as_text()));
            let unknown = || node.error(format!("section `{section}` has no species `{name}`{}", hint()));
            by_name.get(name).map(|item| Item { ..**item }).ok_or_else(unknown)
        };
        names.list()?.iter().map(find).collect()
    };
    let declared = phase.get("species");
    let references = declared.and_then(|node| node.list().ok()).filter(|list| list.iter().any(Node::is_map));
    let Some(references) = references else { return select("species", phase, declared) };
    let mut items = Vec::new();
    for entry in references {
        check_limit(references.len().max(items.len()), MAX_SPECIES, "species", &entry.place)?;
        let (section, selection) = reference(entry)?;
        items.extend(select(section.text()?, section, Some(selection))?);
    }
    Ok(items)
}

fn read_species(
    phase: &Node,
    sections: &Sections<'_>,
    session: &mut Session<'_>,
) -> Result<(Vec<String>, Vec<Species>)> {
    let mut elements = Elements::of_phase(phase, sections)?;
    let mut all: Vec<Species> = Vec::new();
    for item in select_species(phase, sections)? {
        let Some(species) = species::read(&item, &mut elements, session)? else { continue };
        check_limit(all.len() + 1, MAX_SPECIES, "species", &item.node.place)?;
        if all.iter().any(|other| other.name == species.name) {
            return Err(phase.error(format!("the phase lists species `{}` twice", species.name)));
        }
        all.push(species);
    }
    if all.is_empty() {
        return Err(phase.error("the phase has no species"));
    }
    Ok((elements.keep_used(&mut all), all))
}

/// Each section of reactions, and whether it skips those with undeclared species.
fn reaction_sections(phase: &Node) -> Result<Vec<(&str, &Node, bool)>> {
    let kinetics = phase.optional("kinetics", Node::name)?.unwrap_or("none").to_lowercase();
    let declared = phase.get("reactions");
    match &*kinetics {
        "gas" | "bulk" => {}
        "none"
            if phase.get("kinetics").is_some()
                || declared.is_none_or(|node| node.as_text() == Some("none")) =>
        {
            return Ok(Vec::new());
        }
        "none" => return Err(phase.error("the phase lists `reactions` but lacks `kinetics: gas`")),
        other => {
            return Err(phase
                .require("kinetics")?
                .error(format!("`{other}` kinetics is not supported; use `gas`")));
        }
    }
    let rule =
        |node: &Node| node.choice(&[("all", Some(false)), ("declared-species", Some(true)), ("none", None)]);
    let Some(declared) = declared else { return Ok(vec![("reactions", phase, false)]) };
    if declared.as_text().is_some() {
        return Ok(rule(declared)?.map(|skips| ("reactions", declared, skips)).into_iter().collect());
    }
    let mut sections = Vec::new();
    for entry in declared.list()? {
        let pair = entry.is_map().then(|| reference(entry)).transpose()?;
        let section = pair.map_or(entry, |(section, _)| section);
        let skips = pair.map_or(Ok(Some(false)), |(_, selection)| rule(selection))?;
        let name = section.text()?;
        sections.extend(skips.map(|skips| (name, section, skips)));
        check_limit(sections.len(), 100, "sections of reactions", &entry.place)?;
    }
    Ok(sections)
}

fn read_reactions(
    phase: &Node,
    sections: &Sections<'_>,
    elements: &[String],
    species: &[Species],
    session: &mut Session<'_>,
) -> Result<Vec<Reaction>> {
    let mut scope = Scope::new(elements, species, phase.flag("skip-undeclared-third-bodies")?);
    let mut entries = Vec::new();
    for (section, at, skips_undeclared) in reaction_sections(phase)? {
        scope.skips_species = skips_undeclared;
        let items = sections.items(section, at)?;
        if items.is_empty() {
            session.warn(&at.place, format!("the section `{section}` is empty, so it adds no chemistry"));
        }
        for item in items {
            entries.extend(reaction::read(&item, &scope, session)?);
            check_limit(entries.len(), MAX_REACTIONS, "reactions", &item.node.place)?;
        }
    }
    plog_duplicates::merge(&mut entries, phase, session)?;
    duplicates::check(&mut entries, Policy::of_phase(phase)?, species.len(), session)?;
    Ok(entries.into_iter().map(|entry| entry.reaction).collect())
}
