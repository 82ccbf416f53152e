//! The mixture in each row of a table.

use ignidg_input::Result;
use mech_codegen::Mechanism;

use super::Table;
use super::species::{Fractions, Share};

/// Mole and mass fractions of one mixture may differ by this, from rounding.
const AGREEMENT: f64 = 1e-3;

/// The fractions of all species, for each row.
type Rows = Vec<Vec<f64>>;

impl Table {
    /// The mole or mass fractions, if there are any. Values down to `-slack` of their row's sum are a
    /// solver's noise, and count as zero.
    pub fn composition(&self, mechanism: &Mechanism, slack: f64) -> Result<Option<(Fractions, Rows)>> {
        let shares: Vec<Option<Share>> =
            self.columns.iter().map(|column| Share::of(&column.heading, mechanism)).collect();
        self.refuse_stray_fractions(&shares, mechanism)?;
        let Some(kind) = shares.iter().flatten().next().map(|share| share.kind) else { return Ok(None) };
        let mut rows = self.fractions(kind, &shares, mechanism)?;
        self.check_other_kind(kind, &rows, &shares, mechanism)?;
        self.refuse_remainder(&shares, &rows)?;
        for (index, row) in rows.iter_mut().enumerate() {
            let total: f64 = row.iter().sum();
            if !(total > 0.0 && total.is_normal()) || row.iter().any(|&value| value < -slack * total) {
                return Err(self.row_error(index, "fractions must not be negative, nor all zero"));
            }
            row.iter_mut().for_each(|value| *value = value.max(0.0));
        }
        Ok(Some((kind, rows)))
    }

    fn fractions(&self, kind: Fractions, shares: &[Option<Share>], mechanism: &Mechanism) -> Result<Rows> {
        let count = mechanism.species().len();
        let mut seen = vec![false; count];
        let mut rows = vec![vec![0.0; count]; self.rows()];
        for (index, column) in self.columns.iter().enumerate() {
            let Some(share) = shares[index].filter(|share| share.kind == kind) else { continue };
            if std::mem::replace(&mut seen[share.species], true) {
                return Err(self.error(format!("the column `{}` appears twice", column.heading.text)));
            }
            if share.whole > 1000.0 {
                self.check_points(column)?;
            }
            for (row, value) in rows.iter_mut().zip(self.values(index)?) {
                row[share.species] = value / share.whole;
            }
        }
        Ok(rows)
    }

    /// Fractions of the other kind may only repeat the mixture.
    fn check_other_kind(
        &self,
        kind: Fractions,
        rows: &Rows,
        shares: &[Option<Share>],
        mechanism: &Mechanism,
    ) -> Result<()> {
        let other_kind = if kind == Fractions::Mole { Fractions::Mass } else { Fractions::Mole };
        let first_of = |kind| self.names().zip(shares).find(|pair| pair.1.is_some_and(|it| it.kind == kind));
        let Some(((own_name, _), (other_name, _))) = first_of(kind).zip(first_of(other_kind)) else {
            return Ok(());
        };
        let is_given =
            |i: usize| shares.iter().flatten().any(|share| share.kind == other_kind && share.species == i);
        // The mole fractions of a few species may stand beside the mass fractions of all, as `output.fields` puts them.
        let repeats = |own: &Vec<f64>, other: &Vec<f64>| {
            let moles = kind.to_moles(own, mechanism);
            kind == Fractions::Mass
                && (0..own.len()).filter(|&i| is_given(i)).all(|i| (moles[i] - other[i]).abs() < AGREEMENT)
                && (own.iter().sum::<f64>() - 1.0).abs() < AGREEMENT
        };
        let agree = |(own, other): (&Vec<f64>, &Vec<f64>)| {
            let pairs = kind.to_moles(own, mechanism).into_iter().zip(other_kind.to_moles(other, mechanism));
            repeats(own, other) || pairs.map(|(a, b)| (a - b).abs()).all(|difference| difference < AGREEMENT)
        };
        let has =
            |species| shares.iter().flatten().any(|share| share.kind == kind && share.species == species);
        let adds_species = shares.iter().flatten().any(|share| !has(share.species));
        if !adds_species && rows.iter().zip(&self.fractions(other_kind, shares, mechanism)?).all(agree) {
            return Ok(());
        }
        Err(self.error(format!(
            "the table has both `{own_name}` and `{other_name}`, but its mole and mass fractions give different \
             mixtures; keep one kind"
        )))
    }
}
