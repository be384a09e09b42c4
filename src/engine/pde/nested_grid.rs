//! One of the nested grids, and its refinement.
//!
//! Towards the maturity the value's features shrink like the root of the time left, and no one grid
//! resolves them all. So an option is solved on nested grids: each starts from the payoff, is
//! scaled to its own horizon, and answers until the next and shorter one takes over.

use std::ops::Range;
use std::sync::Arc;

use super::claim::Claim;
use super::estimate::GridEstimate;
use super::march::SolvedSlices;
use super::mesh::{Mesh, MeshLevel};
use super::refinement::MeshRefinement;
use super::scheme;
use super::table::ValueTable;
use super::tuning::MeshTuning;
use crate::engine::Context;
use crate::engine::allowance::Charge;
use crate::error::Error;

/// The most by which a nested grid's horizon exceeds the next one's.
const HORIZON_RATIO: f64 = 16.0;

/// The memory of a solve, in tables: the rougher table adds an eighth, and its own free boundaries.
const TABLES: f64 = 1.25;

/// The mesh that a nested grid was solved on, and the error that it left.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct GridDiscretisation {
    mesh: Mesh,
    /// The time at which the next nested grid takes over.
    pub(super) until: f64,
    pub(super) estimate: GridEstimate,
    /// The cost of all the meshes that were tried.
    #[cfg(test)]
    pub(super) cost: f64,
}

#[derive(Debug)]
pub(super) struct NestedGrid {
    pub(super) discretisation: Arc<GridDiscretisation>,
    pub(super) table: ValueTable,
    /// The table with half the nodes along every axis, to check a quote against. A bumped solve has
    /// none.
    pub(super) rougher: Option<ValueTable>,
    _memory: Charge,
}

impl NestedGrid {
    /// The nested grids that answer from time 0 to `last_moments` before the maturity, earliest
    /// first.
    pub(super) fn stack(
        claim: &Claim,
        last_moments: f64,
        tuning: &MeshTuning,
        context: &Context,
    ) -> Result<Vec<Self>, Error> {
        let maturity = claim.maturity();
        let count = (maturity / last_moments).log(HORIZON_RATIO).ceil().max(0.0);
        let start = |index: f64| maturity * (1.0 - (last_moments / maturity).powf(index / count));
        (0..count as u32)
            .map(f64::from)
            .map(|index| Self::refine(claim, start(index)..start(index + 1.0), tuning, context))
            .collect()
    }

    /// Solves on `discretisation`'s mesh, and keeps its error estimate.
    pub(super) fn solve_on(
        claim: &Claim,
        discretisation: &Arc<GridDiscretisation>,
        context: &Context,
    ) -> Result<Self, Error> {
        let working = working_memory(&discretisation.mesh, context)?;
        let table = solve_table(claim, &discretisation.mesh, context)?;
        if !table.is_finite() {
            return Err(refusal(claim));
        }
        drop(working);
        Self::new(Arc::clone(discretisation), table, None, context)
    }

    fn new(
        discretisation: Arc<GridDiscretisation>,
        table: ValueTable,
        rougher: Option<ValueTable>,
        context: &Context,
    ) -> Result<Self, Error> {
        let bytes = table.bytes() + rougher.as_ref().map_or(0, ValueTable::bytes);
        Ok(Self { _memory: context.memory.take(bytes)?, discretisation, table, rougher })
    }

    /// Solves on finer and finer meshes, until the tolerance is met or the work limit is reached.
    fn refine(
        claim: &Claim,
        Range { start, end: until }: Range<f64>,
        tuning: &MeshTuning,
        context: &Context,
    ) -> Result<Self, Error> {
        let mut refinement = MeshRefinement::new(claim, start, tuning);
        loop {
            let mesh = refinement.mesh().clone();
            let (working, sparse) = (working_memory(&mesh, context)?, mesh.with_half_the_states());
            let coarse = SolvedSlices::new(claim, &sparse, MeshLevel::Coarse, context)?;
            if refinement.is_placing_states() {
                // The coarsest level shows where states are lacking, at a small part of the cost.
                let full = SolvedSlices::new(claim, &mesh, MeshLevel::Coarse, context)?;
                let tables = [(&mesh, full), (&sparse, coarse.clone())]
                    .map(|(mesh, slices)| ValueTable::new(claim, mesh, slices));
                let (_, profile) = GridEstimate::new(claim, tables.each_ref(), until);
                if refinement.add_states(&profile) {
                    continue;
                }
            }
            let rougher =
                ValueTable::new(claim, &sparse, coarse.extrapolated(claim, &sparse, context)?);
            let table = solve_table(claim, &mesh, context)?;
            let (estimate, profile) = GridEstimate::new(claim, [&table, &rougher], until);
            if !refinement.add_nodes(&profile) {
                if refinement.has_failed(&profile) {
                    return Err(refusal(claim));
                }
                drop(working);
                let discretisation = Arc::new(GridDiscretisation {
                    mesh,
                    until,
                    estimate,
                    #[cfg(test)]
                    cost: refinement.spent,
                });
                return Self::new(discretisation, table, Some(rougher), context);
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let GridDiscretisation { mesh, estimate, .. } = &*self.discretisation;
        let tables: usize = self.rougher.iter().chain([&self.table]).map(ValueTable::bytes).sum();
        tables + mesh.bytes() + estimate.bytes()
    }
}

/// Solves on the two finer levels, and extrapolates.
fn solve_table(claim: &Claim, mesh: &Mesh, context: &Context) -> Result<ValueTable, Error> {
    let middle = SolvedSlices::new(claim, mesh, MeshLevel::Middle, context)?;
    Ok(ValueTable::new(claim, mesh, middle.extrapolated(claim, mesh, context)?))
}

/// Reserves the memory that solving on `mesh` needs, before any of it is allocated.
fn working_memory(mesh: &Mesh, context: &Context) -> Result<Charge, Error> {
    let tables = (TABLES * ValueTable::bytes_on(mesh) as f64) as usize;
    context.memory.take(tables + mesh.nodes() * scheme::BYTES_A_NODE)
}

/// The error for an option that no mesh within the limits can price, with its likely cause.
fn refusal(claim: &Claim) -> Error {
    const EXPLODES: &str = "the rate can stay so far below 0, for so long, that discounting \
        explodes; shorten maturity, lower rate_volatility or raise mean_reversion";
    const TOO_COARSE: &str = "the finest grid allowed may leave an error as large as the strike; \
        shorten maturity, give fewer dividends, or use a less extreme volatility or rate model";
    let bond = claim.law().closed_form_bond(0.0, claim.maturity(), *claim.band.start());
    match bond.is_some_and(|bond| bond.price > 1e3) {
        true => Error::Overflow(EXPLODES.into()),
        false => Error::WorkLimit(TOO_COARSE.into()),
    }
}
