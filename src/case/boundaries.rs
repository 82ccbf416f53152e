//! The `boundaries` of a case.

use ignidg_input::{Node, Result, suggestion};

use super::fields::{Fields, in_full, same_name};
use super::layers::{Context, Layer, STATE_KEYS};
use crate::mesh::{Mesh, describe};
use crate::physics::boundary::BoundaryKind;

/// The condition and its state for each of the mesh's boundary names.
pub(super) fn read_boundaries(
    case: &Fields<'_>,
    mesh: &Mesh,
    context: Context<'_>,
) -> Result<(Vec<BoundaryKind>, Vec<Layer>)> {
    let names = mesh.boundary_names();
    let mut conditions: Vec<Option<(BoundaryKind, Layer)>> = vec![None; names.len()];
    for (key, node) in case.optional("boundaries", Node::entries)?.unwrap_or_default() {
        let text = key.text()?;
        let exact = names.iter().position(|name| name == text);
        let index = exact.or_else(|| names.iter().position(|name| same_name(name, text)));
        let index = index.ok_or_else(|| {
            let known = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
            let hint = suggestion(text, names.iter().map(String::as_str));
            key.error(format!(
                "the mesh has no boundary `{text}`{hint} (it has {known}; periodic ones take no condition)"
            ))
        })?;
        if conditions[index].replace(read_condition(node, context)?).is_some() {
            return Err(key.error(format!("the boundary `{text}` appears twice")));
        }
    }
    let missing = |index: usize| {
        let place = matches!(mesh, Mesh::Unstructured(_)).then(|| mesh.place_of_boundary(index)).flatten();
        let place = place.map(|point| format!(", at {},", describe(point, context.axes))).unwrap_or_default();
        let node = case.get("boundaries").or(case.get("mesh")).unwrap_or(case.node);
        node.error(format!("the boundary `{}`{place} has no condition under `boundaries`", names[index]))
    };
    conditions
        .into_iter()
        .enumerate()
        .map(|(index, condition)| condition.ok_or_else(|| missing(index)))
        .collect()
}

fn read_condition(node: &Node, context: Context<'_>) -> Result<(BoundaryKind, Layer)> {
    use BoundaryKind::*;
    let mut node = in_full(node, "type");
    let any_key = [&["type"], &STATE_KEYS[..]].concat();
    let kinds: [(&str, (BoundaryKind, &[&str])); 6] = [
        ("characteristic", (Characteristic, &any_key)),
        ("pressure-outlet", (PressureOutlet, &any_key)),
        ("inflow", (Inflow, &any_key)),
        ("outflow", (Outflow, &["type"])),
        ("slip-wall", (SlipWall, &["type"])),
        ("wall", (AdiabaticWall, &["type", "T", "velocity"])),
    ];
    let (kind, keys) = Fields::of(&node, &any_key)?.require("type")?.choice(&kinds)?;
    // A wall is at rest unless it says otherwise, whatever the gas beside it does at the start.
    if kind == AdiabaticWall && Fields::of(&node, keys)?.get("velocity").is_none() {
        node.set("velocity", node.place.numbers(&[0.0; 3][..context.axes]));
    }
    let fields = Fields::of(&node, keys)?;
    let kind = if kind == AdiabaticWall && fields.get("T").is_some() { IsothermalWall } else { kind };
    Ok((kind, Layer::read(&fields, context)?))
}
