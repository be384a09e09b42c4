//! How each kind of file looks a header up in the table of synonyms.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::by_words;
use super::fold::{Folded, Words, whole_key};
use super::synonyms::{ColumnRole, FileKind, SYNONYMS};
use crate::choice::Choice;
use crate::model::OptionType;
use crate::request::date::{WrittenDate, time_in_cell};
use crate::request::value::option_type;

/// Words that mark a chain's column as one side's, before or after its name.
const SIDES: [(OptionType, &[&str]); 2] = [
    (OptionType::Call, &["calls", "call", "ce", "c", "看涨", "认购", "コール"]),
    (OptionType::Put, &["puts", "put", "pe", "p", "看跌", "认沽", "プット"]),
];

/// What a header says of its column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct KnownName {
    pub(crate) role: ColumnRole,
    /// The name as the table has it.
    pub(crate) key: &'static str,
    /// The name's place among those of its role, from 0 for the best.
    pub(crate) rank: usize,
    pub(crate) side: Option<OptionType>,
    /// Whether the side is a mere initial, which may mean something else, as in `pclose`.
    pub(crate) is_side_doubtful: bool,
}

impl FileKind {
    /// What `header` means in a file of this kind.
    pub(crate) fn recognise(self, header: &str) -> Option<KnownName> {
        let whole = || self.with_side(&whole_key(header));
        match self {
            Self::Chain => {
                whole().or_else(|| self.at_end_of_path(header)).or_else(|| self.by_words(header))
            }
            // A book reads a chain's names, but has no sides, and its rates may be in percent.
            Self::Book => {
                let is_abbreviated = header.contains(". ");
                let folded = Folded::of(header);
                let rate = self.look_up(&folded.key()).filter(|name| {
                    folded.is_percent() && matches!(name.role, ColumnRole::Other(_))
                });
                let by_path = || self.at_end_of_path(header).filter(|_| !is_abbreviated);
                let known = rate.or_else(whole).or_else(by_path).or_else(|| self.by_words(header));
                known.filter(|name| name.side.is_none())
            }
            // A history ignores what stands in brackets, such as a unit or the code of a series.
            // R's tables put the ticker before a dot, as in `XYZ.Close`.
            _ => {
                let look_up = |name| self.look_up(&Folded::of(name).key());
                look_up(header)
                    .or_else(|| look_up(header.rsplit_once('.')?.1).filter(|it| it.key.len() > 1))
            }
        }
    }

    fn look_up(self, key: &str) -> Option<KnownName> {
        type Index = HashMap<FileKind, HashMap<&'static str, KnownName>>;
        static INDEX: LazyLock<Index> = LazyLock::new(|| {
            let mut index = Index::new();
            for &(role, kinds, keys) in SYNONYMS {
                for &kind in kinds {
                    let names = index.entry(kind).or_default();
                    let earlier = names.values().filter(|name| name.role == role).count();
                    for (rank, key) in (earlier..).zip(keys.split_ascii_whitespace()) {
                        let (side, is_side_doubtful) = (None, false);
                        names.insert(key, KnownName { role, key, rank, side, is_side_doubtful });
                    }
                }
            }
            index
        });
        INDEX.get(&self)?.get(key).copied()
    }

    /// Looks up a key that may have a side before or after its name, as in `callbid`.
    fn with_side(self, key: &str) -> Option<KnownName> {
        let sided = |side, word: &str| {
            let rests = [key.strip_prefix(word), key.strip_suffix(word)];
            let name = rests.into_iter().find_map(|rest| self.look_up(rest?))?;
            Some(KnownName { side: Some(side), is_side_doubtful: word.len() <= 2, ..name })
        };
        self.look_up(key).or_else(|| {
            SIDES.iter().find_map(|&(side, words)| words.iter().find_map(|word| sided(side, word)))
        })
    }

    /// Nested JSON, once flattened, has paths such as `last_quote.bid` and `underlying_asset.price`.
    fn at_end_of_path(self, header: &str) -> Option<KnownName> {
        let (path, name) = header.rsplit_once('.')?;
        let prefix = match Words::of(path) {
            _ if whole_key(path).contains("underlying") => "underlying",
            words if words.any_of("trade") => "lasttrade",
            _ => side_named(path).map_or("", Choice::name),
        };
        self.with_side(&whole_key(&format!("{prefix}{name}")))
    }

    /// A name that is only made out from its words yields to every listed one.
    fn by_words(self, header: &str) -> Option<KnownName> {
        const AFTER_ALL_LISTED: usize = 1000;
        let (key, level) = by_words::listed_name(header)?;
        self.look_up(&key).map(|name| KnownName { rank: AFTER_ALL_LISTED + level, ..name })
    }
}

impl KnownName {
    /// The column's role in view of its first `cells`, which settle a name with two meanings.
    pub(crate) fn role_with<'a>(
        self,
        cells: impl Iterator<Item = &'a str> + Clone,
    ) -> Option<ColumnRole> {
        let first = cells.clone().next();
        let is_sure = || !self.may_be_of_trades() || cells.clone().all(|cell| Some(cell) == first);
        self.role_if_sure(cells.clone()).filter(|_| is_sure())
    }

    /// Whether the name is as often that of a last trade's day or time, which differs from row to row.
    pub(crate) fn may_be_of_trades(self) -> bool {
        matches!(
            (self.role, self.key),
            (ColumnRole::ValuationDate, "date" | "tradedate" | "datum")
                | (ColumnRole::QuoteTime, _)
        )
    }

    /// The same as [`Self::role_with`], for a column that is known not to be of last trades.
    pub(crate) fn role_if_sure<'a>(
        self,
        cells: impl Iterator<Item = &'a str> + Clone,
    ) -> Option<ColumnRole> {
        let is_date = |cell: &str| WrittenDate::in_cell(cell).is_ok();
        let is_number = |cell: &str| cell.starts_with(|first: char| first.is_ascii_digit());
        let first = cells.clone().next();
        match (self.role, self.key) {
            (ColumnRole::Expiry, "maturity") if !mostly(cells.clone(), is_date) => {
                Some(ColumnRole::Maturity)
            }
            (ColumnRole::Root, "underlying") if mostly(cells.clone(), is_number) => {
                Some(ColumnRole::Spot)
            }
            // In Australia it is the strike, and elsewhere the style.
            (ColumnRole::Strike, "exercise") => mostly(cells, is_number).then_some(self.role),
            (ColumnRole::QuoteTime, "msofday") => Some(self.role),
            (ColumnRole::QuoteTime, _) if time_in_cell(first?).is_some() => Some(self.role),
            _ if self.may_be_of_trades() => is_date(first?).then_some(ColumnRole::ValuationDate),
            _ => Some(self.role),
        }
    }
}

/// Whether more than half of `cells` pass `test`.
pub(crate) fn mostly<'a>(
    cells: impl Iterator<Item = &'a str> + Clone,
    test: impl Fn(&str) -> bool,
) -> bool {
    2 * cells.clone().filter(|cell| test(cell)).count() > cells.count()
}

/// The type that a heading such as `CALLS` or `Put options` stands over.
pub(crate) fn side_named(text: &str) -> Option<OptionType> {
    let key = whole_key(text);
    let suffixes = ["options", "optionen", "side", "期权"];
    option_type(suffixes.iter().find_map(|suffix| key.strip_suffix(suffix)).unwrap_or(&key))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_in_the_table_is_a_key_with_one_role_in_each_kind_of_file() {
        for &(role, kinds, keys) in SYNONYMS {
            for (kind, key) in kinds.iter().flat_map(|&it| keys.split(' ').map(move |k| (it, k))) {
                assert_eq!(kind.recognise(key).map(|name| name.role), Some(role), "{key}");
            }
        }
    }
}
