//! What the header of a column says of its contents, in every kind of file.
//!
//! `fold.rs` reduces a header to a form in which case and spacing no longer count. `synonyms.rs` has
//! the one table of folded names: each row gives a [`ColumnRole`], the kinds of file that read it,
//! and its names. A new synonym is one word there. `policy.rs` says what each [`FileKind`] allows
//! around a name, such as a unit, a side or a path. `resemblance.rs` knows the headers that only
//! suggest a field, which a book reports and never reads.

mod by_words;
mod fold;
mod policy;
pub(crate) mod resemblance;
mod synonyms;

pub(crate) use fold::{CURRENCIES, Folded, Words, currency_of, is_among, runs, whole_key};
pub(crate) use policy::{KnownName, mostly, side_named};
pub(crate) use synonyms::{ColumnRole, FileKind};
