//! Generates the production rates and their Jacobian, in parts small enough to compile quickly.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::LOG2_E;

use ignidg_input::constants::MAX_TEMPERATURE;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::graph::{Expr, Graph};
use super::outlined;
use super::printer::{Block, Code, array, comment, index, number};
use super::thermo::{gibbs_energies, temperature, temperature_functions};
use crate::formulas::number::{Arithmetic, Number, Temperature, weighted_sum};
use crate::formulas::progress::{LARGEST_EXPONENT, SpeciesProperties, Variable};
use crate::formulas::rate_laws::{COLDEST_KINETICS, Conditions, HOTTEST_KINETICS};
use crate::formulas::thermo::gibbs;
use crate::model::{Arrhenius, Mechanism, Rate, Reaction};

/// A part ends once it has this many operations: the compiler's time grows faster than a function's size.
const OPERATIONS_PER_PART: usize = 700;
const SCALAR_INPUTS: [&str; 4] = ["t", "inverse_t", "ln_t", "total"];
const GIBBS_INPUTS: [&str; 4] = ["g", "exp_g", "exp_minus_g", "c_exp_g"];

/// What the equilibrium constants of a mechanism need.
struct Equilibria {
    /// The species that reversible reactions make or use, in order. The arrays of Gibbs energies hold only those.
    species: Vec<usize>,
    /// g/RT of each species, at temperatures across the whole range of the kinetics.
    gibbs_samples: Vec<Vec<f64>>,
}

impl Equilibria {
    fn new(mechanism: &Mechanism) -> Self {
        let reversible = mechanism.reactions.iter().filter(|reaction| reaction.reverse_orders.is_some());
        let species: BTreeSet<usize> =
            reversible.flat_map(|reaction| &reaction.net).map(|term| term.0).collect();
        let temperature =
            |n| COLDEST_KINETICS * (HOTTEST_KINETICS / COLDEST_KINETICS).powf(f64::from(n) / 24.0);
        let sample =
            |t| mechanism.species.iter().map(|s| gibbs(s.thermo.fit_at(t), Temperature::new(t))).collect();
        let gibbs_samples = (0..=24).map(temperature).map(sample).collect();
        Self { species: species.into_iter().collect(), gibbs_samples }
    }
}

/// The species' properties as inputs of generated code.
struct Symbols<'a> {
    graph: &'a Graph,
    equilibria: &'a Equilibria,
}

impl<'g> SpeciesProperties<Expr<'g>> for Symbols<'g> {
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
            Some(factors) => self.product(factors, "exp_g"),
            None => weighted_sum(&reaction.net, |i| self.of_gibbs("g", i)).at_most(LARGEST_EXPONENT).exp(),
        }
    }

    fn reverse_action(&self, reaction: &Reaction, orders: &[(usize, f64)]) -> Option<Expr<'g>> {
        let are_the_products = reaction.net.iter().filter(|term| term.1 > 0.0).eq(orders);
        Some(self.product(self.safe_factors(reaction).filter(|_| are_the_products)?, "c_exp_g"))
    }
}

impl<'g> Symbols<'g> {
    fn of_gibbs(&self, array: &'static str, species: usize) -> Expr<'g> {
        self.graph.element(array, self.equilibria.species.partition_point(|&earlier| earlier < species))
    }

    /// Multiplies exp(−g) for each reactant with the element of the array `of_products` for each product.
    fn product(&self, factors: Vec<(usize, f64)>, of_products: &'static str) -> Expr<'g> {
        let factor =
            |(species, sign)| self.of_gibbs(if sign > 0.0 { of_products } else { "exp_minus_g" }, species);
        factors.into_iter().map(factor).fold(Expr::splat(1.0), |product, factor| product * factor)
    }

    /// An order of the factors exp(±g) in which every partial product stays in range, if one is found.
    fn safe_factors(&self, reaction: &Reaction) -> Option<Vec<(usize, f64)>> {
        if reaction.net.iter().any(|term| term.1.fract() != 0.0 || term.1.abs() > 3.0) {
            return None;
        }
        let repeated =
            |&(species, nu): &(usize, f64)| std::iter::repeat_n((species, nu.signum()), nu.abs() as usize);
        let mut left: Vec<(usize, f64)> = reaction.net.iter().flat_map(repeated).collect();
        let mut ordered = Vec::new();
        let samples = &self.equilibria.gibbs_samples;
        let in_range = |factors: &[(usize, f64)]| {
            samples.iter().all(|g| weighted_sum(factors, |i| g[i]).abs() < 0.95 * LARGEST_EXPONENT)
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
#[derive(Default)]
struct Parts {
    species: usize,
    name: &'static str,
    /// The position in `out` of each sum that has been written.
    positions: BTreeMap<(usize, Variable), usize>,
    count: usize,
    functions: TokenStream,
    calls: Code,
}

impl Parts {
    /// `terms` gives the values that a reaction adds, times its coefficients, to each of its species.
    fn new(
        mechanism: &Mechanism,
        equilibria: &Equilibria,
        name: &'static str,
        terms: impl for<'g> Fn(&Reaction, &Conditions<Expr<'g>>, &Symbols<'g>) -> BTreeMap<Variable, Expr<'g>>,
    ) -> Self {
        let mut parts = Self { species: mechanism.species.len(), name, ..Self::default() };
        // Like rate laws share work, and their exponentials fill whole loops.
        let mut numbered: Vec<(&Reaction, usize)> = mechanism.reactions.iter().zip(1..).collect();
        numbered.sort_by_key(|(reaction, _)| !matches!(reaction.rate, Rate::Arrhenius(_)));
        let mut left = numbered.into_iter().peekable();
        while left.peek().is_some() {
            let graph = Graph::default();
            let mut block = Block::default();
            let mut sums = Sums::new();

            let symbols = Symbols { graph: &graph, equilibria };
            let at = Conditions::new(temperature(&graph), graph.variable("total"));
            while let Some((reaction, next)) = left.next_if(|_| graph.size() < OPERATIONS_PER_PART) {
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
            parts.add(&graph, block, sums);
        }
        parts
    }

    fn add(&mut self, graph: &Graph, mut block: Block, sums: Sums<'_>) {
        for (key, sum) in sums {
            let is_new = !self.positions.contains_key(&key);
            let next = self.positions.len();
            let position =
                index(*self.positions.entry(key).or_insert(if self.name == "rates" { key.0 } else { next }));
            block.output(if is_new { quote!(out[#position] =) } else { quote!(out[#position] +=) }, sum);
        }
        let Code { statements, inputs } = with_rate_constants(block.print(graph), graph);
        let count = index(self.species);
        let mut parameters = Vec::new();
        let mut arguments = Vec::new();
        for input in &inputs {
            let name = format_ident!("{input}");
            let scalar = SCALAR_INPUTS.contains(input);
            let length = if GIBBS_INPUTS.contains(input) { quote!(BALANCED_SPECIES) } else { quote!(#count) };
            parameters.push(if scalar { quote!(#name: V) } else { quote!(#name: &[V; #length]) });
            arguments.push(if scalar { quote!(#name) } else { quote!(&#name) });
        }
        self.count += 1;
        let function = format_ident!("{}_part_{}", self.name, self.count);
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
    fn body(&self, equilibria: &Equilibria, ending: TokenStream) -> TokenStream {
        let needs = |names: &[&str]| names.iter().any(|name| self.calls.inputs.contains(name));
        let [coldest, hottest] = [COLDEST_KINETICS, MAX_TEMPERATURE].map(number);
        let reciprocals = if needs(&["exp_minus_g"]) { quote!(exp_minus_g) } else { quote!(_) };
        let activities = equilibria.species.iter().enumerate().map(|(position, &species)| {
            let [position, species] = [position, species].map(index);
            quote!(c[#species] * exp_g[#position])
        });
        let shared = [
            (needs(&["total"]), quote!(let total = sum(&c);)),
            (needs(&["u"]), quote!(let u = Self::energies(t);)),
            (needs(&["cp"]), quote!(let cp = Self::heat_capacities(t);)),
            (needs(&GIBBS_INPUTS), quote!(let g = gibbs_energies(t);)),
            (
                needs(&GIBBS_INPUTS[1..]),
                quote!(let mut exp_g = g; let #reciprocals = exp_both_ways(&mut exp_g);),
            ),
            (needs(&["c_exp_g"]), quote!(let c_exp_g = [#(#activities),*];)),
        ];
        let shared = shared.into_iter().filter(|entry| entry.0).map(|entry| entry.1);
        let functions = temperature_functions(&self.calls);
        let calls = &self.calls.statements;
        outlined(&quote!({
            let t = t.at_least(#coldest).at_most(#hottest);
            let c = nonnegative(c);
            #functions #(#shared)* #calls #ending
        }))
    }
}

/// Starts `code` with the array `k`, if it reads that.
fn with_rate_constants(Code { statements, mut inputs }: Code, graph: &Graph) -> Code {
    if !inputs.remove("k") {
        return Code { statements, inputs };
    }
    // Global schemes seldom have a power of T, and then need not wait for its logarithm.
    let has_power = graph.rate_constants().iter().any(|rate| rate.b != 0.0);
    inputs.extend(has_power.then_some("ln_t").into_iter().chain(["inverse_t"]));
    let ln_t = if has_power { quote!(ln_t) } else { quote!(V::zero()) };
    let row = |rate: Arrhenius| array(&[rate.a.log2(), rate.b * LOG2_E, -rate.activation * LOG2_E]);
    let rows = graph.rate_constants().into_iter().map(row);
    Code { statements: quote!(let k = rate_constants(&[#(#rows),*], #ln_t, inverse_t); #statements), inputs }
}

/// The items of `impl Gas` for kinetics, and the free items that they use.
pub(super) fn items(mechanism: &Mechanism) -> (TokenStream, TokenStream) {
    let equilibria = Equilibria::new(mechanism);
    let rates = Parts::new(mechanism, &equilibria, "rates", |reaction, at, gas| {
        [(Variable::Total, reaction.progress(at, gas))].into()
    });
    let jacobian = Parts::new(mechanism, &equilibria, "jacobian", |reaction, at, gas| {
        let mut slopes = BTreeMap::new();
        reaction.progress_slopes(at, gas, |variable, slope| {
            let sum = slopes.entry(variable).or_insert(Expr::splat(0.0));
            *sum = *sum + slope;
        });
        slopes
    });
    let species = mechanism.species.len();
    let inert = (0..species).filter(|&i| !rates.positions.contains_key(&(i, Variable::Total))).map(index);
    let rates_body = rates.body(&equilibria, quote!(#(out[#inert] = V::splat(0.0);)*));
    let jacobian_body = jacobian.body(&equilibria, quote!());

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
    let gibbs = gibbs_energies(mechanism, &equilibria.species);
    (methods, quote!(#about const JACOBIAN_ENTRIES: usize = #entries; #gibbs #rates #jacobian))
}
