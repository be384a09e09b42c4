//! What the engines answer, in the caller's currency.

mod greeks;
mod implied;
mod point_pricer;
mod pricer;
mod quote;
mod rate_greeks;
mod simulation;
mod surface_set;
mod view;

pub use greeks::Sensitivities;
pub(crate) use greeks::{BumpedSurfaces, BumpedValues};
pub(crate) use implied::{Closeness, volatility_of};
pub use implied::{
    ImpliedVolatility, ListedGreeks, ListedValuation, MarketPrices, VolatilityStatus,
    implied_volatility,
};
pub use point_pricer::PointPricer;
pub use pricer::Pricer;
pub use quote::Quote;
pub use rate_greeks::RateGreeks;
pub use simulation::{
    Estimate, HedgeReport, HedgingError, Histogram, SamplePath, SamplePoint, Simulation,
};
pub(crate) use simulation::{PathsSoFar, Simulated};
pub(crate) use surface_set::{Missing, Need, SurfaceSet};
pub(crate) use view::View;
