//! What the randomness of the rate does to one option.

use futures_util::future::try_join3;

use super::PointPricer;
use crate::engine::Solver;
use crate::error::Error;
use crate::model::{Bump, Parameters, Point};

/// The Greeks that a chain gains with `greeks=all`, in the currency of the strike.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct RateGreeks {
    /// As [`Sensitivities::rate_vega`](crate::Sensitivities::rate_vega).
    pub rate_vega: f64,
    /// `∂v/∂ρ`, for a change of 1.0.
    pub correlation_delta: f64,
    /// The price, less that at a rate volatility of 0.
    pub random_rate_premium: f64,
}

impl RateGreeks {
    /// The Greeks at a `point` that has been checked.
    pub(crate) async fn find(
        parameters: &Parameters,
        point: Point,
        solver: &Solver,
    ) -> Result<Self, Error> {
        let pricer = PointPricer::new(parameters, point, solver).await?;
        let (rate_vega, correlation_delta, random_rate_premium) = try_join3(
            pricer.derivative(Bump::RateVolatility, solver),
            pricer.derivative(Bump::Correlation, solver),
            pricer.random_rate_premium(solver),
        )
        .await?;
        Ok(Self { rate_vega, correlation_delta, random_rate_premium })
    }
}
