//! This module reads a request's fields and a table's rows from JSON, and writes answers as JSON.

mod extent;
mod parameter_file;
mod read;
mod rows;
mod table;
mod walk;
mod write;

pub(crate) use parameter_file::parameter_file;
pub(crate) use read::{Unreadable, document, member, object, read};
pub(crate) use rows::RowShape;
pub(crate) use table::{JsonTable, is_json, whole_if_json};
pub(crate) use walk::{elements, members};
pub(crate) use write::{readable, write_readable};
