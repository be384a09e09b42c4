//! Finds the rows of a table in any JSON document, by what they hold.
//!
//! A row is an object that has an *identity*, such as a strike or a date, and no row inside it. Objects
//! inside it are flattened to paths, such as `last_quote.bid`. What stands outside it, in a key or in a
//! member of an object around it, is passed down: `{"2027-02-19": {"calls": […]}}` gives each row its
//! expiry and its type. Tables that are written by column, or as arrays under a list of names, are
//! found too. A [`RowShape`] says what all that means for one kind of file.

use std::borrow::Cow;
use std::collections::HashMap;

use serde_json::value::RawValue;

use super::extent::Extent;
use super::read::Unreadable;
use super::walk::{elements, members};
use crate::engine::Cancel;
use crate::format::header::ColumnRole;

/// Rows are looked for within this many objects and arrays. Each level costs some scans of the text.
const MOST_DEPTH: usize = 12;
/// A text that goes deeper is searched all the same if it has no more bytes than this, which takes about a second.
const MOST_DEEP_BYTES: usize = 4 << 20;
/// As many as a packed table may have empty rows.
const MOST_EMPTIES: usize = 1 << 20;
/// A row's own members are flattened to this depth, and up to this many.
const MOST_ROW_DEPTH: usize = 3;
const MOST_CELLS: usize = 512;
/// No name or cell that we read is longer.
pub(super) const MOST_LETTERS: usize = 80;
/// The most names whose roles are remembered.
pub(super) const MOST_NAMES: usize = 1024;

/// The name and the text of each value in a row.
pub(crate) type Cells<'a> = Vec<(Cow<'a, str>, Cow<'a, str>)>;

/// What the rows of one kind of file look like.
pub(crate) trait RowShape {
    /// What a member of this name holds.
    fn role(&self, name: &str) -> Option<ColumnRole>;
    /// The role in which `cell` tells a row from others, if it does, given that of its name.
    fn identity(&self, role: Option<ColumnRole>, cell: &str) -> Option<ColumnRole>;
    /// Whether it is what a row is there to give, such as a quote.
    fn is_value(&self, role: Option<ColumnRole>, cell: &str) -> bool;
    /// What a member's name says of the rows under it.
    fn of_key<'k>(&self, key: &'k str) -> Option<(ColumnRole, &'k str)>;
    /// What a value outside the rows says of them. Of several for one role, the least rank is taken.
    fn of_outer(&self, path: &str, cell: &str) -> Option<(ColumnRole, usize)>;
}

/// Refuses a text that would take long to search in vain.
pub(super) fn check_extent(text: &str) -> Result<(), Unreadable> {
    let Extent { depth, empties } = Extent::of(text);
    if depth > MOST_DEPTH && text.len() > MOST_DEEP_BYTES {
        return Err(Unreadable(format!(
            "has more than {MOST_DEPTH} levels of nesting, which is the limit"
        )));
    }
    match empties > MOST_EMPTIES {
        true => Err(Unreadable(format!(
            "has more than {MOST_EMPTIES} empty objects and arrays, which is the limit"
        ))),
        false => Ok(()),
    }
}

/// What holds for all the rows within some object.
type Inherited = Vec<(ColumnRole, String)>;

/// Where a value stands.
#[derive(Clone, Copy, Default)]
struct Nesting {
    depth: usize,
    /// Whether it is an element of an array, and whether its key is a row's identity.
    is_listed: bool,
    is_keyed: bool,
}

/// The search of one document. `receive` gets each row, or `None` for an element that should be one
/// and is no object, and says whether it wants more.
pub(crate) struct RowFinder<'f, 'a, S> {
    shape: &'f S,
    cancel: &'f Cancel,
    receive: &'f mut dyn FnMut(Option<Cells<'a>>) -> bool,
    roles: HashMap<String, Option<ColumnRole>>,
    found: usize,
    is_stopped: bool,
    is_too_deep: bool,
}

impl<'f, 'a, S: RowShape> RowFinder<'f, 'a, S> {
    pub(crate) fn new(
        shape: &'f S,
        cancel: &'f Cancel,
        receive: &'f mut dyn FnMut(Option<Cells<'a>>) -> bool,
    ) -> Self {
        Self {
            shape,
            cancel,
            receive,
            roles: HashMap::new(),
            found: 0,
            is_stopped: false,
            is_too_deep: false,
        }
    }

    /// Goes through `text`, which is one JSON value or JSON Lines. Each line, and each element of an
    /// array at the top, is a row unless it has rows inside it.
    pub(crate) fn search(mut self, text: &'a str) -> Result<(), Unreadable> {
        let invalid = |error| Unreadable(format!("is not valid JSON: {error}"));
        let mut values =
            serde_json::Deserializer::from_str(text).into_iter::<&RawValue>().peekable();
        while let Some(value) = values.next().filter(|_| !self.is_stopped) {
            let value = value.map_err(invalid)?.get();
            if value.starts_with('[') {
                elements(value, |element| self.element(element)).map_err(invalid)?;
            } else if self.found > 0 || values.peek().is_some() {
                self.element(value);
            } else {
                self.visit(value, &Inherited::new(), Nesting::default());
            }
        }
        match self.found == 0 && self.is_too_deep {
            true => Err(Unreadable(format!(
                "has no rows within {MOST_DEPTH} levels of nesting, which is the limit"
            ))),
            false => Ok(()),
        }
    }

    fn element(&mut self, json: &'a str) {
        let before = self.found;
        self.visit(json, &Inherited::new(), Nesting { depth: 1, is_listed: true, is_keyed: false });
        if self.found == before && !self.is_stopped {
            self.give(json.starts_with('{').then(|| flattened(json)));
        }
    }

    fn visit(&mut self, json: &'a str, outer: &Inherited, nesting: Nesting) {
        self.is_stopped |= self.cancel.check().is_err();
        let is_nested = json.starts_with(['[', '{']);
        self.is_too_deep |= is_nested && nesting.depth >= MOST_DEPTH;
        if self.is_stopped || !is_nested || nesting.depth >= MOST_DEPTH {
            return;
        }
        if json.starts_with('{') {
            return self.object(json, outer, nesting);
        }
        let inner = Nesting { depth: nesting.depth + 1, is_listed: true, ..nesting };
        _ = elements(json, |element| self.visit(element, outer, inner));
    }

    fn object(&mut self, json: &'a str, outer: &Inherited, nesting: Nesting) {
        let (own, before) = (flattened(json), self.found);
        let mut inherited = None;
        _ = members(json, |key, child| {
            if !child.starts_with(['[', '{']) || self.is_stopped {
                return;
            }
            let inherited = inherited.get_or_insert_with(|| self.inherited(outer, &own));
            let of_key = self.shape.of_key(key);
            let is_keyed =
                of_key.is_some_and(|(role, cell)| self.shape.identity(Some(role), cell).is_some());
            let inner = Nesting { depth: nesting.depth + 1, is_listed: false, is_keyed };
            match of_key {
                Some((role, cell)) => self.visit(child, &with(inherited, role, cell), inner),
                None => self.visit(child, inherited, inner),
            }
        });
        if let Some(inherited) = inherited.filter(|_| self.found == before) {
            self.by_columns(json, &inherited);
            self.under_names(json, &inherited);
        }
        let (has_identity, has_value) = self.judge(&own);
        let is_row =
            nesting.is_keyed && !own.is_empty() || has_identity && (has_value || nesting.is_listed);
        if self.found == before && is_row {
            self.give_with(own, outer);
        }
    }

    /// Finds a table whose columns are the members of `json`: arrays, or objects keyed by a row's label.
    fn by_columns(&mut self, json: &'a str, outer: &Inherited) {
        let (mut columns, mut labels) = (Vec::new(), Vec::new());
        _ = members(json, |name, column| {
            if columns.len() < MOST_CELLS
                && column.starts_with(['[', '{'])
                && self.role(name).is_some()
            {
                let mut cells = Vec::new();
                _ = elements(column, |it| cells.push(it)).or_else(|_| {
                    members(column, |label, it| {
                        labels.extend(columns.is_empty().then(|| label.to_owned()));
                        cells.push(it);
                    })
                });
                columns.push((name.to_owned(), cells));
            }
        });
        let length = columns.first().map_or(0, |column| column.1.len());
        columns.retain(|(_, cells)| {
            cells.len() == length && cells.iter().all(|it| !it.starts_with(['[', '{']))
        });
        for index in 0..length {
            let row: Cells = columns
                .iter()
                .map(|(name, cells)| (name.clone().into(), cell(cells[index])))
                .collect();
            let label = labels.get(index).and_then(|label| self.shape.of_key(label));
            // Only a date or a symbol is sure to be more than a data frame's count of its rows.
            let label = label.filter(|&(role, _)| role != ColumnRole::Strike);
            let (has_identity, has_value) = self.judge(&row);
            if self.is_stopped || index == 0 && !(has_value && (has_identity || label.is_some())) {
                return;
            }
            self.give_with(
                row,
                &label.map_or_else(|| outer.clone(), |(role, cell)| with(outer, role, cell)),
            );
        }
    }

    /// Finds a member of `json` that is an array of arrays, beside an array of their names.
    fn under_names(&mut self, json: &'a str, outer: &Inherited) {
        let (mut names, mut matrix) = (None, None);
        _ = members(json, |_, child| match child.strip_prefix('[').map(str::trim_start) {
            Some(inside) if inside.starts_with('[') => matrix = matrix.or(Some(child)),
            Some(_) => names = names.take().or_else(|| self.names_in(child)),
            None => _ = members(child, |_, it| names = names.take().or_else(|| self.names_in(it))),
        });
        let Some((names, matrix)) = names.zip(matrix) else { return };
        _ = elements(matrix, |values| {
            let (mut row, mut names) = (Cells::new(), names.iter());
            _ = elements(values, |value| {
                row.extend(names.next().map(|name| (name.clone(), cell(value))))
            });
            if !self.is_stopped {
                self.give_with(row, outer);
            }
        });
    }

    /// The strings of `array`, if two or more are names that we know.
    fn names_in(&mut self, array: &'a str) -> Option<Vec<Cow<'a, str>>> {
        let mut names = Vec::new();
        elements(array, |it| names.extend((names.len() < MOST_CELLS).then(|| cell(it)))).ok()?;
        (names.iter().filter(|name| self.role(name).is_some()).count() > 1).then_some(names)
    }

    /// `outer`, and over it what an object's `own` values say of the rows inside it.
    fn inherited(&self, outer: &Inherited, own: &Cells) -> Inherited {
        let said =
            own.iter().filter_map(|(path, cell)| Some((self.shape.of_outer(path, cell)?, cell)));
        let mut said = Vec::from_iter(said);
        said.sort_by_key(|&((_, rank), _)| std::cmp::Reverse(rank));
        said.into_iter().fold(outer.clone(), |all, ((role, _), cell)| with(&all, role, cell))
    }

    /// Whether `row` has an identity, and whether it has a value.
    fn judge(&mut self, row: &Cells) -> (bool, bool) {
        row.iter().fold((false, false), |(has_identity, has_value), (name, cell)| {
            let role = self.role(name);
            (
                has_identity || self.shape.identity(role, cell).is_some(),
                has_value || self.shape.is_value(role, cell),
            )
        })
    }

    /// Gives `row`, with those of the `outer` values that it lacks. A symbol has all of a contract's terms.
    fn give_with(&mut self, mut row: Cells<'a>, outer: &Inherited) {
        let mut given = Vec::new();
        for (name, cell) in row.iter().filter(|(_, cell)| !outer.is_empty() && !cell.is_empty()) {
            let role = self.role(name);
            given.extend(
                self.shape.identity(role, cell).or(role.filter(|&it| it != ColumnRole::Symbol)),
            );
        }
        if given.contains(&ColumnRole::Symbol) {
            given.extend([ColumnRole::Strike, ColumnRole::Expiry, ColumnRole::Type]);
        }
        let lacking = outer.iter().filter(|(role, _)| !given.contains(role));
        row.extend(
            lacking
                .map(|(role, cell)| (format!("outer.{}", role.name()).into(), cell.clone().into())),
        );
        self.give(Some(row));
    }

    fn give(&mut self, row: Option<Cells<'a>>) {
        self.found += 1;
        self.is_stopped |= !(self.receive)(row);
    }

    fn role(&mut self, name: &str) -> Option<ColumnRole> {
        self.roles.get(name).copied().unwrap_or_else(|| {
            let role = self.shape.role(name);
            self.roles.extend((self.roles.len() < MOST_NAMES).then(|| (name.into(), role)));
            role
        })
    }
}

fn with(inherited: &Inherited, role: ColumnRole, cell: &str) -> Inherited {
    let others = inherited.iter().filter(|it| it.0 != role).cloned();
    others.chain([(role, cell[..cell.floor_char_boundary(MOST_LETTERS)].into())]).collect()
}

/// The values of `object`, and of the objects within it, each under its path.
fn flattened(object: &str) -> Cells<'_> {
    fn add<'a>(object: &'a str, path: &str, depth: usize, cells: &mut Cells<'a>) {
        // Its own values go first, so that a long map beside them cannot crowd them out.
        let mut inner = Vec::new();
        _ = members(object, |name, value| {
            let name = || format!("{path}{}", &name[..name.floor_char_boundary(MOST_LETTERS)]);
            match value.starts_with('{') {
                _ if cells.len() >= MOST_CELLS || value.starts_with('[') => {}
                true => inner.extend(
                    (depth < MOST_ROW_DEPTH && inner.len() < MOST_CELLS)
                        .then(|| (name() + ".", value)),
                ),
                false => cells.push((name().into(), cell(value))),
            }
        });
        inner.into_iter().for_each(|(path, value)| add(value, &path, depth + 1, cells));
    }
    let mut cells = Cells::new();
    add(object, "", 1, &mut cells);
    cells
}

/// A value as a table's cell would hold it.
fn cell(json: &str) -> Cow<'_, str> {
    match json.strip_prefix('"').and_then(|it| it.strip_suffix('"')) {
        Some(text) if text.contains('\\') => {
            serde_json::from_str::<String>(json).unwrap_or_default().into()
        }
        Some(text) => text.into(),
        None if json == "null" => "".into(),
        None => json.into(),
    }
}
