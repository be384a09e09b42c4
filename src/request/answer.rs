//! The answer to a [`Request`], before it has a format.

use std::sync::Arc;

use super::{Greeks, Identified, Request, Wanted};
use crate::engine::Warning;
use crate::error::Error;
use crate::model::Point;
use crate::pricing::{ImpliedVolatility, Quote, Sensitivities, SurfaceSet};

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
        Ok(Self {
            surface: request.surface.clone(),
            point,
            finding: Finding::Quote(view.quote(point)?, sensitivities.transpose()?),
            warnings: view.surface.warnings_at(point.rate).to_vec(),
        })
    }

    /// Its surface is the one that has the volatility found, ready to be quoted.
    pub(crate) fn implied(request: &Request, found: ImpliedVolatility) -> Self {
        let ImpliedVolatility { volatility, error_estimate, solves, warnings } = found;
        let mut parameters = request.surface.parameters.clone();
        parameters.stock.volatility = volatility;
        Self {
            surface: Arc::new(Identified::new(parameters)),
            point: request.point,
            finding: Finding::Volatility { volatility, error_estimate, solves },
            warnings,
        }
    }
}
