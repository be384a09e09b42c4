//! The answer to a [`Request`], before it has a format.

use std::sync::Arc;

use super::{Greeks, Identified, Request, Wanted};
use crate::engine::{Attempt, Context, Cost, Preference, Warning};
use crate::error::Error;
use crate::model::Point;
use crate::pricing::{ImpliedVolatility, PointPricer, Quote, Sensitivities, SurfaceSet};

#[derive(Debug, Clone)]
pub(crate) struct Answer {
    pub(crate) surface: Arc<Identified>,
    pub(crate) point: Point,
    pub(crate) finding: Finding,
    pub(crate) warnings: Vec<Warning>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Finding {
    Quote(Quote, Option<Sensitivities>),
    Volatility { volatility: f64, error_estimate: f64, solves: usize },
}

impl Answer {
    /// Reads a quote from `surfaces`, which lack nothing that `request` needs.
    pub(crate) fn quoted(request: &Request, surfaces: &SurfaceSet) -> Result<Self, Error> {
        let (parameters, point) = (&request.surface.parameters, request.point);
        let view = surfaces.covering(parameters, point.rate)?;
        let sensitivities = (request.wanted == Wanted::Quote(Greeks::All))
            .then(|| surfaces.sensitivities(parameters, point));
        let quote = view.quote(point)?;
        Ok(Self {
            surface: request.surface.clone(),
            point,
            finding: Finding::Quote(quote, sensitivities.transpose()?),
            warnings: view.warnings(point.rate, quote.misses).into_owned(),
        })
    }

    /// Solves on the calling thread, and keeps no surface. It declines where a search for a
    /// volatility would need a solve that costs more than `limit`.
    pub(crate) fn solve(
        request: &Request,
        limit: Cost,
        context: &Context,
    ) -> Result<Attempt<Self>, Error> {
        let (parameters, point) = (&request.surface.parameters, request.point);
        let greeks = match request.wanted {
            Wanted::Quote(greeks) => greeks,
            Wanted::VolatilityAt(price) => {
                let (option, preference) = (parameters.option(), Preference::Surface);
                let found =
                    ImpliedVolatility::find(&option, point, price, preference, limit, context)?;
                return Ok(found.map(|found| Self::implied(request, found)));
            }
        };
        let pricer = PointPricer::new(parameters, point, context)?;
        let sensitivities = (greeks == Greeks::All).then(|| pricer.sensitivities()).transpose()?;
        Ok(Attempt::Solved(Self {
            surface: request.surface.clone(),
            point,
            finding: Finding::Quote(pricer.quote(), sensitivities),
            warnings: pricer.warnings().to_vec(),
        }))
    }

    /// Its surface is the one that has the volatility found, ready to be quoted.
    fn implied(request: &Request, found: ImpliedVolatility) -> Self {
        let ImpliedVolatility { volatility, error_estimate, solves, warnings, .. } = found;
        let mut parameters = request.surface.parameters.clone();
        parameters.volatility = volatility;
        Self {
            surface: Arc::new(Identified::new(parameters)),
            point: request.point,
            finding: Finding::Volatility { volatility, error_estimate, solves },
            warnings,
        }
    }
}
