//! Taking the greater of two smooth values leaves a kink between nodes.
//!
//! Sampled as it is, a kink makes an error that depends on where in its cell it falls, and that no
//! extrapolation removes. The two nodes beside it are corrected, so that the error does not.

use super::obstacle::Obstacle;
use super::workspace::Workspace;

/// The share of the hat's smoothing that is kept along the spot, where it offsets some of the
/// differences' own error.
pub(super) const SMOOTHING: f64 = 0.3;

/// Replaces the values by the greater of themselves and `obstacle`: the payoff at expiry, and a
/// call's last chance before a dividend.
pub(super) fn exercise(grid: &mut Workspace, obstacle: Obstacle) {
    let Workspace { nodes, values, next: gaps, rates, .. } = grid;
    let (count, rates) = (nodes.len(), *rates);
    let rows = values.chunks_exact_mut(rates).zip(gaps.chunks_exact_mut(rates));
    for ((row, gaps), &node) in rows.zip(&*nodes) {
        let payoff = obstacle.at(node);
        for (value, gap) in row.iter_mut().zip(gaps) {
            (*value, *gap) = (if *value < payoff { payoff } else { *value }, *value - payoff);
        }
    }

    // A bit for each rate at which a node is exercised.
    let exercised = |node: usize| {
        gaps[node * rates..][..rates]
            .iter()
            .rev()
            .fold(0, |bits, &gap| bits << 1 | u64::from(gap < 0.0))
    };
    let mut next_bits = exercised(1);
    for node in 1..count - 2 {
        let bits = std::mem::replace(&mut next_bits, exercised(node + 1));
        for at in ones(bits ^ next_bits).map(|rate| node * rates + rate) {
            for (side, (share, bend)) in
                crossing(gaps[at], gaps[at + rates]).into_iter().enumerate()
            {
                let span = 0.5 * (nodes[node + side + 1] - nodes[node + side - 1]);
                let cells = (nodes[node + 1] - nodes[node]) / span;
                values[at + side * rates] += bend * cells * correction(share, SMOOTHING);
            }
        }
        for at in
            ones(bits ^ bits >> 1).filter(|rate| rate + 1 < rates).map(|rate| node * rates + rate)
        {
            for (side, (share, bend)) in crossing(gaps[at], gaps[at + 1]).into_iter().enumerate() {
                values[at + side] += bend * correction(share, 0.0);
            }
        }
    }
}

/// Corrects for the kink just before a dividend, at the spot that it takes to 0. `paid` is what the
/// dividends up to that one take from each node.
pub(super) fn exhaustion(grid: &mut Workspace, paid: f64) {
    let Workspace { origins, values, rates, .. } = grid;
    let is_crossed = |&node: &usize| (origins[node] <= paid) != (origins[node + 1] <= paid);
    let Some(node) = (1..origins.len() - 2).find(is_crossed) else { return };
    // The nearest live node may be too near 0 to give a slope.
    let (exhausted, live) =
        if origins[node] <= paid { (node, node + 2) } else { (node + 1, node - 1) };
    let cell = origins[node + 1] - origins[node];
    for rate in 0..*rates {
        let slope = (values[live * *rates + rate] - values[exhausted * *rates + rate])
            / (origins[live] - paid);
        for (at, (share, bend)) in
            (node..).zip(crossing(origins[node] - paid, origins[node + 1] - paid))
        {
            let span = 0.5 * (origins[at + 1] - origins[at - 1]);
            values[at * *rates + rate] += slope * bend * correction(share, SMOOTHING) * cell / span;
        }
    }
}

/// What a node gains from a unit kink, `share` of a cell short of its neighbour: the kink's average
/// against the node's hat function. Of the `smoothing` that such an average does to any curve, only
/// this share is kept.
fn correction(share: f64, smoothing: f64) -> f64 {
    share.powi(3) / 6.0 - (1.0 - smoothing) * share / 12.0
}

/// For each of two nodes between which a gap changes sign: the share of the cell that lies beyond
/// the crossing, and the kink's change of slope over one cell.
fn crossing(first: f64, second: f64) -> [(f64, f64); 2] {
    let bend = (first - second).abs();
    [(second.abs() / bend, bend), (first.abs() / bend, bend)]
}

/// The places of the bits that are set.
fn ones(bits: u64) -> impl Iterator<Item = usize> {
    let rest = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
    rest.take_while(|&bits| bits != 0).map(|bits| bits.trailing_zeros() as usize)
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
            let added: f64 =
                crossing(-kink, 1.0 - kink).iter().map(|&(share, _)| correction(share, 0.0)).sum();
            // Euler and Maclaurin's term for the change of slope across the cell.
            let area = 0.5 * (1.0 - kink) * (1.0 - kink) + 1.0 / 12.0;
            assert!((sampled + added - area).abs() < 1e-15, "{kink}");
        }
    }
}
