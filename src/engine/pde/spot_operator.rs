//! The stock's generator. Differences are taken in the spot, not its log, so the payoff is exact.

use super::claim::Claim;
use super::stencil::{Stencil, dot};
use crate::math::lanes::Singles;

/// The least carry that the constraint divides by: a millionth of a basis point.
const LEAST_CARRY: f32 = 1e-10;

/// The spot's part of the equation at one signed spot. A pair of weights multiplies how far the
/// nodes below and above exceed this one.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct SpotRow {
    /// `x ∂/∂x`, which the short rate multiplies.
    growth: [f32; 2],
    /// `σ²x²/2 ∂²/∂x² − q x ∂/∂x`.
    fixed: [f32; 2],
    /// The equation applied to the payoff is `source[0] + source[1] × r`.
    pub(super) source: [f32; 2],
    /// The time value one cell from the boundary, for each unit of carry. It is 0 out of the money.
    pub(super) cell_gap: f32,
}

/// Makes a row for each signed spot. Each diffuses at least enough to stay monotone under a drift
/// of `damped_drift` a year.
pub(super) fn spot_rows(claim: &Claim, signed_spots: &[f64], damped_drift: f64) -> Vec<SpotRow> {
    let stock = claim.parameters.stock();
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
            // The slope is the secant's. A parabola's slope weighs the node itself too, so that
            // where cells are long and the rate is high, a zigzag from node to node would grow like
            // `exp(r τ)`.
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
        let [growth, fixed] = [growth, fixed].map(|[below, _, above]| [below as f32, above as f32]);
        SpotRow { growth, fixed, source: source.map(|it| it as f32), cell_gap: cell_gap as f32 }
    };
    (0..signed_spots.len()).map(row).collect()
}

impl SpotRow {
    /// The weight of the node below.
    #[inline(always)]
    pub(super) fn lower<S: Singles>(&self, rate: S) -> S {
        rate.times_plus(rate.splat(self.growth[0]), rate.splat(self.fixed[0]))
    }

    /// The weight of the node above.
    #[inline(always)]
    pub(super) fn upper<S: Singles>(&self, rate: S) -> S {
        rate.times_plus(rate.splat(self.growth[1]), rate.splat(self.fixed[1]))
    }

    /// `x ∂/∂x` of the values at this node and its neighbours.
    #[inline(always)]
    pub(super) fn growth<S: Singles>(&self, [below, here, above]: [S; 3]) -> S {
        let downwards = (below - here) * here.splat(self.growth[0]);
        (above - here).times_plus(here.splat(self.growth[1]), downwards)
    }

    /// The spot's terms and the discounting, applied to the payoff plus these time values.
    #[inline(always)]
    pub(super) fn apply<S: Singles>(&self, [below, here, above]: [S; 3], rate: S) -> S {
        let own = rate.times_plus(rate.splat(self.source[1]) - here, rate.splat(self.source[0]));
        (below - here)
            .times_plus(self.lower(rate), (above - here).times_plus(self.upper(rate), own))
    }

    /// The carry, which is what waiting costs a year, kept above 0.
    #[inline(always)]
    pub(super) fn carry<S: Singles>(&self, rate: S) -> S {
        let carry = rate.times_plus(rate.splat(-self.source[1]), rate.splat(-self.source[0]));
        carry.max(rate.splat(LEAST_CARRY))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::pde::fixtures::{claim, put};
    use crate::math::instruction_set::scalar;
    use crate::math::lanes::{Isa, SINGLES};

    /// A put's operator at `rate`, applied to `value` at the middle of three long cells' nodes.
    fn applied(rate: f32, value: impl Fn(usize, f32) -> f32) -> f32 {
        let parameters = put().dividend_yield(0.03).build().unwrap();
        let claim = claim(&parameters, false);
        let spots = [0.0, 1.0, 2.0, 4.0, 8.0, 16.0];
        let values = std::array::from_fn(|node| value(node, spots[2 + node] as f32));
        let splat = |value| scalar().singles(&[value; SINGLES]);
        spot_rows(&claim, &spots, 0.0)[3].apply(values.map(splat), splat(rate)).to_array()[0]
    }

    #[test]
    fn cash_is_discounted_at_the_rate_and_a_share_at_its_yield() {
        assert_eq!(applied(0.07, |_, _| 1.0), -0.07);
        assert!((applied(0.07, |_, spot| spot) + 0.03 * 4.0).abs() < f32::EPSILON);
    }

    #[test]
    fn zigzag_dies_out_faster_than_cash_however_high_the_rate() {
        for rate in [0.0, 0.25, 6.0] {
            assert!(applied(rate, |node, _| if node == 1 { 1.0 } else { -1.0 }) < -rate);
        }
    }
}
