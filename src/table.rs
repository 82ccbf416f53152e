//! Tables of numbers in CSV, as programs and spreadsheets save them.

use std::path::Path;
use std::sync::Arc;

use ignidg_input::{Dimension, Place, Result, TextFile, Unit, parse_number, read_limited, suggestion};
use mech_codegen::{InputError, Mechanism};

const MAX_BYTES: u64 = 2 << 30;
const MAX_COLUMNS: usize = 10_000;
/// Titles and comments may take this many lines above the header.
const MAX_PREAMBLE: usize = 200;

struct Column {
    name: String,
    values: Vec<f64>,
    /// The first cell that is no number. It matters only if the column is used.
    fault: Option<(usize, String)>,
}

/// A table whose header is the first line with a column for the temperature.
pub(crate) struct Table {
    header: Place,
    columns: Vec<Column>,
    /// The line of each row.
    lines: Vec<usize>,
}

/// Whether fractions are of moles or of mass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fractions {
    Mole,
    Mass,
}

/// Splits `T (K)` or `x [mm]` into the name and the unit.
fn split_unit(heading: &str) -> (&str, Option<&str>) {
    match heading.strip_suffix([')', ']']).and_then(|rest| rest.split_once(['(', '['])) {
        Some((name, unit)) => (name.trim(), Some(unit.trim())),
        None => (heading, None),
    }
}

fn cells(line: &str, delimiter: u8) -> Vec<String> {
    let unquoted = |cell: &str| cell.trim().trim_matches('"').trim().to_owned();
    if delimiter == b' ' {
        return line.split_whitespace().map(unquoted).collect();
    }
    if !line.contains('"') {
        return line.split(char::from(delimiter)).map(unquoted).collect();
    }
    let mut reader = csv::ReaderBuilder::new();
    let record =
        reader.has_headers(false).delimiter(delimiter).from_reader(line.as_bytes()).into_records().next();
    record.and_then(std::result::Result::ok).unwrap_or_default().iter().map(unquoted).collect()
}

/// A spreadsheet's error, such as `#DIV/0!`, also starts with `#`, but stands beside numbers.
fn is_comment(row: &[String]) -> bool {
    let is_number = |cell: &str| parse_number(&cell.replace(',', ".")).is_some();
    let is_error = |rest: &str| {
        !rest.starts_with(' ') && !is_number(rest) && row[1..].iter().any(|cell| is_number(cell))
    };
    row[0].strip_prefix('#').is_some_and(|rest| rest.is_empty() || !is_error(rest))
}

struct Header {
    names: Vec<String>,
    delimiter: u8,
    line: usize,
}

fn header_in(text: &str, line: usize, delimiter: u8) -> Option<Header> {
    let names = cells(text.trim_start_matches('#'), delimiter);
    let is_temperature =
        |name: &String| Table::TEMPERATURE.iter().any(|t| t.eq_ignore_ascii_case(split_unit(name).0));
    let is_header = names.len() > 1 && names.iter().any(is_temperature);
    is_header.then_some(Header { names, delimiter, line })
}

/// Spaces come last, since a title may hold the word T too.
fn find_header(text: &str) -> Option<Header> {
    let preamble = || text.lines().zip(1..).take(MAX_PREAMBLE);
    let delimited = |(text, line)| b",;\t|".iter().find_map(|&delimiter| header_in(text, line, delimiter));
    let spaced = |(text, line)| header_in(text, line, b' ');
    preamble().find_map(delimited).or_else(|| preamble().filter_map(spaced).last())
}

impl Table {
    pub const POSITION: [&str; 3] = ["x", "grid", "z"];
    pub const TEMPERATURE: [&str; 2] = ["T", "temperature"];

    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&TextFile::decode(&path.display().to_string(), &read_limited(path, MAX_BYTES)?)?)
    }

    pub fn parse(file: &Arc<TextFile>) -> Result<Self> {
        let Header { names, delimiter, line } = find_header(&file.text)
            .ok_or_else(|| file.place(1).error("no header line with a column `T` and at least one other"))?;
        if names.len() > MAX_COLUMNS {
            return Err(file.place(line).error(format!("more than the limit of {MAX_COLUMNS} columns")));
        }
        let columns =
            names.into_iter().map(|name| Column { name, values: Vec::new(), fault: None }).collect();
        let mut table = Self { header: file.place(line), columns, lines: Vec::new() };
        table.read_rows(delimiter)?;
        if table.lines.is_empty() { Err(table.error("the table has no rows")) } else { Ok(table) }
    }

    fn read_rows(&mut self, delimiter: u8) -> Result<()> {
        let file = self.header.file.clone();
        let named =
            self.columns.iter().rposition(|column| !column.name.is_empty()).map_or(0, |last| last + 1);
        self.columns.truncate(named);
        let mut has_point = false;
        let mut has_comma = false;
        for (text, line) in file.text.lines().zip(1..).skip(self.header.line) {
            let row = cells(text, delimiter);
            if row.iter().all(String::is_empty) || is_comment(&row) {
                continue;
            }
            if row.len() < named || row[named..].iter().any(|cell| !cell.is_empty()) {
                let cause = format!("this row has {} values, but the header has {named} columns", row.len());
                return Err(file.place(line).error(cause));
            }
            for (column, cell) in self.columns.iter_mut().zip(row) {
                let with_comma = || parse_number(&cell.replace(',', ".")).filter(|_| delimiter != b',');
                let value = parse_number(&cell).or_else(with_comma);
                has_point |= value.is_some() && cell.contains('.');
                has_comma |= value.is_some() && cell.contains(',');
                column.values.push(value.unwrap_or(f64::NAN));
                if value.is_none() && column.fault.is_none() {
                    column.fault = Some((line, cell));
                }
            }
            if has_point && has_comma {
                let cause = "the numbers use both `.` and `,`; save them without thousands separators";
                return Err(file.place(line).error(cause));
            }
            self.lines.push(line);
        }
        Ok(())
    }

    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> InputError {
        self.header.error(cause)
    }

    pub fn row_error(&self, row: usize, cause: impl std::fmt::Display) -> InputError {
        self.header.file.place(self.lines[row]).error(cause)
    }

    pub fn values(&self, index: usize) -> Result<&[f64]> {
        let Column { name, values, fault } = &self.columns[index];
        fault.as_ref().map_or(Ok(values), |(line, cell)| {
            Err(self
                .header
                .file
                .place(*line)
                .error(format!("column `{name}`: `{cell}` is not a finite number")))
        })
    }

    /// The column with the first of `names` that the table has, in any letter case, converted to SI.
    pub fn find(&self, names: &[&str], measures: Dimension) -> Result<Option<Vec<f64>>> {
        let matching = |same: fn(&str, &str) -> bool, name: &str| -> Vec<usize> {
            (0..self.columns.len()).filter(|&i| same(split_unit(&self.columns[i].name).0, name)).collect()
        };
        let mut candidates = names
            .iter()
            .flat_map(|name| [matching(str::eq, name), matching(str::eq_ignore_ascii_case, name)]);
        let Some(indices) = candidates.find(|indices| !indices.is_empty()) else { return Ok(None) };
        let heading = &self.columns[indices[0]].name;
        let node = self.header.text("");
        if indices.len() > 1 {
            return Err(self.error(format!("the column `{heading}` appears twice")));
        }
        let values = self.values(indices[0])?.iter();
        let converted: Result<Vec<f64>> = match split_unit(heading).1 {
            None => Ok(values.copied().collect()),
            Some("°C" | "degC") if measures == Dimension::TEMPERATURE => {
                Ok(values.map(|t| t + 273.15).collect())
            }
            Some(unit) => {
                let unit = Unit::parse(&unit.replace("/m3", "/m^3"), &node)?;
                values.map(|&value| unit.to_si(value, measures, &node)).collect()
            }
        };
        converted.map(Some)
    }

    /// As `find`, for a quantity that must be positive.
    pub fn find_positive(&self, names: &[&str], measures: Dimension) -> Result<Option<Vec<f64>>> {
        let values = self.find(names, measures)?;
        match values.iter().flatten().position(|&value| value <= 0.0) {
            Some(row) => Err(self.row_error(row, format!("`{}` must be positive", names[0]))),
            None => Ok(values),
        }
    }

    pub fn missing(&self, name: &str) -> InputError {
        self.error(format!("the column `{name}` is missing"))
    }

    /// The columns `X_<species>` or `Y_<species>`, as a row of all species' fractions for each row.
    /// Values down to `-slack` of their row's sum are a solver's noise, and count as zero.
    pub fn composition(
        &self,
        mechanism: &Mechanism,
        slack: f64,
    ) -> Result<Option<(Fractions, Vec<Vec<f64>>)>> {
        let count = mechanism.species().len();
        let mut kind = None;
        let mut seen = vec![false; count];
        let mut rows = vec![vec![0.0; count]; self.rows()];
        for (index, heading) in self.names().enumerate() {
            let (own_kind, name) = match heading.split_at_checked(2) {
                Some(("X_" | "x_", name)) => (Fractions::Mole, name.trim()),
                Some(("Y_" | "y_", name)) => (Fractions::Mass, name.trim()),
                _ if heading.starts_with(['X', 'Y', 'x', 'y'])
                    && mechanism.find_species(heading[1..].trim_start_matches([' ', '-', '.'])).is_some() =>
                {
                    return Err(
                        self.error(format!("write the column `{heading}` as X_<species> or Y_<species>"))
                    );
                }
                _ => continue,
            };
            let species = find_species(mechanism, name, &self.header)?;
            if *kind.get_or_insert(own_kind) != own_kind {
                return Err(self.error("the table has both X_ and Y_ columns; keep one kind"));
            }
            if std::mem::replace(&mut seen[species], true) {
                return Err(self.error(format!("the column `{heading}` appears twice")));
            }
            rows.iter_mut().zip(self.values(index)?).for_each(|(row, &value)| row[species] = value);
        }
        let Some(kind) = kind else { return Ok(None) };
        for (index, row) in rows.iter_mut().enumerate() {
            let total: f64 = row.iter().sum();
            if !(total > 0.0 && total.is_normal()) || row.iter().any(|&value| value < -slack * total) {
                return Err(self.row_error(index, "fractions must not be negative, nor all zero"));
            }
            row.iter_mut().for_each(|value| *value = value.max(0.0));
        }
        Ok(Some((kind, rows)))
    }
}

pub(crate) fn find_species(mechanism: &Mechanism, name: &str, place: &Place) -> Result<usize> {
    mechanism.find_species(name).ok_or_else(|| {
        let hint = suggestion(name, mechanism.species().iter().map(|species| species.name()));
        place.error(format!("the mechanism has no species `{name}`{hint}"))
    })
}

impl Fractions {
    /// Normalised mole fractions from these, which need not be normalised.
    pub fn to_moles(self, fractions: &[f64], mechanism: &Mechanism) -> Vec<f64> {
        let moles = |(fraction, species): (&f64, &mech_codegen::Species)| match self {
            Self::Mole => *fraction,
            Self::Mass => fraction / species.weight(),
        };
        let moles = fractions.iter().zip(mechanism.species()).map(moles);
        let total: f64 = moles.clone().sum();
        moles.map(|amount| amount / total).collect()
    }
}
