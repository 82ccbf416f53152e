//! Finds the header, the units and the rows in the text of a table.

use std::sync::Arc;

use ignidg_input::{Place, Result, TextFile};

use super::column::parse_cell;
use super::heading::{Heading, unbracketed};
use super::quantities::{ALL, Quantity, TEMPERATURE};
use super::units::is_unit_of;

const MAX_COLUMNS: usize = 10_000;
/// Titles and comments may take this many lines above the header.
const MAX_PREAMBLE: usize = 200;

/// The cells of one line.
pub(super) struct Row {
    pub cells: Vec<String>,
    pub line: usize,
}

/// A line with a column for the temperature, and the way it is split.
pub(super) struct Header {
    pub place: Place,
    pub delimiter: u8,
    pub headings: Vec<Heading>,
    /// The line of a row of units.
    units_line: Option<usize>,
}

fn split(text: &str, delimiter: u8) -> Vec<String> {
    let unquoted = |cell: &str| cell.trim().trim_matches('"').trim().to_owned();
    if delimiter == b' ' {
        return text.split_whitespace().map(unquoted).collect();
    }
    if !text.contains('"') {
        return text.split(char::from(delimiter)).map(unquoted).collect();
    }
    let reader =
        csv::ReaderBuilder::new().has_headers(false).delimiter(delimiter).from_reader(text.as_bytes());
    let record = reader.into_records().next().and_then(std::result::Result::ok);
    record.unwrap_or_default().iter().map(unquoted).collect()
}

/// Joins `T` and `(K)` again, which splitting at spaces has parted.
fn rejoin_units(cells: Vec<String>) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for cell in cells {
        match names.last_mut() {
            Some(name) if cell.starts_with(['(', '[']) => *name += &format!(" {cell}"),
            _ => names.push(cell),
        }
    }
    names
}

fn is_number(cell: &str) -> bool {
    parse_cell(cell).is_some()
}

/// Not all brackets hold a unit: `X(H2)` has none.
fn has_own_unit(heading: &Heading) -> bool {
    ALL.iter().any(|quantity| is_unit_of(&heading.unit, quantity.measures))
}

impl Row {
    fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_empty() || cell.starts_with("```"))
    }

    /// Dashes under the header are a rule, or a row of units that gives none.
    fn is_rule(&self) -> bool {
        self.cells.iter().all(|cell| unbracketed(cell).chars().all(|c| c == '-' || c == '='))
    }

    /// A spreadsheet's error, such as `#DIV/0!`, also starts with `#`, but stands beside numbers.
    fn is_comment(&self) -> bool {
        let Some(rest) = self.cells[0].strip_prefix('#') else { return false };
        let is_word = !rest.is_empty() && !rest.starts_with(' ') && !is_number(rest);
        !(is_word && self.cells[1..].iter().any(|cell| is_number(cell)))
    }

    fn unit(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| unbracketed(cell.trim_start_matches('#').trim()))
    }
}

impl Header {
    /// A title may look like a header, so the first with numbers beneath it wins. Spaces come last,
    /// since any sentence may hold the word T.
    pub fn find(file: &Arc<TextFile>) -> Result<Self> {
        let preamble: Vec<(&str, usize)> = file.text.lines().zip(1..).take(MAX_PREAMBLE).collect();
        let delimited = preamble.iter().flat_map(|line| b",;\t|".map(|delimiter| (line, delimiter)));
        let spaced = preamble.iter().rev().map(|line| (line, b' '));
        let splits = delimited.chain(spaced);
        let candidates =
            splits.filter_map(|(&(text, line), delimiter)| Self::new(text, file.place(line), delimiter));
        let found = candidates.clone().find(Self::has_numbers_beneath).or_else(|| candidates.clone().next());
        let missing = || file.place(1).error("no header line with a column `T` and at least one other");
        let mut header = found.ok_or_else(missing)?;
        if header.headings.len() > MAX_COLUMNS {
            return Err(header.place.error(format!("more than the limit of {MAX_COLUMNS} columns")));
        }
        header.take_units()?;
        Ok(header)
    }

    fn new(text: &str, place: Place, delimiter: u8) -> Option<Self> {
        let cells = split(text.trim_start_matches('#'), delimiter);
        let mut names = if delimiter == b' ' { rejoin_units(cells) } else { cells };
        if names.len() < 2 {
            return None;
        }
        names.truncate(names.iter().rposition(|name| !name.is_empty())? + 1);
        let headings: Vec<Heading> = names.iter().map(|name| Heading::new(name)).collect();
        if !headings.iter().any(|heading| TEMPERATURE.is_named_by(heading)) {
            return None;
        }
        let mut header = Self { place, delimiter, headings, units_line: None };
        header.units_line = header.find_units().map(|row| row.line);
        Some(header)
    }

    /// The lines from `first` on that are not blank.
    fn lines_from(&self, first: usize) -> impl Iterator<Item = Row> {
        let lines = self.place.file.text.lines().zip(1..).skip(first.saturating_sub(1));
        let rows = lines.map(|(text, line)| Row { cells: split(text, self.delimiter), line });
        rows.filter(|row| !row.is_blank())
    }

    /// The rows of values.
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        self.lines_from(self.place.line + 1)
            .filter(|row| !row.is_comment() && Some(row.line) != self.units_line)
            .skip_while(Row::is_rule)
    }

    /// Whether the row has a cell for each heading, and nothing beyond them.
    pub fn fits(&self, row: &Row) -> bool {
        row.cells.get(self.headings.len()..).is_some_and(|rest| rest.iter().all(String::is_empty))
    }

    fn has_numbers_beneath(&self) -> bool {
        let is_setting = self.headings.iter().any(|heading| is_number(&heading.text));
        let has_numbers = |row: Row| self.fits(&row) && row.cells.iter().any(|cell| is_number(cell));
        !is_setting && self.rows().next().is_some_and(has_numbers)
    }

    /// A row of units stands next to the header, perhaps as a comment.
    fn find_units(&self) -> Option<Row> {
        let below = self.lines_from(self.place.line + 1).next();
        let above = self.lines_from(self.place.line - 1).next().filter(|row| row.line < self.place.line);
        below.into_iter().chain(above).find_map(|mut row| {
            if self.delimiter == b' ' && row.cells[0] == "#" {
                row.cells.remove(0);
            }
            self.holds_units(&row).then_some(row)
        })
    }

    fn holds_units(&self, row: &Row) -> bool {
        // Spaces cannot mark an empty cell, so a short row would shift the units.
        let is_short = self.delimiter != b' ' && row.cells.len() < self.headings.len();
        let has_values = row.cells.iter().any(|cell| cell != "1" && is_number(cell));
        let suits = |(column, heading): (usize, &Heading)| {
            let unit = row.unit(column);
            let suits_quantity =
                |quantity: &Quantity| quantity.is_named_by(heading) && is_unit_of(unit, quantity.measures);
            ["%", "ppm"].contains(&unit) || ALL.iter().any(suits_quantity)
        };
        (is_short || self.fits(row)) && !has_values && self.headings.iter().enumerate().any(suits)
    }

    /// Moves the units from their row into the headings.
    fn take_units(&mut self) -> Result<()> {
        let Some(row) = self.find_units() else { return Ok(()) };
        for (column, heading) in self.headings.iter_mut().enumerate() {
            let unit = row.unit(column);
            if unit.is_empty() || unit == "-" || unit == heading.unit {
                continue;
            }
            if has_own_unit(heading) {
                let cause = format!("the column `{}` has a second unit here, `{unit}`", heading.text);
                return Err(self.place.file.place(row.line).error(cause));
            }
            heading.add_unit(unit);
        }
        Ok(())
    }
}
