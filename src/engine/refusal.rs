//! Why no engine serves an option, and what would serve instead.

use crate::error::{Error, FaultCode, FieldError};
use crate::model::{Engine, Exercise, OptionInMarket};

/// What leaves an option to the point engine alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PointOnly {
    NegativeYield,
    Style,
    Vesting,
    Future,
    VolatilityCurve,
    /// The request asks for that engine.
    Asked,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Refusal {
    NeedsGaussianRate(PointOnly),
    /// The caller needs a surface, or asks for an engine that makes one.
    NoSurface(PointOnly),
}

impl PointOnly {
    pub(super) fn of(OptionInMarket { contract, market, method }: &OptionInMarket) -> Option<Self> {
        Some(match contract.exercise {
            _ if market.dividend_yield < 0.0 => Self::NegativeYield,
            Exercise::European | Exercise::Bermudan(_) => Self::Style,
            Exercise::Vesting(_) => Self::Vesting,
            _ if market.is_future() => Self::Future,
            _ if market.volatility_curve.is_some() => Self::VolatilityCurve,
            _ if method.engine == Engine::Point => Self::Asked,
            Exercise::American => return None,
        })
    }

    /// The field at fault, and what it makes of the option.
    fn subject(self) -> (&'static str, &'static str) {
        match self {
            Self::NegativeYield => ("dividend_yield", "a negative yield"),
            Self::Style => ("exercise_style", "a european or bermudan option"),
            Self::Vesting => ("exercise_from", "an option that has yet to vest"),
            Self::Future => ("underlying_type", "an option on a future"),
            Self::VolatilityCurve => ("volatility_curve", "a term structure of volatility"),
            Self::Asked => ("engine", "the point engine"),
        }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        let models = "the vasicek or hull_white model";
        let doors = "/price and /implied-volatility, or PointPricer in Rust";
        let (Refusal::NeedsGaussianRate(cause) | Refusal::NoSurface(cause)) = refusal;
        let (field, what) = cause.subject();
        let message = match refusal {
            Refusal::NeedsGaussianRate(PointOnly::Asked) => {
                format!("{what} needs {models}; use auto or pde")
            }
            Refusal::NeedsGaussianRate(_) => {
                format!("only the point engine prices {what}, and it needs {models}")
            }
            Refusal::NoSurface(PointOnly::Asked) => {
                format!(
                    "{what} makes no surface, and this needs one; use auto here, and point with {doors}"
                )
            }
            Refusal::NoSurface(PointOnly::NegativeYield) => format!(
                "{what} can give two exercise boundaries, which no surface describes; with engine auto or \
                 point, it is priced by {doors}"
            ),
            Refusal::NoSurface(_) => {
                format!("{what} has no surface; with engine auto or point, it is priced by {doors}")
            }
        };
        FieldError::coded(field, FaultCode::Unsupported, message).into()
    }
}
