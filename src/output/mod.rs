//! Result files. Under MPI every function that takes a frame is collective.

pub(crate) mod checkpoint;
pub(crate) mod files;
pub(crate) mod flames;
pub(crate) mod folder;
pub(crate) mod front;
mod heat_map;
pub(crate) mod history;
mod log;
pub(crate) mod logs;
mod picture;
pub(crate) mod plot;
pub(crate) mod probes;
mod profiles;
pub(crate) mod rows;
pub(crate) mod sampler;
pub(crate) mod snapshot;
pub(crate) mod space_time;
mod vtu;
