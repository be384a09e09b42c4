//! The point engine: finite differences for one `(t, r, x)` under a Gaussian rate.
//!
//! It keeps no surface, and so can spend its nodes around the point. The strike is 1.
//! `docs/point-engine.md` has the method and its limits.
//!
//! Write the short rate as `r = φ(t) + z`, where `φ` is its expected path from the point. In a
//! frame that moves with the forward price, and with `φ`'s discount taken out of the value,
//!
//! ```text
//! u_t + σ²/2 X² u_XX + z (X u_X − u) + β²/2 u_zz − κ z u_z + ρσβ X u_Xz = 0.
//! ```
//!
//! The curve and the yield then appear only in the payoff, so pillars cost nothing.
//!
//! # Terms
//!
//! - `X` is the spot over what today's would grow to without cash dividends. The **centre** is the
//!   node that starts at the point. A dividend lowers every node, and no value is interpolated.
//! - The **obstacle** is the discounted payoff, under which an American value cannot fall.
//! - A **period** is a stretch of time between dividends.
//! - A **discretisation** is the coarsest grid of a solve. Its **density** scales the cells and
//!   steps, and its **focus** draws them in to the point. Finer grids cut them into **parts**.
//! - **Roughness** is the fourth difference along the rate. It bounds the error there, which a
//!   **probe** with twice the rates measures.
//! - A **goal** is the errors to stay within, and the work that may go into that.
//!
//! Sizes, shares and weights without a derivation were tuned on random options, one at a time, for
//! few breaches in the sweeps of `benches/` and little time in `benches/listed.py`.
//!
//! # Where things are
//!
//! | Job | Files |
//! |---|---|
//! | Placing nodes | [`discretisation`], with [`spot_axis`], [`rate_axis`] and [`time_axis`] |
//! | One time step | [`step`], on the arrays of [`workspace`] |
//! | One grid | [`march`], with [`kinks`], [`last_days`] and [`readout`] |
//! | Reaching the promised error | [`extrapolation`], [`refinement`], [`goal`] |
//! | Answers | [`solution`], [`nearby`], [`closed_form`] |

mod closed_form;
mod discretisation;
mod extrapolation;
mod goal;
mod kinks;
mod last_days;
mod march;
mod nearby;
mod obstacle;
mod option;
mod rate_axis;
mod readout;
mod refinement;
mod solution;
mod spot_axis;
mod step;
mod time_axis;
mod workspace;

pub(crate) use goal::Goal;
pub(crate) use nearby::NearbyValues;
pub(crate) use solution::{PointSolution, RoughPrice};
