//! What `stabilization: auto` adds to the paper's scheme. Each remedy conserves to round-off.

mod diffusion_bound;
mod limiter;
mod sensor;
mod subcells;

pub(super) use diffusion_bound::{bound_diffusion, fastest_diffusion};
pub(super) use limiter::Limiter;
pub(super) use sensor::{Blend, Jumps};
pub(super) use subcells::Subcells;
