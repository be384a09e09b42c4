//! The value and its derivatives at the point, from one grid.

use arrayvec::ArrayVec;

use super::obstacle::Obstacle;
use super::option::PointOption;
use super::rate_axis::{Fan, REACH, TAPS};
use super::step::Bdf2;
use super::workspace::Workspace;
use crate::engine::ContinuationValue;
use crate::math::lagrange;

/// Differences of values that are under this share of them are rounding.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A grid places the exercise boundary to within a cell and a half, plus this share of the spot's
/// standard deviation over the last step. Broadie, Glasserman and Kou (1997) find 0.58 for a holder
/// who decides once a step; the projection, which decides within the step, does better.
const BOUNDARY_SHIFT: f64 = 0.4;

/// The price's error along the rate is under its fourth difference there, and that of its change from
/// one rate to the next is under this many times as much.
const SLOPE_ROUGHNESS: f64 = 3.0;

/// What the boundary's lying between nodes leaves in the price and in the rate delta, as shares of
/// their changes over a cell beside it. The second falls by the third for each cell that the boundary
/// crosses from one rate to the next.
const LATTICE_IN_PRICE: f64 = 0.024;
const LATTICE_IN_SLOPE: f64 = 0.15;
const AVERAGING: f64 = 3.0;

/// What one grid says of the point.
#[derive(Debug, Clone, Copy)]
pub(super) struct GridValue {
    /// Those of the payoff, if the option is exercised.
    pub(super) value: ContinuationValue,
    pub(super) is_exercised: bool,
    /// What the point's being on the wrong side of the exercise boundary could do to `value`.
    pub(super) doubt: ContinuationValue,
    /// What having too few rates could do to it.
    pub(super) roughness: ContinuationValue,
    /// The time from the point at which the market may first meet the exercise boundary.
    pub(super) encounter: f64,
}

/// A grid that has reached the point.
pub(super) struct Readout<'a> {
    pub(super) option: &'a PointOption<'a>,
    pub(super) grid: &'a Workspace,
    /// The change of the short rate from one of its nodes to the next.
    pub(super) rate_spacing: f64,
    pub(super) fan: Fan,
    pub(super) obstacle: Obstacle,
    /// That of the last step.
    pub(super) scheme: Bdf2,
}

impl Readout<'_> {
    pub(super) fn read(&self, encounter: f64, hidden_roughness: f64) -> GridValue {
        let is_exercised = !self.grid.is_held(self.grid.centre, self.middle(), self.obstacle);
        let value = if is_exercised { self.option.exercised() } else { self.held() };
        let doubt =
            self.doubt_along_spot(is_exercised) + self.doubt_along_rate(&value, is_exercised);
        GridValue {
            value,
            is_exercised,
            doubt,
            roughness: self.roughness(hidden_roughness, &value),
            encounter,
        }
    }

    fn middle(&self) -> usize {
        self.grid.rates / 2
    }

    fn held(&self) -> ContinuationValue {
        let Self { option, grid, scheme, .. } = self;
        let (centre, spot) = (grid.centre, option.point.spot);
        let price = grid.value(centre, self.middle());

        // An exercised neighbour is the discrete solution's own boundary value, and so lies on the
        // same smooth curve as the held nodes.
        let (mut slope, mut curvature, mut noise) = (0.0, 0.0, 0.0);
        let weights = lagrange::weights(&grid.nodes[centre - 1..=centre + 1], 1.0);
        for (node, [_, first, second]) in (centre - 1..).zip(weights) {
            let change = grid.value(node, self.middle()) - price;
            (slope, curvature) = (slope + first * change, curvature + second * change);
            noise += ROUNDING * (second * price).abs();
        }
        let gamma = if curvature.abs() > noise { curvature / spot / spot } else { 0.0 };

        // The scheme's own derivative in time, with the frame's motion taken out.
        let at = centre * grid.rates + self.middle();
        let in_frame =
            scheme.last * (grid.earlier[at] - price) - scheme.earlier * (grid.next[at] - price);
        let (rate, rate_delta) = (option.point.rate, self.rate_delta(price));
        let theta = in_frame + rate * price
            - (rate - option.stock().dividend_yield) * slope
            - option.rate_drift() * rate_delta;
        ContinuationValue { price, delta: slope / spot, gamma, theta, rate_delta }
    }

    /// Along the rate an exercised neighbour is on no such curve. So only held nodes are used,
    /// further out on one side where the other has too few.
    fn rate_delta(&self, price: f64) -> f64 {
        let (grid, middle) = (self.grid, self.middle());
        let is_held = |rate: &usize| grid.is_held(grid.centre, *rate, self.obstacle);
        // Without noise there are three rates, and any more only fill a vector.
        let most = if self.option.rate_volatility > 0.0 { middle } else { 1 };
        let below = (0..middle).rev().take(most).take_while(is_held).count();
        let above = (middle + 1..grid.rates).take(most).take_while(is_held).count();
        let extent = |own: usize, other: usize| own.min(REACH + usize::from(other < REACH));
        let stencil = middle - extent(below, above)..=middle + extent(above, below);
        let offsets: ArrayVec<_, TAPS> =
            stencil.clone().map(|at| at as f64 - middle as f64).collect();
        let terms = stencil.zip(lagrange::weights(&offsets, 0.0));
        let change = terms.map(|(at, [_, first, _])| first * (grid.value(grid.centre, at) - price));
        change.sum::<f64>() / self.rate_spacing
    }

    /// The error along the rate comes from kinks that lie across it. Smoothed as they are by now,
    /// they still show in the fourth differences, where a smooth value leaves next to nothing.
    fn roughness(&self, hidden: f64, value: &ContinuationValue) -> ContinuationValue {
        let seen = if self.option.rate_volatility > 0.0 {
            self.grid.roughness() * self.fan.roughness_weight
        } else {
            0.0
        };
        // Beside the boundary, the rate delta goes as the root of the time value.
        let time_value = value.price - self.option.exercised().price;
        let share = hidden / (2.0 * time_value.abs() + hidden + f64::MIN_POSITIVE);
        ContinuationValue {
            price: seen.max(hidden),
            rate_delta: SLOPE_ROUGHNESS * seen / self.rate_spacing.abs()
                + share * value.rate_delta.abs(),
            ..ContinuationValue::default()
        }
    }

    /// Where the boundary lies between the point's rate and the next, it may be half a cell from
    /// where the grid has it. The time value grows as a square from there, so its second difference
    /// shows what that could do.
    fn doubt_along_rate(&self, value: &ContinuationValue, is_exercised: bool) -> ContinuationValue {
        let (grid, middle) = (self.grid, self.middle());
        if grid.rates_to_boundary(self.obstacle) != Some(1.0) {
            return ContinuationValue::default();
        }
        let [below, own, above] =
            [middle - 1, middle, middle + 1].map(|at| grid.value(grid.centre, at));
        let price = (below - 2.0 * own + above).abs() / 9.0;
        ContinuationValue {
            price: if is_exercised { price } else { 0.0 },
            gamma: self.option.staircase(value),
            rate_delta: 2.0 * price / (0.5 * self.rate_spacing.abs()),
            ..ContinuationValue::default()
        }
    }

    /// Beside the boundary, the value leaves the payoff as a parabola. Gamma jumps there, so either
    /// side's value of it will do.
    fn doubt_along_spot(&self, is_exercised: bool) -> ContinuationValue {
        let Self { option, grid, .. } = self;
        let Some(offset) = grid.offset_of_boundary(self.obstacle) else {
            return ContinuationValue::default();
        };
        let (volatility, spot, cell) = (option.stock().volatility, option.point.spot, self.cell());
        let step_deviation = volatility * (1.5 / self.scheme.new).sqrt();
        let overlap = (1.5 * cell + BOUNDARY_SHIFT * step_deviation - offset.abs()).max(0.0);
        let (curvature, depth) =
            (option.curvature_at_boundary(), (spot.ln() + offset).abs().min(1.0));
        // The boundary's depth in the money changes about half as fast as the carry does.
        let cross_curvature = depth / (volatility * volatility);
        let cells_crossed =
            cross_curvature * self.rate_spacing.abs() / (curvature * cell).max(f64::MIN_POSITIVE);
        let lattice =
            if is_exercised { 0.0 } else { cell * (-offset.abs() / option.deviation()).exp() };
        let in_slope = LATTICE_IN_SLOPE * lattice / (1.0 + AVERAGING * cells_crossed);
        ContinuationValue {
            price: curvature * (0.5 * overlap * overlap + LATTICE_IN_PRICE * lattice * cell),
            delta: curvature * overlap / spot,
            rate_delta: cross_curvature * (overlap + in_slope),
            ..ContinuationValue::default()
        }
    }

    /// The length of a cell at the point, as a share of the spot.
    fn cell(&self) -> f64 {
        (self.grid.nodes[self.grid.centre + 1] - 1.0).abs()
    }
}
