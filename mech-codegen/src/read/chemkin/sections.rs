//! Splits a CHEMKIN file at its keywords, without comments and blank lines.

use std::sync::Arc;

use ignidg_input::{InputError, Place, Result, TextFile};

use super::words::{fortran_number, is_end, is_reaction};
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

/// Whether the lines from a keyword on hold that section's data. In notes, any word may open a line.
fn holds_data(kind: Kind, lines: &[&str]) -> bool {
    let numbers = |line: &str| line.split_whitespace().filter_map(fortran_number).count();
    let mut body = lines[1..].iter().copied().filter(|line| !line.is_empty());
    match kind {
        Kind::Reactions => body.next().is_some_and(is_reaction),
        Kind::Transport => body.take(3).any(|line| numbers(line) >= 6),
        Kind::Thermo => body.take(3).any(|line| line.matches('.').count() >= 3 && numbers(line) >= 3),
        Kind::Elements | Kind::Species => is_closed_list(lines),
    }
}

/// Unlike prose, a list of names reaches an END without punctuation, and before any other section.
fn is_closed_list(lines: &[&str]) -> bool {
    let is_heading = |line: &str| line.split_whitespace().next().and_then(keyword).is_some();
    let body = lines[1..].iter().take_while(|line| !is_heading(line));
    let words = lines[..1].iter().chain(body).flat_map(|line| line.split_whitespace());
    words.take_while(|word| !word.ends_with(['.', ',', ':', ';'])).any(is_end)
}

/// `implied` is the kind of a file that needs no keyword.
pub(super) fn split(
    file: &Arc<TextFile>,
    implied: Option<Kind>,
    session: &mut Session<'_>,
) -> Result<Vec<Section>> {
    let lines: Vec<&str> =
        file.text.lines().map(|raw| raw.split('!').next().unwrap_or_default().trim_end()).collect();
    let mut splitter = Splitter { implied, ..Splitter::default() };
    if let Some(kind) = implied {
        splitter.open(kind, &file.place(0), session);
    }
    for (index, &line) in lines.iter().enumerate() {
        let place = file.place(index + 1);
        check_limit(line.len(), MAX_LINE_BYTES, "bytes on a line", &place)?;
        let mut text = line;
        while let Some(word) = text.split_whitespace().next() {
            text = match splitter.opened_by(word, text, &lines[index..]) {
                Some(kind) => {
                    splitter.open(kind, &place, session);
                    splitter.add(&text.trim_start()[word.len()..], &place)
                }
                None if splitter.inside => splitter.add(text, &place),
                None if implied == Some(Kind::Transport) && !is_end(word) => {
                    session.warn(&place, "the data after END, such as fits for pairs of species, are unused");
                    return Ok(splitter.sections);
                }
                None => splitter.skip(word, text, &place).map(|()| "")?,
            };
        }
    }
    Ok(splitter.finish(session))
}

#[derive(Default)]
struct Splitter {
    implied: Option<Kind>,
    sections: Vec<Section>,
    /// Whether the last section still lacks its END.
    inside: bool,
    has_reactions: bool,
    outside: Option<Outside>,
}

impl Splitter {
    /// The section that `word` opens at the start of `text`, which is on the first of `lines`.
    fn opened_by(&self, word: &str, text: &str, lines: &[&str]) -> Option<Kind> {
        let kind = keyword(word)?;
        if self.inside {
            // A species may be called TRANS, but only its thermodynamic record has a 1 in column 80.
            return (text.len() != 80 || !text.ends_with(" 1")).then_some(kind);
        }
        let may_be_prose = self.has_reactions && self.implied.is_none();
        let is_plain_heading = self.outside.is_none() && word == word.to_uppercase() && text.trim() == word;
        (!may_be_prose || is_plain_heading || holds_data(kind, lines)).then_some(kind)
    }

    fn open(&mut self, kind: Kind, place: &Place, session: &mut Session<'_>) {
        if let Some(outside) = self.outside.take() {
            outside.warn(session);
        }
        let heading = Line { text: String::new(), place: place.clone() };
        self.sections.push(Section { kind, heading, lines: Vec::new() });
        self.inside = true;
        self.has_reactions |= kind == Kind::Reactions;
    }

    /// Adds `text` to the open section, and returns what is left of it after an END.
    fn add<'a>(&mut self, text: &'a str, place: &Place) -> &'a str {
        let Some(section) = self.sections.last_mut() else { return "" };
        // Lists of names may end in mid-line; in the other sections END opens a line.
        let is_list = matches!(section.kind, Kind::Elements | Kind::Species);
        let end =
            text.split_whitespace().take(if is_list { usize::MAX } else { 1 }).find(|word| is_end(word));
        let cut = end.map_or(text.len(), |word| word.as_ptr().addr() - text.as_ptr().addr());
        let line = Line { text: text[..cut].to_owned(), place: place.clone() };
        if section.heading.place.line == place.line {
            section.heading = line;
        } else if !line.text.trim().is_empty() {
            section.lines.push(line);
        }
        self.inside = end.is_none();
        end.filter(|_| is_list).map_or("", |end| &text[cut + end.len()..])
    }

    /// Passes over `text`, which starts with `word` and is in no section.
    fn skip(&mut self, word: &str, text: &str, place: &Place) -> Result<()> {
        let is_surface = matches!(word.split('/').next(), Some("SITE" | "BULK" | "MATERIAL"));
        let may_be_prose = self.has_reactions && !text.contains('/');
        if is_surface && !may_be_prose {
            return Err(place.error("surface mechanisms are not supported"));
        }
        if is_end(word) {
            return self.outside.as_ref().map_or(Ok(()), Outside::meet_end);
        }
        if self.sections.is_empty() || self.implied.is_some() {
            return Ok(());
        }
        let outside = self.outside.get_or_insert_with(|| Outside {
            follows_reactions: self.has_reactions,
            first_word: word.to_owned(),
            place: place.clone(),
            first_reaction: None,
        });
        outside.add(text, place)
    }

    fn finish(self, session: &mut Session<'_>) -> Vec<Section> {
        if let Some(outside) = self.outside {
            outside.warn(session);
        }
        if let Some(section) = self.sections.last().filter(|_| self.inside && self.implied.is_none()) {
            session.warn(&section.heading.place, "this section has no END; is the file complete?");
        }
        self.sections
    }
}

/// The text between one section and the next: notes, which are ignored, or data that has lost its section.
struct Outside {
    /// CHEMKIN itself reads no further than the reactions, so anything may follow them.
    follows_reactions: bool,
    first_word: String,
    place: Place,
    first_reaction: Option<Place>,
}

impl Outside {
    fn add(&mut self, text: &str, place: &Place) -> Result<()> {
        if self.first_reaction.is_none() && is_reaction(text) {
            self.first_reaction = Some(place.clone());
        }
        if self.first_reaction.is_some() && !self.follows_reactions { Err(self.refusal()) } else { Ok(()) }
    }

    /// An END that closes no section shows that the text before it was meant to be in one.
    fn meet_end(&self) -> Result<()> {
        if self.follows_reactions && self.first_reaction.is_none() { Ok(()) } else { Err(self.refusal()) }
    }

    fn refusal(&self) -> InputError {
        let word = &self.first_word;
        self.place.error(format!(
            "`{word}` stands outside any section; is a keyword misspelt, or does an END come too early?"
        ))
    }

    fn warn(self, session: &mut Session<'_>) {
        let word = &self.first_word;
        let reaction =
            self.first_reaction.map(|place| format!(", including the reaction on line {}", place.line));
        let cause = format!("`{word}` and the text after it stand outside any section, and are ignored");
        session.warn(&self.place, cause + &reaction.unwrap_or_default());
    }
}
