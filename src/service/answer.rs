//! Answers one request, and gives any request its surfaces.

use std::time::Duration;

use super::failure::of_pricing;
use super::{Failure, Service, Ticket};
use crate::engine::Problem;
use crate::pricing::{Missing, Need, SurfaceSet};
use crate::valuation::{Answer, Identified, Plan, Request, Row};

/// Where the surfaces that were missing came from.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Provenance {
    /// Whether none needed a solve.
    pub(crate) was_cached: bool,
    /// What their solves took, whenever they ran.
    pub(crate) solve_time: Duration,
}

impl Service {
    /// A quote from a surface is read on the request's own thread, so a cached one never enters the pool.
    pub(crate) async fn answer(&self, request: Request) -> Result<Answer, Failure> {
        // The futures that solve are boxed, since every cached quote would pay for moving them.
        let Some((option, need)) = request.surface().filter(|_| request.only_reads()) else {
            let mut outcome = Err(Failure::Internal);
            let receive = |_, found| {
                outcome = found;
                Ok(())
            };
            Box::pin(self.run(Plan::from_iter([(0, request)]), None, receive)).await?;
            return outcome;
        };
        let surfaces = self.cached(option);
        loop {
            if let Some(answer) = request.read(&surfaces) {
                return Ok(answer?);
            }
            Box::pin(self.solve_missing(&surfaces, option, [need], None)).await?;
        }
    }

    /// A set with the core surface of `option` if that is in the cache, and otherwise with none.
    pub(crate) fn cached(&self, option: &Identified) -> SurfaceSet {
        let core = self.cache.cached(&option.key);
        core.map_or_else(SurfaceSet::default, |core| SurfaceSet::with_core(core.surface))
    }

    /// Gives `surfaces` all that `needs` lack, from the cache or else from the pool.
    ///
    /// A solve that the parameters make fail is kept in the set, and fails whoever reads it.
    pub(crate) async fn solve_missing(
        &self,
        surfaces: &SurfaceSet,
        Identified { key, parameters, .. }: &Identified,
        needs: impl IntoIterator<Item = Need>,
        ticket: Option<&Ticket>,
    ) -> Result<Provenance, Failure> {
        let mut provenance = Provenance { was_cached: true, solve_time: Duration::ZERO };
        let needs = Vec::from_iter(needs);
        for &need in &needs {
            while let Some(missing) = surfaces.missing(need) {
                match missing {
                    Missing::Surface(coverage) => {
                        let (problem, key) =
                            (Problem::new(parameters, coverage), key.covering(coverage));
                        let cached = self.cache.cached(&key);
                        provenance.was_cached &= cached.is_some();
                        let entry = match cached {
                            Some(entry) => Ok(entry),
                            None => match self.check_held(surfaces) {
                                Ok(()) => of_pricing(self.cache.solve(key, problem, ticket).await)?,
                                Err(error) => Err(error),
                            },
                        };
                        entry.iter().for_each(|entry| provenance.solve_time += entry.solve_time);
                        surfaces.keep_surface(coverage, entry.map(|entry| entry.surface));
                    }
                    Missing::Bumped(coverage, base) => {
                        let problem = Problem::new(parameters, coverage);
                        self.solve_bumped(surfaces, problem, base, &needs, ticket).await?;
                    }
                }
            }
        }
        Ok(provenance)
    }
}
