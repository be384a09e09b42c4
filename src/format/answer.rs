//! The parts that JSON answers share. Their comments are the specification's descriptions.

use serde::Serialize;
use utoipa::ToSchema;
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};

use super::schema::{choice, or_word};
use crate::choice::Choice;
use crate::engine::{Warning, WarningCode};
use crate::error::{FaultCode, FieldError};
use crate::model::{Accuracy, Engine, Model, OptionType, Parameters};
use crate::request::Field;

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
    #[schema(schema_with = maturity)]
    maturity: serde_json::Value,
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

fn maturity() -> RefOr<Schema> {
    or_word(ObjectBuilder::new().schema_type(Type::Number), Field::Maturity)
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
            maturity: if contract.is_perpetual() {
                Field::Maturity.word().into()
            } else {
                contract.maturity.into()
            },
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
