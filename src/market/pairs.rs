//! The calls and puts of one expiry near the money, and what they say of its forward price.

use std::sync::Arc;

use futures_util::future::{try_join, try_join_all};

use super::statistics::median;
use crate::engine::Solver;
use crate::error::Error;
use crate::math::normal;
use crate::model::limits::{DIVIDEND_YIELD, Limit};
use crate::model::{Contract, OptionInMarket, OptionType, Point};
use crate::pricing::{Closeness, MarketPrices, volatility_of};

/// The pairs nearest the money that are used. Their median shrugs off two stale ones.
const PAIRS: usize = 5;

/// One option of an expiry.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ListedQuote {
    /// Put or call.
    pub option_type: OptionType,
    /// In the currency of the prices.
    pub strike: f64,
    /// The bid and the ask say how far to trust the price.
    pub prices: MarketPrices,
}

/// A call and a put of one strike.
#[derive(Debug, Clone, Copy)]
struct Pair {
    strike: f64,
    call: f64,
    put: f64,
    /// The two half spreads together.
    uncertainty: f64,
}

/// One to [`PAIRS`] pairs of one expiry.
#[derive(Debug, Clone)]
pub(crate) struct ExpiryPairs {
    /// Any option of the expiry.
    pub(super) option: OptionInMarket,
    time: f64,
    pub(super) rate: f64,
    pairs: Vec<Pair>,
}

impl ExpiryPairs {
    /// The pairs among `quotes` that are nearest the `spot`, where a long put is not yet all but
    /// exercised. With no spot, they are those nearest the forward. `None` if no strike has both types.
    pub(crate) fn new(
        option: &OptionInMarket,
        (time, rate, spot): (f64, f64, Option<f64>),
        quotes: &[ListedQuote],
    ) -> Option<Self> {
        let mut quotes = Vec::from_iter(quotes.iter().filter(|it| it.prices.price.is_some()));
        quotes.sort_by(|a, b| a.strike.total_cmp(&b.strike));
        let strikes = quotes.chunk_by(|a, b| a.strike == b.strike);
        let mut pairs = Vec::from_iter(strikes.filter_map(Pair::among));
        let distance = |it: &Pair| spot.map_or(it.call - it.put, |spot| it.strike - spot).abs();
        pairs.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        pairs.truncate(PAIRS);
        (!pairs.is_empty()).then(|| Self { option: option.clone(), time, rate, pairs })
    }

    /// The years left.
    pub(crate) fn life(&self) -> f64 {
        self.option.contract.maturity - self.time
    }

    /// How far the spreads leave the forward uncertain, in currency.
    pub(super) fn uncertainty(&self) -> f64 {
        self.median(|pair| pair.uncertainty)
    }

    /// Whether they can be held against a given spot or day. One pair may be stale, and prices that have no
    /// spread give no measure of a misfit.
    pub(crate) fn are_firm(&self) -> bool {
        self.pairs.len() > 1 && self.uncertainty() > 0.0
    }

    /// The spot less what its yield pays until the expiry, if the options were European.
    pub(super) fn spot_by_parity(&self) -> f64 {
        let OptionInMarket { contract, market, .. } = &self.option;
        let dividends = market.value_of_dividends(self.time..contract.maturity, |to| self.bond(to));
        let bond = self.bond(contract.maturity);
        let share = self.median(|pair| pair.call - pair.put + pair.strike * bond);
        if market.is_future() { share / bond } else { share + dividends }
    }

    /// The variance of the stock's logarithm until the expiry, by Corrado and Miller's approximation
    /// (Journal of Banking and Finance 20, 1996).
    pub(super) fn total_variance(&self) -> f64 {
        use std::f64::consts::PI;
        let Pair { strike, call, put, .. } = self.pairs[0];
        let (mean, gap) = (0.5 * (call + put), call - put);
        let root = (mean * mean - gap * gap / PI).max(0.0).sqrt();
        2.0 * PI * ((mean + root) / (2.0 * strike + gap)).powi(2)
    }

    /// By how much `dividend_yield` is too high at this `spot`, as the pairs' volatilities would say of
    /// European options. `None` if no pair has both.
    pub(super) async fn excess_yield(
        &self,
        spot: f64,
        dividend_yield: f64,
        closeness: Closeness,
        solver: &Solver,
    ) -> Result<Option<f64>, Error> {
        let (mut option, point) =
            (self.option.clone(), Point { time: self.time, rate: self.rate, spot });
        Arc::make_mut(&mut option.market).dividend_yield = dividend_yield;
        let of_pairs = self.pairs.iter().map(|pair| pair.excess(&option, point, closeness, solver));
        let excesses = try_join_all(Vec::from_iter(of_pairs)).await?;
        Ok(median(excesses.into_iter().flatten()))
    }

    /// The yields that the underlying may have.
    pub(super) fn yields(&self) -> Limit {
        if self.option.market.is_future() { Limit::plain(0.0, 0.0) } else { DIVIDEND_YIELD }
    }

    pub(super) fn bond(&self, maturity: f64) -> f64 {
        let bond = self.option.market.rates.law().closed_form_bond(self.time, maturity, self.rate);
        bond.map_or_else(|| (self.rate * (self.time - maturity)).exp(), |bond| bond.price)
    }

    fn median(&self, of: impl Fn(&Pair) -> f64) -> f64 {
        median(self.pairs.iter().map(of)).expect("there is a pair at least")
    }
}

impl Pair {
    fn among(of_strike: &[&ListedQuote]) -> Option<Self> {
        let side = |wanted| of_strike.iter().find(|quote| quote.option_type == wanted);
        let (call, put) = (side(OptionType::Call)?.prices, side(OptionType::Put)?.prices);
        let spread =
            |prices: MarketPrices| prices.ask.zip(prices.bid).map_or(0.0, |(ask, bid)| ask - bid);
        let uncertainty = 0.5 * (spread(call) + spread(put));
        Some(Self { strike: of_strike[0].strike, call: call.price?, put: put.price?, uncertainty })
    }

    /// As [`ExpiryPairs::excess_yield`]. `option` has the yield.
    async fn excess(
        &self,
        option: &OptionInMarket,
        point: Point,
        closeness: Closeness,
        solver: &Solver,
    ) -> Result<Option<f64>, Error> {
        let [call, put] = [OptionType::Call, OptionType::Put].map(|option_type| {
            let contract = Contract { option_type, strike: self.strike, ..option.contract.clone() };
            OptionInMarket { contract, ..option.clone() }
        });
        let volatility = |option, price| volatility_of(option, point, price, closeness, solver);
        let (call, put) =
            try_join(volatility(&call, self.call), volatility(&put, self.put)).await?;
        Ok(call.zip(put).map(|(call, put)| {
            let root_life = (option.contract.maturity - point.time).sqrt();
            let deviation = 0.5 * (call + put) * root_life;
            // Call less put is the forward's distance from the strike.
            let distance = ((self.call - self.put) / self.strike).max(-0.99).ln_1p() / deviation;
            (call - put) * normal::pdf(distance + 0.5 * deviation) / root_life
        }))
    }
}
