//! The tensor Chebyshev series in time and the rate that corrects the asymptotic approximation.

use arrayvec::ArrayVec;

use crate::math::chebyshev::{self, Terms};
use crate::math::lanes::Lanes;

/// The most terms that the series may have in either direction.
pub(super) const MOST_TERMS: usize = 48;

/// One value for each term in one direction. On the stack, so that a quote allocates nothing.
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
    /// The derivative at 1, with which it continues beyond.
    top_slope: L,
}

/// A gap above the floor, as the series sees it.
#[derive(Clone, Copy)]
pub(super) struct SeriesPlace<L> {
    /// −1 or more.
    pub(super) coordinate: L,
    /// The asymptotic approximation's `−ln b`.
    pub(super) depth: L,
}

impl<L: Lanes> SeriesPlace<L> {
    /// The series' argument, and how far past its end the place lies.
    #[inline(always)]
    fn within_and_beyond(&self) -> (L, L) {
        let within = self.coordinate.min(self.coordinate.constant(1.0));
        (within, self.coordinate - within)
    }
}

impl Series {
    /// The series with this shape that leaves the asymptotic approximation as it is.
    pub(super) fn zero(time_terms: usize, rate_terms: usize) -> Self {
        Self { time_terms, rate_terms, coefficients: vec![0.0; time_terms * rate_terms] }
    }

    /// The same function, with room for more terms.
    pub(super) fn extended(&self, time_terms: usize, rate_terms: usize) -> Self {
        let mut extended = Self::zero(time_terms, rate_terms);
        let rows = extended.coefficients.chunks_mut(time_terms);
        for (row, old) in rows.zip(self.coefficients.chunks(self.time_terms)) {
            row[..old.len()].copy_from_slice(old);
        }
        extended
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
    /// Room to [`read`](Self::read) into. With wide lanes it is too large to pass by value.
    #[inline(always)]
    pub(super) fn empty(any: L) -> Self {
        Self { coefficients: ByDegree::new(), top_slope: any }
    }

    /// Becomes `series` at these times.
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

    /// `ln b`.
    #[inline(always)]
    pub(super) fn log_boundary(&self, place: &SeriesPlace<L>) -> L {
        let (within, beyond) = place.within_and_beyond();
        let correction = beyond.times_plus(self.top_slope, self.at(within));
        -place.depth * correction.min(within.constant(30.0)).exp()
    }
}

/// `T_k′(1)`.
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
        let mut terms = Terms::scaled(within, weight);
        for sum in &mut self.sums {
            *sum = *sum + terms.next_term();
        }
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
