//! An option chain: options, as a rule on one stock and one day, with their quotes.
//!
//! A reader turns a file into [`Listing`]s, and the request's fields into a [`ChainMarket`]. A
//! [`Chain`] of the two is valued in stages, each of which is a plan like any other: first the
//! spot, then each expiry's borrow, then the contracts' volatilities, and perhaps a smile and their marks by it.
//! It gives a [`ChainRow`] for each listing.

mod census;
mod groups;
mod listing;
mod mark;
mod market;
mod row;
mod smile_quotes;
mod stages;
mod work;

pub(crate) use census::Census;
pub(crate) use groups::{Snapshot, StockDay};
pub(crate) use listing::{Listing, Place, Quotes, Term};
pub use mark::Mark;
pub(crate) use market::{
    Borrow, ChainMarket, DayMarket, ExerciseTerms, SmileRule, SpotRule, check_spot,
};
pub(crate) use row::ChainEntry;
pub use row::{ChainRow, ChainStatus};
pub(crate) use stages::Chain;
