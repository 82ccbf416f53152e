//! NASA7 and NASA9 records in their fixed columns. Only the records of declared species are read.

use std::ops::Range;

use ignidg_input::{Node, Place, Result};

use super::names::Names;
use super::sections::{Line, Section};
use super::words::{element_symbol, fortran_number, number, numbers};

/// A record's first line and all that follows it in the section.
struct Record<'a> {
    lines: &'a [Line],
    nasa9: bool,
    default_switch: f64,
}

/// A Cantera species entry for each declared species.
pub(super) fn read<'a>(sections: impl Iterator<Item = &'a Section>, names: &Names) -> Result<Vec<Node>> {
    let mut records = Vec::new();
    for section in sections {
        let nasa9 = section.heading.text.to_uppercase().contains("NASA9");
        let defaults = section.lines.first().and_then(|line| numbers(&line.text, &line.place).ok());
        let default_switch = defaults.and_then(|temperatures| temperatures.get(1).copied()).unwrap_or(1000.0);
        for (i, line) in section.lines.iter().enumerate() {
            let continues_composition = i > 0 && section.lines[i - 1].text.ends_with('&');
            let field = columns(&line.text, 0..24);
            let Some(word) = field.split_whitespace().next().filter(|_| !continues_composition) else {
                continue;
            };
            // A long name may run into the date, which starts in column 19.
            let name = if names.find(word).is_some() { word.to_owned() } else { columns(word, 0..18) };
            records.push((name, Record { lines: &section.lines[i..], nasa9, default_switch }));
        }
    }
    let entry = |(declared, record): (&Node, Option<Record<'_>>)| {
        let name = declared.text()?;
        let missing =
            || declared.error(format!("no thermodynamic data for `{name}`; is a thermo file missing?"));
        let record = record.ok_or_else(missing)?;
        let (composition, thermo) = if record.nasa9 { record.nasa9()? } else { record.nasa7()? };
        let place = &record.lines[0].place;
        Ok(place.map([("name", place.text(name)), ("composition", composition), ("thermo", thermo)]))
    };
    names.declared.iter().zip(names.pick(records)).map(entry).collect()
}

/// The characters in these columns, with tab stops every 8.
fn columns(text: &str, range: Range<usize>) -> String {
    let mut expanded = Vec::new();
    for c in text.chars().take(range.end) {
        match c {
            '\t' => expanded.resize((expanded.len() / 8 + 1) * 8, ' '),
            _ => expanded.push(c),
        }
    }
    expanded.into_iter().take(range.end).skip(range.start).collect()
}

/// Adds the element in a field of a two-letter symbol and a count. Unused fields hold blanks or zeros.
fn add_element(composition: &mut Node, field: &str, place: &Place) -> Result<()> {
    let symbol = columns(field, 0..2);
    let count = columns(field, 2..10);
    if symbol.trim().starts_with(char::is_alphabetic) && !count.trim().is_empty() {
        let count = number(&count, place)?;
        if count != 0.0 {
            composition.set(&element_symbol(symbol.trim()), place.number(count));
        }
    }
    Ok(())
}

/// The first `count` numbers of a line: in fields of `width`, or else wherever they stand.
fn coefficients(line: &Line, width: usize, count: usize) -> Result<Vec<f64>> {
    let fixed = (0..count).map(|i| fortran_number(&columns(&line.text, i * width..(i + 1) * width)));
    if let Some(values) = fixed.collect() {
        return Ok(values);
    }
    let mut spaced = String::new();
    for c in line.text.chars() {
        if matches!(c, '+' | '-') && spaced.ends_with(|last: char| last.is_ascii_digit()) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    let words: Vec<&str> = spaced.split_whitespace().collect();
    // The digit that numbers the line in column 80 is no coefficient.
    let free = words
        .iter()
        .take(count)
        .map(|word| fortran_number(word).filter(|_| word.contains('.') || *word == "0"));
    let values = free.collect::<Option<Vec<f64>>>().filter(|values| values.len() == count);
    values.ok_or_else(|| {
        line.place.error(format!("expected {count} coefficients, in fields of {width} columns"))
    })
}

fn thermo_entry(place: &Place, model: &str, bounds: &[f64], rows: &[impl AsRef<[f64]>]) -> Node {
    let data = place.list(rows.iter().map(|row| place.numbers(row.as_ref())));
    place.map([("model", place.text(model)), ("temperature-ranges", place.numbers(bounds)), ("data", data)])
}

impl Record<'_> {
    fn line(&self, index: usize) -> Result<&Line> {
        self.lines
            .get(index)
            .ok_or_else(|| self.lines[0].place.error("this thermodynamic record is cut short"))
    }

    fn nasa7(&self) -> Result<(Node, Node)> {
        let Line { text, place } = &self.lines[0];
        let text = if columns(text, 79..80) == "1" { text } else { text.trim_start() };
        let has_fifth_element = columns(text, 73..74).starts_with(char::is_alphabetic);
        let mut composition = place.map([]);
        let extended = (80..text.len().min(400).saturating_sub(9)).step_by(10).map(|start| start..start + 10);
        for field in [24..29, 29..34, 34..39, 39..44].into_iter().chain(has_fifth_element.then_some(73..78)) {
            add_element(&mut composition, &columns(text, field), place)?;
        }
        for field in extended {
            // Remarks also stand past column 80.
            _ = add_element(&mut composition, &columns(text, field), place);
        }
        let mut next = 1;
        while self.line(next - 1)?.text.ends_with('&') {
            let line = self.line(next)?;
            for pair in line.text.trim_end_matches('&').split_whitespace().collect::<Vec<_>>().chunks(2) {
                let count = number(pair.get(1).unwrap_or(&""), &line.place)?;
                composition.set(&element_symbol(pair[0]), place.number(count));
            }
            next += 1;
        }

        let min = number(&columns(text, 45..55), place)?;
        let max = number(&columns(text, 55..65), place)?;
        let switch = columns(text, 65..if has_fifth_element { 73 } else { 75 });
        let switch = fortran_number(&switch).unwrap_or(self.default_switch.max(min).min(max));
        let mut values = Vec::new();
        for (offset, count) in [5, 5, 4].into_iter().enumerate() {
            let line = self.line(next + offset)?;
            let label = columns(&line.text, 75..81)
                .trim()
                .parse::<usize>()
                .ok()
                .filter(|label| (1..=4).contains(label));
            if let Some(label) = label.filter(|&label| label != offset + 2) {
                return Err(line
                    .place
                    .error(format!("line {label} of a record stands where line {} belongs", offset + 2)));
            }
            values.extend(coefficients(line, 15, count)?);
        }
        let (high, low) = values.split_at(7);
        let unused = |fit: &[f64]| fit.iter().all(|&coefficient| coefficient == 0.0);
        let thermo = if high == low || (switch == max && !unused(low)) || (switch == min && unused(high)) {
            thermo_entry(place, "NASA7", &[min, max], &[low])
        } else if switch == min || switch == max {
            thermo_entry(place, "NASA7", &[min, max], &[high])
        } else {
            thermo_entry(place, "NASA7", &[min, switch, max], &[low, high])
        };
        Ok((composition, thermo))
    }

    fn nasa9(&self) -> Result<(Node, Node)> {
        let Line { text, place } = self.line(1)?;
        let mut composition = place.map([]);
        for start in (10..50).step_by(8) {
            add_element(&mut composition, &columns(text, start..start + 8), place)?;
        }
        let mut bounds = Vec::new();
        let mut rows = Vec::new();
        for range in 0..number(&columns(text, 0..2), place)? as usize {
            let Line { text, place } = self.line(2 + 3 * range)?;
            let from = number(&columns(text, 1..11), place)?;
            let to = number(&columns(text, 11..21), place)?;
            if bounds.pop().is_some_and(|previous: f64| (previous - from).abs() > 0.01) {
                return Err(place.error("this temperature range does not start where the last one ended"));
            }
            bounds.extend([from, to]);
            let mut row = coefficients(self.line(3 + 3 * range)?, 16, 5)?;
            let last = self.line(4 + 3 * range)?;
            for start in [0, 16, 48, 64] {
                row.push(number(&columns(&last.text, start..start + 16), &last.place)?);
            }
            rows.push(row);
        }
        Ok((composition, thermo_entry(place, "NASA9", &bounds, &rows)))
    }
}
