//! An option solved for every time, short rate and spot.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use super::{Context, ContinuationValue, Excesses, Problem, Valuation, Warning};
use crate::error::Error;
use crate::model::{Bond, Engine, Point};

/// A solved option, with a strike of 1.
///
/// Callers check their arguments first: a time from 0 up to but not at the maturity, a rate within
/// [`Surface::rate_band`], and a finite spot of 0 or more.
pub(crate) trait Surface: Debug + Send + Sync {
    /// The engine that made the surface, which is never [`Engine::Auto`].
    fn engine(&self) -> Engine;

    /// Solves a nearby `problem` on this surface's own discretisation, with no refinement.
    ///
    /// The discretisation error is then a smooth function of the parameters, and cancels in a
    /// difference between the two surfaces. Only the American value is wanted, so the European
    /// price of the result may be NaN.
    fn solve_bumped(&self, problem: &Problem, context: &Context)
    -> Result<Box<dyn Surface>, Error>;

    /// Whether the bumped solves behind a set of sensitivities take milliseconds, as a rule.
    fn is_quick_to_bump(&self) -> bool {
        self.engine() != Engine::Pde
    }

    /// The short rates that the surface answers for.
    fn rate_band(&self) -> RangeInclusive<f64>;

    /// The largest estimate of the price error, at least over the core rates. At any one point,
    /// [`Valuation::error_estimate`] is the better figure.
    fn error_estimate(&self) -> f64;

    /// The warnings that hold for any answer at the core rates.
    fn warnings(&self) -> &[Warning];

    /// The warnings that hold for an answer at this rate. A tolerance may be missed at some rates
    /// only, so these can be more or fewer than [`Surface::warnings`].
    fn warnings_at(&self, _rate: f64) -> &[Warning] {
        self.warnings()
    }

    /// The warnings that every quote at this rate carries, besides its own [`Valuation::excesses`].
    fn warnings_of_quotes(&self, rate: f64) -> &[Warning] {
        self.warnings_at(rate)
    }

    /// The memory that the surface holds.
    fn bytes(&self) -> usize;

    /// The exercise boundary `b(t, r)`, or `None` where exercise is never optimal.
    fn boundary(&self, time: f64, rate: f64) -> Option<f64>;

    /// By how much [`Surface::boundary`] may miss its tolerance at this time and rate.
    fn boundary_excess(&self, _time: f64, _rate: f64) -> Excesses {
        Excesses::NONE
    }

    /// A put's critical rate `c(t, x)`: the lowest rate in the band at which it is exercised, if
    /// there is one.
    fn critical_rate(&self, time: f64, spot: f64) -> Option<f64>;

    /// The value and its derivatives.
    fn valuation(&self, point: Point) -> Valuation;

    /// Computes [`Valuation::continuation`] alone, which can be far quicker.
    fn continuation(&self, point: Point) -> Option<ContinuationValue> {
        self.valuation(point).continuation
    }

    /// The zero-coupon bond that matures with the option.
    fn bond(&self, time: f64, rate: f64) -> Bond;
}
