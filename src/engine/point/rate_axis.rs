//! The nodes along the short rate, and the derivatives on them.
//!
//! The rate's deviation from its expected path is `z = s(t) ξ`, on evenly spaced `ξ`. The *width*
//! `s` grows with a share `α` of the rate's variance, so the nodes fan out from the point. In `ξ`, the
//! rate's own operator is `β²/(2s²) (u_ξξ − α ξ u_ξ)`.

use std::sync::LazyLock;

use super::expiry::ExpiryMarket;
use super::resolution::MeshConcentration;
use super::tuning::{LEAST_RATE_WIDTH, RATE_NODES, RATE_SPREAD};
use crate::math::lagrange;
use crate::model::gaussian::Decay;

/// A derivative at a node is taken from this many nodes on either side.
pub(super) const REACH: usize = 2;
/// Those nodes, by their distance along the axis.
pub(super) const NEIGHBOURS: [isize; 2 * REACH] = [-2, -1, 1, 2];

pub(super) static RATE_AXES: LazyLock<[DeviationAxis; RATE_NODES.len()]> =
    LazyLock::new(|| RATE_NODES.map(DeviationAxis::new));

/// An odd number of evenly spaced `ξ`, of which the middle one is 0.
#[derive(Debug)]
pub(super) struct DeviationAxis {
    pub(super) spacing: f64,
    pub(super) nodes: Vec<DeviationNode>,
}

/// The weights are those of each neighbour's value, less the node's own. A constant then has
/// derivatives of exactly 0 in any precision, so rounding has no bias.
#[derive(Debug)]
pub(super) struct DeviationNode {
    pub(super) position: f64,
    /// The weights of its [`NEIGHBOURS`] in `u_ξ`. One that is past an end has none.
    pub(super) slope: [f64; NEIGHBOURS.len()],
    /// Their weights in `u_ξξ`.
    pub(super) curvature: [f64; NEIGHBOURS.len()],
}

impl DeviationAxis {
    fn new((count, spacing): (usize, f64)) -> Self {
        let positions =
            Vec::from_iter((0..count).map(|at| (at as f64 - (count / 2) as f64) * spacing));
        let node = |own: usize| {
            // The drift points inwards, so the stencils that the ends cut short are upwind.
            let stencil = own.saturating_sub(REACH)..(own + REACH + 1).min(count);
            let all =
                Vec::from_iter(lagrange::weights(&positions[stencil.clone()], positions[own]));
            let weights = |order: usize| {
                let index = |offset| (own - stencil.start).wrapping_add_signed(offset);
                NEIGHBOURS.map(|offset| all.get(index(offset)).map_or(0.0, |it| it[order]))
            };
            DeviationNode { position: positions[own], slope: weights(1), curvature: weights(2) }
        };
        Self { spacing, nodes: (0..count).map(node).collect() }
    }
}

/// How the rate's nodes fan out: `s(t)²` is what mean reversion has left of `initial²`, plus a `share`
/// of the rate's variance. At expiry the width is the rate's standard deviation.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fan {
    pub(super) initial: f64,
    pub(super) share: f64,
    mean_reversion: f64,
    rate_volatility: f64,
}

impl Fan {
    pub(super) fn new(expiry: &ExpiryMarket, concentration: MeshConcentration) -> Self {
        let fan = Self::with_volatility(expiry, concentration, expiry.rate_volatility);
        Self { initial: fan.initial.max(LEAST_RATE_WIDTH * concentration.scale()), ..fan }
    }

    /// The fan of the same expiry under another `rate_volatility`, however narrow it is.
    pub(super) fn with_volatility(
        expiry: &ExpiryMarket,
        concentration: MeshConcentration,
        rate_volatility: f64,
    ) -> Self {
        let &ExpiryMarket { mean_reversion, decay, .. } = expiry;
        let spread = RATE_SPREAD * concentration.scale();
        let kept = spread * (1.0 - mean_reversion * decay.duration);
        let initial = spread * rate_volatility * decay.rate_variance(mean_reversion).sqrt();
        Self { initial, share: 1.0 - kept * kept, mean_reversion, rate_volatility }
    }

    /// `s(t)` at the end of `decay`'s horizon.
    pub(super) fn width(&self, decay: &Decay) -> f64 {
        let kept = self.initial * (1.0 - self.mean_reversion * decay.duration);
        let variance = self.rate_volatility.powi(2) * decay.rate_variance(self.mean_reversion);
        // Without noise, a fast reversion leaves nothing of it.
        (kept * kept + self.share * variance).sqrt().max(f64::MIN_POSITIVE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stencils_differentiate_a_parabola_at_every_node_of_every_axis() {
        for axis in RATE_AXES.iter() {
            for node in &axis.nodes {
                let apply = |weights: [f64; 4]| -> f64 {
                    let other = |offset| node.position + offset as f64 * axis.spacing;
                    let rises =
                        NEIGHBOURS.map(|offset| other(offset).powi(2) - node.position.powi(2));
                    weights.iter().zip(rises).map(|(weight, rise)| weight * rise).sum()
                };
                assert!((apply(node.slope) - 2.0 * node.position).abs() < 1e-10, "{node:?}");
                assert!((apply(node.curvature) - 2.0).abs() < 1e-10, "{node:?}");
            }
        }
    }
}
