//! Contracts, markets and methods, with the rate models and their closed forms.
//!
//! A [`Contract`], a [`Market`] and a [`Method`] are each checked apart, on construction, so many
//! options can share one market. With a volatility they make the public [`Parameters`].

pub(crate) mod barone_adesi_whaley;
pub(crate) mod black;
mod builder;
mod bump;
mod choices;
pub(crate) mod cir;
mod contract;
mod exercise;
mod forwards;
pub(crate) mod gaussian;
mod hull_white;
pub(crate) mod limits;
pub(crate) mod lists;
mod market;
mod parameters;
mod rate_fields;
mod rate_model;
mod short_rate;
mod stock;
mod tabulated;
mod validator;
pub(crate) mod vasicek;
mod volatility_curve;

pub(crate) use builder::Maturity;
pub use builder::ParametersBuilder;
pub(crate) use bump::Bump;
pub use choices::{Accuracy, Engine, ExerciseStyle, Model, OptionType, UnderlyingType};
pub(crate) use contract::{Contract, PERPETUAL_BOND};
pub(crate) use exercise::{Exercise, SAME_TIME};
pub use market::Dividend;
pub(crate) use market::Market;
pub(crate) use parameters::{Domain, Method, OptionInMarket};
pub use parameters::{Parameters, Point};
pub use rate_fields::{CoefficientRow, CurvePillar};
pub(crate) use rate_model::RateModel;
pub(crate) use short_rate::{Bond, RateStep, ShortRate};
pub(crate) use stock::Stock;
pub(crate) use volatility_curve::VolatilityCurve;
pub use volatility_curve::VolatilityPillar;
