//! The times and rates at which value matching is imposed or checked, and how much an error at each
//! matters.

use super::boundary::{Boundary, BoundaryFrame};
use super::market::{LogState, Market};
use super::series::{RateSeries, SeriesPlace};
use crate::engine::problem::CORE_RATES;

/// The most by which the tolerance is eased above the core rates.
const MOST_SLACK: f64 = 30.0;

/// How much residual each Greek bears, in the units of [`CollocationPoint::leeway`].
const DELTA_LEEWAY: f64 = 15.0;
const RATE_DELTA_LEEWAY: f64 = 100.0;
const GAMMA_LEEWAY: f64 = 1600.0;

#[derive(Clone, Copy)]
pub(super) struct CollocationPoint {
    pub(super) time_left: f64,
    pub(super) rate: f64,
    pub(super) gap: f64,
    pub(super) place: SeriesPlace<f64>,
}

/// The collocation points at one time.
pub(super) struct CollocationRow {
    time_left: f64,
    frame: BoundaryFrame<f64>,
}

impl CollocationRow {
    pub(super) fn new(boundary: &Boundary, time_coordinate: f64) -> Self {
        let time_left = boundary.time_axis().time_left(time_coordinate);
        Self { time_left, frame: boundary.frame(time_left) }
    }

    /// A coordinate under −1 is below the gaps that the series covers.
    pub(super) fn point(&self, rate_coordinate: f64) -> CollocationPoint {
        let BoundaryFrame { asymptotic, rate_axis, .. } = &self.frame;
        self.point_at_depth(asymptotic.depth_at_log_carry(rate_axis.log_carry(rate_coordinate)))
    }

    /// Where the asymptotic approximation is at `spot`.
    pub(super) fn point_near(&self, spot: f64) -> CollocationPoint {
        self.point_at_depth(-spot.ln())
    }

    fn point_at_depth(&self, depth: f64) -> CollocationPoint {
        let (gap, point) = self.frame.asymptotic.at_depth(depth);
        let place = self.frame.place_of(point);
        CollocationPoint { time_left: self.time_left, rate: self.frame.floor + gap, gap, place }
    }
}

impl CollocationPoint {
    /// The state on the boundary, given the series at the collocation point's time.
    pub(super) fn state(&self, series: &RateSeries<f64>) -> LogState {
        LogState {
            time_left: self.time_left,
            rate: self.rate,
            log_spot: series.log_boundary(&self.place),
        }
    }

    /// The size of the premium's integral, against which its quadrature errs.
    pub(super) fn interest(&self) -> f64 {
        ((self.rate + 0.003) * self.time_left).min(1.0)
    }

    /// What exercise earns a year, kept clear of 0. It sets the jump of gamma at the boundary.
    pub(super) fn earnings(&self, market: &Market, spot: f64) -> f64 {
        let least = 0.3 * self.deviation(market) * self.rate;
        (self.rate - market.stock.dividend_yield * spot).max(least)
    }

    /// The residual that can be allowed here, as a share of the price tolerance.
    ///
    /// Close to expiry a residual that is harmless to the price would spoil the Greeks and the
    /// boundary, since they change over a far shorter distance.
    pub(super) fn leeway(&self, market: &Market, spot: f64) -> f64 {
        let earnings = self.earnings(market, spot) + 0.01 * self.deviation(market);
        let for_delta = DELTA_LEEWAY * spot.max(0.05) * self.place.depth;
        let for_boundary = for_delta * 4.0 * earnings / (market.stock.volatility * spot).powi(2);
        let for_gamma = GAMMA_LEEWAY * earnings * self.time_left;
        let for_rate_delta = RATE_DELTA_LEEWAY
            * greek_slack(market).1
            * self.time_left.max(0.1)
            * (self.gap + 0.003);
        for_delta.min(for_rate_delta).min(for_boundary).min(for_gamma).min(1.0)
            * slack(market, self.rate)
    }

    fn deviation(&self, market: &Market) -> f64 {
        (market.stock.volatility * self.time_left.sqrt()).min(1.0)
    }
}

/// The factors by which the tolerances on the boundary are eased for delta and for rate delta.
///
/// With a dividend yield, the holder is all but indifferent where `r` is close to `q x`, and no fit
/// can place the boundary as closely as without one. The slope `1/q` magnifies that in the rate.
pub(super) fn greek_slack(market: &Market) -> (f64, f64) {
    if market.stock.dividend_yield > 0.0 { (5.0, 50.0) } else { (1.0, 1.0) }
}

/// The factor by which the tolerance is eased at `rate`. It is 1 on the core rates, and grows above
/// them more slowly than the chance of getting there from the core falls.
pub(super) fn slack(market: &Market, rate: f64) -> f64 {
    let excess = rate - market.rates.long_run_rate.max(*CORE_RATES.end());
    if excess <= 0.0 {
        return 1.0;
    }
    let variance = market.forward_law(0.0, market.maturity).rate_sd.powi(2);
    (1.0 + excess * excess / (3.0 * variance + 0.003)).min(MOST_SLACK)
}
