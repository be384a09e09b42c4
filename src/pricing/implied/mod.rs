//! The volatility at which an option has a given price.
//!
//! One [`search`] finds where a curve of price against volatility crosses a target, steered by a
//! closed-form [`proxy`] and its own [`trials`]. An [`inversion`] runs it on the cheap ones among the
//! [`curves`] first, and [`status`] says what the crossing means. A [`listed`] option has three prices to
//! invert, which share one solve of the [`point_curve`] through its [`local_shape`].

mod curves;
mod inversion;
mod listed;
mod local_shape;
mod point_curve;
mod proxy;
mod rounding;
mod search;
mod status;
mod trials;

pub use self::inversion::ImpliedVolatility;
use self::inversion::Inversion;
pub(crate) use self::listed::{Closeness, volatility_of};
pub use self::listed::{ListedGreeks, ListedValuation, MarketPrices};
pub use self::status::VolatilityStatus;
use self::status::{NoVolatility, Target};
use crate::engine::{Context, Goal, Preference, Route, Solver};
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
    let point = option.domain().check(point)?;
    Solver::alone(&Context::default(), |solver| async move {
        ImpliedVolatility::find(&option, point, price, Preference::Surface, &solver).await
    })
}

impl ImpliedVolatility {
    /// As [`implied_volatility`], for a point that has been checked, and the quote that
    /// `preference` leads to.
    pub(crate) async fn find(
        option: &OptionInMarket,
        point: Point,
        price: f64,
        preference: Preference,
        solver: &Solver,
    ) -> Result<Self, Error> {
        let target = Target::checked(option, point, price)?;
        let route = Route::new(option, preference).checked()?;
        let refusal = |none: NoVolatility| {
            let message = format!("{} {}", short(price), none.reason);
            FieldError::coded("price", FaultCode::NoVolatility, message)
        };
        let inversion = Inversion::new(target, solver).map_err(refusal)?;
        let (goal, guess) = (Goal::new(option.method.accuracy), inversion.initial_guess().await?);
        let found = inversion.run(&route, goal, None, guess.as_ref()).await?;
        Ok(found.map_err(refusal)?.implied)
    }
}
