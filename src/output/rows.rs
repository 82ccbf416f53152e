//! The nodes of the whole mesh as rows of a table.

use std::path::Path;

use super::files::{AtomicFile, csv_header, csv_row};
use crate::error::Error;
use crate::frame::fields::{Column, IN_TABLES, columns_and_further};
use crate::frame::{CellView, Frame};

/// Passes the rows of each cell to `consume`, on the root.
pub(super) fn stream_rows(frame: &Frame<'_>, columns: &[Column], consume: impl FnMut(&[f64])) {
    let extract = |cell: &CellView<'_>, rows: &mut Vec<f64>| {
        cell.nodes().for_each(|node| rows.extend(columns.iter().map(|column| column.at(node))));
    };
    frame.stream_cells(extract, consume);
}

pub(crate) fn write_table(frame: &Frame<'_>, path: &Path) -> Result<(), Error> {
    let columns = columns_and_further(frame, IN_TABLES);
    let mut file = frame.ranks.is_root().then(|| AtomicFile::create(path));
    let mut text = csv_header(&columns.iter().map(|column| column.name.clone()).collect::<Vec<_>>());
    stream_rows(frame, &columns, |rows| {
        rows.chunks(columns.len()).for_each(|row| csv_row(row, &mut text));
        file.iter_mut().for_each(|file| file.put(&text));
        text.clear();
    });
    frame.ranks.agree(file.map_or(Ok(()), |file| file.finish(false)))
}
