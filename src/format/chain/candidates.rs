//! The role that each column may have, by its name and by its cells.

use std::collections::HashMap;

use super::headers::Headers;
use super::roles::{Meaning, QUOTES};
use crate::format::header::{ColumnRole, KnownName, currency_of, mostly, side_named};
use crate::format::symbol::{OptionSymbol, Spelling};
use crate::format::table::{NamedColumns, Record};
use crate::model::OptionType;

/// A column that may serve in a role. Of several, the one of least rank is taken.
#[derive(Debug, Clone, Copy)]
pub(super) struct Candidate {
    pub(super) index: usize,
    pub(super) role: ColumnRole,
    pub(super) side: Option<OptionType>,
    pub(super) rank: Rank,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Rank {
    /// The request names the column.
    Named,
    /// The column's cells are options' symbols.
    ByValue,
    /// The column's name has this place among the role's synonyms.
    ByName(usize),
    /// The column's name does not say what it holds.
    Unnamed,
}

/// Every column that may have a role, by its name and by its cells.
pub(super) fn candidates(
    headers: &Headers<'_>,
    sample: &[Record],
    named: &NamedColumns<Meaning>,
    header: &Record,
) -> Vec<Candidate> {
    let has_twin = |name: KnownName| {
        let mut others = headers.columns.iter().filter_map(|column| column.1);
        others.any(|other| {
            other.side.is_some() && (other.side != name.side || other.role != name.role)
        })
    };
    let mut candidates = Vec::new();
    for (index, (&(name, known), key)) in headers.columns.iter().zip(named.keys(header)).enumerate()
    {
        let known = known.filter(|&known| !known.is_side_doubtful || has_twin(known));
        let side = known.and_then(|known| known.side);
        let cells = sample.iter().map(|row| row.cell(index)).filter(|cell| !cell.is_empty());
        candidates.extend(match key {
            Some((role, named_side)) => {
                Some(Candidate { index, role, side: named_side.or(side), rank: Rank::Named })
            }
            None => judge(name, known, cells)
                .filter(|&(role, _)| !named.names((role, None)) && !named.names((role, side)))
                .map(|(role, rank)| Candidate { index, role, side, rank }),
        });
    }
    drop_other_currencies(&mut candidates, headers);
    // A file with no quote by name may have its prices under `Call` and `Put` alone.
    if !candidates.iter().any(|candidate| QUOTES.contains(&candidate.role)) {
        let sides = headers.columns.iter().map(|column| side_named(column.0)).enumerate();
        let unused =
            sides.filter(|it| it.1.is_some() && candidates.iter().all(|used| used.index != it.0));
        let price =
            |(index, side)| Candidate { index, role: ColumnRole::Price, side, rank: Rank::Unnamed };
        candidates.extend(Vec::from_iter(unused.map(price)));
    }
    candidates
}

/// Drops the columns that repeat another in a second currency, as `Bid_EUR` does `Bid`. The plain name
/// is kept, or else the first.
fn drop_other_currencies(candidates: &mut Vec<Candidate>, headers: &Headers<'_>) {
    let (mut kept, name) = (HashMap::new(), |it: &Candidate| (it.role.name(), it.side, it.rank));
    let currency = |it: &Candidate| currency_of(headers.columns[it.index].0);
    for candidate in candidates.iter() {
        let first = kept.entry(name(candidate)).or_insert(currency(candidate));
        *first = if currency(candidate).is_empty() { "" } else { first };
    }
    candidates.retain(|it| kept[&name(it)] == currency(it));
}

/// The columns of dates or times that differ from row to row, as those of last trades do, but under
/// which one contract stands twice. The file then has several snapshots of the market.
pub(super) fn of_snapshots(
    headers: &Headers<'_>,
    sample: &[Record],
    named: &NamedColumns<Meaning>,
    known: &[Candidate],
) -> Vec<Candidate> {
    let column = |role| best(known, role).next();
    let has_symbols = known.iter().any(|it| it.rank == Rank::ByValue);
    if !has_symbols && column(ColumnRole::Expiry).and(column(ColumnRole::Strike)).is_none() {
        return Vec::new();
    }
    let terms = [
        ColumnRole::Symbol,
        ColumnRole::Root,
        ColumnRole::Type,
        ColumnRole::Expiry,
        ColumnRole::Strike,
    ]
    .map(column);
    let has_repeats = |index| {
        let mut first = HashMap::new();
        sample.iter().any(|row| {
            let contract = terms.map(|it| it.map(|index| row.cell(index)));
            *first.entry(contract).or_insert(row.cell(index)) != row.cell(index)
        })
    };
    let candidate = |(index, &(_, name)): (usize, &(&str, Option<KnownName>))| {
        let name =
            name.filter(|it| it.may_be_of_trades() && known.iter().all(|it| it.index != index))?;
        let role = name.role_if_sure(sample.iter().map(|row| row.cell(index)))?;
        let is_taken = !named.names((role, None)) && has_repeats(index);
        is_taken.then_some(Candidate { index, role, side: None, rank: Rank::ByName(name.rank) })
    };
    headers.columns.iter().enumerate().filter_map(candidate).collect()
}

/// The role of a column whose header is `name`, and whose first cells are `cells`.
fn judge<'a>(
    name: &str,
    known: Option<KnownName>,
    cells: impl Iterator<Item = &'a str> + Clone,
) -> Option<(ColumnRole, Rank)> {
    let (count, spelling) = (cells.clone().count(), Spelling::under(name));
    if mostly(cells.clone(), |cell| OptionSymbol::parse(cell).is_some()) {
        return Some((ColumnRole::Symbol, Rank::ByValue));
    }
    let Some(known) = known else {
        // `C` and `P` alone may be other things, so both must be there unless the word is whole.
        let types = || cells.clone().filter_map(|cell| spelling.option_type(cell));
        let is_telling = spelling != Spelling::Any
            || cells.clone().any(|cell| cell.len() > 2)
            || types().any(|it| Some(it) != types().next());
        let is_type = count > 0 && 10 * types().count() >= 9 * count && is_telling;
        return is_type.then_some((ColumnRole::Type, Rank::Unnamed));
    };
    // A vaguer name than `option_type`, such as `type`, may be about something else.
    let has_types = || cells.clone().any(|cell| spelling.option_type(cell).is_some());
    if known.role == ColumnRole::Type && known.rank > 0 && !has_types() {
        return None;
    }
    Some((known.role_with(cells)?, Rank::ByName(known.rank)))
}

/// The candidates for `role` that share the least rank, from left to right.
pub(super) fn best(candidates: &[Candidate], role: ColumnRole) -> impl Iterator<Item = usize> {
    let of_role = move || candidates.iter().filter(move |candidate| candidate.role == role);
    let least = of_role().map(|candidate| candidate.rank).min();
    of_role()
        .filter(move |candidate| Some(candidate.rank) == least)
        .map(|candidate| candidate.index)
}
