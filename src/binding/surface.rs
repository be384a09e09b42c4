//! One option, solved once and then read by any number of calls.

use std::sync::{Arc, Mutex};

use rayon::ThreadPoolBuilder;
use serde_json::json;

use super::call::{Call, lock};
use super::findings::{Findings, Ledger};
use super::rows::CallRows;
use super::shared::{CallSurfaces, READS_A_TASK};
use crate::engine::{Context, STACK_BYTES};
use crate::error::Error;
use crate::format::analytics::SimulationAnswer;
use crate::format::answer::{ParametersAnswer, WarningAnswer};
use crate::format::{json, svg};
use crate::model::Choice;
use crate::pricing::{Need, PathsSoFar, Simulated, SurfaceSet};
use crate::request::{
    Axes, Field, FieldSet, Fields, Grid, GridFormat, Identified, KnownSurfaces, Question, Request,
    Validator, Value, on_threads,
};

const POINT: FieldSet = FieldSet::NONE.with(&[Field::Time, Field::Rate, Field::Spot]);

/// An option and its surfaces. Every method fails if its call is at fault, or is interrupted.
#[derive(Debug)]
pub struct SolvedOption {
    option: Arc<Identified>,
    surfaces: Arc<SurfaceSet>,
}

impl SolvedOption {
    /// From the parameters, or from a `surface_id`.
    pub fn solve(call: &Call<'_>) -> Result<Self, Error> {
        let fields = call.fields(FieldSet::SURFACE.with(&[Field::DateOrder]));
        call.tell(&fields.notices());
        let mut validator = Validator::new(&fields, None);
        let option = validator.surface().map(Arc::new);
        let solved = Self { option: validator.finish(option)?, surfaces: Arc::default() };
        let parameters = &solved.option.parameters;
        solved.shared().meet(Need::Core, parameters, &call.context())?;
        solved.surfaces.core(parameters)?;
        Ok(solved)
    }

    /// As JSON, with the names of the answer of `POST /boundary`.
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
    pub fn price(&self, call: &Call<'_>) -> Result<Findings, Error> {
        let rows = self.rows(call, POINT.with(&[Field::Greeks]), None)?;
        let (ledger, shared) = (Ledger::for_answers(Question::Price, &rows), self.shared());
        read(call, &rows, ledger, |request, row, ledger, context| {
            shared.quote(request, row, ledger, context)
        })
    }

    /// The column `boundary`, at each time and rate.
    pub fn boundary(&self, call: &Call<'_>) -> Result<Findings, Error> {
        let rows = self.rows(call, POINT.without(Field::Spot), Some((Field::Spot, 0.0)))?;
        let (parameters, shared) = (&self.option.parameters, self.shared());
        let ledger = Ledger::new(&["boundary"], rows.count);
        read(call, &rows, ledger, |Request { point, .. }, row, ledger, context| {
            shared.meet(Need::At(point.rate), parameters, context)?;
            let view = self.surfaces.covering(parameters, point.rate)?;
            let boundary = view.boundary(point.time, point.rate)?;
            let warnings = view.warnings(point.rate, view.boundary_misses(point.time, point.rate));
            ledger.fill(row, boundary, view.surface.engine(), &warnings);
            Ok(())
        })
    }

    /// The column `critical_rate`, at each time and spot.
    pub fn critical_rate(&self, call: &Call<'_>) -> Result<Findings, Error> {
        let core = self.surfaces.core(&self.option.parameters)?;
        let any_rate = (Field::Rate, *core.surface.rate_band().start());
        let rows = self.rows(call, POINT.without(Field::Rate), Some(any_rate))?;
        let ledger = Ledger::new(&["critical_rate"], rows.count);
        read(call, &rows, ledger, |Request { point, .. }, row, ledger, _| {
            let rate = core.critical_rate(point.time, point.spot)?;
            ledger.fill(row, rate, core.surface.engine(), core.surface.warnings());
            Ok(())
        })
    }

    /// The exercise boundary as SVG, on the axes of `GET /boundary?format=svg`.
    pub fn plot(&self, call: &Call<'_>) -> Result<String, Error> {
        let (parameters, fields) = (&self.option.parameters, Fields::default());
        let mut validator = Validator::new(&fields, None);
        let axes = Axes::read(&mut validator, Some(parameters), GridFormat::Svg);
        let (axes, shared, context) = (validator.finish(axes)?, self.shared(), call.context());
        axes.needs().try_for_each(|need| shared.meet(need, parameters, &context))?;
        Ok(svg::plot(&Grid::read(parameters, &self.surfaces, axes)?, parameters))
    }

    /// The answer of `POST /hedge-simulation`, as JSON.
    pub fn simulate_hedge(&self, call: &Call<'_>) -> Result<Vec<u8>, Error> {
        let parameters = &self.option.parameters;
        let fields = call.fields(POINT.with(&[Field::Paths, Field::Steps, Field::Seed]));
        let mut validator = Validator::new(&fields, None);
        let (start, simulation) = (validator.point(Some(parameters)), validator.simulation());
        let start = validator.finish(start)?;

        // Rayon's global pool would have no threads in a forked child.
        let pool = ThreadPoolBuilder::new().num_threads(call.thread_count().get());
        let pool = pool.stack_size(STACK_BYTES).build();
        let pool = pool.map_err(|cause| Error::WorkLimit(format!("no thread starts: {cause}")))?;
        let context = Context { parallel: Some(Arc::new(pool)), ..call.context() };
        let simulate = || {
            let (mut paths, mut need) = (PathsSoFar::default(), Need::At(start.rate));
            loop {
                self.shared().meet(need, parameters, &context)?;
                match simulation.advance(&mut paths, parameters, &self.surfaces, start, &context)? {
                    Simulated::Whole(report) => return Ok(report),
                    Simulated::Until(next) => need = next,
                }
            }
        };
        let report = Mutex::new(Err(Error::Cancelled));
        on_threads(1, || *lock(&report) = simulate(), || drop(context.cancel.check()));
        context.cancel.check()?;
        let report = lock(&report).clone()?;
        Ok(json::readable(&SimulationAnswer::new(&self.option, start, simulation, &report)))
    }

    fn shared(&self) -> CallSurfaces {
        CallSurfaces::new(self.surfaces.clone())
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

/// Fills `ledger` by `answer`, which seldom has anything to solve.
fn read(
    call: &Call<'_>,
    rows: &CallRows<'_>,
    ledger: Ledger,
    answer: impl Fn(&Request, usize, &Ledger, &Context) -> Result<(), Error> + Sync,
) -> Result<Findings, Error> {
    let context = call.context();
    call.run((0..rows.count).step_by(READS_A_TASK), &context, |first| {
        let mut known = KnownSurfaces::default();
        for row in first..rows.count.min(first + READS_A_TASK) {
            ledger.attempt(row, || answer(&rows.request(row, &mut known)?, row, &ledger, &context));
        }
    })?;
    ledger.finish(rows)
}
