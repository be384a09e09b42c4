//! Contracts, rate models and their closed forms, checked once on construction.

pub(crate) mod barone_adesi_whaley;
pub(crate) mod black;
mod builder;
mod bump;
mod choices;
pub(crate) mod cir;
mod contract;
pub(crate) mod gaussian;
mod hull_white;
pub(crate) mod limits;
mod parameters;
mod rate_fields;
mod rate_model;
mod short_rate;
mod tabulated;
mod validator;
pub(crate) mod vasicek;

pub use builder::ParametersBuilder;
pub(crate) use bump::Bump;
pub(crate) use choices::Choice;
pub use choices::{Accuracy, Engine, Model, OptionType};
pub use contract::Dividend;
pub(crate) use contract::{Contract, Stock};
pub use parameters::{Parameters, Point};
pub use rate_fields::{CoefficientRow, CurvePillar};
pub(crate) use rate_model::RateModel;
pub(crate) use short_rate::{Bond, RateStep, ShortRate};
