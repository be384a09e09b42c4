//! The constants that have no derivation.
//!
//! [`SAFETY_FACTORS`] come from the program in `fit`. The others were chosen one at a time on that
//! program's options, and on the chains of `benches/listed.py`, for the least work with no more misses.
//! Fit the factors again after changing any of them.

#[cfg(test)]
mod draw;
#[cfg(test)]
mod fit;

use super::safety::{Differences, SafetyFactors};

pub(super) const SAFETY_FACTORS: SafetyFactors = SafetyFactors {
    price: Differences { extrapolations: 3.5, grids: 0.07, rates: 0.7, corrections: 0.49 },
    spot_greeks: Differences { extrapolations: 5.2, grids: 0.13, rates: 0.31, corrections: 0.34 },
    rate_delta: Differences { extrapolations: 5.71, grids: 0.25, rates: 0.7, corrections: 0.21 },
    rough_rate_delta: Differences {
        extrapolations: 6.4,
        grids: 0.25,
        rates: 0.7,
        corrections: 0.46,
    },
};

// The spot axis, in standard deviations.

/// Its nodes crowd within this distance of the point.
pub(super) const SPOT_WIDTH: f64 = 0.9;
/// The length of a base cell, in the coordinate in which the nodes are evenly spaced.
pub(super) const SPOT_CELL: f64 = 0.285;
/// It reaches so far to either side.
pub(super) const SPOT_REACH: f64 = 4.5;
/// Out of the money it reaches this far past the strike, but no further than [`LONGEST_REACH`].
pub(super) const PAST_THE_STRIKE: f64 = 2.5;
pub(super) const LONGEST_REACH: f64 = 10.0;
/// Near the point, it is kept as wide as the spot could spread in this share of the life.
pub(super) const LEAST_REACH_SHARE: f64 = 0.02;
/// A second exercise boundary is looked for where it could earn this share of the strike.
pub(super) const SECOND_BOUNDARY_GAIN: f64 = 5e-4;

// A ladder. These take the least work on the portfolio of `benches/risk.py`.

/// Its rungs lie within this many standard deviations of its centre.
pub(super) const LADDER_SPAN: f64 = 1.5;
/// Its nodes crowd within this many.
pub(super) const LADDER_WIDTH: f64 = 1.3;
/// A rung that needs more than this many levels beyond its first is quicker on grids of its own.
pub(super) const LADDER_LEVELS: usize = 1;

// The rate axis.

/// The count of nodes on each axis, and their spacing in the rate's standard deviations at expiry.
/// Three nodes `√3` apart are Gauss and Hermite's.
pub(super) const RATE_NODES: [(usize, f64); 6] =
    [(3, 1.732), (7, 0.95), (13, 0.55), (25, 0.3), (49, 0.17), (97, 0.095)];
/// At the point, the nodes have this share of the width that they have at expiry.
pub(super) const RATE_SPREAD: f64 = 0.6;
/// With little or no noise they keep this width, so that rounding leaves the rate delta its digits.
pub(super) const LEAST_RATE_WIDTH: f64 = 4e-4;
/// A kink along the rate is corrected as if the cells were this share of their length. The rate hardly
/// diffuses across one between two dividends, and the whole correction would be too much.
pub(super) const RATE_KINK_SHARE: f64 = 0.6;

// The time axis.

/// A period has this many base steps, times this power of its share of the time that is stepped.
pub(super) const BASE_STEPS: f64 = 5.0;
pub(super) const PERIOD_POWER: f64 = 0.7;
/// A base step is at most this share of the time from the point, with the time that is resolved there.
pub(super) const CONCENTRATED_STEP: f64 = 0.8;

// Refinement.

/// The parts into which the grid of each level cuts the base cells and steps.
pub(super) const REFINEMENTS: [usize; 11] = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64];
/// Each concentration shortens the cells at the point to this share.
pub(super) const FOCUS_RATIO: f64 = 0.25;
pub(super) const MOST_CONCENTRATION: u8 = 6;
/// The usual error in price on the three coarsest grids, for a standard deviation of 1.
pub(super) const USUAL_ERROR: f64 = 8e-5;
pub(super) const USUAL_EUROPEAN_ERROR: f64 = 2e-5;
/// The coarsest grid has this many parts for each unit of the axis' scale.
pub(super) const REFINEMENT_PER_SCALE: f64 = 2.5;
/// The rate delta is rough while the rate is within this, and a standard deviation, of the yield.
pub(super) const NEAR_THE_YIELD: f64 = 0.006;
/// Where the rate delta is rough, coarser grids than this level's can agree by chance.
pub(super) const LEAST_ROUGH_LEVEL: usize = 2;
/// The shares of a goal that the last pair of rates, the earlier pairs, and rounding may each take.
pub(super) const SHARE_OF_RATES: f64 = 0.6;
pub(super) const SHARE_OF_CORRECTIONS: f64 = 0.45;
pub(super) const SHARE_OF_ROUNDING: f64 = 0.15;

// The estimate. A difference may be passing through 0, so its neighbours put a floor under it.

/// The share of the error of third order that is taken off. The rest may as well be noise.
pub(super) const THIRD_ORDER_SHARE: f64 = 0.5;
/// A difference in price is at least that in delta, over this many standard deviations.
pub(super) const SPOT_SWING: f64 = 0.1;
/// Along the rate, the differences in the price and in its derivatives bound each other over this
/// share of a cell.
pub(super) const RATE_SWING: f64 = 0.3;
/// The difference of a pair of rates is at least this share of the pair's before it.
pub(super) const FASTEST_CONVERGENCE: f64 = 0.1;
/// Across a kink the error is of second order at best, so this is the square of the spacings' ratio.
pub(super) const CONVERGENCE_AT_A_KINK: f64 = 0.3;
/// Where exercise turns on the rate, the first three rates count as having changed the price by this
/// share of what one standard deviation of the rate does.
pub(super) const GUESSED_RATE_CHANGE: f64 = 0.017;
/// The error of a pair of grids changes by up to this many times itself as the volatility doubles.
pub(super) const ERROR_ELASTICITY: f64 = 3.5;
/// The error of a slope, as a share of what extrapolation has added to it.
pub(super) const SLOPE_OF_EXTRAPOLATION: f64 = 0.7;
/// The error of a Greek's slope between three volatilities, as a share of the change in that slope.
pub(super) const SLOPE_OF_BEND: f64 = 0.2;
