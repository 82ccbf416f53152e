//! The mixture in each row of a table.

use ignidg_input::Result;
use mech_codegen::Mechanism;

use super::Table;
use super::column::Column;
use super::species::{FractionColumn, Fractions};
use super::unknown_columns::{advice_on_fraction, fault_of_fraction, is_state, may_be_an_amount};

/// Mole and mass fractions of one mixture may differ by this, from rounding.
const AGREEMENT: f64 = 1e-3;
/// Fractions that are complete add up to one within this.
const CLOSURE: f64 = 1e-4;

/// The fractions of all species, for each row.
type Rows = Vec<Vec<f64>>;

/// The columns of a table that hold fractions of a mechanism's species.
struct Composition<'a> {
    table: &'a Table,
    mechanism: &'a Mechanism,
    /// What each column of the table holds, if it is a fraction.
    columns: Vec<Option<FractionColumn>>,
}

impl Table {
    /// The mole or mass fractions, if there are any. Values down to `-slack` of their row's sum are a
    /// solver's noise, and count as zero.
    pub fn composition(&self, mechanism: &Mechanism, slack: f64) -> Result<Option<(Fractions, Rows)>> {
        let columns = self.columns.iter().map(|column| FractionColumn::of(&column.heading, mechanism));
        let composition = Composition { table: self, mechanism, columns: columns.collect() };
        composition.refuse_unknown_fractions()?;
        let Some(first) = composition.columns.iter().flatten().next() else { return Ok(None) };
        let mut rows = composition.rows(first.kind)?;
        composition.check_other_kind(first.kind, &rows)?;
        composition.refuse_remainder(&rows)?;
        for (index, row) in rows.iter_mut().enumerate() {
            let total: f64 = row.iter().sum();
            if !(total > 0.0 && total.is_normal()) || row.iter().any(|&value| value < -slack * total) {
                return Err(self.row_error(index, "fractions must not be negative, nor all zero"));
            }
            row.iter_mut().for_each(|value| *value = value.max(0.0));
        }
        Ok(Some((first.kind, rows)))
    }
}

impl Composition<'_> {
    /// Whether a species has a column of this kind.
    fn has(&self, kind: Fractions, species: usize) -> bool {
        self.columns.iter().flatten().any(|column| column.kind == kind && column.species == species)
    }

    fn rows(&self, kind: Fractions) -> Result<Rows> {
        let table = self.table;
        let mut seen = vec![false; self.mechanism.species().len()];
        let mut rows = vec![vec![0.0; seen.len()]; table.rows()];
        for (index, column) in table.columns.iter().enumerate() {
            let Some(fraction) = self.columns[index].filter(|it| it.kind == kind) else { continue };
            if std::mem::replace(&mut seen[fraction.species], true) {
                return Err(table.error(format!("the column `{}` appears twice", column.heading.text)));
            }
            if fraction.whole > 1000.0 {
                table.check_points(column)?;
            }
            for (row, value) in rows.iter_mut().zip(table.values(index)?) {
                row[fraction.species] = value / fraction.whole;
            }
        }
        Ok(rows)
    }

    /// Refuses fractions of the other kind, unless they only repeat the mixture of `rows`.
    fn check_other_kind(&self, kind: Fractions, rows: &Rows) -> Result<()> {
        let other_kind = if kind == Fractions::Mole { Fractions::Mass } else { Fractions::Mole };
        let named = || self.table.names().zip(&self.columns);
        let first_of = |kind| named().find(|pair| pair.1.is_some_and(|it| it.kind == kind));
        let Some(((own_name, _), (other_name, _))) = first_of(kind).zip(first_of(other_kind)) else {
            return Ok(());
        };
        let agree = |(own, other): (&Vec<f64>, &Vec<f64>)| {
            let moles = kind.to_moles(own, self.mechanism);
            let is_close = |i: usize, values: &[f64]| (moles[i] - values[i]).abs() < AGREEMENT;
            // The mole fractions of a few species may stand beside the mass fractions of all, as
            // `output.fields` puts them.
            let repeats_some = kind == Fractions::Mass
                && (0..own.len()).filter(|&i| self.has(other_kind, i)).all(|i| is_close(i, other))
                && (own.iter().sum::<f64>() - 1.0).abs() < AGREEMENT;
            let other_moles = other_kind.to_moles(other, self.mechanism);
            repeats_some || (0..own.len()).all(|i| is_close(i, &other_moles))
        };
        let adds_species = self.columns.iter().flatten().any(|column| !self.has(kind, column.species));
        if !adds_species && rows.iter().zip(&self.rows(other_kind)?).all(agree) {
            return Ok(());
        }
        Err(self.table.error(format!(
            "the table has both `{own_name}` and `{other_name}`, but its mole and mass fractions give different \
             mixtures; keep one kind"
        )))
    }

    /// Fails with the first column for which `fault` gives a message, among those that are neither fractions nor a
    /// part of the state.
    fn refuse_unknown(&self, fault: impl Fn(&Column) -> Option<String>) -> Result<()> {
        let others = self.table.columns.iter().zip(&self.columns).filter(|pair| pair.1.is_none());
        let mut unknown = others.map(|pair| pair.0).filter(|column| !is_state(&column.heading));
        unknown.find_map(fault).map_or(Ok(()), |cause| Err(self.table.error(cause)))
    }

    /// Refuses a column that looks like the amount of a gas, but could not be read as one.
    fn refuse_unknown_fractions(&self) -> Result<()> {
        self.refuse_unknown(|column| match fault_of_fraction(&column.heading, self.mechanism) {
            Some(cause) => Some(format!("{cause} (in the column `{}`)", column.heading.text)),
            None => {
                may_be_an_amount(column, &self.columns, self.mechanism).then(|| advice_on_fraction(column))
            }
        })
    }

    /// Whatever its name, a column that makes the fractions add up to one is a part of them.
    fn refuse_remainder(&self, rows: &[Vec<f64>]) -> Result<()> {
        let totals: Vec<f64> = rows.iter().map(|row| row.iter().sum()).collect();
        let completes = |column: &Column, whole: f64| {
            let is_whole = |total: f64| (total / whole - 1.0).abs() < CLOSURE;
            let mut completed = totals.iter().zip(&column.values).map(|(total, value)| total + value);
            !totals.iter().copied().all(is_whole) && completed.all(is_whole)
        };
        let is_remainder = |column: &Column| completes(column, 1.0) || completes(column, 100.0);
        self.refuse_unknown(|column| is_remainder(column).then(|| advice_on_fraction(column)))
    }
}
