//! What the ranks must agree on after each attempt at a step.

use crate::parallel::Ranks;

/// What one rank asks of all after a step. A later one outranks an earlier one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Request {
    #[default]
    Continue,
    Checkpoint,
    Stop,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Verdict {
    /// The inverse of the largest stable step.
    pub rate: f64,
    pub request: Request,
    pub chemistry_failed: bool,
    pub flow_failed: bool,
}

impl Verdict {
    /// The most pressing of each part on any rank, in a single reduction.
    pub fn agreed(self, ranks: Ranks) -> Self {
        let flag = |is_set: bool| f64::from(u8::from(is_set));
        let mut parts = [
            self.rate,
            flag(self.request == Request::Stop),
            flag(self.request == Request::Checkpoint),
            flag(self.chemistry_failed),
            flag(self.flow_failed),
        ];
        ranks.max(&mut parts);
        let request = match (parts[1] > 0.0, parts[2] > 0.0) {
            (true, _) => Request::Stop,
            (_, true) => Request::Checkpoint,
            _ => Request::Continue,
        };
        Self { rate: parts[0], request, chemistry_failed: parts[3] > 0.0, flow_failed: parts[4] > 0.0 }
    }
}
