//! A request may name a file's columns itself, as in `column=price=LTP`. This file reads those names.

use super::Record;
use crate::error::FieldError;
use crate::request::text::{alternatives, folded, quoted};
use crate::request::{Field, Validator};

/// The most headers that a message lists.
const MOST_LISTED: usize = 24;

/// The header that a request names for each of a reader's keys, which are of type `K`.
#[derive(Debug, Clone)]
pub(crate) struct NamedColumns<K>(Vec<(K, String)>);

impl<K: Copy + PartialEq> NamedColumns<K> {
    pub(crate) const NONE: Self = Self(Vec::new());

    /// Reads the field `column`. `keys` are the names that may stand before the `=`.
    pub(crate) fn read(validator: &mut Validator<'_>, keys: &[(&str, K)]) -> Self {
        let mut named = Self(Vec::new());
        for entry in validator.text(Field::Column).unwrap_or_default().lines() {
            if let Err(fault) = named.add(entry, keys) {
                validator.fail(Field::Column, format!("got {}, but {fault}", quoted(entry)));
                break;
            }
        }
        named
    }

    fn add(&mut self, entry: &str, keys: &[(&str, K)]) -> Result<(), String> {
        let (name, header) =
            entry.split_once('=').ok_or("it must be a field and a header, as in price=LTP")?;
        let (name, header) = (name.trim(), header.trim());
        // `T` and `t` differ by their case alone.
        let exact = keys.iter().find(|key| key.0 == name);
        let Some(&(_, key)) = exact.or_else(|| keys.iter().find(|key| key.0 == folded_key(name)))
        else {
            let names: Vec<_> = keys.iter().map(|key| key.0).collect();
            return Err(format!("the name before the = must be {}", alternatives(&names)));
        };
        if self.names(key) {
            return Err(format!("{name} has its column already"));
        }
        if !header.is_empty() && self.0.iter().any(|named| named.1 == header) {
            return Err("that header is named for another field too".into());
        }
        self.0.push((key, header.into()));
        Ok(())
    }

    /// Whether the request says where `key` is, so that no other column may be taken for it. With
    /// nothing after the `=`, it says that the file has no such column.
    pub(crate) fn names(&self, key: K) -> bool {
        self.0.iter().any(|named| named.0 == key)
    }

    /// For each column of `header`, the key that the request names it for, if any.
    ///
    /// An exact match comes first, and then one in any case and spacing. A name that the header has
    /// twice marks both columns.
    pub(crate) fn keys(&self, header: &Record) -> Vec<Option<K>> {
        let mut keys = vec![None; header.len()];
        for (key, name) in &self.0 {
            places(header, name).into_iter().for_each(|index| keys[index] = Some(*key));
        }
        keys
    }

    /// A fault for each name that `header` does not have.
    pub(crate) fn missing_from(&self, header: &Record) -> Vec<FieldError> {
        let is_missing = |name: &&String| !name.is_empty() && places(header, name).is_empty();
        let fault = |name: &String| {
            let mut known: Vec<_> = header.cells().take(MOST_LISTED).map(quoted).collect();
            known.extend((header.len() > MOST_LISTED).then(|| "…".into()));
            let (name, line, known) = (quoted(name), header.line, known.join(", "));
            let message = format!("names {name}, but the header in line {line} has {known}");
            FieldError::new(Field::Column.name(), message)
        };
        self.0.iter().map(|named| &named.1).filter(is_missing).map(fault).collect()
    }
}

/// Turns a field's name as a flag spells it, such as `option-type`, into its canonical spelling.
fn folded_key(name: &str) -> String {
    name.to_lowercase().replace(['-', ' '], "_")
}

fn places(header: &Record, name: &str) -> Vec<usize> {
    let matching = |is_match: &dyn Fn(&str) -> bool| -> Vec<usize> {
        let cells = header.cells().enumerate();
        cells.filter(|(_, cell)| !cell.is_empty() && is_match(cell)).map(|cell| cell.0).collect()
    };
    match (matching(&|cell| cell == name), folded(name)) {
        (exact, loose) if exact.is_empty() && !loose.is_empty() => {
            matching(&|cell| folded(cell) == loose)
        }
        (exact, _) => exact,
    }
}
