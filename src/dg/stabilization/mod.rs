//! What `stabilization: auto` adds to the scheme of Johnson and Kercher. Each part conserves to round-off.

mod aliasing;
mod conduction;
mod diffusion_bound;
mod limiter;
mod sensor;
mod subcells;

pub(super) use aliasing::remove_aliasing;
pub(super) use conduction::{POST_SHOCK_CONDUCTION, add_entropy_damping};
pub(super) use diffusion_bound::{INVENTORY_BUDGET, Inventories, bound_diffusion, fastest_diffusion};
pub(super) use limiter::Limiter;
pub(super) use sensor::{Dissipation, Jumps};
pub(super) use subcells::Subcells;
