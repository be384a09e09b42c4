//! This file gives a calibration's answer its shape in JSON.

use serde::Serialize;
use utoipa::ToSchema;

use super::answer::WarningAnswer;
use super::schema::choice;
use crate::choice::Choice;
use crate::market::{Calibration, Measure, ParameterEstimate};
use crate::model::Model;

/// The market's parameters, with their confidence intervals and warnings.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Calibration)]
pub(crate) struct CalibrationAnswer<'a> {
    parameters: MarketParameters,
    estimates: EstimatesAnswer,
    warnings: Vec<WarningAnswer<'a>>,
}

/// The fields to post to `/price` or `/chain`, with a contract. The model's unused ones are absent.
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
    /// The correlation, which is 0, with a warning, if there was no `stock_history`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    correlation: Option<f64>,
    /// The zero curve, for `hull_white`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    curve: Vec<PillarAnswer>,
    /// The dividends, projected for three years.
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
        /// The estimates. `uncorrected_mean_reversion` is the maximum-likelihood one, for
        /// comparison. `historical_long_run_rate` is given where the curve's took its place.
        /// `volatility` is the stock's historical one, and is not a parameter.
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
            /// The root mean square residual of the zero rates of `vasicek` or `cir` against the
            /// curve's, to five years, as a decimal.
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

/// An estimate with its 95% confidence interval, and the data behind it. `measure` says whether it
/// holds under the real-world measure, the pricing measure, or both.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = ParameterEstimate)]
struct IntervalAnswer {
    value: f64,
    low: f64,
    high: f64,
    #[schema(schema_with = choice::<Measure>)]
    measure: &'static str,
    /// The method, for a person to read. Its wording may change.
    method: &'static str,
    /// The input that the estimate comes from, such as `yields`.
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
