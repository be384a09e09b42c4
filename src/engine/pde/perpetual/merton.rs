//! The perpetual put at a constant rate, by the formula of McKean (1965) and Merton (1973).

use std::ops::RangeInclusive;

use crate::engine::{Context, ContinuationValue, Excesses, Problem, Surface, Valuation, Warning};
use crate::error::Error;
use crate::model::{Bond, Engine, PERPETUAL_BOND, Point, Stock};

/// Above its boundary `b = p/(1 + p)` the put is worth `(1 − b)(x/b)⁻ᵖ`.
#[derive(Debug)]
pub(super) struct MertonPut {
    stock: Stock,
    rate_band: RangeInclusive<f64>,
}

impl MertonPut {
    pub(super) fn new(Problem { parameters, .. }: &Problem) -> Self {
        Self { stock: parameters.stock(), rate_band: parameters.domain().quotable_rates() }
    }

    /// The positive root `p` of `σ²p(p + 1)/2 − (r − q)p − r`, and its derivative in the rate.
    fn exponent(&self, rate: f64) -> (f64, f64) {
        let variance = self.stock.volatility.powi(2);
        let drift = rate - self.stock.dividend_yield - 0.5 * variance;
        let root = (drift * drift + 2.0 * variance * rate).sqrt();
        // Each form is free of cancellation on its own side.
        let exponent =
            if drift > 0.0 { (root + drift) / variance } else { 2.0 * rate / (root - drift) };
        (exponent, (exponent + 1.0) / root)
    }
}

impl Surface for MertonPut {
    fn engine(&self) -> Engine {
        Engine::Pde
    }

    /// Any noise in a rate that never reverts makes the value infinite, so a bump of that is not felt.
    fn solve_bumped(&self, problem: &Problem, _: &Context) -> Result<Box<dyn Surface>, Error> {
        Ok(Box::new(Self::new(problem)))
    }

    fn is_quick_to_bump(&self) -> bool {
        true
    }

    fn rate_band(&self) -> RangeInclusive<f64> {
        self.rate_band.clone()
    }

    fn error_estimate(&self) -> f64 {
        0.0
    }

    fn warnings(&self) -> &[Warning] {
        &[]
    }

    fn bytes(&self) -> usize {
        size_of::<Self>()
    }

    fn boundary(&self, _time: f64, rate: f64) -> Option<f64> {
        let (exponent, _) = self.exponent(rate);
        Some(exponent / (1.0 + exponent))
    }

    fn critical_rate(&self, _time: f64, spot: f64) -> Option<f64> {
        let Stock { volatility, dividend_yield, .. } = self.stock;
        let rate = 0.5 * volatility.powi(2) * spot / (1.0 - spot) + dividend_yield * spot;
        (rate <= *self.rate_band.end()).then_some(rate.max(*self.rate_band.start()))
    }

    fn valuation(&self, Point { time, rate, spot }: Point) -> Valuation {
        let ((exponent, of_rate), boundary) = (self.exponent(rate), self.boundary(time, rate));
        let continuation = boundary.filter(|&boundary| spot > boundary).map(|boundary| {
            let price = (1.0 - boundary) * (spot / boundary).powf(-exponent);
            ContinuationValue {
                price,
                delta: -exponent * price / spot,
                gamma: exponent * (exponent + 1.0) * price / spot / spot,
                theta: 0.0,
                rate_delta: -price * (spot / boundary).ln() * of_rate,
            }
        });
        Valuation {
            boundary,
            european_price: 0.0,
            error_estimate: 0.0,
            excesses: Excesses::NONE,
            continuation,
        }
    }

    fn bond(&self, _time: f64, rate: f64) -> Bond {
        let price = (-rate * PERPETUAL_BOND).exp();
        Bond { price, rate_delta: -PERPETUAL_BOND * price }
    }
}
