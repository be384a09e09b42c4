//! Quotes at a cash dividend and just before it.
//!
//! A dividend leaves a kink in the value: where a call starts to be exercised, and where the
//! dividend takes a put's whole stock. No grid resolves it until it has diffused over a few cells.
//! Until then it is diffused by formula, and only the smooth remainder is interpolated.

use super::solution::{ClaimSolution, PointValue};
use super::stencil::Stencil;
use super::table::Span;
use crate::engine::ContinuationValue;
use crate::math::{normal, roots};
use crate::model::Point;

/// Reads `solution` at `point`, with the stock still carrying a dividend of that very time.
pub(super) fn read(solution: ClaimSolution, point: Point) -> PointValue {
    match CumDividend::at(solution, point.time) {
        Some(before) => before.read(point.rate, point.spot),
        None => solution.read(point),
    }
}

/// Reads the boundary alone, as [`read`] does.
pub(super) fn boundary(solution: ClaimSolution, time: f64, rate: f64) -> Option<f64> {
    match CumDividend::at(solution, time) {
        Some(before) => before.boundary(rate),
        None => solution.boundary(time, rate),
    }
}

/// A solution from the start of a [`Span::window`] to its dividend, which the stock still carries.
pub(super) struct CumDividend<'a> {
    solution: ClaimSolution<'a>,
    time: f64,
    dividend_time: f64,
    amount: f64,
    /// The slices that lead up to the dividend, or `None` at the dividend's very time.
    span: Option<&'a Span>,
}

impl<'a> CumDividend<'a> {
    pub(super) fn at(solution: ClaimSolution<'a>, time: f64) -> Option<Self> {
        let dividends = &solution.claim.parameters.market.dividends;
        let next = dividends.get(dividends.partition_point(|dividend| dividend.time < time))?;
        let span = match next.time == time {
            true => None,
            false => Some(solution.span(time).filter(|span| time > span.time(span.window))?),
        };
        Some(Self { solution, time, dividend_time: next.time, amount: next.amount, span })
    }

    /// Whether the dividend is paid at this very time.
    pub(super) fn is_due(&self) -> bool {
        self.span.is_none()
    }

    pub(super) fn boundary(&self, rate: f64) -> Option<f64> {
        match self.span {
            None => self.last_boundary(rate),
            Some(_) => self.solution.boundary(self.time, rate),
        }
    }

    pub(super) fn read(&self, rate: f64, spot: f64) -> PointValue {
        let boundary = self.boundary(rate);
        let (continuation, error) = match self.span {
            None => self.kept(rate, spot),
            Some(span) => self.approaching(span, rate, spot),
        };
        let continuation = (!self.solution.is_exercised(boundary, spot)).then_some(continuation);
        PointValue { boundary, continuation, error }
    }

    /// The value at the dividend's time of holding on through it, and its error.
    fn kept(&self, rate: f64, spot: f64) -> (ContinuationValue, f64) {
        let dropped = (spot - self.amount).max(0.0);
        let (mut value, error) =
            self.value(Point { time: self.dividend_time, rate, spot: dropped });
        if spot < self.amount {
            (value.delta, value.gamma) = (0.0, 0.0);
        }
        (value, error)
    }

    fn value(&self, point: Point) -> (ContinuationValue, f64) {
        let PointValue { continuation, error, .. } = self.solution.read(point);
        (continuation.unwrap_or(self.solution.claim.exercised(point.spot)), error)
    }

    /// The spot from which a call is exercised at the dividend's time.
    fn last_boundary(&self, rate: f64) -> Option<f64> {
        if self.solution.claim.is_put() || !self.solution.claim.is_american {
            return None;
        }
        let gap = |spot: f64| self.kept(rate, spot).0.price - (spot - 1.0);
        let mut held = (1.0, gap(1.0));
        for spot in (0..24).map(|doubling| 1.0 + 0.05 * f64::from(1 << doubling)) {
            let next = (spot, gap(spot));
            if next.1 < 0.0 {
                return Some(match held.1 > 0.0 {
                    true => roots::bracketed(gap, held, next, 1e-10),
                    false => 1.0,
                });
            }
            held = next;
        }
        None
    }

    /// The value shortly before the dividend, and its error. It is the kink's own value, plus a
    /// parabola in time through the remainder at the dividend and at the first two slices that
    /// resolve the kink.
    fn approaching(&self, span: &Span, rate: f64, spot: f64) -> (ContinuationValue, f64) {
        let law = self.solution.claim.law();
        // The curve may jump with the dividend. It is the state that carries over.
        let rate_at = |time: f64| rate - law.shift(self.time) + law.shift(time);
        let last_rate = rate_at(self.dividend_time);
        let kink = self.kink(last_rate);
        let is_call = !self.solution.claim.is_put();
        let last = match &kink {
            Some(kink) if is_call && spot >= kink.spot => {
                (self.solution.claim.exercised(spot), 0.0)
            }
            _ => self.kept(last_rate, spot),
        };
        let times = [self.dividend_time, span.time(span.window), span.time(span.window + 1)];
        let earlier = |time: f64| self.value(Point { time, rate: rate_at(time), spot });
        let values = [last, earlier(times[1]), earlier(times[2])];

        let diffused = |time: f64| {
            kink.as_ref().map_or(ContinuationValue::default(), |kink| {
                kink.diffused(spot, self.dividend_time - time)
            })
        };
        let weights = Stencil::<3>::new(&times, 0, self.time);
        let mut sum = diffused(self.time);
        for (index, (value, _)) in values.iter().enumerate() {
            let (weight, kinked) = (weights.value[index], diffused(times[index]));
            sum.price += weight * (value.price - kinked.price);
            sum.delta += weight * (value.delta - kinked.delta);
            sum.gamma += weight * (value.gamma - kinked.gamma);
            sum.rate_delta += weight * (value.rate_delta - kinked.rate_delta);
            sum.theta += weights.slope[index] * (value.price - kinked.price);
        }
        sum.theta -= sum.rate_delta * law.shift_slope(self.time);
        let inherited = values.iter().map(|value| value.1).fold(0.0, f64::max);
        (sum, inherited + kink.map_or(0.0, |kink| kink.error(spot, self.dividend_time - times[1])))
    }

    fn kink(&self, rate: f64) -> Option<DividendKink> {
        let claim = &self.solution.claim;
        let spot = if claim.is_put() { self.amount } else { self.last_boundary(rate)? };
        let held = self.kept(rate, spot).0;
        // The value gains this slope and curvature at the kink, whose own `∂ ln x/∂r` is the tilt.
        let (slope, curvature, tilt) = match claim.is_put() {
            true => (held.delta, 0.0, 0.0),
            false if held.delta > 1.0 - 1e-3 => return None,
            false => (1.0 - held.delta, -held.gamma, held.rate_delta / ((1.0 - held.delta) * spot)),
        };
        let (law, stock) = (claim.law(), claim.parameters.stock());
        let state = rate - law.shift(self.dividend_time);
        let (volatility, noise) = (stock.volatility, tilt * law.diffusion(state));
        Some(DividendKink {
            spot,
            slope: slope * spot,
            curvature: (slope + curvature * spot) * spot,
            tilt,
            drift: rate
                - stock.dividend_yield
                - 0.5 * volatility * volatility
                - tilt * law.drift(state),
            variance: volatility * volatility - 2.0 * stock.correlation * volatility * noise
                + noise * noise,
        })
    }
}

/// A claim to `slope y + curvature y²/2` where `y`, the log of the stock over `spot`, is positive.
struct DividendKink {
    spot: f64,
    slope: f64,
    curvature: f64,
    /// `−∂y/∂r`.
    tilt: f64,
    /// The drift and the variance of `y`, for each year.
    drift: f64,
    variance: f64,
}

impl DividendKink {
    /// The claim's value `left` years before the dividend, by Bachelier's formula.
    fn diffused(&self, spot: f64, left: f64) -> ContinuationValue {
        let deviation = (self.variance * left).sqrt();
        let mean = (spot / self.spot).ln() + self.drift * left;
        if mean < -10.0 * deviation {
            return ContinuationValue::default();
        }
        let (chance, density) = match deviation > 0.0 {
            true => (normal::cdf(mean / deviation), normal::pdf(mean / deviation) / deviation),
            false => (1.0, 0.0),
        };
        let first_moment = mean * chance + deviation * deviation * density;
        let second_moment = mean * first_moment + deviation * deviation * chance;
        let slope = self.slope * chance + self.curvature * first_moment;
        let curvature = self.slope * density + self.curvature * chance;
        ContinuationValue {
            price: self.slope * first_moment + 0.5 * self.curvature * second_moment,
            delta: slope / spot,
            gamma: (curvature - slope) / spot / spot,
            theta: -self.drift * slope - 0.5 * self.variance * curvature,
            rate_delta: -self.tilt * slope,
        }
    }

    /// The error that the kink may leave in the grid after `window` years, as a share of its time
    /// value by then.
    fn error(&self, spot: f64, window: f64) -> f64 {
        let deviation = (self.variance * window).sqrt();
        let distance = ((spot / self.spot).ln() + 0.5 * self.drift * window) / deviation;
        2e-3 * self.slope.abs() * deviation * normal::pdf(0.5 * distance)
    }
}
