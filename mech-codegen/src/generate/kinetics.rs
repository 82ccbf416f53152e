//! Generates the production rates and their Jacobian, in parts small enough to compile quickly.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::graph::{Expr, Graph};
use super::outlined;
use super::printer::{Block, Code, comment, index, number};
use super::thermo::{temperature, temperature_functions};
use crate::formulas::number::{Arithmetic, Number, weighted_sum};
use crate::formulas::progress::{LARGEST_EXPONENT, Mixture, Variable};
use crate::formulas::rate_laws::{COLDEST_KINETICS, Conditions, HOTTEST_KINETICS};
use crate::formulas::thermo::{Temperature, gibbs};
use crate::model::{Mechanism, Reaction};

/// A part ends once it has this many operations: the compiler's time grows faster than a function's size.
const OPERATIONS_PER_PART: usize = 1200;
const SCALAR_INPUTS: [&str; 4] = ["t", "inverse_t", "ln_t", "total"];

struct Symbols<'a> {
    graph: &'a Graph,
    /// g/RT of each species, at temperatures across the whole range of the kinetics.
    gibbs_samples: &'a [Vec<f64>],
}

impl<'g> Mixture<Expr<'g>> for Symbols<'g> {
    fn concentration(&self, species: usize) -> Expr<'g> {
        self.graph.element("c", species)
    }

    fn energy(&self, species: usize) -> Expr<'g> {
        self.graph.element("u", species)
    }

    fn heat_capacity(&self, species: usize) -> Expr<'g> {
        self.graph.element("cp", species)
    }

    /// A product of per-species exponentials where that cannot overflow, else an exponential of its own.
    fn inverse_equilibrium(&self, reaction: &Reaction) -> Expr<'g> {
        match self.safe_factors(reaction) {
            Some(factors) => factors.into_iter().fold(Expr::splat(1.0), |product, (species, sign)| {
                product * self.graph.element(if sign > 0.0 { "exp_g" } else { "exp_minus_g" }, species)
            }),
            None => {
                weighted_sum(&reaction.net, |i| self.graph.element("g", i)).at_most(LARGEST_EXPONENT).exp()
            }
        }
    }
}

impl Symbols<'_> {
    /// An order of the factors exp(±g) in which every partial product stays in range, if one is found.
    fn safe_factors(&self, reaction: &Reaction) -> Option<Vec<(usize, f64)>> {
        if reaction.net.iter().any(|term| term.1.fract() != 0.0 || term.1.abs() > 3.0) {
            return None;
        }
        let repeated =
            |&(species, nu): &(usize, f64)| std::iter::repeat_n((species, nu.signum()), nu.abs() as usize);
        let mut left: Vec<(usize, f64)> = reaction.net.iter().flat_map(repeated).collect();
        let mut ordered = Vec::new();
        let in_range = |factors: &[(usize, f64)]| {
            self.gibbs_samples.iter().all(|g| weighted_sum(factors, |i| g[i]).abs() < 0.95 * LARGEST_EXPONENT)
        };
        while !left.is_empty() {
            let next = left
                .iter()
                .position(|&factor| in_range(&[factor]) && in_range(&[&ordered[..], &[factor]].concat()))?;
            ordered.push(left.remove(next));
        }
        Some(ordered)
    }
}

/// Sums to store, by their position in the output.
type Sums<'g> = BTreeMap<(usize, Variable), Expr<'g>>;

/// Splits the reactions into functions, each of which adds its terms to `out`.
struct Parts<'a> {
    mechanism: &'a Mechanism,
    name: &'static str,
    /// The position in `out` of each sum that has been written.
    positions: BTreeMap<(usize, Variable), usize>,
    functions: TokenStream,
    calls: Code,
}

impl<'a> Parts<'a> {
    /// `terms` gives the values that a reaction adds, times its coefficients, to each of its species.
    fn new(
        mechanism: &'a Mechanism,
        name: &'static str,
        terms: impl for<'g> Fn(&Reaction, &Conditions<Expr<'g>>, &Symbols<'g>) -> BTreeMap<Variable, Expr<'g>>,
    ) -> Self {
        let calls = Code { statements: TokenStream::new(), inputs: BTreeSet::new() };
        let mut parts =
            Self { mechanism, name, positions: BTreeMap::new(), functions: TokenStream::new(), calls };
        let temperatures = (0..=24)
            .map(|n| COLDEST_KINETICS * (HOTTEST_KINETICS / COLDEST_KINETICS).powf(f64::from(n) / 24.0));
        let sample =
            |t| mechanism.species.iter().map(|s| gibbs(s.thermo.fit_at(t), Temperature::new(t))).collect();
        let gibbs_samples: Vec<Vec<f64>> = temperatures.map(sample).collect();
        let mut next = 0;
        while next < mechanism.reactions.len() {
            let graph = Graph::default();
            let mut block = Block::default();
            let mut sums = Sums::new();
            let first = next;
            let symbols = Symbols { graph: &graph, gibbs_samples: &gibbs_samples };
            let at = Conditions::new(temperature(&graph), graph.variable("total"));
            while let Some(reaction) =
                mechanism.reactions.get(next).filter(|_| graph.size() < OPERATIONS_PER_PART)
            {
                next += 1;
                for (variable, value) in terms(reaction, &at, &symbols) {
                    let label = match variable {
                        _ if name == "rates" => format_ident!("q{next}"),
                        Variable::Species(j) => format_ident!("dq{next}_dc{j}"),
                        Variable::Total => format_ident!("dq{next}_dtotal"),
                        Variable::Temperature => format_ident!("dq{next}_dt"),
                    };
                    block.name(value, label, &reaction.equation);
                    for &(species, nu) in reaction.net.iter().filter(|_| value.known() != Some(0.0)) {
                        let sum = sums.entry((species, variable)).or_insert(Expr::splat(0.0));
                        *sum = *sum + value * nu;
                    }
                }
            }
            parts.add(&graph, block, sums, first + 1..=next);
        }
        parts
    }

    fn add(
        &mut self,
        graph: &Graph,
        mut block: Block,
        sums: Sums<'_>,
        numbers: std::ops::RangeInclusive<usize>,
    ) {
        for (key, sum) in sums {
            let is_new = !self.positions.contains_key(&key);
            let next = self.positions.len();
            let position =
                index(*self.positions.entry(key).or_insert(if self.name == "rates" { key.0 } else { next }));
            block.output(if is_new { quote!(out[#position] =) } else { quote!(out[#position] +=) }, sum);
        }
        let Code { statements, inputs } = block.print(graph);
        let count = index(self.mechanism.species.len());
        let mut parameters = Vec::new();
        let mut arguments = Vec::new();
        for input in &inputs {
            let name = format_ident!("{input}");
            let scalar = SCALAR_INPUTS.contains(input);
            parameters.push(if scalar { quote!(#name: V) } else { quote!(#name: &[V; #count]) });
            arguments.push(if scalar { quote!(#name) } else { quote!(&#name) });
        }
        let function = format_ident!("{}_{}_to_{}", self.name, numbers.start(), numbers.end());
        let length = if self.name == "rates" { quote!(#count) } else { quote!(JACOBIAN_ENTRIES) };
        let body = outlined(&quote!({ #statements }));
        // A module for each part lets the compiler work on several at once.
        self.functions.extend(quote! {
            mod #function {
                use super::*;
                #[inline(always)]
                pub fn add<V: Lanes>(#(#parameters,)* out: &mut [V; #length]) #body
            }
        });
        self.calls.statements.extend(quote!(#function::add(#(#arguments,)* out);));
        self.calls.inputs.extend(inputs);
    }

    /// Computes what the parts share, then calls them.
    fn body(&self, ending: TokenStream) -> TokenStream {
        let needs = |names: &[&str]| names.iter().any(|name| self.calls.inputs.contains(name));
        let coldest = number(COLDEST_KINETICS);
        let shared = [
            (needs(&["total"]), quote!(let total = sum(&c);)),
            (needs(&["u"]), quote!(let u = Self::energies(t);)),
            (needs(&["cp"]), quote!(let cp = Self::heat_capacities(t);)),
            (needs(&["g", "exp_g", "exp_minus_g"]), quote!(let g = Self::gibbs_energies(t);)),
            (needs(&["exp_g", "exp_minus_g"]), quote!(let mut exp_g = g; exp_each(&mut exp_g);)),
            (needs(&["exp_minus_g"]), quote!(let exp_minus_g = reciprocals(&exp_g);)),
        ];
        let shared = shared.into_iter().filter(|entry| entry.0).map(|entry| entry.1);
        let functions = temperature_functions(&self.calls);
        let calls = &self.calls.statements;
        outlined(&quote!({
            let t = t.at_least(#coldest);
            let c = nonnegative(c);
            #functions #(#shared)* #calls #ending
        }))
    }
}

/// The items of `impl Gas` for kinetics, and the free items that they use.
pub(super) fn items(mechanism: &Mechanism) -> (TokenStream, TokenStream) {
    let rates = Parts::new(mechanism, "rates", |reaction, at, gas| {
        [(Variable::Total, reaction.progress(at, gas))].into()
    });
    let jacobian = Parts::new(mechanism, "jacobian", |reaction, at, gas| {
        let mut slopes = BTreeMap::new();
        reaction.progress_slopes(at, gas, |variable, slope| {
            let sum = slopes.entry(variable).or_insert(Expr::splat(0.0));
            *sum = *sum + slope;
        });
        slopes
    });
    let species = mechanism.species.len();
    let inert = (0..species).filter(|&i| !rates.positions.contains_key(&(i, Variable::Total))).map(index);
    let rates_body = rates.body(quote!(#(out[#inert] = V::splat(0.0);)*));
    let jacobian_body = jacobian.body(quote!());

    let mut pattern: Vec<_> = jacobian.positions.iter().collect();
    pattern.sort_by_key(|entry| entry.1);
    let count = index(species);
    let entries = index(pattern.len());
    let pattern = pattern.into_iter().map(|(&(row, variable), _)| {
        let column = match variable {
            Variable::Species(j) => j,
            Variable::Total => species,
            Variable::Temperature => species + 1,
        };
        let row = index(row);
        let column = index(column);
        quote!((#row, #column))
    });
    let methods = quote! {
        const JACOBIAN_PATTERN: &'static [(u16, u16)] = &[#(#pattern),*];
        #[inline(always)]
        fn rates<V: Lanes>(t: V, c: &[V; #count], out: &mut [V; #count]) #rates_body
        #[inline(always)]
        fn jacobian<V: Lanes>(t: V, c: &[V; #count], out: &mut [V]) {
            let out: &mut [V; JACOBIAN_ENTRIES] = out.try_into().expect("one value for each entry of the pattern");
            #jacobian_body
        }
    };
    let about = comment("The length of the Jacobian's pattern.");
    let rates = rates.functions;
    let jacobian = jacobian.functions;
    (methods, quote!(#about const JACOBIAN_ENTRIES: usize = #entries; #rates #jacobian))
}
