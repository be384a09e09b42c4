//! What a price says of the volatility: one value, or why there is none.

use super::curves::Root;
use super::proxy::AnalyticProxy;
use super::search::Crossing;
use crate::choice::choice;
use crate::error::Error;
use crate::model::limits::{SPOT, short};
use crate::model::{OptionInMarket, Point};

/// A volatility that the price pins down no better than this fraction of itself is not an answer.
const MOST_UNCERTAINTY: f64 = 0.1;

const AT_PAYOFF: &str = "is at the payoff, which any low volatility fits";

choice! {
    /// Whether a market price gives a volatility.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
    #[non_exhaustive]
    pub enum VolatilityStatus {
        /// One volatility fits.
        Ok = "ok",
        /// The price is under what any volatility gives.
        BelowMinimum = "below_minimum",
        /// The price is over what any volatility gives.
        AboveMaximum = "above_maximum",
        /// Volatilities far apart all fit.
        Undetermined = "undetermined",
        /// There is no price.
        NoQuote = "no_quote",
    }
}

/// Why a price gives no volatility.
#[derive(Debug, Clone)]
pub(super) struct NoVolatility {
    pub(super) status: VolatilityStatus,
    /// Completes a sentence that starts with the price.
    pub(super) reason: String,
}

/// The price to reproduce, in the currency of the strike.
#[derive(Debug, Clone, Copy)]
pub(super) struct Target<'a> {
    pub(super) option: &'a OptionInMarket,
    pub(super) point: Point,
    pub(super) price: f64,
}

impl<'a> Target<'a> {
    /// At a `point` that has been checked.
    pub(super) fn checked(
        option: &'a OptionInMarket,
        point: Point,
        price: f64,
    ) -> Result<Self, Error> {
        let price = SPOT.check("price", price)?;
        Ok(Self { option, point, price })
    }

    /// With a strike of 1.
    pub(super) fn unit_price(&self) -> f64 {
        self.price / self.option.contract.strike
    }

    /// Refuses the prices for which no solve is needed.
    pub(super) fn check_bounds(&self, proxy: &AnalyticProxy) -> Result<(), NoVolatility> {
        use VolatilityStatus::{AboveMaximum, BelowMinimum, Undetermined};
        let (contract, payoff) = (&self.option.contract, self.payoff());
        if self.price < payoff - self.rounding() {
            let payoff = rounded(payoff);
            return refuse(
                BelowMinimum,
                format!("is below the payoff of {payoff}, so no volatility fits"),
            );
        }
        match (self.point.time == contract.maturity, self.is_at_payoff()) {
            (true, true) => {
                return refuse(
                    Undetermined,
                    "is at the payoff, which at expiry every volatility fits",
                );
            }
            (true, false) => {
                let reason = format!(
                    "is above the upper bound, at expiry the payoff of {}",
                    rounded(payoff)
                );
                return refuse(AboveMaximum, reason);
            }
            (false, _) => {}
        }
        let least = best_fixed_date(self.option, self.point);
        if let Some(least) = least.filter(|least| self.price < least - self.rounding()) {
            return under_forward_payoff(least);
        }
        match self.is_at_payoff()
            && contract.strike * proxy.forward_payoff() <= payoff + self.rounding()
        {
            true => refuse(Undetermined, AT_PAYOFF),
            false => Ok(()),
        }
    }

    /// The root that a search found, if that is an answer.
    pub(super) fn judge(&self, crossing: Crossing) -> Result<Root, NoVolatility> {
        use VolatilityStatus::{AboveMaximum, BelowMinimum, Undetermined};
        let strike = self.option.contract.strike;
        match crossing {
            Crossing::At(_) | Crossing::Flat if self.is_at_payoff() => {
                refuse(Undetermined, AT_PAYOFF)
            }
            Crossing::At(root) if self.is_determined(root) => Ok(root),
            Crossing::At(_) | Crossing::Flat => refuse(
                Undetermined,
                "does not determine a volatility: vega is so small here that a wide range of them \
                 give this price to within the pricing error",
            ),
            Crossing::AllAbove(least) => {
                let (price, volatility) = (rounded(strike * least.price), least.volatility);
                let reason = format!(
                    "is below the minimum price of about {price}, which a volatility of {volatility:.3} gives"
                );
                refuse(BelowMinimum, reason)
            }
            Crossing::UnderForwardPayoff(bound) => under_forward_payoff(strike * bound),
            Crossing::AllBelow(most) => {
                let (price, volatility) = (rounded(strike * most.price), most.volatility);
                let reason = format!(
                    "is above the upper bound: the highest volatility, {volatility}, gives only {price}"
                );
                refuse(AboveMaximum, reason)
            }
        }
    }

    /// The price may rise steeply from a root and be flat below it, so vega alone does not tell.
    fn is_determined(&self, root: Root) -> bool {
        let price_error = self.option.contract.strike * root.uncertainty * root.vega;
        root.uncertainty <= MOST_UNCERTAINTY * root.volatility
            && self.price - self.least() > price_error
    }

    /// Whether the price is in the money, and above the least one by under this share of the strike.
    pub(super) fn is_at_least_price(&self, within: f64) -> bool {
        let least = self.least();
        least > 0.0
            && (-self.rounding()..within * self.option.contract.strike)
                .contains(&(self.price - least))
    }

    /// A lower bound on the price, at any volatility.
    pub(super) fn least(&self) -> f64 {
        best_fixed_date(self.option, self.point).unwrap_or(0.0).max(self.payoff())
    }

    /// The payoff, or 0 where the option may not be exercised now.
    fn payoff(&self) -> f64 {
        self.option.contract.exercise_value(self.point.time, self.point.spot)
    }

    /// `100 − 82.11` is not the double nearest to 17.89.
    fn rounding(&self) -> f64 {
        4.0 * f64::EPSILON * self.option.contract.strike.max(self.payoff())
    }

    fn is_at_payoff(&self) -> bool {
        (self.price - self.payoff()).abs() <= self.rounding()
    }
}

/// A lower bound on the price at any volatility, if there is one in closed form.
fn best_fixed_date(option: &OptionInMarket, point: Point) -> Option<f64> {
    option.forward_values(point).into_iter().max_by(f64::total_cmp)
}

fn under_forward_payoff<T>(bound: f64) -> Result<T, NoVolatility> {
    let reason = format!(
        "is below the minimum price: at any volatility, holding the option is worth at least {}",
        rounded(bound)
    );
    refuse(VolatilityStatus::BelowMinimum, reason)
}

fn refuse<T>(status: VolatilityStatus, reason: impl Into<String>) -> Result<T, NoVolatility> {
    Err(NoVolatility { status, reason: reason.into() })
}

/// An amount for a message, to eight digits.
fn rounded(amount: f64) -> String {
    short(format!("{amount:.7e}").parse().unwrap_or(amount))
}
