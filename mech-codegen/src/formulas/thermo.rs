//! Species thermodynamics from NASA9 coefficients (McBride, Zehe and Gordon, NASA/TP-2002-211556):
//! cp/R = a0/T² + a1/T + a2 + a3 T + a4 T² + a5 T³ + a6 T⁴, with a7 and a8 the constants of h and s.

use ignidg_input::constants::{GAS_CONSTANT, ONE_ATMOSPHERE};

use super::number::{Arithmetic, Temperature};
use crate::model::{Nasa9, Thermo};

impl Thermo {
    #[inline]
    pub fn fit_at(&self, temperature: f64) -> &Nasa9 {
        &self.fits[self.switches.iter().take_while(|&&switch| temperature > switch).count()]
    }
}

/// cp/R.
#[inline]
pub(crate) fn heat_capacity<N: Arithmetic>(a: &Nasa9, t: Temperature<N>) -> N {
    t.value.polynomial(&[a[2], a[3], a[4], a[5], a[6]]) + t.inverse * (t.inverse * a[0] + a[1])
}

/// The coefficients of u/R in 1, T, ..., T⁵, 1/T and ln T.
#[inline]
pub(crate) fn energy_coefficients(a: &Nasa9) -> [f64; 8] {
    [a[7], a[2] - 1.0, a[3] * 0.5, a[4] * (1.0 / 3.0), a[5] * 0.25, a[6] * 0.2, -a[0], a[1]]
}

/// u/R, in K.
#[inline]
pub(crate) fn energy<N: Arithmetic>(a: &Nasa9, t: Temperature<N>) -> N {
    let [powers @ .., inverse, ln] = energy_coefficients(a);
    t.value.polynomial(&powers) + t.inverse * inverse + t.ln * ln
}

/// g/RT of the species at a concentration of 1 kmol/m³, so that ln Kc = −Σ ν g/RT.
#[inline]
pub(crate) fn gibbs<N: Arithmetic>(a: &Nasa9, t: Temperature<N>) -> N {
    let constant = a[2] - a[8] + (GAS_CONSTANT / ONE_ATMOSPHERE).ln();
    let powers = [constant, a[3] * -0.5, a[4] * (-1.0 / 6.0), a[5] * (-1.0 / 12.0), a[6] * -0.05];
    let over_t = t.inverse * (-0.5 * a[0]) + t.ln * a[1] + (a[1] + a[7]);
    t.value.polynomial(&powers) + t.ln * (1.0 - a[2]) + t.inverse * over_t
}

/// The constant-cp fit that meets `a` at `temperature` in cp, h and s.
pub(crate) fn tangent(a: &Nasa9, temperature: f64) -> Nasa9 {
    let t = Temperature::new(temperature);
    let mut line = [0.0; 9];
    line[2] = heat_capacity(a, t);
    line[7] = energy(a, t) - energy(&line, t);
    line[8] = gibbs(&line, t) - gibbs(a, t);
    line
}
