//! Generates the thermodynamic functions. Species with the same switch temperatures share their
//! branches, and a range that no lane is in costs only a comparison.

use proc_macro2::TokenStream;
use quote::quote;

use super::graph::{Expr, Graph};
use super::printer::{Block, Code, comment, index, number};
use crate::formulas::number::{Arithmetic, Temperature, weighted_sum};
use crate::formulas::thermo::{energy, energy_coefficients, gibbs, heat_capacity};
use crate::model::{Mechanism, Nasa9};

/// Above this many species, the functions of a hot path are compiled apart instead of inlined.
const MOST_INLINED_SPECIES: usize = 24;

struct Group<'a> {
    switches: &'a [f64],
    members: Vec<usize>,
}

/// The outputs of one range: positions in the result array, with their values.
type Outputs<'g> = Vec<(usize, Expr<'g>)>;

pub(super) fn temperature(graph: &Graph) -> Temperature<Expr<'_>> {
    Temperature {
        value: graph.variable("t"),
        inverse: graph.variable("inverse_t"),
        ln: graph.variable("ln_t"),
    }
}

/// Statements that define the functions of `t` which `code` reads.
pub(super) fn temperature_functions(code: &Code) -> TokenStream {
    let inverse = code.inputs.contains("inverse_t").then(|| quote!(let inverse_t = t.recip();));
    let ln = code.inputs.contains("ln_t").then(|| quote!(let ln_t = t.ln();));
    quote!(#inverse #ln)
}

fn groups(mechanism: &Mechanism) -> Vec<Group<'_>> {
    let mut groups: Vec<Group<'_>> = Vec::new();
    for (i, species) in mechanism.species.iter().enumerate() {
        match groups.iter_mut().find(|group| group.switches == species.thermo.switches) {
            Some(group) => group.members.push(i),
            None => groups.push(Group { switches: &species.thermo.switches, members: vec![i] }),
        }
    }
    groups
}

/// Code that adds to `out`, for each group, the outputs of the range that each lane is in.
fn piecewise(
    mechanism: &Mechanism,
    outputs: impl for<'g> Fn(&'g Graph, &[usize], usize) -> Outputs<'g>,
) -> Code {
    let mut all = Code::default();
    for Group { switches, members } in groups(mechanism) {
        let names: Vec<&str> = members.iter().map(|&i| mechanism.species[i].name()).collect();
        for range in 0..=switches.len() {
            let graph = Graph::default();
            let mut block = Block::default();
            let above =
                switches[..range].last().map(|&lower| number(lower)).map(|lower| quote!(t.above(#lower)));
            let not_above =
                switches.get(range).map(|&upper| number(upper)).map(|upper| quote!(!t.above(#upper)));
            let conditions: Vec<TokenStream> = above.into_iter().chain(not_above).collect();
            let outputs = outputs(&graph, &members, range);
            if outputs.is_empty() {
                continue;
            }
            for (position, value) in outputs {
                let position = index(position);
                let keep = if conditions.is_empty() { value } else { graph.masked(value) };
                block.output(quote!(out[#position] +=), keep);
            }
            let Code { statements, inputs } = block.print(&graph);
            let about = (range == 0).then(|| comment(&names.join(", ")));
            all.inputs.extend(inputs);
            all.statements.extend(match conditions.is_empty() {
                true => quote!(#about { #statements }),
                false => quote!(#about let inside = #(#conditions)&*; if inside.any() { #statements }),
            });
        }
    }
    all
}

/// Code that computes `formula` for each of `species`, which are in order.
fn per_species(
    mechanism: &Mechanism,
    species: &[usize],
    formula: for<'g> fn(&Nasa9, Temperature<Expr<'g>>) -> Expr<'g>,
) -> Code {
    piecewise(mechanism, |graph, members, range| {
        let value = |i: usize| formula(&mechanism.species[i].thermo.fits[range], temperature(graph));
        members.iter().filter_map(|i| Some((species.binary_search(i).ok()?, value(*i)))).collect()
    })
}

/// The body of a function of `t` that returns what `code` adds up.
fn body(code: Code, length: TokenStream, inlined: bool) -> TokenStream {
    let functions = temperature_functions(&code);
    let statements = code.statements;
    let body = quote!({ #functions let mut out = [V::splat(-0.0); #length]; #statements out });
    if inlined { body } else { super::outlined(&body) }
}

/// A function for the g/RT of `species`, which are in order. Nothing if there are none.
pub(super) fn gibbs_energies(mechanism: &Mechanism, species: &[usize]) -> TokenStream {
    if species.is_empty() {
        return TokenStream::new();
    }
    let code = per_species(mechanism, species, |fit, t| gibbs(fit, t));
    let count = index(species.len());
    let about = comment("g/RT at 1 kmol/m³, of the species that reversible reactions make or use.");
    let body = body(code, quote!(BALANCED_SPECIES), species.len() <= MOST_INLINED_SPECIES);
    quote! {
        const BALANCED_SPECIES: usize = #count;
        #about
        #[inline(always)]
        fn gibbs_energies<V: Lanes>(t: V) -> [V; BALANCED_SPECIES] #body
    }
}

/// The items of `impl Gas` for thermodynamics.
pub(super) fn items(mechanism: &Mechanism) -> TokenStream {
    let count = index(mechanism.species.len());
    let coefficient =
        |i: usize, range: usize, k: usize| energy_coefficients(&mechanism.species[i].thermo.fits[range])[k];
    let curve = piecewise(mechanism, |graph, members, range| {
        let sum = |k| {
            let terms: Vec<(usize, f64)> = members.iter().map(|&i| (i, coefficient(i, range, k))).collect();
            (k, weighted_sum(&terms, |i| graph.element("c", i)))
        };
        (0..8).map(sum).filter(|(_, sum)| sum.operand() != Expr::splat(0.0).operand()).collect()
    });
    let inlined = mechanism.species.len() <= MOST_INLINED_SPECIES;
    let curve = body(curve, quote!(8), inlined);
    let all: Vec<usize> = (0..mechanism.species.len()).collect();
    let energies = body(per_species(mechanism, &all, |fit, t| energy(fit, t)), quote!(#count), inlined);
    let capacities =
        body(per_species(mechanism, &all, |fit, t| heat_capacity(fit, t)), quote!(#count), false);

    let mut switches: Vec<f64> =
        mechanism.species.iter().flat_map(|s| s.thermo.switches.iter().copied()).collect();
    switches.sort_by(f64::total_cmp);
    switches.dedup();
    let switches = switches.into_iter().map(number);
    let fits = || mechanism.species.iter().flat_map(|species| &species.thermo.fits);
    let terms =
        index((2..8).rfind(|&k| fits().any(|fit| energy_coefficients(fit)[k] != 0.0)).map_or(2, |k| k + 1));
    quote! {
        const SWITCHES: &'static [f64] = &[#(#switches),*];
        const ENERGY_TERMS: usize = #terms;
        #[inline(always)]
        fn energy_curve<V: Lanes>(t: V, c: &[V; #count]) -> [V; 8] #curve
        #[inline(always)]
        fn energies<V: Lanes>(t: V) -> [V; #count] #energies
        #[inline(always)]
        fn heat_capacities<V: Lanes>(t: V) -> [V; #count] #capacities
    }
}
