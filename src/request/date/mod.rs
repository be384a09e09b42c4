//! Dates and times as people and spreadsheets write them.
//!
//! Text becomes a [`WrittenDate`], which may still mean several days: `03/04/27` does. The
//! [`PossibleOrders`] of its file, or the option `date_order`, settle it as a [`Moment`](crate::market::Moment).

mod day;
mod orders;
#[cfg(test)]
mod tests;
mod time_of_day;
mod written;

pub(crate) use day::WrittenDay;
pub(crate) use orders::PossibleOrders;
pub(crate) use written::{WrittenDate, time_in_cell};
