//! Result files. Each kind is written by an [`Observer`]. Under MPI every function that takes a frame is collective.

pub(crate) mod checkpoint;
pub(crate) mod files;
pub(crate) mod flames;
pub(crate) mod folder;
mod front;
mod heat_map;
mod history;
mod log;
mod observer;
mod picture;
pub(crate) mod plot;
mod probes;
mod profiles;
pub(crate) mod sampler;
pub(crate) mod snapshot;
mod space_time;
mod summary;
mod vtu;

pub(crate) use observer::{Measured, Observer};
pub use summary::Summary;

use crate::error::Error;
use crate::simulation::Simulation;

/// The observers that a case asks for. The front comes before the history, which shows its position.
pub(crate) fn observers(simulation: &Simulation) -> Result<Vec<Box<dyn Observer>>, Error> {
    fn boxed(observer: impl Observer + 'static) -> Box<dyn Observer> {
        Box::new(observer)
    }
    let case = &simulation.case;
    let frame = &simulation.frame();
    let all = [
        probes::Probes::new(case, frame)?.map(boxed),
        front::FrontTracker::new(case, frame).map(boxed),
        space_time::SpaceTime::new(case, frame).map(boxed),
        Some(boxed(history::History::new(case, frame))),
        Some(boxed(snapshot::Snapshots::new(case, &simulation.requested))),
    ];
    Ok(all.into_iter().flatten().collect())
}
