//! What `stabilization: auto` adds to the paper's scheme. Each remedy conserves to round-off.

mod aliasing;
mod conduction;
mod diffusion_bound;
mod limiter;
mod sensor;
mod stocks;
mod subcells;

pub(super) use aliasing::remove_aliasing;
pub(super) use conduction::{IN_WAKE, add_entropy_damping};
pub(super) use diffusion_bound::{STOCK_BUDGET, bound_diffusion, fastest_diffusion};
pub(super) use limiter::Limiter;
pub(super) use sensor::{Blend, Jumps};
pub(super) use stocks::Stocks;
pub(super) use subcells::Subcells;
