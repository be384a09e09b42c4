//! The engine's tuning: what a solve aims for, how closely each fit is made, and when to stop. The
//! constants of the asymptotic approximation are fitted by a program, and are in [`form`].
//!
//! Nothing here bears on the promise, which the residual check keeps whatever the fits do. These
//! values decide how long a solve takes and how often an answer warns. `benches/surfaces.py`
//! measures the first, and `benches/sweep.py` the second.

pub(super) mod form;
#[cfg(test)]
mod search;

use crate::engine::promise::{self, Promise};
use crate::model::{Accuracy, Parameters};

/// The numbers of the series' terms in time and in the rate.
pub(super) type SeriesShape = (usize, usize);

/// How a solve refines at one accuracy. Its budgets are in the units of [`super::work::WorkMeter`], and
/// no fit starts once the one that applies is spent.
#[derive(Debug, Clone, Copy)]
struct SeriesEffort {
    /// The first series, which is enough for many puts of up to a year. A yield's kink takes more
    /// terms in the rate.
    first_shape: SeriesShape,
    first_shape_with_yield: SeriesShape,
    /// A factor on the tolerances of the Greeks and the boundary, which `fast` does not promise.
    tolerance_factor: f64,
    /// Whether single precision will do. It rounds a premium by up to 2e-7.
    is_single: bool,
    /// The budget for the Greeks and the boundary, once the prices are right. Quotes warn of what
    /// is left.
    for_greeks: usize,
    /// The budget for the prices, where the PDE engine can take over: about half a second.
    before_fallback: usize,
}

impl SeriesEffort {
    const FAST: Self = Self {
        first_shape: (5, 10),
        first_shape_with_yield: (5, 14),
        tolerance_factor: 10.0,
        is_single: true,
        for_greeks: 30_000,
        before_fallback: 200_000,
    };
    const STANDARD: Self = Self {
        first_shape: (6, 14),
        first_shape_with_yield: (6, 17),
        tolerance_factor: 1.0,
        is_single: true,
        for_greeks: 150_000,
        before_fallback: 4_000_000,
    };
    const HIGH: Self = Self {
        first_shape: (7, 16),
        first_shape_with_yield: (7, 20),
        tolerance_factor: 1.0,
        is_single: false,
        for_greeks: 1_000_000,
        before_fallback: 6_000_000,
    };
}

/// The budget for the prices where no other engine would do better: about a second.
const LAST_RESORT: usize = 6_000_000;

/// The most work that counts as quick. About one solve in twenty across the core domain takes more.
pub(super) const QUICK_WORK: usize = 1_200_000;

/// How closely a fit is made.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct FitSettings {
    /// A factor on the residuals that are allowed.
    pub(super) residual: f64,
    /// Whether larger residuals are allowed above the core rates.
    pub(super) has_slack: bool,
    /// Whether smaller residuals are required where the Greeks or the boundary need them.
    pub(super) weighs_greeks: bool,
    /// Whether the residuals include the penalty of the [barrier](super::barrier).
    pub(super) has_barrier: bool,
    /// The collocation points in time for each term. Above 1, what the series cannot follow does
    /// not alias.
    pub(super) time_points: f64,
    /// The share of a collocation point's allowed residual that a panel's quadrature may take.
    pub(super) quadrature: f64,
    /// The weight of the series' roughness against the residuals.
    pub(super) ridge: f64,
    /// A fit ends once further steps would remove less than this share of an allowed residual.
    pub(super) settled: f64,
}

impl FitSettings {
    /// A very short series takes the first, long steps from the asymptotic approximation.
    pub(super) const WARM_START_SHAPE: SeriesShape = (3, 6);
    pub(super) const WARM_START: Self = Self { residual: 200.0, ..Self::FIRST };
    /// The first fit is enough for many markets, and for the rest is the start of more careful ones.
    pub(super) const FIRST: Self = Self {
        residual: 1.0,
        has_slack: true,
        weighs_greeks: true,
        has_barrier: true,
        time_points: 1.0,
        quadrature: 0.3,
        ridge: 0.5,
        settled: 0.4,
    };
    pub(super) const LATER: Self =
        Self { time_points: 1.15, quadrature: 0.04, ridge: 0.05, ..Self::FIRST };
    /// A corner that the series cannot follow sends ripples over all of it. Where that keeps the prices
    /// from their tolerance, the Greeks beside the corner are let go, and their quotes warn.
    pub(super) const FOR_PRICES: Self =
        Self { weighs_greeks: false, quadrature: 0.02, settled: 0.2, ..Self::LATER };

    /// The settings for a bumped problem, whose prices are divided by the bump. With slack, what
    /// the series cannot follow of a bump would all land on the high rates.
    pub(super) fn bumped(self) -> Self {
        Self {
            settled: 0.02 * self.settled,
            quadrature: 0.1 * self.quadrature,
            has_slack: false,
            has_barrier: false,
            ..self
        }
    }
}

/// How the series grows from one fit to the next.
pub(super) struct Growth {
    /// A direction's terms grow by this share for each factor of `e` in its tail.
    pub(super) in_time: f64,
    pub(super) in_rate: f64,
    /// The least by which all the terms are multiplied, and the most in one direction.
    pub(super) least: f64,
    pub(super) most: f64,
    /// A fit's time grows as the cube of its coefficients.
    pub(super) most_coefficients: usize,
}

pub(super) const GROWTH: Growth =
    Growth { in_time: 0.14, in_rate: 0.11, least: 1.4, most: 1.9, most_coefficients: 1900 };

/// A check is abandoned for the next fit once the prices are this many times too far off.
pub(super) const ABANDON_ABOVE: f64 = 2.0;

/// Refinement ends after this many fits in a row take under a tenth off a residual this far off.
pub(super) const MOST_STALLS: usize = 3;
pub(super) const FAR_OFF: f64 = 100.0;

/// Gauss-Newton's damping as a share of the objective, and the factor by which each step shrinks it.
pub(super) const DAMPING_SHARE: f64 = 0.03;
pub(super) const RELAXATION: f64 = 0.3;

/// The most that one step may change the series at any collocation point.
pub(super) const LONGEST_STEP: f64 = 0.5;

/// The gradients are renewed after a step this long, or after one whose outcome differs from their
/// prediction by this share of what it removed.
pub(super) const LONG_STEP: f64 = 0.1;
pub(super) const MOST_MISMATCH: f64 = 0.25;

/// A step leaves about this share of what it removed, for each unit of its length.
pub(super) const NONLINEARITY: f64 = 10.0;

/// A fit ends when a step changes no residual by this share of the largest.
pub(super) const STALLED: f64 = 0.05;

/// What one solve aims for, and may spend.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tuning {
    /// The price error that is aimed for.
    pub(super) target: f64,
    /// The error in delta that a fit weighs as it does `target` in the price.
    pub(super) greeks: f64,
    /// The Greeks' and the boundary's tolerances, and a factor on them.
    pub(super) promise: Promise,
    pub(super) tolerance_factor: f64,
    pub(super) first_shape: SeriesShape,
    /// Whether the fits are made in single precision. The residual check and the quotes may then use it
    /// too, where it is close enough for them.
    pub(super) is_single: bool,
    /// This many fits weigh the Greeks even while the prices miss. With a yield there is always a
    /// corner.
    pub(super) fits_with_greeks: usize,
    pub(super) work_for_greeks: usize,
    pub(super) work_for_prices: usize,
}

impl Tuning {
    pub(super) fn new(parameters: &Parameters, has_fallback: bool) -> Self {
        let dividend_yield = parameters.market.dividend_yield;
        let (promise, has_yield) =
            (promise::INTEGRAL.with_yield(dividend_yield), dividend_yield > 0.0);
        let target = promise.tolerance(parameters.method.accuracy);
        let effort = match parameters.method.accuracy {
            Accuracy::Fast => SeriesEffort::FAST,
            Accuracy::Standard => SeriesEffort::STANDARD,
            Accuracy::High => SeriesEffort::HIGH,
        };
        // Without a yield, the PDE engine's Greeks would have ten times the tolerance.
        let may_fall_back = has_fallback && has_yield;
        Self {
            target,
            // A yield's Greeks have ten times the tolerance, and half of that is kept in hand.
            greeks: target * if has_yield { 500.0 } else { 100.0 },
            promise,
            tolerance_factor: effort.tolerance_factor,
            first_shape: if has_yield { effort.first_shape_with_yield } else { effort.first_shape },
            is_single: effort.is_single && is_in_single_range(parameters),
            fits_with_greeks: if has_yield { 1 } else { 2 },
            work_for_greeks: effort.for_greeks,
            work_for_prices: if may_fall_back { effort.before_fallback } else { LAST_RESORT },
        }
    }

    /// The settings of the fit that follows this many `fits`. `has_prices` says whether one of
    /// those met the price's tolerance.
    pub(super) fn settings(&self, fits: usize, has_prices: bool) -> FitSettings {
        match fits {
            0 => FitSettings::FIRST,
            _ if has_prices || fits < self.fits_with_greeks => FitSettings::LATER,
            _ => FitSettings::FOR_PRICES,
        }
    }
}

/// Whether single precision is safe for this option. It has been compared with double on the core
/// domain. Far outside it, moments and their products can leave its range of exponents.
fn is_in_single_range(parameters: &Parameters) -> bool {
    const HOUR: f64 = 1.0 / (24.0 * 365.0);
    (HOUR..=10.0).contains(&parameters.contract.maturity)
        && (0.05..=1.0).contains(&parameters.volatility)
}
