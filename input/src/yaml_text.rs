//! Rewrites what Cantera's YAML parser accepts and ours does not. Every line keeps its number.

/// YAML takes this for text, not for indentation, while `trim` takes it for a blank.
const EM_SPACE: &str = "\u{2003}";

pub(crate) struct Document {
    pub text: String,
    /// The line where a further document has content.
    pub rest: Option<usize>,
}

pub(crate) fn first_document(text: &str) -> Document {
    // Published comments hold stray control characters, which YAML forbids.
    let text = text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), " ");
    let lines: Vec<&str> = text.split('\n').collect();
    let is_directive = |line: &str| line.starts_with('%');
    let start = lines.iter().position(|line| has_content(line) && !is_directive(line)).unwrap_or(lines.len());
    let end = (start + 1..lines.len()).find(|&i| after_marker(lines[i]).is_some()).unwrap_or(lines.len());
    let rest = (end..lines.len()).find(|&i| has_content(lines[i]));

    let mut document = "\n".repeat(start);
    let mut previous = "";
    for line in &lines[start..end] {
        document.push_str(&without_leading_tabs(line, previous));
        document.push('\n');
        if !line.trim_start_matches(' ').is_empty() {
            previous = line;
        }
    }
    document.pop();
    Document { text: document, rest: rest.map(|index| index + 1) }
}

/// What follows the mark that starts or ends a document. A file copied from Markdown has fences for marks.
fn after_marker(line: &str) -> Option<&str> {
    if line.starts_with("```") {
        return Some("");
    }
    let rest = line.strip_prefix("---").or_else(|| line.strip_prefix("..."))?;
    (rest.is_empty() || rest.starts_with([' ', '\t'])).then_some(rest)
}

fn has_content(line: &str) -> bool {
    let text = after_marker(line).unwrap_or(line).trim_start();
    !text.is_empty() && !text.starts_with('#')
}

/// Tabs before a key or a list item stay, to be refused: their width would decide the nesting.
fn without_leading_tabs(line: &str, previous: &str) -> String {
    if !line.trim_start_matches(' ').starts_with('\t') {
        return line.to_owned();
    }
    let text = line.trim();
    let is_indented = line.starts_with(' ');
    let opener =
        previous.split_whitespace().take_while(|word| !word.starts_with('#')).last().unwrap_or_default();
    let is_lone_value = opener.ends_with(':') && !text.starts_with("- ") && !has_key(text);
    if is_indented && opens_block_text(opener) {
        line.replacen('\t', EM_SPACE, 1)
    } else if text.is_empty() || text.starts_with('#') || (is_indented && is_lone_value) {
        line.replace('\t', " ")
    } else {
        line.to_owned()
    }
}

fn has_key(text: &str) -> bool {
    text.split_whitespace().any(|word| word.ends_with(':'))
}

/// `|` or `>`, with any indicators.
fn opens_block_text(word: &str) -> bool {
    word.strip_prefix(['|', '>'])
        .is_some_and(|rest| rest.chars().all(|c| c.is_ascii_digit() || "+-".contains(c)))
}
