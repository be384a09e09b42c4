//! Taking the greater of two smooth values leaves a kink between nodes.
//!
//! Sampled as it is, a kink makes an error that depends on where in its cell it falls, and that no
//! extrapolation removes. The two nodes beside it are corrected, so that the error does not.

use super::obstacle::Obstacle;
use super::workspace::Workspace;

/// Replaces the values by the greater of themselves and `obstacle`: the payoff at expiry, and a
/// call's last chance before a dividend.
pub(super) fn exercise(grid: &mut Workspace, obstacle: Obstacle) {
    let Workspace { nodes, values, next: gaps, rates, .. } = grid;
    let (count, rates) = (nodes.len(), *rates);
    let rows = values.chunks_exact_mut(rates).zip(gaps.chunks_exact_mut(rates));
    for ((row, gaps), &node) in rows.zip(&*nodes) {
        for (value, gap) in row.iter_mut().zip(gaps) {
            *gap = *value - obstacle.at(node);
            *value = if *gap < 0.0 { obstacle.at(node) } else { *value };
        }
    }

    for node in 1..count - 2 {
        let (row, after) = gaps[node * rates..][..2 * rates].split_at(rates);
        let is_smooth = row.iter().chain(after).all(|gap| gap * row[0] > 0.0);
        if is_smooth {
            continue;
        }
        let cell = nodes[node + 1] - nodes[node];
        let spans = [node, node + 1].map(|at| 0.5 * (nodes[at + 1] - nodes[at - 1]));
        for rate in 0..rates {
            let at = node * rates + rate;
            for (side, (share, bend)) in crossing(row[rate], after[rate]).enumerate() {
                values[at + side * rates] += bend * correction(share) * cell / spans[side];
            }
            let beside = row.get(rate + 1).unwrap_or(&row[rate]);
            for (side, (share, bend)) in crossing(row[rate], *beside).enumerate() {
                values[at + side] += bend * correction(share);
            }
        }
    }
}

/// What a node gains from a unit kink, `share` of a cell short of its neighbour: the kink's average
/// against the node's hat function, less the smoothing that such an average does to any curve.
fn correction(share: f64) -> f64 {
    share.powi(3) / 6.0 - share / 12.0
}

/// If a gap changes sign between two nodes, for each of them: the share of the cell that lies
/// beyond the crossing, and the kink's change of slope over one cell.
fn crossing(first: f64, second: f64) -> impl Iterator<Item = (f64, f64)> {
    let sides = ((first < 0.0) != (second < 0.0)).then(|| {
        let bend = (first - second).abs();
        [(second.abs() / bend, bend), (first.abs() / bend, bend)]
    });
    sides.into_iter().flatten()
}
