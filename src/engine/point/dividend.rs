//! Going back over a cash dividend.

use super::workspace::Workspace;
use crate::math::lanes::{Isa, Lanes};

/// The values before the dividend are those after it at `X′ = stretch·X − drop`, or at 0 if the
/// dividend takes all of the stock. They are read from the cubic through the four nearest nodes.
#[inline(always)]
pub(super) fn go_back_over<I: Isa>(isa: I, grid: &mut Workspace, stretch: f64, drop: f64) {
    let Workspace { nodes, values, next, rates, .. } = grid;
    let (last, direction) = (nodes.len() - 1, (nodes[1] - nodes[0]).signum());
    let mut cell = 0;
    for (&node, row) in nodes.iter().zip(next.chunks_exact_mut(*rates)) {
        let after = (stretch * node - drop).max(0.0);
        while cell + 1 < last && (after - nodes[cell + 1]) * direction > 0.0 {
            cell += 1;
        }
        let first = cell.clamp(1, last - 2) - 1;
        let weights = if cell == 0 || cell + 1 == last {
            // In the end cells and beyond them, the value is a straight line.
            let share = (after - nodes[cell]) / (nodes[cell + 1] - nodes[cell]);
            if cell == 0 { [1.0 - share, share, 0.0, 0.0] } else { [0.0, 0.0, 1.0 - share, share] }
        } else {
            cubic_weights(
                [nodes[first], nodes[first + 1], nodes[first + 2], nodes[first + 3]],
                after,
            )
        };
        let stencil = &values[first * *rates..][..4 * *rates];
        for lane in (0..*rates).step_by(I::WIDTH) {
            let mut value = isa.splat(0.0);
            for (offset, &weight) in weights.iter().enumerate() {
                value = isa
                    .load(&stencil[offset * *rates + lane..])
                    .times_plus(isa.splat(weight), value);
            }
            value.store(&mut row[lane..]);
        }
    }
    grid.rotate();
}

/// Lagrange's weights.
#[inline(always)]
fn cubic_weights([a, b, c, d]: [f64; 4], at: f64) -> [f64; 4] {
    let weight = |own: f64, [p, q, r]: [f64; 3]| {
        (at - p) * (at - q) * (at - r) / ((own - p) * (own - q) * (own - r))
    };
    [weight(a, [b, c, d]), weight(b, [a, c, d]), weight(c, [a, b, d]), weight(d, [a, b, c])]
}
