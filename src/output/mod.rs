//! Result files. Under MPI every function that takes the simulation is collective.

pub(crate) mod checkpoint;
pub(crate) mod files;
pub(crate) mod folder;
pub(crate) mod front;
mod heat_map;
pub(crate) mod log;
mod picture;
pub(crate) mod plot;
pub(crate) mod probes;
mod profiles;
mod sampler;
pub(crate) mod snapshot;
pub(crate) mod space_time;
mod vtu;
