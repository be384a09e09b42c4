//! The PDE engine.

mod agreement;
mod contracts;
mod limits;
mod models;
mod properties;
mod references;
mod sweep;
mod warnings;

use stopline::{
    CoefficientRow, Engine, Model, Parameters, ParametersBuilder, Point, Pricer, Quote,
};

use crate::fixtures::assert_near;

/// The promised price error at `standard`, for a strike of 100.
const TOLERANCE: f64 = 1e-3;

fn solve(parameters: ParametersBuilder) -> Pricer {
    let parameters = parameters.engine(Engine::Pde).build().unwrap();
    Pricer::solve(&parameters).unwrap_or_else(|error| panic!("{error}: {parameters:?}"))
}

fn quote(pricer: &Pricer, time: f64, rate: f64, spot: f64) -> Quote {
    pricer.quote(Point { time, rate, spot }).unwrap()
}

/// A one-year put at a strike of 100, without a rate model.
fn put() -> ParametersBuilder {
    Parameters::builder().strike(100.0).maturity(1.0).volatility(0.25).correlation(-0.25)
}

/// The set of Appolloni, Caramellino and Zanette (arXiv 1305.0479).
fn cir(rate_volatility: f64) -> ParametersBuilder {
    put().model(Model::Cir).mean_reversion(0.5).long_run_rate(0.1).rate_volatility(rate_volatility)
}

/// `contract` under a rate that stays where it starts.
fn constant_rate(contract: ParametersBuilder) -> ParametersBuilder {
    contract.mean_reversion(0.0).long_run_rate(0.0).rate_volatility(0.0)
}

/// `contract` under a table of rates, drifts and diffusions.
fn tabulated(contract: ParametersBuilder, rows: &[[f64; 3]]) -> ParametersBuilder {
    let row = |&[rate, drift, diffusion]: &[f64; 3]| CoefficientRow { rate, drift, diffusion };
    contract.model(Model::Tabulated).coefficients(rows.iter().map(row).collect())
}
