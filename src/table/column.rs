//! The numbers of a column, with a point or a comma as the decimal mark.

use ignidg_input::parse_number;

use super::heading::Heading;

/// The text of a cell, kept for a message.
pub(super) struct Cell {
    pub text: String,
    pub line: usize,
}

/// How a column uses `.` or `,`.
#[derive(Default)]
pub(super) struct Mark {
    /// The first number that has it.
    pub first: Option<Cell>,
    /// Whether it stands where it cannot separate thousands.
    pub is_decimal: bool,
}

pub(super) struct Column {
    pub heading: Heading,
    /// The numbers, with NaN where a cell is no number.
    pub values: Vec<f64>,
    /// The first cell that is no number. It matters only if the column is used.
    pub fault: Option<Cell>,
    pub point: Mark,
    pub comma: Mark,
}

/// A number, which may have a decimal comma, Fortran's exponent, or spaces between its thousands.
pub(super) fn parse_cell(text: &str) -> Option<f64> {
    parse_number(text)
        .or_else(|| parse_number(&without_gaps(text)?.replace(',', ".").replace(['D', 'd'], "e")))
}

/// Closes up `101 325` and `101'325`. Gaps anywhere else make the text no number.
fn without_gaps(text: &str) -> Option<String> {
    let groups = text.split([' ', '\u{2009}', '\'', '’']);
    let has_three_digits = |group: &str| group.chars().take_while(char::is_ascii_digit).count() == 3;
    groups.clone().skip(1).all(has_three_digits).then(|| groups.collect())
}

/// Whether a number such as `101,325` can also be read as a whole one.
fn may_group_thousands(text: &str, mark: char) -> bool {
    let Some((high, low)) = text.trim_start_matches(['-', '+', '\u{2212}']).split_once(mark) else {
        return false;
    };
    let are_digits = high.chars().chain(low.chars()).all(|c| c.is_ascii_digit());
    are_digits && (1..=3).contains(&high.len()) && !high.starts_with('0') && low.len() == 3
}

impl Mark {
    fn note(&mut self, mark: char, text: &str, line: usize) {
        if !self.is_decimal && text.contains(mark) {
            self.first.get_or_insert_with(|| Cell { text: text.to_owned(), line });
            self.is_decimal = !may_group_thousands(text, mark);
        }
    }
}

impl Column {
    pub fn new(heading: Heading) -> Self {
        Self { heading, values: Vec::new(), fault: None, point: Mark::default(), comma: Mark::default() }
    }

    pub fn push(&mut self, text: &str, line: usize) {
        let value = parse_cell(text);
        self.values.push(value.unwrap_or(f64::NAN));
        if value.is_some() {
            self.point.note('.', text, line);
            self.comma.note(',', text, line);
        } else {
            self.fault.get_or_insert_with(|| Cell { text: text.to_owned(), line });
        }
    }

    /// The largest magnitude of its numbers; zero if it has none.
    pub fn peak(&self) -> f64 {
        self.values.iter().fold(0.0, |peak, value| value.abs().max(peak))
    }
}
