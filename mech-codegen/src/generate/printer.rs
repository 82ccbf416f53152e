//! Turns a graph into Rust statements.
//!
//! Shared results get a `let`, and products are fused into sums. Exponentials and logarithms are
//! gathered into arrays, level by level: a loop over independent arguments hides their long latency
//! and keeps the code small.

use std::collections::{BTreeSet, HashMap};

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::graph::{Expr, Graph, Kind, Operand, Operation};

/// Expressions nested deeper than this are cut by a `let`.
const MAX_NESTING: usize = 7;

pub(super) fn number(value: f64) -> TokenStream {
    let magnitude = value.abs();
    let text = if magnitude == 0.0 || (1e-3..1e6).contains(&magnitude) {
        format!("{magnitude:?}")
    } else {
        format!("{magnitude:e}")
    };
    let sign = value.is_sign_negative().then(|| quote!(-));
    match text.parse::<Literal>() {
        Ok(literal) => quote!(#sign #literal),
        Err(_) if value.is_nan() => quote!(f64::NAN),
        Err(_) => quote!(#sign f64::INFINITY),
    }
}

pub(super) fn array(values: &[f64]) -> TokenStream {
    let values = values.iter().map(|&value| number(value));
    quote!([#(#values),*])
}

pub(super) fn index(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// Users' text as a doc comment that cannot end early or reorder the source around it.
pub(super) fn comment(text: &str) -> TokenStream {
    let kept = |c: char| if c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric() { c } else { '?' };
    let text = format!(" {}", text.chars().take(200).map(kept).collect::<String>().trim_end());
    quote!(#[doc = #text])
}

/// Straight-line code under construction.
#[derive(Default)]
pub(super) struct Block {
    /// Each statement's start, such as `wdot[3] +=`, and its value.
    outputs: Vec<(TokenStream, Operand)>,
    names: Vec<(usize, Ident, String)>,
}

/// Statements, with the names of the variables that they read.
#[derive(Default)]
pub(super) struct Code {
    pub statements: TokenStream,
    pub inputs: BTreeSet<&'static str>,
}

impl Block {
    pub fn output(&mut self, target: TokenStream, value: Expr<'_>) {
        self.outputs.push((target, value.operand()));
    }

    /// Gives `value` a `let` of its own, under a comment.
    pub fn name(&mut self, value: Expr<'_>, name: Ident, about: &str) {
        if let Operand::Result(result) = value.operand() {
            self.names.push((result, name, about.to_owned()));
        }
    }

    pub fn print(self, graph: &Graph) -> Code {
        let operations = graph.operations();
        let mut uses = vec![0_usize; operations.len()];
        let mut levels = vec![0_usize; operations.len()];
        let results = |operation: &Operation| -> Vec<usize> {
            operation.operands.iter().filter_map(|o| o.result()).collect()
        };
        self.outputs.iter().filter_map(|output| output.1.result()).for_each(|result| uses[result] += 1);
        for (result, operation) in operations.iter().enumerate().rev() {
            if uses[result] > 0 {
                results(operation).into_iter().for_each(|operand| uses[operand] += 1);
            }
        }
        for (result, operation) in operations.iter().enumerate() {
            let own = usize::from(matches!(operation.kind, Kind::Exp | Kind::Ln));
            levels[result] =
                own + results(operation).into_iter().map(|operand| levels[operand]).max().unwrap_or(0);
        }
        let mut printer = Printer {
            names: self.names.iter().map(|(result, name, about)| (*result, (name, about.as_str()))).collect(),
            operations: &operations,
            uses: &uses,
            bound: HashMap::new(),
            temporaries: 0,
            code: Code::default(),
        };
        for level in 1..=levels.iter().copied().max().unwrap_or(0) {
            for (kind, name) in [(Kind::Ln, "ln"), (Kind::Exp, "exp")] {
                let in_batch = |&result: &usize| {
                    uses[result] > 0 && levels[result] == level && operations[result].kind == kind
                };
                printer.batch(name, level, &(0..operations.len()).filter(in_batch).collect::<Vec<_>>());
            }
        }
        // In the order of the formulas, each term joins its sums while it is still in a register.
        for result in (0..operations.len()).filter(|&result| uses[result] > 0) {
            if printer.names.contains_key(&result) || printer.adds_a_shared_term(result) {
                printer.bind(result);
            }
        }
        for (target, operand) in &self.outputs {
            let value = printer.value(*operand).tokens;
            printer.code.statements.extend(quote!(#target #value;));
        }
        printer.code
    }
}

impl Operand {
    fn result(self) -> Option<usize> {
        if let Self::Result(result) = self { Some(result) } else { None }
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Sum,
    Product,
    Prefix,
    Atom,
}

struct Fragment {
    tokens: TokenStream,
    precedence: Precedence,
    nesting: usize,
}

impl Fragment {
    fn atom(tokens: TokenStream) -> Self {
        Self { tokens, precedence: Precedence::Atom, nesting: 0 }
    }

    /// The tokens, in brackets if they bind less tightly than `needed`.
    fn at(&self, needed: Precedence) -> TokenStream {
        let tokens = &self.tokens;
        if self.precedence < needed { quote!((#tokens)) } else { tokens.clone() }
    }
}

struct Printer<'a> {
    operations: &'a [Operation],
    uses: &'a [usize],
    names: HashMap<usize, (&'a Ident, &'a str)>,
    bound: HashMap<usize, TokenStream>,
    temporaries: usize,
    code: Code,
}

impl Printer<'_> {
    fn batch(&mut self, function: &str, level: usize, results: &[usize]) {
        if results.is_empty() {
            return;
        }
        let arguments: Vec<TokenStream> =
            results.iter().map(|&r| self.value(self.operations[r].operands[0]).tokens).collect();
        let array = format_ident!("{function}_{level}");
        let each = format_ident!("{function}_each");
        self.code.statements.extend(quote! {
            let mut #array = [#(#arguments),*];
            #each(&mut #array);
        });
        for (position, &result) in results.iter().enumerate() {
            let position = index(position);
            self.bound.insert(result, quote!(#array[#position]));
        }
    }

    fn value(&mut self, operand: Operand) -> Fragment {
        let result = match operand {
            Operand::Result(result) => result,
            Operand::Constant(_) => {
                let constant = self.scalar(operand).tokens;
                return Fragment::atom(quote!(V::splat(#constant)));
            }
        };
        if let Some(tokens) = self.bound.get(&result) {
            return Fragment::atom(tokens.clone());
        }
        let fragment = self.expand(&self.operations[result]);
        let is_simple = fragment.nesting == 0 || (self.uses[result] == 1 && fragment.nesting < MAX_NESTING);
        if is_simple && !self.names.contains_key(&result) { fragment } else { self.declare(result, fragment) }
    }

    fn bind(&mut self, result: usize) {
        if !self.bound.contains_key(&result) {
            let fragment = self.expand(&self.operations[result]);
            self.declare(result, fragment);
        }
    }

    fn declare(&mut self, result: usize, Fragment { tokens, .. }: Fragment) -> Fragment {
        let (name, about) = match self.names.get(&result) {
            Some(&(name, about)) => (name.clone(), comment(about)),
            None => {
                self.temporaries += 1;
                (format_ident!("x{}", self.temporaries), TokenStream::new())
            }
        };
        self.code.statements.extend(quote!(#about let #name = #tokens;));
        self.bound.insert(result, quote!(#name));
        Fragment::atom(quote!(#name))
    }

    /// Whether this is a sum, with a term or a term's factor that is computed for other sums too.
    fn adds_a_shared_term(&self, result: usize) -> bool {
        let Operation { kind, operands } = &self.operations[result];
        let parts = operands.iter().flat_map(|&term| self.fusable(term).unwrap_or([term; 2]));
        let is_shared =
            |part: usize| self.uses[part] > 1 && !matches!(self.operations[part].kind, Kind::Input(..));
        matches!(kind, Kind::Add | Kind::Sub) && parts.filter_map(Operand::result).any(is_shared)
    }

    /// Like `value`, but leaves a constant as a plain number.
    fn scalar(&mut self, operand: Operand) -> Fragment {
        match operand {
            Operand::Constant(bits) => Fragment::atom(number(f64::from_bits(bits))),
            Operand::Result(_) => self.value(operand),
        }
    }

    /// The factors of a product that nothing else uses.
    fn fusable(&self, operand: Operand) -> Option<[Operand; 2]> {
        let result =
            operand.result().filter(|result| self.uses[*result] == 1 && !self.names.contains_key(result))?;
        let Operation { kind, operands } = &self.operations[result];
        (*kind == Kind::Mul).then(|| [operands[0], operands[1]])
    }

    fn expand(&mut self, Operation { kind, operands }: &Operation) -> Fragment {
        use Precedence::{Atom, Prefix, Product, Sum};
        if matches!(kind, Kind::Add | Kind::Sub)
            && let Some((side, [a, b])) =
                [1, 0].into_iter().find_map(|side| Some((side, self.fusable(operands[side])?)))
        {
            let [a, b, c] = [a, b, operands[1 - side]].map(|operand| self.value(operand));
            let negated = |x: &Fragment, negate: bool| {
                let tokens = x.at(if negate { Atom } else { Sum });
                if negate { quote!(-#tokens) } else { tokens }
            };
            let receiver = a.at(Atom);
            let subtracts = *kind == Kind::Sub;
            let factor = negated(&b, subtracts && side == 1);
            let term = negated(&c, subtracts && side == 0);
            let nesting = 1 + a.nesting.max(b.nesting).max(c.nesting);
            return Fragment { tokens: quote!(#receiver.mul_add(#factor, #term)), precedence: Atom, nesting };
        }
        let takes_scalar = |position| position == 1 && *kind != Kind::Div;
        let parts: Vec<Fragment> = operands
            .iter()
            .enumerate()
            .map(|(i, &o)| if takes_scalar(i) { self.scalar(o) } else { self.value(o) })
            .collect();
        let infix = |symbol: TokenStream, left: Precedence, right: Precedence| {
            let a = parts[0].at(left);
            let b = parts[1].at(right);
            (quote!(#a #symbol #b), left)
        };
        let method = |name: TokenStream| {
            let receiver = parts[0].at(Atom);
            let arguments = parts[1..].iter().map(|part| &part.tokens);
            (quote!(#receiver.#name(#(#arguments),*)), Atom)
        };
        let (tokens, precedence) = match *kind {
            Kind::Input(name, element) => {
                self.code.inputs.insert(name);
                let name = format_ident!("{name}");
                let element = element.map(index).into_iter();
                return Fragment::atom(quote!(#name #([#element])*));
            }
            Kind::Add => infix(quote!(+), Sum, Product),
            Kind::Sub => infix(quote!(-), Sum, Product),
            Kind::Mul => infix(quote!(*), Product, Prefix),
            Kind::Div => infix(quote!(/), Product, Prefix),
            Kind::Neg => {
                let inner = parts[0].at(Atom);
                (quote!(-#inner), Prefix)
            }
            Kind::Sqrt => method(quote!(sqrt)),
            Kind::AtLeast => method(quote!(at_least)),
            Kind::AtMost => method(quote!(at_most)),
            Kind::Select => method(quote!(if_above)),
            Kind::Masked => method(quote!(only)),
            Kind::Exp | Kind::Ln => unreachable!("these are bound level by level, before any use"),
        };
        Fragment { tokens, precedence, nesting: 1 + parts.iter().map(|part| part.nesting).max().unwrap_or(0) }
    }
}
