//! A column's kind says how its cells may be written.

/// The kind of value that a known column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ColumnKind {
    /// An amount of money, which may have thousands separators and a currency sign.
    Amount,
    /// A rate, a volatility or the like, which may be written as a percentage.
    Fraction,
    /// A fraction whose header says that every cell is a percentage.
    Percent,
    /// Any other number.
    Plain,
    Date,
    Text,
}
