//! What more rates do to a value.
//!
//! The error along the rate is of no fixed order, and to carry many rates through the fine grids costs
//! several times as much in all. So pairs of coarse grids that differ only in their rates measure it, and
//! their change is added as a correction.

use super::readout::{GridValue, SolvedGrid};
use super::tuning::{CONVERGENCE_AT_A_KINK, FASTEST_CONVERGENCE, RATE_SWING};
use crate::engine::ContinuationValue;

#[derive(Debug, Clone, Default)]
pub(super) struct RateCorrection {
    /// Pairs of grids that differ only in their rates. Each pair has more than the one before.
    pub(super) pairs: Vec<[SolvedGrid; 2]>,
    /// The sum of their changes.
    pub(super) change: ContinuationValue,
    /// The size of the last pair's change, and of the change before that.
    sizes: [ContinuationValue; 2],
    /// The sum of the sizes of all pairs but the last.
    pub(super) earlier: ContinuationValue,
    /// The least share of one pair's change that the next pair's can be, but for chance.
    convergence: f64,
}

impl RateCorrection {
    /// A correction with no pair yet, for grids whose own rates made a change of this `size`. The value
    /// `has_kink` along the rate where exercise turns on it.
    pub(super) fn after(size: ContinuationValue, has_kink: bool) -> Self {
        let convergence = if has_kink { CONVERGENCE_AT_A_KINK } else { FASTEST_CONVERGENCE };
        Self { sizes: [size; 2], convergence, ..Self::default() }
    }

    /// Adds a `pair` whose rates are `spacing` apart at the point, on the coarser of its axes. Gives the
    /// size of its change.
    pub(super) fn add(&mut self, pair: [SolvedGrid; 2], spacing: f64) -> ContinuationValue {
        let [fewer, more] = pair.map(|grid| grid.point);
        let (size, swing) = (more.less(&fewer).abs(), RATE_SWING * spacing);
        // Central differences across a kink agree whatever their spacing, but their curvatures do not.
        let of_kink = swing * (more.rate_gamma - fewer.rate_gamma).abs();
        let rate_delta = size.rate_delta.max(RATE_SWING * size.price / spacing).max(of_kink);
        let size = ContinuationValue {
            price: size.price.max(swing * size.rate_delta),
            rate_delta,
            ..size
        };
        if !self.pairs.is_empty() {
            self.earlier = self.earlier + self.sizes[0];
        }
        (self.change, self.sizes) =
            (self.change + rate_change(&fewer, &more), [size, self.sizes[0]]);
        self.pairs.push(pair);
        size
    }

    /// The size of the last pair's change, unless that is so small that it must be chance.
    pub(super) fn last(&self) -> ContinuationValue {
        self.sizes[0].max(self.sizes[1] * self.convergence)
    }
}

/// What to add to a value for having `more` rates. Across the boundary the change is no correction.
pub(super) fn rate_change(fewer: &GridValue, more: &GridValue) -> ContinuationValue {
    let is_smooth = !fewer.is_exercised && !more.is_exercised;
    if is_smooth { more.value - fewer.value } else { ContinuationValue::default() }
}
