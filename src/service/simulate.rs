//! Runs a hedge simulation on the pools: its paths in their own, and its solves as any others.

use std::sync::Arc;

use super::{Failure, Pool, Service};
use crate::model::Point;
use crate::pricing::{HedgeReport, Need, PathsSoFar, Simulated, Simulation, SurfaceSet};
use crate::valuation::Identified;

impl Service {
    /// Simulates the hedge of an option that is sold at `start`, which has been checked.
    pub(crate) async fn simulate(
        &self,
        simulation: Simulation,
        surface: &Arc<Identified>,
        start: Point,
    ) -> Result<HedgeReport, Failure> {
        // A path may need a wider surface, and a refusal then would waste all the others.
        let ticket = self.pools.admit(Pool::Slow)?;
        let _room = self.reserve(simulation.bytes())?;
        let surfaces = Arc::new(SurfaceSet::default());
        let (mut paths, mut need) = (PathsSoFar::default(), Need::At(start.rate));
        loop {
            self.solve_missing(&surfaces, surface, [need], Some(&ticket)).await?;
            let (surface, surfaces) = (surface.clone(), surfaces.clone());
            let job = move |context: &_| {
                let parameters = &surface.parameters;
                Ok((simulation.advance(&mut paths, parameters, &surfaces, start, context)?, paths))
            };
            (need, paths) = match self.pools.run(Pool::Simulation, Some(&ticket), job).await? {
                (Simulated::Whole(report), _) => return Ok(*report),
                (Simulated::Until(need), paths) => (need, paths),
            };
        }
    }
}
