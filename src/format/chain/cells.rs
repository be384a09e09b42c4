//! Reads the cells of one contract.

use jiff::SignedDuration;
use jiff::civil::{Time, Weekday};

use super::layout::Layout;
use super::roles::{QUOTES, SHARES};
use super::sides::Side;
use super::strike_unit::UNITS;
use crate::choice::Choice;
use crate::format::header::{ColumnRole, is_among};
use crate::format::symbol::{OptionSymbol, Spelling};
use crate::format::table::{ColumnKind, Record, Table};
use crate::market::{Moment, TimeOfDay};
use crate::model::OptionType;
use crate::model::limits::{self, short};
use crate::request::date::{WrittenDate, time_in_cell};
use crate::request::text::quoted;
use crate::valuation::chain::{Place, Quotes, Term};

/// What vendors, spreadsheets and data frames write where there is no value.
const BLANKS: [&str; 13] =
    ["", "-", "--", "—", "–", "n/a", "#n/a", "na", "<na>", "nan", "nat", "null", "none"];
/// What brokers write for a price that is not quoted.
const NO_QUOTE: f64 = -1.0;

/// One side of one row, with the faults found in it so far.
pub(super) struct SideCells<'a> {
    pub(super) table: &'a Table,
    pub(super) side: &'a Side,
    pub(super) row: &'a Record,
    pub(super) place: Place,
    pub(super) faults: Vec<String>,
}

impl SideCells<'_> {
    pub(super) fn fail(&mut self, role: ColumnRole, cause: &str) {
        let (place, name) = (self.place, role.name());
        self.faults.push(match (place, self.side.column(role)) {
            (Place::Line(_), Some(index)) => {
                format!("{place}, column {} ({name}): {cause}", index + 1)
            }
            _ => format!("{place} ({name}): {cause}"),
        });
    }

    /// What `read` makes of `role`'s cell, unless that is blank.
    fn read<T>(
        &mut self,
        role: ColumnRole,
        read: impl FnOnce(&Table, &str) -> Result<T, String>,
    ) -> Option<T> {
        let cell = Some(self.side.cell(self.row, role)).filter(|cell| !is_blank(cell))?;
        read(self.table, cell).map_err(|cause| self.fail(role, &cause)).ok()
    }

    pub(super) fn amount(&mut self, role: ColumnRole) -> Option<f64> {
        self.read(role, |table, cell| {
            // Barchart marks a settlement price with `s`.
            let number = table.number(cell, ColumnKind::Amount).or_else(|cause| {
                table
                    .number(cell.strip_suffix('s').unwrap_or(cell), ColumnKind::Amount)
                    .or(Err(cause))
            })?;
            match number {
                NO_QUOTE if QUOTES.contains(&role) => Ok(None),
                ..0.0 => Err(format!("got {}, but it must be 0 or more", short(number))),
                _ => {
                    limits::SPOT.check(role.name(), number).map(Some).map_err(|error| error.message)
                }
            }
        })?
    }

    pub(super) fn date(&mut self, role: ColumnRole) -> Option<Moment> {
        self.read(role, |table, cell| table.date(cell))
    }

    /// The spot, or else the mid of the stock's quotes.
    pub(super) fn spot(&mut self) -> Option<f64> {
        self.amount(ColumnRole::Spot).or_else(|| {
            let mut side = |role| self.amount(role).filter(|&it| it > 0.0);
            Some(0.5 * (side(ColumnRole::SpotBid)? + side(ColumnRole::SpotAsk)?))
        })
    }

    /// When the quotes were taken. `titled` is what the title lines say.
    pub(super) fn valuation(&mut self, titled: Option<Moment>) -> Option<Moment> {
        let Moment { date, time } = self.date(ColumnRole::ValuationDate).or(titled)?;
        let read = |_: &Table, cell: &str| {
            let since_midnight = cell.parse().ok().map(SignedDuration::from_millis);
            let counted = since_midnight.and_then(|it| Time::midnight().checked_add(it).ok());
            let time =
                counted.map(|time| TimeOfDay { time, offset: None }).or_else(|| time_in_cell(cell));
            time.ok_or_else(|| format!("got {}, but it must be a time of day", quoted(cell)))
        };
        let own =
            || self.read(ColumnRole::QuoteTime, read).filter(|it| it.time != Time::midnight());
        Some(Moment { date, time: time.or_else(own) })
    }

    /// Whether a flag or a size says that the contract delivers something other than the usual shares.
    pub(super) fn is_adjusted(&self, has_standard_size: bool) -> bool {
        let [flag, size] = [ColumnRole::Nonstandard, ColumnRole::ContractSize]
            .map(|it| self.side.cell(self.row, it));
        is_among(&flag.to_lowercase(), "1 1.0 2 true t yes y")
            || has_standard_size && size.parse().is_ok_and(|size: f64| size != SHARES)
    }

    /// What `read` gives. It finds no fault where the request overrides `role`.
    pub(super) fn unless_overridden<T>(
        &mut self,
        layout: &Layout,
        role: ColumnRole,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before = self.faults.len();
        let value = read(self);
        if layout.overridden.contains(&role) {
            self.faults.truncate(before);
        }
        value
    }

    /// The value from a column, or else the one that the symbol `said`. The two must agree.
    fn agreed<T: Copy>(
        &mut self,
        role: ColumnRole,
        own: Option<T>,
        said: Option<T>,
        agree: impl Fn(T, T) -> bool,
    ) -> Option<T> {
        if own.zip(said).is_some_and(|(own, said)| !agree(own, said)) {
            let [cell, symbol] =
                [role, ColumnRole::Symbol].map(|role| quoted(self.side.cell(self.row, role)));
            self.fail(role, &format!("got {cell}, but the symbol {symbol} says otherwise"));
        }
        own.or(said)
    }

    pub(super) fn option_type(
        &mut self,
        symbol: Option<OptionSymbol<'_>>,
        spelling: Spelling,
    ) -> Option<OptionType> {
        let own = self.read(ColumnRole::Type, |_, cell| {
            let found = spelling.option_type(cell);
            found.ok_or_else(|| format!("got {}, but it must be put or call", quoted(cell)))
        });
        let found =
            self.agreed(ColumnRole::Type, own, symbol.map(|symbol| symbol.option_type), |a, b| {
                a == b
            });
        if let Some((found, side)) =
            found.zip(self.side.option_type).filter(|(found, side)| found != side)
        {
            self.fail(
                ColumnRole::Type,
                &format!("is a {}, on the side of the {}s", found.name(), side.name()),
            );
        }
        self.side.option_type.or(found)
    }

    pub(super) fn strike(&mut self, symbol: Option<OptionSymbol<'_>>) -> Option<f64> {
        let own = self.amount(ColumnRole::Strike);
        // A symbol has three decimals, and a column may have two, or single precision.
        let agree = |own: f64, said: f64| (own - said).abs() < 0.0051;
        let said = symbol.map(|symbol| symbol.strike);
        let is_in_smaller_unit =
            |own: f64| said.is_some_and(|said| UNITS.iter().any(|unit| agree(own / unit.0, said)));
        self.agreed(ColumnRole::Strike, own.filter(|&own| !is_in_smaller_unit(own)), said, agree)
    }

    /// The contract's expiry or maturity. `heading` is the expiry that stands over the row.
    pub(super) fn term(
        &mut self,
        symbol: Option<OptionSymbol<'_>>,
        heading: Option<Moment>,
    ) -> Option<Term> {
        let said = symbol.map(|symbol| Moment::from(symbol.expiry));
        // The symbol settles a date whose order the file does not show.
        let cell = self.side.cell(self.row, ColumnRole::Expiry);
        let is_open =
            said.is_some() && self.table.date(cell).is_err() && WrittenDate::in_cell(cell).is_ok();
        // Nasdaq writes `Jun 20` under the heading `June 20, 2025`.
        let repeats = |heading: &Moment| {
            let with_year = self.table.date(&format!("{cell} {}", heading.date.year()));
            with_year.is_ok_and(|own| own.date == heading.date)
        };
        let own = if is_open {
            None
        } else {
            heading.filter(repeats).or_else(|| self.date(ColumnRole::Expiry))
        };
        // Until 2015 a symbol had the Saturday after the last day of trading.
        let agree = |own: Moment, said: Moment| {
            own.date == said.date
                || said.date.weekday() == Weekday::Saturday
                    && said.date.yesterday().ok() == Some(own.date)
        };
        let expiry = self.agreed(ColumnRole::Expiry, own, said, agree).map(Term::Expiry);
        let years = |cells: &mut Self| {
            cells.read(ColumnRole::Maturity, |table, cell| table.number(cell, ColumnKind::Plain))
        };
        expiry.or_else(|| years(self).map(Term::Maturity)).or(heading.map(Term::Expiry))
    }

    /// A column that is not needed is not read, so what it holds cannot spoil the row.
    pub(super) fn quotes(&mut self, is_price_named: bool) -> Quotes {
        let mut quotes = Quotes {
            bid: self.amount(ColumnRole::Bid),
            ask: self.amount(ColumnRole::Ask),
            ..Quotes::default()
        };
        if is_price_named {
            quotes.price = Some(self.amount(ColumnRole::Price).unwrap_or(0.0));
        } else if quotes.is_unquoted() {
            quotes.price = self.amount(ColumnRole::Price).filter(|&price| price > 0.0);
            quotes.last = if quotes.price.is_none() { self.amount(ColumnRole::Last) } else { None };
        }
        quotes
    }
}

pub(super) fn is_blank(cell: &str) -> bool {
    !cell.starts_with(|first: char| first.is_ascii_digit())
        && BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(cell))
}
