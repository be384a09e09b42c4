//! Parameters in, and an immutable surface or the value at one point out. No I/O and no runtime.
//!
//! A *surface* is one option solved for every time, short rate and spot. The engines work in units
//! of the strike, so one surface serves every strike. [`promise`] states how close each engine
//! aims to be, and [`route`] alone decides which of them prices what.

mod allowance;
mod attempt;
mod context;
mod excess;
mod expired;
mod integral;
mod pde;
mod point;
mod problem;
mod promise;
mod refusal;
mod route;
mod solver;
mod surface;
mod valuation;
mod warning;

pub(crate) use allowance::Allowance;
pub(crate) use attempt::{Attempt, Reason};
pub(crate) use context::{Cancel, Context, STACK_BYTES};
pub(crate) use excess::Excesses;
use excess::Promised;
pub(crate) use point::{
    CriticalSpot, Goal, GridQueue, NearbyGrids, NearbyValues, PointOption, PointSolution,
    Schedules, coarse_price, ladder_prices,
};
pub(crate) use problem::{Coverage, Problem};
pub(crate) use route::{Cost, Preference, Route, Stage};
pub(crate) use solver::{Rounds, Solver};
pub(crate) use surface::Surface;
pub(crate) use valuation::{ContinuationValue, Valuation};
pub use warning::{Warning, WarningCode};
