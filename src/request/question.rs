//! The two questions about one option: which fields each takes, and which columns it gives.

use super::{Field, FieldSet};
use crate::valuation::Answer;
use crate::valuation::columns::{self, Extras, ResultColumn};

/// What is asked of one option, or of every row of a book.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Question {
    Price,
    ImpliedVolatility,
}

impl Question {
    /// The fields of a parameter file. One serves both questions, so it may hold the volatility that a
    /// search replaces.
    pub(crate) const PARAMETER_FILE: FieldSet = Self::Price.table_fields();

    /// The fields that may differ from row to row.
    pub(crate) const fn row_fields(self) -> FieldSet {
        match self {
            Self::Price => FieldSet::QUOTE,
            Self::ImpliedVolatility => FieldSet::QUOTE
                .without(Field::Volatility)
                .without(Field::VolatilityCurve)
                .with(&[Field::Price]),
        }
    }

    /// The fields of a whole request.
    pub(crate) const fn fields(self) -> FieldSet {
        let shared = self.row_fields().with(FieldSet::SMILE).with(&[Field::DateOrder]);
        match self {
            Self::Price => shared.with(&[Field::Greeks, Field::Decisions]),
            Self::ImpliedVolatility => shared,
        }
    }

    /// The fields that may go with a CSV book.
    pub(crate) const fn table_fields(self) -> FieldSet {
        let reading = [Field::Encoding, Field::Decimal, Field::Sheet];
        self.fields().with(&reading).with(&[Field::Column, Field::Bom])
    }

    /// The columns that follow [`columns::PRICED`] in an answer with these `extras`.
    pub(crate) fn columns(
        self,
        extras: Extras,
    ) -> impl Iterator<Item = &'static ResultColumn<Answer>> {
        extras.of(match self {
            Self::Price => columns::QUOTE,
            Self::ImpliedVolatility => columns::VOLATILITY,
        })
    }
}
