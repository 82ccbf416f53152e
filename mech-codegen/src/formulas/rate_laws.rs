//! Forward rate coefficients, as defined in Cantera 3.2's reference on reaction rates.

use std::f64::consts::{LN_10, LOG10_E};

use ignidg_input::constants::GAS_CONSTANT;

use super::number::{Number, Temperature};
use crate::model::{Arrhenius, Broadening, BurkeCollider, Chebyshev, Falloff, PressureLevel, Rate, Reaction};

/// Rates are evaluated at this temperature in colder gas, where their fits overflow.
pub(crate) const COLDEST_KINETICS: f64 = 100.0;
/// Terms that stay below round-off up to this temperature are dropped.
pub(crate) const HOTTEST_KINETICS: f64 = 1e5;
/// Arguments of logarithms are raised to this, to keep those finite.
const TINY: f64 = 1e-300;

/// What the rate coefficients of all reactions share.
#[derive(Clone, Copy)]
pub(crate) struct Conditions<N> {
    pub t: Temperature<N>,
    /// ΣC.
    pub total: N,
    pub ln_pressure: N,
}

impl<N: Number> Conditions<N> {
    pub fn new(t: Temperature<N>, total: N) -> Self {
        let total = total.at_least(TINY);
        Self { t, total, ln_pressure: (total * t.value * GAS_CONSTANT).ln() }
    }
}

impl Reaction {
    /// k_f, including any third body. `enthalpy` gives ΔH/R. `collider(0)` is the third-body
    /// concentration; in a linear-Burke rate `collider(j)` is that of the j-th named collider.
    #[inline]
    pub fn coefficient<N: Number>(
        &self,
        at: &Conditions<N>,
        collider: impl Fn(usize) -> N,
        enthalpy: impl Fn() -> N,
    ) -> N {
        let k = match &self.rate {
            Rate::Arrhenius(rate) => rate.at(at.t),
            Rate::BlowersMasel { intrinsic, bond } => blowers_masel(intrinsic, *bond, at.t, enthalpy()),
            Rate::Falloff(rate) => return rate.at(at.t, collider(0)),
            Rate::Plog(levels) => plog_ln(levels, at.t, at.ln_pressure).exp(),
            Rate::Chebyshev(rate) => rate.at(at.t, at.ln_pressure),
            Rate::LinearBurke { reference, colliders } => {
                return linear_burke(reference, colliders, at, collider);
            }
        };
        if self.third_body.is_some() { k * collider(0) } else { k }
    }
}

impl Arrhenius {
    /// k = a T^b exp(−activation/T). Small whole powers of T need no exponential.
    #[inline]
    pub fn at<N: Number>(&self, t: Temperature<N>) -> N {
        if self.activation == 0.0 && [0.0, 1.0, 2.0, -1.0, -2.0].contains(&self.b) {
            let base = if self.b < 0.0 { t.inverse } else { t.value };
            return (0..self.b.abs() as usize).fold(N::splat(self.a), |k, _| k * base);
        }
        N::arrhenius(self, t)
    }

    /// ln(k/a) = b ln T − activation/T.
    #[inline]
    pub fn exponent<N: Number>(&self, t: Temperature<N>) -> N {
        t.ln * self.b + t.inverse * -self.activation
    }
}

/// The barrier follows the enthalpy of reaction (Blowers and Masel).
fn blowers_masel<N: Number>(intrinsic: &Arrhenius, bond: f64, t: Temperature<N>, enthalpy: N) -> N {
    let barrier = intrinsic.activation;
    let potential = 2.0 * bond * (bond + barrier) / (bond - barrier);
    let between = || {
        let shifted = enthalpy + (potential - 2.0 * bond);
        let denominator = enthalpy * enthalpy + (potential * potential - 4.0 * bond * bond);
        (enthalpy * 0.5 + bond) * shifted * shifted / denominator.at_least(TINY)
    };
    let not_far_uphill = || enthalpy.branch(-4.0 * barrier, between, || N::splat(0.0));
    let activation = enthalpy.branch(4.0 * barrier, || enthalpy, not_far_uphill);
    (t.ln * intrinsic.b - activation * t.inverse).exp() * intrinsic.a
}

impl Falloff {
    /// k = k∞ F Pr/(1 + Pr), or k0 F/(1 + Pr) if chemically activated, with Pr = k0 M/k∞.
    fn at<N: Number>(&self, t: Temperature<N>, third_body: N) -> N {
        let low = self.low;
        let high = self.high;
        if low.a == 0.0 || high.a == 0.0 {
            return N::splat(0.0);
        }
        let ratio =
            Arrhenius { a: low.a / high.a, b: low.b - high.b, activation: low.activation - high.activation };
        let reduced = ratio.at(t) * third_body;
        let limit = if self.chemically_activated { low.at(t) } else { high.at(t) * reduced };
        // In this form reactions with the same efficiencies share one logarithm.
        let log_reduced = || (third_body.at_least(TINY).ln() + (ratio.exponent(t) + ratio.a.ln())) * LOG10_E;
        limit / (reduced + 1.0) * self.broadening.factor(t, log_reduced)
    }
}

impl Broadening {
    /// The broadening factor F of a falloff rate, given log Pr.
    fn factor<N: Number>(self, t: Temperature<N>, log_reduced: impl Fn() -> N) -> N {
        match self {
            Self::Lindemann => N::splat(1.0),
            Self::Troe { a, t3, t1, t2 } => {
                let absent = t2 == 0.0 || t2 > 50.0 * HOTTEST_KINETICS;
                let last =
                    if absent { N::splat(0.0) } else { Arrhenius { a: 1.0, b: 0.0, activation: t2 }.at(t) };
                troe(decay(t, t3) * (1.0 - a) + decay(t, t1) * a + last, log_reduced())
            }
            Self::Tsang { a, b } => troe(t.value * b + a, log_reduced()),
            Self::Sri { a, b, c, d, e } => {
                let base = (t.inverse * -b).exp() * a + decay(t, c);
                let log_reduced = log_reduced();
                (base.at_least(TINY).ln() / (log_reduced * log_reduced + 1.0) + t.ln * e).exp() * d
            }
        }
    }
}

/// exp(−T/scale). Mechanisms switch such terms off or on with scales like 0, 1e-30 and 1e100.
fn decay<N: Number>(t: Temperature<N>, scale: f64) -> N {
    if scale.abs() < 1e-3 * COLDEST_KINETICS {
        N::splat(0.0)
    } else if scale.abs() >= 1e16 * HOTTEST_KINETICS {
        N::splat(1.0)
    } else {
        (t.value * (-1.0 / scale)).exp()
    }
}

/// log F = log Fc / (1 + (x/(n − 0.14 x))²), with x = log Pr − 0.4 − 0.67 log Fc and n = 0.75 − 1.27 log Fc.
fn troe<N: Number>(centre: N, log_reduced: N) -> N {
    let ln_centre = centre.at_least(TINY).ln();
    let x = log_reduced + (ln_centre * (-0.67 * LOG10_E) - 0.4);
    let width = x * -0.14 + (ln_centre * (-1.27 * LOG10_E) + 0.75);
    (ln_centre * (width * width) / (width * width + x * x)).exp()
}

/// ln k, linear in ln p between the levels and constant beyond them.
fn plog_ln<N: Number>(levels: &[PressureLevel], t: Temperature<N>, ln_pressure: N) -> N {
    let level_ln = |level: &PressureLevel| match level.terms[..] {
        [only] => only.exponent(t) + only.a.ln(),
        _ => level.terms.iter().fold(N::splat(0.0), |sum, term| sum + term.at(t)).at_least(TINY).ln(),
    };
    let [.., lower, upper] = levels else { return level_ln(&levels[0]) };
    let between = || {
        let fraction = (ln_pressure - lower.ln_pressure) * (upper.ln_pressure - lower.ln_pressure).recip();
        let start = level_ln(lower);
        start + (level_ln(upper) - start) * fraction.at_most(1.0)
    };
    ln_pressure.branch(lower.ln_pressure, between, || plog_ln(&levels[..levels.len() - 1], t, ln_pressure))
}

impl Chebyshev {
    /// log k = Σ α_ij φ_i(T̃) φ_j(p̃), with 1/T and ln p mapped to [−1, 1].
    fn at<N: Number>(&self, t: Temperature<N>, ln_pressure: N) -> N {
        let reduced = |x: N, [from, to]: [f64; 2]| x * (2.0 / (to - from)) - (to + from) / (to - from);
        let pressure = reduced(ln_pressure, self.ln_pressures);
        let rows =
            self.coefficients.iter().map(|row| chebyshev_sum(pressure, row.iter().map(|&c| N::splat(c))));
        (chebyshev_sum(reduced(t.inverse, self.inverse_temperatures), rows) * LN_10).exp()
    }
}

/// Σ_n coefficient_n T_n(x), by the recurrence of the Chebyshev polynomials.
fn chebyshev_sum<N: Number>(x: N, coefficients: impl Iterator<Item = N>) -> N {
    let mut sum = N::splat(0.0);
    let mut current = N::splat(1.0);
    let mut next = x;
    for coefficient in coefficients {
        sum = sum + coefficient * current;
        (current, next) = (next, x * 2.0 * next - current);
    }
    sum
}

/// The reduced-pressure linear mixture rule (Singal and others):
/// k = Σ k_j(p ε/ε_j) ε_j X_j/ε, with ε = Σ ε_j X_j.
fn linear_burke<N: Number>(
    reference: &Rate,
    colliders: &[BurkeCollider],
    at: &Conditions<N>,
    concentration: impl Fn(usize) -> N,
) -> N {
    let efficiency = |j: usize| colliders[j].efficiency.at(at.t);
    let effective =
        (0..colliders.len()).fold(at.total, |sum, j| sum + (efficiency(j) - 1.0) * concentration(j));
    let effective = effective.at_least(TINY);
    let pure = |rate: &Rate, total: N| match rate {
        Rate::Falloff(rate) => rate.at(at.t, total),
        Rate::Plog(levels) => plog_ln(levels, at.t, Conditions::new(at.t, total).ln_pressure).exp(),
        Rate::Chebyshev(rate) => rate.at(at.t, Conditions::new(at.t, total).ln_pressure),
        _ => unreachable!("the reader admits no other rate for a collider"),
    };
    let mut sum = N::splat(0.0);
    let mut reference_weight = effective;
    for (j, collider) in colliders.iter().enumerate() {
        if let Some(rate) = &collider.rate {
            let weight = efficiency(j) * concentration(j);
            sum = sum + pure(rate, effective / efficiency(j).at_least(1e-100)) * weight;
            reference_weight = reference_weight - weight;
        }
    }
    (sum + pure(reference, effective) * reference_weight) / effective
}
