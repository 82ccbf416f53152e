//! The `mesh` and `boundaries` of a case.

use std::path::Path;

use mech_codegen::input::{Dimension, Node, Result, suggestion};

use super::attachment;
use super::expression::{constant, positive};
use super::fields::{Fields, items, per_axis};
use super::layers::{Context, Layer, STATE_KEYS};
use crate::mesh::{Axis, Block, Mesh, describe, read_gmsh};
use crate::physics::boundary::BoundaryKind;

const MAX_CELLS: usize = 2_000_000_000;

fn same_name(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}

pub(super) fn read_mesh(case: &Fields<'_>, folder: &Path) -> Result<Mesh> {
    let (node, conditions) =
        (case.require("mesh")?, case.optional("boundaries", Node::entries)?.unwrap_or_default());
    let has_condition =
        |name: &str| conditions.iter().any(|entry| entry.0.as_text().is_some_and(|key| same_name(key, name)));
    let fields = Fields::of(node, &["lower", "upper", "cells", "periodic", "grading", "file", "scale"])?;
    if fields.get("file").is_none() {
        return read_block(&Fields::of(node, &["lower", "upper", "cells", "periodic", "grading"])?)
            .map(Mesh::Block);
    }
    let fields = Fields::of(node, &["file", "scale"])?;
    let (name, bytes) = attachment(fields.require("file")?, folder)?;
    read_gmsh(
        &name,
        &bytes,
        fields.optional("scale", |node| positive(node, Dimension::LENGTH))?.unwrap_or(1.0),
        &has_condition,
    )
}

fn read_block(fields: &Fields<'_>) -> Result<Block> {
    let (counts, upper) = (fields.require("cells")?, fields.require("upper")?);
    let dimension = items(counts).len();
    if !(1..=3).contains(&dimension) {
        return Err(counts.error("a mesh has one, two or three axes"));
    }
    let cells = per_axis(counts, dimension, |node| node.count(1..=MAX_CELLS))?;
    if cells.iter().map(|&count| count as f64).product::<f64>() > MAX_CELLS as f64 {
        return Err(
            counts.error(format!("more than the limit of {MAX_CELLS} cells, which no memory would hold"))
        );
    }
    let corner = |node| per_axis(node, dimension, |item| constant(item, Dimension::LENGTH));
    let (lows, highs) = (corner(fields.require("lower")?)?, corner(upper)?);
    let ratio = |node: &Node| match positive(node, Dimension::NONE)? {
        ratio if (1e-6..=1e6).contains(&ratio) => Ok(ratio),
        _ => Err(node.error("a grading must lie between 1e-6 and 1e6")),
    };
    let gradings = fields.optional("grading", |node| per_axis(node, dimension, ratio))?;
    let names = &[("x", 0), ("y", 1), ("z", 2)][..dimension];
    let periodic = fields.get("periodic").map(items).unwrap_or_default();
    let periodic = periodic.iter().map(|name| name.choice(names)).collect::<Result<Vec<usize>>>()?;
    let axis = |k: usize| match highs[k] - lows[k] {
        size if (1e-30..1e30).contains(&size) => Ok(Axis {
            lower: lows[k],
            upper: highs[k],
            cells: cells[k],
            grading: gradings.as_ref().map_or(1.0, |gradings| gradings[k]),
            periodic: periodic.contains(&k),
        }),
        _ => {
            Err(upper.error(format!("`upper` must lie above `lower` in {}, by 1e-30 to 1e30 m", names[k].0)))
        }
    };
    Ok(Block { axes: (0..dimension).map(axis).collect::<Result<_>>()? })
}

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
    let mut node = if node.is_map() { node.clone() } else { node.place.map([("type", node.clone())]) };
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
