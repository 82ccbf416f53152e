//! The flat form of the solution, which code that is compiled only once works on.

use std::ops::Range;

use crate::mesh::Point;
use crate::physics::scaling::Scaling;

/// Where the values of one node lie in a flat record: the form in which the rest of the program sees them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub dimension: usize,
    pub species: usize,
}

impl Record {
    pub fn momentum(self) -> Range<usize> {
        0..self.dimension
    }

    pub fn energy(self) -> usize {
        self.dimension
    }

    pub fn concentrations(self) -> Range<usize> {
        self.dimension + 1..self.conserved()
    }

    /// The number of conserved values, which come first.
    pub fn conserved(self) -> usize {
        self.dimension + 1 + self.species
    }

    pub fn temperature(self) -> usize {
        self.conserved()
    }

    pub fn pressure(self) -> usize {
        self.conserved() + 1
    }

    pub fn sound_speed(self) -> usize {
        self.conserved() + 2
    }

    pub fn density(self) -> usize {
        self.conserved() + 3
    }

    /// The highest physical pressure that a step has started from. It is negative while it comes from finer cells that have joined.
    pub fn peak_pressure(self) -> usize {
        self.conserved() + 4
    }

    /// The frozen ratio of specific heats; zero in the total-energy formulation.
    pub fn frozen_gamma(self) -> usize {
        self.conserved() + 5
    }

    /// The cell's memory of a shock.
    pub fn alarm(self) -> usize {
        self.conserved() + 6
    }

    /// T and each C_i/ρ when the transport coefficients were last evaluated; zero if they never were.
    pub fn transport_state(self) -> Range<usize> {
        self.conserved() + 7..self.boundary_memories().start
    }

    /// For each reference axis, what the boundary remembers that the node lies on across that axis.
    pub fn boundary_memories(self) -> Range<usize> {
        self.length() - self.dimension..self.length()
    }

    pub fn length(self) -> usize {
        self.conserved() + 8 + self.species + self.dimension
    }

    /// The highest pressure that the node itself has had.
    pub fn own_peak(self, values: &[f64], scaling: Scaling) -> f64 {
        values[self.peak_pressure()].max(scaling.physical_pressure(values[self.pressure()]))
    }

    pub fn velocity(self, values: &[f64]) -> Point {
        std::array::from_fn(|k| if k < self.dimension { values[k] / values[self.density()] } else { 0.0 })
    }
}
