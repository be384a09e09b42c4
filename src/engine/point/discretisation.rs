//! Where the nodes of a solve go, and how many there are.

use super::option::PointOption;
use super::rate_axis::RATE_AXES;
use super::spot_axis::SpotAxis;
use super::time_axis::Timeline;

/// The two numbers from which the coarsest grid is laid out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Sizing {
    /// Cells and steps both grow in proportion to this.
    pub(super) density: f64,
    /// Under 1, it draws all three axes in towards the point, to resolve that share of a standard
    /// deviation there.
    pub(super) focus: f64,
}

/// The coarsest grid of a solve, which a [`Resolution`] refines.
#[derive(Debug, Clone)]
pub(super) struct PointDiscretisation {
    pub(super) sizing: Sizing,
    pub(super) timeline: Timeline,
    pub(super) spots: SpotAxis,
}

/// The parts into which each cell and each step is cut, and an index into [`RATE_AXES`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Resolution {
    pub(super) cells: usize,
    pub(super) steps: usize,
    pub(super) rates: usize,
}

impl Resolution {
    /// The three grids of an extrapolation.
    pub(super) const NESTED: [Self; 3] = [
        Self { cells: 1, steps: 1, rates: 0 },
        Self { cells: 2, steps: 2, rates: 0 },
        Self { cells: 4, steps: 4, rates: 0 },
    ];

    /// Two grids that differ only in their rates: those before `level`, and those of it.
    pub(super) fn rate_pair(level: usize) -> [Self; 2] {
        let (cells, steps) = (level.min(2), RATE_AXES[level].relative_stiffness());
        [level - 1, level].map(|rates| Self { cells, steps, rates })
    }
}

impl PointDiscretisation {
    pub(super) fn new(option: &PointOption, sizing: Sizing) -> Self {
        let Sizing { density, focus } = sizing;
        let timeline = Timeline::new(option, focus, density);
        let spots = SpotAxis::new(option, &timeline, focus, density);
        Self { sizing, timeline, spots }
    }

    /// The same nodes in the spot, with steps that are stable for `option`.
    pub(super) fn with_steps_of(&self, option: &PointOption) -> Self {
        let Sizing { density, focus } = self.sizing;
        Self { timeline: Timeline::new(option, focus, density), ..*self }
    }

    /// The values in one grid.
    pub(super) fn size(&self, resolution: Resolution) -> usize {
        self.spots.count(resolution.cells) * RATE_AXES[resolution.rates].nodes.len()
    }

    /// The values that one solve computes.
    pub(super) fn work(&self, resolution: Resolution) -> usize {
        self.size(resolution) * self.timeline.steps() * resolution.steps
    }
}
