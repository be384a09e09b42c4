//! A move of the market, and what a holding is worth after it.

use serde::Serialize;
use utoipa::ToSchema;

use super::amounts::DAYS_A_YEAR;
use super::position::HeldShares;
use crate::engine::Solver;
use crate::error::Error;
use crate::model::limits::VOLATILITY;
use crate::model::{Bump, Parameters, Point};
use crate::pricing::PointPricer;

/// One move of every stock's market.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Shifts {
    /// A relative move: −0.08 takes 100 to 92.
    pub spot_shift: f64,
    /// An absolute move: 0.05 takes 0.20 to 0.25.
    pub volatility_shift: f64,
    /// An absolute move of every zero rate.
    pub rate_shift: f64,
    /// The calendar days that pass.
    pub days_ahead: f64,
}

/// What the portfolio gains from one move, by pricing every position again.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Scenario {
    /// The move.
    #[serde(flatten)]
    #[schema(inline)]
    pub shifts: Shifts,
    /// The value after it, with the dividends that the shares were paid, less the value now.
    pub profit: f64,
    /// The estimate of the error in `profit`.
    pub error_estimate: f64,
}

impl Shifts {
    fn years(self) -> f64 {
        self.days_ahead / DAYS_A_YEAR
    }

    /// What one share is worth afterwards, with what it has been paid.
    pub(super) fn of_share(self, HeldShares { market, point }: &HeldShares) -> f64 {
        let paid = market.value_of_dividends(0.0..self.years(), |_| 1.0);
        point.spot * (1.0 + self.spot_shift) + paid
    }

    /// An option's price afterwards, and the estimate of its error. One that has expired is settled at its payoff.
    pub(super) async fn of_option(
        self,
        parameters: &Parameters,
        today: Point,
        solver: &Solver,
    ) -> Result<(f64, f64), Error> {
        let (time, spot) = (self.years(), today.spot * (1.0 + self.spot_shift));
        if time >= parameters.contract.maturity {
            return Ok((parameters.contract.payoff(spot), 0.0));
        }
        let mut moved = parameters.clone();
        Bump::Volatility
            .apply(&mut moved, self.volatility_shift.max(VOLATILITY.low - parameters.volatility));
        if self.rate_shift != 0.0 {
            moved.market_mut().rates = parameters.market.rates.shifted(self.rate_shift);
        }
        let rate = moved.market.rates.forward_rate(today.rate + self.rate_shift, time);
        PointPricer::price(&moved, moved.domain().check(Point { time, rate, spot })?, solver).await
    }
}
