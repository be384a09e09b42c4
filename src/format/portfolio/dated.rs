//! The day of an export, from a line above its positions or below them.

use crate::format::table::Record;
use crate::market::Moment;
use crate::request::DateOrder;
use crate::request::date::PossibleOrders;

/// Words after which the day follows, the surest first. A statement's period ends on it.
const PHRASES: [&str; 7] =
    ["period ", "as of ", "as at ", "statement for ", "downloaded ", "generated at", "exported "];
/// No such line has more words than this, and a footnote costs no more.
const MOST_WORDS: usize = 24;

/// The day that `line` gives, after how sure that is, from 0 for the surest.
pub(super) fn date_in(line: &Record, order: Option<DateOrder>) -> Option<(usize, Moment)> {
    let text = Vec::from_iter(line.cells()).join(" ").replace([',', ';'], " ").to_lowercase();
    let (rank, rest) = PHRASES
        .iter()
        .enumerate()
        .find_map(|(rank, phrase)| Some((rank, text.split_once(phrase)?.1)))?;
    let words = Vec::from_iter(rest.split_whitespace().take(MOST_WORDS + 1));
    let read = |text: &str| PossibleOrders::new(order).read(text).ok();
    // Digits alone would pass for a serial number.
    let may_be_date = |words: &&[&str]| {
        !words.iter().any(|word| word.contains(':'))
            && words.concat().contains(|it: char| !it.is_ascii_digit())
    };
    let ending_at = |end: usize| {
        [3, 1]
            .into_iter()
            .filter_map(|count| words.get(end.checked_sub(count)?..end))
            .filter(may_be_date)
            .find_map(|it| read(&it.join(" ")))
    };
    let day = (1..=words.len()).rev().find_map(ending_at).filter(|_| words.len() <= MOST_WORDS)?;
    // A time is on its reader's own clock, unless it says that it is New York's.
    let timed = || {
        let zone = words.iter().position(|word| ["et", "est", "edt"].contains(word))?;
        let start = words[..zone].iter().rposition(|word| word.contains(':'))?;
        read(&format!("{} {}", day.date, words[start..zone].join(" ")))
    };
    Some((rank, timed().unwrap_or(day)))
}
