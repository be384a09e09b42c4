//! The terms of an option, which say nothing of the market.

use super::OptionType;

/// An American option.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Contract {
    pub(crate) option_type: OptionType,
    pub(crate) strike: f64,
    pub(crate) maturity: f64,
}

impl Contract {
    /// What exercise pays at this spot.
    pub(crate) fn payoff(&self, spot: f64) -> f64 {
        (self.option_type.slope() * (spot - self.strike)).max(0.0)
    }
}
