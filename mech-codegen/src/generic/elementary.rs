//! Flat tables for plain Arrhenius reactions, which most mechanisms mostly consist of. They share
//! their exponentials, and evaluate without a branch.

use super::SpeciesState;
use crate::formulas::number::{Arithmetic, Temperature};
use crate::model::{Arrhenius, Mechanism, Rate, Reaction, Terms};

/// Up to this |g/RT|, a product of three species' exponentials cannot overflow.
const LARGEST_GIBBS: f64 = 225.0;

#[derive(Clone, Copy, Debug)]
struct Elementary {
    a: f64,
    exponential: usize,
    /// Species, once for each molecule, padded with a dummy whose factors are 1.
    reactants: [usize; 3],
    products: [usize; 3],
    /// 1 if reversible, else 0.
    reverses: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct ElementaryTable {
    reactions: Vec<Elementary>,
    /// The indices of the reactions that are not in the table.
    pub others: Vec<usize>,
    /// Each distinct T^b exp(−activation/T), with its latest value.
    exponentials: Vec<(Arrhenius, f64)>,
    /// For each species and the dummy: C, C exp(g), exp(−g) and the production rate.
    work: Vec<[f64; 4]>,
}

fn molecules(terms: &Terms, dummy: usize) -> Option<[usize; 3]> {
    let mut all = Vec::new();
    for &(species, count) in terms {
        [1.0, 2.0, 3.0].contains(&count).then(|| all.extend(std::iter::repeat_n(species, count as usize)))?;
    }
    (all.len() <= 3).then(|| std::array::from_fn(|i| all.get(i).copied().unwrap_or(dummy)))
}

/// The reactants and the products, if the orders are just their coefficients.
fn sides(reaction: &Reaction, dummy: usize) -> Option<[[usize; 3]; 2]> {
    let of = |terms: &Terms, species: usize| {
        terms.iter().find(|term| term.0 == species).map_or(0.0, |term| term.1)
    };
    let mut involved: Vec<usize> =
        reaction.net.iter().chain(&reaction.forward_orders).map(|term| term.0).collect();
    involved.sort_unstable();
    involved.dedup();
    let made = involved.into_iter().map(|i| (i, of(&reaction.net, i) + of(&reaction.forward_orders, i)));
    let products: Terms = made.filter(|term| term.1 != 0.0).collect();
    // A catalyst would gain and lose the same rate, and keep the round-off.
    products.iter().all(|term| of(&reaction.forward_orders, term.0) == 0.0).then_some(())?;
    reaction.reverse_orders.as_ref().is_none_or(|orders| *orders == products).then_some(())?;
    Some([molecules(&reaction.forward_orders, dummy)?, molecules(&products, dummy)?])
}

impl ElementaryTable {
    pub fn new(mechanism: &Mechanism) -> Self {
        let dummy = mechanism.species.len();
        let mut table = Self { work: vec![[1.0; 4]; dummy + 1], ..Self::default() };
        for (index, reaction) in mechanism.reactions.iter().enumerate() {
            let (Rate::Arrhenius(rate), None, Some([reactants, products])) =
                (&reaction.rate, &reaction.third_body, sides(reaction, dummy))
            else {
                table.others.push(index);
                continue;
            };
            let shape = Arrhenius { a: 1.0, ..*rate };
            let next = table.exponentials.len();
            let exponential = table.exponentials.iter().position(|known| known.0 == shape).unwrap_or(next);
            table.exponentials.extend((exponential == next).then_some((shape, 0.0)));
            let reverses = f64::from(reaction.reverse_orders.is_some());
            table.reactions.push(Elementary { a: rate.a, exponential, reactants, products, reverses });
        }
        table
    }

    /// Sets the factors for a state. Returns false in gas so cold that they could overflow.
    pub fn prepare(&mut self, t: Temperature<f64>, state: &SpeciesState) -> bool {
        if state.thermo.iter().any(|thermo| thermo.gibbs.abs() > LARGEST_GIBBS) {
            return false;
        }
        for ((row, thermo), &c) in self.work.iter_mut().zip(&state.thermo).zip(&state.concentrations) {
            let exponential = thermo.gibbs.exp();
            *row = [c, c * exponential, exponential.recip(), 0.0];
        }
        self.exponentials.iter_mut().for_each(|(shape, value)| *value = shape.at(t));
        true
    }

    /// Writes the production rates of the table's reactions, at the prepared state.
    pub fn rates(&mut self, rates: &mut [f64]) {
        let work = &mut self.work[..];
        for &Elementary { a, exponential, reactants, products, reverses } in &self.reactions {
            let product = |side: [usize; 3], column: usize| {
                work[side[0]][column] * work[side[1]][column] * work[side[2]][column]
            };
            let reverse = (product(products, 1) * product(reactants, 2)).at_most(1e300) * reverses;
            let progress = a * self.exponentials[exponential].1 * (product(reactants, 0) - reverse);
            reactants.iter().for_each(|&species| work[species][3] -= progress);
            products.iter().for_each(|&species| work[species][3] += progress);
        }
        rates.iter_mut().zip(work).for_each(|(rate, row)| *rate = row[3]);
    }

    /// Adds the table's reactions to a split Jacobian, at the prepared state.
    pub fn add_slopes(&self, t: Temperature<f64>, state: &SpeciesState, jacobian: &mut [f64]) {
        let count = state.thermo.len();
        let work = &self.work[..];
        for &Elementary { a, exponential, reactants, products, reverses } in &self.reactions {
            let real = |side: [usize; 3]| side.into_iter().take_while(move |&species| species < count);
            let mut add = |column: usize, slope: f64| {
                real(reactants).for_each(|species| jacobian[species * (count + 2) + column] -= slope);
                real(products).for_each(|species| jacobian[species * (count + 2) + column] += slope);
            };
            let product = |side: [usize; 3], column: usize| {
                side.map(|species| work[species][column]).iter().product::<f64>()
            };
            let (shape, factor) = self.exponentials[exponential];
            let forward = a * factor;
            let backward = forward * reverses * (product(reactants, 2) / product(products, 2)).at_most(1e250);
            for (side, coefficient) in [(reactants, forward), (products, -backward)] {
                for (position, species) in real(side).enumerate() {
                    add(
                        species,
                        coefficient * work[side[(position + 1) % 3]][0] * work[side[(position + 2) % 3]][0],
                    );
                }
            }
            // Van 't Hoff: d ln Kc/dT = ΔU/RT².
            let energy = |side| real(side).map(|species| state.thermo[species].energy).sum::<f64>();
            let reverse = backward * product(products, 0);
            let by_arrhenius =
                (forward * product(reactants, 0) - reverse) * (shape.b + shape.activation * t.inverse);
            add(
                count + 1,
                (by_arrhenius + reverse * (energy(products) - energy(reactants)) * t.inverse) * t.inverse,
            );
        }
    }
}
