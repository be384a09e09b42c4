//! The option as it is seen from the point: its times count from there, and its strike is 1.

use crate::engine::ContinuationValue;
use crate::model::black::Black;
use crate::model::gaussian::Decay;
use crate::model::{Bond, Dividend, Parameters, Point, Stock};

/// A dividend within this many years of the point, three thousandths of a second, is due now.
const DUE_WITHIN: f64 = 1e-10;
/// Smaller spots are priced along the tangent here. The grid is in multiples of the spot.
const LEAST_SPOT: f64 = 1e-8;

/// When the holder may exercise.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Exercise {
    American,
    European,
}

/// An option with time left, under a Gaussian rate, just after any dividend that is due now.
#[derive(Debug, Clone, Copy)]
pub(super) struct PointOption<'a> {
    parameters: &'a Parameters,
    exercise: Exercise,
    /// With the spot that the due dividend leaves.
    pub(super) point: Point,
    /// The spot that was asked for.
    cum_dividend_spot: f64,
    due_dividend: f64,
    /// Those to come, in the parameters' own times.
    dividends: &'a [Dividend],
    pub(super) mean_reversion: f64,
    pub(super) rate_volatility: f64,
    /// Over the option's remaining life.
    pub(super) decay: Decay,
}

impl<'a> PointOption<'a> {
    /// `parameters` and `point` have a strike of 1.
    pub(super) fn new(parameters: &'a Parameters, point: Point, exercise: Exercise) -> Self {
        let (mean_reversion, rate_volatility) =
            parameters.market.rates.law().nearest_gaussian(point.rate);
        let all = &parameters.market.dividends;
        let unpaid = &all[all.partition_point(|paid| paid.time < point.time)..];
        let (due, dividends) =
            unpaid.split_at(unpaid.partition_point(|paid| paid.time - point.time <= DUE_WITHIN));
        let due_dividend: f64 = due.iter().map(|paid| paid.amount).sum();
        Self {
            parameters,
            exercise,
            point: Point { spot: (point.spot - due_dividend).max(LEAST_SPOT), ..point },
            cum_dividend_spot: point.spot,
            due_dividend,
            dividends,
            mean_reversion,
            rate_volatility,
            decay: Decay::new(mean_reversion, parameters.contract.maturity - point.time),
        }
    }

    pub(super) fn is_american(&self) -> bool {
        self.exercise == Exercise::American
    }

    pub(super) fn stock(&self) -> Stock {
        self.parameters.stock()
    }

    /// The years left.
    pub(super) fn life(&self) -> f64 {
        self.decay.horizon
    }

    /// The payoff's slope in the money: −1 for a put, and 1 for a call.
    pub(super) fn slope(&self) -> f64 {
        self.parameters.contract.option_type.slope()
    }

    /// What exercise gives just after the due dividend.
    pub(super) fn exercised(&self) -> ContinuationValue {
        self.exercised_at(self.point.spot)
    }

    /// What exercise gives at the spot that was asked for.
    pub(super) fn exercised_now(&self) -> ContinuationValue {
        self.exercised_at(self.cum_dividend_spot)
    }

    fn exercised_at(&self, spot: f64) -> ContinuationValue {
        let price = self.parameters.contract.payoff(spot);
        ContinuationValue { price, delta: self.slope(), ..ContinuationValue::default() }
    }

    /// `x² v_xx` on a boundary that is near the point, by the equation.
    pub(super) fn curvature_at_boundary(&self) -> f64 {
        let (stock, point) = (self.stock(), self.point);
        2.0 * (point.rate - stock.dividend_yield * point.spot).abs() / stock.volatility.powi(2)
    }

    /// How far off the gamma of `value` may be, right beside the boundary. Where the rate's noise leads
    /// there and the spot's hardly does, a grid sees a staircase, and gamma may be anything up to its jump.
    pub(super) fn staircase(&self, value: &ContinuationValue) -> f64 {
        let spot = self.point.spot;
        let by_spot = self.stock().volatility * spot * (value.delta - self.slope());
        let is_steep = (self.rate_volatility * value.rate_delta).abs() > 2.0 * by_spot.abs();
        if is_steep { self.curvature_at_boundary() / spot / spot } else { 0.0 }
    }

    pub(super) fn has_due_dividend(&self) -> bool {
        self.due_dividend > 0.0
    }

    /// The value of holding on at the spot that was asked for, from `value` at [`Self::point`].
    pub(super) fn before_due_dividend(&self, value: ContinuationValue) -> ContinuationValue {
        let left = self.cum_dividend_spot - self.due_dividend;
        let price = value.price + value.delta * (left.max(0.0) - self.point.spot);
        match left < 0.0 {
            true => ContinuationValue { price, delta: 0.0, gamma: 0.0, ..value },
            false => ContinuationValue { price, ..value },
        }
    }

    pub(super) fn dividends(
        &self,
    ) -> impl DoubleEndedIterator<Item = Dividend> + ExactSizeIterator {
        self.dividends.iter().map(|paid| Dividend { time: paid.time - self.point.time, ..*paid })
    }

    /// The bond that matures `time` years after the point.
    pub(super) fn bond(&self, time: f64) -> Bond {
        let Point { time: start, rate, .. } = self.point;
        let bond = self.parameters.market.rates.law().closed_form_bond(start, start + time, rate);
        bond.expect("a Gaussian rate has a closed-form bond")
    }

    /// `exp(−∫φ)` over `decay`'s horizon, where `φ` is the expected short rate.
    pub(super) fn discount(&self, decay: &Decay) -> f64 {
        let convexity = 0.5 * self.rate_volatility.powi(2) * decay.square_integral;
        self.bond(decay.horizon).price * (-convexity).exp()
    }

    /// `φ′(0)`: the short rate's drift at the point.
    pub(super) fn rate_drift(&self) -> f64 {
        let (law, Point { time, rate, .. }) = (self.parameters.market.rates.law(), self.point);
        law.drift(rate - law.shift(time)) + law.shift_slope(time)
    }

    /// Bounds on the short rate's expectation over the option's life, under any forward measure.
    pub(super) fn expected_rates(&self) -> (f64, f64) {
        let (law, Point { time, rate, .. }) = (self.parameters.market.rates.law(), self.point);
        let maturity = self.parameters.contract.maturity;
        let jumps = law.jump_times().into_iter().filter(|jump| (time..maturity).contains(jump));
        let (least, most) = (jumps.chain([time, maturity]).map(|at| law.shift(at)))
            .fold((f64::MAX, f64::MIN), |(least, most), shift| (least.min(shift), most.max(shift)));
        let state = rate - law.shift(time);
        let moved = law.drift(state) * self.decay.duration;
        let convexity = (self.rate_volatility * self.decay.duration).powi(2);
        (least + state + moved.min(0.0) - convexity, most + state + moved.max(0.0) + convexity)
    }

    /// The short rate's standard deviation at expiry.
    pub(super) fn rate_deviation(&self) -> f64 {
        self.rate_volatility * self.decay.rate_variance(self.mean_reversion).sqrt()
    }

    /// The standard deviation of the log spot, at the time when that is greatest.
    pub(super) fn deviation(&self) -> f64 {
        let own = self.stock().volatility * self.life().sqrt();
        self.black_deviation().max(own)
    }

    /// The market of Black's formula, which holds where there are no cash dividends.
    pub(super) fn black(&self) -> Black {
        Black {
            log_bond: self.bond(self.life()).price.ln(),
            log_retained: -self.stock().dividend_yield * self.life(),
            deviation: self.black_deviation(),
        }
    }

    fn black_deviation(&self) -> f64 {
        let variance = self.decay.log_spot_variance(self.stock(), self.rate_volatility);
        variance.sqrt().max(f64::MIN_POSITIVE)
    }
}
