//! The columns of every result: one table for JSON, CSV, Python's arrays and the specification.
//!
//! Each entry has a name, the kind of its values, how to read it from a row's result, and its
//! description in `openapi.yaml`. A table's order is the order in which every format writes it.

use std::borrow::Cow;
use std::fmt;

use super::chain::{ChainEntry, ChainStatus};
use super::portfolio::{PositionRisk, PositionStatus};
use super::{Answer, BoundaryValue, Greeks};
use crate::choice::{Choice, names};
use crate::engine::Warning;

/// One column of results of the type `R`.
pub(crate) struct ResultColumn<R> {
    pub(crate) name: &'static str,
    pub(crate) presence: Presence,
    /// What a request must ask for to get the column, if anything.
    pub(crate) extra: Option<Extra>,
    pub(crate) cell: CellReader<R>,
    pub(crate) description: &'static str,
    /// A typical value, as JSON.
    pub(crate) example: Option<&'static str>,
}

impl<R> fmt::Debug for ResultColumn<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// Which results have a value in a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Presence {
    Always,
    /// The column is always there, and some results have no value in it.
    Nullable,
}

/// A group of columns that is left out unless it is asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extra {
    AllGreeks,
    Decisions,
    Smile,
}

/// The groups that a request asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Extras {
    pub(crate) greeks: Greeks,
    pub(crate) decisions: bool,
    pub(crate) smile: bool,
}

impl Extras {
    pub(crate) const NONE: Self = Self { greeks: Greeks::Standard, decisions: false, smile: false };
    /// All that are results alone. What a smile adds to a price are fields too.
    pub(crate) const ALL: Self = Self { greeks: Greeks::All, decisions: true, smile: false };

    /// The columns of `table` that such a request gets.
    pub(crate) fn of<R>(
        self,
        table: &[ResultColumn<R>],
    ) -> impl Iterator<Item = &ResultColumn<R>> + Clone {
        table.iter().filter(move |column| match column.extra {
            None => true,
            Some(Extra::AllGreeks) => self.greeks == Greeks::All,
            Some(Extra::Decisions) => self.decisions,
            Some(Extra::Smile) => self.smile,
        })
    }
}

/// The kind of a column's values, with the function that reads one.
pub(crate) enum CellReader<R> {
    Number(fn(&R) -> Option<f64>),
    Count(fn(&R) -> Option<usize>),
    Flag(fn(&R) -> Option<bool>),
    /// Our own text, which is safe to write as it is.
    Word(fn(&R) -> Option<Cow<'_, str>>),
    /// Text that may hold a user's own.
    Text(fn(&R) -> Option<&str>),
    /// One of the names that the second function lists.
    OneOf(fn(&R) -> Option<&'static str>, fn() -> Vec<&'static str>),
    Warnings(fn(&R) -> Option<&[Warning]>),
}

/// Declares a table. `$row` names the result in each entry's expression, where `?` gives no value.
macro_rules! columns {
    ($(#[$doc:meta])* $table:ident of $row:ident: $type:ty {$(
        $name:literal $presence:ident $([$extra:ident])? $kind:ident($value:expr $(, $names:expr)?) $(like $example:literal)?,
            $description:literal;
    )*}) => {
        $(#[$doc])*
        pub(crate) static $table: &[ResultColumn<$type>] = &[$(ResultColumn {
            name: $name,
            presence: Presence::$presence,
            extra: [$(Some(Extra::$extra),)? None][0],
            cell: CellReader::$kind(|$row| Some($value) $(, $names)?),
            description: $description,
            example: [$(Some($example),)? None][0],
        },)*];
    };
}

columns! {
    /// What was priced. Every answer about one option starts with these, and each is a field too.
    PRICED of answer: Answer {
        "surface_id" Always Word(answer.option.id.as_str().into()),
            "The surface that was priced. After a search it has the volatility that was found, for `/price` to give its Greeks.";
        "t" Always Number(answer.point.time) like "0.0", "The time, in years.";
        "r" Always Number(answer.point.rate) like "0.0478", "The short rate, a decimal a year.";
        "x" Always Number(answer.point.spot) like "82.11", "The stock price.";
    }
}

columns! {
    /// A price, with its Greeks and its hedge.
    QUOTE of answer: Answer {
        "price" Always Number(answer.quote?.price) like "22.6687",
            "The option's value, which is never below the European price, nor the payoff if it may be exercised now.";
        "european_price" Always Number(answer.quote?.european_price),
            "The price without early exercise.";
        "early_exercise_premium" Always Number(answer.quote?.early_exercise_premium),
            "`price − european_price`.";
        "exercise" Always Flag(answer.quote?.exercise) like "false", "Whether to exercise now.";
        "boundary" Nullable Number(answer.quote?.boundary?) like "58.52",
            "`b(t, r)`: a put is exercised at or below this spot, and a call at or above it. Where exercise is never optimal, a put's is 0 and a call's is null. The point engine gives null.";
        "critical_rate" Nullable Number(answer.quote?.critical_rate?),
            "`c(t, x)`: a put is exercised at or above this short rate. It is null for a call, and where no rate within the band triggers exercise. The point engine gives null.";
        "delta" Always Number(answer.quote?.delta) like "-0.6127", "`∂v/∂x`, and so the shares to hold.";
        "gamma" Always Number(answer.quote?.gamma), "`∂²v/∂x²`.";
        "theta" Always Number(answer.quote?.theta), "`∂v/∂t` at a fixed rate and spot, a year.";
        "rate_delta" Always Number(answer.quote?.rate_delta) like "-36.912",
            "`∂v/∂r`, for a change of 1.0 in the short rate.";
        "bond_hedge_ratio" Always Number(answer.quote?.bond_hedge_ratio) like "44.83",
            "The zero-coupon bonds to hold, each of face value 1 and maturing with the option, or for a perpetual put in ten years.";
        "bond_price" Always Number(answer.quote?.bond_price), "The price of one such bond.";
        "cash" Always Number(answer.quote?.cash),
            "`price − delta·x − bond_hedge_ratio·bond_price`, held in the money account. Futures cost nothing, so for them it has no `delta·x`.";
        "consumption_rate" Always Number(answer.quote?.consumption_rate),
            "What the hedge throws off a year inside the exercise region, and 0 outside it.";
        "vega" Always [AllGreeks] Number(answer.sensitivities?.vega),
            "`∂v/∂σ`, for a change of 1.0. Only with `greeks=all`.";
        "rate_vega" Always [AllGreeks] Number(answer.sensitivities?.rate_vega),
            "`∂v/∂rate_volatility`, for a change of 1.0; for a table, in every row's diffusion. Only with `greeks=all`.";
        "correlation_delta" Always [AllGreeks] Number(answer.sensitivities?.correlation_delta),
            "`∂v/∂ρ`, for a change of 1.0. Only with `greeks=all`.";
        "error_estimate" Always Number(answer.error_estimate), "The estimate of the error in `price`.";
        "warnings" Always Warnings(&answer.warnings[..]), "What to know before relying on the answer.";
        "volatility" Always [Smile] Number(answer.option.parameters.volatility), "The volatility that was taken. Only with a `smile`.";
        "dividend_yield" Always [Smile] Number(answer.option.parameters.market.dividend_yield), "The yield that was taken. Only with a `smile`.";
        "decision_date" Nullable [Decisions] Word(answer.decision.as_ref()?.date?.to_string().into()) like "\"2027-03-15\"",
            "The next close before the expiry's day at which some spot, from half to twice today's, calls for exercise. Only with `decisions=true`.";
        "critical_spot" Nullable [Decisions] Number(answer.decision.as_ref()?.critical_spot?),
            "The spot at that close beyond which to exercise. Only with `decisions=true`.";
        "cost_of_not_exercising" Always [Decisions] Number(answer.decision.as_ref()?.cost_of_not_exercising),
            "What is lost by waiting until the next trading day's close, where the option is to be exercised now; otherwise 0. Only with `decisions=true`.";
    }
}

columns! {
    /// The volatility that reproduces a price.
    VOLATILITY of answer: Answer {
        "implied_volatility" Always Number(answer.option.parameters.volatility) like "0.4",
            "A decimal a year. Where two fit, this is the larger, and a warning says so.";
        "solves" Always Count(answer.solves), "How many surfaces were solved on the way.";
        "error_estimate" Always Number(answer.error_estimate),
            "The estimate of the error in `implied_volatility`: the price's own, over vega.";
        "warnings" Always Warnings(&answer.warnings[..]), "What to know before relying on the answer.";
    }
}

columns! {
    /// What Python adds to either answer, since the engine can differ from row to row there.
    ENGINE of answer: Answer {
        "engine" Always Word(answer.engine.name().into()), "The engine that answered.";
    }
}

columns! {
    /// The exercise boundary alone, as Python reads it from a surface.
    BOUNDARY of point: BoundaryValue {
        "boundary" Nullable Number(point.value?), "`b(t, r)`.";
        "warnings" Always Warnings(&point.warnings[..]), "What to know before relying on it.";
    }
}

columns! {
    /// The critical rate alone, as Python reads it from a surface.
    CRITICAL_RATE of point: BoundaryValue {
        "critical_rate" Nullable Number(point.value?), "`c(t, x)`.";
        "warnings" Always Warnings(&point.warnings[..]), "What to know before relying on it.";
    }
}

columns! {
    /// One contract of a chain.
    CHAIN of entry: ChainEntry {
        "symbol" Nullable Text(entry.row().symbol()?) like "\"XYZ270319C00100000\"",
            "The symbol, as it was given.";
        "expiry" Nullable Word(entry.listing.expiry()?.to_string().into()) like "\"2027-03-19\"",
            "The last day, with its time if it has one.";
        "option_type" Nullable Word(entry.listing.option_type?.name().into()) like "\"call\"",
            "`put` or `call`.";
        "strike" Nullable Number(entry.listing.strike?), "The strike, in the currency of the prices.";
        "bid" Nullable Number(entry.row().prices().bid?), "The bid, as it was given.";
        "ask" Nullable Number(entry.row().prices().ask?), "The ask, as it was given.";
        "price" Nullable Number(entry.row().prices().price?),
            "The mid; or where there is neither a bid nor an ask, the price or the last trade.";
        "status" Always OneOf(entry.row().status().name(), names::<ChainStatus>),
            "`ok`, or why `price` has no volatility.";
        "implied_volatility" Nullable Number(entry.row().valuation()?.implied_volatility?),
            "The volatility that gives `price`. The Greeks are at this one, unless there is a `smile`.";
        "bid_volatility" Nullable Number(entry.row().valuation()?.bid_volatility?),
            "The volatility that gives the bid.";
        "ask_volatility" Nullable Number(entry.row().valuation()?.ask_volatility?),
            "The volatility that gives the ask.";
        "error_estimate" Nullable Number(entry.row().valuation()?.error_estimate?),
            "An estimate of the absolute error in `implied_volatility`.";
        "dividend_yield" Nullable Number(entry.row().dividend_yield()?),
            "The yield that was given, or with `borrow=implied` the expiry's own.";
        "delta" Nullable Number(entry.greeks()?.delta), "`∂v/∂x`.";
        "gamma" Nullable Number(entry.greeks()?.gamma), "`∂²v/∂x²`.";
        "theta" Nullable Number(entry.greeks()?.theta), "`∂v/∂t` at a fixed rate and spot, a year.";
        "vega" Nullable Number(entry.greeks()?.vega), "`∂v/∂σ`, for a change of 1.0.";
        "rate_delta" Nullable Number(entry.greeks()?.rate_delta),
            "`∂v/∂r`, for a change of 1.0 in the short rate.";
        "bond_hedge_ratio" Nullable Number(entry.greeks()?.bond_hedge_ratio),
            "The zero-coupon bonds to hold, each of face value 1 and maturing with the option.";
        "early_exercise_premium" Nullable Number(entry.greeks()?.early_exercise_premium),
            "What the right to exercise early is worth.";
        "warnings" Always Warnings(entry.row().warnings()), "What to know before relying on the row.";
        "root" Nullable Text(entry.row().root()?) like "\"XYZ\"", "The root of the symbol, or the stock's ticker.";
        "valuation_date" Nullable Word(entry.listing.valuation?.to_string().into()) like "\"2027-01-15\"",
            "When the quotes were taken to be made.";
        "spot" Nullable Number(entry.row().spot()?), "The stock's price that was taken.";
        "rate_vega" Nullable [AllGreeks] Number(entry.rate_greeks()?.rate_vega),
            "`∂v/∂rate_volatility`, for a change of 1.0. Only with `greeks=all`.";
        "correlation_delta" Nullable [AllGreeks] Number(entry.rate_greeks()?.correlation_delta),
            "`∂v/∂ρ`, for a change of 1.0. Only with `greeks=all`.";
        "random_rate_premium" Nullable [AllGreeks] Number(entry.rate_greeks()?.random_rate_premium),
            "The price, less that at a `rate_volatility` of 0. Only with `greeks=all`.";
        "smile_volatility" Nullable [Smile] Number(entry.row().mark()?.volatility),
            "The smile's volatility, at which the Greeks then are. Only with a `smile`.";
        "fair_price" Nullable [Smile] Number(entry.row().mark()?.fair_price), "The price at that volatility. Only with a `smile`.";
        "exercise" Nullable [Smile] Flag(entry.row().mark()?.exercise), "Whether to exercise now. Only with a `smile`.";
        "edge" Nullable [Smile] Number(entry.row().mark()?.edge?),
            "0 if `fair_price` is within the spread; otherwise the bid less it, where the option is rich, or the ask less it, where it is cheap. Only with a `smile`.";
        "decision_date" Nullable [Decisions] Word(entry.row().decision()?.date?.to_string().into()) like "\"2027-03-15\"",
            "The next close before the expiry's day at which some spot, from half to twice today's, calls for exercise. Only with `decisions=true`.";
        "critical_spot" Nullable [Decisions] Number(entry.row().decision()?.critical_spot?),
            "The spot at that close beyond which to exercise. Only with `decisions=true`.";
        "cost_of_not_exercising" Nullable [Decisions] Number(entry.row().decision()?.cost_of_not_exercising),
            "What is lost by waiting until the next trading day's close, where the option is to be exercised now; otherwise 0. Only with `decisions=true`.";
    }
}

columns! {
    /// What ends a chain's row, after any columns that its user keeps.
    CHAIN_END of entry: ChainEntry {
        "error" Nullable Text(entry.row().error()?), "Why the row is `invalid`.";
    }
}

columns! {
    /// One position of a portfolio.
    POSITION of position: PositionRisk {
        "symbol" Always Text(position.symbol.as_str()) like "\"XYZ270319C00100000\"",
            "A US option has its standard symbol, whatever the file calls it.";
        "root" Nullable Text(position.root.as_deref()?) like "\"XYZ\"", "The ticker of its stock.";
        "quantity" Nullable Number(position.quantity?), "The contracts or the shares, negative if it is short.";
        "multiplier" Nullable Number(position.multiplier?), "The shares that one of them delivers.";
        "mark" Nullable Number(position.mark?), "The file's own price for it.";
        "status" Always OneOf(position.status.name(), names::<PositionStatus>), "`ok`, or why it is left out of the totals.";
        "volatility" Nullable Number(position.volatility?), "Its own, or else the smile's, or else the one that its mark implies.";
        "price" Nullable Number(position.price?), "Its price for one share.";
        "value" Nullable Number(position.amounts?.value), "The price, times the quantity and the multiplier.";
        "delta" Nullable Number(position.amounts?.delta?), "In shares.";
        "gamma" Nullable Number(position.amounts?.gamma?), "The change in `delta` as the spot rises by 1.";
        "theta" Nullable Number(position.amounts?.theta), "The change in value a year.";
        "vega" Nullable Number(position.amounts?.vega), "The change in value as the volatility rises by 1.0.";
        "cash_delta" Nullable Number(position.amounts?.cash_delta), "`delta` times the spot.";
        "cash_gamma" Nullable Number(position.amounts?.cash_gamma), "What `gamma` adds to that as the spot rises by 1%.";
        "theta_per_day" Nullable Number(position.amounts?.theta_per_day), "`theta` for a calendar day.";
        "vega_per_point" Nullable Number(position.amounts?.vega_per_point), "`vega` for 0.01 of volatility.";
        "dv01" Nullable Number(position.amounts?.dv01), "The change in value as every zero rate rises by 0.0001.";
        "error_estimate" Nullable Number(position.error_estimates?.value), "The estimate of the error in `value`.";
        "exercise" Nullable Flag(position.exercise?), "Whether its holder should exercise now.";
        "decision_date" Nullable Word(position.decision.as_ref()?.date?.to_string().into()), "The next close at which exercise can pay.";
        "critical_spot" Nullable Number(position.decision.as_ref()?.critical_spot?), "The spot at that close beyond which to exercise.";
        "cost_of_not_exercising" Nullable Number(position.decision.as_ref()?.cost_of_not_exercising),
            "What its holder loses on each share by not exercising now.";
        "warnings" Always Warnings(&position.warnings[..]), "What to know before relying on the row.";
        "error" Nullable Text(position.error.as_deref()?), "Why it is left out.";
    }
}

impl Answer {
    /// The columns that follow [`PRICED`] in this answer.
    pub(crate) fn columns(&self) -> impl Iterator<Item = &'static ResultColumn<Self>> + use<> {
        let greeks = if self.sensitivities.is_some() { Greeks::All } else { Greeks::Standard };
        Extras { greeks, decisions: self.decision.is_some(), smile: self.is_by_smile }
            .of(if self.quote.is_some() { QUOTE } else { VOLATILITY })
    }
}

/// The codes of `warnings` with spaces between them, as a table's cell holds them.
pub(crate) fn warning_codes(warnings: &[Warning]) -> String {
    Vec::from_iter(warnings.iter().map(|warning| warning.code.name())).join(" ")
}
