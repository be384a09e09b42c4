//! The tensor Chebyshev series in time and the rate that corrects the asymptotic approximation.

use arrayvec::ArrayVec;
use faer::Col;

use super::tuning::SeriesShape;
use crate::math::chebyshev::{self, Terms};
use crate::math::lanes::Lanes;

/// The most terms that the series may have in either direction.
pub(super) const MOST_TERMS: usize = 64;

/// One value for each term in one direction. The values are on the stack, so that a quote allocates
/// nothing.
type ByDegree<L> = ArrayVec<L, MOST_TERMS>;

#[derive(Debug, Clone)]
pub(super) struct Series {
    pub(super) time_terms: usize,
    pub(super) rate_terms: usize,
    /// The degree in time runs fastest.
    pub(super) coefficients: Vec<f64>,
}

/// The series at given times: a series in the rate alone.
#[derive(Debug, Clone)]
pub(super) struct RateSeries<L> {
    coefficients: ByDegree<L>,
    /// The derivative at 1, with which the series continues beyond.
    top_slope: L,
}

/// A gap above the floor, as the series sees it.
#[derive(Clone, Copy)]
pub(super) struct SeriesPlace<L> {
    /// The rate coordinate, which is −1 or more.
    pub(super) coordinate: L,
    /// The asymptotic approximation's depth: the part that the series scales, and the rest.
    pub(super) scaled_depth: L,
    pub(super) fixed_depth: L,
}

impl<L: Lanes> SeriesPlace<L> {
    /// The series' argument, and how far past its end the place lies.
    #[inline(always)]
    fn within_and_beyond(&self) -> (L, L) {
        let within = self.coordinate.min(self.coordinate.constant(1.0));
        (within, self.coordinate - within)
    }
}

#[cfg(test)]
impl SeriesPlace<f64> {
    /// The series' value at which `ln b` is `log_boundary`, and the derivative of `ln b` in it.
    pub(super) fn series_at(&self, log_boundary: f64) -> (f64, f64) {
        let root = ((-log_boundary - self.fixed_depth) / self.scaled_depth).max(1e-3).sqrt().sqrt();
        (4.0 * (root - 1.0), -self.scaled_depth * root.powi(3))
    }
}

impl Series {
    /// The series with this shape that leaves the asymptotic approximation as it is.
    pub(super) fn zero((time_terms, rate_terms): SeriesShape) -> Self {
        Self { time_terms, rate_terms, coefficients: vec![0.0; time_terms * rate_terms] }
    }

    /// The same series, with room for more terms.
    pub(super) fn extended(&self, shape: SeriesShape) -> Self {
        let mut extended = Self::zero(shape);
        let rows = extended.coefficients.chunks_mut(shape.0);
        for (row, old) in rows.zip(self.coefficients.chunks(self.time_terms)) {
            row[..old.len()].copy_from_slice(old);
        }
        extended
    }

    pub(super) fn shape(&self) -> SeriesShape {
        (self.time_terms, self.rate_terms)
    }

    /// The weight of each coefficient's square in the series' roughness. It is a Sobolev norm, of
    /// the order that keeps a slope bounded.
    pub(super) fn roughness(&self) -> Col<f64> {
        Col::from_fn(self.coefficients.len(), |index| {
            let (in_time, in_rate) = self.degrees(index);
            ((1 + in_time * in_time + in_rate * in_rate) as f64).powf(2.5)
        })
    }

    /// The degrees in time and in the rate of the coefficient at `index`.
    pub(super) fn degrees(&self, index: usize) -> (usize, usize) {
        (index % self.time_terms, index / self.time_terms)
    }

    pub(super) fn at_time(&self, time_coordinate: f64) -> RateSeries<f64> {
        let mut time_slice = RateSeries::empty(0.0);
        time_slice.read(self, time_coordinate);
        time_slice
    }
}

impl<L: Lanes> RateSeries<L> {
    /// Makes room to [`read`](Self::read) into. With wide lanes the series is too large to pass by
    /// value.
    #[inline(always)]
    pub(super) fn empty(any: L) -> Self {
        Self { coefficients: ByDegree::new(), top_slope: any }
    }

    /// Sums `series` over its terms in time, at these time coordinates.
    #[inline(always)]
    pub(super) fn read(&mut self, series: &Series, time_coordinate: L) {
        let zero = time_coordinate.constant(0.0);
        let (mut terms, mut basis) = (Terms::new(time_coordinate), ByDegree::new());
        for _ in 0..series.time_terms {
            basis.push(terms.next_term());
        }
        self.coefficients.clear();
        let mut top_slope = zero;
        for degree in 0..series.rate_terms {
            let row = &series.coefficients[degree * basis.len()..][..basis.len()];
            let mut coefficient = zero;
            for index in 0..row.len() {
                coefficient = basis[index].times_plus(zero.constant(row[index]), coefficient);
            }
            self.coefficients.push(coefficient);
            top_slope = coefficient.times_plus(zero.constant(slope_at_one(degree)), top_slope);
        }
        self.top_slope = top_slope;
    }

    /// The series at a coordinate from −1 to 1.
    #[inline(always)]
    pub(super) fn at(&self, coordinate: L) -> L {
        chebyshev::lanewise_series(&self.coefficients, coordinate)
    }

    /// The boundary's logarithm, `ln b`.
    #[inline(always)]
    pub(super) fn log_boundary(&self, place: &SeriesPlace<L>) -> L {
        self.log_boundary_and_slope(place).0
    }

    /// `ln b`, and its derivative in the series' value `S`.
    ///
    /// The depth is scaled by `(1 + S/4)⁴`, which is positive like `exp S` at a fraction of its cost.
    #[inline(always)]
    pub(super) fn log_boundary_and_slope(&self, place: &SeriesPlace<L>) -> (L, L) {
        const LEAST_ROOT: f64 = 0.05;
        let (within, beyond) = place.within_and_beyond();
        let correction = beyond.times_plus(self.top_slope, self.at(within));
        let root = within.constant(LEAST_ROOT).max(correction * 0.25 + 1.0);
        let slope = -place.scaled_depth * root * (root * root);
        (slope * root - place.fixed_depth, slope)
    }
}

/// The slope of a Chebyshev polynomial at the end of its range, `T_k′(1)`.
#[inline(always)]
fn slope_at_one(degree: usize) -> f64 {
    (degree * degree) as f64
}

/// The derivative of a weighted sum of the series' values in each coefficient of a [`RateSeries`].
pub(super) struct RateGradient<L> {
    sums: ByDegree<L>,
    beyond: L,
}

impl<L: Lanes> RateGradient<L> {
    #[inline(always)]
    pub(super) fn empty(any: L) -> Self {
        Self { sums: ByDegree::new(), beyond: any }
    }

    /// Starts a new sum.
    #[inline(always)]
    pub(super) fn reset(&mut self, series: &Series) {
        self.beyond = self.beyond.constant(0.0);
        self.sums.clear();
        for _ in 0..series.rate_terms {
            self.sums.push(self.beyond);
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, place: &SeriesPlace<L>, weight: L) {
        let (within, beyond) = place.within_and_beyond();
        chebyshev::add_terms(&mut self.sums, within, weight);
        self.beyond = weight.times_plus(beyond, self.beyond);
    }

    /// Adds to `gradient` the derivatives in the coefficients of the whole [`Series`].
    #[inline(always)]
    pub(super) fn distribute_over_time(&self, time_coordinate: L, gradient: &mut [f64]) {
        let time_terms = gradient.len() / self.sums.len();
        for (degree, &sum) in self.sums.iter().enumerate() {
            let mut terms =
                Terms::scaled(time_coordinate, sum + self.beyond * slope_at_one(degree));
            for slope in &mut gradient[degree * time_terms..][..time_terms] {
                *slope += terms.next_term().sum();
            }
        }
    }
}
