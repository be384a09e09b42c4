//! Finds the calls and puts in a book, whatever their column is called.
//!
//! A row with no type is a put, so a type column that went unseen would price calls as puts.

mod sources;
mod tally;

pub(super) use self::sources::TypeSources;
pub(super) use self::tally::TypeTally;
