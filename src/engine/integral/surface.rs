//! A solved boundary as a [`Surface`]. Each quote integrates the premium at its own point.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::boundary::Boundary;
use super::estimate::bounds::ErrorBounds;
use super::estimate::{ResidualEstimate, WORST_CORE_RATE};
use super::integration_range::IntegrationRange;
use super::market::{LogState, VasicekMarket};
use super::premium::{self, Premium};
use super::refine::{FittedBoundary, SeriesRefinement};
use super::scope::{NO_BOUNDARY, refusal, unsupported_reason};
use super::time_slice::TimeSlice;
use super::tolerance::Tolerance;
use super::tuning::{QUICK_WORK, Tuning};
use super::work::{Halt, WorkMeter};
use crate::engine::problem::CORE_RATES;
use crate::engine::{
    Context, ContinuationValue, Excesses, Problem, Promised, Surface, Valuation, Warning,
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

/// A quote is integrated in single precision where that moves its price by less than this bound, and
/// as a rule by a twentieth of it. Prices are differenced, so this is far under their tolerance.
const MOST_ROUNDING: f64 = 4e-8;

/// Rounding the log spot changes gamma by its share of the margin, so single precision needs a
/// margin of at least this.
const NEAREST_IN_SINGLE: f64 = 1e-2;

/// The bumped solves behind one set of sensitivities together take about this many times the work
/// of their base.
const BUMPED_WORK: usize = 6;

#[derive(Debug)]
pub(super) struct IntegralSurface {
    pub(super) fitted: FittedBoundary,
    /// The boundary at time 0, where most quotes are read.
    today: TimeSlice,
    /// The rate model as given, for the bond.
    rates: Vasicek,
    tuning: Tuning,
    estimate: ResidualEstimate,
    instruction_set: InstructionSet,
    /// The work that the solve took.
    pub(super) work: usize,
}

struct PremiumKernel<'a> {
    boundary: &'a Boundary,
    state: LogState,
    range: IntegrationRange,
    tolerance: Tolerance,
}

impl Kernel for PremiumKernel<'_> {
    type Output = Premium;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Self::Output {
        premium::integrate(isa, self.boundary, self.state, &self.range, &self.tolerance)
    }
}

impl IntegralSurface {
    /// Solves on the discretisation of `base` if given, else by refinement. Returns `None` if no
    /// fit comes out finite.
    pub(super) fn solve(
        problem: &Problem,
        tuning: Tuning,
        base: Option<&FittedBoundary>,
        most_work: usize,
        context: &Context,
    ) -> Result<Option<Self>, Halt> {
        let parameters = &problem.parameters;
        let rates = match (
            &parameters.market.rates,
            unsupported_reason(&parameters.contract, &parameters.market),
        ) {
            (&RateModel::Vasicek(rates), None) => rates,
            (_, reason) => return Err(refusal(reason.unwrap_or_default()).into()),
        };
        let maturity = parameters.contract.maturity;
        if rates.bond(maturity, *CORE_RATES.start()).price > 1e250 {
            let cause = "a bond of this maturity is worth too much to represent; lower \
                         rate_volatility or maturity, or raise mean_reversion";
            return Err(Error::Overflow(cause.into()).into());
        }
        let (instruction_set, work) =
            (context.instruction_set, &WorkMeter::new(most_work, &context.cancel));
        let market = VasicekMarket::new(parameters.stock(), rates, maturity);
        let fitted = instruction_set.run(SeriesRefinement { market, tuning, base, work })?;
        Ok(fitted.map(|fitted| {
            let estimate = ResidualEstimate::new(&fitted.boundary.market, &fitted.check);
            let today = fitted.boundary.time_slice(maturity);
            Self { fitted, today, rates, tuning, estimate, instruction_set, work: work.done() }
        }))
    }

    fn market(&self) -> &VasicekMarket {
        &self.fitted.boundary.market
    }

    fn bounds<'a>(&'a self, time_slice: &'a TimeSlice, rate: f64) -> ErrorBounds<'a> {
        ErrorBounds::new((self.market(), &self.tuning, &self.fitted.check.map), time_slice, rate)
    }

    fn time_slice(&self, time: f64) -> Cow<'_, TimeSlice> {
        if time == 0.0 {
            Cow::Borrowed(&self.today)
        } else {
            Cow::Owned(self.fitted.boundary.time_slice(self.market().maturity - time))
        }
    }

    /// The tolerance of a quote's quadrature, at a `margin` above the boundary in the log spot. It
    /// keeps each panel well within the promised errors. The Greeks are judged more loosely, since
    /// the estimates of their errors run a hundred times too high.
    fn tolerance(&self, spot: f64, time_left: f64, margin: f64) -> Tolerance {
        let (target, spot) = (self.tuning.target, spot.clamp(0.01, 1.0));
        let may_round = self.tuning.is_single && margin > NEAREST_IN_SINGLE;
        Tolerance {
            value: 0.15 * target,
            spot: 60.0 * target * spot,
            spot_spot: 300.0 * target * spot * spot,
            rate: 60.0 * target * time_left.max(0.1),
            rounding: if may_round { MOST_ROUNDING } else { 0.0 },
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
        let tuning = Tuning { is_single: false, ..self.tuning };
        match Self::solve(problem, tuning, Some(&self.fitted), usize::MAX, context) {
            Ok(Some(surface)) => Ok(Box::new(surface)),
            Ok(None) | Err(Halt::TooCostly) => Err(refusal(NO_BOUNDARY)),
            Err(Halt::Failed(error)) => Err(error),
        }
    }

    fn is_quick_to_bump(&self) -> bool {
        BUMPED_WORK * self.work <= QUICK_WORK
    }

    fn rate_band(&self) -> RangeInclusive<f64> {
        limits::RATE.low..=limits::RATE.high
    }

    fn error_estimate(&self) -> f64 {
        self.estimate.at(self.market(), WORST_CORE_RATE)
    }

    fn warnings(&self) -> &[Warning] {
        self.warnings_at(WORST_CORE_RATE)
    }

    fn warnings_at(&self, rate: f64) -> &[Warning] {
        self.estimate.warnings_at(self.market(), rate)
    }

    fn bytes(&self) -> usize {
        let FittedBoundary { boundary, check, .. } = &self.fitted;
        let terms = boundary.series.coefficients.len() + boundary.floor.terms();
        let estimates = self.estimate.heap_bytes() + check.map.heap_bytes();
        size_of::<Self>() + terms * size_of::<f64>() + estimates
    }

    fn boundary(&self, time: f64, rate: f64) -> Option<f64> {
        Some(self.time_slice(time).log_boundary(rate).exp()).filter(|&boundary| boundary > 0.0)
    }

    fn boundary_excess(&self, time: f64, rate: f64) -> Excesses {
        self.bounds(&self.time_slice(time), rate).boundary_excess()
    }

    fn critical_rate(&self, time: f64, spot: f64) -> Option<f64> {
        self.time_slice(time).critical_rate(spot.ln()).filter(|&rate| rate <= limits::RATE.high)
    }

    fn valuation(&self, Point { time, rate, spot }: Point) -> Valuation {
        let (market, time_slice) = (self.market(), self.time_slice(time));
        let bounds = self.bounds(&time_slice, rate);
        let (time_left, log_spot) = (market.maturity - time, spot.ln());
        let european = market.european(time_left, rate, log_spot);
        let mut valuation = Valuation {
            boundary: Some(bounds.log_boundary.exp()).filter(|&boundary| boundary > 0.0),
            european_price: european.value,
            error_estimate: self.estimate.at(market, rate),
            excesses: bounds.boundary_excess(),
            continuation: None,
        };
        if valuation.boundary.is_some_and(|boundary| spot <= boundary) {
            let excesses = bounds.greek_excesses(LogState { time_left, rate, log_spot }, None);
            return Valuation { excesses: valuation.excesses | excesses, ..valuation };
        }

        let nearest = LEAST_SPOT.ln().max(bounds.log_boundary + LEAST_MARGIN);
        let state = LogState { time_left, rate, log_spot: log_spot.max(nearest) };
        let (priced_spot, european) = match log_spot < nearest {
            true => (nearest.exp(), market.european(time_left, rate, nearest)),
            false => (spot, european),
        };
        let (gap, margin) = (rate - time_slice.floor(), state.log_spot - bounds.log_boundary);
        let boundary = &self.fitted.boundary;
        let range = IntegrationRange::new(boundary, state, gap, margin);
        let tolerance = self.tolerance(spot, time_left, margin);
        let premium = self.instruction_set.run(PremiumKernel { boundary, state, range, tolerance });
        let mut claim = premium.sum;
        claim.add(&european);
        let delta = claim.spot / priced_spot;
        // The bounds are the paper's theorems, which the integrals pass only by their own error.
        // Unlike `min` and `max`, `clamp` lets a NaN through to be reported.
        let held = ContinuationValue {
            price: claim.value + delta * (spot - priced_spot),
            delta: delta.clamp(-1.0, 0.0),
            gamma: (claim.spot_spot / priced_spot / priced_spot).clamp(0.0, f64::INFINITY),
            theta: market.theta(rate, &claim).clamp(f64::NEG_INFINITY, 0.0),
            rate_delta: claim.rate.clamp(f64::NEG_INFINITY, 0.0),
        };
        let unconverged =
            Excesses::unmeasured([Promised::Delta, Promised::Gamma, Promised::RateDelta])
                .when(premium.is_unconverged);
        valuation.excesses =
            valuation.excesses | unconverged | bounds.greek_excesses(state, Some(&held));
        valuation.error_estimate = valuation.error_estimate.max(premium.error);
        Valuation { continuation: Some(held), ..valuation }
    }

    fn bond(&self, time: f64, rate: f64) -> Bond {
        self.rates.bond(self.market().maturity - time, rate)
    }
}
