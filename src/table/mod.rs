//! Tables of numbers in CSV, as programs and spreadsheets save them.

mod column;
mod composition;
mod heading;
mod layout;
pub(crate) mod quantities;
mod species;
mod units;
mod unknown_columns;

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use ignidg_input::{Dimension, InputError, Place, Result, TextFile, parse_number, read_limited};

use column::{Cell, Column};
use layout::Header;
use quantities::Quantity;
pub(crate) use species::{Fractions, find_species};
pub(crate) use units::{CELSIUS_ZERO, strip_celsius};
use units::{Conversion, is_unit_of};

const MAX_BYTES: u64 = 2 << 30;

/// A table with a column for the temperature.
pub(crate) struct Table {
    header: Place,
    delimiter: u8,
    columns: Vec<Column>,
    /// The line of each row.
    lines: Vec<usize>,
}

/// A column that has one of the names looked for.
struct Match<'a> {
    index: usize,
    unit: &'a str,
    doubt: Doubt,
}

/// How doubtful a match is, with the gravest doubt first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Doubt {
    /// Whether the heading may be that of a fraction, as `x(H2)` is.
    may_be_fraction: bool,
    /// Whether a one-letter name has the other case: `t` may be the time, and `Z` the mixture fraction.
    is_other_letter: bool,
    order: usize,
    is_respelt: bool,
}

impl Table {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&TextFile::decode(&path.display().to_string(), &read_limited(path, MAX_BYTES)?)?)
    }

    pub fn parse(file: &Arc<TextFile>) -> Result<Self> {
        let header = Header::find(file)?;
        let mut columns: Vec<Column> = header.headings.iter().cloned().map(Column::new).collect();
        let mut lines = Vec::new();
        for row in header.rows() {
            if !header.fits(&row) {
                let found = row.cells.len();
                let cause =
                    format!("this row has {found} values, but the header has {} columns", columns.len());
                return Err(file.place(row.line).error(cause));
            }
            columns.iter_mut().zip(&row.cells).for_each(|(column, cell)| column.push(cell, row.line));
            lines.push(row.line);
        }
        if lines.is_empty() {
            return Err(header.place.error("the table has no rows"));
        }
        Ok(Self { header: header.place, delimiter: header.delimiter, columns, lines })
    }

    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.heading.text.as_str())
    }

    pub fn error(&self, cause: impl Display) -> InputError {
        self.header.error(cause)
    }

    pub fn row_error(&self, row: usize, cause: impl Display) -> InputError {
        self.header.file.place(self.lines[row]).error(cause)
    }

    pub fn missing(&self, name: &str) -> InputError {
        self.error(format!("the column `{name}` is missing"))
    }

    fn cell_error(&self, column: &Column, cell: &Cell, cause: &str) -> InputError {
        let cause = format!("column `{}`: `{}` {cause}", column.heading.text, cell.text);
        self.header.file.place(cell.line).error(cause)
    }

    /// The numbers of a column, as they stand.
    pub fn values(&self, index: usize) -> Result<&[f64]> {
        let column = &self.columns[index];
        if let Some(cell) = &column.fault {
            let is_grouped = parse_number(&cell.text.replace(['.', ','], "")).is_some();
            let hint = if is_grouped { "; save it without thousands separators" } else { "" };
            return Err(self.cell_error(column, cell, &format!("is not a finite number{hint}")));
        }
        self.check_marks(column)?;
        Ok(&column.values)
    }

    /// A comma is a decimal mark only if some number shows that, and none has a point.
    fn check_marks(&self, column: &Column) -> Result<()> {
        let first_point = self.columns.iter().find_map(|other| other.point.first.as_ref());
        let first_comma = self.columns.iter().find_map(|other| other.comma.first.as_ref());
        // Between commas, a point is always the decimal mark.
        let is_affected =
            column.comma.first.is_some() || (column.point.first.is_some() && self.delimiter != b',');
        if let Some((point, comma)) = first_point.zip(first_comma).filter(|_| is_affected) {
            return Err(self.header.file.place(point.line.max(comma.line)).error(format!(
                "the numbers use both `.` and `,`, as in `{}` and `{}`; save them without thousands separators",
                point.text, comma.text
            )));
        }
        match &column.comma.first {
            Some(cell) if !self.columns.iter().any(|other| other.comma.is_decimal) => {
                Err(self.ambiguous(column, cell))
            }
            _ => Ok(()),
        }
    }

    /// Refuses a number such as `101.325` where nothing shows that points are decimal marks.
    fn check_points(&self, column: &Column) -> Result<()> {
        let is_decimal =
            !b";\t|".contains(&self.delimiter) || self.columns.iter().any(|it| it.point.is_decimal);
        match &column.point.first {
            Some(cell) if !is_decimal => Err(self.ambiguous(column, cell)),
            _ => Ok(()),
        }
    }

    fn ambiguous(&self, column: &Column, cell: &Cell) -> InputError {
        let whole = cell.text.replace(['.', ','], "");
        let cause = format!("may have a thousands separator; write `{whole}`, or else `{}0`", cell.text);
        self.cell_error(column, cell, &cause)
    }

    /// The columns with the best of `names`.
    fn best_matches(&self, names: &[&str], measures: Dimension) -> Vec<Match<'_>> {
        let mut matches = Vec::new();
        for (index, Column { heading, .. }) in self.columns.iter().enumerate() {
            for (order, name) in names.iter().enumerate() {
                let Some(unit) = heading.unit_as(name, measures) else { continue };
                let doubt = Doubt {
                    may_be_fraction: *name == "x" && !unit.is_empty() && !is_unit_of(unit, measures),
                    is_other_letter: name.len() == 1 && !heading.name.starts_with(name),
                    order,
                    is_respelt: heading.name != *name,
                };
                matches.push(Match { index, unit, doubt });
            }
        }
        let best = matches.iter().map(|found| found.doubt).min();
        matches.retain(|found| Some(found.doubt) == best);
        matches
    }

    /// The column with the first of `names` that the table has, converted to SI.
    pub fn find(&self, names: &[&str], measures: Dimension) -> Result<Option<Vec<f64>>> {
        let matches = self.best_matches(names, measures);
        let Some(found) = matches.first() else { return Ok(None) };
        let column = &self.columns[found.index];
        let heading = &column.heading.text;
        if matches.len() > 1 {
            return Err(self.error(format!("the column `{heading}` appears twice")));
        }
        if measures == Dimension::TEMPERATURE && found.doubt.is_other_letter {
            self.refuse_lookalikes(&quantities::TEMPERATURE)?;
        }
        let conversion = Conversion::of(found.unit, measures)
            .map_err(|error| self.error(format!("column `{heading}`: {}", error.cause())))?;
        let values = conversion.apply(self.values(found.index)?, measures, &self.header)?;
        if are_suspiciously_small(&column.values, &values, measures) {
            self.check_points(column)?;
        }
        Ok(Some(values))
    }

    /// As `find`, for a quantity that must be positive.
    pub fn find_positive(&self, quantity: &Quantity) -> Result<Option<Vec<f64>>> {
        let values = self.find(quantity.names, quantity.measures)?;
        match values.iter().flatten().position(|&value| value <= 0.0) {
            Some(row) => Err(self.row_error(row, format!("`{}` must be positive", quantity.names[0]))),
            None => Ok(values),
        }
    }
}

/// Whether a thousand times some value is the likelier one: 101.325 Pa, or 1.500 K.
fn are_suspiciously_small(written: &[f64], in_si: &[f64], measures: Dimension) -> bool {
    let is_low_pressure = measures == Dimension::PRESSURE && in_si.iter().any(|&value| value < 2000.0);
    let is_cold =
        measures == Dimension::TEMPERATURE && written.iter().any(|value| (1.0..10.0).contains(value));
    is_low_pressure || is_cold
}
