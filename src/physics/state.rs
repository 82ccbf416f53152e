use mech_codegen::GAS_CONSTANT;

use crate::gas::{Gas, solve_temperature};
use crate::simd::{Lanes, Mask, Packed, array, dot, no_lanes, packed, sum, total_count, vectorized};

packed! {
    /// The paper's state, or a flux or a rate of change of it.
    struct Conserved<S, D> {
        momentum: [V; D],
        /// ρe_t.
        energy: V,
        /// Concentrations, in kmol/m³.
        species: [V; S],
    }
}

packed! {
    /// A conserved state with what follows from it.
    struct Node<S, D> {
        state: Conserved<V, S, D>,
        temperature: V,
        pressure: V,
        sound_speed: V,
        density: V,
        /// 1/ρ.
        specific_volume: V,
    }
}

/// The fields of a node that follow from its state.
pub(crate) const DERIVED: usize = 5;

/// Lets one function serve both bare states and nodes.
macro_rules! holds_a_state {
    ($holder:ident, |$own:ident| $state:expr) => {
        impl<V, const S: usize, const D: usize> AsRef<Conserved<V, S, D>> for $holder<V, S, D> {
            #[inline(always)]
            fn as_ref(&$own) -> &Conserved<V, S, D> {
                &$state
            }
        }

        impl<V, const S: usize, const D: usize> AsMut<Conserved<V, S, D>> for $holder<V, S, D> {
            #[inline(always)]
            fn as_mut(&mut $own) -> &mut Conserved<V, S, D> {
                &mut $state
            }
        }
    };
}

holds_a_state!(Conserved, |self| *self);
holds_a_state!(Node, |self| self.state);

impl<V: Lanes, const S: usize, const D: usize> Conserved<V, S, D> {
    /// ρu, given 1/ρ.
    #[inline(always)]
    pub fn internal_energy(&self, specific_volume: V) -> V {
        (dot(&self.momentum, &self.momentum) * -0.5).mul_add(specific_volume, self.energy)
    }
}

impl<V: Lanes, const S: usize, const D: usize> Node<V, S, D> {
    #[inline(always)]
    pub fn derived(&mut self) -> &mut [V; DERIVED] {
        self.fields_mut().last_chunk_mut().expect("they come last")
    }

    #[inline(always)]
    pub fn velocity(&self) -> [V; D] {
        array!(k in D => self.state.momentum[k] * self.specific_volume)
    }

    #[inline(always)]
    pub fn update_density(&mut self, molar_masses: &[V; S]) {
        self.density = dot(&self.state.species, molar_masses);
        self.specific_volume = self.density.recip();
    }

    /// ρ cv = p/((γ − 1) T), with γ = ρc²/p.
    #[inline(always)]
    pub fn heat_capacity(&self) -> V {
        let stiffness = (self.density * self.sound_speed).mul_add(self.sound_speed, -self.pressure);
        self.pressure * self.pressure / (stiffness * self.temperature)
    }

    /// Multiplies the density by `factor` at constant velocity, composition and energy per mass.
    #[inline(always)]
    pub fn compress(&mut self, factor: V) {
        self.state.scale(factor);
        self.density *= factor;
        self.specific_volume = self.specific_volume / factor;
    }

    /// Keeps the internal energy.
    #[inline(always)]
    pub fn set_velocity(&mut self, velocity: &[V; D]) {
        let earlier = self.velocity();
        self.state.energy += self.density * (dot(velocity, velocity) - dot(&earlier, &earlier)) * 0.5;
        self.state.momentum = array!(k in D => self.density * velocity[k]);
    }

    /// False for NaN too.
    #[inline(always)]
    pub fn is_physical(&self) -> V::Mask {
        self.density.above(0.0) & self.pressure.above(0.0) & self.sound_speed.below(f64::MAX)
    }
}

/// Completes nodes from their conserved states, starting from the temperatures that they hold.
/// Returns the extra Newton iterations, or `None` if some state is not physical.
pub(crate) type Closure<V, const S: usize, const D: usize> = fn(&mut [Node<V, S, D>]) -> Option<u64>;

/// The [`Closure`] of the total-energy formulation.
pub(crate) fn close<V: Lanes, G: Gas<S>, const S: usize, const D: usize>(
    nodes: &mut [Node<V, S, D>],
) -> Option<u64> {
    vectorized!(V, {
        let molar_masses = array!(i in S => V::splat(G::WEIGHTS[i]));
        // Three loops, because the processor overlaps more of the short iterations of each.
        // Between them, `pressure` holds ρu/R and `sound_speed` holds R/(ρ cv).
        for node in nodes.iter_mut() {
            node.update_density(&molar_masses);
            node.pressure = node.state.internal_energy(node.specific_volume) * GAS_CONSTANT.recip();
        }
        let mut iterations = V::zero();
        let mut unphysical = no_lanes::<V>();
        for node in nodes.iter_mut() {
            let solved = solve_temperature::<V, G, S>(node.pressure, &node.state.species, node.temperature);
            node.temperature = solved.temperature;
            node.sound_speed = solved.inverse_capacity;
            iterations += solved.extra_iterations;
        }
        for node in nodes {
            let total = sum(&node.state.species);
            node.pressure = total * GAS_CONSTANT * node.temperature;
            let gamma = total.mul_add(node.sound_speed, V::splat(1.0));
            node.sound_speed = (gamma * node.specific_volume * node.pressure).sqrt();
            unphysical = unphysical | !node.is_physical();
        }
        (!unphysical.any()).then_some(total_count(iterations))
    })
}
