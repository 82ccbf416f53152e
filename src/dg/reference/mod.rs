//! The reference cell [−1, 1]^D: its polynomials, and the operators on them. Nothing here knows of a gas.

mod basis;
mod halving;
mod interpolation;
mod tensor;

pub(crate) use basis::{Basis, MAX_DEGREE};
pub(crate) use halving::Halving;
pub(super) use interpolation::{Quadrature, resample_each};
pub(crate) use interpolation::{
    equally_spaced, interpolation_weights, lagrange, resample, to_equally_spaced, to_midpoints,
};
pub(super) use tensor::{Antisymmetric, differentiate, for_degree, lift_jumps, line_nodes};
