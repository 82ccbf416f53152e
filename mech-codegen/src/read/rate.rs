//! The parameters of each rate form, converted to SI.

use ignidg_input::{Node, Result, UnitSystem};

use super::scope::Scope;
use super::session::check_limit;
use crate::formulas::number::Temperature;
use crate::model::{Arrhenius, Broadening, BurkeCollider, Chebyshev, Falloff, PressureLevel, Rate};

/// Limit on the PLOG entries, the Chebyshev coefficients and the colliders of one reaction.
pub(super) const MAX_PARAMETERS: usize = 400;
/// Where Cantera requires the PLOG terms of each pressure to have a positive sum.
const PLOG_CHECK_TEMPERATURES: [f64; 6] = [300.0, 500.0, 1000.0, 2000.0, 5000.0, 10000.0];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Arrhenius,
    BlowersMasel,
    Falloff,
    ChemicallyActivated,
    Plog,
    Chebyshev,
    LinearBurke,
}

impl Form {
    pub fn of(node: &Node) -> Result<Self> {
        let Some(kind) = node.get("type") else {
            if node.get("sticking-coefficient").is_some() {
                return Err(node.error("surface reactions are not supported"));
            }
            return Ok(Self::Arrhenius);
        };
        let name = kind.name()?.to_lowercase();
        let form = name.strip_prefix("three-body-").unwrap_or(&name);
        Ok(match form {
            "elementary" | "three-body" | "arrhenius" => Self::Arrhenius,
            "blowers-masel" => Self::BlowersMasel,
            "falloff" | "lindemann" | "troe" | "sri" | "tsang" => Self::Falloff,
            "chemically-activated" => Self::ChemicallyActivated,
            "pressure-dependent-arrhenius" | "plog" => Self::Plog,
            "chebyshev" => Self::Chebyshev,
            "linear-burke" => Self::LinearBurke,
            _ => {
                let supported = "elementary, three-body, falloff, chemically-activated, \
                                 pressure-dependent-Arrhenius, Chebyshev, Blowers-Masel and linear-Burke";
                return Err(kind.error(format!(
                    "`{}` rates are not supported; the types are {supported}",
                    kind.text()?
                )));
            }
        })
    }
}

/// What is wrong with a PLOG rate whose logarithm cannot be interpolated.
pub(super) fn plog_fault(rate: &Rate) -> Option<String> {
    let Rate::Plog(levels) = rate else { return None };
    levels.iter().find_map(|level| {
        let is_positive =
            |t: f64| level.terms.iter().map(|term| term.at(Temperature::new(t))).sum::<f64>() > 0.0;
        let t = PLOG_CHECK_TEMPERATURES.into_iter().find(|&t| !is_positive(t))?;
        Some(format!("the rate at {:.6e} Pa is negative or zero at {t} K", level.ln_pressure.exp()))
    })
}

#[derive(Clone, Copy)]
pub(super) struct RateReader<'a> {
    pub node: &'a Node,
    pub units: UnitSystem,
    /// The sum of the exponents of the concentrations that the coefficient multiplies.
    pub order: f64,
}

impl RateReader<'_> {
    pub fn read(self, form: Form, scope: &Scope<'_>) -> Result<Rate> {
        Ok(match form {
            Form::Arrhenius => Rate::Arrhenius(self.signed("rate-constant", self.order, "Ea")?),
            Form::BlowersMasel => self.blowers_masel()?,
            Form::Falloff | Form::ChemicallyActivated => {
                Rate::Falloff(Box::new(self.falloff(form != Form::Falloff)?))
            }
            Form::Plog => Rate::Plog(self.plog()?),
            Form::Chebyshev => Rate::Chebyshev(Box::new(self.chebyshev()?)),
            Form::LinearBurke => self.linear_burke(scope)?,
        })
    }

    /// `{A: .., b: .., Ea: ..}` or `[A, b, Ea]`.
    fn arrhenius(self, node: &Node, order: f64, energy_key: &str) -> Result<Arrhenius> {
        let units = self.units.within(node)?;
        let listed = node.list().ok().filter(|items| (2..=4).contains(&items.len()));
        let a = listed.map_or_else(|| node.require("A"), |items| Ok(&items[0]))?;
        let b = listed.map_or_else(|| node.require("b"), |items| Ok(&items[1]))?;
        let energy = listed.map_or_else(|| node.get(energy_key), |items| items.get(2));
        let known = ["A", "b", energy_key, "w", "P", "units"];
        let keys = node.entries().unwrap_or_default().iter().filter_map(|(key, _)| key.as_text());
        if let Some(key) = keys.filter(|_| energy.is_none()).find(|key| !known.contains(key)) {
            return Err(node.error(format!("unknown key `{key}`; the activation energy is `{energy_key}`")));
        }
        let activation = energy.map_or(Ok(0.0), |energy| units.activation_temperature(energy))?;
        Ok(Arrhenius { a: units.rate_coefficient(a, order)?, b: b.number()?, activation })
    }

    /// An Arrhenius expression that may be negative only with `negative-A`.
    fn signed(self, key: &str, order: f64, energy_key: &str) -> Result<Arrhenius> {
        let node = self.node.require(key)?;
        let rate = self.arrhenius(node, order, energy_key)?;
        if rate.a < 0.0 && !self.node.flag("negative-A")? {
            return Err(
                node.error("the pre-exponential factor is negative; allow that with `negative-A: true`")
            );
        }
        Ok(rate)
    }

    fn blowers_masel(self) -> Result<Rate> {
        let node = self.node.require("rate-constant")?;
        let intrinsic = self.signed("rate-constant", self.order, "Ea0")?;
        let bond = if let Ok([_, _, _, bond]) = node.list() { bond } else { node.require("w")? };
        match self.units.within(node)?.activation_temperature(bond)? {
            bond if bond > intrinsic.activation => Ok(Rate::BlowersMasel { intrinsic, bond }),
            _ => Err(bond.error("the bond energy `w` must exceed `Ea0`")),
        }
    }

    fn falloff(self, chemically_activated: bool) -> Result<Falloff> {
        let high_order = self.order - f64::from(chemically_activated);
        let low = self.signed("low-P-rate-constant", high_order + 1.0, "Ea")?;
        let high = self.signed("high-P-rate-constant", high_order, "Ea")?;
        if low.a * high.a < 0.0 {
            return Err(self.node.error("the low- and high-pressure rates must have the same sign"));
        }
        Ok(Falloff { low, high, broadening: self.broadening()?, chemically_activated })
    }

    fn broadening(self) -> Result<Broadening> {
        let given: Vec<(&str, &Node)> =
            ["Troe", "SRI", "Tsang"].into_iter().filter_map(|key| Some((key, self.node.get(key)?))).collect();
        let named = self
            .node
            .optional("type", Node::text)?
            .filter(|kind| ["Lindemann", "Troe", "SRI", "Tsang"].contains(kind));
        if let Some(named) =
            named.filter(|&named| named != given.first().map_or("Lindemann", |block| block.0))
        {
            return Err(self.node.error(format!(
                "the type is `{named}`, which does not match the broadening parameters given"
            )));
        }
        let (kind, node) = match given[..] {
            [] => return Ok(Broadening::Lindemann),
            [only] => only,
            _ => return Err(self.node.error("only one of `Troe`, `SRI` and `Tsang` can be given")),
        };
        let required = |key| UnitSystem::temperature(node.require(key)?);
        let optional = |key, default| Ok(node.optional(key, UnitSystem::temperature)?.unwrap_or(default));
        let a = required("A")?;
        match kind {
            "Troe" => {
                Ok(Broadening::Troe { a, t3: required("T3")?, t1: required("T1")?, t2: optional("T2", 0.0)? })
            }
            "Tsang" => Ok(Broadening::Tsang { a, b: required("B")? }),
            _ => {
                let c = required("C")?;
                let d = optional("D", 1.0)?;
                if c < 0.0 || d < 0.0 {
                    return Err(node.error("the SRI parameters C and D cannot be negative"));
                }
                Ok(Broadening::Sri { a, b: required("B")?, c, d, e: optional("E", 0.0)? })
            }
        }
    }

    fn nonempty_list<'a>(node: &'a Node, what: &str) -> Result<&'a [Node]> {
        let items = node.list()?;
        check_limit(items.len(), MAX_PARAMETERS, what, &node.place)?;
        if items.is_empty() { Err(node.error(format!("the list of {what} is empty"))) } else { Ok(items) }
    }

    /// The sign is left to [`plog_fault`], because duplicates may make up for it.
    fn plog(self) -> Result<Vec<PressureLevel>> {
        let mut entries = Vec::new();
        for node in Self::nonempty_list(self.node.require("rate-constants")?, "rate constants")? {
            let pressure = self.units.within(node)?.pressure(node.require("P")?)?;
            entries.push((pressure.ln(), self.arrhenius(node, self.order, "Ea")?));
        }
        entries.sort_by(|a, b| a.0.total_cmp(&b.0));
        let level = |entries: &[(f64, Arrhenius)]| PressureLevel {
            ln_pressure: entries[0].0,
            terms: entries.iter().map(|entry| entry.1).collect(),
        };
        Ok(entries.chunk_by(|a, b| a.0 == b.0).map(level).collect())
    }

    fn chebyshev(self) -> Result<Chebyshev> {
        let range = |key: &str, read: &dyn Fn(&Node) -> Result<f64>| {
            let node = self.node.require(key)?;
            match node.list()?.iter().map(read).collect::<Result<Vec<f64>>>()?[..] {
                [low, high] if 1e-30 < low && low < high => Ok([low, high]),
                _ => Err(node.error("expected two positive, rising values")),
            }
        };
        let data = self.node.require("data")?;
        let rows = Self::nonempty_list(data, "Chebyshev coefficients")?;
        let mut coefficients = rows.iter().map(Node::numbers).collect::<Result<Vec<_>>>()?;
        let width = coefficients[0].len();
        check_limit(width * rows.len(), MAX_PARAMETERS, "Chebyshev coefficients", &data.place)?;
        if width == 0 || coefficients.iter().any(|row| row.len() != width) {
            return Err(data.error("the rows of Chebyshev coefficients must be equally long"));
        }
        coefficients[0][0] += self.units.rate_factor(self.order).log10();
        if !coefficients[0][0].is_finite() {
            return Err(data.error("the rate is out of range in these units"));
        }
        Ok(Chebyshev {
            inverse_temperatures: range("temperature-range", &UnitSystem::temperature)?.map(f64::recip),
            ln_pressures: range("pressure-range", &|node| self.units.pressure(node))?.map(f64::ln),
            coefficients,
        })
    }

    fn linear_burke(self, scope: &Scope<'_>) -> Result<Rate> {
        let nodes = Self::nonempty_list(self.node.require("colliders")?, "colliders")?;
        let first = &nodes[0];
        if first.require("name")?.text()? != "M" {
            return Err(first.error("the first collider must be `M`"));
        }
        let rate =
            |node: &Node| match Form::of(node)? {
                form @ (Form::Plog | Form::Chebyshev | Form::Falloff) => {
                    let reader = RateReader { node, units: self.units.within(node)?, order: self.order };
                    let rate = reader.read(form, scope)?;
                    plog_fault(&rate).map_or(Ok(rate), |fault| Err(node.error(fault)))
                }
                _ => Err(node
                    .error("a collider's `type` must be falloff, pressure-dependent-Arrhenius or Chebyshev")),
            };
        // Strengths are efficiencies relative to M, or else `eig0` values for M and the others alike.
        let key = if first.get("eig0").is_some() { "eig0" } else { "efficiency" };
        let strength = |node: &Node| {
            let units = self.units.within(node)?.per_second();
            RateReader { node, units, ..self }.signed(key, 1.0, "Ea")
        };
        let unity = Arrhenius { a: 1.0, b: 0.0, activation: 0.0 };
        let base = first.get(key).map_or(Ok(unity), |_| strength(first))?;
        if base.a < 1e-100 || (key == "efficiency" && base != unity) {
            return Err(
                first.error("the efficiency of `M` is 1 by definition, and its `eig0` must be positive")
            );
        }
        let mut colliders = Vec::new();
        for node in &nodes[1..] {
            let name = node.require("name")?;
            let own = strength(node)?;
            let efficiency = Arrhenius {
                a: own.a / base.a,
                b: own.b - base.b,
                activation: own.activation - base.activation,
            };
            if ![efficiency.a, efficiency.b, efficiency.activation].iter().all(|value| value.is_finite()) {
                return Err(node.error("the efficiency is out of range"));
            }
            if let Some(species) = scope.third_body(name)? {
                let rate = node.optional("type", |_| rate(node))?;
                colliders.push(BurkeCollider { species, efficiency, rate });
            }
        }
        Ok(Rate::LinearBurke { reference: Box::new(rate(first)?), colliders })
    }
}
