//! The errors along the boundary, and how far from it they reach.
//!
//! The error solves the pricing equation where the put is held, so all of it comes in from the
//! boundary. A quote takes the errors that the residual check measured on the part of the boundary
//! that the market would reach first, and lets them die away over the distance.

use std::f64::consts::PI;

use super::residuals::Residuals;
use crate::engine::integral::axes::TimeAxis;
use crate::engine::integral::market::VasicekMarket;
use crate::engine::integral::motion::{Motion, decay};

/// The errors between the points of the check are taken to be this many times those at them.
/// At 1.5, one quote in 2,500 beside the boundary misses in rate delta with no warning.
pub(super) const BETWEEN_POINTS: f64 = 2.5;

/// The `n`th derivative of a residual `R` that has diffused over a distance `d` is taken to be
/// `R (SMOOTHING / d)ⁿ`. For a harmonic function in the plane, the factor is at most 2.
const SMOOTHING: f64 = 2.0;

/// The points of the residual check, by the number of intervals between them in each direction.
#[derive(Debug, Clone, Copy)]
pub(super) struct CheckGrid {
    pub(super) times: usize,
    pub(super) rates: usize,
}

impl CheckGrid {
    /// Row 0 is at time 0, and the others are between the nodes of the series.
    pub(super) fn time_coordinate(self, row: usize) -> f64 {
        TimeAxis::node((row as f64 - 0.5).max(0.0), self.times)
    }

    /// Column 0 is at the floor. The others are between the collocation points.
    pub(super) fn rate_coordinate(self, column: usize) -> f64 {
        -(PI * column as f64 / self.rates as f64).cos()
    }

    /// The index of the cell that holds these coordinates, or is nearest to them.
    fn cell(self, time_coordinate: f64, rate_coordinate: f64) -> usize {
        let row = TimeAxis::index(time_coordinate, self.times) + 0.5;
        let column = (-rate_coordinate).clamp(-1.0, 1.0).acos() * self.rates as f64 / PI;
        (row as usize).min(self.times - 1) * self.rates + (column as usize).min(self.rates - 1)
    }
}

/// The sizes of the errors on a part of the boundary.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct LocalErrors {
    residual: f32,
    log_boundary: f32,
    /// The errors in delta and rate delta, where the put is held.
    held: [f32; 2],
    /// The same two errors, between the fitted boundary and the true one.
    between: [f32; 2],
    /// The error in `x v_xx`.
    gamma: f32,
}

/// The errors to expect of a quote's Greeks.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct GreekErrors {
    pub(super) delta: f64,
    pub(super) gamma: f64,
    pub(super) rate_delta: f64,
}

/// The way from a point to the boundary, along the log spot or along the rate.
#[derive(Debug, Clone, Copy)]
pub(super) struct Approach {
    pub(super) distance: f64,
    /// The drift towards the boundary.
    pub(super) drift: f64,
    pub(super) volatility: f64,
    pub(super) is_along_the_rate: bool,
}

impl Approach {
    /// About how long the market takes to get there.
    pub(super) fn time(&self) -> f64 {
        let by_noise = (self.distance / self.volatility).powi(2);
        if self.drift > 0.0 { by_noise.min(self.distance / self.drift) } else { by_noise }
    }

    /// The rate `Λ` at which an error decays along this path, for an error that varies in time half
    /// as fast as is typical.
    pub(super) fn decay(&self, time_left: f64) -> f64 {
        decay(self.drift, self.volatility * self.volatility, time_left * 2.0)
    }
}

impl LocalErrors {
    /// The errors that follow from the `residuals` at a point whose gap is `spacing` from the next
    /// one's.
    pub(super) fn new(
        market: &VasicekMarket,
        motion: &Motion,
        residuals: &Residuals,
        spacing: f64,
    ) -> Self {
        let Residuals { value: residual, exercised, held, log_boundary, .. } = *residuals;
        let size = |error: f64| match error.is_nan() {
            true => f32::INFINITY,
            false => (BETWEEN_POINTS * error.abs()) as f32,
        };
        // An error varies across the boundary at `Λ`, and along it from one point to the next,
        // which is along the spot as far as the boundary is steep.
        let rate_volatility = market.rates.rate_volatility;
        let steepness = (rate_volatility * motion.slope).max(market.stock.volatility);
        let along = 3.0 * rate_volatility * steepness / (motion.variance * spacing);
        let jump = (held.spot - exercised.spot).abs();
        let gamma = held.spot.abs() * motion.outer_decay() + held.spot.abs().max(jump) * along;
        Self {
            residual: size(residual),
            log_boundary: size(log_boundary),
            held: [held.spot / motion.spot, held.rate].map(size),
            between: [exercised.spot / motion.spot, exercised.rate].map(size),
            gamma: size(gamma / motion.spot),
        }
    }

    /// The error in `ln b`.
    pub(super) fn log_boundary(&self) -> f64 {
        self.log_boundary.into()
    }

    /// The errors of a quote that may be on the wrong side of the true boundary. Either side's
    /// gamma counts as right there.
    pub(super) fn beside_boundary(&self) -> GreekErrors {
        let [delta, rate_delta] = [0, 1].map(|at| self.held[at].max(self.between[at]).into());
        GreekErrors { delta, gamma: 0.0, rate_delta }
    }

    /// The errors that remain at a held point with this `spot`, which is an `approach` away.
    pub(super) fn propagated(
        &self,
        market: &VasicekMarket,
        approach: &Approach,
        spot: f64,
        time_left: f64,
    ) -> GreekErrors {
        let left = (-approach.distance * approach.decay(time_left)).exp();
        let (residual, [delta, rate_delta]) = (f64::from(self.residual), self.held.map(f64::from));
        let per_spot = SMOOTHING / (market.stock.volatility * approach.time().sqrt() * spot);
        let per_rate = SMOOTHING / approach.distance;
        let smoothed = if approach.is_along_the_rate { residual * per_rate } else { rate_delta };
        let delta = delta.min(residual * per_spot);
        GreekErrors {
            delta: left * delta,
            gamma: left * (f64::from(self.gamma) / spot).min(delta * per_spot),
            rate_delta: left * rate_delta.min(smoothed),
        }
    }

    fn raise_to(&mut self, other: &Self) {
        let larger = |own: [f32; 2], other: [f32; 2]| [own[0].max(other[0]), own[1].max(other[1])];
        *self = Self {
            residual: self.residual.max(other.residual),
            log_boundary: self.log_boundary.max(other.log_boundary),
            held: larger(self.held, other.held),
            between: larger(self.between, other.between),
            gamma: self.gamma.max(other.gamma),
        };
    }
}

/// For each cell of a [`CheckGrid`], the largest errors at its corners and at their neighbours in
/// the rate. An error can pass through 0 at any one point.
#[derive(Debug, Clone)]
pub(crate) struct ErrorMap {
    grid: CheckGrid,
    cells: Vec<LocalErrors>,
}

impl ErrorMap {
    pub(super) fn new(grid: CheckGrid) -> Self {
        Self { grid, cells: vec![LocalErrors::default(); grid.times * grid.rates] }
    }

    /// Records the errors at one point of the grid, in every cell that it bears on.
    pub(super) fn record(&mut self, row: usize, column: usize, errors: &LocalErrors) {
        let CheckGrid { times, rates } = self.grid;
        for row in row.saturating_sub(1)..times.min(row + 1) {
            for column in column.saturating_sub(2)..rates.min(column + 2) {
                self.cells[row * rates + column].raise_to(errors);
            }
        }
    }

    pub(super) fn at(&self, time_coordinate: f64, rate_coordinate: f64) -> &LocalErrors {
        &self.cells[self.grid.cell(time_coordinate, rate_coordinate)]
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.cells)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn error_at_one_point_is_found_around_it_and_not_far_off() {
        let grid = CheckGrid { times: 6, rates: 15 };
        let mut map = ErrorMap::new(grid);
        map.record(3, 7, &LocalErrors { log_boundary: 1.0, ..LocalErrors::default() });
        let at = |row, column| {
            map.at(grid.time_coordinate(row) + 0.01, grid.rate_coordinate(column) + 0.01)
                .log_boundary()
        };
        assert_eq!([at(3, 6), at(3, 7), at(4, 8)], [1.0; 3]);
        assert_eq!([at(1, 7), at(3, 3), at(3, 11), at(5, 7)], [0.0; 4]);
    }
}
