//! The exercise boundary's representation: `ln b = −asymptotic × exp(series)` above the floor.

use super::asymptotic::{Asymptotic, AsymptoticPoint};
use super::axes::{RateAxis, TimeAxis};
use super::floor::Floor;
use super::market::Market;
use super::series::{Series, SeriesPlace};
use crate::math::lanes::Lanes;
use crate::model::Stock;

/// The lowest gap for a year's option at `standard`. Dividends make the boundary's foot less steep.
const LOWEST_GAP: f64 = 3e-5;
const LOWEST_GAP_WITH_DIVIDENDS: f64 = 2e-4;

/// `b(τ, r)` for one market.
#[derive(Debug, Clone)]
pub(super) struct Boundary {
    pub(super) market: Market,
    pub(super) floor: Floor,
    pub(super) series: Series,
    /// The smallest gap that the series covers. Below it, the asymptotic approximation alone takes
    /// `b` to 0.
    lowest_gap: f64,
    plain_axis: RateAxis<f64>,
}

/// All of the boundary at given times that does not depend on the series.
#[derive(Debug, Clone, Copy)]
pub(super) struct BoundaryFrame<L> {
    pub(super) time_coordinate: L,
    pub(super) floor: L,
    pub(super) asymptotic: Asymptotic<L>,
    pub(super) rate_axis: RateAxis<L>,
}

impl Boundary {
    /// `target` is the price error that it is meant for.
    pub(super) fn new(market: Market, floor: Floor, series: Series, target: f64) -> Self {
        // What is missed below it grows a little faster than the gap. It is more for a long option,
        // and where a calm stock or a falling rate leaves much of the boundary that low.
        let Stock { volatility, correlation, dividend_yield, .. } = market.stock;
        let calm =
            (volatility * volatility * (1.0 - correlation * correlation) / 0.1).clamp(0.03, 1.0);
        let usual = if dividend_yield > 0.0 { LOWEST_GAP_WITH_DIVIDENDS } else { LOWEST_GAP };
        let falling = if market.rates.long_run_rate < 0.0 { 0.2 } else { 1.0 };
        let lowest_gap =
            usual * (target / 1e-6).powf(0.7) * calm * falling / market.maturity.max(1.0);
        Self {
            market,
            floor,
            series,
            lowest_gap,
            plain_axis: RateAxis::without_dividends(lowest_gap),
        }
    }

    #[inline(always)]
    pub(super) fn frame<L: Lanes>(&self, time_left: L) -> BoundaryFrame<L> {
        let root_time_left = time_left.sqrt();
        let time_coordinate = self.time_axis().coordinate(root_time_left);
        let floor = self.floor.at(root_time_left, time_coordinate);
        let mut asymptotic = Asymptotic::without_dividends(&self.market, time_left, floor);
        if self.market.stock.dividend_yield > 0.0 {
            asymptotic = asymptotic.with_payout(&self.market, time_left);
        }
        let rate_axis = match asymptotic.payout {
            Some(_) => RateAxis::new(&asymptotic, floor.constant(self.lowest_gap)),
            None => self.plain_axis.in_every_lane(floor),
        };
        BoundaryFrame { time_coordinate, floor, asymptotic, rate_axis }
    }

    #[inline(always)]
    pub(super) fn time_axis(&self) -> TimeAxis {
        self.floor.axis
    }
}

impl<L: Lanes> BoundaryFrame<L> {
    #[inline(always)]
    pub(super) fn place(&self, gap: L) -> SeriesPlace<L> {
        self.place_of(self.asymptotic.at_gap(gap.max(gap.constant(1e-30))))
    }

    #[inline(always)]
    pub(super) fn place_of(
        &self,
        AsymptoticPoint { depth, log_carry }: AsymptoticPoint<L>,
    ) -> SeriesPlace<L> {
        SeriesPlace {
            coordinate: self.rate_axis.coordinate(log_carry).max(depth.constant(-1.0)),
            depth,
        }
    }
}
