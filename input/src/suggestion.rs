//! The name that a user may have meant.

const MAX_COMPARED_CHARS: usize = 64;

/// The end of a message about an unknown `name`: "; did you mean `nearest`?", or nothing if none is near.
pub fn suggestion<'a>(name: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let name = folded(name);
    let scored = valid.into_iter().filter_map(|candidate| {
        let other = folded(candidate);
        let is_near = is_typo(&name, &other) || is_short_for(&name, &other);
        is_near.then(|| (likeness(&name, &other), candidate))
    });
    match scored.reduce(|best, next| if next.0 > best.0 { next } else { best }) {
        Some((_, nearest)) => format!("; did you mean `{nearest}`?"),
        None => String::new(),
    }
}

fn folded(text: &str) -> String {
    text.trim().chars().take(MAX_COMPARED_CHARS).collect::<String>().to_lowercase()
}

fn likeness(name: &str, candidate: &str) -> f64 {
    strsim::normalized_damerau_levenshtein(name, candidate) + strsim::jaro_winkler(name, candidate)
}

/// One slip, or two in a long name, as long as something of the name is left.
fn is_typo(name: &str, candidate: &str) -> bool {
    let allowed = match name.chars().count().max(candidate.chars().count()) {
        0..=1 => 0,
        2..=5 => 1,
        _ => 2,
    };
    strsim::damerau_levenshtein(name, candidate) <= allowed
}

/// Whether `name` is one of the candidate's words, or at least its first half.
fn is_short_for(name: &str, candidate: &str) -> bool {
    let is_word = candidate.split([' ', '-', '_']).any(|word| word == name);
    let is_start = candidate.starts_with(name) && 2 * name.len() >= candidate.len();
    name.len() >= 3 && (is_word || is_start)
}
