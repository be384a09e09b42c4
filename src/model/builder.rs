//! The flat vocabulary of parameters, and the one place where it is checked.

use std::sync::Arc;

use super::cir::Cir;
use super::hull_white::HullWhite;
use super::limits;
use super::rate_fields::RateFields;
use super::tabulated::Tabulated;
use super::validator::ParameterValidator;
use super::vasicek::Vasicek;
use super::{
    Accuracy, CoefficientRow, Contract, CurvePillar, Dividend, Engine, Exercise, ExerciseStyle,
    Market, Method, Model, OptionInMarket, OptionType, Parameters, RateModel, UnderlyingType,
    VolatilityPillar,
};
use crate::choice::Choice;
use crate::error::{Error, FaultCode};

/// How long an option lives, before that is checked.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Maturity {
    Years(f64),
    Perpetual,
}

/// Parameters that have not been checked yet. Start from [`Parameters::builder`].
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct ParametersBuilder {
    pub(crate) model: Option<Model>,
    pub(crate) option_type: Option<OptionType>,
    pub(crate) strike: Option<f64>,
    pub(crate) maturity: Option<Maturity>,
    pub(crate) volatility: Option<f64>,
    pub(crate) correlation: Option<f64>,
    pub(crate) mean_reversion: Option<f64>,
    pub(crate) long_run_rate: Option<f64>,
    pub(crate) rate_volatility: Option<f64>,
    pub(crate) curve: Option<Vec<CurvePillar>>,
    pub(crate) coefficients: Option<Vec<CoefficientRow>>,
    pub(crate) dividend_yield: Option<f64>,
    pub(crate) dividends: Option<Vec<Dividend>>,
    pub(crate) accuracy: Option<Accuracy>,
    pub(crate) engine: Option<Engine>,
    pub(crate) exercise_style: Option<ExerciseStyle>,
    pub(crate) exercise_dates: Option<Vec<f64>>,
    pub(crate) exercise_from: Option<f64>,
    pub(crate) underlying_type: Option<UnderlyingType>,
    pub(crate) volatility_curve: Option<Vec<VolatilityPillar>>,
}

impl Parameters {
    /// An empty set, to be filled in and built.
    pub fn builder() -> ParametersBuilder {
        ParametersBuilder::default()
    }

    /// These parameters with their defaults filled in, to be varied and built again.
    pub fn to_builder(&self) -> ParametersBuilder {
        // The patterns have no `..`, so that a new field breaks the build: surface ids need it.
        let Self { ref contract, volatility, ref market, method: Method { accuracy, engine } } =
            *self;
        let Contract { option_type, strike, maturity, ref exercise } = *contract;
        let Market {
            ref rates,
            correlation,
            dividend_yield,
            ref dividends,
            underlying,
            ref volatility_curve,
        } = **market;
        let RateFields {
            model,
            mean_reversion,
            long_run_rate,
            rate_volatility,
            curve,
            coefficients,
        } = rates.law().fields();
        ParametersBuilder {
            model: Some(model),
            option_type: Some(option_type),
            strike: Some(strike),
            maturity: Some(if contract.is_perpetual() {
                Maturity::Perpetual
            } else {
                Maturity::Years(maturity)
            }),
            volatility: volatility_curve.is_none().then_some(volatility),
            correlation: Some(correlation),
            mean_reversion,
            long_run_rate,
            rate_volatility,
            curve,
            coefficients,
            dividend_yield: Some(dividend_yield),
            dividends: Some(dividends.clone()),
            accuracy: Some(accuracy),
            engine: Some(engine),
            exercise_style: Some(exercise.style()),
            exercise_dates: if let Exercise::Bermudan(dates) = exercise {
                Some(dates.to_vec())
            } else {
                None
            },
            exercise_from: if let &Exercise::Vesting(from) = exercise { Some(from) } else { None },
            underlying_type: Some(underlying),
            volatility_curve: volatility_curve.clone().map(|curve| curve.0),
        }
    }
}

macro_rules! setters {
    ($($(#[$doc:meta])* $field:ident: $type:ty,)*) => {$(
        $(#[$doc])*
        pub fn $field(mut self, $field: $type) -> Self {
            self.$field = Some($field);
            self
        }
    )*};
}

impl ParametersBuilder {
    setters! {
        /// The rate model. Vasicek by default.
        model: Model,
        /// A put by default.
        option_type: OptionType,
        /// `K`, above 0. Required.
        strike: f64,

        /// The stock's volatility `σ`, 0.001 to 5. Required.
        volatility: f64,
        /// `ρ`, between the stock and the rate, −0.999 to 0.999. Required, unless the rate's
        /// volatility is 0.
        correlation: f64,
        /// `κ`, 0 to 50. Required for every model but the tabulated one, unless the rate's
        /// volatility is 0 and there is no `θ`.
        mean_reversion: f64,
        /// `θ`, −0.5 (0 for CIR) to 1. Required with `κ` for Vasicek and CIR.
        long_run_rate: f64,
        /// `β`, 0 to 0.5, or CIR's `γ`, 0 to 5. Required for every model but the tabulated one.
        ///
        /// At 0, and with no `κ` or `θ`, the rate stays where a [`Point`](crate::Point) puts it, as in
        /// Black and Scholes's market. Under Hull-White it follows the curve.
        rate_volatility: f64,
        /// Up to 100 zero rates, in any order. Required for Hull-White.
        curve: Vec<CurvePillar>,
        /// 2 to 64 rows, in any order. Required for the tabulated model.
        coefficients: Vec<CoefficientRow>,
        /// `q`, −0.5 to 1. 0 by default. Only the point engine prices a negative one.
        dividend_yield: f64,
        /// Up to 120 cash dividends, in any order. Those at or past maturity have no effect.
        /// Dividends at a negative time are past: they are left out, and do not count.
        dividends: Vec<Dividend>,
        /// [`Accuracy::Standard`] by default.
        accuracy: Accuracy,
        /// [`Engine::Auto`] by default.
        engine: Engine,
        /// [`ExerciseStyle::American`] by default. Only the point engine prices the others.
        exercise_style: ExerciseStyle,
        /// Up to 520 times in years, in any order. Required for a Bermudan option, which may always be
        /// exercised at its maturity too.
        exercise_dates: Vec<f64>,
        /// The time at which an American option vests. It takes the point engine.
        exercise_from: f64,
        /// [`UnderlyingType::Stock`] by default. A future takes the point engine.
        underlying_type: UnderlyingType,
        /// Up to 100 pillars, in any order and in place of the volatility. It takes the point engine.
        volatility_curve: Vec<VolatilityPillar>,
    }

    /// `T`, 0 to 50 years. Required, unless the option is [perpetual](Self::perpetual).
    pub fn maturity(mut self, maturity: f64) -> Self {
        self.maturity = Some(Maturity::Years(maturity));
        self
    }

    /// Makes it the American put that never expires, in place of a maturity. It takes no cash dividends and
    /// no curve, and its bond is the ten-year zero.
    pub fn perpetual(mut self) -> Self {
        self.maturity = Some(Maturity::Perpetual);
        self
    }

    /// Checks every field.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] lists each field that is missing, out of range, or not used by the model.
    pub fn build(&self) -> Result<Parameters, Error> {
        self.build_in(self.checked_market())
    }

    /// Checks every field but the volatility, which is ignored.
    pub(crate) fn build_without_volatility(&self) -> Result<OptionInMarket, Error> {
        self.build_without_volatility_in(self.checked_market())
    }

    /// As [`Self::build`], for a caller who already has what [`Self::checked_market`] would give.
    pub(crate) fn build_in(&self, market: Result<Arc<Market>, Error>) -> Result<Parameters, Error> {
        let own = ParameterValidator::run(self.model, |check| {
            let contract = self.contract(check);
            if self.volatility_curve.is_none() {
                return (contract, check.number("volatility", self.volatility, limits::VOLATILITY));
            }
            if self.volatility.is_some() {
                check.fail(
                    "volatility_curve",
                    FaultCode::Conflict,
                    "replaces volatility; give one or the other".into(),
                );
            }
            (contract, f64::NAN)
        });
        let ((contract, volatility), market) = Error::both(own, market)?;
        let volatility = market
            .volatility_curve
            .as_ref()
            .map_or(volatility, |it| it.volatility_to(contract.maturity));
        Ok(Parameters { contract, volatility, market, method: self.method() })
    }

    /// As [`Self::build_without_volatility`], for such a caller.
    pub(crate) fn build_without_volatility_in(
        &self,
        market: Result<Arc<Market>, Error>,
    ) -> Result<OptionInMarket, Error> {
        let contract = ParameterValidator::run(self.model, |check| {
            if self.volatility_curve.is_some() {
                let message = "does not go with a search for the implied volatility, which finds one number; remove it";
                check.fail("volatility_curve", FaultCode::Conflict, message.into());
            }
            self.contract(check)
        });
        let (contract, market) = Error::both(contract, market)?;
        Ok(OptionInMarket { contract, market, method: self.method() })
    }

    /// Whether the two agree in every field of the market.
    pub(crate) fn has_market_of(&self, other: &Self) -> bool {
        fn market(builder: &ParametersBuilder) -> impl PartialEq {
            // The pattern has no `..`, so that a new field breaks the build: it may be the market's.
            let ParametersBuilder {
                model,
                correlation,
                mean_reversion,
                long_run_rate,
                rate_volatility,
                curve,
                coefficients,
                dividend_yield,
                dividends,
                option_type: _,
                strike: _,
                maturity: _,
                volatility: _,
                accuracy: _,
                engine: _,
                exercise_style: _,
                exercise_dates: _,
                exercise_from: _,
                underlying_type,
                volatility_curve,
            } = builder;
            let rates =
                (model, mean_reversion, long_run_rate, rate_volatility, curve, coefficients);
            (rates, correlation, dividend_yield, dividends, underlying_type, volatility_curve)
        }
        market(self) == market(other)
    }

    fn contract(&self, check: &mut ParameterValidator) -> Contract {
        let strike = check.strike(self.strike);
        let maturity = match self.maturity {
            Some(Maturity::Perpetual) => {
                self.refuse_what_needs_an_expiry(check);
                f64::INFINITY
            }
            Some(Maturity::Years(years)) => check.number("maturity", Some(years), limits::MATURITY),
            None => check.number("maturity", None, limits::MATURITY),
        };
        let style = self.exercise_style.unwrap_or_default();
        let exercise =
            check.exercise(style, self.exercise_dates.as_deref(), self.exercise_from, maturity);
        Contract { option_type: self.option_type.unwrap_or_default(), strike, maturity, exercise }
    }

    fn refuse_what_needs_an_expiry(&self, check: &mut ParameterValidator) {
        let is_other_style =
            self.exercise_style.is_some_and(|style| style != ExerciseStyle::American);
        let has_dividends = self.dividends.iter().flatten().any(|dividend| dividend.time >= 0.0);
        for (field, is_at_fault, remedy) in [
            ("option_type", self.option_type == Some(OptionType::Call), "set it to put"),
            ("model", self.model == Some(Model::HullWhite), "use vasicek, cir or tabulated"),
            ("dividend_yield", self.dividend_yield.is_some_and(|it| it < 0.0), "make it 0 or more"),
            ("dividends", has_dividends, "give a dividend_yield instead"),
            (
                "engine",
                matches!(self.engine, Some(Engine::Integral | Engine::Point)),
                "use auto or pde",
            ),
            ("exercise_style", is_other_style, "set it to american"),
            ("exercise_from", self.exercise_from.is_some(), "remove it"),
            (
                "underlying_type",
                self.underlying_type == Some(UnderlyingType::Future),
                "set it to stock",
            ),
            ("volatility_curve", self.volatility_curve.is_some(), "give one volatility"),
        ] {
            if is_at_fault {
                let message = format!(
                    "does not go with a perpetual maturity; {remedy}, or give a maturity in years"
                );
                check.fail(field, FaultCode::Unsupported, message);
            }
        }
    }

    /// Checks the fields of the market alone.
    pub(crate) fn checked_market(&self) -> Result<Arc<Market>, Error> {
        let dividend_yield = self.dividend_yield.or(Some(0.0));
        let correlation = self.correlation.or(self.has_no_rate_noise().then_some(0.0));
        ParameterValidator::run(self.model, |check| {
            let market = Market {
                correlation: check.number("correlation", correlation, limits::CORRELATION),
                dividend_yield: check.number(
                    "dividend_yield",
                    dividend_yield,
                    limits::DIVIDEND_YIELD,
                ),
                dividends: check.dividends(self.dividends.as_deref().unwrap_or_default()),
                rates: self.rate_model(check),
                underlying: self.underlying_type.unwrap_or_default(),
                volatility_curve: self
                    .volatility_curve
                    .as_ref()
                    .map(|given| check.volatility_curve(given)),
            };
            let has_dividends = self.dividends.as_ref().is_some_and(|given| !given.is_empty());
            for (field, is_given) in [
                ("dividend_yield", market.dividend_yield.abs() > 0.0),
                ("dividends", has_dividends),
            ] {
                if is_given && market.is_future() {
                    let message = "does not go with a future, whose price has it already; remove it, or set underlying_type to stock";
                    check.fail(field, FaultCode::Conflict, message.into());
                }
            }
            self.refuse_unused_fields(check);
            Arc::new(market)
        })
    }

    fn method(&self) -> Method {
        Method {
            accuracy: self.accuracy.unwrap_or_default(),
            engine: self.engine.unwrap_or_default(),
        }
    }

    fn has_no_rate_noise(&self) -> bool {
        self.rate_volatility == Some(0.0) && self.model != Some(Model::Tabulated)
    }

    fn rate_model(&self, check: &mut ParameterValidator) -> RateModel {
        // With no pull the level is never felt. One without the other is more likely an oversight.
        let has_no_drift = self.mean_reversion.is_none() && self.long_run_rate.is_none();
        let default = (self.has_no_rate_noise() && has_no_drift).then_some(0.0);
        let mean_reversion = |check: &mut ParameterValidator| {
            check.number("mean_reversion", self.mean_reversion.or(default), limits::MEAN_REVERSION)
        };
        let long_run_rate = |check: &mut ParameterValidator, limit| {
            check.number("long_run_rate", self.long_run_rate.or(default), limit)
        };
        let rate_volatility = |check: &mut ParameterValidator, limit| {
            check.number("rate_volatility", self.rate_volatility, limit)
        };
        match check.model {
            Model::Vasicek => RateModel::Vasicek(Vasicek {
                mean_reversion: mean_reversion(check),
                long_run_rate: long_run_rate(check, limits::RATE),
                rate_volatility: rate_volatility(check, limits::RATE_VOLATILITY),
            }),
            Model::Cir => RateModel::Cir(Cir {
                mean_reversion: mean_reversion(check),
                long_run_rate: long_run_rate(check, limits::CIR_RATE),
                rate_volatility: rate_volatility(check, limits::CIR_RATE_VOLATILITY),
            }),
            Model::HullWhite => RateModel::HullWhite(HullWhite {
                mean_reversion: mean_reversion(check),
                rate_volatility: rate_volatility(check, limits::RATE_VOLATILITY),
                curve: check.curve(self.curve.as_deref().unwrap_or_default()),
            }),
            Model::Tabulated => RateModel::Tabulated(Tabulated {
                rows: check.coefficients(self.coefficients.as_deref().unwrap_or_default()),
            }),
        }
    }

    /// Ignoring such a field would let a forgotten `model` misprice in silence.
    fn refuse_unused_fields(&self, check: &mut ParameterValidator) {
        let given = [
            ("mean_reversion", self.mean_reversion.is_some()),
            ("long_run_rate", self.long_run_rate.is_some()),
            ("rate_volatility", self.rate_volatility.is_some()),
            ("curve", self.curve.is_some()),
            ("coefficients", self.coefficients.is_some()),
        ];
        for (field, is_given) in given {
            if is_given && !check.model.uses(field) {
                let users = Model::ALL.iter().filter(|model| model.uses(field));
                let users = users.map(|model| model.name()).collect::<Vec<_>>().join(" or ");
                let model = check.model.name();
                check.fail(
                    field,
                    FaultCode::Unused,
                    format!(
                        "the {model} model does not use it; remove it, or set model to {users}"
                    ),
                );
            }
        }
    }
}

impl Model {
    /// Whether the parameter with this canonical name means anything to the model.
    pub(crate) fn uses(self, field: &str) -> bool {
        match field {
            "mean_reversion" | "rate_volatility" => self != Self::Tabulated,
            "long_run_rate" => matches!(self, Self::Vasicek | Self::Cir),
            "curve" => self == Self::HullWhite,
            "coefficients" => self == Self::Tabulated,
            _ => true,
        }
    }
}
