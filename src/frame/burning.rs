//! How fast the whole mesh burns.

use super::cells::{Frame, Sample};
use super::fields::reaction;
use crate::equilibrium::{Constraint, equilibrate};
use crate::mesh::{Point, Symmetry, difference, inner};
use crate::mixture::Mixture;
use crate::numbers::MinMax;
use crate::table::Fractions;

/// A reactant has at least this mass fraction, and equilibrium leaves at most this part of it.
const LEAST_FRACTION: f64 = 1e-6;
const MOST_LEFT: f64 = 0.5;
/// Gas is fresh while it has the reactant's first fraction to within this part.
const FRESH: f64 = 0.01;

/// The reactant that a premixed flame uses up most fully.
#[derive(Clone, Copy)]
pub(crate) struct Reactant {
    species: usize,
    /// The mass fractions before and behind the flame.
    fresh: f64,
    burnt: f64,
}

pub(crate) struct Burning {
    pub heat_release: f64,
    /// The speed at which a flat flame would use as much of the reactant, or NaN without one.
    pub consumption_speed: f64,
}

impl Frame<'_> {
    /// The values of the first of the coldest nodes that are `wanted`, on every rank.
    fn at_coldest(
        &self,
        wanted: impl Fn(Sample<'_>) -> bool,
        values: impl Fn(Sample<'_>) -> Vec<f64>,
    ) -> Option<Vec<f64>> {
        let mut best = (f64::MAX, Vec::new());
        self.for_each_node(|node| {
            if node.temperature() < best.0 && wanted(node) {
                best = (node.temperature(), values(node));
            }
        });
        let is_coldest = MinMax::of(best.0).over(self.ranks).min == best.0 && !best.1.is_empty();
        let message = if is_coldest { best.1 } else { Vec::new() };
        self.ranks.all_to_all(vec![message; self.ranks.count]).into_iter().find(|message| !message.is_empty())
    }

    /// The reactant of the coldest gas, or else of the coldest that is nearly as rich in fuel and oxygen as any.
    pub fn reactant(&self) -> Option<Reactant> {
        self.reactant_of(|_| true).or_else(|| {
            let burnable = |node: Sample<'_>| self.gas.streams.burnable(node.concentrations());
            let most = self.range(burnable).max;
            self.reactant_of(|node| burnable(node) >= 0.9 * most)
        })
    }

    fn reactant_of(&self, wanted: impl Fn(Sample<'_>) -> bool) -> Option<Reactant> {
        let mechanism = &*self.gas.mechanism;
        let count = mechanism.species().len();
        let values = |node: Sample<'_>| {
            (0..count).map(|i| node.mass_fraction(i)).chain([node.temperature(), node.pressure()]).collect()
        };
        let coldest = self.at_coldest(wanted, values)?;
        let mole_fractions = Fractions::Mass.to_moles(&coldest[..count], mechanism);
        let fresh = Mixture { temperature: coldest[count], pressure: coldest[count + 1], mole_fractions };
        let burnt =
            equilibrate(&mut self.gas.kinetics.borrow_mut().generic, &fresh, Constraint::EnthalpyPressure)?;
        let masses: Vec<f64> =
            mechanism.species().iter().zip(&burnt.mole_fractions).map(|(own, x)| own.weight() * x).collect();
        let total: f64 = masses.iter().sum();
        let all = (0..count).map(|species| Reactant {
            species,
            fresh: coldest[species],
            burnt: masses[species] / total,
        });
        let left = |reactant: &Reactant| reactant.burnt / reactant.fresh;
        all.filter(|own| own.fresh > LEAST_FRACTION && left(own) < MOST_LEFT)
            .min_by(|a, b| left(a).total_cmp(&left(b)))
    }

    /// Integrates the rates. The `direction` is that of the front, if the case gives one.
    pub fn burning(&self, reactant: Option<Reactant>, direction: Option<Point>) -> Burning {
        let symmetry = self.patch.mesh.symmetry();
        let is_round = matches!(symmetry, Symmetry::Cylindrical | Symmetry::Spherical);
        let mut sums = [0.0; 3];
        self.for_each_node(|node| {
            let (rates, heat) = reaction(node);
            let area = if is_round { symmetry.circumference(node.position) } else { 1.0 };
            let used =
                reactant.filter(|_| area > 0.0).map_or(0.0, |reactant| -rates[reactant.species] / area);
            sums.iter_mut().zip([heat, used, 1.0]).for_each(|(sum, term)| *sum += node.weight * term);
        });
        self.ranks.sum(&mut sums);
        let [heat, used, volume] = sums;
        let speed = |Reactant { species, fresh, burnt }| {
            let is_fresh = |node: Sample<'_>| (node.mass_fraction(species) / fresh - 1.0).abs() < FRESH;
            let density = self.at_coldest(is_fresh, |node| vec![node.density()])?[0];
            let area = if is_round { 1.0 } else { volume / self.length_along_front(direction) };
            Some(used * self.gas.mechanism.species()[species].weight() / (density * (fresh - burnt) * area))
        };
        Burning { heat_release: heat, consumption_speed: reactant.and_then(speed).unwrap_or(f64::NAN) }
    }

    /// The mesh's extent along the direction that the case gives its front, or else along the axis on which T rises most.
    fn length_along_front(&self, direction: Option<Point>) -> f64 {
        let [low, high] = self.patch.mesh.bounds();
        let sides = difference(high, low);
        if let Some(direction) = direction {
            return inner(sides, direction.map(f64::abs));
        }
        let mut rises = [0.0; 3];
        self.for_each_node(|node| {
            rises
                .iter_mut()
                .zip(node.gradient(|other| other.temperature()))
                .for_each(|(rise, slope)| *rise += node.weight * slope.abs());
        });
        self.ranks.sum(&mut rises);
        let steepest = (0..self.record.dimension)
            .max_by(|&a, &b| (rises[a] * sides[a]).total_cmp(&(rises[b] * sides[b])));
        sides[steepest.unwrap_or(0)]
    }
}
