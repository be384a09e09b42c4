//! The point engine: finite differences for one `(t, r, x)` under a Gaussian rate, with one option to
//! each lane of a vector.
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
//! The curve and the yield then appear only in the payoff, so pillars cost nothing. A future has no
//! drift, and so lacks the term `z X u_X`.
//!
//! # Terms
//!
//! - `X` is the spot over what today's would grow to without cash dividends. The **centre** is the
//!   node that starts at the point. A dividend lowers every node, and no value is interpolated.
//! - An **event** is a dividend, an exercise date, a change of volatility or the expiry, and a **period** is the time between two.
//! - A grid's **resolution** is its size. Its **refinement** cuts the base cells and steps into parts,
//!   and its **concentration** draws them in to the point. A **level** is an index among the refinements.
//! - A **schedule** is the steps of one resolution, which all options of an expiry share.
//! - A **lane** is one option on one grid. Lanes never mix, so an answer depends on its option alone.
//! - A **goal** is the errors to stay within, and the work that may go into that. A **try** at it is
//!   three grids of consecutive levels, and **pairs** of grids that differ only in their rates.
//!
//! # Where things are
//!
//! | Job | Files |
//! |---|---|
//! | What is solved | [`option`], [`expiry`], [`events`] |
//! | Placing nodes | [`resolution`], [`spot_axis`], [`rate_axis`], [`time_axis`], [`schedule`] |
//! | Filling vectors | [`lane`], [`queue`] |
//! | One time step | [`step`], with [`equation`], [`elimination`] and [`projection`], on a [`grid`] |
//! | One vector's solve | [`march`], with [`kinks`], [`last_days`], [`readout`] and [`rungs`] |
//! | Reaching a [`goal`] | [`refinement`], [`sizing`], [`rate_correction`], [`estimate`], [`safety`], [`tuning`] |
//! | Answers | [`solution`], [`nearby`], [`ladder`], [`closed_form`] |

mod closed_form;
mod critical;
mod elimination;
mod equation;
mod estimate;
mod events;
mod expiry;
mod goal;
mod grid;
mod kinks;
mod ladder;
mod lane;
mod last_days;
mod march;
mod nearby;
mod option;
mod projection;
mod queue;
mod rate_axis;
mod rate_correction;
mod readout;
mod refinement;
mod resolution;
mod rungs;
mod safety;
mod schedule;
mod sizing;
mod solution;
mod spot_axis;
mod step;
mod time_axis;
mod tuning;

pub(crate) use critical::CriticalSpot;
pub(crate) use goal::Goal;
pub(crate) use ladder::ladder_prices;
pub(crate) use nearby::{NearbyGrids, NearbyValues};
pub(crate) use option::PointOption;
pub(crate) use queue::{GridQueue, VectorSolve};
pub(crate) use schedule::Schedules;
pub(crate) use solution::{PointSolution, coarse_price};
