//! A portfolio: positions in options and shares, and what they add up to.
//!
//! A reader turns an export into [`Position`]s, each checked in its stock's market. The [`Portfolio`] is valued
//! in stages: the volatilities that marks imply, and then each option with its key rates, its decision and its
//! scenarios. Its [`Risk`] is their sums, taken in the file's order, so that no thread changes a digit.

mod amounts;
mod position;
mod report;
mod scenario;
mod stages;
mod work;

pub use amounts::Amounts;
pub(crate) use position::{HeldOption, HeldShares, Holding, Position};
pub use position::{PositionRisk, PositionStatus};
pub use report::{Alert, AlertKind, KeyRate, Risk, Totals, Underlying};
pub use scenario::{Scenario, Shifts};
pub(crate) use stages::Portfolio;
