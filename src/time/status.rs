//! How an attempt at a step has ended, on one rank and on all.

use crate::dg::{NodeIndex, Report, SpeciesChange, StepRates};
use crate::error::Error;
use crate::parallel::Ranks;

/// What one rank asks of all after a step. Where ranks differ, the variant that is listed last prevails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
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
pub(crate) enum Halt {
    /// The `node` is `None` on the ranks where nothing failed.
    Failed { cause: Cause, node: Option<NodeIndex> },
    /// A formula of the case has no value at this time.
    Input(Error),
}

/// What an attempt has found that steers the next. Of the flow's report, only the rates and the pressures are shared.
pub(super) struct StepStatus {
    pub flow: Report,
    pub flow_failed: bool,
    /// The largest |d ln T/dt| by the chemistry.
    pub chemical_heating_rate: f64,
    pub chemistry_failed: bool,
    pub request: Request,
}

impl StepStatus {
    pub fn new(flow: Report, chemistry: Report, request: Request) -> Self {
        Self {
            flow,
            flow_failed: flow.failure.is_some(),
            chemical_heating_rate: chemistry.heating_rate,
            chemistry_failed: chemistry.failure.is_some(),
            request,
        }
    }

    /// Gives each part, and each of the species' `changes`, its most pressing value on any rank. All travel in
    /// `buffer`, so that a step needs only one reduction.
    pub fn all_reduce(mut self, changes: &mut [SpeciesChange], buffer: &mut Vec<f64>, ranks: Ranks) -> Self {
        if ranks.count > 1 {
            buffer.clear();
            self.for_each_part(changes, &mut |part| buffer.push(part.urgency()));
            ranks.max(buffer);
            let mut maxima = buffer.iter();
            self.for_each_part(changes, &mut |part| {
                part.set_urgency(*maxima.next().expect("each part has one"))
            });
        }
        self
    }

    fn for_each_part(&mut self, changes: &mut [SpeciesChange], visit: &mut dyn FnMut(&mut dyn Urgency)) {
        let Report { step_rates, heating_rate, dynamic_pressure, pressures, .. } = &mut self.flow;
        let StepRates { combined, convective, diffusive } = step_rates;
        let of_flow = [combined, convective, diffusive, heating_rate, dynamic_pressure, &mut pressures.max];
        let of_species = changes.iter_mut().flat_map(|change| [&mut change.largest_change, &mut change.peak]);
        of_flow.into_iter().chain(of_species).for_each(|part| visit(part));
        visit(&mut Lowest(&mut pressures.min));
        visit(&mut self.chemical_heating_rate);
        visit(&mut self.flow_failed);
        visit(&mut self.chemistry_failed);
        visit(&mut self.request);
    }
}

/// Maps a value to a number that is highest for the value that must prevail.
trait Urgency {
    fn urgency(&self) -> f64;
    fn set_urgency(&mut self, urgency: f64);
}

struct Lowest<'a>(&'a mut f64);

macro_rules! urgency {
    ($kind:ty, |$own:ident, $urgency:ident| $get:expr, $set:expr) => {
        impl Urgency for $kind {
            fn urgency(&$own) -> f64 {
                $get
            }

            fn set_urgency(&mut $own, $urgency: f64) {
                $set;
            }
        }
    };
}

urgency!(f64, |self, urgency| *self, *self = urgency);
urgency!(Lowest<'_>, |self, urgency| -*self.0, *self.0 = -urgency);
urgency!(bool, |self, urgency| f64::from(*self), *self = urgency > 0.0);
urgency!(
    Request,
    |self, urgency| f64::from(*self as u8),
    *self = [Self::Continue, Self::Checkpoint, Self::Stop][urgency as usize]
);
