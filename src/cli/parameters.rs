//! The file that `--parameters` names.

use std::fs;
use std::path::Path;

use crate::format::json::{self, Unreadable};
use crate::request::{FieldSet, Fields};

/// Its fields, whether it is an object of them or the whole answer of `stopline calibrate`.
pub(super) fn read(path: &Path, accepted: FieldSet) -> Result<Fields, String> {
    let name = path.display();
    let file = fs::read(path).map_err(|error| format!("{name}: {error}"))?;
    json::parameter_file(&file, accepted).map_err(|Unreadable(fault)| format!("{name} {fault}"))
}
