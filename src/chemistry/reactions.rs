//! What the reactors of all threads share.

use std::sync::{Arc, OnceLock};

use mech_codegen::Mechanism;

use super::{InertGas, Reactor, Sparsity, Tolerances};
use crate::gas::GasKernels;
use crate::simd::Lanes;

pub(crate) struct Reactions<V: Lanes, const S: usize> {
    gas: GasKernels<V, S>,
    tolerances: Tolerances,
    sparsity: Arc<Sparsity>,
    /// The atoms of each element in each species, if concentrations are to be kept non-negative.
    atoms: Option<Vec<Vec<f64>>>,
    pub inert: OnceLock<InertGas<V, S>>,
}

impl<V: Lanes, const S: usize> Reactions<V, S> {
    pub fn new(
        mechanism: &Mechanism,
        gas: GasKernels<V, S>,
        tolerances: Tolerances,
        keeps_positive: bool,
    ) -> Self {
        let atoms_of = |element| mechanism.species().iter().map(|species| species.atoms()[element]).collect();
        Self {
            gas,
            tolerances,
            sparsity: Arc::new(Sparsity::new(S, gas.jacobian_pattern)),
            atoms: keeps_positive.then(|| (0..mechanism.elements().len()).map(atoms_of).collect()),
            inert: OnceLock::new(),
        }
    }

    /// Makes one thread's integrator.
    pub fn reactor(&self) -> Reactor<V, S> {
        Reactor::new(self.gas, self.tolerances, self.sparsity.clone(), self.atoms.as_deref())
    }

    /// Learns which cold mixtures need no rates, from the highest concentration of each species at the start.
    pub fn find_inert_gas(&self, abundances: &[f64; S]) {
        self.inert.get_or_init(|| InertGas::new(&self.gas, abundances));
    }
}
