//! What the options of one expiry share: their market as it is seen from the point, and their events.

use std::sync::Arc;

use super::events::{Event, events};
use crate::math::normal;
use crate::model::gaussian::Decay;
use crate::model::{Bond, Exercise, Market};

/// The longest last period that is left to a formula, in years.
const LAST_DAYS: f64 = 0.03;
/// The formula leaves out what early exercise within the period could earn. Only spots near the
/// strike lose any of that, so the price loses under a twentieth of this.
const MOST_CARRY: f64 = 2e-6;

/// A market with a Gaussian rate, from one time and short rate until a later maturity.
#[derive(Debug, Clone)]
pub(super) struct ExpiryMarket {
    pub(super) market: Arc<Market>,
    pub(super) exercise: Exercise,
    pub(super) maturity: f64,
    /// The point's time, from which all others count.
    pub(super) time: f64,
    pub(super) rate: f64,
    pub(super) mean_reversion: f64,
    pub(super) rate_volatility: f64,
    /// Whether steps must be short enough for the rate's explicit terms.
    pub(super) has_noise: bool,
    /// The decay of a shock to the rate over the remaining life.
    pub(super) decay: Decay,
    /// The bond that matures with the options.
    pub(super) bond: Bond,
    /// The share of the stock's value that its yield leaves by then.
    pub(super) retained: f64,
    /// The dividend that is due at the point's time, in currency.
    pub(super) due_dividend: f64,
    /// The later events in order of time. The last is the expiry itself.
    pub(super) events: Vec<Event>,
    /// The sum of the dividends to come, each [deflated](MovingFrame::deflate).
    pub(super) dividends_to_come: f64,
    /// Bounds on the short rate's expectation over the life, under any forward measure.
    pub(super) expected_rates: (f64, f64),
    /// Whether Black's formula serves a call from the last dividend to the expiry.
    pub(super) has_last_days: bool,
}

/// The frame that moves with the forward price, at one time.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct MovingFrame {
    /// `exp(−∫φ)` since the point. A grid holds values times this.
    pub(super) discount: f64,
    /// `exp(−qt)`, the share of the stock's value that its yield has not paid out. A future does not
    /// grow with the interest, so its share is the discount.
    pub(super) retained: f64,
}

impl MovingFrame {
    /// The spot at the point that would grow to `amount` by now.
    pub(super) fn deflate(self, amount: f64) -> f64 {
        amount * self.discount / self.retained
    }

    pub(super) fn less(self, other: Self) -> Self {
        Self { discount: self.discount - other.discount, retained: self.retained - other.retained }
    }
}

impl ExpiryMarket {
    pub(super) fn new(
        market: Arc<Market>,
        exercise: Exercise,
        maturity: f64,
        time: f64,
        rate: f64,
    ) -> Self {
        let (mean_reversion, rate_volatility) = market.rates.law().nearest_gaussian(rate);
        let life = maturity - time;
        let (due_dividend, events) = events(&market, &exercise, time, maturity);
        let (decay, bond) = (Decay::new(mean_reversion, life), bond(&market, time, life, rate));
        let mut expiry = Self {
            bond,
            retained: if market.is_future() {
                bond.price
            } else {
                (-market.dividend_yield * life).exp()
            },
            market,
            exercise,
            maturity,
            time,
            rate,
            mean_reversion,
            rate_volatility,
            has_noise: rate_volatility > 0.0,
            decay,
            due_dividend,
            events,
            dividends_to_come: 0.0,
            expected_rates: (0.0, 0.0),
            has_last_days: false,
        };
        let deflated = |event: &Event| expiry.frame(event.time).0.deflate(event.dividend);
        expiry.dividends_to_come = expiry.events.iter().map(deflated).sum();
        expiry.expected_rates = expiry.bound_expected_rates();
        expiry.has_last_days = expiry.ends_in_last_days();
        expiry
    }

    /// The years left.
    pub(super) fn life(&self) -> f64 {
        self.decay.horizon
    }

    /// Whether a cash dividend falls between the point and the expiry.
    pub(super) fn has_dividends(&self) -> bool {
        self.events.iter().any(|event| event.dividend > 0.0)
    }

    /// The stock's drift at the point, a year.
    pub(super) fn growth(&self) -> f64 {
        if self.market.is_future() { 0.0 } else { self.rate - self.market.dividend_yield }
    }

    /// The stock's variance until `time`, over an option's own a year. With one volatility it is `time`.
    pub(super) fn variance_years(&self, time: f64) -> f64 {
        match self.market.volatility_curve {
            None => time,
            Some(_) => self
                .periods()
                .map(|(start, it)| {
                    it.relative_volatility.powi(2) * (it.time.min(time) - start).max(0.0)
                })
                .sum(),
        }
    }

    /// The share of the stock's variance that falls within `times`, or their share of the life if that is more.
    pub(super) fn share_of(&self, times: [f64; 2], whole: f64) -> f64 {
        let [start, end, all] = [times[0], times[1], whole].map(|time| self.variance_years(time));
        ((times[1] - times[0]) / whole).max((end - start) / all)
    }

    /// The integral over the life of the bond's duration, each moment weighed by its relative volatility.
    pub(super) fn duration_years(&self) -> f64 {
        let from = |time: f64| Decay::new(self.mean_reversion, self.life() - time).integral;
        match self.market.volatility_curve {
            None => self.decay.integral,
            Some(_) => self
                .periods()
                .map(|(start, it)| it.relative_volatility * (from(start) - from(it.time)))
                .sum(),
        }
    }

    /// Each event, after the time at which its period starts.
    fn periods(&self) -> impl Iterator<Item = (f64, &Event)> {
        std::iter::once(0.0).chain(self.events.iter().map(|event| event.time)).zip(&self.events)
    }

    /// The frame at `time` years from the point, and the decay of a shock until then.
    pub(super) fn frame(&self, time: f64) -> (MovingFrame, Decay) {
        let decay = Decay::new(self.mean_reversion, time);
        let convexity = 0.5 * self.rate_volatility.powi(2) * decay.square_integral;
        let discount = bond(&self.market, self.time, time, self.rate).price * (-convexity).exp();
        let retained = if self.market.is_future() {
            discount
        } else {
            (-self.market.dividend_yield * time).exp()
        };
        (MovingFrame { discount, retained }, decay)
    }

    /// `φ′(0)`: the short rate's drift at the point.
    pub(super) fn rate_drift(&self) -> f64 {
        let law = self.market.rates.law();
        law.drift(self.rate - law.shift(self.time)) + law.shift_slope(self.time)
    }

    /// The short rate's standard deviation at expiry.
    pub(super) fn rate_deviation(&self) -> f64 {
        self.rate_volatility * self.decay.rate_variance(self.mean_reversion).sqrt()
    }

    /// The expected positive part of a `carry` that moves with the short rate, by Bachelier's formula.
    pub(super) fn expected_gain(&self, carry: f64) -> f64 {
        let deviation = self.rate_deviation().max(f64::MIN_POSITIVE);
        carry * normal::cdf(carry / deviation) + deviation * normal::pdf(carry / deviation)
    }

    /// Whether the last period is short enough for a call to be left to Black's formula there.
    fn ends_in_last_days(&self) -> bool {
        let [.., last_dividend, end] = self.events[..] else { return false };
        let (years, carry) =
            (end.time - last_dividend.time, self.market.dividend_yield - self.expected_rates.0);
        last_dividend.dividend > 0.0
            && years <= LAST_DAYS
            && years * self.expected_gain(carry) < MOST_CARRY
    }

    fn bound_expected_rates(&self) -> (f64, f64) {
        let (law, &Self { time, maturity, .. }) = (self.market.rates.law(), self);
        let jumps = law.jump_times().into_iter().filter(|jump| (time..maturity).contains(jump));
        let (least, most) = (jumps.chain([time, maturity]).map(|at| law.shift(at)))
            .fold((f64::MAX, f64::MIN), |(least, most), shift| (least.min(shift), most.max(shift)));
        let state = self.rate - law.shift(time);
        let moved = law.drift(state) * self.decay.duration;
        let convexity = (self.rate_volatility * self.decay.duration).powi(2);
        (least + state + moved.min(0.0) - convexity, most + state + moved.max(0.0) + convexity)
    }
}

/// The bond that matures `years` after `time`.
fn bond(market: &Market, time: f64, years: f64, rate: f64) -> Bond {
    let bond = market.rates.law().closed_form_bond(time, time + years, rate);
    bond.expect("a Gaussian rate has a closed-form bond")
}
