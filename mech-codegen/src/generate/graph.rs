//! Symbolic numbers. Arithmetic on them folds constants and records each distinct operation once.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::{Add, Div, Mul, Neg, Sub};

use ignidg_input::constants::MAX_TEMPERATURE;

use crate::formulas::number::{Arithmetic, Number, Temperature};
use crate::formulas::progress::LARGEST_EXPONENT;
use crate::formulas::rate_laws::COLDEST_KINETICS;
use crate::model::Arrhenius;

/// Whether a rate constant can neither overflow nor underflow, which the loop over a table does not check.
fn is_always_normal(rate: &Arrhenius) -> bool {
    let powers = [COLDEST_KINETICS, MAX_TEMPERATURE].map(|t| rate.a.abs().ln() + rate.b * t.ln());
    let barriers = [0.0, rate.activation / COLDEST_KINETICS];
    powers.iter().all(|power| barriers.iter().all(|barrier| (power - barrier).abs() < LARGEST_EXPONENT))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Operand {
    /// An index into the graph's operations.
    Result(usize),
    /// The bits of an `f64`.
    Constant(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// A variable, or an element of an array.
    Input(&'static str, Option<usize>),
    Add,
    Sub,
    Mul,
    Div,
    Neg,
    Sqrt,
    Exp,
    Ln,
    AtLeast,
    AtMost,
    /// Operands: the tested value, the threshold, the value above it, the value otherwise.
    Select,
    /// The first operand in the lanes of the second, which is a mask, and zero in the others.
    Masked,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Operation {
    pub kind: Kind,
    pub operands: Vec<Operand>,
}

#[derive(Default)]
pub(super) struct Graph {
    operations: RefCell<Vec<Operation>>,
    indices: RefCell<HashMap<Operation, usize>>,
    /// What the elements of the input `k` stand for.
    rate_constants: RefCell<Vec<Arrhenius>>,
}

impl Graph {
    pub fn variable(&self, name: &'static str) -> Expr<'_> {
        self.record(Kind::Input(name, None), Vec::new())
    }

    pub fn element(&self, array: &'static str, index: usize) -> Expr<'_> {
        self.record(Kind::Input(array, Some(index)), Vec::new())
    }

    pub fn size(&self) -> usize {
        self.operations.borrow().len()
    }

    pub fn masked(&self, value: Expr<'_>) -> Expr<'_> {
        self.record(Kind::Masked, vec![value.operand(), self.variable("inside").operand()])
    }

    pub fn rate_constants(&self) -> Vec<Arrhenius> {
        self.rate_constants.borrow().clone()
    }

    /// Rates that differ only by a factor share one element.
    fn rate_constant(&self, rate: &Arrhenius) -> Expr<'_> {
        let mut table = self.rate_constants.borrow_mut();
        let is_like = |known: &Arrhenius| known.b == rate.b && known.activation == rate.activation;
        let position = table.iter().position(is_like).unwrap_or_else(|| {
            table.push(Arrhenius { a: rate.a.abs(), ..*rate });
            table.len() - 1
        });
        self.element("k", position) * (rate.a / table[position].a)
    }

    /// Every operation, each after its operands.
    pub fn operations(&self) -> Vec<Operation> {
        self.operations.borrow().clone()
    }

    fn record(&self, kind: Kind, mut operands: Vec<Operand>) -> Expr<'_> {
        if matches!(kind, Kind::Add | Kind::Mul) {
            operands.sort_unstable();
        }
        let mut operations = self.operations.borrow_mut();
        let index =
            *self.indices.borrow_mut().entry(Operation { kind, operands }).or_insert_with_key(|operation| {
                operations.push(operation.clone());
                operations.len() - 1
            });
        Expr::Result(self, index)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Expr<'g> {
    Constant(f64),
    Result(&'g Graph, usize),
}

impl Expr<'_> {
    pub fn operand(self) -> Operand {
        match self {
            Self::Constant(value) => Operand::Constant(value.to_bits()),
            Self::Result(_, index) => Operand::Result(index),
        }
    }

    /// Records the operation, or evaluates it with `fold` if every operand is constant.
    fn apply<const N: usize>(kind: Kind, operands: [Self; N], fold: impl FnOnce([f64; N]) -> f64) -> Self {
        let graph = operands
            .iter()
            .find_map(|operand| if let Self::Result(graph, _) = operand { Some(*graph) } else { None });
        match graph {
            Some(graph) => graph.record(kind, operands.map(Self::operand).to_vec()),
            None => Self::Constant(fold(operands.map(|operand| operand.known().unwrap_or(f64::NAN)))),
        }
    }

    /// `x`, if this is `-x`. Signs are moved outwards, where they merge into additions.
    fn negation_of(self) -> Option<Self> {
        let Self::Result(graph, index) = self else { return None };
        match &graph.operations.borrow()[index] {
            Operation { kind: Kind::Neg, operands } if let [Operand::Result(inner)] = operands[..] => {
                Some(Self::Result(graph, inner))
            }
            _ => None,
        }
    }
}

impl Add for Expr<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        match (self, other) {
            (Self::Constant(0.0), x) | (x, Self::Constant(0.0)) => x,
            _ if let Some(positive) = other.negation_of() => self - positive,
            _ if let Some(positive) = self.negation_of() => other - positive,
            _ => Self::apply(Kind::Add, [self, other], |[a, b]| a + b),
        }
    }
}

impl Sub for Expr<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        match (self, other) {
            (x, Self::Constant(value)) => x + -value,
            (Self::Constant(0.0), x) => -x,
            _ if let Some(positive) = other.negation_of() => self + positive,
            _ if let Some(positive) = self.negation_of() => -(positive + other),
            _ => Self::apply(Kind::Sub, [self, other], |[a, b]| a - b),
        }
    }
}

impl Mul for Expr<'_> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        match (self, other) {
            (Self::Constant(0.0), _) | (_, Self::Constant(0.0)) => Self::Constant(0.0),
            (Self::Constant(1.0), x) | (x, Self::Constant(1.0)) => x,
            (Self::Constant(-1.0), x) | (x, Self::Constant(-1.0)) => -x,
            _ if let Some(positive) = other.negation_of() => -(self * positive),
            _ if let Some(positive) = self.negation_of() => -(positive * other),
            _ => Self::apply(Kind::Mul, [self, other], |[a, b]| a * b),
        }
    }
}

#[expect(clippy::suspicious_arithmetic_impl, reason = "a constant divisor becomes a factor")]
impl Div for Expr<'_> {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        match (self, other) {
            (Self::Constant(0.0), _) => self,
            (x, Self::Constant(value)) => x * value.recip(),
            _ => Self::apply(Kind::Div, [self, other], |[a, b]| a / b),
        }
    }
}

impl Neg for Expr<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.negation_of().unwrap_or_else(|| Self::apply(Kind::Neg, [self], |[x]| -x))
    }
}

macro_rules! with_constant {
    ($($name:ident::$method:ident),*) => {$(
        impl $name<f64> for Expr<'_> {
            type Output = Self;

            fn $method(self, value: f64) -> Self {
                self.$method(Self::Constant(value))
            }
        }
    )*};
}

with_constant!(Add::add, Sub::sub, Mul::mul);

impl Arithmetic for Expr<'_> {
    fn splat(value: f64) -> Self {
        Self::Constant(value)
    }

    fn at_least(self, floor: f64) -> Self {
        Self::apply(Kind::AtLeast, [self, Self::Constant(floor)], |[x, floor]| x.at_least(floor))
    }

    fn at_most(self, ceiling: f64) -> Self {
        Self::apply(Kind::AtMost, [self, Self::Constant(ceiling)], |[x, ceiling]| x.at_most(ceiling))
    }

    fn sqrt(self) -> Self {
        Self::apply(Kind::Sqrt, [self], |[x]| x.sqrt())
    }
}

impl Number for Expr<'_> {
    fn exp(self) -> Self {
        Self::apply(Kind::Exp, [self], |[x]| x.exp())
    }

    fn ln(self) -> Self {
        Self::apply(Kind::Ln, [self], |[x]| x.ln())
    }

    fn arrhenius(rate: &Arrhenius, t: Temperature<Self>) -> Self {
        match t.value {
            Self::Result(graph, _) if is_always_normal(rate) => graph.rate_constant(rate),
            _ => rate.exponent(t).exp() * rate.a,
        }
    }

    fn known(self) -> Option<f64> {
        if let Self::Constant(value) = self { Some(value) } else { None }
    }

    fn select(self, threshold: f64, above: Self, otherwise: Self) -> Self {
        match self.known() {
            Some(value) if value > threshold => above,
            None if above.operand() != otherwise.operand() => {
                Self::apply(Kind::Select, [self, Self::Constant(threshold), above, otherwise], |_| f64::NAN)
            }
            _ => otherwise,
        }
    }
}
