//! The second half of a time step: substitution away from the first node, and the choice to exercise.
//!
//! This is Brennan and Schwartz's projection, with [`smooth_fit`] at the boundary.

use super::elimination::{Bidiagonal, RateWeights};
use super::equation::StepEquation;
use super::grid::VectorGrid;
use super::lane::Straight;
use super::resolution::Drift;
use crate::math::lanes::Lanes;

/// Solves `system`, and so moves the values of `grid` back by one step. The two `columns` are room for
/// a number at each rate.
#[inline(always)]
pub(super) fn substitute<L: Lanes>(
    equation: &StepEquation<L>,
    drift: Drift,
    weights: &[RateWeights<L>],
    system: &Bidiagonal<L>,
    grid: &mut VectorGrid<L>,
    columns: [&mut [L]; 2],
) {
    let &StepEquation { payoff, payoff_change, carry, cash, next_ratio, .. } = equation;
    let (rates, span, zero) = (weights.len(), grid.span(), next_ratio.constant(0.0));
    let [changes, leasts] = columns;
    let (changes, leasts) = (&mut changes[..rates], &mut leasts[..rates]);
    let (nodes, far_below) = (&grid.nodes[span.clone()], zero.constant(-L::TINY.recip()));
    let (values, guess) =
        (&mut grid.values[span.start * rates..], &mut grid.guess[span.start * rates..]);
    let (reduced, factors) = (&system.reduced[..], &system.factors[..]);

    // Nobody exercises at a rate where that earns nothing at any spot.
    let most_carry = carry.at(nodes[0].offset).max(carry.at(nodes[nodes.len() - 1].offset));
    // On a future the carry changes sign with the payoff, so each node has its own say.
    let most_carry = zero.if_below(equation.is_future, carry.at_centre, most_carry);
    let most_carry = Straight {
        at_centre: zero.if_below(equation.is_open, most_carry, far_below),
        slope: carry.slope * equation.is_future,
    };
    let (kept, time_scale) = (-equation.removed + 1.0, zero.constant(1.0) / equation.variance);
    let mut at = 0;
    while let Some(node) = nodes.get(at) {
        let (payoff, most_carry, cash) =
            (payoff.at(node.offset), most_carry.at(node.offset), cash.at(node.offset));
        if !payoff.min(most_carry + (weights[0].deviation * cash).abs()).is_any_positive() {
            break;
        }
        let floor = zero.if_below(payoff, payoff * kept, far_below);
        let (sinking, carry) = (payoff_change.at(node.offset) * kept, carry.at(node.offset));
        let cell_time = node.cell_variance * time_scale;
        let (values, guess) =
            (&mut values[at * rates..][..rates], &mut guess[at * rates..][..rates]);
        let reduced = &reduced[at * rates..][..rates];
        for rate in 0..rates {
            let factor = factors[if drift == Drift::Explicit { at } else { at * rates + rate }];
            let rate_carry = weights[rate].deviation * cash;
            let floor = zero.if_below(most_carry + rate_carry, floor, far_below);
            // A kink's correction may leave a value under the floor. To lift it would undo the
            // correction, so it is only kept from sinking further.
            let least = floor.min(values[rate] + sinking) - guess[rate];
            let excess = factor.times_plus(leasts[rate], reduced[rate] - least);
            let mut change = factor.times_plus(changes[rate], reduced[rate]).max(least);
            if let Some(lift) = smooth_fit(excess, (carry + rate_carry) * cell_time, factor) {
                // The parabola does not hold where the node before has time value too.
                change = change.max(least + (lift - (changes[rate] - leasts[rate])));
            }
            (changes[rate], leasts[rate]) = (change, least);
            advance(&mut values[rate], &mut guess[rate], change, next_ratio);
        }
        at += 1;
    }
    for at in at..nodes.len() {
        let (values, guess) =
            (&mut values[at * rates..][..rates], &mut guess[at * rates..][..rates]);
        let reduced = &reduced[at * rates..][..rates];
        for rate in 0..rates {
            let factor = factors[if drift == Drift::Explicit { at } else { at * rates + rate }];
            changes[rate] = factor.times_plus(changes[rate], reduced[rate]);
            advance(&mut values[rate], &mut guess[rate], changes[rate], next_ratio);
        }
    }
}

/// Adds `change` to the `guess`, and extrapolates the new `value` to the next time.
#[inline(always)]
fn advance<L: Lanes>(value: &mut L, guess: &mut L, change: L, next_ratio: L) {
    let new = *guess + change;
    (*value, *guess) = (new, next_ratio.times_plus(new - *value, new));
}

/// The time value of the first node that is held, if this one is. In the other lanes it is far below 0.
///
/// The plain projection puts the boundary on a node. That makes an error which depends on where in its
/// cell the true one lies, and which no extrapolation removes. But the time value leaves the boundary
/// as a parabola, `m y²` at `y` cells from it, and the equation gives `m`, the `bend`. The `excess` is
/// this node's time value if the node before it had none. By the substitution's `factor` `f`, it equals
/// `m (y² − f (1 − y)²)`, which gives `y`.
#[inline(always)]
fn smooth_fit<L: Lanes>(excess: L, bend: L, factor: L) -> Option<L> {
    let zero = excess.constant(0.0);
    let (beyond, within) = (factor.times_plus(bend, excess), bend - excess);
    let is_first = beyond.min(within);
    if !is_first.is_any_positive() {
        return None;
    }
    let root = (bend * factor.times_plus(within, excess)).sqrt();
    let cells = beyond / factor.times_plus(bend, root);
    Some(zero.if_below(
        is_first.min(factor).min(bend).min(root),
        bend * cells * cells,
        zero.constant(-L::TINY.recip()),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn smooth_fit_recovers_a_parabola_wherever_in_its_cell_the_boundary_lies() {
        for (cells, factor) in [(0.02, 0.5), (0.3, 0.1), (0.5, 0.9), (0.97, 0.7)] {
            let parabola = |cells: f64| 3e-4 * cells * cells;
            let excess = parabola(cells) - factor * parabola(cells - 1.0);
            assert!(
                (smooth_fit(excess, 3e-4, factor).unwrap() - parabola(cells)).abs() < 1e-18,
                "{cells}"
            );
        }
        assert_eq!([-2e-4, 4e-4].map(|excess| smooth_fit(excess, 3e-4, 0.5)), [None; 2]);
    }
}
