//! One of the nested grids, and its refinement.
//!
//! Towards the maturity the value's features shrink like the root of the time left, and no one grid
//! resolves them all. So an option is solved on nested grids: each starts from the payoff, is
//! scaled to its own horizon, and answers until the next and shorter one takes over.

use std::sync::Arc;

use super::claim::Claim;
use super::estimate::{GridEstimate, Halved, Profile};
use super::march::{SolvedSlices, march};
use super::mesh::{Mesh, MeshLevel};
use super::refinement::{HOPELESS, MeshRefinement};
use super::table::ValueTable;
use crate::engine::Context;
use crate::engine::allowance::Charge;
use crate::error::Error;

/// The most by which a nested grid's horizon exceeds the next one's.
const HORIZON_RATIO: f64 = 16.0;

/// How many tables' worth of values are held at once. A solve on a given mesh holds two levels.
/// Refinement holds two, and a rougher table of at most half the size, with their error estimates.
const TABLES_TO_SOLVE: f64 = 2.0;
const TABLES_TO_REFINE: f64 = 2.6;

/// What a nested grid was solved on, and how well.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct GridDiscretisation {
    mesh: Mesh,
    /// The time at which the next nested grid takes over.
    pub(super) until: f64,
    pub(super) estimate: GridEstimate,
}

#[derive(Debug)]
pub(super) struct NestedGrid {
    pub(super) discretisation: Arc<GridDiscretisation>,
    pub(super) table: ValueTable,
    _memory: Charge,
}

impl NestedGrid {
    /// The nested grids that answer from time 0 to `last_moments` before the maturity, earliest
    /// first.
    pub(super) fn stack(
        claim: &Claim,
        last_moments: f64,
        context: &Context,
    ) -> Result<Vec<Self>, Error> {
        let maturity = claim.maturity();
        let count = (maturity / last_moments).log(HORIZON_RATIO).ceil().max(0.0);
        let start = |index: f64| maturity * (1.0 - (last_moments / maturity).powf(index / count));
        (0..count as u32)
            .map(f64::from)
            .map(|index| Self::refine(claim, start(index), start(index + 1.0), context))
            .collect()
    }

    /// Solves on `discretisation`'s mesh, and keeps its error estimate.
    pub(super) fn solve_on(
        claim: &Claim,
        discretisation: &Arc<GridDiscretisation>,
        context: &Context,
    ) -> Result<Self, Error> {
        let working = working_memory(&discretisation.mesh, TABLES_TO_SOLVE, context)?;
        let middle = march(claim, &discretisation.mesh, MeshLevel::Middle, context)?;
        let fine = march(claim, &discretisation.mesh, MeshLevel::Fine, context)?;
        let table = ValueTable::extrapolated(claim, &discretisation.mesh, fine, &middle);
        if !table.is_finite() {
            return Err(refusal(claim));
        }
        drop(working);
        Self::new(claim, Arc::clone(discretisation), table, context)
    }

    fn new(
        claim: &Claim,
        discretisation: Arc<GridDiscretisation>,
        mut table: ValueTable,
        context: &Context,
    ) -> Result<Self, Error> {
        table.find_leaps(claim);
        Ok(Self { _memory: context.memory.take(table.bytes())?, discretisation, table })
    }

    /// Solves on finer and finer meshes, until the tolerance is met or the work limit is reached.
    fn refine(claim: &Claim, start: f64, until: f64, context: &Context) -> Result<Self, Error> {
        let mut refinement = MeshRefinement::new(claim, start);
        loop {
            let mesh = refinement.mesh().clone();
            let working = working_memory(&mesh, TABLES_TO_REFINE, context)?;
            let middle = march(claim, &mesh, MeshLevel::Middle, context)?;
            let (rate_error, profile) = rate_error(claim, &mesh, &middle, until, context)?;
            if refinement.add_states(&profile) {
                continue;
            }
            refuse_if_hopeless(claim, &profile)?;
            let coarse = march(claim, &mesh, MeshLevel::Coarse, context)?;
            let rougher =
                ValueTable::extrapolated(claim, &mesh, middle.thinned(claim, &mesh), &coarse);
            drop(coarse);
            let fine = march(claim, &mesh, MeshLevel::Fine, context)?;
            let table = ValueTable::extrapolated(claim, &mesh, fine, &middle);
            let (error, profile) =
                GridEstimate::new(claim, [&table, &rougher], Halved::SpotAndTime, until);
            if !refinement.add_spots_and_times(&profile) {
                refuse_if_hopeless(claim, &profile)?;
                let estimate = error.with(&rate_error, claim.tolerance());
                drop(working);
                return Self::new(
                    claim,
                    Arc::new(GridDiscretisation { mesh, until, estimate }),
                    table,
                    context,
                );
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.table.bytes() + self.discretisation.mesh.bytes() + self.discretisation.estimate.bytes()
    }
}

/// Takes what solving on `mesh` needs, with so many `tables` at once, before any of it is allocated.
fn working_memory(mesh: &Mesh, tables: f64, context: &Context) -> Result<Charge, Error> {
    let values = (tables * ValueTable::bytes_on(mesh) as f64) as usize;
    context.memory.take(values + mesh.scheme_bytes())
}

/// The error that `mesh`'s states leave in the `middle` level, and so in every level.
fn rate_error(
    claim: &Claim,
    mesh: &Mesh,
    middle: &SolvedSlices,
    until: f64,
    context: &Context,
) -> Result<(GridEstimate, Profile), Error> {
    let sparse = mesh.with_half_the_states();
    let rougher =
        ValueTable::new(claim, &sparse, march(claim, &sparse, MeshLevel::Middle, context)?);
    let table = ValueTable::new(claim, mesh, middle.clone());
    Ok(GridEstimate::new(claim, [&table, &rougher], Halved::Rate, until))
}

fn refuse_if_hopeless(claim: &Claim, errors: &Profile) -> Result<(), Error> {
    if errors.most > HOPELESS { Err(refusal(claim)) } else { Ok(()) }
}

fn refusal(claim: &Claim) -> Error {
    const EXPLODES: &str = "the rate can stay so far below 0, for so long, that discounting \
        explodes; shorten maturity, lower rate_volatility or raise mean_reversion";
    const TOO_COARSE: &str = "the finest grid allowed leaves an error as large as the strike; \
        shorten maturity, give fewer dividends, or use a less extreme volatility or rate model";
    let bond = claim.law().closed_form_bond(0.0, claim.maturity(), *claim.band.start());
    match bond.is_some_and(|bond| bond.price > 1e3) {
        true => Error::Overflow(EXPLODES.into()),
        false => Error::WorkLimit(TOO_COARSE.into()),
    }
}
