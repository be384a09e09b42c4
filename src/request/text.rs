//! Text as people send it, and as messages quote it back.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The most characters of a user's text that a message repeats.
const MOST_QUOTED: usize = 40;

/// Decodes a JSON or TOML document from UTF-8, or from the UTF-16 that Windows tools write, and
/// drops any byte-order mark. The answer is `None` if the document is in neither.
pub(crate) fn decode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    // These documents start with an ASCII character, so in UTF-16 one of two bytes is 0.
    let unmarked = match bytes {
        [0, 1..=127, ..] => UTF_16BE,
        [1..=127, 0, ..] => UTF_16LE,
        _ => UTF_8,
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])
}

/// The start of `text`, short enough to repeat in a message.
pub(crate) fn excerpt(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(MOST_QUOTED) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// The [`excerpt`] of `text` in quotation marks, with control characters escaped.
pub(crate) fn quoted(text: &str) -> String {
    format!("{:?}", excerpt(text))
}

/// Puts `text` in lower case, without the spaces, hyphens and underscores that join words.
pub(crate) fn folded(text: &str) -> String {
    let letters = text.chars().filter(|&c| !c.is_whitespace() && c != '_' && c != '-');
    letters.flat_map(char::to_lowercase).collect()
}

/// The one of `names` that `given` is a plausible typo for.
pub(crate) fn nearest<'a>(given: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let given = folded(&excerpt(given));
    let typos = names.filter_map(|name| {
        let distance = strsim::damerau_levenshtein(&given, &folded(name));
        // One typo is allowed in four letters, so that a short name is never guessed at.
        (distance <= (name.len() / 4).min(3)).then_some((distance, name))
    });
    typos.min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
}

/// Joins `names` as in `a, b or c`.
pub(crate) fn alternatives(names: &[&str]) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// The ASCII character that a full-width or typographic one stands for.
pub(crate) fn narrow(letter: char) -> char {
    match letter {
        '\u{FF01}'..='\u{FF5E}' => char::from((u32::from(letter) - 0xFEE0) as u8),
        '\u{2212}' | '\u{2010}'..='\u{2013}' => '-',
        '\u{2019}' => '\'',
        _ if letter.is_whitespace() => ' ',
        _ => letter,
    }
}
