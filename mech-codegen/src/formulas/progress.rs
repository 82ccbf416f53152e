//! A reaction's rate of progress, q = k_f (Π C^order − Π C^product / Kc), and its derivatives.

use super::dual::Dual;
use super::number::{Number, Temperature, weighted_sum};
use super::rate_laws::Conditions;
use crate::model::{Rate, Reaction};

/// Exponents are capped at this, to keep 1/Kc finite.
pub(crate) const LARGEST_EXPONENT: f64 = 690.0;
/// Concentrations are raised to this in fractional and negative powers, to keep those and their slopes finite.
const SMALLEST_CONCENTRATION: f64 = 1e-100;

/// The species properties that rates need.
pub(crate) trait SpeciesProperties<N: Number> {
    /// The concentration C, which is never negative.
    fn concentration(&self, species: usize) -> N;

    /// u/R.
    fn energy(&self, species: usize) -> N;

    /// cp/R.
    fn heat_capacity(&self, species: usize) -> N;

    /// 1/Kc.
    fn inverse_equilibrium(&self, reaction: &Reaction) -> N;

    /// The reverse term Π C^order/Kc, if it can be had more cheaply than from its two factors.
    #[inline]
    fn reverse_action(&self, _: &Reaction, _orders: &[(usize, f64)]) -> Option<N> {
        None
    }
}

/// What a rate is differentiated by. Third bodies and the pressure act through `Total`, which
/// keeps the rest of the Jacobian sparse: ∂/∂C_j in full is `Species(j)` plus `Total`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Variable {
    Species(usize),
    Total,
    Temperature,
}

const BY_TEMPERATURE: usize = 0;
const BY_TOTAL: usize = 1;
const BY_COLLIDER: usize = 2;

/// C^order. As in Cantera, a fractional or negative order gives zero where the species is absent.
#[inline]
fn power<N: Number>(c: N, order: f64) -> N {
    if order == 1.0 {
        c
    } else if order == 2.0 {
        c * c
    } else if order == 3.0 {
        c * c * c
    } else if order == 0.0 {
        N::splat(1.0)
    } else {
        c.branch(0.0, || (c.at_least(SMALLEST_CONCENTRATION).ln() * order).exp(), || N::splat(0.0))
    }
}

/// The law of mass action, Π C^order.
#[inline]
fn mass_action<'a, N: Number>(
    orders: impl IntoIterator<Item = &'a (usize, f64)>,
    gas: &impl SpeciesProperties<N>,
) -> N {
    let factors = orders.into_iter().map(|&(species, order)| power(gas.concentration(species), order));
    factors.reduce(|product, factor| product * factor).unwrap_or(N::splat(1.0))
}

/// Passes `scale` times the derivative of Π C^order by each concentration to `add`.
fn mass_action_slopes<N: Number>(
    orders: &[(usize, f64)],
    scale: N,
    gas: &impl SpeciesProperties<N>,
    add: &mut impl FnMut(Variable, N),
) {
    for &(species, order) in orders {
        let others = mass_action(orders.iter().filter(|term| term.0 != species), gas);
        add(
            Variable::Species(species),
            scale * others * (power(gas.concentration(species), order - 1.0) * order),
        );
    }
}

impl Reaction {
    /// The third-body concentration M; in a linear-Burke rate, the concentration of the collider with this
    /// `index`.
    #[inline]
    fn collider<N: Number>(&self, index: usize, total: N, gas: &impl SpeciesProperties<N>) -> N {
        match (&self.rate, &self.third_body) {
            (Rate::LinearBurke { colliders, .. }, _) => gas.concentration(colliders[index].species),
            (_, Some(third)) => total * third.default + weighted_sum(&third.excess, |j| gas.concentration(j)),
            _ => total,
        }
    }

    /// ΔH/R.
    fn enthalpy<N: Number>(&self, t: N, gas: &impl SpeciesProperties<N>) -> N {
        weighted_sum(&self.net, |species| gas.energy(species) + t)
    }

    /// The rate of progress q.
    #[inline]
    pub fn progress<N: Number>(&self, at: &Conditions<N>, gas: &impl SpeciesProperties<N>) -> N {
        let k = self.coefficient(at, |j| self.collider(j, at.total, gas), || self.enthalpy(at.t.value, gas));
        let forward = mass_action(&self.forward_orders, gas);
        let Some(orders) = &self.reverse_orders else { return k * forward };
        let by_factors = || mass_action(orders, gas) * gas.inverse_equilibrium(self);
        k * (forward - gas.reverse_action(self, orders).unwrap_or_else(by_factors))
    }

    /// Passes each term of each derivative of the rate of progress to `add`.
    pub fn progress_slopes<N: Number>(
        &self,
        at: &Conditions<N>,
        gas: &impl SpeciesProperties<N>,
        mut add: impl FnMut(Variable, N),
    ) {
        let k = self.coefficient_slopes(at, gas, 0);
        let mut imbalance = mass_action(&self.forward_orders, gas);
        mass_action_slopes(&self.forward_orders, k.value, gas, &mut add);
        let mut by_equilibrium = N::splat(0.0);
        if let Some(orders) = &self.reverse_orders {
            let inverse_equilibrium = gas.inverse_equilibrium(self);
            let reverse = mass_action(orders, gas) * inverse_equilibrium;
            mass_action_slopes(orders, -(k.value * inverse_equilibrium), gas, &mut add);
            // Van 't Hoff: d ln Kc/dT = ΔU/RT².
            let energy = weighted_sum(&self.net, |species| gas.energy(species));
            by_equilibrium = k.value * reverse * (energy * (at.t.inverse * at.t.inverse));
            imbalance = imbalance - reverse;
        }
        add(Variable::Temperature, k.slopes[BY_TEMPERATURE] * imbalance + by_equilibrium);

        let by_collider = k.slopes[BY_COLLIDER] * imbalance;
        let default_efficiency = self.third_body.as_ref().map_or(0.0, |third| third.default);
        add(Variable::Total, k.slopes[BY_TOTAL] * imbalance + by_collider * default_efficiency);
        for &(species, excess) in self.third_body.iter().flat_map(|third| &third.excess) {
            add(Variable::Species(species), by_collider * excess);
        }
        if let Rate::LinearBurke { colliders, .. } = &self.rate {
            for (j, collider) in colliders.iter().enumerate() {
                let slope = self.coefficient_slopes(at, gas, j).slopes[BY_COLLIDER];
                add(Variable::Species(collider.species), slope * imbalance);
            }
        }
    }

    /// k_f with its derivatives by T, by ΣC and by one collider's concentration.
    fn coefficient_slopes<N: Number>(
        &self,
        at: &Conditions<N>,
        gas: &impl SpeciesProperties<N>,
        varied: usize,
    ) -> Dual<N> {
        let one = N::splat(1.0);
        let t = at.t;
        let by_t = |value, slope| Dual::varying(value, BY_TEMPERATURE, slope);
        let mut ln_pressure = by_t(at.ln_pressure, t.inverse);
        ln_pressure.slopes[BY_TOTAL] = at.total.recip();
        let conditions = Conditions {
            t: Temperature {
                value: by_t(t.value, one),
                inverse: by_t(t.inverse, -(t.inverse * t.inverse)),
                ln: by_t(t.ln, t.inverse),
            },
            total: Dual::varying(at.total, BY_TOTAL, one),
            ln_pressure,
        };
        let collider =
            |j| Dual::varying(self.collider(j, at.total, gas), BY_COLLIDER, N::splat(f64::from(j == varied)));
        let enthalpy =
            || by_t(self.enthalpy(t.value, gas), weighted_sum(&self.net, |i| gas.heat_capacity(i)));
        self.coefficient(&conditions, collider, enthalpy)
    }
}
