//! [`MarketData`] collects the histories, checks them, and runs each fit of a [`Calibration`].

use std::ops::RangeInclusive;

use jiff::ToSpan;
use jiff::civil::Date;

use super::calibration::{Calibration, Input};
use super::series::{DAYS_A_YEAR, FEWEST_DATES, History};
use super::stock::Closes;
use super::yields::{self, ParYield, TENOR, Yields};
use super::{dividends, rates};
use crate::choice::Choice;
use crate::engine::{Warning, WarningCode};
use crate::error::{Error, FaultCode, FieldError};
use crate::model::Model;
use crate::model::limits::{self, Limit};

/// The range of the look-back window, in years.
pub(crate) const YEARS: Limit = Limit::plain(0.05, 200.0);
/// Nearly all listed options end within a year, so a curve that starts later says nothing of them.
const LATEST_START: f64 = 1.0;
const USUAL_YEARS: f64 = 5.0;
const CLOSE: Limit = Limit::plain(1e-100, 1e100);

/// Histories to calibrate to. Entries may come in any order, and rates are decimals.
///
/// ```
/// use stopline::{Date, MarketData, Model};
///
/// let month = |n: i16| Date::new(2020 + n / 12, (n % 12 + 1) as i8, 1).unwrap();
/// let rates = (0..60).map(|n| (month(n), 0.04 + 0.01 * f64::from(n * n % 7).sin()));
/// let fit = MarketData::default().model(Model::Vasicek).rate_history(rates).calibrate()?;
///
/// let reversion = fit.estimates.mean_reversion.unwrap();
/// assert!(reversion.low <= reversion.value && reversion.value <= reversion.high);
/// let parameters = fit.to_builder().strike(100.0).maturity(1.0).volatility(0.4).build()?;
/// # Ok::<(), stopline::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct MarketData {
    model: Option<Model>,
    valuation_date: Option<Date>,
    years: Option<f64>,
    rate_dynamics: Option<(f64, f64)>,
    yields: Vec<ParYield>,
    rates: Vec<(Date, f64)>,
    closes: Vec<(Date, f64)>,
    dividends: Vec<(Date, f64)>,
}

impl MarketData {
    /// Sets the model to fit. The default is Hull-White where there are yields, and otherwise Vasicek.
    pub fn model(self, model: Model) -> Self {
        Self { model: Some(model), ..self }
    }

    /// Sets the last day to use. The default is the last date of the yields, or else of the rates.
    pub fn valuation_date(self, date: Date) -> Self {
        Self { valuation_date: Some(date), ..self }
    }

    /// Sets the look-back window, in years. The default is 5.
    pub fn years(self, years: f64) -> Self {
        Self { years: Some(years), ..self }
    }

    /// Gives Hull-White's mean reversion and volatility, which are then not estimated. One day's yields
    /// are enough for its curve.
    pub fn rate_dynamics(self, mean_reversion: f64, rate_volatility: f64) -> Self {
        Self { rate_dynamics: Some((mean_reversion, rate_volatility)), ..self }
    }

    /// Adds par yields, each as its date, its tenor in years and the yield.
    pub fn yields(mut self, yields: impl IntoIterator<Item = (Date, f64, f64)>) -> Self {
        self.yields.extend(yields);
        yields::sort(&mut self.yields);
        self
    }

    /// Adds short rates by date.
    pub fn rate_history(mut self, rates: impl IntoIterator<Item = (Date, f64)>) -> Self {
        self.rates.extend(rates);
        self
    }

    /// Adds a stock's closes by date.
    pub fn stock_history(mut self, closes: impl IntoIterator<Item = (Date, f64)>) -> Self {
        self.closes.extend(closes);
        self
    }

    /// Adds a stock's dividends by ex-date.
    pub fn dividend_history(mut self, dividends: impl IntoIterator<Item = (Date, f64)>) -> Self {
        self.dividends.extend(dividends);
        self
    }

    /// Fits all that the data allows.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names each input that is missing, too short or out of range, with the cause.
    pub fn calibrate(&self) -> Result<Calibration, Error> {
        let (model, window) = self.check()?;
        self.check_ranges(&window)?;
        let mut calibration = Calibration::empty(*window.end(), model);
        let mut faults = Vec::new();
        let rate = self.fit_rates(&window, &mut calibration).map_err(|fault| faults.push(fault));
        faults.extend(self.fit_stock(&window, rate.ok().flatten(), &mut calibration).err());
        if !self.dividends.is_empty() {
            match dividends::project(&self.dividends, *window.end(), &mut calibration.warnings) {
                Ok(dividends) => calibration.dividends = dividends,
                Err(fault) => faults.push(fault),
            }
        }
        let last_close =
            self.closes.iter().filter(|it| window.contains(&it.0)).max_by_key(|it| it.0);
        faults.extend(
            last_close.and_then(|&it| dividends::check_unit(&calibration.dividends, it).err()),
        );
        if !faults.is_empty() {
            return Err(Error::Invalid(faults));
        }
        self.add_caveats(&mut calibration);
        Ok(calibration)
    }

    /// The model, if there are rates to fit one to, and the dates to use.
    fn check(&self) -> Result<(Option<Model>, RangeInclusive<Date>), Error> {
        let (has_yields, has_rates) = (!self.yields.is_empty(), !self.rates.is_empty());
        let usual = has_yields.then_some(Model::HullWhite).or(has_rates.then_some(Model::Vasicek));
        let model = self.model.or(usual);
        let required =
            |field, message: &str| FieldError::coded(field, FaultCode::Required, message);
        let mut faults = Vec::from_iter(match model {
            Some(Model::Tabulated) => Some(FieldError::new(
                "model",
                "got tabulated, but it must be hull_white, vasicek or cir",
            )),
            Some(Model::HullWhite) if !has_yields => Some(required(
                "yields",
                "is required for hull_white; a rate_history alone gives vasicek or cir",
            )),
            Some(model @ (Model::Vasicek | Model::Cir)) if !has_rates => Some(required(
                "rate_history",
                &format!("is required for {}; yields alone give hull_white", model.name()),
            )),
            None if self.closes.is_empty() && self.dividends.is_empty() => Some(required(
                "yields",
                "is required, or a rate_history: there is nothing to calibrate to",
            )),
            None if self.valuation_date.is_none() => {
                Some(required("valuation_date", "is required without yields or a rate_history"))
            }
            _ => None,
        });
        let years = self.years.unwrap_or(USUAL_YEARS);
        faults.extend(YEARS.check("years", years).err());
        if let Some((reversion, volatility)) = self.rate_dynamics {
            faults.extend(limits::MEAN_REVERSION.check("mean_reversion", reversion).err());
            faults.extend(limits::RATE_VOLATILITY.check("rate_volatility", volatility).err());
            let message =
                "can be given only for hull_white, beside yields; other models estimate it";
            let unused = FieldError::coded("rate_volatility", FaultCode::Unused, message);
            faults.extend((model != Some(Model::HullWhite)).then_some(unused));
        }
        let last_rate = || self.rates.iter().map(|rate| rate.0).max();
        let end =
            self.valuation_date.or(self.yields.last().map(|quote| quote.0)).or_else(last_rate);
        match end.filter(|_| faults.is_empty()) {
            Some(end) => {
                let span = (years as i32).years().days((years.fract() * DAYS_A_YEAR) as i32);
                Ok((model, end.saturating_sub(span)..=end))
            }
            None => Err(Error::Invalid(faults)),
        }
    }

    /// Checks the values in `window`. A bad value outside it does not stop a fit, since nothing uses it.
    fn check_ranges(&self, window: &RangeInclusive<Date>) -> Result<(), Error> {
        let tenors = self.yields.iter().map(|&(date, tenor, _)| (date, tenor));
        let yields = self.yields.iter().map(|&(date, _, par_yield)| (date, par_yield));
        let mut faults = Vec::new();
        faults.extend(out_of_range(Input::Yields, "tenor", TENOR, window, tenors));
        faults.extend(out_of_range(Input::Yields, "yield", limits::RATE, window, yields));
        let past = Date::MIN..=*window.end();
        for (input, what, limit, window, entries) in [
            (Input::Rates, "rate", limits::RATE, window, &self.rates),
            (Input::Closes, "close", CLOSE, window, &self.closes),
            (Input::Dividends, "amount", limits::DIVIDEND_AMOUNT, &past, &self.dividends),
        ] {
            faults.extend(out_of_range(input, what, limit, window, entries.iter().copied()));
        }
        if faults.is_empty() { Ok(()) } else { Err(Error::Invalid(faults)) }
    }

    /// Fits the rate model, and returns any series to correlate a stock with, and that method's name.
    fn fit_rates(
        &self,
        window: &RangeInclusive<Date>,
        calibration: &mut Calibration,
    ) -> Result<Option<(History, &'static str)>, FieldError> {
        let Some(model) = calibration.model else { return Ok(None) };
        let yields =
            (!self.yields.is_empty()).then(|| Yields::by_day(&self.yields, window)).transpose()?;
        let mut short_rate = None;
        if model != Model::HullWhite {
            let history = short_rate.insert(History::new(Input::Rates, &self.rates, window)?);
            history.check_dates(*window.end(), &mut calibration.warnings);
            rates::fit(model, history, calibration)?;
        }
        if let Some(yields) = &yields {
            yields.check_dates(*window.end(), &mut calibration.warnings);
            let (curve, date) = (yields.last_curve()?, yields.basis().last_date);
            calibration.estimates.curve_date = Some(date);
            if model == Model::HullWhite {
                calibration.curve = curve;
                calibration.given_dynamics = self.rate_dynamics;
                if self.rate_dynamics.is_none() {
                    yields.fit_hull_white(calibration)?;
                }
            } else {
                rates::fit_level(model, &curve, date, calibration)?;
            }
        }
        Ok(match yields.filter(|yields| yields.dates.len() >= FEWEST_DATES) {
            _ if self.closes.is_empty() => None,
            Some(yields) => {
                Some((yields.correlated_rate()?, "log returns against a zero rate's changes"))
            }
            None => short_rate.map(|mut history| {
                // The square root of CIR's rate has shocks of constant variance.
                if model == Model::Cir {
                    history.values.iter_mut().for_each(|rate| *rate = rate.sqrt());
                }
                (history, "log returns against the short rate's changes")
            }),
        })
    }

    fn fit_stock(
        &self,
        window: &RangeInclusive<Date>,
        rate: Option<(History, &'static str)>,
        Calibration { estimates, warnings, .. }: &mut Calibration,
    ) -> Result<(), FieldError> {
        if self.closes.is_empty() {
            return Ok(());
        }
        let history = History::new(Input::Closes, &self.closes, window)?;
        history.check_dates(*window.end(), warnings);
        let closes = Closes::new(history, warnings)?;
        estimates.volatility = Some(closes.volatility()?);
        if let Some((rate, method)) = rate {
            let correlation = closes.correlation(&rate, method)?;
            estimates.correlation =
                Some(correlation.held("correlation", limits::CORRELATION, warnings));
        }
        Ok(())
    }

    /// Warns of each parameter that the data could not determine, and of an input that was not used.
    fn add_caveats(&self, Calibration { model, estimates, warnings, curve, .. }: &mut Calibration) {
        let mut warn =
            |code, field, message: &str| warnings.push(Warning::new(code, message).about([field]));
        if let Some(reversion) = estimates.mean_reversion.filter(|reversion| reversion.low <= 0.0) {
            let message = format!(
                "mean_reversion's interval, 0 to {:.4}, includes 0: the data does not show that the \
                 rate reverts",
                reversion.high
            );
            warn(WarningCode::ReversionMayBeZero, "mean_reversion", &message);
        }
        if let Some(first) = curve.first().filter(|first| first.time > LATEST_START) {
            let message = format!(
                "the curve starts at {} years, so every shorter option takes that rate; give shorter tenors",
                first.time
            );
            warn(WarningCode::NotEstimated, "curve", &message);
        }
        match model {
            None => warn(
                WarningCode::NotEstimated,
                "model",
                "no rate model is fitted, and no correlation; give yields or a rate_history",
            ),
            Some(Model::HullWhite) if !self.rates.is_empty() => warn(
                WarningCode::UnusedInput,
                "rate_history",
                "rate_history is not used by hull_white; set model to vasicek or cir to fit it",
            ),
            Some(Model::Vasicek | Model::Cir) if self.yields.is_empty() => warn(
                WarningCode::RealWorldLevel,
                "long_run_rate",
                "long_run_rate is the real world's, and not the pricing measure's; give yields to \
                 fit it to today's curve",
            ),
            Some(_) => {}
        }
        if model.is_some() && estimates.correlation.is_none() {
            let lack =
                if self.closes.is_empty() { "a stock_history" } else { "more days of yields" };
            let message = format!("correlation is set to 0; give {lack} to estimate it");
            warn(WarningCode::NotEstimated, "correlation", &message);
        }
    }
}

/// The fault of the first of `entries` in `window` that is outside `limit`.
fn out_of_range(
    input: Input,
    what: &str,
    limit: Limit,
    window: &RangeInclusive<Date>,
    entries: impl Iterator<Item = (Date, f64)>,
) -> Option<FieldError> {
    entries.filter(|entry| window.contains(&entry.0)).find_map(|(date, value)| {
        let FieldError { code, message, .. } = limit.check(what, value).err()?;
        Some(input.fault_as(code, format!("the {what} on {date}: {message}")))
    })
}
