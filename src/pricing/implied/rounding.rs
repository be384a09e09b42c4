//! The last digits of a volatility whose price must be given back.
//!
//! Single precision leaves noise of about 1e-7 of the strike in a price, so no search can come closer than that.
//! But the noise is the same each time, and differs between neighbouring volatilities. As a rule one of those gives
//! the price ten times as closely, and is as good a volatility as the root.

use futures_util::future::join_all;

use super::curves::PointPrices;
use crate::engine::Goal;
use crate::model::limits::VOLATILITY;

/// A price is given back if it is within this share of the strike, or the second share of itself.
const OF_THE_STRIKE: f64 = 1e-8;
const OF_THE_PRICE: f64 = 4e-8;
/// On the paper's put it takes eight tries on average, and these rounds are enough nine times in ten.
const AT_ONCE: i32 = 4;
const ROUNDS: i32 = 6;

/// A neighbour of `root` at which the price to this `goal` is `target`, or else the one that comes closest.
pub(super) async fn giving_back(
    prices: &PointPrices<'_>,
    goal: Goal,
    root: f64,
    target: f64,
) -> f64 {
    let miss = async |index: i32| {
        // The neighbours lie on either side in turn, as close as single precision tells apart.
        let steps = if index % 2 == 0 { index / 2 } else { -(index + 1) / 2 };
        let volatility = root * (1.0 + 0.5 * f64::from(steps) * f64::from(f32::EPSILON));
        let volatility = volatility.clamp(VOLATILITY.low, VOLATILITY.high);
        let (trial, _) = prices.solve(volatility, goal).await.ok()?;
        Some(((trial.price - target).abs(), volatility))
    };
    let mut closest = (f64::INFINITY, root);
    for round in 0..ROUNDS {
        let tries = Vec::from_iter((round * AT_ONCE..(round + 1) * AT_ONCE).map(&miss));
        for found in join_all(tries).await.into_iter().flatten() {
            closest = if found.0 < closest.0 { found } else { closest };
        }
        if closest.0 <= OF_THE_STRIKE.max(OF_THE_PRICE * target) {
            break;
        }
    }
    closest.1
}
