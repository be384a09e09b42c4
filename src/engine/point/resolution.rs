//! How fine a grid is.

use super::tuning::FOCUS_RATIO;
use crate::math::lanes::SINGLES;

/// A number for each lane of a vector. A narrower vector reads the first few.
pub(super) type PerLane<F> = [F; SINGLES];

/// The size of one grid, and the precision in which it is solved.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Resolution {
    pub(super) mesh: SpotTimeMesh,
    /// An index into [`RATE_AXES`](super::rate_axis::RATE_AXES).
    pub(super) rates: usize,
    pub(super) precision: Precision,
    pub(super) drift: Drift,
}

/// A grid's nodes in the spot and in time. They refine base axes that are too coarse to be solved on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct SpotTimeMesh {
    /// Each cell and each step of the base axes is cut into this many.
    pub(super) refinement: usize,
    pub(super) concentration: MeshConcentration,
    pub(super) stability: Stability,
    pub(super) breadth: Breadth,
}

/// The spots at which a grid is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Breadth {
    Centre,
    /// The rungs of a [ladder](super::ladder), which lie anywhere within its span of the centre.
    Ladder,
}

/// How short the base steps are kept, for the sake of the rate's explicit terms. Grids that are compared
/// have the same, so that they share those steps.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Stability {
    /// The index of the finest rate axis for which they are stable.
    pub(super) rates: usize,
    /// They are stable once they have been cut into this many.
    pub(super) from_refinement: usize,
}

/// How many times all three axes have been drawn in towards the point.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(super) struct MeshConcentration(pub(super) u8);

impl MeshConcentration {
    /// The share of a standard deviation that is resolved as well as a whole one is without any.
    pub(super) fn scale(self) -> f64 {
        FOCUS_RATIO.powi(self.0.into())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Precision {
    Single,
    Double,
}

impl Precision {
    pub(super) fn epsilon(self) -> f64 {
        if self == Self::Single { f32::EPSILON.into() } else { f64::EPSILON }
    }
}

/// How a step takes the drift that the rate's deviation gives the stock.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Drift {
    /// One factorisation then serves all the rates. It is stable while the diffusion is the stronger.
    Explicit,
    Implicit,
}
