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
            // The secant. A parabola's slope weighs the node itself too, so that where cells are
            // long and the rate is high, a zigzag from node to node would grow like `exp(r τ)`.
            growth = [-1.0, 0.0, 1.0].map(|weight| weight * signed_spot / (above - below));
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Parameters;

    /// A put's operator at `rate`, applied to `value` at the middle of three long cells' nodes.
    fn applied(rate: f64, value: impl Fn(usize, f64) -> f64) -> f64 {
        let set = Parameters::builder().strike(1.0).maturity(1.0).volatility(0.2).correlation(0.0);
        let set = set.mean_reversion(0.1).long_run_rate(0.05).rate_volatility(0.01);
        let parameters = &set.dividend_yield(0.03).build().unwrap();
        let claim = Claim { parameters, is_american: false, band: &(0.0..=0.25) };
        let spots = [0.0, 1.0, 2.0, 4.0, 8.0, 16.0];
        let row = spot_rows(&claim, &spots, 0.0)[3];
        (0..3).map(|node| row.weight(node, rate) * value(node, spots[2 + node])).sum()
    }

    #[test]
    fn cash_is_discounted_at_the_rate_and_a_share_at_its_yield() {
        assert!((applied(0.07, |_, _| 1.0) + 0.07).abs() < 1e-15);
        assert!((applied(0.07, |_, spot| spot) + 0.03 * 4.0).abs() < 1e-15);
    }

    #[test]
    fn zigzag_dies_out_faster_than_cash_however_high_the_rate() {
        for rate in [0.0, 0.25, 6.0] {
            assert!(applied(rate, |node, _| if node == 1 { 1.0 } else { -1.0 }) < -rate);
        }
    }
}
