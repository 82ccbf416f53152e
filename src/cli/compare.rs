//! `compare`: a regression test of one run against another.

use std::path::Path;

use ignidg_input::InputError;
use ignidg_input::{TextFile, suggestion};

use super::arguments::CompareArguments;
use super::print;
use crate::error::Error;
use crate::frame::fields::vector_of;
use crate::table::Table;

/// The values of the summary that are results, not costs.
const SUMMARY_KEYS: [&str; 3] = ["time", "front_speed", "flame_speed"];

type Fields = Vec<(String, Vec<f64>)>;

fn read_fields(folder: &Path) -> Result<Fields, Error> {
    let table = Table::read(&folder.join("final.csv"))?;
    let path = folder.join("summary.json");
    let columns =
        table.names().enumerate().map(|(index, name)| Ok((name.to_owned(), table.values(index)?.to_vec())));
    let mut fields = columns.collect::<Result<Fields, InputError>>()?;
    if path.exists() {
        let summary: serde_json::Value =
            serde_json::from_str(&TextFile::read(&path)?.text).map_err(|error| {
                InputError::new(path.display(), format!("not valid JSON: {error}")).on_line(error.line())
            })?;
        fields.extend(
            SUMMARY_KEYS.iter().filter_map(|&key| Some((key.to_owned(), vec![summary.get(key)?.as_f64()?]))),
        );
    }
    Ok(fields)
}

pub(super) fn compare(arguments: &CompareArguments) -> Result<(), Error> {
    let first = read_fields(&arguments.first)?;
    let second = read_fields(&arguments.second)?;
    let find = |fields: &Fields, name: &str| {
        let exact = fields.iter().position(|field| field.0 == name);
        exact.or_else(|| fields.iter().position(|field| field.0.eq_ignore_ascii_case(name)))
    };
    let mut tolerances = vec![arguments.rtol; first.len()];
    for (name, tolerance) in &arguments.exceptions {
        let unknown = || {
            Error::Input(format!(
                "--tolerance: no field `{name}`{}",
                suggestion(name, first.iter().map(|field| &*field.0))
            ))
        };
        tolerances[find(&first, name).ok_or_else(unknown)?] = *tolerance;
    }
    let rows = first[0].1.len();
    let other_rows = second[0].1.len();
    if rows != other_rows {
        return Err(Error::Failed(format!(
            "the runs differ: one has {rows} nodes and the other {other_rows}"
        )));
    }

    // A component of a vector is judged against the largest, since it may be round-off alone.
    let magnitude = |name: &str| {
        let alike = first
            .iter()
            .filter(|field| vector_of(&field.0).unwrap_or(&field.0) == vector_of(name).unwrap_or(name));
        alike.flat_map(|field| &field.1).fold(0.0, |largest, value| value.abs().max(largest))
    };
    let mut report = format!(
        "{:<16} {:>12} {:>12} {:>12} {:>9}\n",
        "field", "difference", "relative", "allowed", "at node"
    );
    let mut failed: Vec<&str> = Vec::new();
    for ((name, values), tolerance) in first.iter().zip(tolerances) {
        let Some(other) = find(&second, name) else { continue };
        let differences = values.iter().zip(&second[other].1).map(|(a, b)| (a - b).abs());
        let (worst, node) =
            differences.zip(1..).fold((0.0, 1), |worst, next| if next.0 > worst.0 { next } else { worst });
        let scale = magnitude(name);
        let relative = if worst > 0.0 { worst / scale } else { 0.0 };
        let allowed = arguments.atol + tolerance * scale;
        let verdict = if worst <= allowed { "ok" } else { "DIFFERS" };
        report +=
            &format!("{name:<16} {worst:>12.3e} {relative:>12.3e} {allowed:>12.3e} {node:>9}  {verdict}\n");
        failed.extend((worst > allowed).then_some(&**name));
    }
    for (own, other, folder) in [(&first, &second, &arguments.second), (&second, &first, &arguments.first)] {
        for (name, _) in own.iter().filter(|field| find(other, &field.0).is_none()) {
            report += &format!("{name:<16} is missing from {}  DIFFERS\n", folder.display());
            failed.push(name);
        }
    }
    print(report)?;
    if failed.is_empty() {
        Ok(())
    } else {
        Err(Error::Failed(format!("the runs differ in {}", failed.join(", "))))
    }
}
