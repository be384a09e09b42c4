//! The options that this engine can price, and its refusal of the rest.

use crate::error::{Error, FaultCode, FieldError};
use crate::model::{Contract, Market, OptionType, RateModel};

/// The reason given when a solve has no finite result.
pub(in crate::engine) const NO_BOUNDARY: &str = "finds no boundary for these parameters";

/// Why this engine cannot price `contract` in `market`, if it cannot. The text completes "the
/// integral engine …".
pub(in crate::engine) fn unsupported_reason(
    contract: &Contract,
    market: &Market,
) -> Option<&'static str> {
    if !matches!(market.rates, RateModel::Vasicek(_)) {
        Some("needs the closed forms of the vasicek model")
    } else if contract.option_type == OptionType::Call {
        Some("prices puts only")
    } else if !market.dividends.is_empty() {
        Some("cannot price cash dividends, after which the stock is no longer lognormal")
    } else {
        None
    }
}

/// The error for a caller who insists on this engine.
pub(in crate::engine) fn refusal(reason: &str) -> Error {
    let message = format!("the integral engine {reason}; use auto or pde");
    FieldError::coded("engine", FaultCode::Unsupported, message).into()
}
