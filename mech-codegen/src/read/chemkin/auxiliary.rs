//! The keyword lines that follow a CHEMKIN reaction.

use ignidg_input::{Place, Result};

use super::names::Names;
use super::sections::Line;
use super::words::{number, numbers, slashed_fields};
use crate::read::equation::Side;
use crate::read::session::Session;

/// The default units of a REACTIONS section, or those of one reaction, by their Cantera names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Units {
    pub quantity: &'static str,
    pub energy: &'static str,
}

impl Units {
    pub const DEFAULT: Self = Self { quantity: "mol", energy: "cal/mol" };

    /// Applies words such as `KJOULES/MOLE MOLECULES`.
    pub fn with(mut self, words: &str, place: &Place) -> Result<Self> {
        let energies = [
            ("CAL", "cal/mol"),
            ("KCAL", "kcal/mol"),
            ("JOUL", "J/mol"),
            ("KJOU", "kJ/mol"),
            ("KELV", "K"),
            ("EVOL", "eV"),
        ];
        for word in words.to_uppercase().split_whitespace() {
            let per_mole = word.split_once('/').is_none_or(|(_, basis)| matches!(basis, "" | "MOL" | "MOLE"));
            match energies.iter().find(|(prefix, _)| word.starts_with(prefix) && per_mole) {
                Some(&(_, energy)) => self.energy = energy,
                None if word.starts_with("MOLEC") => self.quantity = "molec",
                None if matches!(word, "MOL" | "MOLE" | "MOLES") => self.quantity = "mol",
                None => return Err(place.error(format!("unknown unit `{word}`"))),
            }
        }
        Ok(self)
    }
}

#[derive(Default)]
pub(super) struct Auxiliary {
    pub duplicate: bool,
    pub units: Option<Units>,
    pub low: Option<Vec<f64>>,
    pub high: Option<Vec<f64>>,
    pub reverse: Option<Vec<f64>>,
    pub troe: Option<Vec<f64>>,
    pub sri: Option<Vec<f64>>,
    pub plog: Vec<(Vec<f64>, Place)>,
    pub chebyshev: Vec<f64>,
    pub chebyshev_temperatures: Option<Vec<f64>>,
    pub chebyshev_pressures: Option<Vec<f64>>,
    pub forward_orders: Side,
    pub reverse_orders: Side,
    pub efficiencies: Side,
}

#[rustfmt::skip]
const UNSUPPORTED: [&str; 14] = [
    "LT", "RLT", "JAN", "FIT1", "TDEP", "EXCI", "MOME", "XSMI", "HV", "USRPROG", "STICK", "COV", "LOWMX", "LOWSP",
];

impl Auxiliary {
    pub fn read(lines: &[Line], units: Units, names: &Names, session: &mut Session<'_>) -> Result<Self> {
        let mut data = Self::default();
        for Line { text, place } in lines {
            // The slash in `UNITS /CAL/MOLE/` does not close the value.
            let words =
                text.trim().split_once('/').filter(|(word, _)| word.trim().eq_ignore_ascii_case("UNITS"));
            if let Some((_, words)) = words {
                data.units = Some(data.units.unwrap_or(units).with(words.trim_end_matches('/'), place)?);
                continue;
            }
            for (word, values) in slashed_fields(text, place)? {
                data.add(word, values, names, place, session)?;
            }
        }
        Ok(data)
    }

    fn add(
        &mut self,
        word: &str,
        values: Option<&str>,
        names: &Names,
        place: &Place,
        session: &mut Session<'_>,
    ) -> Result<()> {
        let keyword = word.to_uppercase();
        let unsupported = || place.error(format!("the keyword `{word}` is not supported"));
        let Some(values) = values else {
            self.duplicate =
                keyword.starts_with("DUP") || (self.duplicate && keyword.starts_with("REACTION"));
            return self.duplicate.then_some(()).ok_or_else(unsupported);
        };
        let counted = |counts: &[usize]| match numbers(values, place)? {
            numbers if counts.contains(&numbers.len()) => Ok(numbers),
            numbers => {
                Err(place.error(format!("`{word}` takes {} numbers, not {}", counts[0], numbers.len())))
            }
        };
        let set = |slot: &mut Option<Vec<f64>>, counts: &[usize]| match slot.replace(counted(counts)?) {
            Some(_) => Err(place.error(format!("`{word}` is given twice"))),
            None => Ok(()),
        };
        let order = || {
            let (name, order) = values.trim().split_once(char::is_whitespace).unwrap_or((values, ""));
            let name =
                names.resolve(name).ok_or_else(|| place.error(format!("undeclared species `{name}`")))?;
            Ok((name.to_owned(), number(order, place)?))
        };
        match (&*keyword, names.resolve(word)) {
            ("LOW", _) => set(&mut self.low, &[3])?,
            ("HIGH", _) => set(&mut self.high, &[3])?,
            ("REV", _) => set(&mut self.reverse, &[3])?,
            ("TROE", _) => set(&mut self.troe, &[3, 4])?,
            ("SRI", _) => set(&mut self.sri, &[3, 5])?,
            ("TCHEB", _) => set(&mut self.chebyshev_temperatures, &[2])?,
            ("PCHEB", _) => set(&mut self.chebyshev_pressures, &[2])?,
            ("CHEB", _) => self.chebyshev.extend(numbers(values, place)?),
            ("PLOG", _) => self.plog.push((counted(&[4])?, place.clone())),
            ("FORD", _) => replace_term(&mut self.forward_orders, order()?),
            ("RORD", _) => replace_term(&mut self.reverse_orders, order()?),
            (_, Some(name)) => {
                replace_term(&mut self.efficiencies, (name.to_owned(), number(values, place)?))
            }
            _ if UNSUPPORTED.contains(&&*keyword) || counted(&[1]).is_err() => return Err(unsupported()),
            _ => session.warn(place, format!("the efficiency of undeclared species `{word}` is ignored")),
        }
        Ok(())
    }
}

/// Of two values for one species the later counts, as in Cantera.
fn replace_term(terms: &mut Side, term: (String, f64)) {
    terms.retain(|other| other.0 != term.0);
    terms.push(term);
}
