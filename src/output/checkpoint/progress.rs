//! The state of the time stepper as checkpoints store it.
//!
//! The keys here belong to the file format and never change, whatever the solver calls the same values.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::physics::scaling::Scaling;
use crate::time::{Pace, Progress, Slowing, Work};

/// Declares a stored type, and its conversions from and to the solver's. Each entry is `key: type = solver's field`.
macro_rules! stored {
    ($stored:ident for $live:ident { $($key:ident: $kind:ty = $field:ident,)* }) => {
        #[derive(Serialize, Deserialize)]
        struct $stored {
            $($key: $kind,)*
        }

        impl From<$live> for $stored {
            fn from(live: $live) -> Self {
                Self { $($key: live.$field.into(),)* }
            }
        }

        impl From<$stored> for $live {
            fn from(stored: $stored) -> Self {
                Self { $($field: stored.$key.into(),)* }
            }
        }
    };
}

stored!(StoredWork for Work {
    rate_evaluations: u64 = rate_evaluations,
    jacobian_evaluations: u64 = jacobian_evaluations,
    newton_iterations: u64 = newton_iterations,
    blended_cells: u64 = blended_cells,
    limited_cells: u64 = limited_cells,
});

stored!(StoredSplitting for Pace {
    flow: f64 = flow,
    warming: f64 = warming,
    species: f64 = species,
    doublings: i32 = doublings,
    last_warming: f64 = last_warming,
});

stored!(StoredScaling for Scaling {
    factor: f64 = factor,
    reference: f64 = reference,
});

stored!(StoredScalingControl for Slowing {
    scaling: StoredScaling = scaling,
    error: f64 = error,
    pending: f64 = pending,
    phase: f64 = phase,
    trough: f64 = trough,
    peak: f64 = peak,
    last_peak: f64 = last_peak,
});

stored!(StoredProgress for Progress {
    time: f64 = time,
    steps: u64 = steps,
    retries: u64 = retries,
    chemistry_lead: f64 = chemistry_lead,
    stable_step: f64 = stable_step,
    convective: f64 = convective,
    diffusive: f64 = diffusive,
    pace: StoredSplitting = pace,
    slowing: StoredScalingControl = slowing,
    chemistry_steps: u64 = chemistry_steps,
    split_steps: u64 = split_steps,
    caution: f64 = caution,
    next_adaptation: u64 = next_adaptation,
    idle_adaptations: u32 = idle_adaptations,
    node_steps: u64 = node_steps,
    work: StoredWork = work,
    pressures: [f64; 2] = pressures,
    outflow: Vec<[f64; 2]> = outflow,
});

pub(super) fn serialize<S: Serializer>(progress: &Progress, serializer: S) -> Result<S::Ok, S::Error> {
    StoredProgress::from(progress.clone()).serialize(serializer)
}

pub(super) fn deserialize<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Progress, D::Error> {
    StoredProgress::deserialize(deserializer).map(Into::into)
}
