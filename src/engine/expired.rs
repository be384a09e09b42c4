//! The surface of an option whose maturity is 0.

use std::ops::RangeInclusive;

use super::{Context, Problem, Surface, Valuation, Warning};
use crate::error::Error;
use crate::model::{Bond, Contract, Engine, Point};

/// An option at its maturity. There is nothing to solve: the value is the payoff, and the boundary
/// is the strike.
#[derive(Debug)]
pub(super) struct Expired {
    contract: Contract,
    engine: Engine,
    rate_band: RangeInclusive<f64>,
}

impl Expired {
    pub(super) fn new(problem: &Problem, engine: Engine) -> Self {
        Self {
            contract: problem.parameters.contract.clone(),
            engine,
            rate_band: problem.parameters.market.rates.quotable_rates(),
        }
    }
}

impl Surface for Expired {
    fn engine(&self) -> Engine {
        self.engine
    }

    fn solve_bumped(&self, problem: &Problem, _: &Context) -> Result<Box<dyn Surface>, Error> {
        Ok(Box::new(Self::new(problem, self.engine)))
    }

    fn rate_band(&self) -> RangeInclusive<f64> {
        self.rate_band.clone()
    }

    fn error_estimate(&self) -> f64 {
        0.0
    }

    fn warnings(&self) -> &[Warning] {
        &[]
    }

    fn bytes(&self) -> usize {
        size_of::<Self>()
    }

    fn boundary(&self, _time: f64, _rate: f64) -> Option<f64> {
        Some(1.0)
    }

    fn critical_rate(&self, _time: f64, spot: f64) -> Option<f64> {
        (spot < 1.0).then_some(*self.rate_band.start())
    }

    fn valuation(&self, point: Point) -> Valuation {
        Valuation::at_expiry(&self.contract, point.spot)
    }

    fn bond(&self, _time: f64, _rate: f64) -> Bond {
        Bond { price: 1.0, rate_delta: 0.0 }
    }
}
