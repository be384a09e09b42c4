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

/// A longer ladder is cut into several, which bounds what a task holds.
const MOST_RUNGS: usize = 16;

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
}

/// All the scenarios, as they are priced.
#[derive(Debug)]
pub(crate) struct Ladders {
    /// How many scenarios there are. One in which nothing moves is on no ladder.
    pub(super) len: usize,
    pub(super) ladders: Vec<SpotLadder>,
}

/// Scenarios that differ only in the spot, and so are priced on the same grids.
#[derive(Debug)]
pub(super) struct SpotLadder {
    /// The move that they share, with no shift of the spot.
    common: Shifts,
    /// Each one's place among all the scenarios and its shift of the spot, in rising order of that.
    rungs: Vec<(usize, f64)>,
}

impl Ladders {
    pub(super) fn new(grid: &[Shifts]) -> Self {
        let common = |shifts: &Shifts| Shifts { spot_shift: 0.0, ..*shifts };
        let order =
            |it: &Shifts| [it.days_ahead, it.rate_shift, it.volatility_shift, it.spot_shift];
        let mut moves =
            Vec::from_iter(grid.iter().enumerate().filter(|(_, it)| **it != Shifts::default()));
        moves.sort_by(|(_, a), (_, b)| order(a).partial_cmp(&order(b)).expect("shifts are finite"));
        let ladder = |moves: &[(usize, &Shifts)]| SpotLadder {
            common: common(moves[0].1),
            rungs: moves.iter().map(|(place, it)| (*place, it.spot_shift)).collect(),
        };
        let alike = moves.chunk_by(|(_, a), (_, b)| common(a) == common(b));
        Self {
            len: grid.len(),
            ladders: alike.flat_map(|it| it.chunks(MOST_RUNGS)).map(ladder).collect(),
        }
    }
}

impl SpotLadder {
    /// The places of its scenarios.
    pub(super) fn places(&self) -> impl Iterator<Item = usize> {
        self.rungs.iter().map(|&(place, _)| place)
    }

    /// An option's price in each, and the estimate of its error. One that has expired is settled at its payoff.
    pub(super) async fn of_option(
        &self,
        parameters: &Parameters,
        today: Point,
        solver: &Solver,
    ) -> Result<Vec<(f64, f64)>, Error> {
        let Shifts { volatility_shift, rate_shift, .. } = self.common;
        let (time, spots) =
            (self.common.years(), self.rungs.iter().map(|(_, shift)| today.spot * (1.0 + shift)));
        if time >= parameters.contract.maturity {
            return Ok(spots.map(|spot| (parameters.contract.payoff(spot), 0.0)).collect());
        }
        let mut moved = parameters.clone();
        Bump::Volatility
            .apply(&mut moved, volatility_shift.max(VOLATILITY.low - parameters.volatility));
        if rate_shift != 0.0 {
            moved.market_mut().rates = parameters.market.rates.shifted(rate_shift);
        }
        let rate = moved.market.rates.forward_rate(today.rate + rate_shift, time);
        let points = spots.map(|spot| moved.domain().check(Point { time, rate, spot }));
        PointPricer::prices(&moved, &points.collect::<Result<Vec<_>, _>>()?, solver).await
    }
}
