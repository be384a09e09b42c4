//! What the options of one expiry share: their market as it is seen from the point, and their events.

use std::sync::Arc;

use crate::math::normal;
use crate::model::gaussian::Decay;
use crate::model::{Bond, Market};

/// A dividend within this many years of the point, three thousandths of a second, is due now.
const DUE_WITHIN: f64 = 1e-10;
/// The longest last period that is left to a formula, in years.
const LAST_DAYS: f64 = 0.03;
/// The formula leaves out what early exercise within the period could earn. Only spots near the
/// strike lose any of that, so the price loses under a twentieth of this.
const MOST_CARRY: f64 = 2e-6;

/// A time at which the grids stop, because something happens to the option there.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Event {
    /// The years from the point.
    pub(super) time: f64,
    /// What the stock drops by, in currency.
    pub(super) dividend: f64,
    /// The stock's volatility since the event before, as a multiple of an option's own.
    pub(super) relative_volatility: f64,
}

/// A market with a Gaussian rate, from one time and short rate until a later maturity.
#[derive(Debug, Clone)]
pub(super) struct ExpiryMarket {
    pub(super) market: Arc<Market>,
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
    /// `exp(−qt)`, the share of the stock's value that its yield has not paid out.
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
    pub(super) fn new(market: Arc<Market>, maturity: f64, time: f64, rate: f64) -> Self {
        let (mean_reversion, rate_volatility) = market.rates.law().nearest_gaussian(rate);
        let life = maturity - time;
        let (mut due_dividend, mut events) = (0.0, Vec::<Event>::new());
        for paid in market.dividends_within(time..maturity).filter(|paid| paid.amount > 0.0) {
            let (time, dividend) = (paid.time - time, paid.amount);
            match events.last_mut() {
                _ if time <= DUE_WITHIN => due_dividend += dividend,
                Some(last) if time - last.time <= DUE_WITHIN => last.dividend += dividend,
                _ => events.push(Event { time, dividend, relative_volatility: 1.0 }),
            }
        }
        events.push(Event { time: life, dividend: 0.0, relative_volatility: 1.0 });
        let mut expiry = Self {
            bond: bond(&market, time, life, rate),
            retained: (-market.dividend_yield * life).exp(),
            market,
            maturity,
            time,
            rate,
            mean_reversion,
            rate_volatility,
            has_noise: rate_volatility > 0.0,
            decay: Decay::new(mean_reversion, life),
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

    /// Whether anything happens between the point and the expiry.
    pub(super) fn has_events(&self) -> bool {
        self.events.len() > 1
    }

    /// The frame at `time` years from the point, and the decay of a shock until then.
    pub(super) fn frame(&self, time: f64) -> (MovingFrame, Decay) {
        let decay = Decay::new(self.mean_reversion, time);
        let convexity = 0.5 * self.rate_volatility.powi(2) * decay.square_integral;
        let discount = bond(&self.market, self.time, time, self.rate).price * (-convexity).exp();
        (MovingFrame { discount, retained: (-self.market.dividend_yield * time).exp() }, decay)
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
        years <= LAST_DAYS && years * self.expected_gain(carry) < MOST_CARRY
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
