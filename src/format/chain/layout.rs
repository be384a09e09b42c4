//! Which column holds what, for each side of a chain.

use super::candidates::{Rank, best, candidates, of_snapshots};
use super::headers::Headers;
use super::kept::KeptColumn;
use super::roles::{Meaning, QUOTES, ROLES, SHARES};
use super::sides::{self, Side};
use crate::choice::Choice;
use crate::error::{FaultCode, FieldError};
use crate::format::header::{ColumnRole, mostly};
use crate::format::symbol::{OptionSymbol, Spelling};
use crate::format::table::{ColumnKind, Heading, NamedColumns, Record, Table};
use crate::model::OptionType;
use crate::request::date::WrittenDate;
use crate::request::text::quoted;
use crate::request::{Field, Notice};

#[derive(Debug)]
pub(super) struct Layout {
    /// The file has one side or two.
    pub(super) sides: Vec<Side>,
    /// How many of the table's first rows belong to the header.
    pub(super) header_lines: usize,
    /// Whether the request names the price's column, which then stands in place of the mid.
    pub(super) is_price_named: bool,
    /// How the column of types is written.
    pub(super) spelling: Spelling,
    /// The roles that the request overrides. Their cells can spoil no row, and settle no convention.
    pub(super) overridden: Vec<ColumnRole>,
    /// Whether most contracts are said to deliver the 100 shares of a listed one.
    pub(super) has_standard_size: bool,
    pub(super) kept: Vec<KeptColumn>,
    names: Vec<String>,
}

impl Layout {
    /// The request's `given_type` names the left of two sides, where the file does not.
    pub(super) fn find(
        heading: &Heading,
        named: &NamedColumns<Meaning>,
        given_type: Option<OptionType>,
        keep: &str,
    ) -> (Self, Vec<FieldError>) {
        let headers = Headers::read(heading);
        let sample = &heading.sample()[headers.lines_below..];
        let mut candidates = candidates(&headers, sample, named, heading.header());
        candidates.extend(of_snapshots(&headers, sample, named, &candidates));
        let mut faults = named.missing_from(heading.header());
        let mut sides = sides::find(&candidates, sample, headers.sides, given_type, &mut faults);
        if sides.len() == 1 {
            let is_repeated = |&role: &ColumnRole| best(&candidates, role).count() > 1;
            let repeated =
                [ColumnRole::Strike, ColumnRole::Expiry, ColumnRole::Bid, ColumnRole::Ask]
                    .into_iter()
                    .filter(is_repeated);
            faults.extend(repeated.map(|role| {
                let message =
                    format!("the file has several columns for {}; rename all but one", role.name());
                FieldError::coded(Field::Column.name(), FaultCode::InFile, message)
            }));
        }
        if sides.iter().all(|side| side.column(ColumnRole::Spot).is_some()) {
            sides
                .iter_mut()
                .for_each(|side| side.forget(&[ColumnRole::SpotBid, ColumnRole::SpotAsk]));
        }
        let sizes = sample.iter().map(|row| sides[0].cell(row, ColumnRole::ContractSize));
        let has_standard_size = mostly(sizes, |cell| cell.parse() == Ok(SHARES));
        let names: Vec<_> = headers.columns.iter().map(|column| column.0.to_owned()).collect();
        let kept = KeptColumn::find(keep, &headers, &sides).map_err(|fault| faults.push(fault));
        let layout = Self {
            kept: kept.unwrap_or_default(),
            spelling: Spelling::under(
                sides[0].column(ColumnRole::Type).map_or("", |it| &names[it]),
            ),
            sides,
            overridden: Vec::new(),
            has_standard_size,
            header_lines: headers.lines_below,
            is_price_named: candidates
                .iter()
                .any(|it| (it.role, it.rank) == (ColumnRole::Price, Rank::Named)),
            names,
        };
        if !layout.has_prices() {
            let message = "is required: the file has no column that we know for a bid and an ask, \
                a price or a last trade; name one with the option column, as in price=LTP";
            faults.push(FieldError::coded(Field::Price.name(), FaultCode::Required, message));
        }
        (layout, faults)
    }

    fn has_prices(&self) -> bool {
        self.sides.iter().any(|side| QUOTES.iter().any(|&role| side.column(role).is_some()))
    }

    /// Whether every side has a column for `role` that counts.
    pub(super) fn has(&self, role: ColumnRole) -> bool {
        !self.overridden.contains(&role)
            && self.sides.iter().all(|side| side.column(role).is_some())
    }

    /// Whether columns give the spot, or the stock's quotes.
    pub(super) fn has_spots(&self) -> bool {
        self.has(ColumnRole::Spot) || self.has(ColumnRole::SpotBid) && self.has(ColumnRole::SpotAsk)
    }

    /// Whether the file has columns for the spot, and for the date, even if the request overrides them.
    pub(super) fn market_columns(&self) -> [bool; 2] {
        let has = |role| self.sides.iter().all(|side| side.column(role).is_some());
        let has_spots =
            has(ColumnRole::Spot) || has(ColumnRole::SpotBid) && has(ColumnRole::SpotAsk);
        [has_spots, has(ColumnRole::ValuationDate)]
    }

    /// Settles the order of `table`'s dates, where only one makes its expiries those of its symbols.
    pub(super) fn settle_dates(&self, table: &mut Table) {
        let both = |row: &Record| {
            let [symbol, expiry] =
                [ColumnRole::Symbol, ColumnRole::Expiry].map(|it| self.sides[0].cell(row, it));
            Some((OptionSymbol::parse(symbol)?.expiry, WrittenDate::in_cell(expiry).ok()?.day))
        };
        let known = Vec::from_iter(table.heading().sample().iter().filter_map(both));
        table.settle_dates(|order| {
            known.iter().all(|(said, day)| day.in_order(order) == Some(*said))
        });
    }

    /// What each column holds, for the table's survey.
    pub(super) fn kinds(&self) -> Vec<Option<ColumnKind>> {
        let mut kinds = vec![None; self.names.len()];
        for (side, role) in
            self.sides.iter().flat_map(|side| ROLES.into_iter().map(move |role| (side, role)))
        {
            if let Some(index) = side.column(role).filter(|_| !self.overridden.contains(&role)) {
                kinds[index] = Some(match role {
                    ColumnRole::Symbol
                    | ColumnRole::Type
                    | ColumnRole::Root
                    | ColumnRole::QuoteTime
                    | ColumnRole::ContractSize
                    | ColumnRole::Nonstandard => ColumnKind::Text,
                    ColumnRole::Expiry | ColumnRole::ValuationDate => ColumnKind::Date,
                    ColumnRole::Maturity => ColumnKind::Plain,
                    _ => ColumnKind::Amount,
                });
            }
        }
        kinds
    }

    /// The notice of which column was taken for what.
    pub(super) fn notice(&self, numbers_columns: bool) -> Notice {
        let taken = |side: &Side, is_shared: bool| {
            let entry = |role: ColumnRole| {
                let index = side.column(role).filter(|_| !self.overridden.contains(&role))?;
                let name = &self.names[index];
                let is_plain = !name.is_empty()
                    && self.names.iter().filter(|other| *other == name).count() == 1;
                let place = if is_plain || !numbers_columns {
                    String::new()
                } else {
                    format!(" (column {})", index + 1)
                };
                let shared = self.sides.iter().all(|other| other.column(role) == Some(index));
                (shared == is_shared)
                    .then(|| format!("{} from {}{place}", role.name(), quoted(name)))
            };
            ROLES.into_iter().filter_map(entry).collect::<Vec<_>>().join(", ")
        };
        let mut parts = vec![taken(&self.sides[0], true)];
        for (side, option_type) in
            self.sides.iter().filter_map(|side| Some((side, side.option_type?)))
        {
            parts.push(match taken(side, false) {
                own if own.is_empty() => format!("every row as a {}", option_type.name()),
                own => format!("the {}'s {own}", option_type.name()),
            });
        }
        parts.retain(|part| !part.is_empty());
        Notice::new(format!("took {}", parts.join("; ")))
    }
}
