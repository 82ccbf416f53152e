//! The discrete equations of a steady, planar flame at constant pressure, in conservation form.
//!
//! Each point owns a control volume, and each face lies between two points. The fresh gas enters with its own total
//! fluxes, m Y_i and m h, and nothing diffuses out at the far end.

use super::gas::{FlameGas, Thermo, Transport};
use super::profile::Profile;
use super::stencils::{CONSERVATIVE, MEAN, SLOPE, UPWIND, apply};
use crate::physics::species_flux::Diffusion;

/// The energy equation is divided by this, in J/kg, so that it counts about as much as a species' in pivoting.
pub(super) const ENTHALPY_SCALE: f64 = 1e7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    /// The differences are monotone and of second order, and reach only the neighbours.
    Low,
    /// The differences are of up to sixth order.
    High,
}

/// The terms of the equations at one profile. Tables have rows as wide as the profile's, with the enthalpy in
/// the place of T.
pub(super) struct Terms {
    pub points: Thermo,
    /// The unknowns, interpolated to the faces.
    pub face_rows: Vec<f64>,
    pub faces: Transport,
    /// The slopes of each Y_i/W_i and of T at the faces.
    pub slopes: Vec<f64>,
    /// The Y_i and h that the flow convects through the inlet, each face and the outlet.
    pub convected: Vec<f64>,
    /// The length Δx of each point's control volume.
    pub volumes: Vec<f64>,
    order: Order,
}

impl Order {
    /// Applies the `stencils` that this order allows at each face of `profile`, to rows of `width` values.
    fn at_faces(self, stencils: [&[f64]; 3], profile: &Profile, rows: &[f64], width: usize) -> Vec<f64> {
        let allowed = if self == Self::High { &stencils[..] } else { &stencils[..1] };
        apply(allowed, rows, width, profile.points() - 1)
    }
}

/// The weight of the downstream point in what is convected through a face. It falls from ½ as the Péclet number
/// rises, just fast enough to keep species that diffuse half as fast as heat from overshooting.
pub(super) fn downstream_weight(profile: &Profile, faces: &Transport, face: usize) -> f64 {
    let spacing = profile.x[face + 1] - profile.x[face];
    let peclet = profile.mass_flux() * spacing / faces.conductivity_over_cp(face);
    0.5 / (1.0 + peclet * peclet).sqrt()
}

impl Terms {
    pub fn new(gas: &mut FlameGas<'_>, profile: &Profile, order: Order) -> Self {
        let width = profile.width();
        let at_faces = |stencils, rows: &[f64], width| order.at_faces(stencils, profile, rows, width);
        let face_rows = at_faces(MEAN, &profile.values, width);
        let mut slopes = at_faces(SLOPE, &profile.values, width);
        for (slopes, spacing) in slopes.chunks_mut(width).zip(at_faces(SLOPE, &profile.x, 1)) {
            let divisors = gas.molar_masses.iter().chain(&[1.0]);
            slopes.iter_mut().zip(divisors).for_each(|(slope, divisor)| *slope /= spacing * divisor);
        }
        let limits = at_faces(CONSERVATIVE, &at_faces(MEAN, &profile.x, 1), 1);
        let limits = [&profile.x[..1], &limits, &profile.x[limits.len()..]].concat();
        let volumes = limits.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let points = gas.thermo(&profile.values);
        let faces = gas.transport(&face_rows);
        let convected = convected_values(gas, profile, &points, &faces, order);
        Self { points, face_rows, faces, slopes, convected, volumes, order }
    }

    /// The residuals of all equations, with a row for each point.
    pub fn residual(&self, gas: &mut FlameGas<'_>, profile: &Profile) -> Vec<f64> {
        let fluxes = self.total_fluxes(gas, profile);
        let rates = gas.rates(&self.points);
        let mut residual = Vec::with_capacity(profile.values.len());
        for point in 0..profile.points() {
            let row = &fluxes[point * profile.width()..];
            let outflow = |unknown: usize| row[profile.width() + unknown] - row[unknown];
            residual.extend(self.species_equations(gas, point, &rates, outflow));
            residual.push(self.energy_equation(gas, profile, point, outflow(profile.species)));
            // Continuity, dm/dx = 0, holds already: a profile has the same m in every row. So does the
            // condition that takes its place at the anchor, which keeps its T, or on a burner its m.
            residual.push(0.0);
        }
        residual
    }

    /// d(m Y_i + j_i)/dx = W_i ω_i, integrated over a point's volume, from which `outflow` gives the net fluxes.
    fn species_equations(
        &self,
        gas: &FlameGas<'_>,
        point: usize,
        rates: &[f64],
        outflow: impl Fn(usize) -> f64,
    ) -> impl Iterator<Item = f64> {
        let species = gas.molar_masses.iter().zip(self.points.row_of(rates, point)).enumerate();
        species.map(move |(i, (molar_mass, rate))| outflow(i) - self.volumes[point] * molar_mass * rate)
    }

    /// d(m h − λ dT/dx + Σ h_i j_i)/dx = −q_rad, integrated over a point's volume. A burner holds T instead.
    fn energy_equation(&self, gas: &FlameGas<'_>, profile: &Profile, point: usize, outflow: f64) -> f64 {
        if point == 0 && profile.is_on_burner() {
            return 0.0;
        }
        (outflow + self.volumes[point] * gas.radiative_loss(&self.points, point, 0.0)) / ENTHALPY_SCALE
    }

    /// The fluxes m Y_i + j_i and m h + q through the inlet, each face and the outlet.
    fn total_fluxes(&self, gas: &FlameGas<'_>, profile: &Profile) -> Vec<f64> {
        let width = profile.width();
        let thermo = &self.faces.thermo;
        let mut diffusive = self.slopes.clone();
        for (face, row) in diffusive.chunks_mut(width).enumerate() {
            match (self.order, &gas.premixed.diffusion) {
                (Order::High, Diffusion::Multicomponent) => gas.multicomponent_fluxes(thermo, face, row),
                _ => gas.diffusive_fluxes(&self.faces, face, thermo.row_of(&thermo.moles, face), row),
            }
        }
        let mut fluxes: Vec<f64> = self.convected.iter().map(|value| value * profile.mass_flux()).collect();
        let inner = &mut fluxes[width..][..diffusive.len()];
        inner.iter_mut().zip(diffusive).for_each(|(flux, diffusive)| *flux += diffusive);
        inner.copy_from_slice(&self.order.at_faces(CONSERVATIVE, profile, inner, width));
        fluxes
    }
}

/// Y_i and h at the inlet, at each face by upwind-biased interpolation, and at the outlet.
fn convected_values(
    gas: &mut FlameGas<'_>,
    profile: &Profile,
    points: &Thermo,
    faces: &Transport,
    order: Order,
) -> Vec<f64> {
    let width = profile.width();
    let count = profile.points() - 1;
    let mut fresh = gas.fresh.clone();
    fresh[profile.species] = gas.thermo(&fresh).enthalpy(0);
    let mut values = profile.values.clone();
    for (point, row) in values.chunks_mut(width).enumerate() {
        row[profile.species] = points.enthalpy(point);
    }
    let mut inner = apply(&UPWIND, &values, width, count);
    // No upwind stencil fits at the last face.
    for face in if order == Order::High { count - 1..count } else { 0..count } {
        let weight = downstream_weight(profile, faces, face);
        for index in face * width..(face + 1) * width {
            inner[index] = values[index] + weight * (values[index + width] - values[index]);
        }
    }
    [&fresh, &inner, &values[count * width..]].concat()
}
