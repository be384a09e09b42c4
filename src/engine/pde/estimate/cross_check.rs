//! Checks whether one quote keeps the promise, by reading the rougher table at the same point.
//!
//! The mesh is refined for prices. Beside the boundary the Greeks can still miss, and so can the
//! boundary where it is steep. Two tables can agree by chance at one point, so they are compared a
//! cell to either side too.
//!
//! The [`Divisors`] and shares here trade warnings against silent misses. `benches/sweep.py` counts both.

use super::is_beside_the_floor;
use crate::engine::pde::dividend;
use crate::engine::pde::interpolant::{Interpolant, TimeStencil};
use crate::engine::pde::solution::{ClaimSolution, PointValue};
use crate::engine::pde::stencil::cell_of;
use crate::engine::promise::{CLEAR_OF_THE_FLOOR, GRID};
use crate::engine::{ContinuationValue, Excesses, Promised};
use crate::model::{Accuracy, Point};

/// Richardson's divisors, which turn the difference between the tables into the finer one's error.
/// At order `p` the divisor is `2ᵖ − 1`.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Divisors {
    price: f64,
    greeks: f64,
}

impl Divisors {
    /// Clear of the boundary, a price's error is of second order, and a derivative's a little less.
    const CLEAR: Self = Self { price: 3.0, greeks: 2.0 };
    /// A derivative is of first order where the boundary is in its stencil.
    const NEAR: Self = Self { price: 3.0, greeks: 1.0 };
    /// In a cell that the boundary crosses, both tables guess alike at what their nodes do not show.
    const CROSSED: Self = Self { price: 0.6, greeks: 0.3 };
    /// The floor's kink along the rate leaves an error of first order, in all that is deep in the money.
    const BESIDE_THE_FLOOR: Self = Self { price: 1.5, greeks: 0.5 };
}

/// Where the rate can reach 0, the value has a term in `r^1.5` there, and the price is of that order.
const DIVISOR_WITHOUT_FELLER: f64 = 1.8;

/// How far the rougher table's stencil reaches along the spot, in the finer one's cells.
const STENCIL_REACH: f64 = 6.0;

/// Where the tables agree to this share of every tolerance, the cells beside are not read.
const CLOSE: f64 = 0.03;

/// No table places the boundary closer than this share of its move across a cell of the rate. A
/// boundary that is not fitted to the nodes is off by up to this share of its distance from break-even.
const SHARE_OF_MOVE: f64 = 0.04;
const SHARE_OF_DEPTH: f64 = 0.15;

/// Reads `solution` at `point`, with the error and the excesses that the check finds there.
pub(crate) fn read(solution: ClaimSolution, point: Point) -> (PointValue, Excesses) {
    let value = dividend::read(solution, point);
    let Some(check) = CrossCheck::new(solution, point.time, point.rate) else {
        return (value, Excesses::NONE);
    };
    let (error, excesses) = check.quote(point.spot, &value);
    (PointValue { error, ..value }, excesses)
}

/// A solution and its rougher counterpart, at one time and rate.
pub(crate) struct CrossCheck<'a> {
    solution: ClaimSolution<'a>,
    rough: ClaimSolution<'a>,
    interpolant: Interpolant<'a>,
    time: f64,
    rate: f64,
}

impl<'a> CrossCheck<'a> {
    /// Returns `None` in the last moments, which have no table.
    pub(crate) fn new(solution: ClaimSolution<'a>, time: f64, rate: f64) -> Option<Self> {
        let state = rate - solution.claim.law().shift(time);
        let interpolant = TimeStencil::new(&solution.grid(time)?.table, time).at(state);
        let rough = ClaimSolution { is_rough: true, ..solution };
        Some(Self { solution, rough, interpolant, time, rate })
    }

    /// The price's error estimate at `spot`, where the solution has this `value`, and the quote's
    /// excesses.
    fn quote(&self, spot: f64, value: &PointValue) -> (f64, Excesses) {
        let (claim, time) = (self.solution.claim, self.time);
        let own = self.held_or_exercised(value, spot);
        let greeks = GRID.greeks(&own, claim.maturity() - time);
        let bounds = ContinuationValue { price: claim.tolerance(), ..greeks };
        let shares = |point: Point, value: &PointValue| {
            let rough = dividend::read(self.rough, point);
            let gap = self.held_or_exercised(value, point.spot)
                - self.held_or_exercised(&rough, point.spot);
            // Gamma jumps at the boundary, and either side's value counts as right beside it.
            let is_same_side = value.continuation.is_some() == rough.continuation.is_some();
            let gamma = if is_same_side { gap.gamma } else { 0.0 };
            [
                gap.price / bounds.price,
                gap.delta / bounds.delta,
                gamma / bounds.gamma,
                gap.rate_delta / bounds.rate_delta,
            ]
            .map(f64::abs)
        };

        let (spots, signed_spot) =
            (&self.interpolant.time_stencil.table.signed_spots, claim.sign() * spot);
        let node = cell_of(spots, signed_spot);
        let cell = spots[node + 1] - spots[node];
        let divisors = self.divisors(signed_spot, cell, own.delta);
        let is_crossed = divisors == Divisors::CROSSED;
        let mut worst = shares(Point { time, rate: self.rate, spot }, value);
        if is_crossed || worst.iter().any(|&share| share > CLOSE) {
            for side in [-1.0, 1.0] {
                let spot = (spot + 0.5 * side * claim.sign() * cell).max(0.0);
                let beside = Point { time, rate: self.rate_beside(side), spot };
                let there = shares(beside, &dividend::read(self.solution, beside));
                worst = std::array::from_fn(|k| worst[k].max(there[k]));
            }
        }

        let [price, delta, gamma, rate_delta] = worst;
        let rounding = 4.0 * f64::EPSILON * own.price;
        let divisor = match claim.law().violates_feller() {
            true => divisors.price.min(DIVISOR_WITHOUT_FELLER),
            false => divisors.price,
        };
        let error = value.error.max(price * bounds.price / divisor).max(rounding);
        let boundary = self.boundary_excess(value.boundary);
        // Where the boundary is misplaced within the cell, gamma and rate delta jump with it.
        let is_misplaced =
            is_crossed && (boundary != Excesses::NONE || delta.max(gamma).max(rate_delta) > 1.0);
        let measured = Excesses::of(Promised::Delta, delta / divisors.greeks)
            | Excesses::of(Promised::Gamma, gamma / divisors.greeks)
            | Excesses::of(Promised::RateDelta, rate_delta / divisors.greeks);
        let greeks = measured
            | Excesses::unmeasured([Promised::Gamma, Promised::RateDelta]).when(is_misplaced);
        let excesses = Excesses::of(Promised::Price, error / bounds.price)
            | greeks.when(self.promises_greeks());
        (error, excesses | boundary)
    }

    /// The excess of the boundary, which is `own` here.
    pub(crate) fn boundary_excess(&self, own: Option<f64>) -> Excesses {
        let (claim, tolerance) = (self.solution.claim, GRID.boundary());
        let break_even = claim.break_even(self.rate);
        let can_exercise = claim.is_american && break_even > f64::MIN;
        let is_promised = self.promises_greeks() && self.interpolant.height() > CLEAR_OF_THE_FLOOR;
        if !(can_exercise && is_promised) {
            return Excesses::NONE;
        }
        let at = |solution, rate| dividend::boundary(solution, self.time, rate).unwrap_or(0.0);
        let own = own.unwrap_or(0.0);
        let [below, above] = [-1.0, 1.0]
            .map(|side| self.rate_beside(side))
            .map(|rate| (rate, at(self.solution, rate)));
        let corners = self.interpolant.corners();
        let is_fitted = corners.iter().all(|it| it.slope != 0.0 || it.signed_spot < f64::MIN);
        let unfitted =
            if is_fitted { 0.0 } else { SHARE_OF_DEPTH * (own - break_even.abs()).abs() };
        let least = unfitted.max(SHARE_OF_MOVE * 0.5 * (above.1 - below.1).abs());
        let difference = |(rate, own): (f64, f64)| (own - at(self.rough, rate)).abs();
        let error =
            [(self.rate, own), below, above].into_iter().map(difference).fold(least, f64::max);
        Excesses::of(Promised::Boundary, error / tolerance)
    }

    /// The divisors at `signed_spot`, in a cell of this length, where the solution has this `delta`.
    fn divisors(&self, signed_spot: f64, cell: f64, delta: f64) -> Divisors {
        let offsets = self.interpolant.corners().map(|corner| corner.signed_spot - signed_spot);
        if offsets.iter().any(|&it| it > -cell) && offsets.iter().any(|&it| it < cell) {
            Divisors::CROSSED
        } else if is_beside_the_floor(self.interpolant.height(), delta) {
            Divisors::BESIDE_THE_FLOOR
        } else if self.interpolant.highest_boundary > signed_spot - STENCIL_REACH * cell {
            Divisors::NEAR
        } else {
            Divisors::CLEAR
        }
    }

    fn promises_greeks(&self) -> bool {
        self.solution.claim.parameters.method.accuracy != Accuracy::Fast
    }

    fn rate_beside(&self, side: f64) -> f64 {
        let band = self.solution.claim.band;
        (self.rate + side * self.interpolant.cell_length()).clamp(*band.start(), *band.end())
    }

    fn held_or_exercised(&self, value: &PointValue, spot: f64) -> ContinuationValue {
        value.continuation.unwrap_or(self.solution.claim.exercised(spot))
    }
}
