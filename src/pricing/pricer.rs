//! The library's front door: solve once, then quote.

use std::ops::RangeInclusive;

use super::{HedgeReport, Need, Quote, Sensitivities, Simulation, SurfaceSet, View};
use crate::engine::{Context, Warning};
use crate::error::Error;
use crate::math::instruction_set::InstructionSet;
use crate::model::{Engine, Parameters, Point};

/// A solved option. It answers at any time, rate and spot, and can be shared between threads.
#[derive(Debug)]
pub struct Pricer {
    parameters: Parameters,
    context: Context,
    /// The core surface, and the others as they are first needed.
    surfaces: SurfaceSet,
}

impl Pricer {
    /// Solves for the exercise boundary, on the calling thread.
    ///
    /// # Errors
    ///
    /// If the engine that was asked for cannot price the contract, if the solve is past the work
    /// limit, or if prices would overflow.
    pub fn solve(parameters: &Parameters) -> Result<Self, Error> {
        Self::solve_on(parameters, InstructionSet::best())
    }

    /// As [`Pricer::solve`], on chosen instructions: scalar ones if the processor lacks them.
    pub fn solve_on(
        parameters: &Parameters,
        instruction_set: InstructionSet,
    ) -> Result<Self, Error> {
        let context = Context { instruction_set, ..Context::default() };
        let surfaces = SurfaceSet::default();
        surfaces.solve_missing(parameters, Need::Core, &context)?;
        surfaces.core(parameters)?;
        Ok(Self { parameters: parameters.clone(), context, surfaces })
    }

    /// The price, Greeks and hedge at `point`.
    ///
    /// A rate outside [`Pricer::rate_band`] is answered from a wider surface, solved once.
    ///
    /// # Errors
    ///
    /// If the point is out of range, or the wider surface cannot be solved.
    pub fn quote(&self, point: Point) -> Result<Quote, Error> {
        let point = self.parameters.domain().check(point)?;
        self.view_covering(point.rate)?.quote(point)
    }

    /// Vega, rate vega and correlation delta at `point`.
    ///
    /// The first call takes six further solves, which serve every later one.
    ///
    /// # Errors
    ///
    /// As [`Pricer::quote`].
    pub fn sensitivities(&self, point: Point) -> Result<Sensitivities, Error> {
        let point = self.parameters.domain().check(point)?;
        let need = Need::bumped(&self.parameters, point);
        self.surfaces.solve_missing(&self.parameters, need, &self.context)?;
        self.surfaces.sensitivities(&self.parameters, point)
    }

    /// Sells the option at `start` and hedges it over simulated markets, on the current rayon pool.
    ///
    /// # Errors
    ///
    /// As [`Pricer::quote`], and if the simulation is out of range or past the work limit.
    pub fn simulate_hedge(
        &self,
        start: Point,
        simulation: Simulation,
    ) -> Result<HedgeReport, Error> {
        let start = self.parameters.domain().check(start)?;
        simulation.run(&self.parameters, &self.surfaces, start, &self.context)
    }

    /// The exercise boundary `b(t, r)`, as in [`Quote::boundary`].
    pub fn boundary(&self, time: f64, rate: f64) -> Result<Option<f64>, Error> {
        let point = self.parameters.domain().check(Point { time, rate, spot: 0.0 })?;
        self.view_covering(point.rate)?.boundary(point.time, point.rate)
    }

    /// The critical rate `c(t, x)`, as in [`Quote::critical_rate`].
    pub fn critical_rate(&self, time: f64, spot: f64) -> Result<Option<f64>, Error> {
        let rate = *self.rate_band().start();
        let point = self.parameters.domain().check(Point { time, rate, spot })?;
        self.core().critical_rate(point.time, point.spot)
    }

    /// What was solved.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// The engine that solved it: never [`Engine::Auto`].
    pub fn engine(&self) -> Engine {
        self.core().surface.engine()
    }

    /// The short rates that are answered without a further solve.
    pub fn rate_band(&self) -> RangeInclusive<f64> {
        self.core().surface.rate_band()
    }

    /// The largest estimate of the price error at rates from −0.05 to 0.25, in the currency of the
    /// strike. At any rate, a quote has its own [`Quote::error_estimate`].
    pub fn error_estimate(&self) -> f64 {
        self.core().error_estimate()
    }

    /// What to know before relying on any answer at rates from −0.05 to 0.25.
    pub fn warnings(&self) -> &[Warning] {
        self.core().surface.warnings()
    }

    /// What to know before relying on a quote at `rate`. A tolerance can be missed at some rates and
    /// not at others, so this can differ from [`Pricer::warnings`].
    ///
    /// # Errors
    ///
    /// As [`Pricer::quote`].
    pub fn warnings_at(&self, rate: f64) -> Result<&[Warning], Error> {
        let point = self.parameters.domain().check(Point { time: 0.0, rate, spot: 0.0 })?;
        Ok(self.view_covering(point.rate)?.surface.warnings_at(point.rate))
    }

    /// The memory that the core surface holds, in bytes.
    pub fn bytes(&self) -> usize {
        self.core().surface.bytes()
    }

    fn core(&self) -> View<'_> {
        self.surfaces.core(&self.parameters).expect("a pricer is made with its core surface")
    }

    fn view_covering(&self, rate: f64) -> Result<View<'_>, Error> {
        self.surfaces.solve_missing(&self.parameters, Need::At(rate), &self.context)?;
        self.surfaces.covering(&self.parameters, rate)
    }
}
