//! From the volatilities of a chain's quotes to its smile, with what a reader should know of the fit.

use jiff::civil::Date;

use super::anchors::{self, stored};
use super::carry::{Carry, Horizon, TermRate};
use super::program::{self, PriceBand};
use super::slice::{Mixture, SmileSlice};
use super::surface::Smile;
use crate::engine::{Context, Warning, WarningCode};
use crate::error::Error;
use crate::market::calendar::Calendar;
use crate::market::moment::Moment;
use crate::market::statistics::median;
use crate::math::{normal, roots};
use crate::model::{Dividend, Market};

/// An expiry with fewer quotes than the first is left out, and one with fewer than the second is warned of.
const LEAST_QUOTES: usize = 3;
const FEW_QUOTES: usize = 5;
/// The variance at the money is the median of this many quotes nearest to it.
const NEAREST: usize = 5;
/// A quote that the first fit misses by more half-spreads than this is stale, and the second does without it.
const STALE: f64 = 3.0;
/// A fit with less than this share of an expiry's quotes inside their spreads is poor.
const POOR: f64 = 0.8;
/// A price with no spread is given this share of itself as a half-spread, and at least this share of the forward.
const ASSUMED_SPREAD: f64 = 0.01;
const LEAST_ASSUMED_SPREAD: f64 = 5e-5;
/// No half-spread is taken to be narrower than the volatilities can resolve.
const LEAST_SPREAD: f64 = 1e-6;
/// Smaller weights are what the solver leaves of 0.
const LEAST_WEIGHT: f64 = 1e-13;

/// What one quote says of the volatility.
#[derive(Debug, Clone, Copy)]
pub(crate) enum VolatilityBand {
    /// That of the bid, unless any volatility gives more, and that of the ask.
    Spread(Option<f64>, f64),
    /// There is no bid, so the ask only bounds it.
    Under(f64),
    /// That of a price with no spread.
    Near(f64),
}

/// The quotes of one expiry.
#[derive(Debug, Clone)]
pub(crate) struct QuotedExpiry {
    pub(crate) expiry: Option<Date>,
    pub(crate) time: f64,
    /// Each future has its own.
    pub(crate) spot: f64,
    pub(crate) dividend_yield: f64,
    /// Each with its strike.
    pub(crate) bands: Vec<(f64, VolatilityBand)>,
    /// The counts of the quotes that no volatility fits, and of those whose bid is above the ask.
    pub(crate) impossible: usize,
    pub(crate) crossed: usize,
}

/// All that a smile is fitted to.
#[derive(Debug, Clone)]
pub(crate) struct SmileQuotes {
    pub(crate) root: Option<String>,
    pub(crate) valuation: Option<Moment>,
    pub(crate) calendar: Calendar,
    /// It has all the dividends to come.
    pub(crate) market: Market,
    pub(crate) rate: f64,
    /// At rising times above 0.
    pub(crate) expiries: Vec<QuotedExpiry>,
    /// What is in doubt already.
    pub(crate) warnings: Vec<Warning>,
}

/// A smile, and how well it fits.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SmileFit {
    /// The volatility and the yield of any option.
    pub smile: Smile,
    /// Those that were fitted, in order.
    pub expiries: Vec<FittedExpiry>,
    /// What to know before relying on it.
    pub warnings: Vec<Warning>,
}

/// One expiry of a [`SmileFit`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FittedExpiry {
    /// Its last day, unless it was given in years.
    pub expiry: Option<Date>,
    /// The years until then.
    pub maturity: f64,
    /// The stock's forward price.
    pub forward: f64,
    /// The yield that it was fitted at.
    pub dividend_yield: f64,
    /// The volatility at a strike of the forward price.
    pub atm_volatility: f64,
    /// The call's volatility less the put's, each at a forward delta of 0.25 in size.
    pub risk_reversal: f64,
    /// The mean of those two, less `atm_volatility`.
    pub butterfly: f64,
    /// How many quotes were fitted. One without a bid is only a bound, and does not count.
    pub quotes: usize,
    /// How many of them the smile prices within their spreads.
    pub inside: usize,
    /// How many of them are too far from their neighbours, or from any volatility, to have a say.
    pub stale: usize,
    /// How many others were left out, because the bid is above the ask.
    pub crossed: usize,
}

impl VolatilityBand {
    /// Whether it says what the volatility is, and not only what it is under.
    fn is_quote(self) -> bool {
        !matches!(self, Self::Under(_))
    }

    /// The volatility in its middle, if it has two ends.
    fn centre(self) -> Option<f64> {
        match self {
            Self::Spread(bid, ask) => Some(0.5 * (bid? + ask)),
            Self::Under(_) => None,
            Self::Near(volatility) => Some(volatility),
        }
    }

    fn in_prices(self, moneyness: f64, horizon: &Horizon<'_>) -> PriceBand {
        let price = |volatility| horizon.price(moneyness, volatility);
        let (mid, half_spread) = match self {
            Self::Spread(bid, ask) => {
                let (bid, ask) = (bid.map_or(0.0, price), price(ask));
                (0.5 * (bid + ask), 0.5 * (ask - bid))
            }
            Self::Under(ask) => (0.0, price(ask)),
            Self::Near(volatility) => {
                (price(volatility), (ASSUMED_SPREAD * price(volatility)).max(LEAST_ASSUMED_SPREAD))
            }
        };
        PriceBand { moneyness, mid, half_spread: half_spread.max(LEAST_SPREAD) }
    }
}

impl QuotedExpiry {
    /// The strikes and the volatilities of the quotes that have two ends.
    fn centres(&self) -> impl Iterator<Item = (f64, f64)> {
        self.bands.iter().filter_map(|&(strike, band)| Some((strike, band.centre()?)))
    }

    pub(crate) fn name(&self) -> String {
        self.expiry.map_or_else(|| format!("{:.4} years", self.time), |expiry| expiry.to_string())
    }

    /// Its variance at the money, and the moneynesses between which it is quoted.
    fn extent(&self, horizon: &Horizon<'_>) -> (f64, [f64; 2]) {
        let mut centres = Vec::from_iter(
            self.centres().map(|(strike, volatility)| (strike / horizon.forward, volatility)),
        );
        centres.sort_by(|a, b| a.0.ln().abs().total_cmp(&b.0.ln().abs()));
        let variance =
            median(centres.iter().take(NEAREST).map(|centre| horizon.variance(centre.1)));
        let quoted =
            self.bands.iter().filter(|it| it.1.is_quote()).map(|it| it.0 / horizon.forward);
        (variance.unwrap_or_default(), range_of(quoted))
    }
}

fn range_of(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
}

impl SmileQuotes {
    /// Fits all the expiries at once, and checks the answer for arbitrage.
    pub(crate) fn fit(&self, context: &Context) -> Result<SmileFit, Error> {
        let (kept, thin): (Vec<_>, Vec<_>) =
            self.expiries.iter().partition(|it| it.centres().count() >= LEAST_QUOTES);
        if kept.is_empty() {
            let cause = format!(
                "cannot be fitted, since no expiry has {LEAST_QUOTES} quotes that give a volatility"
            );
            return Err(Error::invalid("smile", cause));
        }
        let carry = self.carry(&kept);
        let bands_of = |expiry: &&QuotedExpiry| {
            let horizon = carry.until(stored(expiry.time));
            Vec::from_iter(
                expiry
                    .bands
                    .iter()
                    .map(|(strike, band)| band.in_prices(strike / horizon.forward, &horizon)),
            )
        };
        let bands = Vec::from_iter(kept.iter().map(bands_of));
        let blank = blank_slices(&kept, &bands, &carry);
        let (mut slices, mut is_solved) = solve(&blank, &bands, context)?;
        let fresh_of = |(slice, bands): (&SmileSlice, &Vec<PriceBand>)| {
            let fresh =
                bands.iter().zip(misses(&slices, slice.time, bands)).filter(|it| it.1 <= STALE);
            Vec::from_iter(fresh.map(|it| *it.0))
        };
        let fresh = Vec::from_iter(slices.iter().zip(&bands).map(fresh_of));
        if fresh.iter().zip(&bands).any(|(fresh, all)| fresh.len() < all.len()) {
            (slices, is_solved) = solve(&blank, &fresh, context)?;
        }
        let Self { ref root, valuation, calendar, .. } = *self;
        let smile = Smile {
            root: root.clone(),
            valuation,
            calendar,
            is_of_futures: self.market.is_future(),
            carry,
            slices,
        };
        smile.check().map_err(|fault| {
            Error::invalid("smile", format!("cannot be fitted, since the solver stalled: {fault}; check the spot and the date"))
        })?;
        let expiries = Vec::from_iter(
            kept.iter().zip(&bands).map(|(expiry, bands)| FittedExpiry::new(&smile, expiry, bands)),
        );
        let warnings = self
            .warnings
            .iter()
            .cloned()
            .chain(doubts(&kept, &thin, &expiries, is_solved))
            .collect();
        Ok(SmileFit { smile, expiries, warnings })
    }

    /// The market, cut down to what the `expiries` need.
    fn carry(&self, expiries: &[&QuotedExpiry]) -> Carry {
        let (market, law, spot) = (&self.market, self.market.rates.law(), expiries[0].spot);
        let zero_rate = |time: f64| {
            law.closed_form_bond(0.0, time, self.rate)
                .map_or(self.rate, |bond| -bond.price.ln() / time)
        };
        let pillar = |time: f64, rate: f64| TermRate { time: stored(time), rate: stored(rate) };
        let yield_of = |it: &QuotedExpiry| match market.is_future() {
            true => zero_rate(it.time) - (it.spot / spot).ln() / it.time,
            false => it.dividend_yield,
        };
        let (mean_reversion, rate_volatility) = law.nearest_gaussian(self.rate);
        Carry {
            spot: stored(spot),
            zero_rates: expiries.iter().map(|it| pillar(it.time, zero_rate(it.time))).collect(),
            yields: expiries.iter().map(|it| pillar(it.time, yield_of(it))).collect(),
            dividends: market
                .dividends
                .iter()
                .map(|it| Dividend { time: stored(it.time), amount: stored(it.amount) })
                .collect(),
            correlation: stored(market.correlation),
            mean_reversion: stored(mean_reversion),
            rate_volatility: if market.is_future() { 0.0 } else { stored(rate_volatility) },
        }
    }
}

/// The slices of `expiries`, with no weights yet.
fn blank_slices(
    expiries: &[&QuotedExpiry],
    bands: &[Vec<PriceBand>],
    carry: &Carry,
) -> Vec<SmileSlice> {
    let blank = |expiry: &&QuotedExpiry| {
        let (time, (anchors, weights)) = (stored(expiry.time), Default::default());
        let (variance, quoted) = expiry.extent(&carry.until(time));
        SmileSlice {
            time,
            variance: stored(variance),
            quoted: quoted.map(stored),
            anchors,
            weights,
        }
    };
    let mut slices = Vec::from_iter(expiries.iter().map(blank));
    // The variances must rise. A kernel that is too narrow does no harm, so the earlier ones give way.
    for index in (1..slices.len()).rev() {
        slices[index - 1].variance = slices[index - 1].variance.min(slices[index].variance);
    }
    let extent = |(slice, bands): (&SmileSlice, &Vec<PriceBand>)| {
        (slice.variance, range_of(bands.iter().map(|it| it.moneyness)))
    };
    let placed = anchors::place(&Vec::from_iter(slices.iter().zip(bands).map(extent)));
    slices.into_iter().zip(placed).map(|(slice, anchors)| SmileSlice { anchors, ..slice }).collect()
}

/// The `blank` slices with their weights, and whether the solver converged.
fn solve(
    blank: &[SmileSlice],
    bands: &[Vec<PriceBand>],
    context: &Context,
) -> Result<(Vec<SmileSlice>, bool), Error> {
    let (weights, is_solved) = program::weights(blank, bands, context)?;
    let filled = |(slice, weights): (&SmileSlice, Vec<f64>)| {
        let weights = weights
            .into_iter()
            .map(|weight| if weight > LEAST_WEIGHT { stored(weight) } else { 0.0 });
        SmileSlice { weights: weights.collect(), ..slice.clone() }
    };
    Ok((blank.iter().zip(weights).map(filled).collect(), is_solved))
}

/// By how many half-spreads the prices at `time` miss the mid of each of `bands`.
fn misses(slices: &[SmileSlice], time: f64, bands: &[PriceBand]) -> impl Iterator<Item = f64> {
    let mixture = Mixture::at(slices, time);
    bands
        .iter()
        .map(move |band| (mixture.price(band.moneyness) - band.mid).abs() / band.half_spread)
}

impl FittedExpiry {
    fn new(smile: &Smile, quoted: &QuotedExpiry, bands: &[PriceBand]) -> Self {
        let time = stored(quoted.time);
        let of_quotes = misses(&smile.slices, time, bands)
            .zip(&quoted.bands)
            .filter(|(_, band)| band.1.is_quote());
        let misses = Vec::from_iter(of_quotes.map(|it| it.0));
        let forward = smile.forward(time);
        let (atm_volatility, [call, put]) =
            (smile.volatility(forward, time), [0.25, 0.75].map(|it| at_delta(smile, time, it)));
        Self {
            expiry: quoted.expiry,
            maturity: quoted.time,
            forward,
            dividend_yield: smile.dividend_yield(time),
            atm_volatility,
            risk_reversal: call - put,
            butterfly: 0.5 * (call + put) - atm_volatility,
            quotes: misses.len() + quoted.impossible,
            inside: misses.iter().filter(|&&miss| miss <= 1.0).count(),
            stale: misses.iter().filter(|&&miss| miss > STALE).count() + quoted.impossible,
            crossed: quoted.crossed,
        }
    }
}

/// The volatility of the strike at which a call has this `delta` in the forward price, by Black's formula.
fn at_delta(smile: &Smile, time: f64, delta: f64) -> f64 {
    /// No such strike is further from the forward price than this, in the logarithm.
    const FARTHEST: f64 = 30.0;
    let horizon = smile.carry.until(time);
    let volatility =
        |log_moneyness: f64| smile.volatility(horizon.forward * log_moneyness.exp(), time);
    let excess = |log_moneyness: f64| {
        let deviation = horizon.variance(volatility(log_moneyness)).sqrt();
        normal::cdf(0.5 * deviation - log_moneyness / deviation) - delta
    };
    let [low, high] = [-FARTHEST, FARTHEST].map(|end| (end, excess(end)));
    volatility(roots::bracketed(excess, low, high, 1e-10))
}

/// What to know of a fit that `kept` these expiries and left out the `thin` ones.
fn doubts(
    kept: &[&QuotedExpiry],
    thin: &[&QuotedExpiry],
    fitted: &[FittedExpiry],
    is_solved: bool,
) -> Vec<Warning> {
    let names = |is_meant: &dyn Fn(&FittedExpiry) -> bool| {
        Vec::from_iter(kept.iter().zip(fitted).filter(|it| is_meant(it.1)).map(|it| it.0.name()))
            .join(", ")
    };
    let left_out = Vec::from_iter(thin.iter().map(|it| it.name())).join(", ");
    let (few, poor) = (
        names(&|it| it.quotes < FEW_QUOTES),
        names(&|it| (it.inside as f64) < POOR * it.quotes as f64),
    );
    let (stale, crossed) =
        fitted.iter().fold((0, 0), |sum, it| (sum.0 + it.stale, sum.1 + it.crossed));
    let doubts = [
        (
            WarningCode::FewQuotes,
            !left_out.is_empty(),
            format!(
                "left out the expiries with under {LEAST_QUOTES} quotes that give a volatility: {left_out}"
            ),
        ),
        (
            WarningCode::FewQuotes,
            !few.is_empty(),
            format!("under {FEW_QUOTES} quotes leave the shape all but free at {few}"),
        ),
        (
            WarningCode::FewQuotes,
            kept.len() == 1,
            "only one expiry was fitted, so every other is extrapolated".into(),
        ),
        (
            WarningCode::StaleQuotes,
            stale + crossed > 0,
            format!("{stale} stale and {crossed} crossed quotes had no say"),
        ),
        (
            WarningCode::PoorFit,
            !poor.is_empty(),
            format!(
                "over a fifth of the quotes are outside their spreads at {poor}; check the spot, the date and the dividends"
            ),
        ),
        (
            WarningCode::PoorFit,
            !is_solved,
            "the solver stalled, so the smile is free of arbitrage but may not be the closest"
                .into(),
        ),
    ];
    doubts
        .into_iter()
        .filter(|doubt| doubt.1)
        .map(|(code, _, message)| Warning::new(code, message).about(["smile"]))
        .collect()
}
