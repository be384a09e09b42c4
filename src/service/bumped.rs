//! Solves bumped surfaces on the pool, within the memory of one solve.

use std::sync::Arc;

use super::failure::of_pricing;
use super::{Failure, Service, Ticket};
use crate::engine::{Allowance, Cost, Problem, Surface};
use crate::error::Error;
use crate::pricing::{BumpedSurfaces, BumpedValues, Missing, Need, SurfaceSet};

/// Bumped surfaces are kept whole, for a book's later rows, if they take no more than one part in
/// this many of a solve's memory. Several books can then hold theirs at once.
const PARTS: usize = 4;

impl Service {
    /// Gives `surfaces` what `needs` lack of the bumped surfaces around `base`, which solves `problem`.
    pub(super) async fn solve_bumped(
        &self,
        surfaces: &SurfaceSet,
        problem: Problem,
        base: Arc<dyn Surface>,
        needs: &[Need],
        ticket: Option<&Ticket>,
    ) -> Result<(), Failure> {
        let (coverage, pool) = (problem.coverage, Cost::of_another(&*base).into());
        if let Err(error) = self.check_held(surfaces) {
            surfaces.keep_bumped(coverage, Err(error));
            return Ok(());
        }
        let bytes = BumpedSurfaces::COUNT * base.bytes();
        if needs.len() > 1 && bytes <= self.settings.solve_memory_bytes / PARTS {
            let job = move |context: &_| BumpedSurfaces::solve(&problem, &*base, context);
            let bumped = of_pricing(self.pools.run(pool, ticket, job).await)?.map(Arc::new);
            if let Ok(bumped) = &bumped {
                self.pools.uncached.count(Arc::<BumpedSurfaces>::downgrade(bumped), bytes);
            }
            surfaces.keep_bumped(coverage, bumped);
            return Ok(());
        }
        let point = |&need| match (need, surfaces.missing(need)?) {
            (Need::BumpedAt(point), Missing::Bumped(around, _)) if around == coverage => {
                Some(point)
            }
            _ => None,
        };
        let points: Vec<_> = needs.iter().filter_map(point).collect();
        let job = move |context: &_| {
            Ok((BumpedValues::solve(&problem, &*base, &points, context)?, points))
        };
        match of_pricing(self.pools.run(pool, ticket, job).await)? {
            Ok((values, points)) => surfaces.keep_bumped_values(coverage, &points, values),
            Err(error) => surfaces.keep_bumped(coverage, Err(error)),
        }
        Ok(())
    }

    /// Refuses a further solve to a request whose own `surfaces` are past the limit, since trying
    /// again could never help it.
    pub(super) fn check_held(&self, surfaces: &SurfaceSet) -> Result<(), Error> {
        let held = surfaces.solved().map(Surface::bytes).sum();
        Allowance::new(self.settings.solve_memory_bytes).check(held)
    }
}
