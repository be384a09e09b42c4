//! Turns fields into checked parameters and points, and collects every fault on the way.

use std::sync::Arc;

use jiff::civil::Date;

use super::date::WrittenDay;
use super::fields::settle;
use super::text::excerpt;
use super::{DatedEntry, Due, Field, FieldSet, Fields, Kind, Switch, Value};
use crate::choice::Choice;
use crate::engine::Warning;
use crate::error::{Error, FaultCode, FieldError};
use crate::market::{Moment, Smile, Timeline, When};
use crate::model::lists::{coefficients, curve};
use crate::model::{
    Contract, Dividend, Domain, ExerciseStyle, Maturity, Model, ParametersBuilder, Point,
    UnderlyingType, VolatilityPillar, limits,
};
use crate::pricing::Simulation;
use crate::valuation::Identified;
use crate::valuation::columns::Extras;

/// One request, or one row over its defaults, on its way to being checked.
///
/// A method that returns `None` for a fault has recorded it. Ask for everything first, and then
/// call [`Validator::finish`], so that the caller hears of all its faults at once.
#[derive(Debug)]
pub(crate) struct Validator<'a> {
    own: &'a Fields,
    defaults: Option<&'a Fields>,
    errors: Vec<FieldError>,
}

impl<'a> Validator<'a> {
    /// Reads `own`, and `defaults` where that is silent. The faults of the defaults themselves are
    /// the caller's to report, once for all rows.
    pub(crate) fn new(own: &'a Fields, defaults: Option<&'a Fields>) -> Self {
        Self { own, defaults, errors: own.errors().to_vec() }
    }

    /// Whether `field` was given, readable or not.
    pub(crate) fn has(&self, field: Field) -> bool {
        self.source(&[field]).is_some()
    }

    pub(crate) fn get(&self, field: Field) -> Option<&'a Value> {
        self.source(&[field])?.get(field)
    }

    pub(crate) fn number(&self, field: Field) -> Option<f64> {
        if let Some(&Value::Number(number)) = self.get(field) { Some(number) } else { None }
    }

    pub(crate) fn numbers(&self, field: Field) -> Option<&'a [f64]> {
        if let Some(Value::Numbers(numbers)) = self.get(field) { Some(numbers) } else { None }
    }

    pub(crate) fn choice<C: Choice>(&self, field: Field) -> Option<C> {
        self.source(&[field])?.choice(field)
    }

    pub(crate) fn text(&self, field: Field) -> Option<&'a str> {
        if let Some(Value::Text(text)) = self.get(field) { Some(text) } else { None }
    }

    /// A date, with its time of day if it has one. One that reads several ways is a fault.
    pub(crate) fn moment(&mut self, field: Field) -> Option<Moment> {
        let &Value::Date(written) = self.get(field)? else { return None };
        Some(Moment { date: self.settle(field, written.day)?, time: written.time })
    }

    pub(super) fn settle(&mut self, field: Field, day: WrittenDay) -> Option<Date> {
        let date = settle(field, day, self.choice(Field::DateOrder));
        if self.has_failed(field) { date.ok() } else { self.keep(date) }
    }

    pub(crate) fn fail(&mut self, field: Field, message: impl Into<String>) {
        self.errors.push(FieldError::new(field.name(), message));
    }

    pub(crate) fn fail_as(&mut self, field: Field, code: FaultCode, message: impl Into<String>) {
        self.errors.push(FieldError::coded(field.name(), code, message));
    }

    /// Records a fault that may be no field's.
    pub(crate) fn record(&mut self, fault: FieldError) {
        self.errors.push(fault);
    }

    /// The value of a check that passed. A failure is recorded.
    pub(crate) fn keep<T>(&mut self, checked: Result<T, FieldError>) -> Option<T> {
        checked.map_err(|error| self.errors.push(error)).ok()
    }

    pub(crate) fn has_faults(&self) -> bool {
        !self.errors.is_empty()
    }

    /// `value` if nothing was at fault, and otherwise all that was.
    pub(crate) fn finish<T>(self, value: Option<T>) -> Result<T, Error> {
        value.filter(|_| !self.has_faults()).ok_or(Error::Invalid(self.errors))
    }

    /// Whether there is a `surface_id` or any parameter.
    pub(crate) fn names_a_surface(&self) -> bool {
        self.sources().any(|fields| fields.given().overlaps(FieldSet::SURFACE))
    }

    /// The surface that `surface_id` or the parameters name.
    pub(crate) fn surface(&mut self) -> Option<Identified> {
        if !self.has(Field::SurfaceId) {
            let parameters = self.builder().build();
            return self.accept(parameters).map(Identified::new);
        }
        // A row's own id overrides default parameters, but nothing can amend an id.
        let source = self.source(&[Field::SurfaceId])?;
        if [self.own, source].iter().any(|fields| fields.given().overlaps(FieldSet::PARAMETERS)) {
            let message = "stands for all the parameters; give either it or them, not both";
            self.fail_as(Field::SurfaceId, FaultCode::Conflict, message);
            return None;
        }
        let decoded = Identified::decode(self.text(Field::SurfaceId)?);
        self.keep(decoded)
    }

    /// The parameters as given, less the defaults that the model does not use.
    pub(crate) fn builder(&mut self) -> ParametersBuilder {
        let (maturity, timeline) = self.maturity();
        if let Some(field) = self
            .first_dated()
            .filter(|_| !self.has(Field::ValuationDate) && !self.has_failed(Field::ValuationDate))
        {
            let what = if field == Field::Dividends {
                "a dividend's date".into()
            } else {
                format!("a date in {}", field.name())
            };
            self.fail_as(
                Field::ValuationDate,
                FaultCode::Required,
                format!("is required with {what}; today is never assumed"),
            );
        }
        let times = |all: Vec<(When, f64)>| {
            all.into_iter().map(|(when, value)| Some((when.on(timeline)?, value))).collect()
        };
        let [dates, from, curve]: [Option<Vec<_>>; 3] =
            [Field::ExerciseDates, Field::ExerciseFrom, Field::VolatilityCurve]
                .map(|field| self.dated(field).and_then(times));
        let builder = ParametersBuilder {
            maturity,
            dividends: self.dividends(timeline),
            exercise_dates: dates.map(|all| all.iter().map(|it| it.0).collect()),
            exercise_from: from.and_then(|all| Some(all.first()?.0)),
            volatility_curve: curve.map(|all| {
                all.iter()
                    .map(|&(time, volatility)| VolatilityPillar { time, volatility })
                    .collect()
            }),
            ..self.undated_builder()
        };
        self.completed_by_smile(builder)
    }

    /// `builder`, with the volatility and the yield that it lacks from the smile, if there is one.
    fn completed_by_smile(&mut self, mut builder: ParametersBuilder) -> ParametersBuilder {
        let unfit = match (self.get(Field::Smile), builder.maturity) {
            (None, _) => return builder,
            (Some(Value::Word), _) => {
                Err("got \"fit\", but only a chain can be fitted; give the answer of /smile".into())
            }
            (_, Some(Maturity::Perpetual)) => {
                Err("has no volatility for a put that never expires; remove it".into())
            }
            _ => self
                .smile()
                .zip(self.text(Field::Root))
                .map_or(Ok(()), |(smile, root)| smile.check_root(&excerpt(root).to_uppercase())),
        };
        self.keep(unfit.map_err(|cause| FieldError::new(Field::Smile.name(), cause)));
        if let (Some(strike), Some(Maturity::Years(maturity))) = (builder.strike, builder.maturity)
            && limits::STRIKE.contains(strike)
            && limits::MATURITY.contains(maturity)
            && let Some((smile, time)) = self.on_smile(maturity)
        {
            builder.dividend_yield.get_or_insert_with(|| smile.dividend_yield(time));
            builder.volatility = builder
                .volatility
                .or_else(|| self.takes_smiles_volatility().then(|| smile.volatility(strike, time)));
        }
        builder
    }

    pub(super) fn smile(&self) -> Option<&'a Arc<Smile>> {
        if let Some(Value::Smile(smile)) = self.get(Field::Smile) { Some(smile) } else { None }
    }

    /// The smile, and the time on its clock at which an option of this `maturity` expires.
    fn on_smile(&mut self, maturity: f64) -> Option<(&'a Smile, f64)> {
        let smile = self.smile()?;
        Some((smile, smile.elapsed(self.moment(Field::ValuationDate)) + maturity))
    }

    /// What to know of the volatility of `contract`, if a smile gave it.
    pub(super) fn smile_warning(&mut self, contract: &Contract) -> Option<Warning> {
        let (smile, time) =
            self.on_smile(contract.maturity).filter(|_| self.takes_smiles_volatility())?;
        smile.warning(contract.strike, time)
    }

    fn takes_smiles_volatility(&self) -> bool {
        self.has(Field::Smile)
            && self.source(&[Field::Volatility, Field::VolatilityCurve, Field::SurfaceId]).is_none()
    }

    /// Whether `field` is a default for which the row's own terms leave no use.
    fn is_overruled(&self, field: Field) -> bool {
        let (own, style) = (self.own.given(), self.choice(Field::ExerciseStyle));
        !own.contains(field)
            && match field {
                Field::Volatility => own.contains(Field::VolatilityCurve),
                Field::VolatilityCurve => own.contains(Field::Volatility),
                Field::ExerciseDates => {
                    own.contains(Field::ExerciseStyle) && style != Some(ExerciseStyle::Bermudan)
                }
                Field::ExerciseFrom => {
                    own.contains(Field::ExerciseStyle) && style != Some(ExerciseStyle::American)
                }
                Field::DividendYield | Field::Dividends => {
                    own.contains(Field::UnderlyingType)
                        && self.choice(Field::UnderlyingType) == Some(UnderlyingType::Future)
                }
                _ => false,
            }
    }

    /// The entries of a list by time or by date, in the order given.
    pub(super) fn dated(&mut self, field: Field) -> Option<Vec<(When, f64)>> {
        let Value::Dated(given) = self.get(field).filter(|_| !self.is_overruled(field))? else {
            return None;
        };
        let entries = given.iter().map(|entry| match entry.due {
            Due::Time(time) => Some((When::Time(time), entry.value)),
            Due::Date(written) => Some((
                When::Date(Moment { date: self.settle(field, written.day)?, time: written.time }),
                entry.value,
            )),
        });
        entries.collect()
    }

    /// The first field that has a date among its entries, and so needs a valuation date.
    pub(super) fn first_dated(&self) -> Option<Field> {
        let has_date =
            |entries: &[DatedEntry]| entries.iter().any(|entry| entry.due.time().is_none());
        [Field::Dividends, Field::ExerciseDates, Field::ExerciseFrom, Field::VolatilityCurve]
            .into_iter()
            .find(|&field| matches!(self.get(field), Some(Value::Dated(it)) if has_date(it) && !self.is_overruled(field)))
    }

    /// As [`Self::builder`], without the fields that may rest on dates.
    pub(super) fn undated_builder(&mut self) -> ParametersBuilder {
        let model = self.choice(Field::Model);
        let is_used = |field: &Field| {
            self.own.insists_on(*field)
                || field.applies_to(model.unwrap_or_default()) && !self.is_overruled(*field)
        };
        let number = |field| Some(field).filter(is_used).and_then(|field| self.number(field));
        let list = |field| Some(field).filter(is_used).and_then(|field| self.numbers(field));
        ParametersBuilder {
            model,
            option_type: self.choice(Field::OptionType),
            strike: number(Field::Strike),
            volatility: number(Field::Volatility),
            correlation: number(Field::Correlation),
            mean_reversion: number(Field::MeanReversion),
            long_run_rate: number(Field::LongRunRate),
            curve: list(Field::Curve).map(curve),
            coefficients: list(Field::Coefficients).map(coefficients),
            dividend_yield: number(Field::DividendYield),
            accuracy: self.choice(Field::Accuracy),
            engine: self.choice(Field::Engine),
            exercise_style: self.choice(Field::ExerciseStyle),
            underlying_type: self.choice(Field::UnderlyingType),
            exercise_dates: None,
            exercise_from: None,
            volatility_curve: None,
            maturity: None,
            dividends: None,
            rate_volatility: self.rate_volatility(model.unwrap_or_default()),
        }
    }

    /// What was `built` from the parameters. Its faults are recorded, but for those that only follow
    /// from earlier ones.
    pub(crate) fn accept<T>(&mut self, built: Result<T, Error>) -> Option<T> {
        let mut errors = match built {
            Ok(built) => return Some(built).filter(|_| !self.has_failed(Field::Model)),
            Err(Error::Invalid(errors)) => errors,
            Err(other) => vec![FieldError::new("parameters", other.to_string())],
        };
        errors.retain(|error| !self.follows_from_earlier_fault(&error.field));
        self.errors.append(&mut errors);
        None
    }

    /// The point `(t, r, x)`. Without a `domain` it is still checked, against the widest ranges.
    pub(crate) fn point(&mut self, domain: Option<Domain<'_>>) -> Option<Point> {
        let time = if self.has(Field::Time) { self.number(Field::Time) } else { Some(0.0) };
        let time = time.and_then(|time| self.coordinate(Field::Time, time, domain));
        let rate = self.rate(domain, time);
        if !self.has(Field::Spot) {
            self.fail_as(
                Field::Spot,
                FaultCode::Required,
                "is required: the stock price, 0 or more",
            );
        }
        if self.get(Field::Spot) == Some(&Value::Word) {
            self.fail(
                Field::Spot,
                "got \"implied\", but only a chain implies a spot; give a number",
            );
        }
        let spot = self.number(Field::Spot);
        let spot = spot.and_then(|spot| self.coordinate(Field::Spot, spot, domain));
        Some(Point { time: time?, rate: rate?, spot: spot? })
    }

    /// The further columns that are asked for.
    pub(crate) fn extras(&self) -> Extras {
        Extras {
            greeks: self.choice(Field::Greeks).unwrap_or_default(),
            decisions: self.choice(Field::Decisions) == Some(Switch::On),
            smile: self.has(Field::Smile),
        }
    }

    /// The size and the seed of a hedge simulation.
    pub(crate) fn simulation(&self) -> Simulation {
        let usual = Simulation::default();
        Simulation {
            paths: self.number(Field::Paths).map_or(usual.paths, |paths| paths as usize),
            steps: self.number(Field::Steps).map_or(usual.steps, |steps| steps as usize),
            seed: self.number(Field::Seed).map_or(usual.seed, |seed| seed as u64),
        }
    }

    /// Checks one time, rate or spot, whether of a point or of a grid.
    pub(crate) fn coordinate(
        &mut self,
        field: Field,
        value: f64,
        domain: Option<Domain<'_>>,
    ) -> Option<f64> {
        self.keep(match (field, domain, field.kind()) {
            (Field::Time | Field::Times, Some(domain), _) => domain.check_time(value),
            (Field::Rate | Field::Rates, Some(domain), _) => domain.check_rate(value),
            (_, _, Kind::Number(limit) | Kind::Axis(limit)) => limit.check(field.name(), value),
            _ => Ok(value),
        })
    }

    /// The short rate as given, or else the model's own at `time`.
    pub(super) fn rate(&mut self, domain: Option<Domain<'_>>, time: Option<f64>) -> Option<f64> {
        match self.number(Field::Rate) {
            Some(rate) => self.coordinate(Field::Rate, rate, domain),
            None => self.default_rate(domain, time),
        }
    }

    fn default_rate(&mut self, domain: Option<Domain<'_>>, time: Option<f64>) -> Option<f64> {
        let default = domain.and_then(|it| it.rates.law().default_rate(time.unwrap_or_default()));
        let may_have_default = domain.is_none()
            && (self.has(Field::SurfaceId) || self.has(Field::Curve) || !self.names_a_surface());
        if self.has(Field::Rate) {
            return None;
        }
        if default.is_none() && !may_have_default {
            self.fail_as(
                Field::Rate,
                FaultCode::Required,
                "is required: the short rate, a decimal such as 0.05",
            );
        }
        default
    }

    /// What turns dates into times, for parameters that have passed their checks.
    pub(super) fn timeline(&mut self) -> Option<Timeline> {
        if self.has_faults() { None } else { self.maturity().1 }
    }

    /// The years to expiry, and what turns ex-dates into times.
    fn maturity(&mut self) -> (Option<Maturity>, Option<Timeline>) {
        let valuation = self.moment(Field::ValuationDate);
        let calendar = self.choice(Field::Calendar).unwrap_or_default();
        let source = self.source(&[Field::Maturity, Field::Expiry]);
        let given = source.map_or(FieldSet::NONE, Fields::given);
        if !given.contains(Field::Expiry) {
            let perpetual =
                (self.get(Field::Maturity) == Some(&Value::Word)).then_some(Maturity::Perpetual);
            return (
                self.number(Field::Maturity).map(Maturity::Years).or(perpetual),
                valuation.map(|it| Timeline::starting(it, calendar)),
            );
        }
        if given.contains(Field::Maturity) {
            self.fail_as(
                Field::Expiry,
                FaultCode::Conflict,
                "replaces maturity; give one or the other",
            );
            return (None, None);
        }
        if !self.has(Field::ValuationDate) {
            self.fail_as(
                Field::ValuationDate,
                FaultCode::Required,
                "is required with expiry; today is never assumed",
            );
        }
        let timeline = valuation.zip(self.moment(Field::Expiry)).and_then(|(start, end)| {
            let timeline = Timeline::between(start, end, calendar).and_then(|timeline| {
                if timeline.maturity().is_some_and(|years| limits::MATURITY.contains(years)) {
                    return Ok(timeline);
                }
                let most = limits::MATURITY.high;
                let accepted =
                    format!("from the valuation date, {start}, to {most} years after it");
                Err(format!("got {end}, but it must be {accepted}"))
            });
            timeline.map_err(|message| self.fail(Field::Expiry, message)).ok()
        });
        (timeline.and_then(Timeline::maturity).map(Maturity::Years), timeline)
    }

    /// The dividends by time, in the order given. Past ones have a negative time.
    fn dividends(&mut self, timeline: Option<Timeline>) -> Option<Vec<Dividend>> {
        let dividend = |(when, amount)| match when {
            When::Time(time) => Some(Dividend { time, amount }),
            When::Date(ex_date) => {
                Some(Dividend { time: timeline?.dividend_time(ex_date.date), amount })
            }
        };
        self.dated(Field::Dividends)?.into_iter().map(dividend).collect()
    }

    /// `gamma` is CIR's name alone, so that a forgotten `model` cannot misprice in silence.
    fn rate_volatility(&mut self, model: Model) -> Option<f64> {
        let (general, gamma) = (Field::RateVolatility, Field::CirVolatility);
        let own = self.own.given();
        if model == Model::Cir {
            if own.contains(general) && own.contains(gamma) {
                self.fail_as(
                    general,
                    FaultCode::Repeated,
                    "is given more than once; for cir, gamma is the same field",
                );
            }
            let source = self.source(&[general, gamma])?;
            return self.number(if source.given().contains(gamma) { gamma } else { general });
        }
        if self.own.insists_on(gamma) && !self.has_failed(Field::Model) {
            let (model, advice) = (model.name(), "set model to cir, or give rate_volatility");
            self.fail_as(
                gamma,
                FaultCode::Unused,
                format!("the {model} model does not use it; {advice}"),
            );
        }
        self.number(general).filter(|_| self.own.insists_on(general) || general.applies_to(model))
    }

    fn follows_from_earlier_fault(&self, name: &str) -> bool {
        let Some(field) = FieldSet::PARAMETERS.find(name) else { return false };
        let depends_on_model = !Model::ALL.iter().all(|&model| field.applies_to(model));
        let stand_ins: &[Field] = match field {
            Field::Maturity => &[Field::Expiry, Field::ValuationDate],
            Field::RateVolatility => &[Field::CirVolatility],
            // Whatever kept the smile from giving one has been reported.
            Field::Volatility
                if self.takes_smiles_volatility() || self.has_failed(Field::Smile) =>
            {
                return true;
            }
            Field::Volatility if self.has(Field::VolatilityCurve) => {
                &[Field::VolatilityCurve, Field::Expiry, Field::ValuationDate]
            }
            Field::ExerciseDates | Field::ExerciseFrom => {
                &[Field::ExerciseStyle, Field::Expiry, Field::ValuationDate]
            }
            _ => &[],
        };
        self.has_failed(field)
            || depends_on_model && self.has_failed(Field::Model)
            || stand_ins.iter().any(|&field| self.has_failed(field))
    }

    pub(super) fn has_failed(&self, field: Field) -> bool {
        self.errors.iter().any(|error| error.field == field.name())
    }

    fn sources(&self) -> impl Iterator<Item = &'a Fields> + use<'a> {
        std::iter::once(self.own).chain(self.defaults)
    }

    /// The topmost source that gives any of `fields`.
    fn source(&self, fields: &[Field]) -> Option<&'a Fields> {
        let wanted = FieldSet::NONE.with(fields);
        self.sources().find(|source| source.given().overlaps(wanted))
    }
}
