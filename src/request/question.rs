//! The two questions about one option, and how each turns fields into a [`Request`].

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Field, FieldSet, Identified, Request, Validator, Wanted};
use crate::error::FaultCode;
use crate::model::{Parameters, limits};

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

    /// The surface that `validator` names.
    pub(crate) fn surface(
        self,
        validator: &mut Validator<'_>,
        known: &mut KnownSurfaces,
    ) -> Option<Arc<Identified>> {
        if validator.has(Field::SurfaceId) {
            return validator.surface().map(Arc::new);
        }
        let mut builder = validator.builder();
        if self == Self::ImpliedVolatility {
            // Any will do: the search replaces it.
            builder.volatility = Some(limits::VOLATILITY.high);
        }
        validator.build(&builder).map(|parameters| known.identify(parameters))
    }

    /// The rest of `validator`, on `surface`. `None` is a fault in `validator`.
    pub(crate) fn request(
        self,
        validator: &mut Validator<'_>,
        surface: Option<Arc<Identified>>,
    ) -> Option<Request> {
        let point = validator.point(surface.as_ref().map(|surface| &surface.parameters));
        let wanted = match self {
            Self::Price => Wanted::Quote(validator.choice(Field::Greeks).unwrap_or_default()),
            Self::ImpliedVolatility => {
                if !validator.has(Field::Price) {
                    let message = "is required: the option's price in the market";
                    validator.fail_as(Field::Price, FaultCode::Required, message);
                }
                let price = validator.number(Field::Price)?;
                Wanted::VolatilityAt(validator.coordinate(Field::Price, price, None)?)
            }
        };
        Some(Request { surface: surface?, point: point?, wanted })
    }
}

/// The latest surface of each strike, which spares the rows of a chain making its ids again.
#[derive(Debug, Default)]
pub(crate) struct KnownSurfaces(BTreeMap<u64, Arc<Identified>>);

impl KnownSurfaces {
    fn identify(&mut self, parameters: Parameters) -> Arc<Identified> {
        let strike = parameters.contract.strike.to_bits();
        if let Some(known) = self.0.get(&strike).filter(|known| known.parameters == parameters) {
            return known.clone();
        }
        let surface = Arc::new(Identified::new(parameters));
        self.0.insert(strike, surface.clone());
        surface
    }
}
