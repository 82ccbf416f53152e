//! Time stepping: strong-stability-preserving Runge-Kutta for the flow, and Strang splitting for the chemistry and
//! for stiff diffusion.

mod controls;
mod legendre;
mod pace;
mod plan;
mod progress;
mod schemes;
mod slowing;
mod stepper;
mod verdict;

pub(crate) use controls::Controls;
pub(crate) use pace::Pace;
pub use progress::Work;
pub(crate) use progress::{Progress, accumulate};
pub(crate) use schemes::RungeKutta;
pub(crate) use slowing::{Slowing, TOO_DISTORTED};
pub(crate) use stepper::Stepper;
pub(crate) use verdict::{Cause, Halt, Request};
