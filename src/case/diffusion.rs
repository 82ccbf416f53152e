//! The law of diffusion, as a case or a command line gives it.

use ignidg_input::{Node, Result};
use mech_codegen::Mechanism;

use super::fields::Fields;
use crate::physics::species_flux::Diffusion;
use crate::table::find_species;

/// A name, or `{lewis: {SPECIES: NUMBER, ...}}`.
pub(crate) fn read_diffusion(node: &Node, mechanism: &Mechanism) -> Result<Diffusion> {
    let mut numbers = vec![1.0; mechanism.species().len()];
    if !node.is_map() {
        let laws = [
            ("mixture-averaged", &Diffusion::MixtureAveraged),
            ("paper", &Diffusion::Paper),
            ("unity-lewis", &Diffusion::Lewis(numbers)),
            ("multicomponent", &Diffusion::Multicomponent),
        ];
        return node.choice(&laws).cloned();
    }
    let mut named = Vec::new();
    for (name, number) in Fields::of(node, &["lewis"])?.require("lewis")?.entries()? {
        let species = find_species(mechanism, name.text()?, &name.place)?;
        if named.contains(&species) {
            return Err(name.error(format!("the species `{}` appears twice", name.text()?)));
        }
        named.push(species);
        numbers[species] = number.number()?;
        if !(0.01..=100.0).contains(&numbers[species]) {
            return Err(number.error("a Lewis number must lie between 0.01 and 100"));
        }
    }
    Ok(Diffusion::Lewis(numbers))
}
