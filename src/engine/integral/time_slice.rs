//! The boundary at one time, read either way: `b(r)` and its inverse `c(x)`.

use super::boundary::{Boundary, BoundaryFrame, LEAST_GAP};
use super::series::{RateSeries, SeriesPlace};
use crate::math::roots;

#[derive(Debug, Clone)]
pub(super) struct TimeSlice {
    frame: BoundaryFrame<f64>,
    series: RateSeries<f64>,
}

impl Boundary {
    #[inline(always)]
    pub(super) fn time_slice(&self, time_left: f64) -> TimeSlice {
        let frame = self.frame(time_left);
        TimeSlice { frame, series: self.series.at_time(frame.time_coordinate) }
    }
}

impl TimeSlice {
    pub(super) fn floor(&self) -> f64 {
        self.frame.floor
    }

    pub(super) fn time_coordinate(&self) -> f64 {
        self.frame.time_coordinate
    }

    pub(super) fn series(&self) -> &RateSeries<f64> {
        &self.series
    }

    pub(super) fn place(&self, gap: f64) -> SeriesPlace<f64> {
        self.frame.place(gap)
    }

    /// The gap at a rate coordinate.
    pub(super) fn gap_at(&self, coordinate: f64) -> f64 {
        self.frame.asymptotic.gap(self.frame.rate_axis.carry(coordinate))
    }

    /// `ln b`, which is −∞ at and below the floor.
    pub(super) fn log_boundary(&self, rate: f64) -> f64 {
        self.log_boundary_and_coordinate(rate).0
    }

    /// `ln b`, and the rate coordinate.
    pub(super) fn log_boundary_and_coordinate(&self, rate: f64) -> (f64, f64) {
        let gap = rate - self.frame.floor;
        if gap <= 0.0 {
            return (f64::NEG_INFINITY, -1.0);
        }
        let place = self.place(gap);
        (self.series.log_boundary(&place), place.coordinate)
    }

    pub(super) fn log_boundary_at_gap(&self, gap: f64) -> f64 {
        self.series.log_boundary(&self.place(gap))
    }

    /// The rate at which the boundary is at a spot below 1. Returns `None` if that rate is far past
    /// the series' end.
    ///
    /// The unknown is the carry's logarithm, in which the depth's logarithm is close to linear. The
    /// search starts where the asymptotic approximation, scaled by the series, is at the spot.
    pub(super) fn critical_rate(&self, log_spot: f64) -> Option<f64> {
        /// From a residual this small, one more secant leaves about 1e-10.
        const CLOSE: f64 = 1e-6;
        const HIGHEST_CARRY: f64 = 1.5;
        let Self { frame, series } = self;
        let (low, high) = (LEAST_GAP.ln(), HIGHEST_CARRY.ln());
        let guess = |depth: f64| frame.asymptotic.carry_near(depth).max(LEAST_GAP).ln().min(high);
        let excess = |log_carry: f64| {
            (series.log_boundary(&frame.place_of_carry(log_carry.exp())) / log_spot).ln()
        };
        if log_spot == f64::NEG_INFINITY {
            return Some(frame.floor);
        }
        let first = guess(-log_spot);
        let mut near = (first, excess(first));
        let stride = guess(-log_spot * (-1.2 * near.1).exp()) - first;
        let mut stride = stride.abs().max(near.1.abs()).max(CLOSE).copysign(near.1);
        while near.0 != if stride > 0.0 { high } else { low } {
            let next = (near.0 + stride).clamp(low, high);
            let far = (next, excess(next));
            if near.1 * far.1 <= 0.0 {
                let carry = roots::of_smooth(excess, near, far, CLOSE).exp();
                return Some(frame.floor + frame.asymptotic.gap(carry));
            }
            if far.1.is_nan() {
                return None;
            }
            (near, stride) = (far, 2.0 * stride);
        }
        (stride < 0.0).then_some(frame.floor)
    }
}

#[cfg(test)]
mod tests {
    use crate::engine::integral::fixtures::{boundary, market};

    #[test]
    fn critical_rate_is_the_inverse_of_the_boundary_from_the_floor_up() {
        for dividend_yield in [0.0, 0.04] {
            let slice = boundary(market(dividend_yield)).time_slice(0.7);
            assert_eq!(slice.log_boundary(slice.floor()), f64::NEG_INFINITY);
            for gap in [1e-6, 1e-3, 0.02, 0.1, 0.6] {
                let rate = slice.critical_rate(slice.log_boundary_at_gap(gap)).unwrap();
                assert!(((rate - slice.floor()) / gap - 1.0).abs() < 1e-7, "{gap}: {rate}");
            }
        }
    }

    #[test]
    fn gap_at_a_coordinate_has_that_coordinate() {
        for dividend_yield in [0.0, 0.04] {
            let slice = boundary(market(dividend_yield)).time_slice(0.7);
            for coordinate in [-0.9, -0.3, 0.4, 1.0] {
                assert!(
                    (slice.place(slice.gap_at(coordinate)).coordinate - coordinate).abs() < 1e-10
                );
            }
        }
    }
}
