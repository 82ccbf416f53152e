//! The mixture fraction, which needs to know the gases that mix.

use mech_codegen::Mechanism;

use crate::flame::oxygen_demands;
use crate::parallel::Ranks;
use crate::simd::scalar_dot;

/// Two measures of a gas that mix linearly by mass, and their ranges over all that a case starts with or lets in.
/// The first is Bilger's demand for oxygen. The second, the moles in a kg, tells gases apart that do not burn.
#[derive(Clone)]
pub(crate) struct Streams {
    molar_masses: Vec<f64>,
    demands: Vec<f64>,
    ranges: [[f64; 2]; 2],
}

impl Streams {
    pub fn new(mechanism: &Mechanism) -> Self {
        Self {
            molar_masses: mechanism.species().iter().map(|own| own.weight()).collect(),
            demands: oxygen_demands(mechanism).collect(),
            ranges: [[f64::MAX, f64::MIN]; 2],
        }
    }

    fn measures(&self, concentrations: &[f64]) -> [f64; 2] {
        let density = scalar_dot(&self.molar_masses, concentrations);
        [scalar_dot(&self.demands, concentrations), concentrations.iter().sum()]
            .map(|amount| amount / density)
    }

    /// The lesser of the oxygen that a kg of gas has, and of that which it needs.
    pub fn burnable(&self, concentrations: &[f64]) -> f64 {
        let total = |sign: f64| {
            self.demands
                .iter()
                .zip(concentrations)
                .map(|(demand, c)| (sign * demand).max(0.0) * c)
                .sum::<f64>()
        };
        total(1.0).min(total(-1.0)) / scalar_dot(&self.molar_masses, concentrations)
    }

    pub fn include(&mut self, concentrations: &[f64]) {
        for (k, value) in self.measures(concentrations).into_iter().enumerate() {
            self.ranges[k] = [self.ranges[k][0].min(value), self.ranges[k][1].max(value)];
        }
    }

    /// With those of all ranks.
    pub fn shared(self, ranks: Ranks) -> Self {
        Self { ranges: self.ranges.map(|range| ranks.extremes(range)), ..self }
    }

    /// The measure that tells the streams apart, if one does. Reactions change the moles, so those serve only without.
    pub fn measure(&self, has_reactions: bool) -> Option<usize> {
        let least = 1e-6 * self.ranges[1][1];
        (0..if has_reactions { 1 } else { 2 }).find(|&k| self.ranges[k][1] - self.ranges[k][0] > least)
    }

    /// From 0 in the leanest or heaviest stream to 1 in the richest or lightest; 0 where there is only one.
    pub fn mixture_fraction(&self, concentrations: &[f64], has_reactions: bool) -> f64 {
        self.measure(has_reactions).map_or(0.0, |k| {
            let [low, high] = self.ranges[k];
            (self.measures(concentrations)[k] - low) / (high - low)
        })
    }
}
