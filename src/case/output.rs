//! The `output` of a case.

use ignidg_input::{Dimension, Node, Place, Result};

use super::boundaries::find_boundary;
use super::expression::positive;
use super::fields::{Fields, items};
use super::{direction, point};
use crate::mesh::{Mesh, Point};

const MAX_OUTPUTS: f64 = 1e6;
const MAX_PROBES: usize = 1000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Front {
    pub temperature: f64,
    /// This points from the burnt gas to the fresh.
    pub direction: Option<Point>,
}

#[derive(Clone, Debug)]
pub(crate) struct Probe {
    pub name: String,
    pub position: Point,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) struct Output {
    pub every: f64,
    pub front: Option<Front>,
    pub probes: Vec<Probe>,
    /// The boundaries whose flows the history shows.
    pub fluxes: Vec<usize>,
    /// The names of further fields, which the frame's table resolves.
    pub fields: Vec<Node>,
    pub snapshots: bool,
    /// The seconds of wall-clock time between checkpoints, or `None` if they are off.
    pub checkpoint_interval: Option<f64>,
}

pub(super) fn read_output(case: &Fields<'_>, end: f64, mesh: &Mesh) -> Result<Output> {
    let axes = mesh.dimension();
    let fields = case
        .section("output", &["every", "front", "probes", "snapshots", "checkpoints", "fluxes", "fields"])?;
    let listed = |key: &str| fields.get(key).map(items).unwrap_or_default().iter();
    let mut fluxes = Vec::new();
    for name in listed("fluxes") {
        let boundary = find_boundary(name, &mesh.boundary_names())?;
        fluxes.extend((!fluxes.contains(&boundary)).then_some(boundary));
    }
    let every = fields.optional("every", |node| match positive(node, Dimension::TIME)? {
        every if end / every <= MAX_OUTPUTS => Ok(every),
        _ => Err(node.error(format!("this asks for more than the limit of {MAX_OUTPUTS} outputs"))),
    })?;
    let front = fields.optional("front", |node| {
        let fields = Fields::of(node, &["T", "direction"])?;
        Ok(Front {
            temperature: positive(fields.require("T")?, Dimension::TEMPERATURE)?,
            direction: fields.optional("direction", |node| direction(node, axes))?,
        })
    })?;
    const TEN_MINUTES: f64 = 600.0;
    let interval = |node: &Node| match node.boolean() {
        Ok(on) => Ok(on.then_some(TEN_MINUTES)),
        Err(_) => positive(node, Dimension::TIME).map(Some),
    };
    Ok(Output {
        fluxes,
        fields: listed("fields").cloned().collect(),
        every: every.unwrap_or(end / 10.0),
        front,
        probes: fields.optional("probes", |node| read_probes(node, axes))?.unwrap_or_default(),
        snapshots: fields.optional("snapshots", Node::boolean)?.unwrap_or(true),
        checkpoint_interval: fields.optional("checkpoints", interval)?.unwrap_or(Some(TEN_MINUTES)),
    })
}

/// A mapping from names to points, or a list of points, which are then numbered from 1.
fn read_probes(node: &Node, axes: usize) -> Result<Vec<Probe>> {
    let probe = |name: String, at: &Node| {
        Ok(Probe { name, position: point(at, axes, Dimension::LENGTH)?, place: at.place.clone() })
    };
    let probes: Result<Vec<Probe>> = match node.is_map() {
        true => node
            .entries()?
            .iter()
            .map(|(name, at)| probe(name.text()?.replace(char::is_control, " "), at))
            .collect(),
        false => node.list()?.iter().zip(1..).map(|(at, number)| probe(format!("{number}"), at)).collect(),
    };
    probes.and_then(|probes| match probes.len() {
        ..=MAX_PROBES => Ok(probes),
        _ => Err(node.error(format!("more than the limit of {MAX_PROBES} probes"))),
    })
}
