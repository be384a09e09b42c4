//! The arrays of one vector's solve. Every number in them is a vector, with one option to a lane.

use std::ops::Range;

use super::spot_axis::SpotAxis;
use crate::math::lanes::Lanes;

/// One node along the spot, with the weights of three-point differences in `X` itself. Those are
/// exact for a straight line, which the value is wherever the option is exercised.
#[derive(Clone, Copy)]
pub(super) struct SpotNode<L> {
    /// Its `X` less the centre's. Dividends lower both alike, so small gaps keep their digits.
    pub(super) origin: L,
    /// The same, but held where the node has reached 0 and is *exhausted*.
    pub(super) offset: L,
    /// The weights in `X² u_XX / 2` of the node before it and of that after, each less its own value.
    pub(super) diffusion: [L; 2],
    /// The weight in `X u_X` of the node after it, less that before.
    pub(super) convection: L,
    /// One over the sum of `diffusion`, or 0 where nothing diffuses.
    pub(super) cell_variance: L,
}

/// The first node is deepest in the money. Each node has a column of values, with one for each rate.
#[derive(Clone)]
pub(super) struct VectorGrid<L> {
    pub(super) rates: usize,
    pub(super) nodes: Vec<SpotNode<L>>,
    /// The cells on either side of the centre that are still in use.
    pub(super) reach: usize,
    /// The centre's `X`.
    pub(super) level: L,
    /// The values at the time that has been reached.
    pub(super) values: Vec<L>,
    /// Those values, extrapolated to the next time.
    pub(super) guess: Vec<L>,
}

impl<L: Lanes> VectorGrid<L> {
    /// A grid of zeros, whose nodes are those of `spots` times each lane's `scale`.
    #[inline(always)]
    pub(super) fn new(spots: &SpotAxis, scale: L, rates: usize) -> Self {
        let zero = scale.constant(0.0);
        let (one, mut nodes) = (zero.exp(), Vec::with_capacity(2 * spots.cells + 1));
        for position in spots.nodes() {
            let origin = (scale * position).exp() - one;
            let (diffusion, convection, cell_variance) = ([zero; 2], zero, zero);
            nodes.push(SpotNode { origin, offset: origin, diffusion, convection, cell_variance });
        }
        let values = vec![zero; nodes.len() * rates];
        Self {
            rates,
            nodes,
            reach: spots.cells,
            level: one,
            guess: vec![zero; values.len()],
            values,
        }
    }

    #[inline(always)]
    pub(super) fn centre(&self) -> usize {
        self.nodes.len() / 2
    }

    /// The nodes that are still in use.
    #[inline(always)]
    pub(super) fn span(&self) -> Range<usize> {
        self.centre() - self.reach..self.centre() + self.reach + 1
    }

    #[inline(always)]
    pub(super) fn value(&self, node: usize, rate: usize) -> L {
        self.values[node * self.rates + rate]
    }

    #[inline(always)]
    pub(super) fn value_mut(&mut self, node: usize, rate: usize) -> &mut L {
        &mut self.values[node * self.rates + rate]
    }

    /// Adds `change` to one node's value at every rate.
    #[inline(always)]
    pub(super) fn add(&mut self, node: usize, change: L) {
        for rate in 0..self.rates {
            *self.value_mut(node, rate) = self.value(node, rate) + change;
        }
    }

    /// Moves the nodes so that the centre is at `level`.
    #[inline(always)]
    pub(super) fn place_nodes(&mut self, level: L) {
        let (span, zero) = (self.span(), level.constant(0.0));
        let nodes = &mut self.nodes[span];
        for node in &mut *nodes {
            node.offset = node.origin.max(-level);
        }
        for at in 1..nodes.len() - 1 {
            let offset = nodes[at].offset;
            let (back, ahead) = (offset - nodes[at - 1].offset, nodes[at + 1].offset - offset);
            // A node that is exhausted, or that rounding has put on its neighbour, only earns interest.
            let position = offset + level;
            let is_live = (back * ahead).min(position);
            let convection = position / (back + ahead);
            let diffusion = [position * convection / back, position * convection / ahead];
            let cell_variance = level.constant(1.0) / (diffusion[0] + diffusion[1]);
            let node = &mut nodes[at];
            node.convection = zero.if_below(is_live, convection, zero);
            node.diffusion[0] = zero.if_below(is_live, diffusion[0], zero);
            node.diffusion[1] = zero.if_below(is_live, diffusion[1], zero);
            node.cell_variance = zero.if_below(is_live, cell_variance, zero);
        }
        self.level = level;
    }

    /// Drops the nodes beyond `reach`, and cuts the two ends loose from their neighbours.
    #[inline(always)]
    pub(super) fn narrow(&mut self, reach: usize) {
        self.reach = reach;
        let zero = self.level.constant(0.0);
        for end in [self.centre() - reach, self.centre() + reach] {
            let node = &mut self.nodes[end];
            (node.diffusion, node.convection, node.cell_variance) = ([zero; 2], zero, zero);
        }
    }

    /// Turns the grid end for end.
    #[inline(always)]
    pub(super) fn mirror(&mut self) {
        for array in [&mut self.values, &mut self.guess] {
            array.reverse();
            array.chunks_exact_mut(self.rates).for_each(<[L]>::reverse);
        }
        self.nodes.reverse();
        for node in &mut self.nodes {
            node.diffusion.reverse();
            node.convection = -node.convection;
        }
    }
}
