//! The option that one solve values, in the coordinate that makes puts and calls alike.

use std::ops::RangeInclusive;

use crate::engine::{ContinuationValue, promise};
use crate::model::{OptionType, Parameters, ShortRate};

/// An option with a strike of 1, with or without the right to exercise early.
///
/// The engine's spot coordinate is the *signed spot*: `x` for a put and `−x` for a call. The
/// pricing equation keeps its form, the payoff is `(strike − signed_spot)⁺`, and exercise is always
/// optimal at the low end.
#[derive(Debug, Clone, Copy)]
pub(super) struct Claim<'a> {
    pub(super) parameters: &'a Parameters,
    pub(super) is_american: bool,
    /// The short rates to answer for.
    pub(super) band: &'a RangeInclusive<f64>,
}

impl<'a> Claim<'a> {
    pub(super) fn law(&self) -> &'a dyn ShortRate {
        self.parameters.market.rates.law()
    }

    pub(super) fn maturity(&self) -> f64 {
        self.parameters.contract.maturity
    }

    pub(super) fn is_put(&self) -> bool {
        self.parameters.contract.option_type == OptionType::Put
    }

    /// The strike's signed spot, which is 1 for a put and −1 for a call. It is also the factor
    /// between a spot and its signed spot.
    pub(super) fn sign(&self) -> f64 {
        -self.parameters.contract.option_type.slope()
    }

    pub(super) fn payoff(&self, signed_spot: f64) -> f64 {
        (self.sign() - signed_spot).max(0.0)
    }

    /// The value of exercise at `spot`, in the money or not.
    pub(super) fn exercised(&self, spot: f64) -> ContinuationValue {
        let sign = self.sign();
        ContinuationValue { price: sign * (1.0 - spot), delta: -sign, ..Default::default() }
    }

    /// The carry: what waiting costs a year, in the money. Exercise is optimal only where it is
    /// positive.
    pub(super) fn carry(&self, rate: f64, signed_spot: f64) -> f64 {
        self.sign() * rate - self.parameters.market.dividend_yield * signed_spot
    }

    /// The signed spot below which [`Claim::carry`] is positive. Without a yield it is infinite.
    pub(super) fn break_even(&self, rate: f64) -> f64 {
        if rate == 0.0 && self.parameters.market.dividend_yield == 0.0 {
            return f64::NEG_INFINITY;
        }
        self.sign() * rate / self.parameters.market.dividend_yield
    }

    /// The sum of the cash dividends after `time`.
    pub(super) fn unpaid_dividends(&self, time: f64) -> f64 {
        let dividends = self.parameters.market.dividends.iter();
        dividends.filter(|dividend| dividend.time > time).map(|dividend| dividend.amount).sum()
    }

    /// The spot below which the dividends after `time` may well take the whole stock.
    pub(super) fn ruin(&self, time: f64) -> f64 {
        2.0 * self.unpaid_dividends(time)
    }

    /// The signed spots that the mesh is refined for. A put on a stock below [`Claim::ruin`] and a call
    /// on one above three times the strike are not worth the nodes: a quote there may warn instead.
    pub(super) fn refined_signed_spots(&self, time: f64) -> RangeInclusive<f64> {
        if self.is_put() { self.ruin(time)..=f64::MAX } else { -3.0..=0.0 }
    }

    /// Whether early exercise can ever be optimal. A call needs a dividend or a negative rate.
    pub(super) fn can_gain_by_exercise(&self) -> bool {
        let stock = self.parameters.stock();
        self.is_put()
            || stock.dividend_yield > 0.0
            || !self.parameters.market.dividends.is_empty()
            || *self.law().states().start() < 0.0
    }

    /// The slope in the spot of the value less the payoff, at a spot far above the strike.
    pub(super) fn far_slope(&self, time: f64) -> f64 {
        let lost = self.parameters.market.dividend_yield * (self.maturity() - time);
        if self.is_put() || self.is_american { 0.0 } else { (-lost).exp_m1() }
    }

    /// The price error to aim for.
    pub(super) fn tolerance(&self) -> f64 {
        promise::GRID.tolerance(self.parameters.method.accuracy)
    }
}
