//! Answers from a solved boundary.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::boundary::Boundary;
use super::estimate::{ResidualEstimate, WORST_CORE_RATE};
use super::integration_range::IntegrationRange;
use super::market::{Derivatives, LogState, Market};
use super::premium;
use super::refine::{FittedBoundary, IntegralDiscretisation, SeriesRefinement, most_coefficients};
use super::scope::{NO_BOUNDARY, obstacle, refusal};
use super::time_slice::TimeSlice;
use super::tolerance::Tolerance;
use crate::engine::problem::CORE_RATES;
use crate::engine::{
    Context, ContinuationValue, Misses, Problem, Surface, Valuation, Warning, promise,
};
use crate::error::Error;
use crate::math::instruction_set::InstructionSet;
use crate::math::lanes::{Isa, Kernel};
use crate::model::vasicek::Vasicek;
use crate::model::{Bond, Engine, Point, RateModel, limits};

/// Smaller spots are priced along the tangent here, which is exact to within its square.
const LEAST_SPOT: f64 = 1e-6;

/// A spot closer than this to the boundary, in logarithms, is integrated as if it were this far.
const LEAST_MARGIN: f64 = 1e-9;

#[derive(Debug)]
pub(super) struct IntegralSurface {
    boundary: Boundary,
    /// The boundary at time 0, where most quotes are read.
    today: TimeSlice,
    /// The rate model as given, for the bond.
    rates: Vasicek,
    discretisation: IntegralDiscretisation,
    estimate: ResidualEstimate,
    instruction_set: InstructionSet,
}

struct Premium<'a> {
    boundary: &'a Boundary,
    state: LogState,
    range: IntegrationRange,
    tolerance: Tolerance,
}

impl Kernel for Premium<'_> {
    type Output = (Derivatives, f64);

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Self::Output {
        premium::integrate(isa, self.boundary, self.state, &self.range, &self.tolerance)
    }
}

impl IntegralSurface {
    /// Solves at `discretisation` if given, else by refinement. `None` if no fit comes out finite.
    pub(super) fn solve(
        problem: &Problem,
        discretisation: Option<&IntegralDiscretisation>,
        has_fallback: bool,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let parameters = &problem.parameters;
        let rates = match (&parameters.rates, obstacle(parameters)) {
            (&RateModel::Vasicek(rates), None) => rates,
            (_, obstacle) => return Err(refusal(obstacle.unwrap_or_default())),
        };
        let maturity = parameters.contract.maturity;
        if rates.bond(maturity, *CORE_RATES.start()).price > 1e250 {
            let cause = "a bond of this maturity is worth too much to represent; lower \
                         rate_volatility or maturity, or raise mean_reversion";
            return Err(Error::Overflow(cause.into()));
        }
        let target = promise::INTEGRAL.tolerance(parameters.accuracy);
        let instruction_set = context.instruction_set;
        let fitted = instruction_set.run(SeriesRefinement {
            market: Market::new(&parameters.stock, rates, maturity),
            target,
            most_coefficients: most_coefficients(parameters, has_fallback),
            discretisation,
            cancel: &context.cancel,
        })?;
        Ok(fitted.map(|FittedBoundary { boundary, discretisation, check }| {
            let estimate = ResidualEstimate::new(&boundary.market, check, target);
            let today = boundary.time_slice(boundary.market.maturity);
            Self { boundary, today, rates, discretisation, estimate, instruction_set }
        }))
    }

    fn time_slice(&self, time: f64) -> Cow<'_, TimeSlice> {
        if time == 0.0 {
            Cow::Borrowed(&self.today)
        } else {
            Cow::Owned(self.boundary.time_slice(self.boundary.market.maturity - time))
        }
    }

    /// Keeps each panel well within the errors that are promised. Those of the Greeks are judged
    /// more loosely, since the estimates of them run a hundred times too high.
    fn tolerance(&self, spot: f64, time_left: f64) -> Tolerance {
        let (target, spot) = (self.estimate.target, spot.clamp(0.01, 1.0));
        Tolerance {
            value: 0.15 * target,
            spot: 60.0 * target * spot,
            spot_spot: 300.0 * target * spot * spot,
            rate: 60.0 * target * time_left.max(0.1),
        }
    }
}

impl Surface for IntegralSurface {
    fn engine(&self) -> Engine {
        Engine::Integral
    }

    fn solve_bumped(
        &self,
        problem: &Problem,
        context: &Context,
    ) -> Result<Box<dyn Surface>, Error> {
        let surface = Self::solve(problem, Some(&self.discretisation), false, context)?;
        Ok(Box::new(surface.ok_or_else(|| refusal(NO_BOUNDARY))?))
    }

    fn rate_band(&self) -> RangeInclusive<f64> {
        limits::RATE.low..=limits::RATE.high
    }

    fn error_estimate(&self) -> f64 {
        self.estimate.at(&self.boundary.market, WORST_CORE_RATE)
    }

    fn warnings(&self) -> &[Warning] {
        self.warnings_at(WORST_CORE_RATE)
    }

    fn warnings_at(&self, rate: f64) -> &[Warning] {
        self.estimate.warnings_at(&self.boundary.market, rate)
    }

    fn bytes(&self) -> usize {
        let terms = self.boundary.series.coefficients.len() + self.boundary.floor.terms();
        size_of::<Self>() + terms * size_of::<f64>() + self.estimate.heap_bytes()
    }

    fn boundary(&self, time: f64, rate: f64) -> Option<f64> {
        Some(self.time_slice(time).log_boundary(rate).exp()).filter(|&boundary| boundary > 0.0)
    }

    fn critical_rate(&self, time: f64, spot: f64) -> Option<f64> {
        self.time_slice(time).critical_rate(spot).filter(|&rate| rate <= limits::RATE.high)
    }

    fn valuation(&self, Point { time, rate, spot }: Point) -> Valuation {
        let market = &self.boundary.market;
        let time_left = market.maturity - time;
        let time_slice = self.time_slice(time);
        let (log_spot, log_boundary) = (spot.ln(), time_slice.log_boundary(rate));
        let european = market.european(time_left, rate, log_spot);
        let mut valuation = Valuation {
            boundary: Some(log_boundary.exp()).filter(|&boundary| boundary > 0.0),
            european_price: european.value,
            error_estimate: self.estimate.at(market, rate),
            misses: Misses::NONE,
            continuation: None,
        };
        if valuation.boundary.is_some_and(|boundary| spot <= boundary) {
            return valuation;
        }

        let nearest = LEAST_SPOT.ln().max(log_boundary + LEAST_MARGIN);
        let state = LogState { time_left, rate, log_spot: log_spot.max(nearest) };
        let (gap, margin) = (rate - time_slice.floor(), state.log_spot - log_boundary);
        let (mut claim, quadrature_error) = self.instruction_set.run(Premium {
            boundary: &self.boundary,
            state,
            range: IntegrationRange::new(&self.boundary, state, gap, margin),
            tolerance: self.tolerance(spot, time_left),
        });
        let (priced_spot, european) = match log_spot < nearest {
            true => (nearest.exp(), market.european(time_left, rate, nearest)),
            false => (spot, european),
        };
        claim.add(&european);
        let delta = claim.spot / priced_spot;
        valuation.error_estimate = valuation.error_estimate.max(quadrature_error);
        // The bounds are the paper's theorems, which the integrals pass only by their own error.
        // Unlike `min` and `max`, `clamp` lets a NaN through to be reported.
        valuation.continuation = Some(ContinuationValue {
            price: claim.value + delta * (spot - priced_spot),
            delta: delta.clamp(-1.0, 0.0),
            gamma: (claim.spot_spot / priced_spot / priced_spot).clamp(0.0, f64::INFINITY),
            theta: market.theta(rate, &claim).clamp(f64::NEG_INFINITY, 0.0),
            rate_delta: claim.rate.clamp(f64::NEG_INFINITY, 0.0),
        });
        valuation
    }

    fn bond(&self, time: f64, rate: f64) -> Bond {
        self.rates.bond(self.boundary.market.maturity - time, rate)
    }
}
