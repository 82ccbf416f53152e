//! Generates mixture-averaged transport: unrolled for few species, as loops over tables for many.

use proc_macro2::TokenStream;
use quote::quote;

use super::graph::{Expr, Graph};
use super::outlined;
use super::printer::{Block, array, index, number};
use crate::formulas::mixing::{MixingTables, SORET_TERMS, SpeciesFits};
use crate::formulas::number::Arithmetic;
use crate::formulas::pair_sums::{MassKernel, MixingWork};
use crate::model::Mechanism;
use crate::transport::{ThermalFits, TransportFits};

/// The code for pairs grows quadratically, and past this size outgrows the instruction cache.
const MOST_UNROLLED_SPECIES: usize = 16;

/// The items of `impl Gas` for transport, and the tables that they read.
pub(super) fn items(mechanism: &Mechanism) -> (TokenStream, TokenStream) {
    let species = mechanism.species.len();
    let count = index(species);
    let work = quote!(&mut [MixingWork::zeroed(); #count]);
    let mut transport = quote!({ [V::splat(f64::NAN); 2] });
    let mut soret = quote!({ *factors = [V::splat(f64::NAN); #count]; });
    let mut statics = TokenStream::new();
    if let Some(fits) = TransportFits::new(mechanism) {
        let tables = fits.tables();
        transport = match species {
            ..=MOST_UNROLLED_SPECIES => unrolled(&tables),
            _ => quote!({ TABLES.evaluate(t, t.ln(), c, #work, rho_d) }),
        };
        soret = quote!({ TABLES.soret_factors(SORET_PAIRS, t.ln(), c, #work, factors) });
        statics = static_tables(&tables, &ThermalFits::new(mechanism, &tables));
    }
    let transport = outlined(&transport);
    let soret = outlined(&soret);
    let items = quote! {
        #[inline(always)]
        fn transport<V: Lanes>(t: V, c: &[V; #count], rho_d: &mut [V; #count]) -> [V; 2] #transport

        #[inline(always)]
        fn soret_factors<V: Lanes>(t: V, c: &[V; #count], factors: &mut [V; #count]) #soret
    };
    (items, statics)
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

fn static_tables(tables: &MixingTables<'_>, thermal: &ThermalFits) -> TokenStream {
    let species = tables.species.iter().map(|SpeciesFits { viscosity, conductivity, weight, quarter_weight }| {
        let viscosity = array(viscosity);
        let conductivity = array(conductivity);
        let weight = number(*weight);
        let quarter_weight = number(*quarter_weight);
        quote!(SpeciesFits { viscosity: #viscosity, conductivity: #conductivity, weight: #weight, quarter_weight: #quarter_weight })
    });
    let diffusivities = tables.diffusivities.iter().map(|fit| array(fit));
    let resistances = array(tables.resistances);
    let centre = number(tables.ln_t_centre);
    let range = array(&tables.x_range);
    let mass_kernel = match tables.mass_kernel {
        MassKernel::Pairs(pairs) => {
            let pairs = array(pairs);
            quote!(MassKernel::Pairs(&#pairs))
        }
        MassKernel::Factors(factors) => {
            let factors = factors.iter().map(|ranks| array(ranks));
            quote!(MassKernel::Factors(&[#(#factors),*]))
        }
    };
    let soret = thermal.soret.iter().map(|fit| array(fit));
    let soret_terms = index(SORET_TERMS);

    quote! {
        static TABLES: MixingTables<'static> = MixingTables {
            ln_t_centre: #centre,
            x_range: #range,
            species: &[#(#species),*],
            diffusivities: &[#(#diffusivities),*],
            resistances: &#resistances,
            mass_kernel: #mass_kernel,
        };
        static SORET_PAIRS: &[[f64; #soret_terms]] = &[#(#soret),*];
    }
}
