//! The market as it stood when a smile was fitted, and the way in it between a volatility and a price.
//!
//! Our volatility is not Black's. The random rate adds a known variance. Cash dividends are split as Bos and
//! Vandermark do (Risk, September 2002): the near part comes off the spot, and the far part is added to the
//! strike. That is close to the European price, and has an inverse in closed form. Quotes go one way by it and
//! queries the other, so its error cancels.

use implied_vol::{DefaultSpecialFn, ImpliedBlackVolatility};

use crate::model::black::Black;
use crate::model::gaussian::Decay;
use crate::model::limits::VOLATILITY;
use crate::model::{Dividend, Stock};

/// A dividend within this many years before an expiry, about two hours, is taken to come after it. Otherwise
/// rounding would decide whether one that is paid at the expiry's own close counts.
const SAME_CLOSE: f64 = 2.5e-4;
/// Dividends are never taken to leave less than this share of the stock.
const LEAST_LEFT: f64 = 0.01;

/// A rate from time 0 until `time`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct TermRate {
    pub(crate) time: f64,
    pub(crate) rate: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Carry {
    pub(crate) spot: f64,
    /// One or more of each, at rising times above 0.
    pub(crate) zero_rates: Vec<TermRate>,
    pub(crate) yields: Vec<TermRate>,
    pub(crate) dividends: Vec<Dividend>,
    /// Those of a Gaussian rate. A future's price takes no variance from the rate, so its volatility is 0 here.
    pub(crate) correlation: f64,
    pub(crate) mean_reversion: f64,
    pub(crate) rate_volatility: f64,
}

/// What that comes to for one expiry.
#[derive(Debug, Clone, Copy)]
pub(super) struct Horizon<'a> {
    carry: &'a Carry,
    decay: Decay,
    pub(super) forward: f64,
    /// The far part of the dividends, over the forward price.
    displacement: f64,
}

impl Carry {
    pub(super) fn dividend_yield(&self, time: f64) -> f64 {
        term_rate(&self.yields, time)
    }

    /// For an expiry at a `time` above 0.
    pub(super) fn until(&self, time: f64) -> Horizon<'_> {
        let dividend_yield = self.dividend_yield(time);
        let growth =
            |time: f64| ((term_rate(&self.zero_rates, time) - dividend_yield) * time).exp();
        let paid = self.dividends.iter().filter(|paid| paid.time < time - SAME_CLOSE);
        let (all, far) = paid.fold((0.0, 0.0), |(all, far), paid| {
            let value = paid.amount / growth(paid.time);
            (all + value, far + value * paid.time / time)
        });
        let left = (self.spot - all).max(LEAST_LEFT * self.spot);
        Horizon {
            carry: self,
            decay: Decay::new(self.mean_reversion, time),
            forward: left * growth(time),
            displacement: far / left,
        }
    }
}

impl Horizon<'_> {
    /// The variance of the forward price's logarithm.
    pub(super) fn variance(&self, volatility: f64) -> f64 {
        let stock = Stock { volatility, correlation: self.carry.correlation, dividend_yield: 0.0 };
        self.decay.log_spot_variance(stock, self.carry.rate_volatility)
    }

    pub(super) fn price(&self, moneyness: f64, volatility: f64) -> f64 {
        let [forward, strike] = [1.0, moneyness].map(|it| it + self.displacement);
        black_price(moneyness < 1.0, forward, strike, self.variance(volatility))
    }

    /// The volatility that gives `price`. One that is too small to show any gives that of the `tail` variance.
    pub(super) fn volatility(&self, moneyness: f64, price: f64, tail: f64) -> f64 {
        let black = ImpliedBlackVolatility::builder()
            .option_price(price)
            .forward(1.0 + self.displacement)
            .strike(moneyness + self.displacement)
            .expiry(1.0)
            .is_call(moneyness >= 1.0);
        let deviation = black.build().and_then(|black| black.calculate::<DefaultSpecialFn>());
        let variance = deviation.filter(|&it| it > 0.0).map_or(tail, |it| it * it);
        let Carry { correlation, rate_volatility, .. } = *self.carry;
        let volatility = self.decay.volatility_for(variance, correlation, rate_volatility);
        volatility.unwrap_or(VOLATILITY.low).clamp(VOLATILITY.low, VOLATILITY.high)
    }
}

/// Black's undiscounted price.
pub(super) fn black_price(is_put: bool, forward: f64, strike: f64, variance: f64) -> f64 {
    let black = Black {
        log_bond: 0.0,
        log_retained: 0.0,
        deviation: variance.sqrt().max(f64::MIN_POSITIVE),
    };
    (strike * black.value(if is_put { 1.0 } else { -1.0 }, forward / strike).price).max(0.0)
}

/// The forward rate is flat between `pillars`, and the term rate beyond them.
fn term_rate(pillars: &[TermRate], time: f64) -> f64 {
    match pillars.partition_point(|pillar| pillar.time < time) {
        0 => pillars[0].rate,
        next if next == pillars.len() => pillars[next - 1].rate,
        next => {
            let (start, end) = (pillars[next - 1], pillars[next]);
            let share = (end.time - time) / (end.time - start.time);
            end.rate + share * start.time / time * (start.rate - end.rate)
        }
    }
}
