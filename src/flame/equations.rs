//! The balances of each species and of the enthalpy, over the stretch of x around each point.
//!
//! d(m Y_i + j_i)/dx = W_i ω_i, and d(m h − λ dT/dx + Σ h_i j_i)/dx = −(what is radiated). The fresh gas brings its
//! own total fluxes, and nothing diffuses out at the far end.

use super::gas::{Gas, Media, Thermo};
use super::profile::Profile;
use super::stencils::{CONSERVING, MEAN, SLOPE, UPWIND, apply};
use crate::physics::species_flux::Diffusion;

/// The balance of enthalpy is divided by this, in J/kg, to weigh about as much as a species' in pivoting.
pub(super) const ENTHALPY: f64 = 1e7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    /// Second order and monotone, on neighbours alone.
    Low,
    High,
}

/// The terms of the equations at one profile. Tables have rows as wide as the profile's, with the enthalpy in
/// the place of T.
pub(super) struct Balance {
    pub points: Thermo,
    /// The profile's rows at the faces between the points, and their properties.
    pub face_rows: Vec<f64>,
    pub faces: Media,
    /// At each face, the slopes of each Y_i/W_i and of T.
    pub slopes: Vec<f64>,
    /// What a unit of mass flux carries into each point from the left, and at last out of the domain.
    pub carried: Vec<f64>,
    pub volumes: Vec<f64>,
    pub residual: Vec<f64>,
}

/// The weight of the downstream point in what is carried through a face. It falls from ½ as the Péclet number
/// rises, just fast enough to keep species that diffuse half as fast as heat from overshooting.
pub(super) fn downstream_weight(profile: &Profile, faces: &Media, face: usize) -> f64 {
    let peclet = profile.mass_flux() * (profile.x[face + 1] - profile.x[face]) / faces.heat_diffusion(face);
    0.5 / (1.0 + peclet * peclet).sqrt()
}

impl Balance {
    pub fn new(gas: &mut Gas<'_>, profile: &Profile, order: Order) -> Self {
        let width = profile.width();
        let count = profile.points() - 1;
        let widest = if order == Order::High { MEAN.len() } else { 1 };
        let at_faces =
            |stencils: [&[f64]; 3], rows: &[f64], width| apply(&stencils[..widest], rows, width, count);
        let face_rows = at_faces(MEAN, &profile.values, width);
        let mut slopes = at_faces(SLOPE, &profile.values, width);
        for (slopes, spacing) in slopes.chunks_mut(width).zip(at_faces(SLOPE, &profile.x, 1)) {
            slopes
                .iter_mut()
                .zip(gas.weights.iter().chain(&[1.0]))
                .for_each(|(slope, weight)| *slope /= spacing * weight);
        }
        let limits = at_faces(CONSERVING, &at_faces(MEAN, &profile.x, 1), 1);
        let limits = [&profile.x[..1], &limits, &profile.x[count..]].concat();
        let mut balance = Self {
            points: gas.thermo(&profile.values),
            faces: gas.media(&face_rows),
            face_rows,
            slopes,
            carried: Vec::new(),
            volumes: limits.windows(2).map(|pair| pair[1] - pair[0]).collect(),
            residual: Vec::new(),
        };
        balance.carried = balance.carried(gas, profile, order);
        let mut fluxes: Vec<f64> =
            balance.carried.iter().map(|carried| carried * profile.mass_flux()).collect();
        let inner = &mut fluxes[width..][..count * width];
        inner
            .iter_mut()
            .zip(balance.diffused(gas, width, order))
            .for_each(|(flux, diffused)| *flux += diffused);
        inner.copy_from_slice(&at_faces(CONSERVING, inner, width));
        balance.residual =
            fluxes[width..].iter().zip(&fluxes).map(|(leaving, entering)| leaving - entering).collect();
        balance.add_sources(gas, profile);
        balance
    }

    fn carried(&self, gas: &mut Gas<'_>, profile: &Profile, order: Order) -> Vec<f64> {
        let width = profile.width();
        let count = profile.points() - 1;
        let mut fresh = gas.fresh.clone();
        fresh[profile.species] = gas.thermo(&fresh).enthalpy(0);
        let mut contents = profile.values.clone();
        for (point, row) in contents.chunks_mut(width).enumerate() {
            row[profile.species] = self.points.enthalpy(point);
        }
        let mut inner = apply(&UPWIND, &contents, width, count);
        // The last face has no room for an upwind stencil.
        for face in if order == Order::High { count - 1..count } else { 0..count } {
            let weight = downstream_weight(profile, &self.faces, face);
            for index in face * width..(face + 1) * width {
                inner[index] = contents[index] + weight * (contents[index + width] - contents[index]);
            }
        }
        [&fresh, &inner, &contents[count * width..]].concat()
    }

    fn diffused(&self, gas: &Gas<'_>, width: usize, order: Order) -> Vec<f64> {
        let thermo = &self.faces.thermo;
        let mut fluxes = self.slopes.clone();
        for (face, fluxes) in fluxes.chunks_mut(width).enumerate() {
            match (order, &gas.premixed.diffusion) {
                (Order::High, Diffusion::Multicomponent) => gas.diffuse_multicomponent(thermo, face, fluxes),
                _ => gas.diffuse(&self.faces, face, thermo.of(&thermo.moles, face), fluxes),
            }
        }
        fluxes
    }

    /// The mass flux and the anchor's temperature already have their values, so their equations hold.
    fn add_sources(&mut self, gas: &mut Gas<'_>, profile: &Profile) {
        let species = profile.species;
        let points = &self.points;
        let rates = gas.rates(points);
        for (point, residual) in self.residual.chunks_mut(profile.width()).enumerate() {
            let volume = self.volumes[point];
            for ((residual, rate), weight) in
                residual.iter_mut().zip(points.of(&rates, point)).zip(&gas.weights)
            {
                *residual -= volume * weight * rate;
            }
            let radiated = gas.radiated(points.temperatures[point], points.of(&points.concentrations, point));
            residual[species] = (residual[species] + volume * radiated) / ENTHALPY;
            residual[species + 1] = 0.0;
        }
        if profile.anchor == 0 {
            self.residual[species] = 0.0;
        }
    }
}
