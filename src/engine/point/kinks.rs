//! What happens to the values at an event: a dividend, and a last chance to exercise.
//!
//! Each leaves a kink between nodes. Sampled as it is, a kink makes an error that depends on where in
//! its cell it falls, and that no extrapolation removes. So the nodes beside it get a [`correction`].

use super::grid::VectorGrid;
use super::lane::Straight;
use super::tuning::RATE_KINK_SHARE;
use crate::math::lanes::Lanes;

/// Gives the grid its values at expiry: the positive part of `payoff`, less the `removed` share of it.
#[inline(always)]
pub(super) fn expire<L: Lanes>(grid: &mut VectorGrid<L>, payoff: Straight<L>, removed: L) {
    let VectorGrid { nodes, values, rates, .. } = grid;
    for node in 0..nodes.len() {
        let (before, after) = (&nodes[node.max(1) - 1], &nodes[(node + 1).min(nodes.len() - 1)]);
        let gain = payoff.at(nodes[node].offset);
        let bend = (payoff.slope * (after.offset - before.offset)).abs() * 0.5;
        let value = gain.max(gain.constant(0.0)) - gain * removed + correction(gain, bend);
        values[node * *rates..][..*rates].fill(value);
    }
}

/// Replaces the values by the greater of themselves and `floor`: a last chance to exercise.
#[inline(always)]
pub(super) fn exercise<L: Lanes>(grid: &mut VectorGrid<L>, floor: Straight<L>) {
    let (span, rates) = (grid.span(), grid.rates);
    let VectorGrid { nodes, values, guess: gains, .. } = grid;
    for node in span.clone() {
        let floor = floor.at(nodes[node].offset);
        let (gains, values) =
            (&mut gains[node * rates..][..rates], &values[node * rates..][..rates]);
        for rate in 0..rates {
            gains[rate] = floor - values[rate];
        }
    }
    for node in span.clone() {
        let [before, after] = [node.max(span.start + 1) - 1, (node + 1).min(span.end - 1)];
        let (before, after) = (&gains[before * rates..][..rates], &gains[after * rates..][..rates]);
        let (own, values) = (&gains[node * rates..][..rates], &mut values[node * rates..][..rates]);
        for rate in 0..rates {
            let by_rate = own[(rate + 1).min(rates - 1)] - own[rate.max(1) - 1];
            let bend =
                (after[rate] - before[rate]).abs().max(by_rate.abs() * RATE_KINK_SHARE) * 0.5;
            let gain = own[rate].max(bend.constant(0.0));
            values[rate] = values[rate] + gain + correction(own[rate], bend);
        }
    }
}

/// Goes from just after a dividend to just before it, when each node is higher by `drop` and the
/// centre is at `level`. `removed` is the slope of the line that has been taken out of the values.
#[inline(always)]
pub(super) fn pay_dividend<L: Lanes>(grid: &mut VectorGrid<L>, level: L, drop: L, removed: L) {
    let span = grid.span();
    let lowest = grid.nodes[span.start].origin.min(grid.nodes[span.end - 1].origin);
    let is_exhausted = -lowest - grid.level;
    if is_exhausted.is_any_positive() {
        correct_exhaustion(grid, is_exhausted, removed);
    }
    grid.place_nodes(level);
    for node in span {
        grid.add(node, -(drop.min(grid.nodes[node].offset + level) * removed));
    }
}

/// Corrects for the kink at the spot that the dividend takes to 0, where `is_exhausted` is positive.
#[inline(always)]
fn correct_exhaustion<L: Lanes>(grid: &mut VectorGrid<L>, is_exhausted: L, removed: L) {
    let (span, rates) = (grid.span(), grid.rates);
    let VectorGrid { nodes, values, guess: before, level, .. } = grid;
    let zero = level.constant(0.0);
    before.copy_from_slice(values);
    for node in span.start + 1..span.end - 1 {
        let (low, high) = (node.max(span.start + 2) - 2, (node + 2).min(span.end - 1));
        let (back, ahead) = (&nodes[low], &nodes[high]);
        let cell = (nodes[node + 1].origin - nodes[node - 1].origin).abs() * 0.5;
        let weight = correction(nodes[node].origin + *level, cell);
        // Beside the kink one of the two is exhausted, so their chord has the slope on the live side.
        let run = ahead.offset - back.offset;
        let is_beside = (run.abs() - cell * 0.01).min(is_exhausted).min(weight.abs());
        if is_beside.is_any_positive() {
            for rate in 0..rates {
                let slope =
                    (before[high * rates + rate] - before[low * rates + rate]) / run + removed;
                let value = &mut values[node * rates + rate];
                *value = *value + zero.if_below(is_beside, slope * weight, zero);
            }
        }
    }
}

/// What a node gains from the kink in the positive part of a quantity, which is `distance` there and
/// changes by `cell` from node to node.
///
/// The kink is averaged against the node's hat function, and a twelfth of that average's second
/// difference is taken off, which undoes what it does to any curve. The result has two continuous
/// derivatives, so the Greeks do not jump as the kink passes a node.
#[inline(always)]
fn correction<L: Lanes>(distance: L, cell: L) -> L {
    let (zero, overlap) = (cell.constant(0.0), cell + cell - distance.abs());
    if !overlap.is_any_positive() {
        return zero;
    }
    let far = overlap / cell;
    let near = (far - 1.0).max(zero);
    let beside = far - near - near;
    let cubes = near * near * near * 14.0 - beside * beside * beside;
    zero.if_below(overlap, cell * (cubes * (1.0 / 72.0) - near * (1.0 / 12.0)), zero)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The trapezium rule then errs on `max(x − kink, 0)` as it would on a smooth curve,
    /// wherever in its cell the kink falls.
    #[test]
    fn corrected_samples_have_the_kinks_own_area() {
        for kink in [0.05, 0.3, 0.5, 0.9] {
            let sampled = 0.5 * (1.0 - kink);
            let added: f64 = (-2..=3).map(|node| correction(f64::from(node) - kink, 1.0)).sum();
            // Euler and Maclaurin's term for the change of slope across the cell.
            let area = 0.5 * (1.0 - kink) * (1.0 - kink) + 1.0 / 12.0;
            assert!((sampled + added - area).abs() < 1e-15, "{kink}");
        }
    }
}
