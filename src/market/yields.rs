//! A history of par yields gives the zero curve of its last day, and Hull-White's parameters.

use std::ops::RangeInclusive;

use jiff::civil::Date;

use super::calibration::{Calibration, Input, Measure, parameter_warning};
use super::curve;
use super::series::{self, History};
use super::volatility_curve::{self, ZeroRates};
use crate::engine::WarningCode;
use crate::error::{FaultCode, FieldError};
use crate::model::CurvePillar;
use crate::model::limits::{self, Limit, MEAN_REVERSION, RATE_VOLATILITY};

/// The range of a tenor, in years.
pub(super) const TENOR: Limit = Limit::plain(1e-3, 100.0);
/// The tenors whose volatilities are fitted. Bills follow the central bank's steps and not the
/// model, and longer bonds say little about an option's life.
const FITTED_TENORS: [f64; 6] = [1.0, 2.0, 3.0, 5.0, 7.0, 10.0];
/// The tenor whose changes stand for the rate's in the correlation.
const CORRELATED_TENOR: f64 = 2.0;
/// A tenor that is quoted on a smaller share of the days is left out. For any other tenor, the days
/// that lack it are left out.
const LEAST_SHARE_OF_DAYS: f64 = 0.8;

/// A date, a tenor in years, and its par yield.
pub(super) type ParYield = (Date, f64, f64);

/// For each date, its quotes in rising order of tenor.
pub(super) type Yields<'a> = History<&'a [ParYield]>;

/// Puts `quotes` in order, and drops those that are repeated.
pub(super) fn sort(quotes: &mut Vec<ParYield>) {
    quotes.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    quotes.dedup();
}

/// Turns continuously compounded `zero_rates`, each after its date and tenor, into the par yields that
/// give them back.
pub(crate) fn par_yields(zero_rates: &mut Vec<ParYield>) {
    sort(zero_rates);
    // Longer days and tenors are refused later, and would only take time here.
    for day in
        zero_rates.chunk_by_mut(|a, b| a.0 == b.0).filter(|day| day.len() <= limits::MOST_PILLARS)
    {
        let curve =
            Vec::from_iter(day.iter().map(|&(_, time, zero_rate)| CurvePillar { time, zero_rate }));
        for quote in day.iter_mut().filter(|quote| TENOR.contains(quote.1)) {
            quote.2 = curve::par_yield(&curve, quote.1);
        }
    }
}

impl<'a> Yields<'a> {
    /// Groups by date the sorted `quotes` in `window`, and fails if there are none.
    pub(super) fn by_day(
        quotes: &'a [ParYield],
        window: &RangeInclusive<Date>,
    ) -> Result<Self, FieldError> {
        let input = Input::Yields;
        let days = quotes.chunk_by(|a, b| a.0 == b.0).filter(|day| window.contains(&day[0].0));
        let (dates, values): (Vec<_>, Vec<_>) = days.map(|day| (day[0].0, day)).unzip();
        for day in &values {
            if let Some([(date, tenor, a), (_, _, b)]) =
                day.array_windows().find(|[a, b]| a.1 == b.1)
            {
                let tenor = tenor_in_words(*tenor);
                let message = format!("has two yields at {tenor} for {date}, {a} and {b}");
                return Err(input.fault_as(FaultCode::Repeated, message));
            }
            if day.len() > limits::MOST_PILLARS {
                let (count, most) = (day.len(), limits::MOST_PILLARS);
                let message = format!("has {count} tenors, but a curve takes {most}");
                return Err(input.fault_as(FaultCode::OutOfRange, message));
            }
        }
        if dates.is_empty() {
            return Err(series::outside(input, quotes.iter().map(|quote| quote.0), window));
        }
        Ok(Self { input, dates, values })
    }

    pub(super) fn last_curve(&self) -> Result<Vec<CurvePillar>, FieldError> {
        bootstrap(self.values[self.values.len() - 1], f64::INFINITY)
    }

    /// The zero rate at two years, or else at the nearest tenor that is usually quoted.
    pub(super) fn correlated_rate(&self) -> Result<History, FieldError> {
        let last_day = self.values[self.values.len() - 1].iter().map(|quote| quote.1);
        let tenors = last_day.chain([CORRELATED_TENOR]).filter(|&tenor| self.usually_quotes(tenor));
        let distance = |tenor: &f64| (tenor / CORRELATED_TENOR).ln().abs();
        let tenor = tenors.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let History { input, dates, values } =
            self.zero_rates(&[tenor.unwrap_or(CORRELATED_TENOR)])?;
        Ok(History { input, dates, values: values.concat() })
    }

    /// Gives `calibration` Hull-White's mean reversion and volatility.
    pub(super) fn fit_hull_white(&self, calibration: &mut Calibration) -> Result<(), FieldError> {
        const PURPOSE: &str = "Hull-White's volatility";
        self.require_enough(PURPOSE).map_err(|fault| FieldError {
            message: fault.message + "; or give rate_volatility and mean_reversion",
            ..fault
        })?;
        let tenors: Vec<_> =
            FITTED_TENORS.into_iter().filter(|&t| self.usually_quotes(t)).collect();
        if tenors.len() < 2 {
            return Err(self.input.fault_as(FaultCode::OutOfRange,
                "has too few tenors for Hull-White, which takes two or more of 1, 2, 3, 5, 7 and 10 \
                 years; one rate alone is a rate_history",
            ));
        }
        let history = self.zero_rates(&tenors)?;
        history.require_enough(PURPOSE)?;
        let rounding = self.rounding(&tenors)?;
        let column = |(at, &tenor): (usize, &f64)| {
            let rates = history.values.iter().map(|day| day[at]).collect();
            ZeroRates { tenor, rates, rounding: rounding[at] }
        };
        let columns: Vec<_> = tenors.iter().enumerate().map(column).collect();
        let [mean_reversion, volatility] = volatility_curve::fit(&columns, history.step())
            .ok_or_else(|| {
                self.input.fault("has a tenor that never moves, so it shows no volatility")
            })?;

        const METHOD: &str = "least squares on the volatilities of zero rates, by tenor";
        let Calibration { estimates, warnings, .. } = calibration;
        let estimate = |interval, measure| history.basis().estimate(interval, measure, METHOD);
        let mean_reversion = estimate(mean_reversion, Measure::Pricing);
        estimates.mean_reversion =
            Some(mean_reversion.held("mean_reversion", MEAN_REVERSION, warnings));
        if mean_reversion.value == 0.0 {
            let message = "is held to its limit, 0: the volatility of zero rates does not fall with \
                           their tenor";
            warnings.push(parameter_warning("mean_reversion", WarningCode::HeldToLimit, message));
        }
        let volatility = estimate(volatility, Measure::Both);
        estimates.rate_volatility =
            Some(volatility.held("rate_volatility", RATE_VOLATILITY, warnings));
        let History { input, dates, values } = history;
        History { input, dates, values: values.iter().map(|day| day.iter().sum()).collect() }
            .check_movement(warnings);
        Ok(())
    }

    fn usually_quotes(&self, tenor: f64) -> bool {
        let days = self.values.iter().filter(|day| quotes(day, tenor)).count();
        days > 0 && days as f64 >= LEAST_SHARE_OF_DAYS * self.values.len() as f64
    }

    /// The days that quote all of `tenors`. On any other day, an interpolated rate would seem to jump.
    fn quoting(&self, tenors: &[f64]) -> impl Iterator<Item = &'a [ParYield]> {
        self.values.iter().copied().filter(|day| tenors.iter().all(|&tenor| quotes(day, tenor)))
    }

    fn zero_rates(&self, tenors: &[f64]) -> Result<History<Vec<f64>>, FieldError> {
        let mut history = History { input: self.input, dates: Vec::new(), values: Vec::new() };
        for day in self.quoting(tenors) {
            history.dates.push(day[0].0);
            history.values.push(zero_rates_of(day, tenors)?);
        }
        if history.dates.is_empty() {
            let message = "has too few dates that quote the same tenors";
            return Err(self.input.fault_as(FaultCode::OutOfRange, message));
        }
        Ok(history)
    }

    /// The variance of the zero rate at each of `tenors` that comes from rounding the par yields,
    /// each by a uniform error of up to half a tick.
    fn rounding(&self, tenors: &[f64]) -> Result<Vec<f64>, FieldError> {
        let mut variances = vec![0.0; tenors.len()];
        let Some(day) = self.quoting(tenors).nth(self.quoting(tenors).count() / 2) else {
            return Ok(variances);
        };
        let (rates, deviation) = (zero_rates_of(day, tenors)?, self.tick() / 12_f64.sqrt());
        for at in 0..day.len() {
            let mut bumped = day.to_vec();
            bumped[at].2 += deviation;
            for (index, rate) in zero_rates_of(&bumped, tenors)?.into_iter().enumerate() {
                variances[index] += (rate - rates[index]).powi(2);
            }
        }
        Ok(variances)
    }

    /// The unit to which the yields were rounded: a basis point, a tenth of one, or 0 if they were not.
    fn tick(&self) -> f64 {
        let is_tick = |tick: &f64| {
            let mut ticks = self.values.iter().copied().flatten().map(|quote| quote.2 / tick);
            ticks.all(|ticks| (ticks - ticks.round()).abs() < 1e-6)
        };
        [1e-4, 1e-5].into_iter().find(is_tick).unwrap_or(0.0)
    }
}

fn quotes(day: &[ParYield], tenor: f64) -> bool {
    day.iter().any(|quote| quote.1 == tenor)
}

/// One day's zero rates at `tenors`, which must be in rising order and quoted on that day.
fn zero_rates_of(day: &[ParYield], tenors: &[f64]) -> Result<Vec<f64>, FieldError> {
    let curve = bootstrap(day, tenors[tenors.len() - 1])?;
    let pillars = curve.iter().filter(|pillar| tenors.contains(&pillar.time));
    Ok(pillars.map(|pillar| pillar.zero_rate).collect())
}

/// One day's curve, as far as the tenor `longest`.
fn bootstrap(day: &[ParYield], longest: f64) -> Result<Vec<CurvePillar>, FieldError> {
    let quotes = day.iter().map(|&(_, tenor, par_yield)| (tenor, par_yield));
    curve::bootstrap(quotes.take_while(|quote| quote.0 <= longest)).map_err(|tenor| {
        let (date, tenor, limit) = (day[0].0, tenor_in_words(tenor), limits::RATE);
        let message = format!(
            "on {date}, the yield at {tenor} needs a forward rate outside {} to {}; look for a typo",
            limit.low, limit.high
        );
        Input::Yields.fault_as(FaultCode::OutOfRange, message)
    })
}

fn tenor_in_words(years: f64) -> String {
    let (count, unit) = if years < 1.0 { (years * 12.0, "month") } else { (years, "year") };
    format!("{} {unit}{}", (count * 100.0).round() / 100.0, if count == 1.0 { "" } else { "s" })
}
