//! A calibration's answer.

use serde::Serialize;
use utoipa::ToSchema;

use super::answer::WarningAnswer;
use super::schema::choice;
use crate::market::{Calibration, Measure, ParameterEstimate};
use crate::model::{Choice, Model};

/// The market's parameters, and how far to trust them.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Calibration)]
pub(crate) struct CalibrationAnswer<'a> {
    parameters: MarketParameters,
    estimates: EstimatesAnswer,
    warnings: Vec<WarningAnswer<'a>>,
}

/// Ready to post to `/price` or `/chain`, with a contract. What the model does not use is absent.
#[derive(Debug, Serialize, ToSchema)]
struct MarketParameters {
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(schema_with = choice::<Model>)]
    model: Option<&'static str>,
    /// The day of time 0.
    #[schema(example = "2027-01-15")]
    valuation_date: String,
    /// Today's short rate, for `vasicek` and `cir`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    mean_reversion: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    long_run_rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    rate_volatility: Option<f64>,
    /// 0, with a warning, if there was no `stock_history`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    correlation: Option<f64>,
    /// For `hull_white`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    curve: Vec<PillarAnswer>,
    /// Projected for three years.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    dividends: Vec<ProjectedDividend>,
}

/// A continuously compounded zero rate, and its time in years.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = CalibratedPillar)]
struct PillarAnswer {
    time: f64,
    zero_rate: f64,
}

/// An amount, and its ex-date.
#[derive(Debug, Serialize, ToSchema)]
struct ProjectedDividend {
    #[schema(example = "2027-04-01")]
    date: String,
    amount: f64,
}

/// Declares the estimates once, for the struct and for its filling.
macro_rules! estimates {
    ($($name:ident),*) => {
        /// What was estimated. `uncorrected_mean_reversion` is the likelihood's own, for comparison.
        /// `historical_long_run_rate` is there where the curve's took its place. `volatility` is the
        /// stock's historical one, and no parameter.
        #[derive(Debug, Serialize, ToSchema)]
        #[schema(as = CalibrationEstimates)]
        struct EstimatesAnswer {
            $(
                #[serde(skip_serializing_if = "Option::is_none")]
                #[schema(nullable = false)]
                $name: Option<IntervalAnswer>,
            )*
            /// The day whose yields gave the curve.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[schema(nullable = false)]
            curve_date: Option<String>,
            /// How far the zero rates of `vasicek` or `cir` are from the curve's, to five years: the
            /// root of the mean square, as a decimal.
            #[serde(skip_serializing_if = "Option::is_none")]
            #[schema(nullable = false)]
            curve_misfit: Option<f64>,
        }

        impl From<&Calibration> for EstimatesAnswer {
            fn from(Calibration { estimates, .. }: &Calibration) -> Self {
                Self {
                    $($name: estimates.$name.map(IntervalAnswer::from),)*
                    curve_date: estimates.curve_date.map(|date| date.to_string()),
                    curve_misfit: estimates.curve_misfit,
                }
            }
        }
    };
}

estimates!(
    rate,
    mean_reversion,
    uncorrected_mean_reversion,
    long_run_rate,
    historical_long_run_rate,
    rate_volatility,
    correlation,
    volatility
);

/// A value with its 95% interval, and what it rests on. `measure` says whether it is the real
/// world's, the pricing measure's, or the same under both.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = ParameterEstimate)]
struct IntervalAnswer {
    value: f64,
    low: f64,
    high: f64,
    #[schema(schema_with = choice::<Measure>)]
    measure: &'static str,
    /// For people. Its wording may change.
    method: &'static str,
    /// The input that it comes from, such as `yields`.
    input: &'static str,
    first_date: String,
    last_date: String,
    /// The number of dates that were used.
    observations: usize,
}

impl From<ParameterEstimate> for IntervalAnswer {
    fn from(estimate: ParameterEstimate) -> Self {
        let ParameterEstimate { value, low, high, measure, method, basis } = estimate;
        Self {
            value,
            low,
            high,
            measure: measure.name(),
            method,
            input: basis.input,
            first_date: basis.first_date.to_string(),
            last_date: basis.last_date.to_string(),
            observations: basis.observations,
        }
    }
}

impl<'a> From<&'a Calibration> for CalibrationAnswer<'a> {
    fn from(calibration: &'a Calibration) -> Self {
        let (market, Calibration { curve, dividends, .. }) =
            (calibration.to_builder(), calibration);
        let parameters = MarketParameters {
            model: market.model.map(Model::name),
            valuation_date: calibration.valuation_date.to_string(),
            rate: calibration.rate,
            mean_reversion: market.mean_reversion,
            long_run_rate: market.long_run_rate,
            rate_volatility: market.rate_volatility,
            correlation: market.correlation,
            curve: curve
                .iter()
                .map(|it| PillarAnswer { time: it.time, zero_rate: it.zero_rate })
                .collect(),
            dividends: (dividends.iter())
                .map(|&(date, amount)| ProjectedDividend { date: date.to_string(), amount })
                .collect(),
        };
        let warnings = calibration.warnings.iter().map(WarningAnswer::from).collect();
        Self { parameters, estimates: calibration.into(), warnings }
    }
}
