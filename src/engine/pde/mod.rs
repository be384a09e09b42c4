//! The finite-difference engine, for every rate model and contract. See `docs/pde-engine.md`.
//!
//! Solving: [`mesh`] places the nodes, [`scheme`] takes a time step, [`march`] takes them all,
//! [`table`] extrapolates two such solves, [`estimate`] measures the result, and [`layer`] refines.
//! Quoting: [`surface`] reads a [`solution`], which picks the layer or formula for that time.

mod axis;
mod bond;
mod claim;
mod closed_form;
mod dividend;
mod edge;
mod estimate;
mod field;
mod layer;
mod layout;
mod march;
mod mesh;
mod rate_operator;
mod refinement;
mod scheme;
mod section;
mod solution;
mod spot_operator;
mod stencil;
mod surface;
mod table;

use self::surface::GridSurface;
use super::{Context, Problem, Surface};
use crate::error::Error;

/// Solves `problem`, whose maturity is above 0, refining until the tolerance is met.
pub(super) fn solve(problem: &Problem, context: &Context) -> Result<Box<dyn Surface>, Error> {
    Ok(Box::new(GridSurface::solve(problem, None, context)?))
}
