//! The user's own columns, which `keep` carries into a chain's result.

use super::headers::Headers;
use super::sides::Side;
use crate::error::FieldError;
use crate::format::header::ColumnRole;
use crate::format::table::Record;
use crate::request::Field;
use crate::request::text::{folded, quoted};
use crate::valuation::chain::Chain;
use crate::valuation::columns::{CHAIN, CHAIN_END};

/// The limit bounds the memory of a contract.
const MOST_KEPT: usize = 32;
/// The most headers that a message lists.
const MOST_LISTED: usize = 24;
/// A double holds this many digits exactly. A longer number is an id.
const MOST_DIGITS: usize = 15;

/// One of those columns.
#[derive(Debug, Clone)]
pub(super) struct KeptColumn {
    /// Its name in the result.
    pub(super) name: String,
    /// Its place in the input, for each side.
    places: Vec<usize>,
}

impl KeptColumn {
    /// The columns that `keep` names, in a file with these `sides`.
    pub(super) fn find(
        keep: &str,
        headers: &Headers<'_>,
        sides: &[Side],
    ) -> Result<Vec<Self>, FieldError> {
        let fault = |message| FieldError::new(Field::Keep.name(), message);
        let mut kept = Vec::<Self>::new();
        for wanted in keep.split(',').map(str::trim).filter(|name| !name.is_empty()) {
            let is_wanted = |&index: &usize| folded(headers.columns[index].0) == folded(wanted);
            let found = Vec::from_iter((0..headers.columns.len()).filter(is_wanted));
            let places = match (&found[..], sides) {
                ([], _) => {
                    let known = headers.columns.iter().take(MOST_LISTED).map(|it| quoted(it.0));
                    let known = Vec::from_iter(known).join(", ");
                    return Err(fault(format!(
                        "names {}, but the header has {known}",
                        quoted(wanted)
                    )));
                }
                (&[only], _) => vec![only; sides.len()],
                (&[left, right], [first, second]) => {
                    let start = |side: &Side| {
                        [ColumnRole::Bid, ColumnRole::Price, ColumnRole::Last]
                            .map(|it| side.column(it))
                    };
                    Vec::from(if start(first) <= start(second) {
                        [left, right]
                    } else {
                        [right, left]
                    })
                }
                _ => {
                    return Err(fault(format!(
                        "names {}, but the header has it several times",
                        quoted(wanted)
                    )));
                }
            };
            let is_ours =
                CHAIN.iter().chain(CHAIN_END).any(|it| it.name.eq_ignore_ascii_case(wanted));
            let name = if is_ours { format!("input_{wanted}") } else { wanted.into() };
            if kept.iter().all(|it| !it.name.eq_ignore_ascii_case(&name)) {
                kept.push(Self { name, places });
            }
            if kept.len() > MOST_KEPT {
                return Err(fault(format!(
                    "names more than the {MOST_KEPT} columns that it takes"
                )));
            }
        }
        Ok(kept)
    }

    pub(super) fn cell(&self, row: &Record, side: usize) -> String {
        row.cell(self.places[side]).into()
    }
}

/// Whether the kept column of this `index` holds nothing but blanks, and numbers that lose nothing as such.
pub(crate) fn is_numeric(chain: &Chain, index: usize) -> bool {
    let is_number = |cell: &str| {
        // JSON's grammar has no leading zeros, as an account's number may.
        serde_json::from_str::<f64>(cell).is_ok()
            && (cell.len() <= MOST_DIGITS || cell.contains('.'))
    };
    chain
        .listings()
        .filter_map(|it| it.kept.get(index))
        .all(|cell| cell.is_empty() || is_number(cell))
}
