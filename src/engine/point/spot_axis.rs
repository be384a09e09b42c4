//! The nodes along the spot, in standard deviations, which the options of a vector share.
//!
//! They are `w sinh u` for evenly spaced `u`, and so crowd within the width `w` of the point. Each lane
//! scales them by its own standard deviation, which gives the logarithm of its `X` at the point's time.

use super::resolution::SpotTimeMesh;
use super::tuning::{SPOT_CELL, SPOT_REACH, SPOT_WIDTH};
use crate::math::lanes::Lanes;

/// The readout needs this many cells on either side of the centre.
pub(super) const LEAST_CELLS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct SpotAxis {
    width: f64,
    /// The length of a cell in `u`.
    cell: f64,
    /// The cells on either side of the centre.
    pub(super) cells: usize,
}

impl SpotAxis {
    pub(super) fn new(mesh: SpotTimeMesh) -> Self {
        let (width, refinement) = (SPOT_WIDTH * mesh.concentration.scale(), mesh.refinement);
        let base = Self { width, cell: SPOT_CELL, cells: usize::MAX };
        Self { width, cell: SPOT_CELL / refinement as f64, cells: base.reach(1.0) * refinement }
    }

    /// The cells on either side of the centre that the spot can reach in this `share` of the life.
    pub(super) fn reach(&self, share: f64) -> usize {
        let cells = Lanes::asinh(SPOT_REACH * share.sqrt() / self.width) / self.cell;
        (cells.ceil() as usize).max(LEAST_CELLS).min(self.cells)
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
