//! The JSON answers. Their comments are the specification's descriptions.

use serde::Serialize;
use utoipa::ToSchema;

use super::schema::choice;
use crate::engine::{Warning, WarningCode};
use crate::error::{FaultCode, FieldError};
use crate::model::{Accuracy, Choice, Engine, Model, OptionType, Parameters, Point};
use crate::pricing::{Quote, Sensitivities};
use crate::request::Identified;

/// The value `v(t, r, x)` of one option, its Greeks and the seller's hedge. Amounts are in the
/// currency of the strike.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Quote)]
pub(crate) struct QuoteAnswer<'a> {
    /// The surface that was priced.
    surface_id: &'a str,
    /// The time, in years.
    #[schema(example = 0.0)]
    t: f64,
    /// The short rate, a decimal a year.
    #[schema(example = 0.0478)]
    r: f64,
    /// The stock price.
    #[schema(example = 82.11)]
    x: f64,
    /// Never below the payoff or the European price.
    #[schema(example = 22.6687)]
    price: f64,
    /// The price without early exercise.
    european_price: f64,
    /// `price − european_price`.
    early_exercise_premium: f64,
    /// Whether to exercise now.
    #[schema(example = false)]
    exercise: bool,
    /// `b(t, r)`: a put is exercised at or below this spot, and a call at or above it. Where
    /// exercise is never optimal, a put's is 0 and a call's is null. Null from the point engine.
    #[schema(required, example = 58.52)]
    boundary: Option<f64>,
    /// `c(t, x)`: a put is exercised at or above this short rate. Null for a call, and where no
    /// rate within the band triggers exercise. Null from the point engine.
    #[schema(required)]
    critical_rate: Option<f64>,
    /// `∂v/∂x`, and so the shares to hold.
    #[schema(example = -0.6127)]
    delta: f64,
    /// `∂²v/∂x²`.
    gamma: f64,
    /// `∂v/∂t` at a fixed rate and spot, a year.
    theta: f64,
    /// `∂v/∂r`, for a change of 1.0 in the short rate.
    #[schema(example = -36.912)]
    rate_delta: f64,
    /// The zero-coupon bonds to hold, each of face value 1 and maturing with the option.
    #[schema(example = 44.83)]
    bond_hedge_ratio: f64,
    /// The price of one such bond.
    bond_price: f64,
    /// `price − delta·x − bond_hedge_ratio·bond_price`, held in the money account.
    cash: f64,
    /// What the hedge throws off a year inside the exercise region, and 0 outside it.
    consumption_rate: f64,
    /// `∂v/∂σ`, for a change of 1.0. Only with `greeks=all`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    vega: Option<f64>,
    /// `∂v/∂rate_volatility`, for a change of 1.0; for a table, in every row's diffusion. Only with
    /// `greeks=all`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    rate_vega: Option<f64>,
    /// `∂v/∂ρ`, for a change of 1.0. Only with `greeks=all`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    correlation_delta: Option<f64>,
    /// The estimate of the error in `price`.
    error_estimate: f64,
    warnings: Vec<WarningAnswer<'a>>,
}

impl<'a> QuoteAnswer<'a> {
    pub(crate) fn new(
        surface: &'a Identified,
        point: Point,
        quote: &Quote,
        sensitivities: Option<Sensitivities>,
        warnings: &'a [Warning],
    ) -> Self {
        Self {
            surface_id: &surface.id,
            t: point.time,
            r: point.rate,
            x: point.spot,
            price: quote.price,
            european_price: quote.european_price,
            early_exercise_premium: quote.early_exercise_premium,
            exercise: quote.exercise,
            boundary: quote.boundary,
            critical_rate: quote.critical_rate,
            delta: quote.delta,
            gamma: quote.gamma,
            theta: quote.theta,
            rate_delta: quote.rate_delta,
            bond_hedge_ratio: quote.bond_hedge_ratio,
            bond_price: quote.bond_price,
            cash: quote.cash,
            consumption_rate: quote.consumption_rate,
            vega: sensitivities.map(|all| all.vega),
            rate_vega: sensitivities.map(|all| all.rate_vega),
            correlation_delta: sensitivities.map(|all| all.correlation_delta),
            error_estimate: quote.error_estimate,
            warnings: warnings.iter().map(WarningAnswer::from).collect(),
        }
    }
}

/// Something to know before relying on an answer, which stands within its error estimate.
#[derive(Debug, PartialEq, Serialize, ToSchema)]
#[schema(as = Warning)]
pub(crate) struct WarningAnswer<'a> {
    #[schema(schema_with = choice::<WarningCode>)]
    code: &'static str,
    /// The names of the fields that it is about, such as the Greeks that may miss their tolerance.
    fields: &'a [&'static str],
    /// The cause, for a person to read. Its wording may change.
    message: &'a str,
}

impl<'a> From<&'a Warning> for WarningAnswer<'a> {
    fn from(warning: &'a Warning) -> Self {
        Self { code: warning.code.name(), fields: &warning.fields, message: &warning.message }
    }
}

/// One bad field.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = FieldError)]
pub(crate) struct FieldErrorAnswer<'a> {
    /// The field's canonical name, with a path into a list where there is one.
    #[schema(example = "r")]
    field: &'a str,
    #[schema(schema_with = choice::<FaultCode>)]
    code: &'static str,
    /// What was given, and what is accepted.
    #[schema(example = "got 4.78, but it must be from -0.5 to 1")]
    message: &'a str,
}

impl<'a> From<&'a FieldError> for FieldErrorAnswer<'a> {
    fn from(error: &'a FieldError) -> Self {
        Self { field: &error.field, code: error.code.name(), message: &error.message }
    }
}

/// What was solved, with the defaults filled in. It can be posted again as it stands.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = SolvedParameters)]
pub(crate) struct ParametersAnswer {
    #[schema(schema_with = choice::<Model>)]
    model: &'static str,
    #[schema(schema_with = choice::<OptionType>)]
    option_type: &'static str,
    strike: f64,
    maturity: f64,
    volatility: f64,
    correlation: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    mean_reversion: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    long_run_rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rate_volatility: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(inline, required = false)]
    curve: Vec<Pillar>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(inline, required = false)]
    coefficients: Vec<Coefficients>,
    dividend_yield: f64,
    #[schema(inline)]
    dividends: Vec<CashDividend>,
    #[schema(schema_with = choice::<Accuracy>)]
    accuracy: &'static str,
    #[schema(schema_with = choice::<Engine>)]
    engine: &'static str,
}

#[derive(Debug, Serialize, ToSchema)]
struct Pillar {
    time: f64,
    zero_rate: f64,
}

#[derive(Debug, Serialize, ToSchema)]
struct Coefficients {
    rate: f64,
    drift: f64,
    diffusion: f64,
}

#[derive(Debug, Serialize, ToSchema)]
struct CashDividend {
    time: f64,
    amount: f64,
}

impl From<&Parameters> for ParametersAnswer {
    fn from(parameters: &Parameters) -> Self {
        let Parameters { contract, market, .. } = parameters;
        let given = parameters.to_builder();
        let (curve, rows) = (given.curve.iter().flatten(), given.coefficients.iter().flatten());
        let dividends = market.dividends.iter();
        Self {
            model: given.model.unwrap_or_default().name(),
            option_type: contract.option_type.name(),
            strike: contract.strike,
            maturity: contract.maturity,
            volatility: parameters.volatility,
            correlation: market.correlation,
            mean_reversion: given.mean_reversion,
            long_run_rate: given.long_run_rate,
            rate_volatility: given.rate_volatility,
            curve: curve.map(|p| Pillar { time: p.time, zero_rate: p.zero_rate }).collect(),
            coefficients: rows
                .map(|r| Coefficients { rate: r.rate, drift: r.drift, diffusion: r.diffusion })
                .collect(),
            dividend_yield: market.dividend_yield,
            dividends: dividends.map(|d| CashDividend { time: d.time, amount: d.amount }).collect(),
            accuracy: parameters.method.accuracy.name(),
            engine: parameters.method.engine.name(),
        }
    }
}
