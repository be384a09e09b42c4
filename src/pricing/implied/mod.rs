//! The volatility at which an option has a given price.
//!
//! A [`search`] finds where one of the [`curves`] of price against volatility crosses a target,
//! steered by a closed-form [`proxy`] and its own [`trials`]. An [`inversion`] runs it on cheap curves first, and a
//! [`verdict`] says what the crossing means. A [`listed`] option has three prices to invert, which
//! share one solve through the [`shortcut`] and its [`neighbourhood`].

mod curves;
mod inversion;
mod listed;
mod neighbourhood;
mod proxy;
mod search;
mod shortcut;
mod trials;
mod verdict;

use self::curves::Stop;
pub use self::inversion::ImpliedVolatility;
use self::inversion::Inversion;
pub use self::listed::{ListedGreeks, ListedValuation, MarketPrices};
pub(crate) use self::shortcut::{Precision, volatility_of};
use self::verdict::Target;
pub use self::verdict::VolatilityStatus;
use crate::engine::{Attempt, Context, Cost, Preference};
use crate::error::{Error, FaultCode, FieldError};
use crate::model::limits::short;
use crate::model::{OptionInMarket, ParametersBuilder, Point};

/// The volatility at which the option of `parameters` is worth `price` at `point`.
///
/// Any volatility already in `parameters` is ignored. The solves run on the calling thread.
///
/// # Errors
///
/// As [`ParametersBuilder::build`] and [`Pricer::quote`](crate::Pricer::quote). Where no volatility
/// fits, or too many do, an [`Error::Invalid`] on the field `price` gives the reason.
pub fn implied_volatility(
    parameters: &ParametersBuilder,
    point: Point,
    price: f64,
) -> Result<ImpliedVolatility, Error> {
    let option = parameters.build_without_volatility()?;
    let (point, context) = (option.domain().check(point)?, Context::default());
    ImpliedVolatility::find(&option, point, price, Preference::Surface, Cost::Slow, &context)
        .map(Attempt::expect_solved)
}

impl ImpliedVolatility {
    /// As [`implied_volatility`], for a point that has been checked, and the quote that
    /// `preference` leads to. It declines as soon as a surface would cost more than `limit`.
    pub(crate) fn find(
        option: &OptionInMarket,
        point: Point,
        price: f64,
        preference: Preference,
        limit: Cost,
        context: &Context,
    ) -> Result<Attempt<Self>, Error> {
        let inversion = Inversion::new(Target::checked(option, point, price)?, context);
        match inversion.run(preference, limit) {
            Ok(Ok(found)) => Ok(Attempt::Solved(found)),
            Ok(Err(none)) => {
                let message = format!("{} {}", short(price), none.reason);
                Err(FieldError::coded("price", FaultCode::NoVolatility, message).into())
            }
            Err(Stop::Declined(reason)) => Ok(Attempt::Declined(reason)),
            Err(Stop::Failed(error)) => Err(error),
        }
    }
}
