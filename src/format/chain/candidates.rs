//! The role that each column may have, by its name and by its cells.

use super::headers::Headers;
use super::names::{self, ChainRole, KnownName, Meaning};
use super::symbol;
use crate::format::book::Spelling;
use crate::format::table::{NamedColumns, Record};
use crate::model::OptionType;
use crate::request::date::WrittenDate;

/// A column that may serve in a role. Of several, the one of least rank does.
#[derive(Debug, Clone, Copy)]
pub(super) struct Candidate {
    pub(super) index: usize,
    pub(super) role: ChainRole,
    pub(super) side: Option<OptionType>,
    pub(super) rank: Rank,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// The request names it.
    Named,
    /// Its cells are options' symbols.
    ByValue,
    ByName(usize),
    /// Its name does not say what it holds.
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
    // Prices under `Call` and `Put` alone.
    if !candidates.iter().any(|candidate| ChainRole::QUOTES.contains(&candidate.role)) {
        let sides = headers.columns.iter().map(|column| names::side_named(column.0)).enumerate();
        let unused =
            sides.filter(|it| it.1.is_some() && candidates.iter().all(|used| used.index != it.0));
        let price =
            |(index, side)| Candidate { index, role: ChainRole::Price, side, rank: Rank::Unnamed };
        candidates.extend(Vec::from_iter(unused.map(price)));
    }
    candidates
}

/// The role of a column whose header is `name`, and whose first cells are `cells`.
fn judge<'a>(
    name: &str,
    known: Option<KnownName>,
    cells: impl Iterator<Item = &'a str> + Clone,
) -> Option<(ChainRole, Rank)> {
    let (count, spelling) = (cells.clone().count(), Spelling::under_name(name));
    let most = |test: fn(&str) -> bool| 2 * cells.clone().filter(|cell| test(cell)).count() > count;
    let is_date = |cell: &str| WrittenDate::in_cell(cell).is_ok();
    if most(|cell| symbol::parse(cell).is_some()) {
        return Some((ChainRole::Symbol, Rank::ByValue));
    }
    let Some(KnownName { role, rank, key, .. }) = known else {
        // `C` and `P` alone may be other things, so both must be there unless the word is whole.
        let types = || cells.clone().filter_map(|cell| spelling.option_type(cell));
        let is_telling = spelling != Spelling::Any
            || cells.clone().any(|cell| cell.len() > 2)
            || types().any(|it| Some(it) != types().next());
        let is_type = count > 0 && 10 * types().count() >= 9 * count && is_telling;
        return is_type.then_some((ChainRole::Type, Rank::Unnamed));
    };
    let role = match (role, key) {
        (ChainRole::Type, _)
            if rank > 0 && !cells.clone().any(|cell| spelling.option_type(cell).is_some()) =>
        {
            return None;
        }
        (ChainRole::Expiry, "maturity") if !most(is_date) => ChainRole::Maturity,
        // A bare `date` is as often that of a last trade, which differs from row to row.
        (ChainRole::ValuationDate, "date" | "tradedate" | "datum") => {
            let first = cells.clone().next().filter(|first| is_date(first))?;
            cells.clone().all(|cell| cell == first).then_some(role)?
        }
        (ChainRole::Root, "underlying")
            if most(|cell| cell.starts_with(|c: char| c.is_ascii_digit())) =>
        {
            ChainRole::Spot
        }
        _ => role,
    };
    Some((role, Rank::ByName(rank)))
}

/// The candidates for `role` that share the least rank, from left to right.
pub(super) fn best(candidates: &[Candidate], role: ChainRole) -> impl Iterator<Item = usize> {
    let of_role = move || candidates.iter().filter(move |candidate| candidate.role == role);
    let least = of_role().map(|candidate| candidate.rank).min();
    of_role()
        .filter(move |candidate| Some(candidate.rank) == least)
        .map(|candidate| candidate.index)
}
