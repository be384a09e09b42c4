//! How the market moves across the boundary at one of its points.
//!
//! Close to such a point the problem has one dimension: the depth `ln b − ln X` into the exercise
//! region, which has a drift `μ` and a variance rate `v²`. An error that varies in time at the rate
//! `k` dies away from the boundary as `exp(−Λ × distance)`, where `v²Λ²/2 ∓ μΛ = k` on the two
//! sides. So a residual `R` brings an error of `ΛR` to the slopes, and of `Λ²R` to the curvature.

use super::boundary::Boundary;
use super::market::{LogState, VasicekMarket};
use super::time_slice::TimeSlice;
use crate::model::Stock;

/// `kτ` for the residuals that a series of a few terms in time leaves.
const RIPPLE: f64 = 6.0;

/// The relative step of the differences that give the boundary's slopes.
const STEP: f64 = 1e-3;

/// The one-dimensional problem at one point of the boundary.
#[derive(Debug, Clone, Copy)]
pub(super) struct Motion {
    /// The point, on the boundary.
    pub(super) state: LogState,
    pub(super) spot: f64,
    pub(super) gap: f64,
    /// `∂ ln b / ∂r`.
    pub(super) slope: f64,
    /// The depth's drift `μ`, which is positive into the exercise region, and its variance rate `v²`.
    pub(super) drift: f64,
    pub(super) variance: f64,
    /// What exercise earns a year, `r − qx`.
    pub(super) earnings: f64,
    /// With a yield, how far the log spot can rise before exercise earns nothing. Without a yield
    /// it is 0.
    pub(super) headroom: f64,
}

/// The boundary at one time and just before it, which together give its speed.
pub(super) struct MovingSlice<'a> {
    market: &'a VasicekMarket,
    time_left: f64,
    pub(super) now: TimeSlice,
    before: TimeSlice,
}

impl<'a> MovingSlice<'a> {
    pub(super) fn new(boundary: &'a Boundary, time_left: f64) -> Self {
        let [now, before] = [1.0, 1.0 + STEP].map(|share| boundary.time_slice(share * time_left));
        Self { market: &boundary.market, time_left, now, before }
    }

    /// The motion at a gap above 0.
    pub(super) fn at(&self, gap: f64) -> Motion {
        let Self { market, time_left, now, before } = self;
        let Stock { volatility, correlation, dividend_yield, .. } = market.stock;
        let (rate, log_spot) = (now.floor() + gap, now.log_boundary_at_gap(gap));
        let slope =
            ((now.log_boundary_at_gap(gap * (1.0 + STEP)) - log_spot) / (STEP * gap)).max(0.0);
        let rise =
            log_spot - before.log_boundary_at_gap(gap) + slope * (before.floor() - now.floor());
        let growth = rate - dividend_yield - 0.5 * volatility * volatility;
        let rate_drift = market.rate_drift(rate);
        let of_rate = slope * market.rates.rate_volatility;

        // With a yield, `r − qx` is a small difference, which an error in the boundary could take to 0.
        // On the true boundary it pays for the chance that the dividends overtake the interest.
        let spot = log_spot.exp();
        let noise = dividend_yield * spot * volatility;
        let span = (noise / rate_drift.max(1e-100)).min(time_left.sqrt());
        let least = 0.5 * now.floor() + 0.3 * noise * span;
        Motion {
            state: LogState { time_left: *time_left, rate, log_spot },
            spot,
            gap,
            slope,
            drift: slope * rate_drift + rise / (STEP * time_left) - growth,
            variance: volatility * (volatility - 2.0 * correlation * of_rate) + of_rate * of_rate,
            earnings: (rate - dividend_yield * spot).max(least),
            headroom: match dividend_yield > 0.0 {
                true => ((rate / dividend_yield).min(1.0).ln() - log_spot).max(0.0),
                false => 0.0,
            },
        }
    }
}

/// The decay rate `Λ` on the side from which `drift` leads towards the boundary.
pub(super) fn decay(drift: f64, variance: f64, time_left: f64) -> f64 {
    let sum = speed(drift, variance, time_left) + drift.abs();
    if drift > 0.0 { 2.0 * RIPPLE / (time_left * sum) } else { sum / variance }
}

fn speed(drift: f64, variance: f64, time_left: f64) -> f64 {
    (drift * drift + 2.0 * variance * RIPPLE / time_left).sqrt()
}

impl Motion {
    /// The decay rate `Λ` in the exercise region.
    pub(super) fn inner_decay(&self) -> f64 {
        decay(-self.drift, self.variance, self.state.time_left)
    }

    /// The decay rate `Λ` where the put is held.
    pub(super) fn outer_decay(&self) -> f64 {
        decay(self.drift, self.variance, self.state.time_left)
    }

    /// The Péclet number for a unit of depth, `λ = 2μ/v²`. Noise can take the market about `1/λ`
    /// against a drift into the exercise region, so a residual shows nothing of what lies further
    /// above the boundary.
    pub(super) fn peclet(&self) -> f64 {
        2.0 * self.drift.max(0.0) / self.variance
    }

    /// The least residual that an error of 1 in `ln b` leaves, for errors up to the headroom.
    pub(super) fn sensitivity(&self) -> f64 {
        let speed = speed(self.drift, self.variance, self.state.time_left);
        self.earnings / (speed * (1.0 + self.peclet() * self.headroom))
    }

    /// The jump in `x² v_xx` across the boundary, by the pricing equation.
    pub(super) fn curvature(&self) -> f64 {
        2.0 * self.earnings / self.variance
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decay_solves_its_quadratic_with_the_drift_and_against_it() {
        for drift in [-0.3, 0.0, 0.3] {
            let decay = decay(drift, 0.04, 2.0);
            assert!(
                decay > 0.0 && (0.02 * decay * decay + drift * decay - RIPPLE / 2.0).abs() < 1e-12
            );
        }
    }
}
