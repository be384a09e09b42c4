//! The spot that the calls and puts of a stock's nearest expiries imply.
//!
//! Each expiry shows one number: the logarithm of the spot, less the yield times its life. Against the
//! life these lie on a line, whose slope is the yield and whose start is the spot. So a wrong spot
//! passes for a yield that falls as `1/T`, and no constant one fits it.

use std::sync::Arc;

use futures_util::future::try_join_all;

use super::pairs::ExpiryPairs;
use crate::engine::{Route, Solver};
use crate::error::Error;
use crate::model::limits::Limit;
use crate::model::{Accuracy, Engine, Method, RateModel};
use crate::pricing::Closeness;

/// The expiries that are used. Two give a line and a third tests it. Later ones show the term
/// structure of the borrow, more than the spot.
const EXPIRIES: usize = 3;
/// No expiry's quotes fix the spot more closely than this share of it.
const LEAST_UNCERTAINTY: f64 = 5e-5;
/// The fit takes the given yield for right to within this. That settles a lone expiry, and has next
/// to no weight beside two.
const YIELD_UNCERTAINTY: f64 = 0.25;
/// The fit ends when a step moves every forward price by less than this share of it.
const CLOSE: f64 = 2e-5;
const MOST_STEPS: usize = 8;
/// Two expiries fit some spot whatever their quotes, and no third tells a wrong spot from a borrow that
/// differs between them. So each may then be this far from the common yield, as a stock's are as a rule.
const BORROW_TERM_STRUCTURE: f64 = 0.015;
/// Where no spot fits, one that misses by this many times as much as the best is still wrong.
const CLEARLY_WORSE: f64 = 2.0;

/// The nearest expiries of one stock at one time.
#[derive(Debug, Clone)]
pub(crate) struct NearestExpiries(Vec<ExpiryPairs>);

/// What one expiry says: `ln S − q·life` is within `uncertainty` of `level`.
#[derive(Debug, Clone, Copy)]
struct ForwardBand {
    life: f64,
    level: f64,
    uncertainty: f64,
    /// The range of `q`.
    yields: Limit,
}

/// The spot at which calls and puts agree.
#[derive(Debug, Clone)]
pub(crate) struct ImpliedSpot {
    pub(crate) spot: f64,
    bands: Vec<ForwardBand>,
}

impl NearestExpiries {
    /// Takes the nearest of `expiries`, if there is any.
    pub(crate) fn new(mut expiries: Vec<ExpiryPairs>) -> Option<Self> {
        expiries.retain(|expiry| expiry.spot_by_parity() > 0.0);
        expiries.sort_by(|a, b| a.life().total_cmp(&b.life()));
        expiries.truncate(EXPIRIES);
        expiries.iter_mut().for_each(leave_to_point_engine);
        (!expiries.is_empty()).then_some(Self(expiries))
    }

    /// The years left to the last of them.
    pub(crate) fn life(&self) -> f64 {
        self.0.last().map_or(0.0, ExpiryPairs::life)
    }

    /// Whether `spot` is in doubt after a look at put-call parity, which takes no solve. Early exercise
    /// may explain the doubt.
    pub(crate) fn cast_doubt_on(&self, spot: f64) -> bool {
        misfit(&self.by_parity(), spot) > 1.0
    }

    /// The spot at which the calls and puts agree on their volatilities. `None` if they have none.
    pub(crate) async fn implied_spot(&self, solver: &Solver) -> Result<Option<ImpliedSpot>, Error> {
        let (given_yield, mut bands) = (self.0[0].option.market.dividend_yield, self.by_parity());
        let mut line = fit_line(&bands, given_yield);
        for _ in 0..MOST_STEPS {
            let (level, dividend_yield) = line;
            let band = async |expiry: &ExpiryPairs| {
                let excess = expiry
                    .excess_yield(level.exp(), dividend_yield, Closeness::Promised, solver)
                    .await?;
                let band = |excess| {
                    ForwardBand::of(expiry, level + (excess - dividend_yield) * expiry.life())
                };
                Ok::<_, Error>(excess.map(band))
            };
            let found = try_join_all(Vec::from_iter(self.0.iter().map(band))).await?;
            bands = found.into_iter().flatten().collect();
            if bands.is_empty() {
                return Ok(None);
            }
            line = fit_line(&bands, given_yield);
            if (line.0 - level).abs() + (line.1 - dividend_yield).abs() * self.life() < CLOSE {
                break;
            }
        }
        // Six digits are more than the quotes give, and read as a price does.
        let spot = format!("{:.5e}", line.0.exp()).parse().ok().filter(|it: &f64| it.is_normal());
        Ok(spot.map(|spot| ImpliedSpot { spot, bands }))
    }

    fn by_parity(&self) -> Vec<ForwardBand> {
        self.0.iter().map(|expiry| ForwardBand::of(expiry, expiry.spot_by_parity().ln())).collect()
    }
}

impl ImpliedSpot {
    /// Whether the quotes contradict the `given` spot.
    pub(crate) fn contradicts(&self, given: f64) -> bool {
        let [of_given, of_own] = [given, self.spot].map(|spot| misfit(&self.bands, spot));
        of_given > 1.0 && (of_own <= 1.0 || of_given > CLEARLY_WORSE * of_own)
    }
}

impl ForwardBand {
    fn of(expiry: &ExpiryPairs, level: f64) -> Self {
        let uncertainty = (expiry.uncertainty() / level.exp()).max(LEAST_UNCERTAINTY);
        Self { life: expiry.life(), level, uncertainty, yields: expiry.yields() }
    }
}

/// Surfaces would take seconds here. Options so near their expiry feel little of the rate but its
/// level, so a constant one stands in for a model that the point engine lacks.
fn leave_to_point_engine(expiry: &mut ExpiryPairs) {
    expiry.option.method = Method { accuracy: Accuracy::Standard, engine: Engine::Point };
    if !Route::point_engine_applies(&expiry.option.market) {
        expiry.rate = -expiry.bond(expiry.option.contract.maturity).ln() / expiry.life();
        Arc::make_mut(&mut expiry.option.market).rates = RateModel::CONSTANT;
    }
}

/// The logarithm of the spot, and the yield, by weighted least squares.
fn fit_line(bands: &[ForwardBand], given_yield: f64) -> (f64, f64) {
    let sum = |of: &dyn Fn(&ForwardBand) -> f64| -> f64 {
        bands.iter().map(|band| of(band) / band.uncertainty.powi(2)).sum()
    };
    let (life, level) = (sum(&|it| it.life) / sum(&|_| 1.0), sum(&|it| it.level) / sum(&|_| 1.0));
    let prior = YIELD_UNCERTAINTY.powi(-2);
    let dividend_yield = (prior * given_yield - sum(&|it| (it.life - life) * (it.level - level)))
        / (prior + sum(&|it| (it.life - life).powi(2)));
    let dividend_yield = dividend_yield.clamp(bands[0].yields.low, bands[0].yields.high);
    (level + dividend_yield * life, dividend_yield)
}

/// The least multiple of the spreads within which one yield makes `spot` fit all the `bands`.
fn misfit(bands: &[ForwardBand], spot: f64) -> f64 {
    let slack = if bands.len() == 2 { BORROW_TERM_STRUCTURE } else { 0.0 };
    let yields =
        bands.iter().map(|it| ((spot.ln() - it.level) / it.life, it.uncertainty / it.life + slack));
    let above = yields.clone().chain([(bands[0].yields.low, 0.0)]);
    let below = yields.chain([(bands[0].yields.high, 0.0)]);
    // Intervals on a line have a common point if every two of them do.
    let gaps = above.flat_map(|a| below.clone().map(move |b| (a.0 - b.0) / (a.1 + b.1)));
    gaps.fold(0.0, f64::max)
}
