//! The numbers, symbols and slashed fields of a CHEMKIN line.

use ignidg_input::{Place, Result, parse_number};

pub(super) fn is_end(word: &str) -> bool {
    word.eq_ignore_ascii_case("END") || word.eq_ignore_ascii_case("ENDOFDATA")
}

/// Whether a line has the look of an equation with its A, b and Ea.
pub(super) fn is_reaction(text: &str) -> bool {
    let is_number = |word: &&str| fortran_number(word.trim_end_matches(',')).is_some();
    text.contains('=') && text.split_whitespace().rev().take_while(is_number).count() >= 3
}

/// `AR` as `Ar`.
pub(in crate::read) fn element_symbol(text: &str) -> String {
    text.chars()
        .enumerate()
        .map(|(i, c)| if i == 0 { c.to_ascii_uppercase() } else { c.to_ascii_lowercase() })
        .collect()
}

/// Splits `DUP LOW / 1 2 3 / H2O/6/` into words, each with the text between the slashes after it.
/// As in ck2yaml, the end of the line may stand for the last slash.
pub(super) fn slashed_fields<'a>(text: &'a str, place: &Place) -> Result<Vec<(&'a str, Option<&'a str>)>> {
    let pieces: Vec<&str> = text.split('/').collect();
    if pieces.len().is_multiple_of(2) && text.trim_end().ends_with('/') {
        return Err(place.error(format!("a `/` is not closed in `{}`", text.trim())));
    }
    let mut fields = Vec::new();
    for pair in pieces.chunks(2) {
        let before = fields.len();
        fields.extend(pair[0].split_whitespace().map(|word| (word, None)));
        if let Some(&values) = pair.get(1) {
            let named =
                fields[before..].last_mut().ok_or_else(|| place.error("values in `/ /` without a name"))?;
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
