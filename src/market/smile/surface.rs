//! A fitted smile, and the volatility that it gives any option.

use super::carry::{Carry, TermRate};
use super::slice::{Mixture, SmileSlice};
use crate::engine::{Warning, WarningCode};
use crate::market::calendar::Calendar;
use crate::market::moment::Moment;
use crate::market::root::{self, RootRelation};
use crate::market::timeline::Timeline;
use crate::model::limits::{self, Limit};

/// An option with less time than this left, half a minute, has the volatility of one that has this much.
const LEAST_TIME: f64 = 1e-6;
/// A time or a moneyness within this share of a fitted one is that one, less its rounding.
const ROUNDING: f64 = 1e-8;

/// The volatility and the yield of every option on one stock, free of arbitrage.
///
/// Times are years from its own valuation date. It holds the market that it was fitted in, so each strike keeps
/// its volatility whatever the spot does later.
#[derive(Debug, Clone, PartialEq)]
pub struct Smile {
    pub(crate) root: Option<String>,
    pub(crate) valuation: Option<Moment>,
    pub(crate) calendar: Calendar,
    /// A future's yields only say where each expiry's price stood.
    pub(crate) is_of_futures: bool,
    pub(crate) carry: Carry,
    /// One or more, in order of time.
    pub(crate) slices: Vec<SmileSlice>,
}

impl Smile {
    /// The volatility of the calls and the puts of this `strike`, above 0, that expire at `time`.
    pub fn volatility(&self, strike: f64, time: f64) -> f64 {
        let time = self.settled(time);
        let (horizon, mixture) = (self.carry.until(time), Mixture::at(&self.slices, time));
        let moneyness = strike / horizon.forward;
        horizon.volatility(moneyness, mixture.price(moneyness), mixture.tail)
    }

    /// The yield of the options that expire at `time`. Cash dividends come on top of it.
    pub fn dividend_yield(&self, time: f64) -> f64 {
        if self.is_of_futures { 0.0 } else { self.carry.dividend_yield(self.settled(time)) }
    }

    /// The stock's forward price for `time`.
    pub fn forward(&self, time: f64) -> f64 {
        self.carry.until(self.settled(time)).forward
    }

    /// The density at `spot` of the stock's price at `time`, under that time's forward measure.
    pub fn density(&self, spot: f64, time: f64) -> f64 {
        let forward = self.forward(time);
        Mixture::at(&self.slices, self.settled(time)).density(spot / forward) / forward
    }

    /// `count` strikes that span the quotes of `time`, and nearly all of its density. They crowd at the money.
    pub(crate) fn strikes(&self, time: f64, count: usize) -> impl Iterator<Item = f64> {
        /// The standard deviations at the money that they reach at least. Four leave out 1% of a skewed density.
        const REACH: f64 = 8.0;
        let (time, forward) = (self.settled(time), self.forward(time));
        let deviation = self.volatility(forward, time) * time.sqrt();
        let [lowest, highest] =
            Mixture::at(&self.slices, time).quoted.map(|it| it.ln() / deviation);
        let [from, to] = [lowest.min(-REACH), highest.max(REACH)].map(f64::asinh);
        (0..count).map(move |index| {
            let place = from + (to - from) * index as f64 / (count - 1) as f64;
            forward * (deviation * place.sinh()).exp()
        })
    }

    /// The warning `extrapolated`, if this `strike` or this `time` lies beyond the quotes.
    pub fn warning(&self, strike: f64, time: f64) -> Option<Warning> {
        let (time, forward) = (self.settled(time), self.forward(time));
        let [lowest, highest] = Mixture::at(&self.slices, time).quoted.map(|it| it * forward);
        let beyond = match self.slices.partition_point(|slice| slice.time <= time) {
            0 => "expires before the first expiry that was quoted".into(),
            next if next == self.slices.len() && time > self.slices[next - 1].time => {
                "expires after the last expiry that was quoted".into()
            }
            _ if (lowest * (1.0 - ROUNDING)..=highest * (1.0 + ROUNDING)).contains(&strike) => {
                return None;
            }
            _ => {
                format!("has a strike outside those that were quoted, {lowest:.2} to {highest:.2}")
            }
        };
        let message = format!("the option {beyond}, so the smile's volatility rests on no quote");
        Some(Warning::new(WarningCode::Extrapolated, message).about(["volatility"]))
    }

    fn settled(&self, time: f64) -> f64 {
        let fitted = self
            .slices
            .iter()
            .map(|slice| slice.time)
            .find(|it| (time / it - 1.0).abs() < ROUNDING);
        fitted.unwrap_or(time.max(LEAST_TIME))
    }

    /// The years from its own valuation date to another. Without both, none have passed.
    pub(crate) fn elapsed(&self, valuation: Option<Moment>) -> f64 {
        let years =
            |from: Moment, to: Moment| Timeline::between(from, to, self.calendar).ok()?.maturity();
        let elapsed = |(from, to): (Moment, Moment)| {
            years(from, to).or_else(|| years(from.date.into(), to.date.into()))
        };
        self.valuation.zip(valuation).and_then(elapsed).unwrap_or(0.0)
    }

    /// Refuses an option whose `root` is another stock's. The error completes "`smile`: …".
    pub(crate) fn check_root(&self, root: &str) -> Result<(), String> {
        match &self.root {
            Some(own) if root::relation(root, own) == RootRelation::Foreign => Err(format!(
                "is {own}'s, and cannot mark an option on {root}; fit that stock's own"
            )),
            _ => Ok(()),
        }
    }

    /// Whether it can be relied on: its numbers are in range, and it has no arbitrage. The error says what is wrong.
    pub(crate) fn check(&self) -> Result<(), String> {
        let Carry {
            spot,
            zero_rates,
            yields,
            dividends,
            correlation,
            mean_reversion,
            rate_volatility,
        } = &self.carry;
        let is_curve = |pillars: &[TermRate]| {
            pillars.first().is_some_and(|first| first.time > 0.0)
                && pillars.is_sorted_by(|a, b| a.time < b.time)
        };
        let numbers: [(Limit, f64); 4] = [
            (limits::STRIKE, *spot),
            (limits::CORRELATION, *correlation),
            (limits::MEAN_REVERSION, *mean_reversion),
            (limits::CIR_RATE_VOLATILITY, *rate_volatility),
        ];
        let is_market = is_curve(zero_rates)
            && is_curve(yields)
            && numbers.iter().all(|(limit, number)| limit.contains(*number))
            && dividends.iter().all(|paid| paid.time >= 0.0 && paid.amount >= 0.0);
        if !is_market || self.slices.is_empty() {
            return Err("its market is out of range, or it has no expiry".into());
        }
        let fault = |(index, slice): (usize, &SmileSlice)| {
            let fault = slice.fault(index.checked_sub(1).map(|before| &self.slices[before]))?;
            Some(format!("at expiry {}, {fault}", index + 1))
        };
        self.slices.iter().enumerate().find_map(fault).map_or(Ok(()), Err)
    }
}
