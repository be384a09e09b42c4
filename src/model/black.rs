//! Black's formula, for a European option with a strike of 1 on a lognormal forward price.

use crate::math::normal;

/// The market over an option's life.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Black {
    /// `ln P` of the bond that matures with the option.
    pub(crate) log_bond: f64,
    /// `−qτ`: the log of the share of the stock's value that is not paid out before the maturity.
    pub(crate) log_retained: f64,
    /// The standard deviation of the log forward price.
    pub(crate) deviation: f64,
}

/// A European option's price and its derivatives.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BlackValue {
    pub(crate) price: f64,
    /// `∂v/∂x`.
    pub(crate) delta: f64,
    /// `x² ∂²v/∂x²`.
    pub(crate) cash_gamma: f64,
    /// `∂v/∂ ln P`: what the replicating portfolio holds in bonds.
    pub(crate) bonds: f64,
}

impl Black {
    /// The option is a put for a `sign` of 1, and a call for −1.
    #[inline(always)]
    pub(crate) fn value(&self, sign: f64, spot: f64) -> BlackValue {
        let (bond, retained) = (self.log_bond.exp(), self.log_retained.exp());
        let moneyness = (spot.ln() + self.log_retained - self.log_bond) / self.deviation;
        let (d1, d2) = (moneyness + 0.5 * self.deviation, moneyness - 0.5 * self.deviation);
        let delta = -sign * retained * normal::cdf(-sign * d1);
        let bonds = sign * bond * normal::cdf(-sign * d2);
        let cash_gamma = bond * normal::pdf(d2) / self.deviation;
        BlackValue { price: bonds + delta * spot, delta, cash_gamma, bonds }
    }
}
