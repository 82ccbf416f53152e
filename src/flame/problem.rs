//! The interface between a steady one-dimensional problem and its solvers, and the ways in which they fail.

use super::blocks::BlockLu;
use super::profile::Profile;
use crate::error::Error;

/// What Newton's method and the march in time need of a system of equations F(profile) = 0.
pub(super) trait Problem {
    /// The residual F of the high-order equations, with a row for each point.
    fn residual(&mut self, profile: &Profile) -> Vec<f64>;

    /// The factorised Jacobian of the low-order equations.
    fn preconditioner(&mut self, profile: &Profile) -> BlockLu;

    /// The change in one linearised implicit Euler step of the low-order equations.
    fn implicit_step(&mut self, profile: &Profile, time_step: f64) -> Vec<f64>;

    /// The size against which the changes of each unknown are measured.
    fn scales(&self, profile: &Profile) -> Vec<f64>;

    /// The time in which the profile responds, which is the unit of the time steps.
    fn time_scale(&self, profile: &Profile) -> f64;

    /// Fails if the profile is not the kind of solution that is sought, by more than a factor of `margin`.
    fn check(&mut self, profile: &Profile, margin: f64) -> Result<(), Failure>;

    /// The profile on a new grid of this `resolution`, if its own no longer suits it.
    fn regrid_if_needed(&mut self, profile: &Profile, scales: &[f64], resolution: f64) -> Option<Profile>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    DiesOut,
    IgnitesItself,
    Quenched,
    NoConvergence,
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        let cause = match failure {
            Failure::DiesOut => {
                "the mixture does not burn: its flame dies out, or is so slow that any loss of heat would quench it"
            }
            Failure::IgnitesItself => {
                "the fresh gas is so hot that it ignites by itself, so it has no flame speed"
            }
            Failure::Quenched => "the flame does not burn at so small a mass flux: the burner quenches it",
            Failure::NoConvergence => "no steady flame was found: the iteration does not converge",
        };
        Self::Failed(cause.to_owned())
    }
}
