//! What this engine can price, and how it says no.

use crate::error::Error;
use crate::model::{OptionType, Parameters, RateModel};

/// The obstacle of a solve that has no finite result.
pub(in crate::engine) const NO_BOUNDARY: &str = "finds no boundary for these parameters";

/// Why this engine cannot price `parameters`, if it cannot. Completes "the integral engine …".
pub(in crate::engine) fn obstacle(parameters: &Parameters) -> Option<&'static str> {
    if !matches!(parameters.rates, RateModel::Vasicek(_)) {
        Some("needs the closed forms of the vasicek model")
    } else if parameters.contract.option_type == OptionType::Call {
        Some("prices puts only")
    } else if !parameters.stock.dividends.is_empty() {
        Some("cannot price cash dividends, after which the stock is no longer lognormal")
    } else {
        None
    }
}

/// The error for a caller who insists on this engine.
pub(in crate::engine) fn refusal(obstacle: &str) -> Error {
    Error::invalid("engine", format!("the integral engine {obstacle}; use auto or pde"))
}
