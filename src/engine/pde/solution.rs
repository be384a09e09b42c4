//! One claim's value at any time: from a nested grid, or from the formula of the last moments.

use super::claim::Claim;
use super::interpolant::{Interpolant, TimeStencil};
use super::last_moments::LastMoments;
use super::nested_grid::NestedGrid;
use super::table::{Span, ValueTable};
use crate::engine::ContinuationValue;
use crate::math::roots;
use crate::model::Point;

/// Across a shorter step in the rate, as beside CIR's 0, single precision leaves no slope to read.
const LEAST_RATE_STEP: f64 = 3e-5;

/// A claim and its nested grids, earliest first.
#[derive(Debug, Clone, Copy)]
pub(super) struct ClaimSolution<'a> {
    pub(super) claim: Claim<'a>,
    pub(super) grids: &'a [NestedGrid],
    /// Whether to read the grids' rougher tables.
    pub(super) is_rough: bool,
}

/// A solution's value at one point, with its error estimate.
#[derive(Debug, Clone, Copy)]
pub(super) struct PointValue {
    /// The spot at which exercise becomes optimal.
    pub(super) boundary: Option<f64>,
    /// The value of holding the claim, or `None` where exercise is optimal.
    pub(super) continuation: Option<ContinuationValue>,
    pub(super) error: f64,
}

impl<'a> ClaimSolution<'a> {
    pub(super) fn grid(&self, time: f64) -> Option<&'a NestedGrid> {
        self.grids.iter().find(|grid| time < grid.discretisation.until)
    }

    pub(super) fn table(&self, grid: &'a NestedGrid) -> &'a ValueTable {
        grid.rougher.as_ref().filter(|_| self.is_rough).unwrap_or(&grid.table)
    }

    pub(super) fn span(&self, time: f64) -> Option<&'a Span> {
        Some(self.table(self.grid(time)?).span(time))
    }

    /// Whether `spot` is at or beyond `boundary`. A boundary of 0 is never reached.
    pub(super) fn is_exercised(&self, boundary: Option<f64>, spot: f64) -> bool {
        boundary
            .is_some_and(|boundary| boundary > 0.0 && self.claim.sign() * (boundary - spot) >= 0.0)
    }

    /// The boundary, after any dividend at that very time.
    pub(super) fn boundary(&self, time: f64, rate: f64) -> Option<f64> {
        let Some(grid) = self.grid(time) else {
            return LastMoments::new(self.claim, time, rate).boundary();
        };
        let time_stencil = TimeStencil::new(self.table(grid), time);
        self.boundary_on(&time_stencil.at(rate - self.claim.law().shift(time)), rate)
    }

    /// The boundary on `interpolant`. Interpolation must not carry it to where waiting costs nothing.
    fn boundary_on(&self, interpolant: &Interpolant, rate: f64) -> Option<f64> {
        let signed_spot = interpolant.boundary()?.min(self.claim.break_even(rate));
        (signed_spot * self.claim.sign() > 0.0 && signed_spot.is_finite())
            .then_some(signed_spot.abs())
    }

    /// The value, after any dividend at that very time.
    pub(super) fn read(&self, Point { time, rate, spot }: Point) -> PointValue {
        let Self { claim, .. } = self;
        let Some(grid) = self.grid(time) else {
            let formula = LastMoments::new(*claim, time, rate);
            let boundary = formula.boundary();
            let continuation =
                (!self.is_exercised(boundary, spot)).then(|| formula.continuation(boundary, spot));
            let error = LastMoments::error(claim, claim.maturity() - time);
            return PointValue { boundary, continuation, error };
        };
        let interpolant =
            TimeStencil::new(self.table(grid), time).at(rate - claim.law().shift(time));
        let boundary = self.boundary_on(&interpolant, rate);
        let signed_spots = &self.table(grid).signed_spots;
        let signed_spot = claim.sign() * spot;
        let on_grid = signed_spot.clamp(signed_spots[0], signed_spots[signed_spots.len() - 1]);
        let continuation = (!self.is_exercised(boundary, spot)).then(|| {
            let mut continuation = interpolant.continuation(on_grid);
            continuation.delta *= claim.sign();
            if interpolant.cell_length() < 3.0 * LEAST_RATE_STEP && (0.0..1e-3).contains(&rate) {
                let above =
                    interpolant.time_stencil.at(rate - claim.law().shift(time) + LEAST_RATE_STEP);
                let rise = above.time_value(on_grid) - interpolant.time_value(on_grid);
                continuation.rate_delta = rise / LEAST_RATE_STEP;
            }
            continuation.theta -= continuation.rate_delta * claim.law().shift_slope(time);
            if on_grid != signed_spot {
                continuation = self.asymptote(time, continuation, spot - on_grid.abs());
            }
            continuation
        });
        let delta = continuation.unwrap_or(claim.exercised(spot)).delta;
        let estimate = &grid.discretisation.estimate;
        let error = if self.is_rough { 0.0 } else { estimate.at(&interpolant, signed_spot, delta) };
        PointValue { boundary, continuation, error }
    }

    /// The value `distance` above the grid's highest spot, where it is `last`.
    fn asymptote(&self, time: f64, last: ContinuationValue, distance: f64) -> ContinuationValue {
        if self.claim.is_put() {
            return ContinuationValue::default();
        }
        let delta = 1.0 + self.claim.far_slope(time);
        let leak =
            if self.claim.is_american { 0.0 } else { self.claim.parameters.market.dividend_yield };
        let (price, theta) = (last.price + delta * distance, last.theta + leak * delta * distance);
        ContinuationValue { price, delta, gamma: 0.0, theta, ..last }
    }

    /// The lowest rate in the band at which a put is exercised at `spot`.
    pub(super) fn critical_rate(&self, time: f64, spot: f64) -> Option<f64> {
        let (low, high) = self.claim.band.clone().into_inner();
        let Some(grid) = self.grid(time) else {
            return first_exercise(|rate| self.boundary(time, rate), spot, low, high);
        };
        let (time_stencil, shift) =
            (TimeStencil::new(self.table(grid), time), self.claim.law().shift(time));
        let boundary = |state| self.boundary_on(&time_stencil.at(state), state + shift);
        let state = critical_state(&time_stencil, boundary, spot, low - shift, high - shift)?;
        Some((state + shift).clamp(low, high))
    }
}

/// The state at which `boundary` reaches `spot`. The search is first narrowed to a few cells by the
/// nodes alone, which is far cheaper than interpolating.
fn critical_state(
    time_stencil: &TimeStencil,
    boundary: impl Fn(f64) -> Option<f64> + Copy,
    spot: f64,
    low: f64,
    high: f64,
) -> Option<f64> {
    let states = &time_stencil.table.states;
    let (mut held, mut exercised) = (0, states.len() - 1);
    while exercised - held > 1 {
        let middle = held.midpoint(exercised);
        let is_reached = states[middle] > high || time_stencil.rough_boundary(middle) >= spot;
        *if is_reached { &mut exercised } else { &mut held } = middle;
    }
    let [near_low, near_high] = [held, exercised].map(|node| states[node].clamp(low, high));
    match first_exercise(boundary, spot, near_low, near_high) {
        Some(state) if state == near_low => first_exercise(boundary, spot, low, near_low),
        None if near_high < high => first_exercise(boundary, spot, near_high, high),
        found => found,
    }
}

/// The lowest argument from `low` to `high` at which a put's rising `boundary` reaches `spot`.
pub(super) fn first_exercise(
    boundary: impl Fn(f64) -> Option<f64>,
    spot: f64,
    low: f64,
    high: f64,
) -> Option<f64> {
    const TOLERANCE: f64 = 1e-9;
    let excess = |at| boundary(at).filter(|&boundary| boundary > 0.0).map_or(-1.0, |b| b - spot);
    let above = Some((high, excess(high))).filter(|above| above.1 >= 0.0)?;
    let below = (low, excess(low));
    if below.1 >= 0.0 {
        return Some(low);
    }
    // The root is rounded up, so that the put is exercised at the rate reported.
    Some((roots::bracketed(excess, below, above, TOLERANCE) + TOLERANCE).min(high))
}
