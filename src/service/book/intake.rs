//! Checks the rows of one job, and answers those whose surface is in the cache.

use std::collections::HashMap;

use super::Outcome;
use crate::error::{Error, FieldError};
use crate::pricing::SurfaceSet;
use crate::request::{RowChecker, Validator};
use crate::service::Service;
use crate::valuation::{Request, Row, SurfaceKey};

/// The errors of about a hundred rows that lack every field take this many bytes.
const MOST_FULL_ERROR_BYTES: usize = 64 << 10;

pub(super) struct Intake {
    checker: RowChecker,
    /// What the cache held for each surface, when a row first asked for it.
    cached: HashMap<SurfaceKey, SurfaceSet>,
    /// The size of the errors so far.
    error_bytes: usize,
}

impl Intake {
    pub(super) fn new(checker: RowChecker) -> Self {
        Self { checker, cached: HashMap::new(), error_bytes: 0 }
    }

    /// The request of a row that could be read, or else its error.
    pub(super) fn check(&mut self, row: Result<Validator<'_>, Error>) -> Result<Request, Error> {
        row.and_then(|row| self.checker.check(row)).map_err(|error| self.shortened(error))
    }

    /// `error`, or only its first fault once very many rows have failed.
    ///
    /// A row of two bytes can have a dozen faults, and a book of such rows would get an answer a
    /// thousand times its size, all of it the same.
    fn shortened(&mut self, error: Error) -> Error {
        let Error::Invalid(faults) = &error else { return error };
        self.error_bytes += faults.iter().map(|fault| fault.message.len()).sum::<usize>();
        match &faults[..] {
            [first, rest @ ..] if self.error_bytes > MOST_FULL_ERROR_BYTES && !rest.is_empty() => {
                let message = format!("{} (and {} more)", first.message, rest.len());
                FieldError::coded(&first.field, first.code, message).into()
            }
            _ => error,
        }
    }

    /// The outcome of `row`, if it needs no solve.
    pub(super) fn outcome_at_hand(
        &mut self,
        service: &Service,
        row: &Result<Request, Error>,
    ) -> Option<Outcome> {
        let request = match row {
            Ok(request) => request,
            Err(error) => return Some(Err(error.clone().into())),
        };
        let (option, _) = request.surface()?;
        let surfaces = self.cached.entry(option.key).or_insert_with(|| service.cached(option));
        Some(request.read(surfaces)?.map_err(Into::into))
    }
}
