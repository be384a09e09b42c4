//! Fits ever longer series, until the residual check passes.

use super::boundary::Boundary;
use super::equations::{Equations, FitSettings};
use super::fit::{Tails, fit};
use super::floor::Floor;
use super::market::Market;
use super::residual_check::ResidualCheck;
use super::series::{MOST_TERMS, Series};
use crate::engine::Cancel;
use crate::error::Error;
use crate::math::lanes::{Isa, Kernel};
use crate::model::{Accuracy, Parameters};

/// A warm start with a very short series takes the first, long steps from the asymptotic
/// approximation at little cost.
const WARM_START_SHAPE: SeriesShape = (3, 6);
const WARM_START: FitSettings = FitSettings { residual: 100.0, ..FIRST };
/// The first fit is enough for many markets, and for the rest is the start of more careful ones.
const FIRST: FitSettings =
    FitSettings { residual: 1.0, quadrature: 1.0, time_points: 1.0, ridge: 0.5 };
const LATER: FitSettings =
    FitSettings { residual: 1.0, quadrature: 0.15, time_points: 1.3, ridge: 0.05 };
/// For a market whose quadrature would otherwise take too many nodes.
const FRUGAL: FitSettings = FitSettings { quadrature: 3.0, time_points: 1.0, ..LATER };

/// A direction's terms grow by this share for each factor of `e` in its tail.
const GROWTH_IN_TIME: f64 = 0.14;
const GROWTH_IN_RATE: f64 = 0.11;
/// The least by which a fit multiplies all the terms, and the most in one direction.
const LEAST_GROWTH: f64 = 1.25;
const MOST_GROWTH: f64 = 1.9;

/// Refinement ends after so many fits in a row that take less than a tenth off the error.
const PATIENCE: usize = 3;

/// The series' terms in time and in the rate.
type SeriesShape = (usize, usize);

/// The shapes that a solve went through.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct IntegralDiscretisation(Vec<SeriesShape>);

pub(super) struct FittedBoundary {
    pub(super) boundary: Boundary,
    pub(super) discretisation: IntegralDiscretisation,
    pub(super) check: ResidualCheck,
}

pub(super) struct SeriesRefinement<'a> {
    pub(super) market: Market,
    /// The price error to aim for.
    pub(super) target: f64,
    /// The most coefficients that the series may have. A fit's time grows as their cube.
    pub(super) most_coefficients: usize,
    /// The shapes to go through, whatever the residual check says.
    pub(super) discretisation: Option<&'a IntegralDiscretisation>,
    pub(super) cancel: &'a Cancel,
}

/// How long the series may grow. With a dividend yield and a fallback, refinement gives up when a
/// further fit would take longer than the PDE engine does.
pub(super) fn most_coefficients(parameters: &Parameters, has_fallback: bool) -> usize {
    let gives_up_early = has_fallback && parameters.stock.dividend_yield > 0.0;
    match parameters.accuracy {
        Accuracy::Fast if gives_up_early => 300,
        Accuracy::Standard if gives_up_early => 600,
        Accuracy::High if gives_up_early => 1000,
        _ => 1400,
    }
}

impl Kernel for SeriesRefinement<'_> {
    /// The best fit, if any came out finite.
    type Output = Result<Option<FittedBoundary>, Error>;

    fn run<I: Isa>(self, isa: I) -> Self::Output {
        let mut best: Option<FittedBoundary> = None;
        let warm_start = Series::zero(WARM_START_SHAPE.0, WARM_START_SHAPE.1);
        let Some((warm_start, _)) = self.fit(isa, warm_start, WARM_START)? else { return Ok(None) };
        let (mut shapes, mut series, mut stalls) = (Vec::new(), warm_start.series, 0);
        let mut next = Some(
            self.discretisation
                .map_or_else(|| self.first_shape(), |discretisation| discretisation.0[0]),
        );
        while let Some(shape) = next {
            let settings = if shapes.is_empty() { FIRST } else { LATER };
            let start = series.extended(shape.0, shape.1);
            let fitted = match self.fit(isa, start.clone(), settings)? {
                None => self.fit(isa, start, FRUGAL)?,
                fitted => fitted,
            };
            let Some((boundary, tails)) = fitted else { break };
            let check = ResidualCheck::new(isa, &boundary, self.target);
            if !check.price.is_finite() {
                break;
            }
            shapes.push(shape);
            series = boundary.series.clone();

            let excess = check.excess(self.target);
            let least = best.as_ref().map_or(f64::INFINITY, |best| best.check.excess(self.target));
            stalls = if excess < 0.9 * least { 0 } else { stalls + 1 };
            next = match self.discretisation {
                Some(discretisation) => discretisation.0.get(shapes.len()).copied(),
                None if excess <= 1.0 || stalls == PATIENCE => None,
                None => self.grown(shape, &tails),
            };
            if self.discretisation.is_some()
                || best.as_ref().is_none_or(|best| check.beats(&best.check, self.target))
            {
                best = Some(FittedBoundary {
                    boundary,
                    discretisation: IntegralDiscretisation(shapes.clone()),
                    check,
                });
            }
        }
        Ok(best)
    }
}

impl SeriesRefinement<'_> {
    /// `None` if the floor or the quadrature is out of reach.
    fn fit<I: Isa>(
        &self,
        isa: I,
        start: Series,
        settings: FitSettings,
    ) -> Result<Option<(Boundary, Tails)>, Error> {
        let Some(floor) = Floor::solve(isa, &self.market, start.time_terms) else {
            return Ok(None);
        };
        let mut boundary = Boundary::new(self.market.clone(), floor, start, self.target);
        let Some(equations) = Equations::new(isa, &boundary, self.target, settings) else {
            return Ok(None);
        };
        let tails = fit(isa, &mut boundary, &equations, settings.ridge, self.cancel)?;
        Ok(Some((boundary, tails)))
    }

    /// Enough for many options of up to a year.
    fn first_shape(&self) -> SeriesShape {
        let digits = -self.target.log10() - 6.0;
        let for_kink = if self.market.stock.dividend_yield > 0.0 { 6.0 } else { 0.0 };
        ((6.0 + digits).round() as usize, (13.0 + 3.0 * digits + for_kink).round() as usize)
    }

    /// Lengthens the series in each direction by what its tail calls for. `None` at the limit.
    fn grown(&self, (time_terms, rate_terms): SeriesShape, tails: &Tails) -> Option<SeriesShape> {
        let room = self.most_coefficients as f64 / (time_terms * rate_terms) as f64;
        let [in_time, in_rate] = [(tails.time, GROWTH_IN_TIME), (tails.rate, GROWTH_IN_RATE)]
            .map(|(tail, growth)| (1.0 + growth * tail.max(1.0).ln()).min(MOST_GROWTH));
        let wanted = in_time * in_rate;
        let adjustment = (wanted.max(LEAST_GROWTH).min(room) / wanted).sqrt();
        let grow = |terms: usize, factor: f64| {
            ((terms as f64 * factor * adjustment).round() as usize).clamp(terms, MOST_TERMS)
        };
        let shape = (grow(time_terms, in_time), grow(rate_terms, in_rate));
        (room > 1.1 && shape != (time_terms, rate_terms)).then_some(shape)
    }
}
