//! This module runs the paper's hedge over simulated markets.
//!
//! The seller is paid the price, and trades a self-financing portfolio at equal intervals until the
//! holder exercises, optimally, or the option expires. Paths follow the pricing measure.

mod path;
mod schedule;
mod statistics;

use rayon::prelude::*;

use self::path::{Ending, PathOutcome, Uncovered, World};
use self::schedule::schedule;
pub use self::statistics::{Estimate, HedgingError, Histogram};
use super::quote::finite;
use super::{Need, SurfaceSet, View};
use crate::engine::{Context, Warning};
use crate::error::{Error, FaultCode, FieldError};
use crate::model::limits::Limit;
use crate::model::{Parameters, Point};

/// Paths run in batches of this many, between which the threads can turn to another simulation.
const WAVE: usize = 256;
const SAMPLE_PATHS: usize = 5;
const SAMPLE_POINTS: usize = 250;
/// The limit on a simulation's work, counted in rebalancings, which take a few microseconds each.
const MOST_WORK: usize = 6_000_000;
/// A rebalancing costs about as much as this many ticks.
const TICKS_PER_UNIT_OF_WORK: usize = 10;

/// The size of a hedge simulation, and its random numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Simulation {
    /// The number of paths, from 2 to 100,000. The default is 2,000.
    pub paths: usize,
    /// The number of trades, the first sale included, from 1 to 10,000. The default is 100.
    pub steps: usize,
    /// The random seed, which fixes the answer on any number of threads. The default is 0.
    pub seed: u64,
}

/// The results of a hedge simulation. Amounts are in the currency of the strike.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct HedgeReport {
    /// The price that the seller was paid.
    pub price: f64,
    /// The estimate of the error in `price`.
    pub error_estimate: f64,
    /// The fraction of paths exercised before expiry.
    pub exercised_early: f64,
    /// The fraction of paths on which the rate left the range that can be priced. On those the
    /// seller bought the option back at its value.
    pub closed_out: f64,
    /// The holder's payoff, discounted along the path. Its mean estimates `price`.
    pub discounted_payoff: Estimate,
    /// The error of the paper's hedge: `v_x` shares, `v_r / P_r` bonds and the rest in the money
    /// account.
    pub shares_and_bonds: HedgingError,
    /// The error of a hedge without the bonds, on the same paths.
    pub shares_only: HedgingError,
    /// The first five paths.
    pub sample_paths: Vec<SamplePath>,
    /// The warnings of the starting quote, and of every surface that a path visited.
    pub warnings: Vec<Warning>,
}

/// One path, from the start to exercise or expiry.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SamplePath {
    /// The path's points in order of time. A path that lasts until expiry has about 250.
    pub points: Vec<SamplePoint>,
    /// Whether the path ends in exercise before expiry.
    pub exercised_early: bool,
}

/// The market, the option and both portfolios at one time. Nothing here is discounted.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SamplePoint {
    /// The time, short rate and spot.
    pub market: Point,
    /// The exercise boundary, as [`Quote::boundary`](crate::Quote::boundary) defines it.
    pub boundary: Option<f64>,
    /// The option's value, which is the seller's liability.
    pub option_value: f64,
    /// The value of the paper's portfolio.
    pub shares_and_bonds: f64,
    /// The value of the portfolio without bonds.
    pub shares_only: f64,
}

/// The paths of a simulation under way. A path that met a rate with no surface runs again.
#[derive(Debug, Default)]
pub(crate) struct PathsSoFar(Vec<Result<PathOutcome, Uncovered>>);

/// How far a simulation has come.
#[derive(Debug)]
pub(crate) enum Simulated {
    Whole(Box<HedgeReport>),
    /// The simulation goes on once its caller has met this need.
    Until(Need),
}

impl Default for Simulation {
    fn default() -> Self {
        Self { paths: 2000, steps: 100, seed: 0 }
    }
}

impl Simulation {
    pub(crate) const PATHS: Limit = Limit::plain(2.0, 100_000.0);
    pub(crate) const STEPS: Limit = Limit::plain(1.0, 10_000.0);

    /// Runs from a checked `start` on the current rayon pool, and solves what `surfaces` lacks.
    pub(crate) fn run(
        self,
        parameters: &Parameters,
        surfaces: &SurfaceSet,
        start: Point,
        context: &Context,
    ) -> Result<HedgeReport, Error> {
        let (mut paths, mut need) = (PathsSoFar::default(), Need::At(start.rate));
        loop {
            surfaces.solve_missing(parameters, need, context)?;
            match self.advance(&mut paths, parameters, surfaces, start, context)? {
                Simulated::Whole(report) => return Ok(*report),
                Simulated::Until(next) => need = next,
            }
        }
    }

    /// The simulation's peak memory: each path's outcome twice, and its columns for the statistics.
    pub(crate) fn bytes(self) -> usize {
        self.paths * 3 * size_of::<Result<PathOutcome, Uncovered>>()
    }

    /// Runs the unfinished `paths` as far as `surfaces` allow, which must cover the start. It solves
    /// nothing: a wider surface is asked for only once a path needs it.
    pub(crate) fn advance(
        self,
        PathsSoFar(outcomes): &mut PathsSoFar,
        parameters: &Parameters,
        surfaces: &SurfaceSet,
        start: Point,
        context: &Context,
    ) -> Result<Simulated, Error> {
        if parameters.contract.is_perpetual() {
            let message = "a simulation runs until the expiry, and a perpetual put has none; give a maturity in years";
            return Err(FieldError::coded("maturity", FaultCode::Unsupported, message).into());
        }
        let view = surfaces.covering(parameters, start.rate)?;
        self.check_ranges()?;
        let (strike, quote) = (parameters.contract.strike, view.quote(start)?);
        let unit_parameters = parameters.per_unit_strike();
        let world = World {
            parameters: &unit_parameters,
            first: view.surface,
            surfaces,
            ticks: &schedule(&unit_parameters, start.time, self.steps),
            start: Point { spot: start.spot / strike, ..start },
            price: quote.price / strike,
            seed: self.seed,
        };
        self.check_work(world.ticks.len())?;

        outcomes.resize(self.paths, Err(Uncovered(start.rate)));
        run_unfinished(&world, outcomes, context)?;
        match outcomes.iter().copied().collect::<Result<Vec<_>, _>>() {
            Ok(outcomes) => {
                let report = report(view, &world, &outcomes, (quote.price, quote.error_estimate))?;
                Ok(Simulated::Whole(Box::new(report)))
            }
            Err(Uncovered(rate)) if surfaces.missing(Need::At(rate)).is_some() => {
                Ok(Simulated::Until(Need::At(rate)))
            }
            Err(Uncovered(rate)) => {
                surfaces.covering(parameters, rate)?;
                Err(Error::Overflow(format!("a simulated rate reached {rate}")))
            }
        }
    }

    fn check_ranges(self) -> Result<(), Error> {
        let checks = [
            Self::PATHS.check("paths", self.paths as f64),
            Self::STEPS.check("steps", self.steps as f64),
        ];
        let errors: Vec<FieldError> = checks.into_iter().filter_map(Result::err).collect();
        if errors.is_empty() { Ok(()) } else { Err(Error::Invalid(errors)) }
    }

    fn check_work(self, ticks: usize) -> Result<(), Error> {
        let Self { paths, steps, .. } = self;
        let most_paths = MOST_WORK / (steps + ticks / TICKS_PER_UNIT_OF_WORK);
        if paths <= most_paths {
            return Ok(());
        }
        Err(Error::WorkLimit(format!(
            "got {paths} paths, but with {steps} steps a simulation takes at most {most_paths}"
        )))
    }
}

fn run_unfinished(
    world: &World,
    outcomes: &mut [Result<PathOutcome, Uncovered>],
    context: &Context,
) -> Result<(), Error> {
    for (first, wave) in (0..).step_by(WAVE).zip(outcomes.chunks_mut(WAVE)) {
        let unfinished = wave.par_iter_mut().enumerate().filter(|(_, outcome)| outcome.is_err());
        context.in_parallel(|| {
            unfinished.try_for_each(|(index, outcome)| {
                context.cancel.check().map(|()| *outcome = world.run(first + index, |_, _| ()))
            })
        })?;
    }
    Ok(())
}

fn report(
    view: View,
    world: &World,
    outcomes: &[PathOutcome],
    (price, error_estimate): (f64, f64),
) -> Result<HedgeReport, Error> {
    let strike = view.parameters.contract.strike;
    let column = |amount: fn(&PathOutcome) -> f64| {
        // The variance squares each amount, so that must be finite too.
        let checked =
            |amount: f64| finite((strike.max(1.0) * amount).powi(2) * 1e6).map(|_| amount);
        outcomes.iter().map(amount).map(checked).collect::<Result<Vec<_>, _>>()
    };
    let fraction = |ending| {
        outcomes.iter().filter(|outcome| outcome.ending == ending).count() as f64
            / outcomes.len() as f64
    };
    let errors = [column(|outcome| outcome.errors[0])?, column(|outcome| outcome.errors[1])?];
    let [shares_and_bonds, shares_only] = HedgingError::pair(errors, strike);
    let samples = outcomes.iter().take(SAMPLE_PATHS).enumerate();

    let (lowest, highest) = outcomes.iter().fold((f64::MAX, f64::MIN), |(low, high), outcome| {
        (low.min(outcome.rates[0]), high.max(outcome.rates[1]))
    });
    let visited = [world.start.rate, lowest, highest].map(|rate| world.surface_covering(rate));
    let on_the_way = visited.into_iter().flatten().flat_map(|surface| surface.warnings());
    let warnings = Warning::one_of_each_code(
        view.surface.warnings_at(world.start.rate).iter().chain(on_the_way),
    );
    Ok(HedgeReport {
        price,
        error_estimate,
        exercised_early: fraction(Ending::ExercisedEarly),
        closed_out: fraction(Ending::ClosedOut),
        discounted_payoff: Estimate::new(&column(|outcome| outcome.payoff)?, strike),
        shares_and_bonds,
        shares_only,
        sample_paths: samples
            .map(|(index, outcome)| sample_path(view, world, index, outcome.ending))
            .collect::<Result<_, _>>()?,
        warnings,
    })
}

/// Runs a path again, and keeps its last tick and evenly spaced ones before it.
fn sample_path(
    view: View,
    world: &World,
    index: usize,
    ending: Ending,
) -> Result<SamplePath, Error> {
    let scaled = |amount: f64| finite(view.parameters.contract.strike * amount);
    let mut points = Vec::new();
    let _known_outcome = world.run(index, |state, surface| {
        let Point { time, rate, spot } = state.point;
        let [shares_and_bonds, shares_only] = world.portfolio_values(state, surface);
        let point = || {
            Ok(SamplePoint {
                market: Point { time, rate: finite(rate)?, spot: scaled(spot)? },
                boundary: View { surface, ..view }.boundary(time, rate)?,
                option_value: scaled(world.option_value(state.point, surface))?,
                shares_and_bonds: scaled(shares_and_bonds)?,
                shares_only: scaled(shares_only)?,
            })
        };
        points.push(point());
    });
    let stride = (world.ticks.len() / SAMPLE_POINTS).max(1);
    let last = points.pop();
    Ok(SamplePath {
        points: points.into_iter().step_by(stride).chain(last).collect::<Result<_, Error>>()?,
        exercised_early: ending == Ending::ExercisedEarly,
    })
}
