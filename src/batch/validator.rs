//! Turns rows into requests, and answers those whose surface is in the cache.

use std::collections::HashMap;
use std::sync::Arc;

use super::Outcome;
use crate::engine::{Coverage, Problem};
use crate::error::Error;
use crate::pricing::SurfaceSet;
use crate::request::{Answer, Identified, KnownSurfaces, Question, Request, Validator};
use crate::service::{CacheKey, Service};

/// A row that has been checked. Requests with the same key share their solves.
pub(super) type Keyed = Result<(Option<CacheKey>, Request), Error>;

/// For the rows of one job. An id and a key each cost a hash, and rows mostly share them.
#[derive(Default)]
pub(super) struct RowValidator {
    known: KnownSurfaces,
    latest: Option<(Problem, CacheKey)>,
    cached: HashMap<CacheKey, SurfaceSet>,
    /// Of the errors so far.
    error_bytes: usize,
}

impl RowValidator {
    /// `surface` is that of every row, where the book names none.
    pub(super) fn check(
        &mut self,
        question: Question,
        mut validator: Validator<'_>,
        surface: Option<Arc<Identified>>,
    ) -> Keyed {
        let surface = surface.or_else(|| question.surface(&mut validator, &mut self.known));
        let request = question.request(&mut validator, surface);
        let request = validator.finish(request)?;
        if request.need().is_none() {
            return Ok((None, request));
        }
        let problem = Problem::new(&request.surface.parameters, Coverage::Core);
        let key = match &self.latest {
            Some((latest, key)) if *latest == problem => *key,
            _ => self.latest.insert((problem.clone(), CacheKey::new(&problem))).1,
        };
        Ok((Some(key), request))
    }

    /// `error`, or only its first fault once very many rows have failed.
    ///
    /// A row of two bytes can have a dozen faults, and a book of such rows would get an answer a
    /// thousand times its size, all of it the same.
    pub(super) fn shortened(&mut self, error: Error) -> Error {
        /// About a hundred rows that lack every field.
        const MOST_FULL_BYTES: usize = 64 << 10;
        let Error::Invalid(faults) = &error else { return error };
        self.error_bytes += faults.iter().map(|fault| fault.message.len()).sum::<usize>();
        match &faults[..] {
            [first, rest @ ..] if self.error_bytes > MOST_FULL_BYTES && !rest.is_empty() => {
                let message = format!("{} (and {} more)", first.message, rest.len());
                Error::invalid(&first.field, message)
            }
            _ => error,
        }
    }

    /// The outcome of `row`, if it needs no solve.
    pub(super) fn outcome_at_hand(&mut self, service: &Service, row: &Keyed) -> Option<Outcome> {
        let (key, request) = match row {
            Ok((key, request)) => ((*key)?, request),
            Err(error) => return Some(Err(error.clone().into())),
        };
        let surfaces = self.cached.entry(key).or_insert_with(|| service.cached(&key));
        surfaces.missing(request.need()?).is_none().then(|| Ok(Answer::quoted(request, surfaces)?))
    }
}
