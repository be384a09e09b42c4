//! What a cell says of an option, in a book or a chain.
//!
//! [`OptionSymbol`] is the one parser of symbols, which give a root, an expiry, a type and a strike.
//! [`Spelling`] finds the type alone, in a symbol, a word, an initial or a flag.

mod parse;
mod spelling;

pub(crate) use parse::OptionSymbol;
pub(crate) use spelling::{Certainty, Spelling, truth};
