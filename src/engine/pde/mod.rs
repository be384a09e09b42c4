//! The PDE engine: finite differences in time, spot and rate, for every rate model and contract.
//!
//! A solve steps the pricing equation back from the maturity, applying early exercise at each step.
//! It does so at two resolutions, extrapolates, and keeps the result as a table. Comparing that
//! with a *rougher* table, which has half the nodes along every axis, estimates its error, and
//! nodes are added where the estimate is too large. A quote interpolates the table, and is checked
//! against the rougher one. The strike is 1. `docs/pde-engine.md` has the method and its limits.
//!
//! # Terms
//!
//! - A **claim** is the option with or without early exercise. Each is solved separately.
//! - The **signed spot** is `x` for a put and `−x` for a call, so that exercise is always at the
//!   low end of the axis.
//! - The **state** is the short rate less the shift that fits it to a curve. Without a curve it is
//!   the short rate.
//! - The unknown is the **time value**, `v − payoff`. A **slice** holds it at one time, and a
//!   **line** at one time and state. The **free boundary** is where a line leaves 0.
//! - The **carry** is what exercise earns a year: for a put, interest on the strike less the
//!   dividends given up. The **floor** is the lowest rate at which a put is exercised.
//! - **Nested grids** cover ever shorter times before the maturity, where the value's features are
//!   ever finer. The **last moments** after the shortest are priced by formula.
//! - A nested grid's nodes are its **mesh**, which has three **levels**, each with half the cell
//!   size of the last in spot and time. A **period** is a stretch of time between dividends or
//!   jumps of the curve.
//! - The **discretisation** is the meshes that a solve ended on. A bumped problem is solved on the
//!   same ones, so that the error cancels in a Greek.
//!
//! # Where things are
//!
//! | Job | Files |
//! |---|---|
//! | Placing nodes | [`layout`], [`scales`], [`axis`], [`mesh`], by the [`tuning`] |
//! | One time step | [`step`], on a [`scheme`] with [`spot_operator`], [`rate_operator`] and [`field`] |
//! | All the steps, and extrapolation | [`march`], [`jump`], [`table`], [`free_boundary`], [`leap`] |
//! | Reaching the promised error | [`nested_grid`], [`refinement`] |
//! | The error of a table, and of each quote | [`estimate`] |
//! | Quotes | [`surface`], [`solution`], [`interpolant`], [`dividend`], [`last_moments`], [`bond`] |
//! | The put that never expires | [`perpetual`] |

mod axis;
mod bond;
mod claim;
mod dividend;
mod estimate;
mod field;
#[cfg(test)]
mod fixtures;
mod free_boundary;
mod interpolant;
mod jump;
mod last_moments;
mod layout;
mod leap;
mod march;
mod mesh;
mod nested_grid;
mod perpetual;
mod rate_operator;
mod refinement;
mod scales;
mod scheme;
mod solution;
mod spot_operator;
mod stencil;
mod step;
mod surface;
mod table;
mod tuning;

use self::surface::GridSurface;
use self::tuning::MeshTuning;
use super::{Context, Problem, Surface};
use crate::error::Error;

/// Solves `problem`, whose maturity is above 0, refining until the tolerance is met.
pub(super) fn solve(problem: &Problem, context: &Context) -> Result<Box<dyn Surface>, Error> {
    if problem.parameters.contract.is_perpetual() {
        return perpetual::solve(problem, context);
    }
    Ok(Box::new(GridSurface::refine(problem, &MeshTuning::SEARCHED, context)?))
}
