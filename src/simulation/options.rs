//! How a simulation runs.

use std::sync::Arc;

use super::memory;
use crate::dg::{CustomSource, SourcePoint};
use crate::error::Error;
use crate::parallel::{Ranks, Threads};

/// How a [`Simulation`](crate::Simulation) runs.
#[derive(Clone)]
pub struct Options {
    pub(crate) threads: usize,
    pub(crate) timed: bool,
    pub(crate) ranks: Ranks,
    pub(super) source: Option<CustomSource>,
}

impl Default for Options {
    fn default() -> Self {
        Self { threads: 0, timed: false, ranks: Ranks::ALONE, source: None }
    }
}

impl Options {
    /// The number of threads; by default, or with 0, one for each processor. It changes no result.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Adds a steady source, as for a manufactured solution. At a position, it writes the rates of change
    /// of the momentum (one for each axis), of the total energy and of each concentration, in that order.
    pub fn source(self, source: impl Fn([f64; 3], &mut [f64]) + Send + Sync + 'static) -> Self {
        let write_rates = Arc::new(move |at: &SourcePoint<'_>, rates: &mut [f64]| source(at.position, rates));
        Self { source: Some(CustomSource { write_rates, is_steady: true }), ..self }
    }

    /// As [`Options::source`], and in its place, for a source that also depends on the time and the gas.
    /// It is evaluated in every stage, on one thread. The time step does not adapt to it.
    pub fn varying_source(
        self,
        source: impl Fn(&SourcePoint<'_>, &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        Self { source: Some(CustomSource { write_rates: Arc::new(source), is_steady: false }), ..self }
    }

    /// Starts the threads, as far as their stacks leave `case_bytes` of the address space.
    pub(super) fn start_threads(&self, case_bytes: f64) -> Result<Threads, Error> {
        let wanted = match self.threads {
            0 => self.ranks.processors.unwrap_or_else(Threads::default_count),
            count => count,
        };
        let Some(most) = memory::most_threads(case_bytes) else { return Threads::new(wanted) };
        if self.threads > most {
            return Err(Error::Input(format!(
                "the stacks of {wanted} threads do not fit under `ulimit -v` or `-d`; raise it, or use at most {most}"
            )));
        }
        Threads::share_one_heap();
        Threads::new(wanted.min(most))
    }
}
