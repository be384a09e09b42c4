//! An option chain: the American options on one stock, with their quotes.
//!
//! A reader turns a file into [`Listing`]s, and the request's fields into a [`ChainMarket`]. A
//! [`Chain`] of the two is valued in small steps, by any number of threads, and gives a
//! [`ChainRow`] for each listing. Nothing here knows of bytes, of a pool or of a terminal.

mod listing;
mod market;
mod row;
mod threads;
mod valuation;

pub(crate) use listing::{Listing, Place, Quotes, Term};
pub(crate) use market::{CHAIN_FIELDS, CHAIN_FILE_FIELDS, ChainMarket, description};
pub use row::{ChainRow, ChainStatus};
pub(crate) use threads::value_on_threads;
pub(crate) use valuation::Chain;
