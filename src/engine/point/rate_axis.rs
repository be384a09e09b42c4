//! The nodes along the short rate, and the derivatives on them.
//!
//! The rate's deviation from its expected path is `z = s(t) ξ`, on evenly spaced `ξ`. The *width*
//! `s` grows with a share `α` of the rate's variance, so the nodes fan out from the point. In `ξ`, the
//! rate's own operator is `β²/(2s²) (u_ξξ − α ξ u_ξ)`.

use std::sync::LazyLock;

use super::option::PointOption;
use crate::math::lagrange;
use crate::math::lanes::MAX_WIDTH;
use crate::model::gaussian::Decay;

/// A derivative at a node is taken from this many nodes on either side.
pub(super) const REACH: usize = 2;
pub(super) const TAPS: usize = 2 * REACH + 1;

/// The width where the rate has no noise. Its nodes then serve only to give the rate delta, and
/// are far enough apart to leave that ten digits.
const LEAST_WIDTH: f64 = 1e-5;

/// The width as a share of the rate's standard deviation at expiry: at the point, and at most at expiry.
const WIDE_SPREAD: f64 = 0.8;
const NARROW_SPREAD: f64 = 0.5;
const FINAL_SPREAD: f64 = 1.118;
/// The same kink makes larger differences between nodes that are further apart.
const WIDE_ROUGHNESS: f64 = 0.45;

/// Each doubling of the nodes, from eight, mostly narrows their spacing and partly extends their
/// span: from 3.6 widths either way to 5.
pub(super) static RATE_AXES: LazyLock<[RateGrid; 4]> =
    LazyLock::new(|| [(1, 0.9), (2, 0.5), (4, 0.28), (8, 0.156)].map(RateGrid::new));

/// Evenly spaced `ξ`, of which the one at index `count / 2` is 0.
#[derive(Debug)]
pub(super) struct RateGrid {
    pub(super) spacing: f64,
    pub(super) nodes: Vec<f64>,
    /// For each tap, the weight at each node of `u_ξ`.
    pub(super) slope: [Vec<f64>; TAPS],
    /// Likewise of `u_ξξ`.
    pub(super) curvature: [Vec<f64>; TAPS],
}

impl RateGrid {
    fn new((vectors, spacing): (usize, f64)) -> Self {
        let count = vectors * MAX_WIDTH;
        let nodes: Vec<_> =
            (0..count).map(|at| (at as f64 - (count / 2) as f64) * spacing).collect();
        let mut slope = [(); TAPS].map(|()| vec![0.0; count]);
        let mut curvature = slope.clone();
        for (at, &node) in nodes.iter().enumerate() {
            // The drift points inwards, so the stencils that the ends cut short are upwind.
            let stencil = at.saturating_sub(REACH)..(at + REACH + 1).min(count);
            let weights = lagrange::weights(&nodes[stencil.clone()], node);
            for (other, [_, first, second]) in stencil.zip(weights) {
                slope[other + REACH - at][at] = first;
                curvature[other + REACH - at][at] = second;
            }
        }
        Self { spacing, nodes, slope, curvature }
    }

    /// The `count` nodes in the middle. Without noise, a solve uses only those.
    pub(super) fn middle(&self, count: usize) -> &[f64] {
        &self.nodes[self.nodes.len() / 2 - count / 2..][..count]
    }

    /// How many times as stiff its generator is as that of the coarsest grid.
    pub(super) fn relative_stiffness(&self) -> f64 {
        (RATE_AXES[0].spacing / self.spacing).powi(2)
    }
}

/// How the rate's nodes fan out: `s(t)²` is what mean reversion has left of `initial²`, plus a `share`
/// of the rate's variance.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fan {
    pub(super) initial: f64,
    pub(super) share: f64,
    /// What a fourth difference at the point counts for.
    pub(super) roughness_weight: f64,
}

impl Fan {
    /// Nodes that move cost the rate delta accuracy in time. So they start close together only where
    /// the value is rough along the rate, which `focus` or more rates than eight shows.
    pub(super) fn new(option: &PointOption, focus: f64, rates: usize) -> Self {
        let (spread, roughness_weight) = match focus == 1.0 && rates == 0 {
            true => (WIDE_SPREAD, WIDE_ROUGHNESS),
            false => (NARROW_SPREAD * focus, 1.0),
        };
        let kept = spread * (1.0 - option.mean_reversion * option.decay.duration);
        let initial = (spread * option.rate_deviation()).max(LEAST_WIDTH);
        Self {
            initial,
            share: (FINAL_SPREAD * FINAL_SPREAD - kept * kept).min(1.0),
            roughness_weight,
        }
    }

    /// `s(t)` at the end of `decay`'s horizon.
    pub(super) fn width(&self, option: &PointOption, decay: &Decay) -> f64 {
        let PointOption { mean_reversion, rate_volatility, .. } = *option;
        let kept = self.initial * (1.0 - mean_reversion * decay.duration);
        let gained = self.share * rate_volatility.powi(2) * decay.rate_variance(mean_reversion);
        // Without noise, a fast reversion leaves nothing of it.
        (kept * kept + gained).sqrt().max(f64::MIN_POSITIVE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stencils_differentiate_a_parabola_at_every_node_of_every_axis() {
        for axis in RATE_AXES.iter() {
            for (at, &node) in axis.nodes.iter().enumerate() {
                let square =
                    |tap: usize| (node + (tap as f64 - REACH as f64) * axis.spacing).powi(2);
                let apply = |weights: &[Vec<f64>; TAPS]| {
                    (0..TAPS).map(|tap| weights[tap][at] * square(tap)).sum::<f64>()
                };
                assert!((apply(&axis.slope) - 2.0 * node).abs() < 1e-10, "{node}");
                assert!((apply(&axis.curvature) - 2.0).abs() < 1e-10, "{node}");
            }
        }
    }
}
