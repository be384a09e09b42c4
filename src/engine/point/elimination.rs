//! The first half of a time step: the equation's residual at the guess, eliminated towards the first node.
//!
//! The diffusion along the spot is implicit, which leaves one tridiagonal system for each rate. The terms
//! in the rate are small, and come from the guess, so as a rule one factorisation serves all the rates.
//! They are the inner loop: their recurrences are independent, and so hide each other's latency.

use super::equation::StepEquation;
use super::grid::{SpotNode, VectorGrid};
use super::lane::Straight;
use super::rate_axis::{DeviationNode, NEIGHBOURS};
use super::resolution::Drift;
use crate::math::lanes::Lanes;

/// A source of this size keeps far tails clear of the subnormal numbers, which are slow.
const TRICKLE: f64 = 1e-20;

/// The weights of one rate's explicit terms, which are the same at every node.
#[derive(Clone, Copy)]
pub(super) struct RateWeights<L> {
    /// The rate less its expectation, `z`.
    pub(super) deviation: L,
    /// The weight of each of its [`NEIGHBOURS`], less its own value, in the rate's own operator.
    generator: [L; NEIGHBOURS.len()],
    /// Their weights in the quantity of which `X ∂/∂X` gives the cross term, and any explicit drift.
    cross: [L; NEIGHBOURS.len()],
    own_cross: L,
}

impl<L: Lanes> RateWeights<L> {
    #[inline(always)]
    pub(super) fn new(equation: &StepEquation<L>, node: &DeviationNode, drift: Drift) -> Self {
        let deviation = equation.rate_width * node.position;
        let mut weights = Self {
            deviation,
            generator: [deviation; _],
            cross: [deviation; _],
            own_cross: if drift == Drift::Explicit {
                deviation * (-equation.is_future + 1.0)
            } else {
                deviation.constant(0.0)
            },
        };
        let pull = equation.rate_pull * node.position;
        for at in 0..NEIGHBOURS.len() {
            let (slope, curvature) = (node.slope[at], node.curvature[at]);
            weights.generator[at] = equation.rate_diffusion * curvature + pull * slope;
            weights.cross[at] = equation.covariance * slope;
            weights.own_cross = weights.own_cross - weights.cross[at];
        }
        weights
    }
}

/// What is left to solve: each node's change is `reduced`, plus `factors` times that of the node before.
/// Both start at the first node that is in use.
pub(super) struct Bidiagonal<L> {
    /// There is one for each node and rate.
    pub(super) reduced: Vec<L>,
    /// There is one for each node, and under an implicit drift for each rate too.
    pub(super) factors: Vec<L>,
}

/// One node's row of the factorised system. The weights are divided by its pivot.
#[derive(Clone, Copy)]
struct FactorisedRow<L> {
    /// One over the pivot.
    inverse: L,
    /// The weights of the node before it and of that after, each less its own value.
    of_before: L,
    of_after: L,
}

impl<L: Lanes> FactorisedRow<L> {
    /// The drift of this `deviation` is implicit. The row after it has the `factor` as its `of_before`.
    #[inline(always)]
    fn new(
        equation: &StepEquation<L>,
        node: &SpotNode<L>,
        deviation: Option<L>,
        factor: L,
    ) -> Self {
        let mut back = node.diffusion[0] * equation.variance;
        let (mut ahead, mut own) = (node.diffusion[1] * equation.variance, equation.new);
        if let Some(deviation) = deviation {
            let drift = deviation * node.convection;
            (back, ahead, own) = (back - drift, ahead + drift, own + deviation);
        }
        let inverse = own.constant(1.0) / ahead.times_plus(-factor, back + ahead + own);
        Self { inverse, of_before: back * inverse, of_after: ahead * inverse }
    }
}

/// Finds the `system` of one step. The two `columns` are room for a number at each rate.
#[inline(always)]
pub(super) fn eliminate<L: Lanes>(
    equation: &StepEquation<L>,
    drift: Drift,
    weights: &[RateWeights<L>],
    grid: &VectorGrid<L>,
    system: &mut Bidiagonal<L>,
    columns: [&mut [L]; 2],
) {
    let (rates, span, zero) = (weights.len(), grid.span(), equation.new.constant(0.0));
    let [carried, spreads] = columns;
    let (carried, spreads) = (&mut carried[..rates], &mut spreads[..rates]);
    // The removed payoff leaves its carry in the equation.
    let source = Straight {
        at_centre: equation.carry.at_centre.times_plus(-equation.removed, zero.constant(TRICKLE)),
        slope: -(equation.carry.slope * equation.removed),
    };
    let (equation, nodes) = (&{ *equation }, &grid.nodes[..span.end]);
    let cash = Straight {
        at_centre: equation.cash.at_centre * equation.removed,
        slope: equation.cash.slope * equation.removed,
    };
    let (mut factor, last) = (zero, span.end - 1);
    let (guess, values) = (&grid.guess[..], &grid.values[..]);
    let (reduced, factors) = (&mut system.reduced[..], &mut system.factors[..]);
    let (mut after, mut here) = (&guess[last * rates..][..rates], &guess[last * rates..][..rates]);
    for at in (0..span.len()).rev() {
        // The two ends are cut loose, so what stands in for their missing neighbours has no weight.
        let (index, node) = (span.start + at, &nodes[span.start + at]);
        let before = &guess[(index - usize::from(at > 0)) * rates..][..rates];
        let (values, reduced) =
            (&values[index * rates..][..rates], &mut reduced[at * rates..][..rates]);
        let (shared, source) =
            (FactorisedRow::new(equation, node, None, factor), source.at(node.offset));
        let cash = cash.at(node.offset);
        for rate in 0..rates {
            spreads[rate] = after[rate] - before[rate];
        }
        for rate in 0..rates {
            let (weights, own) = (&weights[rate], here[rate]);
            let discounted = weights.deviation.times_plus(-(own + cash), source);
            let mut residual = (values[rate] - own).times_plus(equation.frequency, discounted);
            let mut flux = weights.own_cross * spreads[rate];
            for (side, &distance) in NEIGHBOURS.iter().enumerate() {
                let other = rate.wrapping_add_signed(distance);
                if other < rates {
                    residual = weights.generator[side].times_plus(here[other] - own, residual);
                    flux = weights.cross[side].times_plus(spreads[other], flux);
                }
            }
            let mut row = shared;
            if drift == Drift::Implicit {
                let factor = if index == last { zero } else { factors[(at + 1) * rates + rate] };
                row = FactorisedRow::new(equation, node, Some(weights.deviation), factor);
                factors[at * rates + rate] = row.of_before;
            }
            let explicit = node.convection.times_plus(flux, residual) * row.inverse;
            let known = row.of_before.times_plus(before[rate] - own, explicit);
            carried[rate] = row.of_after.times_plus(after[rate] - own + carried[rate], known);
        }
        // The stores come last, so that the compiler need not load anything twice.
        reduced.copy_from_slice(carried);
        if drift == Drift::Explicit {
            (factor, factors[at]) = (shared.of_before, shared.of_before);
        }
        (after, here) = (here, before);
    }
}
