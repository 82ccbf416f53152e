//! The `boundaries` of a case.

use ignidg_input::{InputError, Node, Result, suggestion};

use super::fields::{Fields, in_full, same_name};
use super::layers::{Context, Layer, STATE_KEYS};
use crate::mesh::{Mesh, describe};
use crate::physics::boundary::BoundaryKind;

#[derive(Clone, Copy)]
enum Type {
    Characteristic,
    PressureOutlet,
    Inflow,
    Outflow,
    SlipWall,
    Wall,
}

const TYPES: [(&str, Type); 6] = [
    ("characteristic", Type::Characteristic),
    ("pressure-outlet", Type::PressureOutlet),
    ("inflow", Type::Inflow),
    ("outflow", Type::Outflow),
    ("slip-wall", Type::SlipWall),
    ("wall", Type::Wall),
];

impl Type {
    fn keys(self) -> Vec<&'static str> {
        let (own, of_state): (&[&str], &[&str]) = match self {
            Self::Characteristic => (&[], &STATE_KEYS),
            Self::PressureOutlet => (&["reflecting"], &STATE_KEYS),
            Self::Inflow => (&["composition"], &STATE_KEYS),
            Self::Outflow | Self::SlipWall => (&[], &[]),
            Self::Wall => (&[], &["T", "velocity"]),
        };
        [&["type"], own, of_state].concat()
    }

    fn kind(self, fields: &Fields<'_>) -> Result<BoundaryKind> {
        let compositions = [("flux", BoundaryKind::Inflow), ("fixed", BoundaryKind::FixedInflow)];
        Ok(match self {
            Self::Characteristic => BoundaryKind::Characteristic,
            Self::PressureOutlet => match fields.optional("reflecting", Node::boolean)? {
                Some(false) => BoundaryKind::AbsorbingOutlet,
                _ => BoundaryKind::PressureOutlet,
            },
            Self::Inflow => fields
                .optional("composition", |node| node.choice(&compositions))?
                .unwrap_or(BoundaryKind::Inflow),
            Self::Outflow => BoundaryKind::Outflow,
            Self::SlipWall => BoundaryKind::SlipWall,
            Self::Wall if fields.get("T").is_some() => BoundaryKind::IsothermalWall,
            Self::Wall => BoundaryKind::AdiabaticWall,
        })
    }
}

/// Reads the conditions of one case.
pub(super) struct Conditions<'a> {
    pub context: Context<'a>,
    pub viscous: bool,
    pub warnings: &'a mut Vec<String>,
}

impl Conditions<'_> {
    /// The condition and its state for each of the mesh's boundary names.
    pub fn read(&mut self, case: &Fields<'_>, mesh: &Mesh) -> Result<(Vec<BoundaryKind>, Vec<Layer>)> {
        let names = mesh.boundary_names();
        let mut conditions: Vec<Option<(BoundaryKind, Layer)>> = vec![None; names.len()];
        for (key, node) in case.optional("boundaries", Node::entries)?.unwrap_or_default() {
            let index = find_boundary(key, &names)?;
            if conditions[index].replace(self.read_one(&names[index], node)?).is_some() {
                return Err(key.error(format!("the boundary `{}` appears twice", key.text()?)));
            }
        }
        for (index, condition) in
            conditions.iter_mut().enumerate().filter(|_| mesh.symmetry().radial_axis().is_some())
        {
            if mesh.place_of_boundary(index).is_none() {
                self.settle_axis(&names[index], condition, case.node)?;
            }
        }
        let required =
            |(index, condition): (usize, Option<_>)| condition.ok_or_else(|| missing(case, mesh, index));
        conditions.into_iter().enumerate().map(required).collect()
    }

    /// A side at radius zero is one of symmetry, whatever the case says.
    fn settle_axis(
        &mut self,
        name: &str,
        condition: &mut Option<(BoundaryKind, Layer)>,
        case: &Node,
    ) -> Result<()> {
        if let Some((_, layer)) = condition.as_ref().filter(|given| given.0 != BoundaryKind::SlipWall) {
            self.warnings.push(
                layer.place.warning(format!("this condition has no effect, since `{name}` lies at radius 0")),
            );
        }
        *condition = Some(self.read_one(name, &case.place.text("slip-wall"))?);
        Ok(())
    }

    fn read_one(&mut self, name: &str, node: &Node) -> Result<(BoundaryKind, Layer)> {
        let mut node = in_full(node, "type");
        let any_key = [&["type", "reflecting", "composition"], &STATE_KEYS[..]].concat();
        let given_type = Fields::of(&node, &any_key)?.require("type")?;
        if given_type.is_empty() {
            let names = TYPES.map(|named| named.0).join(", ");
            return Err(given_type.error(format!("the `type` of `{name}` is empty; choose one of {names}")));
        }
        let chosen = given_type.choice(&TYPES)?;
        let fields = Fields::of(&node, &chosen.keys())?;
        let kind = chosen.kind(&fields)?;
        self.warn_of_unused(chosen, kind, &fields);
        // A wall is at rest unless it says otherwise, whatever the gas beside it does at the start.
        if matches!(chosen, Type::Wall) && fields.get("velocity").is_none() {
            node.set("velocity", node.place.numbers(&[0.0; 3][..self.context.axes]));
        }
        Ok((kind, Layer::read(&Fields::of(&node, &any_key)?, self.context)?))
    }

    fn warn_of_unused(&mut self, chosen: Type, kind: BoundaryKind, fields: &Fields<'_>) {
        if matches!(chosen, Type::Wall) && !self.viscous {
            let why = "with `viscous: false`, where every wall is a slip wall";
            fields.warn_of_unused(&["T", "velocity"], why, self.warnings);
        }
        if kind == BoundaryKind::PressureOutlet {
            fields.warn_of_unused(
                &["velocity"],
                "here, since gas that returns comes from rest",
                self.warnings,
            );
        }
    }
}

pub(super) fn find_boundary(key: &Node, names: &[String]) -> Result<usize> {
    let text = key.text()?;
    let exact = names.iter().position(|name| name == text);
    exact.or_else(|| names.iter().position(|name| same_name(name, text))).ok_or_else(|| {
        let known = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        let hint = suggestion(text, names.iter().map(String::as_str));
        key.error(format!(
            "the mesh has no boundary `{text}`{hint} (it has {known}; periodic ones take no condition)"
        ))
    })
}

fn missing(case: &Fields<'_>, mesh: &Mesh, boundary: usize) -> InputError {
    let place = matches!(mesh, Mesh::Unstructured(_)).then(|| mesh.place_of_boundary(boundary)).flatten();
    let place = place.map(|point| format!(", at {},", describe(point, mesh.dimension()))).unwrap_or_default();
    let name = &mesh.boundary_names()[boundary];
    let node = case.get("boundaries").or(case.get("mesh")).unwrap_or(case.node);
    node.error(format!("the boundary `{name}`{place} has no condition under `boundaries`"))
}
