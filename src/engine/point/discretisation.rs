//! Where the nodes of a solve go, and how many there are.

use super::option::PointOption;
use super::rate_axis::{Fan, RATE_AXES, RateGrid};
use super::spot_axis::SpotAxis;
use super::time_axis::TimeGrid;

/// The grids that measure the error along the rate have this many times the root of the density.
const PROBE_DENSITY: f64 = 1.9;

/// The numbers from which the coarsest grid is laid out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Sizing {
    /// Cells and steps both grow in proportion to this.
    pub(super) density: f64,
    /// Under 1, it draws all three axes in towards the point, to resolve that share of a standard
    /// deviation there.
    pub(super) focus: f64,
    /// An index into [`RATE_AXES`].
    pub(super) rates: usize,
}

/// The coarsest grid of a solve. Finer ones cut each of its cells and steps into *parts*.
#[derive(Debug, Clone)]
pub(super) struct PointDiscretisation {
    pub(super) sizing: Sizing,
    pub(super) times: TimeGrid,
    pub(super) spots: SpotAxis,
}

impl PointDiscretisation {
    pub(super) fn new(option: &PointOption, sizing: Sizing) -> Self {
        Self::with_fan(option, sizing, Fan::new(option, sizing.focus, sizing.rates))
    }

    fn with_fan(option: &PointOption, sizing: Sizing, fan: Fan) -> Self {
        let Sizing { density, focus, rates } = sizing;
        let times = TimeGrid::new(option, focus, density, &RATE_AXES[rates], fan);
        let spots = SpotAxis::new(option, &times, focus, density);
        Self { sizing, times, spots }
    }

    /// The same nodes in the spot, with steps that are stable for `option`.
    pub(super) fn with_steps_of(&self, option: &PointOption) -> Self {
        Self { spots: self.spots, ..Self::new(option, self.sizing) }
    }

    /// Two grids that differ only in their rates: this one's, and twice as many.
    pub(super) fn rate_probe(&self, option: &PointOption) -> [Self; 2] {
        let Sizing { density, focus, rates } = self.sizing;
        let density = PROBE_DENSITY * density.sqrt();
        let more =
            Self::with_fan(option, Sizing { density, focus, rates: rates + 1 }, self.times.fan);
        [Self { sizing: Sizing { rates, ..more.sizing }, ..more.clone() }, more]
    }

    pub(super) fn rates(&self) -> &'static RateGrid {
        &RATE_AXES[self.sizing.rates]
    }

    /// The values in one grid.
    pub(super) fn size(&self, parts: usize) -> usize {
        self.spots.count(parts) * self.rates().nodes.len()
    }

    /// The values that one solve computes.
    pub(super) fn work(&self, parts: usize) -> usize {
        self.size(parts) * self.times.steps() * parts
    }
}
