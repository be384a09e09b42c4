//! One option's surfaces, as the threads of one call share them.

use std::sync::{Arc, Mutex};

use super::call::lock;
use super::findings::Ledger;
use crate::engine::{Context, Problem, Route};
use crate::error::Error;
use crate::model::Parameters;
use crate::pricing::{BumpedSurfaces, Missing, Need, SurfaceSet};
use crate::request::{Greeks, Request, Wanted};

/// The rows that one task reads from a surface: under a millisecond's work, as a rule.
pub(super) const READS_A_TASK: usize = 256;

/// The set may outlive the call, so unlike [`SurfaceSet::solve_missing`] this keeps no cancelled
/// solve, and holds no lock that another call, or a forked child, could be left waiting for.
#[derive(Debug, Default)]
pub(super) struct CallSurfaces {
    pub(super) set: Arc<SurfaceSet>,
    /// Held by the thread that solves.
    turn: Mutex<()>,
}

impl CallSurfaces {
    pub(super) fn new(set: Arc<SurfaceSet>) -> Self {
        Self { set, turn: Mutex::default() }
    }

    /// Solves whatever `need` lacks. Only a cancellation fails here, and the rest when it is read.
    pub(super) fn meet(
        &self,
        need: Need,
        parameters: &Parameters,
        context: &Context,
    ) -> Result<(), Error> {
        while self.set.missing(need).is_some() {
            let _turn = lock(&self.turn);
            match self.set.missing(need) {
                Some(Missing::Surface(coverage)) => {
                    let problem = Problem::new(parameters, coverage);
                    let solved = Route::to_surface(&problem).solve(&problem, context);
                    context.cancel.check()?;
                    self.set.keep_surface(coverage, solved.map(Arc::from));
                }
                Some(Missing::Bumped(coverage, base)) => {
                    let problem = Problem::new(parameters, coverage);
                    let solved = BumpedSurfaces::solve(&problem, &*base, context);
                    context.cancel.check()?;
                    self.set.keep_bumped(coverage, solved.map(Arc::new));
                }
                None => {}
            }
        }
        Ok(())
    }

    /// Fills `row` with the quote that `request` asks for.
    pub(super) fn quote(
        &self,
        request: &Request,
        row: usize,
        ledger: &Ledger,
        context: &Context,
    ) -> Result<(), Error> {
        let (parameters, point) = (&request.surface.parameters, request.point);
        let wants_all = request.wanted == Wanted::Quote(Greeks::All);
        let need = if wants_all { Need::bumped(parameters, point) } else { Need::At(point.rate) };
        self.meet(need, parameters, context)?;
        let view = self.set.covering(parameters, point.rate)?;
        let sensitivities = wants_all.then(|| self.set.sensitivities(parameters, point));
        let quote = view.quote(point)?;
        let warnings = view.warnings(point.rate, quote.misses);
        ledger.quote(
            row,
            point,
            (quote, sensitivities.transpose()?),
            view.surface.engine(),
            &warnings,
        );
        Ok(())
    }
}
