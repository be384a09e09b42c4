//! What exercise pays, as the grid sees it.

/// The discounted payoff, a straight line in `X`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Obstacle {
    pub(super) intercept: f64,
    pub(super) slope: f64,
}

impl Obstacle {
    /// That of a European option.
    pub(super) const NONE: Self = Self { intercept: f64::NEG_INFINITY, slope: 0.0 };

    pub(super) fn less(self, other: Self) -> Self {
        Self { intercept: self.intercept - other.intercept, slope: self.slope - other.slope }
    }

    #[inline(always)]
    pub(super) fn at(&self, node: f64) -> f64 {
        self.intercept + self.slope * node
    }
}
