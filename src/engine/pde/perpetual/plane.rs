//! The nodes of a perpetual put, in the log spot and the rate.

use super::tail;
use crate::engine::Problem;
use crate::engine::pde::axis::Axis;
use crate::engine::pde::claim::Claim;
use crate::engine::pde::layout;
use crate::engine::pde::scales::Scales;
use crate::engine::pde::tuning::MeshTuning;
use crate::error::Error;
use crate::model::Parameters;

/// The rates are laid out as for a put of this many years, by when most have forgotten their start.
const STAND_IN_YEARS: f64 = 20.0;
/// Below this log spot the time value changes by less than the tightest tolerance.
const LOWEST: f64 = -14.0;
/// The axis ends at this log spot, or once the tail has fallen by this many factors of `e`.
const HIGHEST: f64 = 30.0;
const TAIL_FOLDS: f64 = 12.0;

/// The cells of the first rung at `standard`. They come from a random search for the least work that meets
/// that tolerance on nine markets. Refinement mends a poor guess, so they bear on time alone.
const STATES: MeshTuning = MeshTuning {
    states: 10.0,
    states_by_drift: 0.12,
    states_in_margin: 4.0,
    states_at_zero: 1.6,
    width_at_zero: 0.0046,
    states_along_floor: 28.0,
    ..MeshTuning::SEARCHED
};
const SPOTS_AT_STRIKE: f64 = 5.0;
const SPOTS_TO_BOUNDARY: f64 = 28.0;
const SPOTS_AT_EITHER_END: f64 = 12.0;

/// The resolution along each axis.
#[derive(Debug, Clone)]
pub(super) struct PlaneLayout {
    states: Axis,
    log_spots: Axis,
}

/// One set of nodes, each axis rising. A log spot of 0 is one of them.
#[derive(Debug, Clone)]
pub(super) struct Plane {
    pub(super) states: Vec<f64>,
    pub(super) log_spots: Vec<f64>,
}

impl PlaneLayout {
    /// It fails where the value is not finite.
    pub(super) fn new(problem: &Problem) -> Result<Self, Error> {
        let (stand_in, band) =
            (with_maturity(&problem.parameters, STAND_IN_YEARS), problem.rate_band());
        let claim = Claim { parameters: &stand_in, is_american: true, band: &band };
        let scales = Scales::new(&claim, 0.0);
        let states = layout::states(&claim, &scales, &STATES);
        let exponent = tail::exponent(&problem.parameters, &states.nodes(2))?;

        let highest = (TAIL_FOLDS / exponent + scales.travel.0).min(HIGHEST);
        let mut log_spots = Axis::new(LOWEST, highest);
        // At a rate `r` the time value lives within `σ²/2r` of the strike, and so does the boundary.
        let layer = 0.5 * stand_in.volatility.powi(2) / band.end().max(0.01);
        log_spots.concentrate(0.0, layer.min(1.0), SPOTS_AT_STRIKE);
        // The long rate's boundary is `p/(1 + p)`.
        log_spots.cover(-1.3 * (1.0 / exponent).ln_1p().min(3.0), 0.0, SPOTS_TO_BOUNDARY);
        log_spots.cover(LOWEST, 0.0, SPOTS_AT_EITHER_END);
        log_spots.cover(0.0, highest, SPOTS_AT_EITHER_END);
        Ok(Self { states, log_spots })
    }

    /// Multiplies the resolution by `factor` along both axes.
    pub(super) fn scale(&mut self, factor: f64) {
        self.states.scale(factor);
        self.log_spots.scale(factor);
    }

    /// Two planes on the same rates, of which the second has twice the columns.
    pub(super) fn planes(&self) -> [Plane; 2] {
        [1, 2].map(|factor| Plane {
            states: self.states.nodes(1),
            log_spots: self.log_spots.nodes(factor),
        })
    }
}

impl Plane {
    /// The memory that a solve on it takes at most: a square matrix for each log spot.
    pub(super) fn solve_bytes(&self) -> usize {
        self.log_spots.len() * self.states.len().pow(2) * size_of::<f64>()
    }
}

/// The same put, if it were to expire after so many `years`.
pub(super) fn with_maturity(parameters: &Parameters, years: f64) -> Parameters {
    let mut expiring = parameters.clone();
    expiring.contract.maturity = years;
    expiring
}
