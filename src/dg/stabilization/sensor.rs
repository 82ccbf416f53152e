//! Finds shocks and contacts by the relative jumps across a cell's faces. Those are O(h^(p+1)) in smooth
//! flow and O(1) at a discontinuity, at every degree and on any cell shape.

use crate::physics::state::Node;
use crate::simd::{Extremes, Lanes, Mask, dot, no_lanes};

/// The jumps in pressure between which a cell learns that it holds a shock. Sound in smooth flow is left
/// alone, since the dissipation causes jumps of its own and would lock in.
const SHOCK_DETECTION: [f64; 2] = [0.02, 0.05];
/// In a shock T varies by less than p. Where it varies by twice as much and this part more, heat has made the sound.
const HEATED: f64 = 0.2;
/// A cell forgets a shock in the time that sound takes to cross it this many times.
const MEMORY: f64 = 40.0;
/// After a shock, the jumps in pressure or Mach number between which a cell turns from DG to subcells.
const SHOCK: [f64; 2] = [0.002, 0.03];
/// The same for damping sound alone, which quiets the ripples that a shock sheds as it crosses cells.
const RIPPLE: [f64; 2] = [0.0003, 0.005];
/// After a shock, the Mach numbers between which upwinding takes over from conduction in damping entropy.
const AT_REST: [f64; 2] = [0.05, 0.2];
/// Anywhere, the jumps in temperature or density between which a cell turns to subcells.
const CONTACT: [f64; 2] = [0.005, 0.1];
/// The cell Reynolds numbers between which a contact stops being resolved by real diffusion, as a flame is.
const UNRESOLVED: [f64; 2] = [10.0, 20.0];

/// How much of each kind of dissipation a cell gets, from 0 to 1. `subcells` and `damping` add up to at most 1.
#[derive(Clone, Copy)]
pub(in crate::dg) struct Dissipation<V: Lanes> {
    /// The finite-volume scheme on the subcells.
    pub subcells: V,
    /// That scheme's damping of sound, added to DG.
    pub damping: V,
    /// The HLL flux in place of HLLC, and conduction of heat. They smooth the entropy that a shock makes, and
    /// the shear that would let its front grow spikes, the carbuncle.
    pub shock: V,
    /// Conduction of heat in gas that a shock has left at rest.
    pub post_shock: V,
    /// From 1 at a shock down to 0 well after it. This and `is_heated` carry over from stage to stage.
    pub shock_memory: V,
    /// Whether heat has made that shock, as where a flame starts, which smoothing the entropy would harm.
    pub is_heated: V::Mask,
}

/// The largest jumps so far on a cell's faces.
pub(in crate::dg) struct Jumps<V> {
    /// In p, or in the dynamic pressure of a collision. In slow flow both are of order M², unlike `acoustic`.
    pressure: V,
    /// In p or in ρc v.
    acoustic: V,
    thermal: V,
    contact: V,
}

/// From 0 at `from` up to 1 at `to`.
#[inline(always)]
pub(super) fn ramp<V: Lanes>(value: V, [from, to]: [f64; 2]) -> V {
    ((value - from) * (to - from).recip()).at_least(0.0).at_most(1.0)
}

impl<V: Lanes> Dissipation<V> {
    #[inline(always)]
    pub fn none() -> Self {
        let zero = V::zero();
        Self {
            subcells: zero,
            damping: zero,
            shock: zero,
            post_shock: zero,
            shock_memory: zero,
            is_heated: no_lanes::<V>(),
        }
    }
}

impl<V: Lanes> Jumps<V> {
    #[inline(always)]
    pub fn none() -> Self {
        Self { pressure: V::zero(), acoustic: V::zero(), thermal: V::zero(), contact: V::zero() }
    }

    /// Takes in one node of a face. `friction` is μ/h there, if the flow is viscous.
    #[inline(always)]
    pub fn include<const S: usize, const D: usize>(
        &mut self,
        a: &Node<V, S, D>,
        b: &Node<V, S, D>,
        normal: &[V; D],
        friction: Option<V>,
    ) {
        let mass_flux = dot(&a.state.momentum, normal);
        let approach =
            (mass_flux * a.specific_volume - dot(&b.state.momentum, normal) * b.specific_volume).abs();
        let impedance = (a.density * a.sound_speed).min(b.density * b.sound_speed);
        let step = (a.pressure - b.pressure).abs();
        let per_pressure = a.pressure.min(b.pressure).recip();
        let collision = a.density.min(b.density) * approach * approach * 0.25;
        self.pressure = self.pressure.max(step.max(collision) * per_pressure);
        self.acoustic = self.acoustic.max(step.max(approach * impedance) * per_pressure);

        let thermal = (a.temperature - b.temperature).abs() / a.temperature.min(b.temperature);
        self.thermal = self.thermal.max(thermal);
        let mut contact =
            thermal.max((a.density - b.density).abs() * a.specific_volume.max(b.specific_volume));
        if let Some(friction) = friction
            && contact.above(CONTACT[0]).any()
        {
            contact *= ramp(mass_flux.abs() / friction, UNRESOLVED);
        }
        self.contact = self.contact.max(contact);
    }

    /// Sets the dissipation of the cell with these `nodes`, of which sound crosses the part `crossings` in this stage.
    #[inline(always)]
    pub fn update<const S: usize, const D: usize>(
        &self,
        nodes: &[Node<V, S, D>],
        crossings: V,
        dissipation: &mut Dissipation<V>,
    ) {
        let raised = ramp(self.pressure, SHOCK_DETECTION);
        let remembered = (dissipation.shock_memory - crossings * MEMORY.recip()).at_least(0.0);
        let shock_memory = raised.max(remembered);
        let was_heated = dissipation.is_heated;
        *dissipation = Dissipation { subcells: ramp(self.contact, CONTACT), ..Dissipation::none() };
        if !shock_memory.above(0.0).any() {
            return;
        }
        let is_renewed = raised.exceeds(remembered);
        let is_heated = (is_renewed & self.is_heated(nodes)) | (!is_renewed & was_heated);
        dissipation.shock_memory = shock_memory;
        dissipation.is_heated = is_heated & shock_memory.above(0.0);
        let gate = (shock_memory * 2.0).at_most(1.0);
        let in_shock = gate * ramp(self.acoustic, SHOCK);
        dissipation.shock = in_shock.only(!is_heated);
        dissipation.subcells = dissipation.subcells.max(in_shock);
        dissipation.damping = (gate * ramp(self.acoustic, RIPPLE) - dissipation.subcells).at_least(0.0);
        dissipation.post_shock = (gate - gate * ramp(highest_mach(nodes), AT_REST)).only(!is_heated);
    }

    #[inline(always)]
    fn is_heated<const S: usize, const D: usize>(&self, nodes: &[Node<V, S, D>]) -> V::Mask {
        let mut temperatures = Extremes::<V>::none();
        let mut pressures = Extremes::<V>::none();
        for node in nodes {
            temperatures.include(node.temperature);
            pressures.include(node.pressure);
        }
        let thermal = self.thermal.max(temperatures.high / temperatures.low - 1.0);
        let mechanical = self.pressure.max(pressures.high / pressures.low - 1.0);
        thermal.exceeds(mechanical * 2.0 + HEATED)
    }
}

#[inline(always)]
fn highest_mach<V: Lanes, const S: usize, const D: usize>(nodes: &[Node<V, S, D>]) -> V {
    let mut squared = V::zero();
    for node in nodes {
        let impedance = node.density * node.sound_speed;
        squared = squared.max(dot(&node.state.momentum, &node.state.momentum) / (impedance * impedance));
    }
    squared.sqrt()
}
