//! The yield at which one expiry's calls and puts agree on the volatility.
//!
//! It stands for the cost of borrowing the stock, and for whatever the given dividends, curve and
//! spot have wrong. Put-call parity gives only the first guess: an American put is worth more than
//! parity allows, which would pass for a yield.

use std::sync::Arc;

use futures_util::future::{try_join, try_join_all};

use super::statistics::median;
use crate::engine::{Context, Solver, Warning, WarningCode};
use crate::error::Error;
use crate::math::normal;
use crate::model::limits::{DIVIDEND_YIELD, STRIKE, short};
use crate::model::{Contract, OptionInMarket, OptionType, ParametersBuilder, Point};
use crate::pricing::{Closeness, MarketPrices, volatility_of};

/// The pairs nearest the money that are used. Their median shrugs off two stale ones.
const PAIRS: usize = 5;
/// Over a shorter time, a spot that is stale by a few basis points passes for a yield of 10%.
const LEAST_YEARS: f64 = 2.0 / 365.0;
/// A yield that the spreads leave less certain than this is not taken.
const MOST_UNCERTAINTY: f64 = 0.25;
/// Coarse volatilities steer until a step moves the forward price by less than this share of it.
const CLOSE: f64 = 1e-4;
const MOST_STEPS: usize = 8;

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

/// The yield to price an expiry with.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ImpliedBorrow {
    /// It takes the place of the given yield. Cash dividends come on top of it.
    pub dividend_yield: f64,
    /// Why it is the given one, if it is.
    pub warning: Option<Warning>,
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

struct Expiry<'a> {
    /// Any option of the expiry.
    option: &'a OptionInMarket,
    point: Point,
    pairs: Vec<Pair>,
    solver: &'a Solver,
}

impl ImpliedBorrow {
    /// The yield at which the calls and puts of `quotes` near the money agree on the volatility.
    /// The strike, the type and the volatility of `parameters` are ignored.
    ///
    /// # Errors
    ///
    /// As [`ListedValuation::new`](crate::ListedValuation::new).
    pub fn new(
        parameters: &ParametersBuilder,
        point: Point,
        quotes: &[ListedQuote],
    ) -> Result<Self, Error> {
        for quote in quotes {
            STRIKE.check("strike", quote.strike)?;
        }
        let option = parameters.clone().strike(1.0).build_without_volatility()?;
        let point = option.domain().check(point)?;
        let row = |solver| async move { Self::find(&option, point, quotes, &solver).await };
        Solver::alone(&Context::default(), row)
    }

    /// `option` is any option of the expiry, and `point` has been checked.
    pub(crate) async fn find(
        option: &OptionInMarket,
        point: Point,
        quotes: &[ListedQuote],
        solver: &Solver,
    ) -> Result<Self, Error> {
        let expiry = Expiry { option, point, pairs: nearest_pairs(quotes, point.spot), solver };
        Ok(match expiry.implied_yield().await? {
            Ok(dividend_yield) => Self { dividend_yield, warning: None },
            Err(cause) => {
                let dividend_yield = option.market.dividend_yield;
                let message =
                    format!("the given yield of {} stands, since {cause}", short(dividend_yield));
                Self {
                    dividend_yield,
                    warning: Some(
                        Warning::new(WarningCode::BorrowNotImplied, message)
                            .about(["dividend_yield"]),
                    ),
                }
            }
        })
    }
}

impl Expiry<'_> {
    /// The yield, or why there is none.
    async fn implied_yield(&self) -> Result<Result<f64, &'static str>, Error> {
        let Some(spread) = median(self.pairs.iter().map(|pair| pair.uncertainty)) else {
            return Ok(Err("no strike of this expiry has both a call and a put quoted"));
        };
        if self.life() < LEAST_YEARS || spread > MOST_UNCERTAINTY * self.point.spot * self.life() {
            return Ok(Err("this expiry is too short, for its spreads, to show one"));
        }
        let held = |guess: f64| guess.clamp(DIVIDEND_YIELD.low, DIVIDEND_YIELD.high);
        let (mut guess, mut slope, mut closeness) =
            (held(self.by_parity()), 1.0, Closeness::Coarse);
        let mut last = None::<(f64, f64)>;
        for _ in 0..MOST_STEPS {
            let Some(excess) = self.excess(guess, closeness).await? else {
                return Ok(Err("the calls and puts near the money give no volatilities"));
            };
            if let Some((before, its_excess)) = last.filter(|_| closeness == Closeness::Coarse) {
                // Early exercise makes an option feel the yield for less than its life.
                slope = ((excess - its_excess) / (guess - before)).clamp(0.2, 1.5);
            }
            let next = guess - excess / slope;
            if held(next) == guess && next != guess {
                break;
            }
            if (next - guess).abs() * self.life() < CLOSE {
                if closeness == Closeness::Promised {
                    return Ok(Ok(held(next)));
                }
                closeness = Closeness::Promised;
            }
            (last, guess) = (Some((guess, excess)), held(next));
        }
        Ok(Err("its calls and puts agree at no yield from -0.5 to 1"))
    }

    /// By how much `dividend_yield` is too high, as the pairs' volatilities would say of European
    /// options. `None` if no pair has both.
    async fn excess(
        &self,
        dividend_yield: f64,
        closeness: Closeness,
    ) -> Result<Option<f64>, Error> {
        let mut option = self.option.clone();
        Arc::make_mut(&mut option.market).dividend_yield = dividend_yield;
        let of_pairs = self.pairs.iter().map(|&pair| self.excess_of(pair, &option, closeness));
        let excesses = try_join_all(Vec::from_iter(of_pairs)).await?;
        Ok(median(excesses.into_iter().flatten()))
    }

    /// The same for one `pair`. `option` has the yield.
    async fn excess_of(
        &self,
        pair: Pair,
        option: &OptionInMarket,
        closeness: Closeness,
    ) -> Result<Option<f64>, Error> {
        let [call, put] = [OptionType::Call, OptionType::Put].map(|option_type| {
            let contract = Contract { option_type, strike: pair.strike, ..option.contract };
            OptionInMarket { contract, ..option.clone() }
        });
        let volatility =
            |option, price| volatility_of(option, self.point, price, closeness, self.solver);
        let (call, put) =
            try_join(volatility(&call, pair.call), volatility(&put, pair.put)).await?;
        Ok(call.zip(put).map(|(call, put)| {
            let root_life = self.life().sqrt();
            let deviation = 0.5 * (call + put) * root_life;
            // Call less put is the forward's distance from the strike.
            let distance = ((pair.call - pair.put) / pair.strike).max(-0.99).ln_1p() / deviation;
            (call - put) * normal::pdf(distance + 0.5 * deviation) / root_life
        }))
    }

    /// The yield if the options were European, and the rate constant.
    fn by_parity(&self) -> f64 {
        let Point { time, rate, spot } = self.point;
        let OptionInMarket { contract, market, .. } = self.option;
        let discount = |to: f64| {
            let bond = market.rates.law().closed_form_bond(time, to, rate);
            bond.map_or_else(|| (rate * (time - to)).exp(), |bond| bond.price)
        };
        let dividends = market.value_of_dividends(time..contract.maturity, discount);
        let bond = discount(contract.maturity);
        let share = median(self.pairs.iter().map(|pair| pair.call - pair.put + pair.strike * bond));
        let implied = share.map(|share| (spot / (share + dividends)).ln() / self.life());
        implied.filter(|implied| implied.is_finite()).unwrap_or(market.dividend_yield)
    }

    fn life(&self) -> f64 {
        self.option.contract.maturity - self.point.time
    }
}

/// The pairs nearest the spot. At the forward, a long put may be all but exercised.
fn nearest_pairs(quotes: &[ListedQuote], spot: f64) -> Vec<Pair> {
    let mut quotes: Vec<_> = quotes.iter().filter(|quote| quote.prices.price.is_some()).collect();
    quotes.sort_by(|a, b| a.strike.total_cmp(&b.strike));
    let pair = |of_strike: &[&ListedQuote]| {
        let side = |wanted| of_strike.iter().find(|quote| quote.option_type == wanted);
        let (call, put) = (side(OptionType::Call)?.prices, side(OptionType::Put)?.prices);
        let spread =
            |prices: MarketPrices| prices.ask.zip(prices.bid).map_or(0.0, |(ask, bid)| ask - bid);
        let uncertainty = 0.5 * (spread(call) + spread(put));
        Some(Pair { strike: of_strike[0].strike, call: call.price?, put: put.price?, uncertainty })
    };
    let mut pairs: Vec<_> = quotes.chunk_by(|a, b| a.strike == b.strike).filter_map(pair).collect();
    pairs.sort_by(|a, b| (a.strike - spot).abs().total_cmp(&(b.strike - spot).abs()));
    pairs.truncate(PAIRS);
    pairs
}
