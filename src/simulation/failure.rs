//! Tells the user when, where and why a run could not go on.

use crate::case::Case;
use crate::dg::NodeIndex;
use crate::error::Error;
use crate::format::{self, significant};
use crate::frame::Frame;
use crate::mesh::{describe, length};
use crate::time::{Cause, Halt};

/// The error of a run that has halted after this many `steps`. This is collective.
pub(super) fn explain(halt: Halt, case: &Case, frame: &Frame<'_>, steps: u64) -> Error {
    let time = format::time(frame.time);
    let (cause, node) = match halt {
        Halt::Input(error) => return Error::Input(format!("{error}, at t = {time}")),
        Halt::Failed { cause: Cause::Stalled, .. } => (Cause::Stalled, fastest_node(frame)),
        Halt::Failed { cause, node } => (cause, node),
    };
    let message = node.map(|node| describe_failure(cause, node, case, frame, steps));
    let shared = frame.ranks.first_error(message.map_or(Ok(()), |message| Err(Error::Failed(message))));
    shared.err().unwrap_or_else(|| Error::Failed(format!("the run stalled at t = {time}")))
}

/// The node with the fastest waves, on the rank that has it.
fn fastest_node(frame: &Frame<'_>) -> Option<NodeIndex> {
    let mut buffer = frame.cell_buffer();
    let mut fastest = None;
    let mut top_speed = 0.0;
    for cell in 0..frame.patch.cell_count() {
        for (node, at) in frame.view(cell, &mut buffer).nodes().enumerate() {
            let speed = length(at.velocity()) + at.sound_speed();
            if speed > top_speed {
                top_speed = speed;
                fastest = Some(NodeIndex { cell, node });
            }
        }
    }
    let overall = frame.ranks.max_of(top_speed);
    fastest.filter(|_| top_speed == overall)
}

fn describe_failure(
    cause: Cause,
    NodeIndex { cell, node }: NodeIndex,
    case: &Case,
    frame: &Frame<'_>,
    steps: u64,
) -> String {
    let mut buffer = frame.cell_buffer();
    let at = frame.view(cell, &mut buffer).node(node);
    let species = case.mechanism().species().iter().enumerate();
    let mut fractions: Vec<(f64, &str)> = species.map(|(i, s)| (at.mass_fraction(i), s.name())).collect();
    fractions.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let fractions = fractions.iter().take(5).filter(|fraction| fraction.0 != 0.0);
    let fractions: Vec<String> =
        fractions.map(|(y, name)| format!("Y_{name} = {}", significant(*y, 4))).collect();
    let what = match cause {
        Cause::Flow => "the solution turned unphysical (no positive density, pressure and temperature)",
        Cause::Chemistry => "the chemistry could not be integrated",
        Cause::Stalled => "the time step shrank to nothing",
    };
    format!(
        "{what} at t = {}, in step {}, at x = {} m\n  last good state there: T = {} K, p = {} Pa, rho = {} kg/m^3, v = {} m/s, {}\n  likely remedy: {}",
        format::time(frame.time),
        steps + 1,
        describe(at.position, frame.record.dimension),
        significant(at.temperature(), 6),
        significant(at.pressure(), 6),
        significant(at.density(), 6),
        describe(at.velocity(), frame.record.dimension),
        fractions.join(", "),
        remedy(cause, case),
    )
}

fn remedy(cause: Cause, case: &Case) -> String {
    let limit = case.timing.scheme.cfl_limit(case.degree);
    if case.timing.cfl.is_some_and(|cfl| cfl > limit) {
        return format!("lower `time.cfl` below the stability limit of {limit}, or leave it out");
    }
    match cause {
        _ if !case.physics.stabilized => {
            "set `physics.stabilization: auto`; else refine the mesh or lower `time.cfl`"
        }
        Cause::Chemistry => "check that the mechanism holds at this state, or shorten `time.max-step`",
        _ => {
            "check the initial and boundary states near this place; else refine the mesh or lower `time.cfl`"
        }
    }
    .to_owned()
}
