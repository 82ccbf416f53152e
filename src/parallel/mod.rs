//! Threads within a process, and messages between processes.

#[cfg(feature = "mpi")]
mod mpi_world;
mod ranks;
mod threads;

#[cfg(feature = "mpi")]
pub(crate) use mpi_world::MpiSession;
pub(crate) use ranks::{Message, Ranks};
pub(crate) use threads::{PerThread, Threads};
