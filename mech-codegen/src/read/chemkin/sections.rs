//! Splits a CHEMKIN file at its keywords, without comments and blank lines.

use std::sync::Arc;

use ignidg_input::{Place, Result, TextFile};

use crate::read::session::{Session, check_limit};

const MAX_LINE_BYTES: usize = 100_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Elements,
    Species,
    Thermo,
    Reactions,
    Transport,
}

pub(super) struct Line {
    pub text: String,
    pub place: Place,
}

pub(super) struct Section {
    pub kind: Kind,
    /// What follows the keyword on its line.
    pub heading: Line,
    pub lines: Vec<Line>,
}

impl Section {
    pub fn all_lines(&self) -> impl Iterator<Item = &Line> {
        std::iter::once(&self.heading).chain(&self.lines)
    }
}

/// A keyword may be cut down to four letters.
fn keyword(word: &str) -> Option<Kind> {
    let word = word.to_ascii_uppercase();
    let keywords = [
        ("ELEMENTS", Kind::Elements),
        ("SPECIES", Kind::Species),
        ("THERMODYNAMICS", Kind::Thermo),
        ("REACTIONS", Kind::Reactions),
        ("TRANSPORT", Kind::Transport),
    ];
    keywords.into_iter().find(|(name, _)| word.len() >= 4 && name.starts_with(&word)).map(|entry| entry.1)
}

/// `implied` is the kind of a file that needs no keyword.
pub(super) fn split(
    file: &Arc<TextFile>,
    implied: Option<Kind>,
    session: &mut Session<'_>,
) -> Result<Vec<Section>> {
    let open = |kind, line| Section {
        kind,
        heading: Line { text: String::new(), place: file.place(line) },
        lines: Vec::new(),
    };
    let mut sections: Vec<Section> = implied.map(|kind| open(kind, 0)).into_iter().collect();
    let mut inside = implied.is_some();
    for (index, raw) in file.text.lines().enumerate() {
        let place = file.place(index + 1);
        let mut text = raw.split('!').next().unwrap_or_default().trim_end();
        check_limit(text.len(), MAX_LINE_BYTES, "bytes on a line", &place)?;
        while let Some(word) = text.split_whitespace().next() {
            // A species may be called TRANS, but only its thermodynamic record has a 1 in column 80.
            let started = keyword(word).filter(|_| !(inside && text.len() == 80 && text.ends_with(" 1")));
            if let Some(kind) = started {
                sections.push(open(kind, index + 1));
                inside = true;
                text = &text.trim_start()[word.len()..];
            } else if ["SITE", "BULK", "MATERIAL"].iter().any(|name| word.split('/').next() == Some(name))
                && !inside
            {
                return Err(place.error("surface mechanisms are not supported"));
            } else if is_end(word) && !inside {
                break;
            } else if !inside && implied == Some(Kind::Transport) {
                session.warn(&place, "the data after END, such as fits for pairs of species, are unused");
                return Ok(sections);
            } else if !inside && (sections.is_empty() || implied.is_some()) {
                break;
            }
            let Some(section) = sections.last_mut().filter(|_| inside) else {
                return Err(place.error(format!("`{word}` stands outside any section")));
            };
            // Lists of names may end in mid-line; in the other sections END opens a line.
            let candidates =
                if matches!(section.kind, Kind::Elements | Kind::Species) { usize::MAX } else { 1 };
            let end = text.split_whitespace().take(candidates).find(|word| is_end(word));
            let cut = end.map_or(text.len(), |word| word.as_ptr().addr() - text.as_ptr().addr());
            let line = Line { text: text[..cut].to_owned(), place: place.clone() };
            if started.is_some() {
                section.heading = line;
            } else if !line.text.trim().is_empty() {
                section.lines.push(line);
            }
            inside = end.is_none();
            text = if candidates == 1 { "" } else { &text[cut + end.map_or(0, str::len)..] };
        }
    }
    if let Some(section) = sections.last().filter(|_| inside && implied.is_none()) {
        session.warn(&section.heading.place, "this section has no END; is the file complete?");
    }
    Ok(sections)
}

fn is_end(word: &str) -> bool {
    word.eq_ignore_ascii_case("END") || word.eq_ignore_ascii_case("ENDOFDATA")
}
