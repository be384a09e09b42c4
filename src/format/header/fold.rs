//! Reduces a header to the form in which names are compared.

use crate::request::text::{folded, narrow};

/// A longer cell is a sentence and no name. The limit also bounds what a header of junk can cost.
const LONGEST_NAME: usize = 120;

/// The codes of the currencies in which options are listed.
pub(crate) const CURRENCIES: &str =
    "usd eur gbp chf jpy inr cad aud hkd sek nok dkk brl cny krw sgd";

/// A header in lower case, without the spaces, hyphens and underscores that join its words.
#[derive(Debug)]
pub(crate) struct Folded {
    /// The text before any bracket or final percent sign: `rate` in `Rate (%)` and in `Rate %`.
    pub(crate) name: String,
    /// The rest of the text, without its outer brackets.
    pub(crate) unit: String,
}

impl Folded {
    pub(crate) fn of(header: &str) -> Self {
        let text = folded(&header.chars().take(LONGEST_NAME).map(narrow).collect::<String>());
        let name = text.split(['(', '[']).next().unwrap_or_default();
        let (name, unit) = text.split_at(name.trim_end_matches('%').len());
        Self { name: name.into(), unit: unit.trim_matches(['(', ')', '[', ']']).into() }
    }

    /// The name as the table of synonyms has it: letters and digits alone, with no accents.
    pub(crate) fn key(&self) -> String {
        self.name.chars().filter(|letter| letter.is_alphanumeric()).map(unaccented).collect()
    }

    pub(crate) fn is_percent(&self) -> bool {
        is_among(&self.unit, "% pct percent")
    }
}

/// The key of a header with its unit, where the unit can change the meaning, as in `Bid (size)`.
///
/// A currency is dropped, and so is the ending by which a data frame marks a repeated name. A percent
/// sign is kept, because a change or a spread in percent is no price.
pub(crate) fn whole_key(header: &str) -> String {
    let (mut key, currency) = key_and_currency(header);
    key.truncate(key.len() - currency.len());
    key
}

/// The currency that [`whole_key`] drops, or else nothing.
pub(crate) fn currency_of(header: &str) -> &'static str {
    key_and_currency(header).1
}

fn key_and_currency(header: &str) -> (String, &'static str) {
    let bare = [".1", "_x", "_y"].iter().find_map(|ending| header.strip_suffix(ending));
    let Folded { name, unit } = Folded::of(bare.unwrap_or(header));
    let is_kept = |letter: &char| letter.is_alphanumeric() || *letter == '%';
    let key: String = name.chars().chain(unit.chars()).filter(is_kept).map(unaccented).collect();
    let currency = CURRENCIES.split(' ').find(|it| key.len() > it.len() && key.ends_with(it));
    (key, currency.unwrap_or_default())
}

fn unaccented(letter: char) -> char {
    match letter {
        'à'..='å' => 'a',
        'ç' => 'c',
        'è'..='ë' => 'e',
        'ì'..='ï' => 'i',
        'ò'..='ö' => 'o',
        'ù'..='ü' => 'u',
        'ę' => 'e',
        _ => letter,
    }
}

/// Whether `word` is in `list`, which has spaces between its words.
pub(crate) fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

/// The words of a header or a cell, in lower case: `isCall`, `is_call` and `IS CALL` have the same.
#[derive(Debug)]
pub(crate) struct Words(Vec<String>);

impl Words {
    pub(crate) fn of(text: &str) -> Self {
        Self(runs(text).into_iter().map(str::to_lowercase).collect())
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.0.iter().map(String::as_str)
    }

    pub(crate) fn any_of(&self, list: &str) -> bool {
        self.0.iter().any(|word| is_among(word, list))
    }

    pub(crate) fn all_of(&self, list: &str) -> bool {
        !self.0.is_empty() && self.0.iter().all(|word| is_among(word, list))
    }
}

/// The runs of letters and of digits in `text`. A capital after a small letter starts a new run.
pub(crate) fn runs(text: &str) -> Vec<&str> {
    let (mut runs, mut start, mut previous) = (Vec::new(), None, ' ');
    let text = &text[..text.floor_char_boundary(LONGEST_NAME)];
    for (index, letter) in text.char_indices().chain([(text.len(), ' ')]) {
        let continues = letter.is_alphanumeric()
            && letter.is_numeric() == previous.is_numeric()
            && !(letter.is_uppercase() && previous.is_lowercase());
        if !continues {
            runs.extend(start.take().map(|start| &text[start..index]));
        }
        start = start.or(letter.is_alphanumeric().then_some(index));
        previous = letter;
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_found_in_any_style() {
        for text in ["isCall2", "is_call_2", "IS CALL (2)", "Is-Call 2?"] {
            assert_eq!(Words::of(text).0, ["is", "call", "2"], "{text}");
        }
    }
}
