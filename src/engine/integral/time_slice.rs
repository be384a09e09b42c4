//! The boundary at one time, read either way: `b(r)` and its inverse `c(x)`.

use super::boundary::{Boundary, BoundaryFrame};
use super::series::RateSeries;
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

    /// `ln b`, which is −∞ at and below the floor.
    pub(super) fn log_boundary(&self, rate: f64) -> f64 {
        let gap = rate - self.frame.floor;
        if gap > 0.0 { self.series.log_boundary(&self.frame.place(gap)) } else { f64::NEG_INFINITY }
    }

    /// The rate at which the boundary is at `spot`, below 1. `None` if that is past the series'
    /// end.
    ///
    /// The unknown is the logarithm of the asymptotic approximation's depth, of which the gap is an
    /// explicit function. It differs from `ln(−ln x)` by the series alone, so the equation is
    /// almost linear.
    pub(super) fn critical_rate(&self, spot: f64) -> Option<f64> {
        /// From a residual this small, one more secant leaves about 1e-9.
        const CLOSE: f64 = 1e-5;
        const MOST_STRIDES: usize = 12;
        if spot == 0.0 {
            return Some(self.frame.floor);
        }
        let wanted = (-spot.ln()).ln();
        let excess = |log_depth: f64| {
            let (_, point) = self.frame.asymptotic.at_depth(log_depth.exp());
            log_depth + self.series.at(self.frame.place_of(point).coordinate.min(1.0)) - wanted
        };

        let mut near = (wanted, excess(wanted));
        let mut stride = -1.2 * near.1;
        for _ in 0..MOST_STRIDES {
            let far = (near.0 + stride, excess(near.0 + stride));
            if near.1 * far.1 <= 0.0 {
                let log_depth = roots::of_smooth(excess, near, far, CLOSE);
                return Some(self.frame.floor + self.frame.asymptotic.at_depth(log_depth.exp()).0);
            }
            (near, stride) = (far, 2.0 * stride);
        }
        None
    }
}
