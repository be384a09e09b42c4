//! The kinds of cell.

/// What a known column holds, which limits how it can be written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ColumnKind {
    /// Money. It may have thousands separators and a currency sign.
    Amount,
    /// A rate or the like. It may be written as a percentage.
    Fraction,
    /// A fraction whose header says that every cell is a percentage.
    Percent,
    /// Any other number.
    Plain,
    Date,
    Text,
}
