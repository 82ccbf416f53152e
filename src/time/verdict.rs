//! What the ranks must agree on after each attempt at a step.

use crate::dg::{NodeIndex, Report, Stiffness};
use crate::error::Error;
use crate::parallel::Ranks;

/// What one rank asks of all after a step. A later one outranks an earlier one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Request {
    #[default]
    Continue,
    Checkpoint,
    Stop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Flow,
    Chemistry,
    Stalled,
}

/// Why a step could not be taken. The solution is still the last good one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure {
    pub cause: Cause,
    /// `None` on the ranks where nothing failed.
    pub node: Option<NodeIndex>,
}

pub(crate) enum Halt {
    Failed(Failure),
    /// A formula of the case has no value at this time.
    Input(Error),
}

impl From<Failure> for Halt {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

/// What one rank has found in an attempt.
#[derive(Clone, Copy, Debug)]
pub(super) struct Verdict {
    pub flow: Report,
    pub chemistry: Report,
    pub request: Request,
}

/// What all ranks have. Of the reports, only the figures that steer the steps are shared.
pub(super) struct Agreement {
    pub flow: Report,
    pub chemical_warming: f64,
    pub request: Request,
    pub flow_failed: bool,
    pub chemistry_failed: bool,
}

const PARTS: usize = 12;

/// Room for a verdict, and for each species' change and peak, which travel with it.
pub(super) struct Ballot(Vec<f64>);

impl Verdict {
    pub const EMPTY: Self =
        Self { flow: Report::EMPTY, chemistry: Report::EMPTY, request: Request::Continue };
}

impl Ballot {
    pub fn new(species: usize) -> Self {
        Self(vec![0.0; PARTS + 2 * species])
    }

    pub fn changes(&mut self) -> &mut [[f64; 2]] {
        self.0[PARTS..].as_chunks_mut().0
    }

    /// The most pressing of each part on any rank, in a single reduction.
    pub fn agree(&mut self, Verdict { flow, chemistry, request }: Verdict, ranks: Ranks) -> Agreement {
        let flag = |is_set: bool| f64::from(u8::from(is_set));
        self.0[..PARTS].copy_from_slice(&[
            flow.stiffness.whole,
            flow.stiffness.convective,
            flow.stiffness.diffusive,
            flow.warming,
            flow.dynamic_pressure,
            -flow.pressures[0],
            flow.pressures[1],
            chemistry.warming,
            flag(request == Request::Stop),
            flag(request == Request::Checkpoint),
            flag(flow.failure.is_some()),
            flag(chemistry.failure.is_some()),
        ]);
        ranks.max(&mut self.0);
        let mut parts = self.0.iter().copied();
        let mut next = || parts.next().unwrap_or_default();
        Agreement {
            flow: Report {
                stiffness: Stiffness { whole: next(), convective: next(), diffusive: next() },
                warming: next(),
                dynamic_pressure: next(),
                pressures: [-next(), next()],
                ..flow
            },
            chemical_warming: next(),
            request: match (next() > 0.0, next() > 0.0) {
                (true, _) => Request::Stop,
                (_, true) => Request::Checkpoint,
                _ => Request::Continue,
            },
            flow_failed: next() > 0.0,
            chemistry_failed: next() > 0.0,
        }
    }
}
