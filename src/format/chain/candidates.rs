//! The role that each column may have, by its name and by its cells.

use super::headers::Headers;
use super::roles::{Meaning, QUOTES};
use crate::format::header::{ColumnRole, KnownName, mostly, side_named};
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

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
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
