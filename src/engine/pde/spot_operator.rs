//! The stock's generator. Differences are taken in the spot, not its log, so the payoff is exact.

use super::claim::Claim;
use super::stencil::{Stencil, dot};
use crate::math::lanes::Lanes;

/// The spot's part of the equation at one signed spot, as weights of that node and its neighbours.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct SpotRow {
    /// `x ∂/∂x`, which the short rate multiplies.
    pub(super) growth: [f64; 3],
    /// `σ²x²/2 ∂²/∂x² − q x ∂/∂x`.
    pub(super) fixed: [f64; 3],
    /// The equation applied to the payoff is `source[0] + source[1] × r`.
    pub(super) source: [f64; 2],
    /// The time value one cell from the boundary, for each unit of carry. 0 out of the money.
    pub(super) cell_gap: f64,
}

/// Each row diffuses at least enough to stay monotone under a drift of `damped_drift` a year.
pub(super) fn spot_rows(claim: &Claim, signed_spots: &[f64], damped_drift: f64) -> Vec<SpotRow> {
    let stock = &claim.parameters.stock;
    let row = |index: usize| {
        let signed_spot = signed_spots[index];
        let neighbours = [index.saturating_sub(1), index, (index + 1).min(signed_spots.len() - 1)];
        let [below, _, above] = neighbours.map(|node| signed_spots[node]);
        let payoff = claim.payoff(signed_spot);
        let (mut growth, mut diffusion, mut cell_gap) = ([0.0; 3], [0.0; 3], 0.0);
        if below == signed_spot || above == signed_spot {
            // At 0 the spot stays put, and at the far end the slope is known.
        } else if below == 0.0 || above == 0.0 {
            // The value is linear from here to a spot of 0.
            growth = if below == 0.0 { [-1.0, 1.0, 0.0] } else { [0.0, 1.0, -1.0] };
        } else {
            let stencil = Stencil::<3>::new(signed_spots, index - 1, signed_spot);
            let variance = (stock.volatility * signed_spot).powi(2);
            let cell = (above - signed_spot).max(signed_spot - below);
            let variance = variance.max(damped_drift * signed_spot.abs() * cell);
            growth = stencil.slope.map(|weight| signed_spot * weight);
            diffusion = stencil.curvature.map(|weight| 0.5 * variance * weight);
            if payoff > 0.0 {
                cell_gap = (signed_spot - below).powi(2) / variance;
            }
        }
        let fixed = std::array::from_fn(|k| diffusion[k] - stock.dividend_yield * growth[k]);
        let source = if signed_spot == claim.sign() {
            let payoffs = [claim.payoff(below), 0.0, 0.0];
            [dot(&fixed, &payoffs), dot(&growth, &payoffs)]
        } else if payoff > 0.0 {
            [stock.dividend_yield * signed_spot, -claim.sign()]
        } else {
            [0.0; 2]
        };
        SpotRow { growth, fixed, source, cell_gap }
    };
    (0..signed_spots.len()).map(row).collect()
}

impl SpotRow {
    /// The weight of the node below (0), this one (1) or the one above (2), discounting included.
    #[inline(always)]
    pub(super) fn weight<L: Lanes>(&self, node: usize, rate: L) -> L {
        let growth = self.growth[node] - if node == 1 { 1.0 } else { 0.0 };
        rate.times_plus(rate.constant(growth), rate.constant(self.fixed[node]))
    }

    /// The equation applied to the payoff.
    #[inline(always)]
    pub(super) fn source<L: Lanes>(&self, rate: L) -> L {
        rate.times_plus(rate.constant(self.source[1]), rate.constant(self.source[0]))
    }
}
