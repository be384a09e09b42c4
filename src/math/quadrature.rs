//! Gaussian quadrature rules, and an adaptive integrator built on one.

use std::array;
use std::f64::consts::{PI, SQRT_2};
use std::num::NonZero;
use std::sync::{LazyLock, OnceLock};

use gauss_quad::{GaussHermite, GaussLegendre};

use super::lanes::{BATCH, Batches, Lanes};

/// The most nodes that [`normal_rule`] gives.
pub(crate) const MOST_NORMAL_NODES: usize = 32;

/// The Gauss-Hermite nodes and weights for the mean of a function of a standard normal variable.
pub(crate) fn normal_rule(nodes: usize) -> &'static [(f64, f64)] {
    static RULES: [OnceLock<Vec<(f64, f64)>>; MOST_NORMAL_NODES] =
        [const { OnceLock::new() }; MOST_NORMAL_NODES];
    RULES[nodes - 1].get_or_init(|| {
        let rule = GaussHermite::new(NonZero::new(nodes).unwrap_or(NonZero::<usize>::MIN));
        let pairs = sorted(rule.as_node_weight_pairs());
        // The rule is made exactly symmetric, so that odd functions integrate to exactly 0.
        let mirrored = pairs.iter().zip(pairs.iter().rev());
        mirrored.map(|(a, b)| ((a.0 - b.0) / SQRT_2, 0.5 * (a.1 + b.1) / PI.sqrt())).collect()
    })
}

fn sorted(pairs: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let mut pairs = pairs.to_vec();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs
}

/// The Gauss-Legendre rule on [0, 1] with one node to a lane.
struct Legendre {
    nodes: [f64; BATCH],
    weights: [f64; BATCH],
    /// The six highest Legendre polynomials that the nodes resolve, highest first.
    highest: [[f64; BATCH]; 6],
}

static LEGENDRE: LazyLock<Legendre> = LazyLock::new(|| {
    let rule = GaussLegendre::new(const { NonZero::new(BATCH).unwrap() });
    let pairs = sorted(rule.as_node_weight_pairs());
    let normalised = |degree: usize, z: f64| {
        let (_, value) =
            (0..degree).map(|n| n as f64).fold((0.0, 1.0), |(previous, current), n| {
                (current, ((2.0 * n + 1.0) * z * current - n * previous) / (n + 1.0))
            });
        value * (2.0 * degree as f64 + 1.0).sqrt()
    };
    Legendre {
        nodes: array::from_fn(|lane| 0.5 * (1.0 + pairs[lane].0)),
        weights: array::from_fn(|lane| 0.5 * pairs[lane].1),
        highest: array::from_fn(|k| {
            array::from_fn(|lane| normalised(BATCH - 1 - k, pairs[lane].0))
        }),
    }
});

/// A part of [0, 1], integrated by one batch of Gauss-Legendre nodes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Panel {
    start: f64,
    length: f64,
}

impl Panel {
    /// Part `index` of [0, 1] cut into `count` equal parts.
    pub(crate) fn part(index: usize, count: usize) -> Self {
        let length = 1.0 / count as f64;
        Self { start: index as f64 * length, length }
    }

    #[inline(always)]
    pub(crate) fn nodes_and_weights<I: Batches>(self, isa: I) -> (I::Batch, I::Batch) {
        let rule = &*LEGENDRE;
        (isa.batch(&rule.nodes) * self.length + self.start, isa.batch(&rule.weights) * self.length)
    }
}

/// The error of a panel's sum, given its terms: the integrand times the weights.
///
/// The integrand's highest Legendre coefficients are taken in pairs, so that a zero by symmetry
/// does not mislead. Their decay is extrapolated part of the way to degree 32, the first that the
/// rule misses. The idea is that of Berntsen and Espelid's null rules (ACM TOMS 17, 1991).
#[inline(always)]
pub(crate) fn panel_error<I: Batches>(isa: I, terms: I::Batch) -> f64 {
    let mut squares = [f64::MIN_POSITIVE; 3];
    for (index, polynomial) in LEGENDRE.highest.iter().enumerate() {
        squares[index / 2] += (terms * isa.batch(polynomial)).sum().powi(2);
    }
    let [highest, middle, lowest] = squares;
    let decay = (highest / middle).max(middle / lowest).min(1.0);
    0.5 * highest.max(decay * middle).sqrt() * decay * decay
}

/// Covers [0, 1] with panels, starting from `count` equal ones and halving any that `accept` turns
/// down. The second argument of `accept` says that the budget is spent, and the panel must be accepted.
pub(crate) fn cover(count: usize, mut accept: impl FnMut(Panel, bool) -> bool) {
    const MOST_HALVINGS: usize = 40;
    fn visit(panel: Panel, budget: &mut usize, accept: &mut impl FnMut(Panel, bool) -> bool) {
        if !accept(panel, *budget == 0) && *budget > 0 {
            *budget -= 1;
            let length = 0.5 * panel.length;
            visit(Panel { start: panel.start, length }, budget, accept);
            visit(Panel { start: panel.start + length, length }, budget, accept);
        }
    }
    for index in 0..count {
        visit(Panel::part(index, count), &mut { MOST_HALVINGS }, &mut accept);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::instruction_set::scalar;

    #[test]
    fn normal_rule_gives_the_normal_moments() {
        let moment = |power| normal_rule(4).iter().map(|(y, w)| w * y.powi(power)).sum::<f64>();
        for (power, expected) in [(0, 1.0), (1, 0.0), (2, 1.0), (4, 3.0), (6, 15.0)] {
            assert!((moment(power) - expected).abs() < 1e-12, "moment {power}");
        }
    }

    #[test]
    fn halving_finds_a_kink() {
        for kink in [0.1, 0.3, 0.41, 0.77] {
            let mut total = 0.0;
            cover(1, |panel, must| {
                let (nodes, weights) = panel.nodes_and_weights(scalar());
                let terms = (nodes - kink).abs() * weights;
                let accepted = must || panel_error(scalar(), terms) < 1e-9;
                total += if accepted { terms.sum() } else { 0.0 };
                accepted
            });
            let exact = 0.5 * (kink * kink + (1.0 - kink) * (1.0 - kink));
            assert!((total - exact).abs() < 1e-8, "{kink}");
        }
    }
}
