//! The yield at which one expiry's calls and puts agree on the volatility.
//!
//! It stands for the cost of borrowing the stock, and for whatever the given dividends, curve and
//! spot have wrong. Put-call parity gives only the first guess: an American put is worth more than
//! parity allows, which would pass for a yield.

use super::pairs::{ExpiryPairs, ListedQuote};
use crate::engine::{Context, Solver, Warning, WarningCode};
use crate::error::Error;
use crate::model::limits::{DIVIDEND_YIELD, STRIKE, short};
use crate::model::{OptionInMarket, ParametersBuilder, Point};
use crate::pricing::Closeness;

/// Over a shorter time, a spot that is stale by a few basis points passes for a yield of 10%.
const LEAST_YEARS: f64 = 2.0 / 365.0;
/// A yield that the spreads leave less certain than this is not taken.
const MOST_UNCERTAINTY: f64 = 0.25;
/// Coarse volatilities steer until a step moves the forward price by less than this share of it.
const CLOSE: f64 = 1e-4;
const MOST_STEPS: usize = 8;

/// The yield to price an expiry with.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ImpliedBorrow {
    /// It takes the place of the given yield. Cash dividends come on top of it.
    pub dividend_yield: f64,
    /// Why it is the given one, if it is.
    pub warning: Option<Warning>,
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
        let found =
            match ExpiryPairs::new(option, (point.time, point.rate, Some(point.spot)), quotes) {
                Some(expiry) => implied_yield(&expiry, point.spot, solver).await?,
                None => Err("no strike of this expiry has both a call and a put quoted"),
            };
        Ok(match found {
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

/// The yield, or why there is none.
async fn implied_yield(
    expiry: &ExpiryPairs,
    spot: f64,
    solver: &Solver,
) -> Result<Result<f64, &'static str>, Error> {
    let life = expiry.life();
    if life < LEAST_YEARS || expiry.uncertainty() > MOST_UNCERTAINTY * spot * life {
        return Ok(Err("this expiry is too short, for its spreads, to show one"));
    }
    let held = |guess: f64| guess.clamp(DIVIDEND_YIELD.low, DIVIDEND_YIELD.high);
    let by_parity = Some((spot / expiry.spot_by_parity()).ln() / life).filter(|it| it.is_finite());
    let mut guess = held(by_parity.unwrap_or(expiry.option.market.dividend_yield));
    let (mut slope, mut closeness, mut last) = (1.0, Closeness::Coarse, None::<(f64, f64)>);
    for _ in 0..MOST_STEPS {
        let Some(excess) = expiry.excess_yield(spot, guess, closeness, solver).await? else {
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
        if (next - guess).abs() * life < CLOSE {
            if closeness == Closeness::Promised {
                return Ok(Ok(held(next)));
            }
            closeness = Closeness::Promised;
        }
        (last, guess) = (Some((guess, excess)), held(next));
    }
    Ok(Err("its calls and puts agree at no yield from -0.5 to 1"))
}
