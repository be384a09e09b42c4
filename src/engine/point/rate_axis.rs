//! The nodes along the short rate, and the derivatives on them.
//!
//! The rate's deviation from its expected path is `z = s(t) ξ`, on evenly spaced `ξ`. The *width*
//! `s` grows as the rate's standard deviation does, so the nodes fan out from the point. In `ξ`,
//! the rate's own operator is `β²/(2s²) (u_ξξ − ξ u_ξ)`.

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

/// The width at the point, as a share of the rate's standard deviation at expiry.
const INITIAL_SPREAD: f64 = 0.5;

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
    /// Likewise of `(u_ξξ − ξ u_ξ)/2`.
    pub(super) generator: [Vec<f64>; TAPS],
}

impl RateGrid {
    fn new((vectors, spacing): (usize, f64)) -> Self {
        let count = vectors * MAX_WIDTH;
        let nodes: Vec<_> =
            (0..count).map(|at| (at as f64 - (count / 2) as f64) * spacing).collect();
        let mut slope = [(); TAPS].map(|()| vec![0.0; count]);
        let mut generator = slope.clone();
        for (at, &node) in nodes.iter().enumerate() {
            // The drift points inwards, so the stencils that the ends cut short are upwind.
            let stencil = at.saturating_sub(REACH)..(at + REACH + 1).min(count);
            let weights = lagrange::weights(&nodes[stencil.clone()], node);
            for (other, [_, first, second]) in stencil.zip(weights) {
                slope[other + REACH - at][at] = first;
                generator[other + REACH - at][at] = 0.5 * (second - node * first);
            }
        }
        Self { spacing, nodes, slope, generator }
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

/// `s(t)` at the end of `decay`'s horizon: the standard deviation of a rate that starts with a
/// spread of its own, in proportion to `focus`.
pub(super) fn width(option: &PointOption, focus: f64, decay: &Decay) -> f64 {
    let PointOption { mean_reversion, rate_volatility, .. } = *option;
    let kept = initial_width(option, focus) * (1.0 - mean_reversion * decay.duration);
    // Without noise, a fast reversion leaves nothing of it.
    let variance = kept * kept + rate_volatility.powi(2) * decay.rate_variance(mean_reversion);
    variance.sqrt().max(f64::MIN_POSITIVE)
}

/// `s(0)`.
pub(super) fn initial_width(option: &PointOption, focus: f64) -> f64 {
    (INITIAL_SPREAD * focus * option.rate_deviation()).max(LEAST_WIDTH)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hermite_polynomials_decay_at_their_own_rates_on_every_axis() {
        let polynomials: [fn(f64) -> f64; 3] = [|_| 1.0, |x| x, |x| x * x - 1.0];
        for (axis, (degree, hermite)) in
            RATE_AXES.iter().flat_map(|axis| (0..).zip(polynomials).map(move |it| (axis, it)))
        {
            for (at, &node) in axis.nodes.iter().enumerate() {
                let term = |tap: usize| {
                    axis.generator[tap][at]
                        * hermite(node + (tap as f64 - REACH as f64) * axis.spacing)
                };
                let expected = -0.5 * f64::from(degree) * hermite(node);
                assert!(
                    ((0..TAPS).map(term).sum::<f64>() - expected).abs() < 1e-10,
                    "{degree} at {node}"
                );
            }
        }
    }
}
