//! Finds shocks and contacts by the relative jumps across a cell's faces. Those are O(h^(p+1)) in smooth
//! flow and O(1) at a discontinuity, at every degree and on any cell shape.

use crate::physics::state::Node;
use crate::simd::{Lanes, Mask, array, dot};

/// The jumps between which a cell learns that it holds a discontinuity. Sound in smooth flow is left
/// alone, since the remedies cause jumps of their own and would lock in.
const ALARM: [f64; 2] = [0.02, 0.05];
/// A cell forgets an alarm in the time that sound takes to cross it this many times.
const MEMORY: f64 = 40.0;
/// After an alarm, the jumps in pressure or Mach number between which a cell turns from DG to subcells.
const SHOCK: [f64; 2] = [0.002, 0.03];
/// The same for damping sound alone, which quiets the ripples that a shock sheds as it crosses cells.
const RIPPLE: [f64; 2] = [0.0003, 0.005];
/// Anywhere, the jumps in temperature or density between which a cell turns to subcells.
const CONTACT: [f64; 2] = [0.005, 0.1];
/// The jumps along other axes between which the fluxes along a shock turn from HLLC to HLL. Undamped
/// shear there would let the front grow spikes, the carbuncle.
const STRONG_SHOCK: [f64; 2] = [0.05, 0.2];
/// The cell Reynolds numbers between which a contact stops being resolved by real diffusion, as a flame is.
const UNRESOLVED: [f64; 2] = [10.0, 20.0];

/// How much of each remedy a cell gets. `subcells` and `damping` add up to at most 1.
#[derive(Clone, Copy)]
pub(in crate::dg) struct Blend<V, const D: usize> {
    /// The weight of the finite-volume scheme on the subcells.
    pub subcells: V,
    /// The weight of that scheme's damping of sound, added to DG.
    pub damping: V,
    /// For each axis, the weight of the HLL flux.
    pub hll: [V; D],
    /// From 1 at a shock down to 0 well after it. This alone carries over from stage to stage.
    pub alarm: V,
}

/// The largest jumps so far on a cell's faces.
pub(in crate::dg) struct Jumps<V, const D: usize> {
    /// For the faces of each axis.
    acoustic: [V; D],
    contact: V,
}

#[inline(always)]
fn ramp<V: Lanes>(value: V, [from, to]: [f64; 2]) -> V {
    ((value - from) * (to - from).recip()).at_least(0.0).at_most(1.0)
}

impl<V: Lanes, const D: usize> Blend<V, D> {
    #[inline(always)]
    pub fn none() -> Self {
        Self { subcells: V::zero(), damping: V::zero(), hll: [V::zero(); D], alarm: V::zero() }
    }
}

impl<V: Lanes, const D: usize> Jumps<V, D> {
    #[inline(always)]
    pub fn none() -> Self {
        Self { acoustic: [V::zero(); D], contact: V::zero() }
    }

    /// Takes in one node of a face. `friction` is μ/h there, if the flow is viscous.
    #[inline(always)]
    pub fn include<const S: usize>(
        &mut self,
        axis: usize,
        a: &Node<V, S, D>,
        b: &Node<V, S, D>,
        normal: &[V; D],
        friction: Option<V>,
    ) {
        let mass_flux = dot(&a.state.momentum, normal);
        let approach = mass_flux * a.volume - dot(&b.state.momentum, normal) * b.volume;
        let impedance = (a.density * a.sound_speed).min(b.density * b.sound_speed);
        let acoustic =
            (a.pressure - b.pressure).abs().max(approach.abs() * impedance) / a.pressure.min(b.pressure);
        let thermal = (a.temperature - b.temperature).abs() / a.temperature.min(b.temperature);
        let mut contact = thermal.max((a.density - b.density).abs() * a.volume.max(b.volume));
        if let Some(friction) = friction
            && contact.above(CONTACT[0]).any()
        {
            contact *= ramp(mass_flux.abs() / friction, UNRESOLVED);
        }
        self.acoustic[axis] = self.acoustic[axis].max(acoustic);
        self.contact = self.contact.max(contact);
    }

    /// `crossings` is the part of the cell that sound crosses in this stage.
    #[inline(always)]
    pub fn update(&self, blend: &mut Blend<V, D>, crossings: V) {
        let across = array!(axis in D => if D == 1 { V::zero() } else { self.acoustic[(axis + 1) % D].max(self.acoustic[(axis + D - 1) % D]) });
        let acoustic = self.acoustic[0].max(across[0]);
        blend.hll = array!(axis in D => ramp(across[axis], STRONG_SHOCK));
        blend.alarm = ramp(acoustic.max(self.contact), ALARM).max(blend.alarm - crossings * MEMORY.recip());
        let gate = (blend.alarm * 2.0).at_most(1.0);
        blend.subcells = (gate * ramp(acoustic, SHOCK)).max(ramp(self.contact, CONTACT));
        blend.damping = (gate * ramp(acoustic, RIPPLE) - blend.subcells).at_least(0.0);
    }
}
