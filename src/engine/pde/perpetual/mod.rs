//! The perpetual put: the pricing equation without time, in the log spot and the rate.
//!
//! Along the rate it has the engine's own axis and operator. The unknown is the time value, and the
//! problem is solved directly, by policy iteration. At a constant rate there is a closed form.
//!
//! | Job | File |
//! |---|---|
//! | Whether the value is finite, and how it falls in the spot | [`tail`] |
//! | Placing nodes | [`plane`] |
//! | Solving on them | [`policy`], on the rows of [`system`] |
//! | Reading between them | [`sheet`] |
//! | Reaching the promised error, and quotes | [`surface`], or [`merton`] |

mod merton;
mod plane;
mod policy;
mod sheet;
mod surface;
mod system;
mod tail;

use self::merton::MertonPut;
use self::surface::PerpetualSurface;
use crate::engine::{Context, Problem, Surface};
use crate::error::Error;

pub(super) fn solve(problem: &Problem, context: &Context) -> Result<Box<dyn Surface>, Error> {
    Ok(match problem.parameters.market.rates.is_constant() {
        true => Box::new(MertonPut::new(problem)),
        false => Box::new(PerpetualSurface::refine(problem, context)?),
    })
}
