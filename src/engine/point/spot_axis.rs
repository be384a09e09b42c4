//! The nodes along the spot, in standard deviations, which the options of a vector share.
//!
//! They are `w sinh u` for evenly spaced `u`, and so crowd within the width `w` of the point. Each lane
//! scales them by its own standard deviation, which gives the logarithm of its `X` at the point's time.

use super::resolution::{Breadth, SpotTimeMesh};
use super::tuning::{LADDER_SPAN, LADDER_WIDTH, SPOT_CELL, SPOT_REACH, SPOT_WIDTH};
use crate::math::lanes::Lanes;

/// The readout needs this many cells on either side of any spot that it reads.
pub(super) const LEAST_CELLS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct SpotAxis {
    width: f64,
    /// It is read up to this far from the centre.
    span: f64,
    /// The length of a cell in `u`.
    cell: f64,
    /// The cells on either side of the centre.
    pub(super) cells: usize,
}

impl SpotAxis {
    pub(super) fn new(mesh: SpotTimeMesh) -> Self {
        let (width, span) = match mesh.breadth {
            Breadth::Centre => (SPOT_WIDTH * mesh.concentration.scale(), 0.0),
            Breadth::Ladder => (LADDER_WIDTH, LADDER_SPAN),
        };
        let base = Self { width, span, cell: SPOT_CELL, cells: usize::MAX };
        let cells = base.cells_within(span + SPOT_REACH) * mesh.refinement;
        Self { cell: SPOT_CELL / mesh.refinement as f64, cells, ..base }
    }

    /// The cells on either side of the centre that the spot can reach in this `share` of the life.
    pub(super) fn reach(&self, share: f64) -> usize {
        let least = self.cells_within(self.span) + LEAST_CELLS;
        self.cells_within(self.span + SPOT_REACH * share.sqrt()).max(least).min(self.cells)
    }

    /// The cells that it takes to get `distance` from the centre.
    fn cells_within(&self, distance: f64) -> usize {
        (Lanes::asinh(distance / self.width) / self.cell).ceil() as usize
    }

    /// The length of the cells beside the centre.
    pub(super) fn finest_cell(&self) -> f64 {
        self.width * self.cell
    }

    /// The nodes in rising order.
    pub(super) fn nodes(&self) -> impl Iterator<Item = f64> {
        let (growth, &Self { width, cells, .. }) = (self.cell.exp(), self);
        let mut power = growth.powi(-(cells as i32));
        (0..=2 * cells).map(move |index| {
            let sinh = if index == cells { 0.0 } else { 0.5 * (power - power.recip()) };
            power *= growth;
            width * sinh
        })
    }
}
