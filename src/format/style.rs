//! What a book or a chain shows of its options' style of exercise, and of what they are written on.

use super::header::{Words, mostly};
use super::table::Heading;
use crate::model::{ExerciseStyle, UnderlyingType};

/// Words that stand beside a style in a cell, as in `European put`.
const BESIDE_A_STYLE: &str =
    "american european bermudan call put option options style exercise vanilla";

/// A column of styles.
#[derive(Debug, Clone, Copy)]
pub(super) struct StyleColumn {
    pub(super) index: usize,
    /// Whether its header is about styles, so that an initial is one.
    is_named: bool,
}

impl StyleColumn {
    /// The first of the `columns` that gives styles.
    pub(super) fn find(heading: &Heading, columns: impl Iterator<Item = usize>) -> Option<Self> {
        let column = |index| {
            let header = Words::of(heading.header().cell(index));
            Self {
                index,
                is_named: header.any_of("style exercise exercisestyle exstyle amer euro"),
            }
        };
        columns.map(column).find(|column| {
            let (mut cells, is_style) =
                (heading.values_of(column.index), |cell: &str| column.read(cell).is_some());
            if column.is_named { mostly(cells, is_style) } else { cells.any(is_style) }
        })
    }

    /// The style that `cell` gives, if any.
    pub(super) fn read(self, cell: &str) -> Option<ExerciseStyle> {
        let starts_with =
            |start: &str| cell.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start));
        let (style, name) = [
            (ExerciseStyle::American, "american"),
            (ExerciseStyle::European, "european"),
            (ExerciseStyle::Bermudan, "bermudan"),
        ]
        .into_iter()
        .find(|(_, name)| starts_with(&name[..1]))?;
        let is_short = self.is_named && cell.len() <= 4 && starts_with(&name[..cell.len()]);
        (is_short || starts_with(name) && Words::of(cell).all_of(BESIDE_A_STYLE)).then_some(style)
    }
}

/// Whether `cell` is a type as India's exchanges write it, whose options are European.
pub(super) fn is_indian_type(cell: &str) -> bool {
    matches!(cell, "CE" | "PE")
}

/// The underlying that a cell of a column of instruments names, as `FOP` and `Futures option` do.
pub(super) fn underlying_in(cell: &str) -> Option<UnderlyingType> {
    let words = Words::of(cell);
    (words.any_of("future futures fop optfut")
        && words.all_of("future futures fop optfut option options on call put"))
    .then_some(UnderlyingType::Future)
}
