//! Option chains as vendors lay them out, and the table of their volatilities.
//!
//! A file has one *side* if each row is a contract, and two if a row holds a call and a put. Each
//! side's columns have *roles*, such as bid or strike, which `header/` tells from the header and
//! `candidates.rs` from the values too. What no column gives, a symbol, a title line or a line between
//! the rows may. JSON is rewritten as a table, so there is one reader for every form. `scope.rs` then
//! settles which stocks and days the request's own spot and date can serve.

mod answer;
mod candidates;
mod cells;
mod contents;
mod file;
mod headers;
mod histories;
mod json_rows;
mod kept;
mod layout;
mod library;
mod notices;
mod read;
mod roles;
mod roots;
mod rows;
mod schema;
mod scope;
mod sides;
mod smile;
mod source;
mod strike_unit;
mod titles;
mod underlying;

pub(crate) use answer::{AnswerForm, ChainAnswer, write, write_csv_rows};
pub(crate) use file::{BadChain, ChainFile, ChainOrder};
pub(crate) use histories::{HISTORIES, history_named};
pub(crate) use json_rows::ContractShape;
pub(crate) use kept::is_numeric;
pub use library::{ChainRequest, FittedSmile, OptionChain, ValuedChain};
pub(crate) use read::ReadChain;
pub(crate) use schema::{ChainBody, ChainForm, ChainQuery, SmileQuery};
pub(crate) use smile::{FittedChain, SmileAnswer};
