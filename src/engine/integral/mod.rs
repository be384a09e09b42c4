//! The integral engine: American puts under a Vasicek rate, from the paper's integral equation.
//!
//! A put is worth its European price plus an early exercise premium, which is an integral over the
//! region below the exercise boundary `b(τ, r)`. On the boundary that sum must equal the payoff. A
//! solve finds the boundary from this *value matching* condition, and a quote then integrates the
//! premium at its own point. The strike is 1, and `τ` is the time left.
//! `docs/integral-engine.md` has the equations.
//!
//! # Terms
//!
//! - The **floor** `c₀(τ)` is the short rate below which the put is not exercised at any spot,
//!   because rates may yet turn negative. It has nothing to do with an interest rate floor. The
//!   **gap** is the rate's height above it.
//! - The **carry** is what exercise earns a year: interest on the strike, counted from the floor,
//!   less the dividends given up. Without dividends it is the gap.
//! - The **depth** is `−ln b`: how far the boundary lies below the strike.
//! - The **asymptotic approximation** is a closed form for the depth, with the right singularities.
//!   The **series** is a Chebyshev series that corrects it, and its coefficients are the unknowns.
//!   Its two arguments, each mapped to run from −1 to 1, are the time and rate **coordinates**.
//! - A **collocation point** is a time and a rate at which value matching is imposed. Its
//!   **residual** is the value less the payoff there.
//! - The **residual check** measures the residual between the collocation points. By the maximum
//!   principle, the largest residual bounds the error of every price.
//! - The **error map** keeps the errors in the slopes and in the boundary that follow from the
//!   residuals. A quote takes its **error bounds** from the part of the map that is nearest.
//! - A **panel** is one batch of quadrature nodes in time, one for each vector lane. A **horizon**
//!   is the time from now to one of those nodes.
//! - The **discretisation** is the series' size and the settings of its last fit. A bumped problem
//!   starts from its base's series and keeps both, so that the error cancels in a Greek.
//!
//! # Where things are
//!
//! | Job | Files |
//! |---|---|
//! | What it prices, and the market's closed forms | [`scope`], [`market`] |
//! | The boundary's form | [`boundary`], from [`floor`], [`asymptotic`], [`payout`], [`crease`], [`series`] and [`axes`] |
//! | The premium | [`premium`], by [`integration_range`], [`time_rule`], [`rate_rule`] and [`tolerance`] |
//! | One fit | [`collocation`], [`motion`], [`equations`], [`barrier`], [`stored_panels`], [`fit`](mod@fit) |
//! | From a warm start to the promised error | [`refine`], [`work`] |
//! | The residual check, and the errors that a quote reports | [`estimate`] |
//! | Quotes | [`surface`], [`time_slice`] |
//! | The constants that bear on time alone | [`tuning`] |

mod asymptotic;
mod axes;
mod barrier;
mod boundary;
mod collocation;
mod crease;
mod equations;
mod estimate;
mod fit;
#[cfg(test)]
mod fixtures;
mod floor;
mod integration_range;
mod market;
mod motion;
mod payout;
mod premium;
mod rate_rule;
mod refine;
mod scope;
mod series;
mod stored_panels;
mod surface;
mod time_rule;
mod time_slice;
mod tolerance;
mod tuning;
mod work;

pub(super) use self::scope::{NO_BOUNDARY, refusal, unsupported_reason};
use self::surface::IntegralSurface;
use self::tuning::{QUICK_WORK, Tuning};
use self::work::Halt;
use super::{Attempt, Context, Problem, Reason, Surface};
use crate::error::Error;

/// The limits on a solve's effort.
#[derive(Debug, Clone, Copy)]
pub(super) struct Limits {
    /// Whether another engine can take over, in which case refinement gives up sooner.
    pub(super) has_fallback: bool,
    /// Whether to decline rather than hold the thread for long. That changes no answer.
    pub(super) must_be_quick: bool,
}

/// Solves `problem`, whose maturity is above 0, refining until the tolerance is met.
pub(super) fn solve(
    problem: &Problem,
    limits: Limits,
    context: &Context,
) -> Result<Attempt<Box<dyn Surface>>, Error> {
    let tuning = Tuning::new(&problem.parameters, limits.has_fallback);
    let most_work = if limits.must_be_quick { QUICK_WORK } else { usize::MAX };
    match IntegralSurface::solve(problem, tuning, None, most_work, context) {
        Ok(Some(surface)) => Ok(Attempt::Solved(Box::new(surface))),
        Ok(None) => Ok(Attempt::Declined(Reason::Diverged)),
        Err(Halt::TooCostly) => Ok(Attempt::Declined(Reason::TooCostly)),
        Err(Halt::Failed(error)) => Err(error),
    }
}
