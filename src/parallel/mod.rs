//! Threads within a process, messages between processes, and what the machine allows them.

mod limits;
#[cfg(feature = "mpi")]
mod mpi_world;
#[cfg(any(feature = "mpi", test))]
mod processors;
mod ranks;
mod threads;

pub(crate) use limits::Limits;
#[cfg(feature = "mpi")]
pub(crate) use mpi_world::MpiSession;
pub(crate) use ranks::{Message, Ranks, expects_mpi};
pub(crate) use threads::{PerThread, Threads, join};
