//! The grids of one try, and the try to start from.

use super::goal::Goal;
use super::lane::Lane;
use super::option::PointOption;
use super::rate_axis::RATE_AXES;
use super::resolution::{
    Breadth, Drift, MeshConcentration, Precision, Resolution, SpotTimeMesh, Stability,
};
use super::tuning::{
    REFINEMENT_PER_SCALE, REFINEMENTS, SPOT_CELL, USUAL_ERROR, USUAL_EUROPEAN_ERROR,
};

/// No option starts above this level. Those beyond are reached only where an estimate asks for them.
const HIGHEST_START: usize = 4;
/// An explicit drift `z` is stable while a step times `z²` is under 8/9 of the stock's variance.
const STABLE_DRIFT: f64 = 0.8;
/// Steps are always stable for the first two rate axes, which thus share their schedules.
const ALWAYS_STABLE: Stability = Stability { rates: 1, from_refinement: REFINEMENTS[0] };

/// Where one try stands on each of the ways to refine.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Sizing {
    /// The index in [`REFINEMENTS`] of the coarsest of its three grids.
    pub(super) level: usize,
    pub(super) concentration: MeshConcentration,
    /// The index of the rate axis that they have.
    pub(super) rates: usize,
}

impl Sizing {
    /// The coarsest that says anything of `option`. Differences in the spot itself fail where
    /// neighbouring nodes are many times each other.
    pub(super) fn least(option: &PointOption) -> Self {
        let level = level_for(REFINEMENT_PER_SCALE * option.axis_scale);
        Self { level, concentration: MeshConcentration(0), rates: 0 }
    }

    /// The level at which an option like this one meets `goal` as a rule.
    pub(super) fn usual(option: &PointOption, goal: Goal) -> Self {
        // The error grows with the standard deviation, and falls as the cube of the refinement.
        let usual = if option.has_early_exercise() { USUAL_ERROR } else { USUAL_EUROPEAN_ERROR };
        let excess = usual * option.axis_scale.min(1.0) / goal.price;
        let least = Self::least(option);
        let level = level_for(REFINEMENTS[0] as f64 * excess.cbrt()).max(least.level);
        // A ladder's cells are as long as a point's of one level less.
        Self { level: level + usize::from(option.rungs.is_some()), ..least }
    }

    /// The same, this many `levels` finer. `None` past the finest.
    pub(super) fn finer(self, levels: usize) -> Option<Self> {
        let level = self.level + levels;
        (level < REFINEMENTS.len()).then_some(Self { level, ..self })
    }

    /// Its coarsest grid, in single precision if that has the range for `option`.
    pub(super) fn resolution(self, option: &PointOption, drift: Drift) -> Resolution {
        let Self { level, concentration, rates } = self;
        let stability = Stability { rates: rates.max(ALWAYS_STABLE.rates), ..ALWAYS_STABLE };
        let breadth = if option.rungs.is_some() { Breadth::Ladder } else { Breadth::Centre };
        let mesh =
            SpotTimeMesh { refinement: REFINEMENTS[level], concentration, stability, breadth };
        let (expiry, cell) =
            (option.expiry(), SPOT_CELL * concentration.scale() / mesh.refinement as f64);
        let is_in_range = [option.spot, expiry.bond.price, expiry.retained]
            .iter()
            .all(|size| (1e-3..1e3).contains(size))
            && expiry.dividends_to_come < 10.0 * option.spot * option.strike
            && (1e-5 / cell..3.0).contains(&option.axis_scale);
        let precision = if is_in_range { Precision::Single } else { Precision::Double };
        Resolution { mesh, rates, precision, drift }
    }
}

/// The first level that cuts a base cell into at least this many `parts`.
fn level_for(parts: f64) -> usize {
    REFINEMENTS.partition_point(|&refinement| (refinement as f64) < parts).min(HIGHEST_START)
}

/// How all grids of `option` take the drift. If they differed, their errors would not be in proportion.
pub(super) fn drift(option: &PointOption) -> Drift {
    let coarsest = Sizing { level: 0, concentration: MeshConcentration(0), rates: 0 };
    let lane = Lane::new(option, coarsest.resolution(option, Drift::Explicit));
    let reach = RATE_AXES[RATE_AXES.len() - 1].nodes[0].position;
    let stiffness = lane.map_or(0.0, |lane| lane.schedule.drift_stiffness) * reach * reach;
    if option.expiry().market.is_future()
        || stiffness < STABLE_DRIFT * option.stock.volatility.powi(2)
    {
        Drift::Explicit
    } else {
        Drift::Implicit
    }
}
