//! The checks of a parameter set's numbers and lists.

use super::hull_white::forward_rate_before;
use super::limits::{self, Limit};
use super::{
    CoefficientRow, Contract, CurvePillar, Dividend, Exercise, ExerciseStyle, Market, Model,
    OptionType, VolatilityCurve, VolatilityPillar,
};
use crate::choice::Choice;
use crate::error::{Error, FaultCode, FieldError};

/// Collects every fault of a parameter set. What it returns for a bad field is never used.
pub(super) struct ParameterValidator {
    pub(super) model: Model,
    errors: Vec<FieldError>,
}

impl Contract {
    /// The contract with these terms, or every fault in them.
    pub(crate) fn checked(
        option_type: OptionType,
        strike: f64,
        maturity: f64,
        exercise: Exercise,
    ) -> Result<Self, Error> {
        ParameterValidator::run(None, |check| {
            let (strike, maturity) = (
                check.strike(Some(strike)),
                check.number("maturity", Some(maturity), limits::MATURITY),
            );
            Self { option_type, strike, maturity, exercise }
        })
    }
}

impl Market {
    /// This market with other `dividends`, which alone are checked.
    pub(crate) fn with_dividends(&self, dividends: Vec<Dividend>) -> Result<Self, Error> {
        let dividends = ParameterValidator::run(None, |check| check.dividends(&dividends))?;
        Ok(Self {
            dividends,
            rates: self.rates.clone(),
            volatility_curve: self.volatility_curve.clone(),
            ..*self
        })
    }
}

impl ParameterValidator {
    /// What `make` gives, unless its checks under `model` found faults.
    pub(super) fn run<T>(
        model: Option<Model>,
        make: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, Error> {
        let mut check = Self { model: model.unwrap_or_default(), errors: Vec::new() };
        let made = make(&mut check);
        if check.errors.is_empty() { Ok(made) } else { Err(Error::Invalid(check.errors)) }
    }

    pub(super) fn exercise(
        &mut self,
        style: ExerciseStyle,
        dates: Option<&[f64]>,
        from: Option<f64>,
        maturity: f64,
    ) -> Exercise {
        const LIST: &str = "exercise_dates";
        let (name, remedy) = (style.name(), "remove it, or set exercise_style to");
        match (style, dates.map(<[_]>::len)) {
            (ExerciseStyle::Bermudan, None | Some(0)) => {
                let message = "is required for a bermudan option: its dates, or times in years";
                self.fail(LIST, FaultCode::Required, message.into());
            }
            (ExerciseStyle::Bermudan, _) | (_, None) => {}
            _ => self.fail(
                LIST,
                FaultCode::Conflict,
                format!("does not go with the {name} style; {remedy} bermudan"),
            ),
        }
        if from.is_some() && style != ExerciseStyle::American {
            self.fail(
                "exercise_from",
                FaultCode::Conflict,
                format!("does not go with the {name} style; {remedy} american"),
            );
        }
        let dates = self.counted(LIST, dates.unwrap_or_default(), 0, limits::MOST_EXERCISE_DATES);
        let dates = Vec::from_iter(
            dates.iter().map(|&date| self.number(LIST, Some(date), limits::DIVIDEND_TIME)),
        );
        let from = from.map(|from| self.number("exercise_from", Some(from), limits::DIVIDEND_TIME));
        Exercise::new(style, &dates, from, maturity)
    }

    pub(super) fn fail(&mut self, field: &str, code: FaultCode, message: String) {
        self.errors.push(FieldError::coded(field, code, message));
    }

    pub(super) fn number(&mut self, field: &str, value: Option<f64>, limit: Limit) -> f64 {
        let missing = || {
            let (Limit { low, high, .. }, advice) = (limit, advice(field));
            let message = format!("is required: a number from {low} to {high}{advice}");
            FieldError::coded(field, FaultCode::Required, message)
        };
        let checked = value.ok_or_else(missing).and_then(|value| limit.check(field, value));
        checked.map_err(|error| self.errors.push(error)).unwrap_or(f64::NAN)
    }

    pub(super) fn strike(&mut self, strike: Option<f64>) -> f64 {
        match strike {
            None => {
                self.fail("strike", FaultCode::Required, "is required: a number above 0".into())
            }
            Some(strike) if strike <= 0.0 => {
                self.fail(
                    "strike",
                    FaultCode::OutOfRange,
                    format!("got {}, but it must be above 0", limits::short(strike)),
                );
            }
            Some(_) => return self.number("strike", strike, limits::STRIKE),
        }
        f64::NAN
    }

    /// One number of one entry of a list, reported by its path.
    fn entry(&mut self, (list, index): (&str, usize), name: &str, value: f64, limit: Limit) -> f64 {
        limit.check(name, value).unwrap_or_else(|error| {
            self.fail(&format!("{list}[{index}].{name}"), error.code, error.message);
            f64::NAN
        })
    }

    /// `entries` if there are `least` to `most` of them, and otherwise none.
    fn counted<'a, T>(
        &mut self,
        list: &str,
        entries: &'a [T],
        least: usize,
        most: usize,
    ) -> &'a [T] {
        if (least..=most).contains(&entries.len()) {
            return entries;
        }
        let (count, model) = (entries.len(), self.model.name());
        if count == 0 {
            let wanted = format!("{least} to {most} entries{}", advice(list));
            self.fail(
                list,
                FaultCode::Required,
                format!("is required for the {model} model: {wanted}"),
            );
        } else {
            let message = format!("got {count} entries, but it takes {least} to {most}");
            self.fail(list, FaultCode::OutOfRange, message);
        }
        &[]
    }

    fn sort_distinct<T>(&mut self, list: &str, name: &str, entries: &mut [T], key: fn(&T) -> f64) {
        entries.sort_by(|a, b| key(a).total_cmp(&key(b)));
        if let Some(pair) = entries.windows(2).find(|pair| key(&pair[0]) == key(&pair[1])) {
            self.fail(
                list,
                FaultCode::Repeated,
                format!("two entries have the {name} {}; each needs its own", key(&pair[0])),
            );
        }
    }

    pub(super) fn dividends(&mut self, given: &[Dividend]) -> Vec<Dividend> {
        const LIST: &str = "dividends";
        let given =
            self.counted(LIST, given, 0, limits::MOST_DIVIDENDS_WITH_PAST).iter().enumerate();
        let mut dividends: Vec<_> = given
            .map(|(index, dividend)| Dividend {
                time: self.entry((LIST, index), "time", dividend.time, limits::DIVIDEND_TIME),
                amount: self.entry(
                    (LIST, index),
                    "amount",
                    dividend.amount,
                    limits::DIVIDEND_AMOUNT,
                ),
            })
            .collect();
        dividends.retain(|dividend| dividend.time >= 0.0);
        self.errors.extend(limits::check_dividend_count(dividends.len()).err());
        dividends.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.amount.total_cmp(&b.amount)));
        dividends
    }

    pub(super) fn volatility_curve(&mut self, given: &[VolatilityPillar]) -> VolatilityCurve {
        const LIST: &str = "volatility_curve";
        let errors_before = self.errors.len();
        let entry = |(index, pillar): (usize, &VolatilityPillar)| VolatilityPillar {
            time: self.entry((LIST, index), "time", pillar.time, limits::DIVIDEND_TIME),
            volatility: self.entry(
                (LIST, index),
                "volatility",
                pillar.volatility,
                limits::VOLATILITY,
            ),
        };
        let mut curve = VolatilityCurve(
            given.iter().take(limits::MOST_PILLARS).enumerate().map(entry).collect(),
        );
        curve.0.retain(|pillar| pillar.time > 0.0);
        self.sort_distinct(LIST, "time", &mut curve.0, |pillar| pillar.time);
        if self.errors.len() > errors_before {
            return curve;
        }
        let is_too_low =
            |&index: &usize| curve.forward_variance(index) < 0.999 * limits::VOLATILITY.low.powi(2);
        if curve.0.is_empty() || given.len() > limits::MOST_PILLARS {
            let message = format!(
                "got {} entries, but it takes 1 to {}, of which one at least is after time 0",
                given.len(),
                limits::MOST_PILLARS
            );
            self.fail(LIST, FaultCode::OutOfRange, message);
        } else if let Some(index) = (1..curve.0.len()).find(is_too_low) {
            let (start, end) = (curve.0[index - 1], curve.0[index]);
            let least = start.volatility * (start.time / end.time).sqrt();
            let message = format!(
                "the forward variance from time {:.4} to {:.4} is not positive; raise the later volatility above {least:.4}, or lower the earlier",
                start.time, end.time
            );
            self.fail(LIST, FaultCode::OutOfRange, message);
        }
        curve
    }

    pub(super) fn curve(&mut self, given: &[CurvePillar]) -> Vec<CurvePillar> {
        const LIST: &str = "curve";
        let errors_before = self.errors.len();
        let given = self.counted(LIST, given, 1, limits::MOST_PILLARS).iter().enumerate();
        let mut curve: Vec<_> = given
            .map(|(index, pillar)| CurvePillar {
                time: self.entry((LIST, index), "time", pillar.time, limits::PILLAR_TIME),
                zero_rate: self.entry((LIST, index), "zero_rate", pillar.zero_rate, limits::RATE),
            })
            .collect();
        self.sort_distinct(LIST, "time", &mut curve, |pillar| pillar.time);
        if self.errors.len() == errors_before {
            let mut forwards =
                (0..curve.len()).map(|i| (curve[i].time, forward_rate_before(&curve, i)));
            if let Some((time, forward)) = forwards.find(|&(_, rate)| !limits::RATE.contains(rate))
            {
                let Limit { low, high, .. } = limits::RATE;
                self.fail(
                    LIST,
                    FaultCode::OutOfRange,
                    format!(
                        "the forward rate up to time {time} is {forward:.4e}, but rates must be from {low} to {high}"
                    ),
                );
            }
        }
        curve
    }

    pub(super) fn coefficients(&mut self, given: &[CoefficientRow]) -> Vec<CoefficientRow> {
        const LIST: &str = "coefficients";
        let given = self.counted(LIST, given, 2, limits::MOST_COEFFICIENT_ROWS).iter().enumerate();
        let mut rows: Vec<_> = given
            .map(|(index, row)| CoefficientRow {
                rate: self.entry((LIST, index), "rate", row.rate, limits::TABLE_RATE),
                drift: self.entry((LIST, index), "drift", row.drift, limits::TABLE_DRIFT),
                diffusion: self.entry(
                    (LIST, index),
                    "diffusion",
                    row.diffusion,
                    limits::TABLE_DIFFUSION,
                ),
            })
            .collect();
        self.sort_distinct(LIST, "rate", &mut rows, |row| row.rate);
        let Limit { low, high, .. } = limits::RATE;
        if let [first, .., last] = rows[..]
            && (first.rate >= high || last.rate <= low)
        {
            let (first, last) = (first.rate, last.rate);
            self.fail(
                LIST,
                FaultCode::OutOfRange,
                format!("its rates run from {first} to {last}, but must reach into {low} to {high}; rates are decimals"),
            );
        }
        rows
    }
}

/// What a user who lacks `field` can do. It continues the message.
fn advice(field: &str) -> &'static str {
    match field {
        "rate_volatility" => "; 0 is a constant rate, or `stopline calibrate` estimates it",
        "correlation" => {
            "; it is optional if rate_volatility is 0, or `stopline calibrate` estimates it"
        }
        "mean_reversion" | "long_run_rate" => {
            "; if rate_volatility is 0, mean_reversion and long_run_rate may both be left out, or \
             `stopline calibrate` estimates them"
        }
        "curve" => "; `stopline calibrate` makes one from Treasury yields",
        _ => "",
    }
}
