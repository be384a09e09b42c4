//! The two questions about one option: which fields each takes, and which columns it gives.

use super::{Field, FieldSet};
use crate::valuation::columns::{self, Presence, ResultColumn};
use crate::valuation::{Answer, Greeks};

/// What is asked of one option, or of every row of a book.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Question {
    Price,
    ImpliedVolatility,
}

impl Question {
    /// The fields that may differ from row to row.
    pub(crate) const fn row_fields(self) -> FieldSet {
        match self {
            Self::Price => FieldSet::QUOTE,
            Self::ImpliedVolatility => {
                FieldSet::QUOTE.without(Field::Volatility).with(&[Field::Price])
            }
        }
    }

    /// The fields of a whole request.
    pub(crate) const fn fields(self) -> FieldSet {
        match self {
            Self::Price => self.row_fields().with(&[Field::Greeks, Field::DateOrder]),
            Self::ImpliedVolatility => self.row_fields().with(&[Field::DateOrder]),
        }
    }

    /// The fields that may go with a CSV book.
    pub(crate) const fn table_fields(self) -> FieldSet {
        let reading = [Field::Encoding, Field::Decimal, Field::Sheet];
        self.fields().with(&reading).with(&[Field::Column, Field::Bom])
    }

    /// The columns that follow [`columns::PRICED`] in an answer with these `greeks`.
    pub(crate) fn columns(
        self,
        greeks: Greeks,
    ) -> impl Iterator<Item = &'static ResultColumn<Answer>> {
        let table = match self {
            Self::Price => columns::QUOTE,
            Self::ImpliedVolatility => columns::VOLATILITY,
        };
        table
            .iter()
            .filter(move |it| it.presence != Presence::WithAllGreeks || greeks == Greeks::All)
    }
}
