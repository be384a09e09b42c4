//! What the lines above a chain's header, or between its rows, say of the contracts.

use super::roles::SHARES;
use crate::format::header::{ColumnRole, FileKind, side_named, whole_key};
use crate::format::table::{ColumnKind, Record, Table};
use crate::market::Moment;
use crate::model::OptionType;
use crate::request::date::PossibleOrders;

/// The labels of the stock's price in a title, as [`whole_key`] leaves them, the surest first.
#[rustfmt::skip]
const SPOT_LABELS: [&str; 21] = [
    "spot", "spotprice", "underlyingprice", "underlyinglast", "underlyingvalue", "stockprice",
    "shareprice", "underlying", "currentprice", "regularmarketprice", "last", "lastprice", "lastsale",
    "lasttrade", "price", "close", "kurs", "letzter", "letzterkurs", "cours", "dernier",
];
/// The labels of the day of the quotes.
#[rustfmt::skip]
const DATE_LABELS: [&str; 10] = [
    "date", "valuationdate", "quotedate", "quotetime", "asof", "asofdate", "datetime", "datum", "stand",
    "fecha",
];
/// Words after which a date follows with no colon, anywhere in a line.
const DATE_PHRASES: [&str; 2] = ["as of ", "as on "];
const EXPIRY_PHRASES: [&str; 7] =
    ["expiring on ", "expiring ", "expires ", "expiry ", "expiration ", "calls for ", "puts for "];
/// A date such as `Friday, June 20, 2025, 4:00 PM` is cut into this many pieces by its commas.
const MOST_DATE_PIECES: usize = 4;
/// No title is longer, and a line of junk costs no more than this.
const MOST_PIECES: usize = 64;

/// What some lines say. Where two disagree, neither is believed.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Titles {
    pub(super) spot: Option<f64>,
    pub(super) valuation: Option<Moment>,
    pub(super) expiry: Option<Moment>,
    pub(super) option_type: Option<OptionType>,
    /// Whether the contracts below deliver something other than the usual shares.
    pub(super) is_adjusted: bool,
}

impl Titles {
    pub(super) fn read(lines: &[Record], table: &Table) -> Self {
        let (mut spots, mut valuations, mut expiries) = (Vec::new(), Vec::new(), Vec::new());
        let mut is_adjusted = false;
        for pieces in lines.iter().map(pieces) {
            for (index, piece) in pieces.iter().enumerate() {
                let rest = &pieces[index + 1..];
                let date = |start: &str| date(start, rest, table);
                let (label, value) = piece.split_once([':', '=', '：']).unwrap_or((piece, ""));
                let value = value.trim();
                if spot_rank(label).is_some() {
                    spots.extend(spot(value, rest, table));
                } else if date_rank(label).is_some() {
                    valuations.extend(date(value));
                } else if FileKind::Chain
                    .recognise(label)
                    .is_some_and(|name| name.role == ColumnRole::Expiry)
                {
                    expiries.extend(date(value));
                } else if let Some(series) = series_heading(piece, table) {
                    expiries.push(series.0);
                    is_adjusted = series.1;
                } else if index == 0 && piece.contains(" @ ") {
                    // Cboe's older titles give the date with no label: `Jun 17 2025 @ 15:31 ET`.
                    valuations.extend(date(&piece.replace(" @ ", " ")));
                } else if index == 0 && is_ticker_and_name(piece) {
                    // The same titles give the spot after the name: `XYZ (XYZ CORP),102.4,+0.5`.
                    spots.extend(spot("", rest, table));
                } else {
                    let piece = piece.to_lowercase();
                    let after = |phrase: &&str| date(piece.split_once(phrase)?.1);
                    valuations.extend(DATE_PHRASES.iter().find_map(after));
                    if piece.contains("quote for ") {
                        valuations.extend(after(&" on "));
                    }
                    expiries.extend(EXPIRY_PHRASES.iter().find_map(after));
                }
            }
        }
        if spots.is_empty() {
            spots.extend(
                lines
                    .array_windows()
                    .filter_map(|[labels, values]| spot_under(labels, values, table)),
            );
        }
        Self {
            is_adjusted,
            spot: agreed(spots),
            valuation: agreed(valuations),
            expiry: agreed(expiries),
            option_type: agreed(lines.iter().flat_map(Record::cells).flat_map(types_in).collect()),
        }
    }
}

/// The types that a heading names, as in `Puts`, `XYZ calls for June` or `Call options on XYZ`.
fn types_in(cell: &str) -> Vec<OptionType> {
    let text = cell.to_lowercase();
    let words = || text.split(|letter: char| !letter.is_alphabetic());
    // A mere `call` in a sentence is no heading.
    if !words().any(|word| ["calls", "puts", "options"].contains(&word)) {
        return Vec::from_iter(side_named(cell).filter(|_| cell.len() > 2));
    }
    words().filter(|word| word.len() > 2).filter_map(side_named).collect()
}

fn is_ticker_and_name(piece: &str) -> bool {
    let ticker = piece.strip_suffix(')').and_then(|piece| piece.split_once(" ("));
    ticker.is_some_and(|(it, _)| it.len() <= 6 && it.bytes().all(|byte| byte.is_ascii_uppercase()))
}

/// The place of `label` among the names of a spot, from 0 for the surest.
pub(super) fn spot_rank(label: &str) -> Option<usize> {
    let key = whole_key(label);
    SPOT_LABELS.iter().position(|&known| known == key)
}

/// The same among the names of the day of the quotes.
pub(super) fn date_rank(label: &str) -> Option<usize> {
    let key = whole_key(label);
    DATE_LABELS.iter().position(|&known| known == key)
}

/// The spot of a small table in the titles, which has a line of `labels` over one of `values`.
fn spot_under(labels: &Record, values: &Record, table: &Table) -> Option<f64> {
    let is_table = labels.len() > 2
        && !labels.cells().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()));
    let ranks =
        labels.cells().enumerate().filter_map(|(index, label)| Some((spot_rank(label)?, index)));
    spot(values.cell(ranks.min().filter(|_| is_table)?.1), &[], table)
}

/// The expiry of a heading that goes on to the days left and to what a contract delivers, and whether
/// that is unusual: `19 FEB 27 (35) 100 (Weeklys)`, or `19 FEB 27 (35) 95/100 (US$ 412.50)`.
fn series_heading(piece: &str, table: &Table) -> Option<(Moment, bool)> {
    let (day, rest) = piece.split_once('(')?;
    let (_, delivered) = rest.split_once(')').filter(|(days, _)| days.parse::<i16>().is_ok())?;
    let mut amounts = delivered.split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty());
    let is_usual = amounts.next().is_none_or(|shares| shares.parse() == Ok(SHARES))
        && amounts.next().is_none();
    Some((table.date(day.trim()).ok()?, !is_usual))
}

fn agreed<T: PartialEq + Copy>(values: Vec<T>) -> Option<T> {
    values.first().copied().filter(|first| values.iter().all(|value| value == first))
}

/// A line's cells, cut again at any separator, since a title keeps its own when a file is saved with
/// another. A comma between digits is a number's.
fn pieces(line: &Record) -> Vec<&str> {
    let mut pieces = Vec::new();
    for cell in line.cells() {
        let (bytes, mut start) = (cell.as_bytes(), 0);
        for (at, separator) in cell.match_indices([',', ';', '\t', '|']) {
            let is_digit =
                |at: Option<usize>| at.and_then(|at| bytes.get(at)).is_some_and(u8::is_ascii_digit);
            if separator != "," || !is_digit(at.checked_sub(1)) || !is_digit(Some(at + 1)) {
                pieces.push(&cell[std::mem::replace(&mut start, at + 1)..at]);
            }
        }
        pieces.push(&cell[start..]);
    }
    let pieces = pieces.into_iter().map(|piece| piece.trim_matches([' ', '"', '#']));
    pieces.filter(|piece| !piece.is_empty()).take(MOST_PIECES).collect()
}

/// The price in `value`, or else in the next piece.
fn spot(value: &str, rest: &[&str], table: &Table) -> Option<f64> {
    let (value, rest) = if value.is_empty() {
        rest.split_first().map(|(next, rest)| (*next, rest))?
    } else {
        (value, rest)
    };
    // `Last: 4,505.10` without quotes is two cells, of which the first is no price.
    let is_cut = !value.contains(['.', ','])
        && rest.first().is_some_and(|next| next.starts_with(|c: char| c.is_ascii_digit()));
    // A title is text, which keeps its decimal point when the cells are saved with commas.
    let with_point = value.parse().ok().filter(|_| value.contains('.'));
    let spot = with_point.or_else(|| table.number(value, ColumnKind::Amount).ok());
    spot.filter(|&spot: &f64| spot > 0.0 && spot.is_finite() && !is_cut)
}

/// The longest date that begins with `start` and goes on into `rest`.
fn date(start: &str, rest: &[&str], table: &Table) -> Option<Moment> {
    let pieces: Vec<_> = [start]
        .iter()
        .chain(rest)
        .copied()
        .filter(|piece| !piece.is_empty())
        .take(MOST_DATE_PIECES)
        .collect();
    (1..=pieces.len()).rev().find_map(|count| {
        // Elsewhere `CST` may be China's, but these titles are written by American sites.
        let text = pieces[..count].join(", ").replace(" CST", " -06:00").replace(" cst", " -06:00");
        // Eastern Time is the exchange's own clock, in summer and in winter.
        let text = text.strip_suffix(" ET").or(text.strip_suffix(" et")).unwrap_or(&text);
        // A title is text, which keeps its order when the cells are saved in another.
        let has_year = text.split(|letter: char| !letter.is_ascii_digit()).any(|it| it.len() == 4);
        let alone = || PossibleOrders::new(None).read(text).ok().filter(|_| has_year);
        table.date(text).ok().or_else(alone)
    })
}
