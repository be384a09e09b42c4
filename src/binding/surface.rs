//! One option, solved once and then read by any number of calls.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::ThreadPoolBuilder;
use serde_json::json;

use super::call::Call;
use super::results::{Collector, ResultColumns};
use super::rows::CallRows;
use crate::choice::Choice;
use crate::engine::{Context, STACK_BYTES};
use crate::error::Error;
use crate::format::answer::{ParametersAnswer, WarningAnswer};
use crate::format::simulation::SimulationAnswer;
use crate::format::{json, svg};
use crate::lock::lock;
use crate::pricing::{Need, SurfaceSet};
use crate::request::{Field, FieldSet, Fields, GridFormat, Question, Validator, Value, read_axes};
use crate::valuation::columns::{BOUNDARY, CRITICAL_RATE};
use crate::valuation::{BoundaryValue, Grid, Identified, Request, ScopedThreads, guarded};

/// The rows that a thread reads from the surface in one go, in under a millisecond as a rule.
const ROWS_AT_A_TIME: usize = 256;
const POINT: FieldSet = FieldSet::NONE.with(&[Field::Time, Field::Rate, Field::Spot]);

/// An option and its surfaces. Every method fails if its call is at fault, or is interrupted.
#[derive(Debug)]
pub struct SolvedOption {
    option: Arc<Identified>,
    surfaces: SurfaceSet,
}

impl SolvedOption {
    /// Solves the option that the parameters or a `surface_id` give.
    pub fn solve(call: &Call<'_>) -> Result<Self, Error> {
        let fields = call.fields_over_parameters(
            FieldSet::OPTION.with(FieldSet::SMILE).with(&[Field::DateOrder]),
        );
        call.tell(&fields.notices());
        let mut validator = Validator::new(&fields, None);
        let option = validator.surface().map(Arc::new);
        let solved = Self { option: validator.finish(option)?, surfaces: SurfaceSet::default() };
        let parameters = &solved.option.parameters;
        solved.surfaces.solve_missing(parameters, Need::Core, &call.context())?;
        solved.surfaces.core(parameters)?;
        Ok(solved)
    }

    /// Describes the surface in JSON, with the names of the answer of `POST /boundary`.
    pub fn describe(&self) -> Result<Vec<u8>, Error> {
        let core = self.surfaces.core(&self.option.parameters)?;
        Ok(json::readable(&json!({
            "surface_id": self.option.id,
            "parameters": ParametersAnswer::from(core.parameters),
            "engine": core.surface.engine().name(),
            "rate_band": core.surface.rate_band().into_inner(),
            "error_estimate": core.error_estimate(),
            "warnings": Vec::from_iter(core.surface.warnings().iter().map(WarningAnswer::from)),
        })))
    }

    /// The quote at each point.
    pub fn price(&self, call: &Call<'_>) -> Result<ResultColumns, Error> {
        let rows = self.rows(call, POINT.with(&[Field::Greeks]), None)?;
        let surfaces = self.surfaces.with_own_lock();
        read(call, &rows, rows.collector(), |request, context| request.solve(&surfaces, context))
    }

    /// The column `boundary`, at each time and rate.
    pub fn boundary(&self, call: &Call<'_>) -> Result<ResultColumns, Error> {
        let rows = self.rows(call, POINT.without(Field::Spot), Some((Field::Spot, 0.0)))?;
        let (parameters, surfaces) = (&self.option.parameters, self.surfaces.with_own_lock());
        read(call, &rows, Collector::new(BOUNDARY.iter(), rows.count), |request, context| {
            let (time, rate) = (request.point.time, request.point.rate);
            surfaces.solve_missing(parameters, Need::At(rate), context)?;
            let view = surfaces.covering(parameters, rate)?;
            let warnings = view.warnings(rate, view.boundary_excess(time, rate)).into_owned();
            Ok(BoundaryValue { value: view.boundary(time, rate)?, warnings })
        })
    }

    /// The column `critical_rate`, at each time and spot.
    pub fn critical_rate(&self, call: &Call<'_>) -> Result<ResultColumns, Error> {
        let core = self.surfaces.core(&self.option.parameters)?;
        let any_rate = (Field::Rate, *core.surface.rate_band().start());
        let rows = self.rows(call, POINT.without(Field::Rate), Some(any_rate))?;
        read(call, &rows, Collector::new(CRITICAL_RATE.iter(), rows.count), |request, _| {
            let value = core.critical_rate(request.point.time, request.point.spot)?;
            Ok(BoundaryValue { value, warnings: core.surface.warnings().to_vec() })
        })
    }

    /// The exercise boundary as SVG, on the axes of `GET /boundary?format=svg`.
    pub fn plot(&self, call: &Call<'_>) -> Result<String, Error> {
        let (parameters, fields) = (&self.option.parameters, Fields::default());
        let mut validator = Validator::new(&fields, None);
        let axes = read_axes(&mut validator, Some(parameters), GridFormat::Svg);
        let (axes, surfaces) = (validator.finish(axes)?, self.surfaces.with_own_lock());
        axes.needs()
            .try_for_each(|need| surfaces.solve_missing(parameters, need, &call.context()))?;
        Ok(svg::plot(&Grid::read(parameters, &self.surfaces, axes)?, parameters))
    }

    /// The answer of `POST /hedge-simulation`, as JSON.
    pub fn simulate_hedge(&self, call: &Call<'_>) -> Result<Vec<u8>, Error> {
        let parameters = &self.option.parameters;
        let fields = call.fields(POINT.with(&[Field::Paths, Field::Steps, Field::Seed]));
        let mut validator = Validator::new(&fields, None);
        let (start, simulation) =
            (validator.point(Some(parameters.domain())), validator.simulation());
        let start = validator.finish(start)?;

        // Rayon's global pool would have no threads in a forked child.
        let count = call.threads().count;
        let pool =
            ThreadPoolBuilder::new().num_threads(count.get()).stack_size(STACK_BYTES).build();
        let pool = pool.map_err(|cause| Error::WorkLimit(format!("no thread starts: {cause}")))?;
        let context = Context { parallel: Some(Arc::new(pool)), ..call.context() };
        let (surfaces, report) = (self.surfaces.with_own_lock(), Mutex::new(Err(Error::Cancelled)));
        // A thread that waits for the pool cannot notice an interrupt, so the caller's only watches.
        let watch = &mut || ControlFlow::Continue(());
        ScopedThreads { count, context, watch: Some(watch) }.for_each(0..1, |_, context| {
            *lock(&report) = simulation.run(parameters, &surfaces, start, context);
            Ok(())
        })?;
        let report = lock(&report).clone()?;
        Ok(json::readable(&SimulationAnswer::new(&self.option, start, simulation, &report)))
    }

    /// `unused` completes each point, where the answer does not depend on one of its coordinates.
    fn rows<'a>(
        &self,
        call: &Call<'a>,
        accepted: FieldSet,
        unused: Option<(Field, f64)>,
    ) -> Result<CallRows<'a>, Error> {
        let mut fields = call.fields(accepted);
        unused.into_iter().for_each(|(field, any)| fields.set(field, Ok(Value::Number(any))));
        CallRows::of_arrays(call, Question::Price, accepted, fields, Some(self.option.clone()))
    }
}

/// Fills `results` by `answer`, which seldom has anything to solve. The rows share one option, so they
/// need no plan, and each is checked and read in one go.
fn read<R: Send>(
    call: &Call<'_>,
    rows: &CallRows<'_>,
    results: Collector<R>,
    answer: impl Fn(&Request, &Context) -> Result<R, Error> + Sync,
) -> Result<ResultColumns, Error> {
    let results = Mutex::new(results);
    call.threads().for_each((0..rows.count).step_by(ROWS_AT_A_TIME), |first, context| {
        let (mut checker, part) = (rows.checker(), first..rows.count.min(first + ROWS_AT_A_TIME));
        let answer = |row| (row, guarded(|| answer(&rows.request(row, &mut checker)?, context)));
        let answers = Vec::from_iter(part.map(answer));
        let mut results = lock(&results);
        answers.into_iter().for_each(|(row, answer)| results.receive(row, answer));
        Ok(())
    })?;
    rows.finish(results.into_inner().unwrap_or_else(PoisonError::into_inner))
}
