//! What a surface answers, in the caller's currency.

mod greeks;
mod implied;
mod pricer;
mod quote;
mod simulation;
mod surface_set;
mod view;

pub use greeks::Sensitivities;
pub(crate) use greeks::{BumpedSurfaces, BumpedValues};
pub use implied::{ImpliedVolatility, implied_volatility};
pub use pricer::Pricer;
pub use quote::Quote;
pub use simulation::{
    Estimate, HedgeReport, HedgingError, Histogram, SamplePath, SamplePoint, Simulation,
};
pub(crate) use simulation::{PathsSoFar, Simulated};
pub(crate) use surface_set::{Missing, Need, SurfaceSet};
pub(crate) use view::View;
