//! One request to one answer.

use std::time::Duration;

use super::failure::of_pricing;
use super::{CacheKey, Failure, Service, Ticket, solve};
use crate::engine::{Attempt, Cost, Coverage, Problem};
use crate::model::Parameters;
use crate::pricing::{Missing, Need, SurfaceSet};
use crate::request::{Answer, Request};

/// How the surfaces that were missing were come by.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Provenance {
    /// Whether none needed a solve.
    pub(crate) was_cached: bool,
    /// What their solves took, whenever they ran.
    pub(crate) solve_time: Duration,
}

impl Service {
    /// A cached quote is read on the spot, and never enters the pool.
    pub(crate) async fn answer(
        &self,
        request: Request,
        ticket: Option<&Ticket>,
    ) -> Result<Answer, Failure> {
        // The futures that solve are large, and every cached quote would pay for moving them.
        let Some(need) = request.need() else {
            return Box::pin(self.answer_on_pool(request, ticket)).await;
        };
        let parameters = &request.surface.parameters;
        let surfaces = self.cached(&CacheKey::new(&Problem::new(parameters, Coverage::Core)));
        if surfaces.missing(need).is_some() {
            Box::pin(self.solve_missing(&surfaces, parameters, [need], ticket)).await?;
        }
        Ok(Answer::quoted(&request, &surfaces)?)
    }

    /// A set with the core surface of `key`, if that is in the cache, and otherwise with none.
    pub(crate) fn cached(&self, key: &CacheKey) -> SurfaceSet {
        let core = self.cache.cached(key);
        core.map_or_else(SurfaceSet::default, |core| SurfaceSet::with_core(core.surface))
    }

    /// Gives `surfaces` all that `needs` lack, from the cache or else from the pool.
    ///
    /// A solve that the parameters make fail is kept in the set, and fails whoever reads it.
    pub(crate) async fn solve_missing(
        &self,
        surfaces: &SurfaceSet,
        parameters: &Parameters,
        needs: impl IntoIterator<Item = Need>,
        ticket: Option<&Ticket>,
    ) -> Result<Provenance, Failure> {
        let mut provenance = Provenance { was_cached: true, solve_time: Duration::ZERO };
        let needs = Vec::from_iter(needs);
        for &need in &needs {
            while let Some(missing) = surfaces.missing(need) {
                match missing {
                    Missing::Surface(coverage) => {
                        let problem = Problem::new(parameters, coverage);
                        let key = CacheKey::new(&problem);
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

    /// Answers one point in one job, which keeps no surface and bypasses the cache. It starts in
    /// the cheapest lane that may do, and moves to the slow one if it declines there.
    async fn answer_on_pool(
        &self,
        request: Request,
        ticket: Option<&Ticket>,
    ) -> Result<Answer, Failure> {
        let least = request.route().least_cost();
        for limit in [Cost::Quick, Cost::Slow].into_iter().filter(|&limit| limit >= least) {
            let (request, metrics) = (request.clone(), self.metrics.clone());
            let job = move |context: &_| solve::at_point(&metrics, &request, limit, context);
            if let Attempt::Solved(answer) = self.pool.run(limit.into(), ticket, job).await? {
                return Ok(answer);
            }
        }
        Err(Failure::Internal)
    }
}
