//! A [`Calibration`] holds the fitted parameters, each with its confidence interval and its data.

use jiff::civil::Date;

use super::calendar::Calendar;
use super::statistics::Interval;
use super::timeline::Timeline;
use crate::choice::{Choice, choice};
use crate::engine::{Warning, WarningCode};
use crate::error::{FaultCode, FieldError};
use crate::model::limits::Limit;
use crate::model::{CurvePillar, Dividend, Model, ParametersBuilder};

/// The market's parameters, each within its limits. Any that had no data is `None` or empty.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Calibration {
    /// The day of time 0.
    pub valuation_date: Date,
    /// The rate model that was fitted, or `None` if there were neither yields nor rates.
    pub model: Option<Model>,
    /// Today's short rate under Vasicek or CIR. Hull-White takes its own from the curve.
    pub rate: Option<f64>,
    /// Hull-White's zero curve.
    pub curve: Vec<CurvePillar>,
    /// The projected dividends: each ex-date, with its amount.
    pub dividends: Vec<(Date, f64)>,
    /// The estimates behind the parameters, and others for comparison.
    pub estimates: Estimates,
    /// The caveats to read before relying on the parameters.
    pub warnings: Vec<Warning>,
    /// The mean reversion and the rate's volatility, where they were given.
    pub(super) given_dynamics: Option<(f64, f64)>,
}

/// The estimates of a calibration. Each is `None` if the data or the model does not give it.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Estimates {
    /// The mean reversion `κ`. An estimate from a short rate's history is corrected for bias.
    pub mean_reversion: Option<ParameterEstimate>,
    /// The maximum-likelihood `κ`, biased upwards, with its asymptotic interval, for comparison.
    pub uncorrected_mean_reversion: Option<ParameterEstimate>,
    /// The long-run rate `θ`, from the curve if there is one, and otherwise from the history.
    pub long_run_rate: Option<ParameterEstimate>,
    /// The history's `θ`, where the curve's took its place.
    pub historical_long_run_rate: Option<ParameterEstimate>,
    /// Today's short rate, where it was fitted to the curve.
    pub rate: Option<ParameterEstimate>,
    /// The rate's volatility: `β`, or CIR's `γ`.
    pub rate_volatility: Option<ParameterEstimate>,
    /// The correlation `ρ` of the stock with the rate.
    pub correlation: Option<ParameterEstimate>,
    /// The stock's historical volatility. It is not a parameter, since options trade on an implied one.
    pub volatility: Option<ParameterEstimate>,
    /// The day whose yields gave the curve: the last up to the valuation date.
    pub curve_date: Option<Date>,
    /// The root mean square residual of Vasicek's or CIR's zero rates against the curve's.
    pub curve_misfit: Option<f64>,
}

/// An estimate, with its confidence interval, its method and its data.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ParameterEstimate {
    /// The point estimate.
    pub value: f64,
    /// The lower end of the 95% confidence interval.
    pub low: f64,
    /// The upper end of the 95% confidence interval.
    pub high: f64,
    /// The probability measure under which the estimate holds.
    pub measure: Measure,
    /// The method, in a few words.
    pub method: &'static str,
    /// The data that was used.
    pub basis: Basis,
}

choice! {
    /// The probability measure under which an estimate holds.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
    #[non_exhaustive]
    pub enum Measure {
        /// The real-world measure. Pricing with such an estimate assumes that rate risk earns no premium.
        RealWorld = "real_world",
        /// The pricing, or risk-neutral, measure.
        Pricing = "pricing",
        /// Both measures, since a change of measure leaves volatilities and correlations alone.
        Both = "both",
    }
}

/// The part of an input that an estimate used.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Basis {
    /// The input's name, such as `yields`.
    pub input: &'static str,
    /// The first date that was used.
    pub first_date: Date,
    /// The last date that was used.
    pub last_date: Date,
    /// The number of dates that were used.
    pub observations: usize,
}

choice! {
    /// A kind of market data.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub(crate) enum Input {
        Yields = "yields",
        Rates = "rate_history",
        Closes = "stock_history",
        Dividends = "dividend_history",
    }
}

impl Input {
    pub(crate) fn fault(self, message: impl Into<String>) -> FieldError {
        self.fault_as(FaultCode::Invalid, message)
    }

    pub(crate) fn fault_as(self, code: FaultCode, message: impl Into<String>) -> FieldError {
        FieldError::coded(self.name(), code, message)
    }

    /// A warning about this input. `message` continues a sentence whose subject is the input's name.
    pub(crate) fn warning(self, code: WarningCode, message: impl AsRef<str>) -> Warning {
        Warning::new(code, format!("{} {}", self.name(), message.as_ref())).about([self.name()])
    }
}

/// A warning about the parameter `name`. `message` continues a sentence whose subject is that name.
pub(super) fn parameter_warning(name: &'static str, code: WarningCode, message: &str) -> Warning {
    Warning::new(code, format!("{name} {message}")).about([name])
}

impl Basis {
    pub(super) fn estimate(
        self,
        Interval { value, low, high }: Interval,
        measure: Measure,
        method: &'static str,
    ) -> ParameterEstimate {
        ParameterEstimate { value, low, high, measure, method, basis: self }
    }
}

impl ParameterEstimate {
    /// Clamps this estimate of the parameter `name` to `limit`, and warns if that moves its value.
    pub(super) fn held(
        self,
        name: &'static str,
        limit: Limit,
        warnings: &mut Vec<Warning>,
    ) -> Self {
        let [value, low, high] =
            [self.value, self.low, self.high].map(|x| x.clamp(limit.low, limit.high) + 0.0);
        if value != self.value {
            let message =
                format!("is estimated at {:.4}, and held to its limit, {value}", self.value);
            warnings.push(parameter_warning(name, WarningCode::HeldToLimit, &message));
        }
        Self { value, low, high, ..self }
    }
}

impl Calibration {
    pub(super) fn empty(valuation_date: Date, model: Option<Model>) -> Self {
        let (curve, dividends, estimates, warnings) = Default::default();
        Self {
            valuation_date,
            model,
            rate: None,
            curve,
            dividends,
            estimates,
            warnings,
            given_dynamics: None,
        }
    }

    /// A builder that lacks only the contract and the stock's volatility. The correlation is 0 if
    /// there was no stock's history.
    pub fn to_builder(&self) -> ParametersBuilder {
        let value = |estimate: Option<ParameterEstimate>| estimate.map(|estimate| estimate.value);
        let timeline = Timeline::starting(self.valuation_date.into(), Calendar::default());
        let dividend = |&(ex_date, amount): &(Date, f64)| Dividend {
            time: timeline.dividend_time(ex_date),
            amount,
        };
        ParametersBuilder {
            model: self.model,
            mean_reversion: value(self.estimates.mean_reversion)
                .or(self.given_dynamics.map(|it| it.0)),
            long_run_rate: value(self.estimates.long_run_rate),
            rate_volatility: value(self.estimates.rate_volatility)
                .or(self.given_dynamics.map(|it| it.1)),
            correlation: value(self.estimates.correlation).or(self.model.map(|_| 0.0)),
            curve: Some(self.curve.clone()).filter(|curve| !curve.is_empty()),
            dividends: Some(self.dividends.iter().map(dividend).collect()),
            ..ParametersBuilder::default()
        }
    }
}
