//! The terms of an option, which say nothing of the market.

use super::{Exercise, OptionType};

/// The years to maturity of the zero-coupon bond that hedges a perpetual put.
pub(crate) const PERPETUAL_BOND: f64 = 10.0;

/// A put or a call.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Contract {
    pub(crate) option_type: OptionType,
    pub(crate) strike: f64,
    /// It is infinite for the perpetual put.
    pub(crate) maturity: f64,
    pub(crate) exercise: Exercise,
}

impl Contract {
    pub(crate) fn is_perpetual(&self) -> bool {
        self.maturity == f64::INFINITY
    }

    /// What exercise pays at this spot.
    pub(crate) fn payoff(&self, spot: f64) -> f64 {
        (self.option_type.slope() * (spot - self.strike)).max(0.0)
    }

    /// What the holder can have at once: the payoff if exercise is allowed at `time`, and else nothing.
    pub(crate) fn exercise_value(&self, time: f64, spot: f64) -> f64 {
        if time == self.maturity || self.exercise.is_allowed_at(time) {
            self.payoff(spot)
        } else {
            0.0
        }
    }
}
