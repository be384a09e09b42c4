//! On one path, the market moves, the seller rebalances, and the holder waits for the boundary.
//!
//! Everything here has a strike of 1.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::schedule::Tick;
use crate::engine::{ContinuationValue, Surface};
use crate::model::{Parameters, Point, RateStep};
use crate::pricing::SurfaceSet;

/// The option, the surfaces and the dates that every path shares.
pub(super) struct World<'a> {
    pub(super) parameters: &'a Parameters,
    /// The surface of the sale, which answers for every rate that it covers.
    pub(super) first: &'a dyn Surface,
    pub(super) surfaces: &'a SurfaceSet,
    pub(super) ticks: &'a [Tick],
    pub(super) start: Point,
    /// The price that the seller is paid.
    pub(super) price: f64,
    pub(super) seed: u64,
}

/// A rate that a path reached and no surface covers.
#[derive(Debug, Clone, Copy)]
pub(super) struct Uncovered(pub(super) f64);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    ExercisedEarly,
    Expired,
    /// The rate left the range that can be priced, and the option was bought back at its value.
    ClosedOut,
}

/// The end of a path, with its amounts discounted to the start.
#[derive(Debug, Clone, Copy)]
pub(super) struct PathOutcome {
    pub(super) ending: Ending,
    pub(super) payoff: f64,
    /// The hedging errors with bonds and without: each portfolio's value less the payoff.
    pub(super) errors: [f64; 2],
    /// The lowest and the highest short rate on the way.
    pub(super) rates: [f64; 2],
}

/// A path at one tick.
pub(super) struct PathState {
    pub(super) point: Point,
    /// The value of the money account, which starts at 1.
    growth: f64,
    /// The hedge with bonds, and the hedge without.
    portfolios: [Holdings; 2],
    /// The lowest and the highest short rate so far.
    rates: [f64; 2],
}

/// A self-financing portfolio: only a trade at market prices moves value between its parts.
#[derive(Clone, Copy)]
struct Holdings {
    shares: f64,
    bonds: f64,
    /// The cash holding, in units of the money account.
    cash: f64,
}

impl World<'_> {
    /// Runs path `index`, showing `watch` each tick. Every path has its own stream of random
    /// numbers, so neither the order of paths nor their threads can change one.
    pub(super) fn run(
        &self,
        index: usize,
        mut watch: impl FnMut(&PathState, &dyn Surface),
    ) -> Result<PathOutcome, Uncovered> {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        random.set_stream(index as u64);
        let (least_rate, most_rate) = self.parameters.market.rates.quotable_rates().into_inner();
        let unhedged = Holdings { shares: 0.0, bonds: 0.0, cash: self.price };
        let (portfolios, rates) = ([unhedged; 2], [self.start.rate; 2]);
        let mut state = PathState { point: self.start, growth: 1.0, portfolios, rates };

        for (index, tick) in self.ticks.iter().enumerate() {
            let rate = state.point.rate;
            state.point.rate = rate.clamp(least_rate, most_rate);
            let surface = self.surface_covering(state.point.rate)?;
            state.rates =
                [state.rates[0].min(state.point.rate), state.rates[1].max(state.point.rate)];
            watch(&state, surface);
            let Some(next) = self.ticks.get(index + 1) else {
                return Ok(self.settle(&state, surface, Ending::Expired));
            };
            if self.is_exercised(state.point, surface) {
                return Ok(self.settle(&state, surface, Ending::ExercisedEarly));
            }
            if state.point.rate != rate {
                return Ok(self.settle(&state, surface, Ending::ClosedOut));
            }
            if tick.rebalances {
                self.rebalance(&mut state, surface);
            }
            state.pay_dividend(tick.dividend);
            self.advance(&mut state, next.time, [(); 2].map(|()| random.sample(StandardNormal)));
        }
        unreachable!("a schedule ends with the maturity")
    }

    pub(super) fn option_value(&self, point: Point, surface: &dyn Surface) -> f64 {
        let payoff = self.parameters.contract.payoff(point.spot);
        let continuation = self.is_alive(point).then(|| surface.continuation(point)).flatten();
        continuation.map_or(payoff, |continuation| continuation.price.max(payoff))
    }

    pub(super) fn portfolio_values(&self, state: &PathState, surface: &dyn Surface) -> [f64; 2] {
        let Point { time, rate, spot } = state.point;
        let bond_price =
            if self.is_alive(state.point) { surface.bond(time, rate).price } else { 1.0 };
        state
            .portfolios
            .map(|held| held.shares * spot + held.bonds * bond_price + held.cash * state.growth)
    }

    fn is_alive(&self, point: Point) -> bool {
        point.time < self.parameters.contract.maturity
    }

    pub(super) fn surface_covering(&self, rate: f64) -> Result<&dyn Surface, Uncovered> {
        let first = Some(self.first).filter(|first| first.rate_band().contains(&rate));
        first.or_else(|| self.surfaces.at_hand(rate)).ok_or(Uncovered(rate))
    }

    fn is_exercised(&self, point: Point, surface: &dyn Surface) -> bool {
        let contract = &self.parameters.contract;
        let is_beyond =
            |boundary: f64| contract.option_type.slope() * (point.spot - boundary) >= 0.0;
        contract.payoff(point.spot) > 0.0
            && surface.boundary(point.time, point.rate).is_some_and(is_beyond)
    }

    /// Trades into `v_x` shares and, in the first portfolio, `v_r / P_r` bonds.
    fn rebalance(&self, state: &mut PathState, surface: &dyn Surface) {
        let Point { time, rate, spot } = state.point;
        let exercised = ContinuationValue {
            delta: self.parameters.contract.option_type.slope(),
            ..ContinuationValue::default()
        };
        let ContinuationValue { delta, rate_delta, .. } =
            surface.continuation(state.point).unwrap_or(exercised);
        let bond = surface.bond(time, rate);
        let hedge_ratio = if bond.rate_delta == 0.0 { 0.0 } else { rate_delta / bond.rate_delta };
        for (held, bonds) in state.portfolios.iter_mut().zip([hedge_ratio, 0.0]) {
            let cost = (delta - held.shares) * spot + (bonds - held.bonds) * bond.price;
            *held = Holdings { shares: delta, bonds, cash: held.cash - cost / state.growth };
        }
    }

    /// Moves the market to `time`. The stock earns the same interest as the money account, so its
    /// discounted value, dividends reinvested, is a martingale whatever the error of the rate's step.
    fn advance(&self, state: &mut PathState, time: f64, [rate_shock, own_shock]: [f64; 2]) {
        let (stock, from) = (self.parameters.stock(), state.point);
        let RateStep { rate, interest } =
            self.parameters.market.rates.law().evolve(from.time, time, from.rate, rate_shock);
        let span = time - from.time;
        let shock =
            stock.correlation * rate_shock + (1.0 - stock.correlation.powi(2)).sqrt() * own_shock;
        let deviation = stock.volatility * span.sqrt();
        let paid_out = stock.dividend_yield * span;
        let log_return = interest - paid_out + deviation * (shock - 0.5 * deviation);
        state.point = Point { time, rate, spot: from.spot * log_return.exp() };
        state.growth *= interest.exp();
        if paid_out > 0.0 {
            let reinvested = paid_out.exp();
            state.portfolios.iter_mut().for_each(|held| held.shares *= reinvested);
        }
    }

    fn settle(&self, state: &PathState, surface: &dyn Surface, ending: Ending) -> PathOutcome {
        let owed = match ending {
            Ending::ClosedOut => self.option_value(state.point, surface),
            _ => self.parameters.contract.payoff(state.point.spot),
        };
        let errors =
            self.portfolio_values(state, surface).map(|value| (value - owed) / state.growth);
        PathOutcome { ending, payoff: owed / state.growth, errors, rates: state.rates }
    }
}

impl PathState {
    fn pay_dividend(&mut self, amount: f64) {
        let paid = amount.min(self.point.spot);
        self.point.spot -= paid;
        for held in &mut self.portfolios {
            held.cash += held.shares * paid / self.growth;
        }
    }
}
