//! The numbers, symbols and slashed fields of a CHEMKIN line.

use ignidg_input::{Place, Result, parse_number};

use super::sections::Line;

/// `AR` as `Ar`.
pub(in crate::read) fn element_symbol(text: &str) -> String {
    text.chars()
        .enumerate()
        .map(|(i, c)| if i == 0 { c.to_ascii_uppercase() } else { c.to_ascii_lowercase() })
        .collect()
}

/// Splits `DUP LOW / 1 2 3 / H2O/6/` into words, each with the text between the slashes after it.
pub(super) fn slashed_fields(line: &Line) -> Result<Vec<(&str, Option<&str>)>> {
    let pieces: Vec<&str> = line.text.split('/').collect();
    if pieces.len().is_multiple_of(2) {
        return Err(line.place.error("a `/` is not closed"));
    }
    let mut fields = Vec::new();
    for pair in pieces.chunks(2) {
        let before = fields.len();
        fields.extend(pair[0].split_whitespace().map(|word| (word, None)));
        if let Some(&values) = pair.get(1) {
            let named = fields[before..]
                .last_mut()
                .ok_or_else(|| line.place.error("values in `/ /` without a name"))?;
            named.1 = Some(values);
        }
    }
    Ok(fields)
}

/// A number as Fortran reads it, which includes `1.0D+3`, `1.0E 03` and `1.0+100`.
pub(super) fn fortran_number(text: &str) -> Option<f64> {
    parse_number(text).or_else(|| {
        let text = text
            .trim()
            .to_lowercase()
            .replace('d', "e")
            .replace("e ", "e+")
            .replace("e+ ", "e+0")
            .replace("e- ", "e-0");
        parse_number(&text).or_else(|| {
            let (mantissa, exponent) = text.split_at(text.rfind(['+', '-'])?);
            parse_number(&format!("{mantissa}e{exponent}")).filter(|_| mantissa.contains('.'))
        })
    })
}

pub(super) fn number(text: &str, place: &Place) -> Result<f64> {
    fortran_number(text).ok_or_else(|| place.error(format!("expected a number, found `{}`", text.trim())))
}

pub(super) fn numbers(text: &str, place: &Place) -> Result<Vec<f64>> {
    text.split(|c: char| c.is_whitespace() || c == ',')
        .filter(|word| !word.is_empty())
        .map(|word| number(word, place))
        .collect()
}
