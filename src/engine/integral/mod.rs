//! The paper's integral equation, for Vasicek puts. `docs/integral-engine.md` explains the method.

mod audit;
mod axes;
mod baseline;
mod boundary;
mod equations;
mod estimate;
mod fit;
mod floor;
mod horizons;
mod market;
mod payout;
mod premium;
mod rate_rule;
mod refine;
mod scope;
mod section;
mod series;
mod site;
mod surface;
mod time_rule;
mod tolerance;

pub(super) use self::scope::{NO_BOUNDARY, obstacle, refusal};
use self::surface::IntegralSurface;
use super::{Attempt, Context, Problem, Reason, Surface};
use crate::error::Error;

/// Solves `problem`, whose maturity is above 0, refining until the tolerance is met. Where another
/// engine stands behind this one, refinement ends sooner.
pub(super) fn solve(
    problem: &Problem,
    has_fallback: bool,
    context: &Context,
) -> Result<Attempt<Box<dyn Surface>>, Error> {
    Ok(match IntegralSurface::solve(problem, None, has_fallback, context)? {
        Some(surface) => Attempt::Solved(Box::new(surface)),
        None => Attempt::Declined(Reason::Diverged),
    })
}
