//! The names that a request may use: one table for every source of input.

use super::{DateOrder, DatedList, DecimalMark, GridFormat, RateUnit, RiskFormat, Switch, text};
use crate::choice::names;
use crate::market::{Calendar, YEARS};
use crate::model::limits::{self, Limit};
use crate::model::{Accuracy, Engine, ExerciseStyle, Model, OptionType, UnderlyingType};
use crate::pricing::Simulation;
use crate::valuation::Greeks;
use crate::valuation::chain::Borrow;

/// The most values on one axis of a grid.
pub(crate) const MOST_AXIS_VALUES: usize = 1000;

/// The form of a field's value.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Kind {
    /// The range is the widest that any model accepts. The model checks it; the specification shows it.
    Number(Limit),
    /// A count, or a seed.
    Whole(Limit),
    /// Numbers with commas between them.
    Axis(Limit),
    /// One of the names that the function lists.
    Choice(fn() -> Vec<&'static str>),
    /// A calendar day, perhaps with a time of day.
    Date,
    /// Entries that are each given by time or by date.
    Dated(DatedList),
    Text,
    /// A fitted smile, as JSON.
    Smile,
    /// Up to `most` entries, each with a number for every column.
    List {
        columns: &'static [(&'static str, Limit)],
        most: usize,
    },
}

/// One row of the vocabulary.
#[derive(Debug)]
struct Definition {
    /// The canonical name, which answers use, and then the others that are accepted.
    names: &'static [&'static str],
    kind: Kind,
    /// A value, as it is written in a query.
    example: &'static str,
    description: &'static str,
}

macro_rules! vocabulary {
    ($($field:ident $names:tt, $kind:expr, $example:literal, $description:literal;)*) => {
        /// Something that a request can give.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Field {
            $(#[doc = $description] $field,)*
        }

        const ALL: &[Field] = &[$(Field::$field,)*];
        static DEFINITIONS: &[Definition] = &[$(
            Definition { names: &$names, kind: $kind, example: $example, description: $description },
        )*];

        impl FieldSet {
            /// The field with exactly this name. Spelt out, the comparisons compile to a few jumps.
            pub(crate) fn find(self, name: &str) -> Option<Field> {
                $(if $names.contains(&name) && self.contains(Field::$field) {
                    return Some(Field::$field);
                })*
                None
            }
        }
    };
}

vocabulary! {
    Model ["model"], Kind::Choice(names::<Model>), "vasicek",
        "The law of the short rate. `vasicek` by default.";
    OptionType ["option_type"], Kind::Choice(names::<OptionType>), "put",
        "`put` by default.";
    Strike ["strike", "K"], Kind::Number(limits::STRIKE), "100",
        "Above 0, in any currency. Required.";
    Maturity ["maturity", "T"], Kind::Number(limits::MATURITY), "1",
        "Years from time 0 to expiry, or `perpetual` for the put that never expires. Required, unless `expiry` and `valuation_date` give it.";
    Expiry ["expiry"], Kind::Date, "2027-06-18",
        "The last day of the option, perhaps with a time, as in `2027-06-18T16:00-04:00`. With `valuation_date` it replaces `maturity` (Actual/365 Fixed).";
    ValuationDate ["valuation_date"], Kind::Date, "2026-06-18",
        "The day of time 0, perhaps with a time; beside a time, a bare date means 16:00. Required with `expiry` or an ex-date: today's date is never assumed.";
    Volatility ["volatility", "sigma"], Kind::Number(limits::VOLATILITY), "0.4",
        "The stock's volatility, a decimal a year. Required, unless there is a `volatility_curve`.";
    Correlation ["correlation", "rho"], Kind::Number(limits::CORRELATION), "0.5",
        "Between the stock and the short rate. Required, unless `rate_volatility` is 0.";
    MeanReversion ["mean_reversion", "kappa"], Kind::Number(limits::MEAN_REVERSION), "0.3",
        "The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0.";
    LongRunRate ["long_run_rate", "theta"], Kind::Number(limits::RATE), "0.05",
        "The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0.";
    RateVolatility ["rate_volatility", "beta"], Kind::Number(limits::CIR_RATE_VOLATILITY), "0.01",
        "The rate's volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate.";
    CirVolatility ["gamma"], Kind::Number(limits::CIR_RATE_VOLATILITY), "0.1",
        "Another name for `rate_volatility`, for `cir` alone.";
    Curve ["curve"], CURVE, "0.5:0.052,1:0.048,5:0.04",
        "Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`.";
    Coefficients ["coefficients"], COEFFICIENTS, "0:0.015:0.01,0.2:-0.045:0.02",
        "The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`.";
    DividendYield ["dividend_yield", "q"], Kind::Number(limits::DIVIDEND_YIELD), "0",
        "A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine.";
    Dividends ["dividends"], Kind::Dated(DatedList::DIVIDENDS), "0.25:1.5,0.75:1.5",
        "Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored.";
    Accuracy ["accuracy"], Kind::Choice(names::<Accuracy>), "standard",
        "The price error to aim for. `standard` by default: 1e-6 of the strike, or 1e-5 from the PDE engine.";
    Engine ["engine"], Kind::Choice(names::<Engine>), "auto",
        "The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.";
    ExerciseStyle ["exercise_style"], Kind::Choice(names::<ExerciseStyle>), "european",
        "`american` by default. The others take the point engine.";
    ExerciseDates ["exercise_dates"], Kind::Dated(DatedList::DATES), "0.25,0.5,2027-03-19",
        "A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored.";
    ExerciseFrom ["exercise_from"], Kind::Dated(DatedList::ONE_DATE), "0.25",
        "The date, or the time in years, at which an American option vests. It takes the point engine.";
    UnderlyingType ["underlying_type"], Kind::Choice(names::<UnderlyingType>), "future",
        "`stock` by default. For a `future`, `x` is the futures price, and there is no yield or dividend. It takes the point engine.";
    VolatilityCurve ["volatility_curve"], Kind::Dated(DatedList::VOLATILITIES), "0.25:0.45,1:0.4",
        "In place of `volatility`: that from time 0 to each time or date. Forward variance is flat between them and after the last. It takes the point engine.";
    SurfaceId ["surface_id"], Kind::Text, "",
        "The id from an earlier answer, in place of the parameters. It never expires.";
    Calendar ["calendar"], Kind::Choice(names::<Calendar>), "us",
        "The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.";
    Time ["t"], Kind::Number(limits::MATURITY), "0",
        "The time in years, from 0 to the maturity. 0 by default.";
    Rate ["r", "rate"], Kind::Number(limits::RATE), "0.0478",
        "The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's forward rate at `t`.";
    Spot ["x", "spot"], Kind::Number(limits::SPOT), "82.11",
        "The stock price, in the currency of the strike. Required.";
    Times ["t"], Kind::Axis(limits::MATURITY), "0,0.5",
        "The grid's times, in years.";
    Rates ["r", "rate"], Kind::Axis(limits::RATE), "0.01,0.05",
        "The grid's short rates, decimals a year.";
    Spots ["x", "spot"], Kind::Axis(limits::SPOT), "60,70",
        "Stock prices in place of `r`, which give a put's `critical_rate` in place of `boundary`.";
    Format ["format"], Kind::Choice(names::<GridFormat>), "json",
        "`json` by default; `csv` gives a table and `svg` a plot.";
    Greeks ["greeks"], Kind::Choice(names::<Greeks>), "all",
        "`all` adds `vega`, `rate_vega` and `correlation_delta`, at the cost of six more solves.";
    Decisions ["decisions"], Kind::Choice(names::<Switch>), "true",
        "`true` adds `decision_date`, `critical_spot` and `cost_of_not_exercising`. It needs `valuation_date`, under `vasicek` or `hull_white`.";
    Price ["price"], Kind::Number(limits::SPOT), "22.6687",
        "The option's price in the market, whose volatility is wanted. Required.";
    Borrow ["borrow"], Kind::Choice(names::<Borrow>), "implied",
        "`implied` finds each expiry's `dividend_yield`, at which a chain's calls and puts near the money agree on the volatility. `given` by default.";
    Root ["root"], Kind::Text, "SPY",
        "The stock's ticker. A `smile` of another stock is refused.";
    Smile ["smile"], Kind::Smile, "",
        "A fitted smile, as `/smile` gives it. It gives the `volatility` and the `dividend_yield`, unless they are given.";
    Keep ["keep"], Kind::Text, "account,open_interest",
        "The headers of a chain's own columns to carry into the result, with commas between them.";
    Multiplier ["multiplier"], Kind::Number(MULTIPLIER), "100",
        "The shares that an option delivers, where its row does not say. 100 beside a US option symbol, and otherwise required.";
    SpotShifts ["spot_shifts"], Kind::Axis(Limit::fraction(-0.99, 1.0)), "-0.08,0,0.06",
        "Relative moves of the spot: -0.08 takes 100 to 92. From -0.15 to 0.15 in steps of 0.03 by default.";
    VolatilityShifts ["volatility_shifts"], Kind::Axis(Limit::fraction(-1.0, 1.0)), "-0.03,0,0.05",
        "Absolute moves of every volatility: 0.05 takes 0.20 to 0.25. 0 by default.";
    RateShifts ["rate_shifts"], Kind::Axis(Limit::fraction(-0.2, 0.2)), "0,0.01",
        "Absolute moves of every zero rate. 0 by default.";
    DaysAhead ["days_ahead"], Kind::Axis(Limit::plain(0.0, 3650.0)), "0,7",
        "The calendar days that pass. 0 by default.";
    RiskFormat ["format"], Kind::Choice(names::<RiskFormat>), "text",
        "`text` is a report to read, `json` has everything, and `csv` the positions. The command gives `text` by default, and the route `json`.";
    Paths ["paths"], Kind::Whole(Simulation::PATHS), "2000",
        "The number of simulated markets. 2,000 by default.";
    Steps ["steps"], Kind::Whole(Simulation::STEPS), "100",
        "How often the seller trades, at equal intervals. 100 by default.";
    Seed ["seed"], Kind::Whole(SEED), "0",
        "The same seed gives the same answer. 0 by default.";
    Years ["years"], Kind::Number(YEARS), "5",
        "How far back from the valuation date a calibration looks. 5 by default.";
    RateUnit ["rate_unit"], Kind::Choice(names::<RateUnit>), "percent",
        "The unit of a history's rates or yields, where its file does not show it.";
    Encoding ["encoding"], Kind::Text, "windows-1252",
        "A CSV book's code page, such as `windows-1252`. By default it is inferred from the text.";
    Decimal ["decimal"], Kind::Choice(names::<DecimalMark>), "comma",
        "A CSV book's decimal mark, where none of its numbers shows it.";
    DateOrder ["date_order"], Kind::Choice(names::<DateOrder>), "dmy",
        "The order of day, month and year, in dates that do not show it.";
    Sheet ["sheet"], Kind::Text, "Book",
        "A workbook's sheet, by its name or its number from 1. By default, the one whose header fits best.";
    Column ["column"], Kind::Text, "price=LTP",
        "A field and the header of its column, as in `price=LTP`; `beta=` says that there is none. It may be repeated.";
    Bom ["bom"], Kind::Choice(names::<Switch>), "true",
        "`true` starts a CSV result with a byte-order mark, without which Excel garbles letters outside ASCII.";
}

/// The whole numbers that every JSON reader keeps exactly.
const SEED: Limit = Limit::plain(0.0, ((1_u64 << 53) - 1) as f64);
pub(crate) const MULTIPLIER: Limit = Limit::plain(1e-6, 1e9);
const CURVE: Kind = Kind::List {
    columns: &[("time", limits::PILLAR_TIME), ("zero_rate", limits::RATE)],
    most: limits::MOST_PILLARS,
};
const COEFFICIENTS: Kind = Kind::List {
    columns: &[
        ("rate", limits::TABLE_RATE),
        ("drift", limits::TABLE_DRIFT),
        ("diffusion", limits::TABLE_DIFFUSION),
    ],
    most: limits::MOST_COEFFICIENT_ROWS,
};

impl Field {
    /// The name that answers and errors use.
    pub(crate) fn name(self) -> &'static str {
        self.names()[0]
    }

    /// The canonical name, and then the others that are accepted.
    pub(crate) fn names(self) -> &'static [&'static str] {
        DEFINITIONS[self as usize].names
    }

    /// The name that says most, such as `spot` for `x`.
    pub(crate) fn long_name(self) -> &'static str {
        self.names().iter().copied().max_by_key(|name| name.len()).unwrap_or(self.name())
    }

    pub(crate) fn kind(self) -> Kind {
        DEFINITIONS[self as usize].kind
    }

    /// The names that it takes, if it is a choice.
    pub(crate) fn choices(self) -> Vec<&'static str> {
        if let Kind::Choice(names) = self.kind() { names() } else { Vec::new() }
    }

    pub(crate) fn example(self) -> &'static str {
        DEFINITIONS[self as usize].example
    }

    pub(crate) fn description(self) -> &'static str {
        DEFINITIONS[self as usize].description
    }

    /// What it may be in place of a value.
    pub(crate) fn word(self) -> Option<&'static str> {
        match self {
            Self::Spot => Some("implied"),
            Self::Maturity => Some("perpetual"),
            Self::Smile => Some("fit"),
            _ => None,
        }
    }

    /// Whether it is on or off.
    pub(crate) fn is_switch(self) -> bool {
        matches!(self, Self::Bom | Self::Decisions)
    }

    /// Whether it may be given again and again. Its value then has a line for each time.
    pub(crate) fn is_repeatable(self) -> bool {
        self == Self::Column
    }

    /// This field, and any other that gives the same thing in another form.
    pub(crate) fn with_rivals(self) -> FieldSet {
        FieldSet::NONE.with(match self {
            Self::Maturity | Self::Expiry => &[Self::Maturity, Self::Expiry],
            Self::Volatility | Self::VolatilityCurve => &[Self::Volatility, Self::VolatilityCurve],
            Self::RateVolatility | Self::CirVolatility => {
                &[Self::RateVolatility, Self::CirVolatility]
            }
            _ => std::slice::from_ref(&self),
        })
    }

    /// Whether the field means anything to `model`.
    pub(crate) fn applies_to(self, model: Model) -> bool {
        if self == Self::CirVolatility { model == Model::Cir } else { model.uses(self.name()) }
    }
}

/// The fields that a route accepts, or that a request gave.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct FieldSet(u64);

impl FromIterator<Field> for FieldSet {
    fn from_iter<I: IntoIterator<Item = Field>>(fields: I) -> Self {
        fields.into_iter().fold(Self::NONE, |set, field| set.with(&[field]))
    }
}

impl FieldSet {
    pub(crate) const NONE: Self = Self(0);
    /// All that determines a surface: the table's rows before `surface_id`.
    pub(crate) const PARAMETERS: Self = Self((1 << Field::SurfaceId as u32) - 1);
    /// The fields that came after books were first priced. A column may have had such a name before.
    pub(crate) const LATER: Self = Self::NONE.with(&[
        Field::Calendar,
        Field::ExerciseStyle,
        Field::ExerciseDates,
        Field::ExerciseFrom,
        Field::UnderlyingType,
        Field::VolatilityCurve,
    ]);
    /// The two ways to name a surface.
    pub(crate) const SURFACE: Self = Self::PARAMETERS.with(&[Field::SurfaceId]);
    /// The same, with the calendar by which the parameters' dates are read.
    pub(crate) const OPTION: Self = Self::SURFACE.with(&[Field::Calendar]);
    /// A smile, and the stock that it must be of. They hold for a whole request, and for no row alone.
    pub(crate) const SMILE: &[Field] = &[Field::Smile, Field::Root];
    /// A surface, and a point on it.
    pub(crate) const QUOTE: Self = Self::OPTION.with(&[Field::Time, Field::Rate, Field::Spot]);

    pub(crate) const fn with(mut self, mut fields: &[Field]) -> Self {
        while let [field, rest @ ..] = fields {
            self.0 |= 1 << *field as u32;
            fields = rest;
        }
        self
    }

    pub(crate) const fn without(self, field: Field) -> Self {
        Self(self.0 & !(1 << field as u32))
    }

    pub(crate) fn contains(self, field: Field) -> bool {
        self.0 >> field as u32 & 1 == 1
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// The fields, in the order of the table.
    pub(crate) fn iter(self) -> impl Iterator<Item = Field> {
        ALL.iter().copied().filter(move |&field| self.contains(field))
    }

    /// The accepted name that `name` is likely a typo for.
    pub(crate) fn suggest(self, name: &str) -> Option<&'static str> {
        text::nearest(name, self.iter().flat_map(Field::names).copied())
    }
}
