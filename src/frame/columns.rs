//! Results in memory, by name.

use std::ops::Index;

/// Named columns of equal length, in SI units. A value that is missing is NaN.
///
/// `columns["T"]` is the column of that name. It panics if there is none, where [`Columns::get`] returns `None`.
#[derive(Clone, Debug, Default)]
pub struct Columns {
    names: Vec<String>,
    values: Vec<Vec<f64>>,
}

impl Columns {
    pub(crate) fn new(names: Vec<String>) -> Self {
        Self { values: vec![Vec::new(); names.len()], names }
    }

    /// The names of the columns, which are those of the result files.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The column of this name, if there is one.
    pub fn get(&self, name: &str) -> Option<&[f64]> {
        self.names.iter().position(|own| own == name).map(|index| &self.values[index][..])
    }

    pub(crate) fn row_count(&self) -> usize {
        self.values.first().map_or(0, Vec::len)
    }

    pub(crate) fn push_row(&mut self, row: &[f64]) {
        for (index, column) in self.values.iter_mut().enumerate() {
            column.push(row.get(index).copied().unwrap_or(f64::NAN));
        }
    }

    /// Keeps every second row, from the first.
    pub(crate) fn halve(&mut self) {
        self.values.iter_mut().for_each(|column| *column = column.iter().copied().step_by(2).collect());
    }
}

impl Index<&str> for Columns {
    type Output = [f64];

    fn index(&self, name: &str) -> &[f64] {
        self.get(name).unwrap_or_else(|| panic!("no column `{name}`; there are {}", self.names.join(", ")))
    }
}

/// Values are compared by their bits, so that columns with missing values equal their copies.
impl PartialEq for Columns {
    fn eq(&self, other: &Self) -> bool {
        let [own, others] =
            [self, other].map(|columns| columns.values.iter().flatten().map(|value| value.to_bits()));
        self.names == other.names && own.eq(others)
    }
}
