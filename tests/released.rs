//! The public items of each release, with their signatures. Those of 0.1.0 (commit c461e05) come
//! first, and each later release has a module for what it added.
//!
//! This file is frozen: if it stops compiling, so does some user's program. Add to it at a release,
//! and change nothing that is here. Nothing in it needs to run, as the compiler is the check.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::RangeInclusive;
use std::panic::{RefUnwindSafe, UnwindSafe};

use stopline::{
    Accuracy, CoefficientRow, CurvePillar, Dividend, Engine, Error, Estimate, FieldError,
    HedgeReport, HedgingError, Histogram, ImpliedVolatility, InstructionSet, Model, OptionType,
    Parameters, ParametersBuilder, Point, Pricer, Quote, SamplePath, SamplePoint, Sensitivities,
    Simulation, Warning, WarningCode, implied_volatility,
};

type Outcome<T> = Result<T, Error>;
type Setter<T> = fn(ParametersBuilder, T) -> ParametersBuilder;

/// Each of the types has all of the traits.
macro_rules! implement {
    ([$($type:ty),*]: $($traits:tt)*) => {
        const _: () = {
            const fn check<T: $($traits)*>() {}
            $(check::<$type>();)*
        };
    };
}

/// A struct has at least these fields.
macro_rules! fields {
    ($name:ident { $($field:ident: $type:ty),* $(,)? }) => {
        $(const _: fn($name) -> $type = |value| value.$field;)*
    };
}

/// A struct has exactly these fields, so that users may write it as a literal.
macro_rules! literal {
    ($name:ident { $($field:ident: $type:ty),* }) => {
        const _: fn($($type),*) -> $name = |$($field),*| $name { $($field),* };
    };
}

/// An enum has at least these variants, and `as` turns them into these numbers.
macro_rules! variants {
    ($name:ident { $($variant:ident = $number:literal),* }) => {
        $(const _: () = assert!($name::$variant as u8 == $number);)*
    };
}

implement!([Pricer]: Debug + Send + Sync + Unpin + 'static);
implement!([
    Accuracy, CoefficientRow, CurvePillar, Dividend, Engine, Error, Estimate, FieldError,
    HedgeReport, HedgingError, Histogram, ImpliedVolatility, InstructionSet, Model, OptionType,
    Parameters, ParametersBuilder, Point, Quote, SamplePath, SamplePoint, Sensitivities,
    Simulation, Warning, WarningCode
]: Debug + Clone + PartialEq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static);
implement!([
    Accuracy, CoefficientRow, CurvePillar, Dividend, Engine, Estimate, InstructionSet, Model,
    OptionType, Point, Quote, SamplePoint, Sensitivities, Simulation, WarningCode
]: Copy);
implement!([
    Accuracy, Engine, FieldError, InstructionSet, Model, OptionType, Simulation, Warning,
    WarningCode
]: Eq);
implement!([Accuracy, Engine, Model, OptionType, WarningCode]: Hash);
implement!([
    Accuracy, Engine, Model, OptionType, ParametersBuilder, Sensitivities, Simulation
]: Default);
implement!([FieldError]: Display);
implement!([Error]: std::error::Error);

literal!(CoefficientRow { rate: f64, drift: f64, diffusion: f64 });
literal!(CurvePillar { time: f64, zero_rate: f64 });
literal!(Dividend { time: f64, amount: f64 });
literal!(Point { time: f64, rate: f64, spot: f64 });
literal!(Simulation { paths: usize, steps: usize, seed: u64 });

fields!(Estimate { mean: f64, standard_deviation: f64, confidence_interval: [f64; 2] });
fields!(FieldError { field: String, message: String });
fields!(HedgeReport {
    price: f64,
    error_estimate: f64,
    exercised_early: f64,
    closed_out: f64,
    discounted_payoff: Estimate,
    shares_and_bonds: HedgingError,
    shares_only: HedgingError,
    sample_paths: Vec<SamplePath>,
    warnings: Vec<Warning>,
});
fields!(HedgingError { estimate: Estimate, quantiles: Vec<(f64, f64)>, histogram: Histogram });
fields!(Histogram { edges: Vec<f64>, counts: Vec<usize> });
fields!(ImpliedVolatility {
    volatility: f64,
    error_estimate: f64,
    solves: usize,
    warnings: Vec<Warning>,
});
fields!(Quote {
    price: f64,
    european_price: f64,
    early_exercise_premium: f64,
    exercise: bool,
    boundary: Option<f64>,
    critical_rate: Option<f64>,
    delta: f64,
    gamma: f64,
    theta: f64,
    rate_delta: f64,
    bond_hedge_ratio: f64,
    bond_price: f64,
    cash: f64,
    consumption_rate: f64,
    error_estimate: f64,
});
fields!(SamplePath { points: Vec<SamplePoint>, exercised_early: bool });
fields!(SamplePoint {
    market: Point,
    boundary: Option<f64>,
    option_value: f64,
    shares_and_bonds: f64,
    shares_only: f64,
});
fields!(Sensitivities { vega: f64, rate_vega: f64, correlation_delta: f64 });
fields!(Warning { code: WarningCode, message: String });

variants!(Accuracy { Fast = 0, Standard = 1, High = 2 });
variants!(Engine { Auto = 0, Integral = 1, Pde = 2 });
variants!(InstructionSet { Scalar = 0, Neon = 1, Avx2 = 2, Avx512 = 3 });
variants!(Model { Vasicek = 0, Cir = 1, HullWhite = 2, Tabulated = 3 });
variants!(OptionType { Put = 0, Call = 1 });
variants!(WarningCode { ToleranceNotMet = 0, FellerViolated = 1, MultipleVolatilities = 2 });

// The one enum that users may match without a wildcard.
const _: fn(OptionType) = |(OptionType::Put | OptionType::Call)| ();

const _: fn(Vec<FieldError>) -> Error = Error::Invalid;
const _: fn(String) -> Error = Error::WorkLimit;
const _: fn(String) -> Error = Error::Overflow;
const _: fn() -> Error = || Error::Cancelled;

const _: fn() -> InstructionSet = InstructionSet::best;
const _: fn() -> Option<InstructionSet> = || InstructionSet::available().next_back();

const _: fn() -> ParametersBuilder = Parameters::builder;
const _: fn(&Parameters) -> ParametersBuilder = Parameters::to_builder;
const _: fn(&Parameters, f64) -> Option<f64> = Parameters::default_rate;

const _: Setter<Model> = ParametersBuilder::model;
const _: Setter<OptionType> = ParametersBuilder::option_type;
const _: Setter<f64> = ParametersBuilder::strike;
const _: Setter<f64> = ParametersBuilder::maturity;
const _: Setter<f64> = ParametersBuilder::volatility;
const _: Setter<f64> = ParametersBuilder::correlation;
const _: Setter<f64> = ParametersBuilder::mean_reversion;
const _: Setter<f64> = ParametersBuilder::long_run_rate;
const _: Setter<f64> = ParametersBuilder::rate_volatility;
const _: Setter<Vec<CurvePillar>> = ParametersBuilder::curve;
const _: Setter<Vec<CoefficientRow>> = ParametersBuilder::coefficients;
const _: Setter<f64> = ParametersBuilder::dividend_yield;
const _: Setter<Vec<Dividend>> = ParametersBuilder::dividends;
const _: Setter<Accuracy> = ParametersBuilder::accuracy;
const _: Setter<Engine> = ParametersBuilder::engine;
const _: fn(&ParametersBuilder) -> Outcome<Parameters> = ParametersBuilder::build;

const _: fn(&Parameters) -> Outcome<Pricer> = Pricer::solve;
const _: fn(&Parameters, InstructionSet) -> Outcome<Pricer> = Pricer::solve_on;
const _: fn(&Pricer, Point) -> Outcome<Quote> = Pricer::quote;
const _: fn(&Pricer, Point) -> Outcome<Sensitivities> = Pricer::sensitivities;
const _: fn(&Pricer, Point, Simulation) -> Outcome<HedgeReport> = Pricer::simulate_hedge;
const _: fn(&Pricer, f64, f64) -> Outcome<Option<f64>> = Pricer::boundary;
const _: fn(&Pricer, f64, f64) -> Outcome<Option<f64>> = Pricer::critical_rate;
const _: fn(&Pricer) -> &Parameters = Pricer::parameters;
const _: fn(&Pricer) -> Engine = Pricer::engine;
const _: fn(&Pricer) -> RangeInclusive<f64> = Pricer::rate_band;
const _: fn(&Pricer) -> f64 = Pricer::error_estimate;
const _: fn(&Pricer) -> &[Warning] = Pricer::warnings;
const _: fn(&Pricer, f64) -> Outcome<&[Warning]> = Pricer::warnings_at;
const _: fn(&Pricer) -> usize = Pricer::bytes;

const _: fn(&ParametersBuilder, Point, f64) -> Outcome<ImpliedVolatility> = implied_volatility;

#[cfg(feature = "service")]
const _: fn() -> std::process::ExitCode = stopline::run_command_line;

mod added_by_d6bb61b {
    use stopline::{
        Basis, Calibration, Date, Estimates, ImpliedBorrow, ListedGreeks, ListedQuote,
        ListedValuation, MarketData, MarketPrices, Measure, ParameterEstimate, PointPricer,
        VolatilityStatus,
    };

    use super::*;

    implement!([PointPricer]: Debug + Send + Sync + Unpin + 'static);
    implement!([
        Basis, Calibration, Estimates, ImpliedBorrow, ListedGreeks, ListedQuote, ListedValuation,
        MarketData, MarketPrices, Measure, ParameterEstimate, VolatilityStatus
    ]: Debug + Clone + PartialEq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static);
    implement!([
        Basis, ListedGreeks, ListedQuote, MarketPrices, Measure, ParameterEstimate, VolatilityStatus
    ]: Copy);
    implement!([Basis, Measure, VolatilityStatus]: Eq);
    implement!([Measure, VolatilityStatus]: Hash);
    implement!([Estimates, MarketData, MarketPrices]: Default);

    literal!(ListedQuote { option_type: OptionType, strike: f64, prices: MarketPrices });
    literal!(MarketPrices { bid: Option<f64>, ask: Option<f64>, price: Option<f64> });

    fields!(Basis { input: &'static str, first_date: Date, last_date: Date, observations: usize });
    fields!(Calibration {
        valuation_date: Date,
        model: Option<Model>,
        rate: Option<f64>,
        curve: Vec<CurvePillar>,
        dividends: Vec<(Date, f64)>,
        estimates: Estimates,
        warnings: Vec<Warning>,
    });
    fields!(Estimates {
        mean_reversion: Option<ParameterEstimate>,
        uncorrected_mean_reversion: Option<ParameterEstimate>,
        long_run_rate: Option<ParameterEstimate>,
        historical_long_run_rate: Option<ParameterEstimate>,
        rate: Option<ParameterEstimate>,
        rate_volatility: Option<ParameterEstimate>,
        correlation: Option<ParameterEstimate>,
        volatility: Option<ParameterEstimate>,
        curve_date: Option<Date>,
        curve_misfit: Option<f64>,
    });
    fields!(ImpliedBorrow { dividend_yield: f64, warning: Option<Warning> });
    fields!(ImpliedVolatility { engine: Engine });
    fields!(ListedGreeks {
        delta: f64,
        gamma: f64,
        theta: f64,
        vega: f64,
        rate_delta: f64,
        bond_hedge_ratio: f64,
        early_exercise_premium: f64,
    });
    fields!(ListedValuation {
        status: VolatilityStatus,
        implied_volatility: Option<f64>,
        bid_volatility: Option<f64>,
        ask_volatility: Option<f64>,
        error_estimate: Option<f64>,
        greeks: Option<ListedGreeks>,
        warnings: Vec<Warning>,
    });
    fields!(ParameterEstimate {
        value: f64,
        low: f64,
        high: f64,
        measure: Measure,
        method: &'static str,
        basis: Basis,
    });

    variants!(Engine { Point = 3 });
    variants!(Measure { RealWorld = 0, Pricing = 1, Both = 2 });
    variants!(VolatilityStatus {
        Ok = 0, BelowMinimum = 1, AboveMaximum = 2, Undetermined = 3, NoQuote = 4
    });
    variants!(WarningCode {
        LastTradeUsed = 3, BorrowNotImplied = 4, ProjectedDividends = 5, SpecialDividend = 6,
        ReversionMayBeZero = 7, RealWorldLevel = 8, HeldToLimit = 9, PoorFit = 10,
        NotEstimated = 11, UnusedInput = 12, GapInHistory = 13, StaleHistory = 14,
        PossibleSplit = 15
    });

    // Users may pass jiff's own dates.
    const _: fn(jiff::civil::Date) -> Date = |date| date;

    const _: fn(&Quote) -> Option<Warning> = Quote::warning;

    const _: fn(&Parameters, Point) -> Outcome<PointPricer> = PointPricer::solve;
    const _: fn(&Parameters, Point, InstructionSet) -> Outcome<PointPricer> = PointPricer::solve_on;
    const _: fn(&PointPricer) -> Quote = PointPricer::quote;
    const _: fn(&PointPricer) -> Outcome<Sensitivities> = PointPricer::sensitivities;
    const _: fn(&PointPricer) -> Engine = PointPricer::engine;
    const _: fn(&PointPricer) -> &[Warning] = PointPricer::warnings;

    const _: fn(&ParametersBuilder, Point, MarketPrices) -> Outcome<ListedValuation> =
        ListedValuation::new;
    const _: fn(&ParametersBuilder, Point, &[ListedQuote]) -> Outcome<ImpliedBorrow> =
        ImpliedBorrow::new;

    const _: fn(MarketData, Model) -> MarketData = MarketData::model;
    const _: fn(MarketData, Date) -> MarketData = MarketData::valuation_date;
    const _: fn(MarketData, f64) -> MarketData = MarketData::years;
    const _: fn(&MarketData) -> Outcome<Calibration> = MarketData::calibrate;
    const _: fn(&Calibration) -> ParametersBuilder = Calibration::to_builder;

    /// Each of these methods takes any argument that has the bound written here.
    fn _generic_methods<History: IntoIterator<Item = (Date, f64)>, Yields>()
    where
        Yields: IntoIterator<Item = (Date, f64, f64)>,
    {
        let _: fn(MarketData, Yields) -> MarketData = MarketData::yields;
        let _: fn(MarketData, History) -> MarketData = MarketData::rate_history;
        let _: fn(MarketData, History) -> MarketData = MarketData::stock_history;
        let _: fn(MarketData, History) -> MarketData = MarketData::dividend_history;
    }

    #[cfg(feature = "formats")]
    mod chains {
        use std::io::{self, Write};
        use std::num::NonZeroUsize;
        use std::ops::ControlFlow;

        use stopline::{ChainRequest, ChainRow, ChainStatus, OptionChain, ValuedChain};

        use super::*;

        implement!([OptionChain, ValuedChain]: Debug + Send + Sync + Unpin + 'static);
        implement!([ChainRequest]: Debug + Clone + Default + Send + Sync + Unpin + 'static);
        implement!([ChainRow<'static>]: Debug + Copy + Send + Sync + Unpin);
        implement!([ChainStatus]:
            Debug + Display + Copy + Eq + Hash + From<VolatilityStatus> + Send + Sync + Unpin
            + UnwindSafe + RefUnwindSafe + 'static
        );

        variants!(ChainStatus {
            Ok = 0, BelowMinimum = 1, AboveMaximum = 2, Undetermined = 3, NoQuote = 4, Expired = 5,
            Adjusted = 6, Invalid = 7
        });

        const _: fn(OptionChain) -> ValuedChain = OptionChain::value;
        const _: fn(&ValuedChain) -> Option<f64> = ValuedChain::spot;
        const _: fn(&ValuedChain) -> Option<Date> = ValuedChain::valuation_date;

        /// Each of these methods takes any argument that has the bound written here.
        fn _generic_methods<Value, Json, File, Contracts, Watch, Output>()
        where
            Value: Display,
            Json: AsRef<[u8]>,
            File: Into<Vec<u8>>,
            Contracts: IntoIterator<Item = (Date, ListedQuote)>,
            Watch: FnMut(usize, usize) -> ControlFlow<()>,
            Output: Write,
        {
            let _: fn(ChainRequest, &str, Value) -> ChainRequest = ChainRequest::field;
            let _: fn(ChainRequest, Json) -> ChainRequest = ChainRequest::parameters;
            let _: fn(ChainRequest, File) -> Outcome<OptionChain> = ChainRequest::read;
            let _: fn(ChainRequest, Contracts) -> Outcome<OptionChain> = ChainRequest::contracts;
            let _: fn(OptionChain, NonZeroUsize, Watch) -> Outcome<ValuedChain> =
                OptionChain::value_on;
            let _: fn(&ValuedChain, Output) -> io::Result<()> = ValuedChain::write_csv;
            let _: fn(&ValuedChain, Output) -> io::Result<()> = ValuedChain::write_svg;
        }

        /// What a valued chain lends lives as long as the chain does.
        fn _borrowing_methods<'a>(chain: &'a ValuedChain) {
            let _: Option<ChainRow<'a>> = chain.rows().next();
            let _: Option<&'a str> = chain.notices().next();
            let _: fn(ChainRow<'a>) -> Option<&'a str> = ChainRow::symbol;
            let _: fn(ChainRow<'a>) -> Option<Date> = ChainRow::expiry;
            let _: fn(ChainRow<'a>) -> Option<OptionType> = ChainRow::option_type;
            let _: fn(ChainRow<'a>) -> Option<f64> = ChainRow::strike;
            let _: fn(ChainRow<'a>) -> MarketPrices = ChainRow::prices;
            let _: fn(ChainRow<'a>) -> ChainStatus = ChainRow::status;
            let _: fn(ChainRow<'a>) -> Option<&'a ListedValuation> = ChainRow::valuation;
            let _: fn(ChainRow<'a>) -> Option<f64> = ChainRow::dividend_yield;
            let _: fn(ChainRow<'a>) -> Option<&'a str> = ChainRow::error;
        }
    }
}
