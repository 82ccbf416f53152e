//! Generates mixture-averaged transport: unrolled for few species, as loops over tables for many.

use proc_macro2::TokenStream;
use quote::quote;

use super::graph::{Expr, Graph};
use super::outlined;
use super::printer::{Block, index, number};
use crate::formulas::mixing::{MixingTables, MixingWork, SpeciesFits};
use crate::formulas::number::Arithmetic;
use crate::model::Mechanism;
use crate::transport::TransportFits;

/// The code for pairs grows quadratically, and past this size outgrows the instruction cache.
const MOST_UNROLLED_SPECIES: usize = 16;

/// The items of `impl Gas` for transport.
pub(super) fn items(mechanism: &Mechanism) -> TokenStream {
    let species = mechanism.species.len();
    let body = match TransportFits::new(mechanism) {
        Some(fits) if species <= MOST_UNROLLED_SPECIES => unrolled(&fits.tables()),
        Some(fits) => rolled(&fits.tables()),
        None => quote!({ [V::splat(f64::NAN); 2] }),
    };
    let count = index(species);
    let body = outlined(&body);
    quote! {
        #[inline(always)]
        fn transport<V: Lanes>(t: V, c: &[V; #count], rho_d: &mut [V; #count]) -> [V; 2] #body
    }
}

fn unrolled(tables: &MixingTables<'_>) -> TokenStream {
    let graph = Graph::default();
    let mut block = Block::default();
    let count = tables.species.len();
    let c: Vec<Expr<'_>> = (0..count).map(|i| graph.element("c", i)).collect();
    let mut work = vec![MixingWork::zeroed(); count];
    let mut rho_d = vec![Expr::splat(0.0); count];
    let [viscosity, conductivity] =
        tables.evaluate(graph.variable("t"), graph.variable("ln_t"), &c, &mut work, &mut rho_d);
    block.output(quote!(let viscosity =), viscosity);
    block.output(quote!(let conductivity =), conductivity);
    for (i, value) in rho_d.into_iter().enumerate() {
        let i = index(i);
        block.output(quote!(rho_d[#i] =), value);
    }
    let statements = block.print(&graph).statements;
    quote!({ let ln_t = t.ln(); #statements [viscosity, conductivity] })
}

fn rolled(tables: &MixingTables<'_>) -> TokenStream {
    let array = |values: &[f64]| {
        let values = values.iter().map(|&value| number(value));
        quote!([#(#values),*])
    };
    let species = tables.species.iter().map(|SpeciesFits { viscosity, conductivity, weight, quarter_weight }| {
        let viscosity = array(viscosity);
        let conductivity = array(conductivity);
        let weight = number(*weight);
        let quarter_weight = number(*quarter_weight);
        quote!(SpeciesFits { viscosity: #viscosity, conductivity: #conductivity, weight: #weight, quarter_weight: #quarter_weight })
    });
    let resistances = tables.resistances.iter().map(|fit| array(fit));
    let centre = number(tables.ln_t_centre);
    let range = array(&tables.x_range);
    let factors = array(tables.wilke_factors);
    let count = index(tables.species.len());
    let inverted = tables.inverted;
    quote!({
        static TABLES: MixingTables<'static> = MixingTables {
            ln_t_centre: #centre,
            x_range: #range,
            species: &[#(#species),*],
            resistances: &[#(#resistances),*],
            inverted: #inverted,
            wilke_factors: &#factors,
        };
        TABLES.evaluate(t, t.ln(), c, &mut [MixingWork::zeroed(); #count], rho_d)
    })
}
