//! Text outside the sections of a CHEMKIN file: notes, which are ignored, or data that has lost its section.

use ignidg_input::{InputError, Place, Result};

use super::words::is_reaction;
use crate::read::session::Session;

/// The text between one section and the next.
pub(super) struct Outside {
    /// CHEMKIN itself reads no further than the reactions, so anything may follow them.
    follows_reactions: bool,
    first_word: String,
    place: Place,
    first_reaction: Option<Place>,
}

impl Outside {
    pub fn new(first_word: &str, place: &Place, follows_reactions: bool) -> Self {
        Self {
            follows_reactions,
            first_word: first_word.to_owned(),
            place: place.clone(),
            first_reaction: None,
        }
    }

    pub fn add(&mut self, text: &str, place: &Place) -> Result<()> {
        if self.first_reaction.is_none() && is_reaction(text) {
            self.first_reaction = Some(place.clone());
        }
        if self.first_reaction.is_some() && !self.follows_reactions { Err(self.refusal()) } else { Ok(()) }
    }

    /// An END that closes no section shows that the text before it was meant to be in one.
    pub fn meet_end(&self) -> Result<()> {
        if self.follows_reactions && self.first_reaction.is_none() { Ok(()) } else { Err(self.refusal()) }
    }

    fn refusal(&self) -> InputError {
        let word = &self.first_word;
        self.place.error(format!(
            "`{word}` stands outside any section; is a keyword misspelt, or does an END come too early?"
        ))
    }

    pub fn warn(self, session: &mut Session<'_>) {
        let word = &self.first_word;
        let reaction =
            self.first_reaction.map(|place| format!(", including the reaction on line {}", place.line));
        let cause = format!("`{word}` and the text after it stand outside any section, and are ignored");
        session.warn(&self.place, cause + &reaction.unwrap_or_default());
    }
}
